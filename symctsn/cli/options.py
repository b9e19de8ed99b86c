"""The options that commands share. All arrive as text, for the package to read exactly."""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.cli.output import FORMS, note

Command = Callable[..., None]


def offer(*words: str) -> Callable[[], list[str]]:
    """What a shell offers on Tab. The package itself checks the value, and words the refusal."""
    return lambda: [*words]


FORMATS = offer(*FORMS)

Sizes = Annotated[
    str | None, Argument(metavar="N", help="Sizes, each N or FROM:TO[:STEP], with commas between.")
]
Size = Annotated[str | None, Argument(metavar="N", help="Elements in the network.")]
ActiveCount = Annotated[
    str | None, Argument(metavar="M", help="ACTIVE elements: a count, N, or N-K. All if left out.")
]
Digits = Annotated[str, Option("--digits", metavar="D", help="Significant digits.")]
UnaskedDigits = Annotated[
    str | None, Option("--digits", metavar="D", help="Significant digits.", show_default="30")
]
Tolerance = Annotated[
    str | None,
    Option(
        "--tolerance",
        metavar="E",
        help="An absolute error, such as 1e-12, in place of --digits. For N in the thousands.",
    ),
]
Method = Annotated[
    str,
    Option(
        "--method",
        metavar="NAME",
        help="quadrature, certified (with proven bounds), direct (the paper's own; slow), or "
        "gaussian (an approximation).",
        autocompletion=offer("quadrature", "certified", "direct", "gaussian"),
    ),
]
Format = Annotated[
    str,
    Option("--format", metavar="NAME", help="table, csv, json or latex.", autocompletion=FORMATS),
]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Also draw it, as .png, .pdf or .svg.")
]
Log = Annotated[
    bool, Option("--log", help="Give --plot a logarithmic scale, which reaches any size of value.")
]
Bistable = Annotated[
    bool, Option("--bistable", help="Also require every element to be bistable (Eq. 2.2).")
]
Bounds = Annotated[
    bool, Option("--bounds", help="Add proven lower and upper bounds, by the certified method.")
]
Exact = Annotated[bool, Option("--exact", help="Also give it in closed form.")]
Elements = Annotated[bool, Option("--elements", help="Give each element's own chances.")]
Orientation = Annotated[
    str | None,
    Option(
        "--orientation",
        metavar="WAY",
        help="from-to if row i, column j of a matrix runs from i to j; to-from if from j to i. "
        "Required unless the file fixes it.",
        autocompletion=offer("from-to", "to-from"),
    ),
]
Sheet = Annotated[
    str | None, Option("--sheet", metavar="NAME", help="A spreadsheet's sheet, by name or from 1.")
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="A legacy code page, such as cp1251.")
]
Seed = Annotated[
    str | None,
    Option("--seed", metavar="S", help="A whole number. If left out, a fresh one is reported."),
]
Confidence = Annotated[str, Option("--confidence", metavar="C", help="Level of the intervals.")]
AtInput = Annotated[
    str | None,
    Option(
        "--at-input",
        metavar="VALUES",
        help="The constant input for equilibria, where it is an interval: one value for all, or "
        "NAME=VALUE for some, with commas between.",
    ),
]
On = Annotated[str, Option("--on", metavar="U", help="Inputs that are ON.")]
Active = Annotated[str, Option("--active", metavar="A", help="Inputs that are ACTIVE.")]
Off = Annotated[
    str, Option("--off", metavar="D", help="Inputs that are OFF; these matter if OFF is not 0.")
]


def read_sizes(value: str) -> list[int]:
    """The distinct sizes in a list with commas."""
    return list(dict.fromkeys(n for part in value.split(",") for n in _read_span(part)))


def _read_span(value: str) -> range:
    """A size `N`, or the sizes `FROM:TO` or `FROM:TO:STEP` with both ends included."""
    from symctsn.base import limits, numbers

    parts = [numbers.whole(part, "N", least=1) for part in value.split(":")]
    first, last, step = parts[0], parts[:2][-1], parts[2] if len(parts) > 2 else 1
    if len(parts) > 3 or first > last:
        raise InputError(f"the sizes {quote(value)} must be FROM:TO or FROM:TO:STEP, rising")
    if len(parts) > 1 and last > limits.MAX_LARGE:
        raise LimitError(
            f"N = {quote(last)} is past the limit; give at most {limits.MAX_ELEMENTS}, or "
            f"{limits.MAX_LARGE} with --tolerance"
        )
    return range(first, last + 1, step)


def read_digits(value: str | None) -> int:
    """The value of `UnaskedDigits`."""
    from symctsn.base import numbers
    from symctsn.questions.settings import DIGITS

    return DIGITS if value is None else numbers.digit_count(value)


def read_input(value: str | None) -> float | dict[str, float] | None:
    """The value of `AtInput`."""
    from symctsn.base import numbers

    if value is None:
        return None
    if "=" not in value:
        return float(numbers.bound(value, "--at-input"))
    values: dict[str, float] = {}
    for entry in value.split(","):
        name, _, number = (part.strip() for part in entry.rpartition("="))
        if not name or name in values:
            raise InputError(f"--at-input needs NAME=VALUE, once for a name, not {quote(entry)}")
        values[name] = float(numbers.bound(number, f"--at-input of {quote(name)}"))
    return values


def was_given(context: Context, name: str) -> bool:
    """Whether an option is on the command line, even with its default value."""
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def warn_of_unused(context: Context, names: Iterable[str], when: str) -> None:
    """Say so, if any of some options were given, which have no effect `when` this is so."""
    for name in names:
        if was_given(context, name):
            note(f"warning: --{name} has no effect {when}")


def text_option(
    name: str, metavar: str, what: str, usual: str | bool = False, tab: Any = None
) -> Any:
    """An option that takes a value. Its help shows the `usual` one, and `tab` offers some."""
    return Option(name, metavar=metavar, help=what, show_default=usual, autocompletion=tab)


def spread(name: str, make: Callable[..., object]) -> Callable[[Command], Command]:
    """Give a command the options of `make`, but for any of its own, in place of one parameter."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters
        shared = {k: v for k, v in inspect.signature(make).parameters.items() if k not in own}
        parameters = [
            parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for each in own.values()
            for parameter in (shared.values() if each.name == name else [each])
        ]

        @functools.wraps(command)
        def run(**options: Any) -> None:
            made = make(**{key: options.pop(key) for key in shared})
            command(**options, **{name: made})

        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate
