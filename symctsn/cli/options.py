"""The options that commands share. All arrive as text, for the package to read exactly."""

import functools
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from typer import Argument, Option

from symctsn.base.errors import InputError, LimitError, quote

if TYPE_CHECKING:
    from symctsn.model.architecture import Architecture
    from symctsn.model.ensemble import Ensemble

EnsembleOptions: TypeAlias = "Ensemble"
"""The type of the parameter that `with_ensemble` replaces by the ensemble's options."""

Sizes = Annotated[
    str | None, Argument(metavar="N", help="Sizes, each N or FROM:TO[:STEP], with commas between.")
]
ActiveCount = Annotated[
    str | None, Argument(metavar="M", help="ACTIVE elements: a count, N, or N-K. All if left out.")
]
Digits = Annotated[str, Option("--digits", metavar="D", help="Significant digits.")]
Method = Annotated[
    str,
    Option(
        "--method",
        metavar="NAME",
        help="quadrature, certified (with proven bounds), or gaussian (an approximation).",
    ),
]
Format = Annotated[str, Option("--format", metavar="NAME", help="table, csv, json or latex.")]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Also draw it, as .png, .pdf or .svg.")
]
Bistable = Annotated[
    bool, Option("--bistable", help="Also require every element to be bistable (Eq. 2.2).")
]
Bounds = Annotated[
    bool, Option("--bounds", help="Add proven lower and upper bounds, by the certified method.")
]
ArchitectureFile = Annotated[
    Path | None,
    Option("--architecture", metavar="FILE", help="An edge list, in place of a complete network."),
]
On = Annotated[str, Option("--on", metavar="U", help="Inputs that are ON.")]
Active = Annotated[str, Option("--active", metavar="A", help="Inputs that are ACTIVE.")]
Off = Annotated[
    str, Option("--off", metavar="D", help="Inputs that are OFF; these matter if OFF is not 0.")
]

_NOMINAL = ("-10", "10")


def _range(name: str, what: str) -> Any:
    return Option(name, metavar="LO HI", help=f"Range of the {what}.")


def _ensemble(
    bias: Annotated[tuple[str, str], _range("--bias", "biases")] = _NOMINAL,
    weight: Annotated[tuple[str, str], _range("--weight", "coupling weights")] = _NOMINAL,
    self_weight: Annotated[tuple[str, str], _range("--self-weight", "self-weights")] = _NOMINAL,
    sigmoid: Annotated[
        str,
        Option(
            "--sigmoid", metavar="NAME", help="logistic, tanh, erf, arctan, algebraic or hill:N."
        ),
    ] = "logistic",
    gain: Annotated[str, Option("--gain", metavar="G", help="Use the sigmoid of G times x.")] = "1",
    connectivity: Annotated[
        str, Option("--connectivity", metavar="P", help="Chance that each coupling is present.")
    ] = "1",
) -> "Ensemble":
    from symctsn.model.ensemble import Ensemble
    from symctsn.sigmoids.sigmoid import Sigmoid

    return Ensemble(bias, weight, self_weight, Sigmoid(sigmoid, gain), connectivity)


def with_ensemble(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the ensemble's options in place of its parameter `ensemble`."""
    shared = inspect.signature(_ensemble).parameters
    parameters = [
        parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for own in inspect.signature(command).parameters.values()
        for parameter in (shared.values() if own.name == "ensemble" else [own])
    ]

    @functools.wraps(command)
    def run(**options: Any) -> None:
        ensemble = _ensemble(**{name: options.pop(name) for name in shared})
        command(ensemble=ensemble, **options)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _read_sizes(value: str) -> list[int]:
    """The distinct sizes in a list with commas."""
    return list(dict.fromkeys(n for part in value.split(",") for n in _read_span(part)))


def _read_span(value: str) -> range:
    """A size `N`, or the sizes `FROM:TO` or `FROM:TO:STEP` with both ends included."""
    from symctsn.base import limits, numbers

    parts = [numbers.whole(part, "N", least=1) for part in value.split(":")]
    first, last, step = parts[0], parts[:2][-1], parts[2] if len(parts) > 2 else 1
    if len(parts) > 3 or first > last:
        raise InputError(f"the sizes {quote(value)} must be FROM:TO or FROM:TO:STEP, rising")
    if len(parts) > 1 and last > limits.MAX_ELEMENTS:
        raise LimitError(f"N = {quote(last)} is past the limit; give at most {limits.MAX_ELEMENTS}")
    return range(first, last + 1, step)


def read_networks(sizes: str | None, file: Path | None) -> "Sequence[int | Architecture]":
    """The networks named by a list of sizes, or the one that `read_network` gives."""
    return [read_network(sizes, file)] if sizes is None or file is not None else _read_sizes(sizes)


def read_network(size: str | None, file: Path | None) -> "int | Architecture":
    """The network named by an argument N, by `--architecture`, or by both if they agree."""
    from symctsn.base import numbers

    n = None if size is None else numbers.whole(size, "N", least=1)
    if file is not None:
        from symctsn.files import read_architecture

        return read_architecture(file, n=n)
    if n is None:
        raise InputError("the network is missing; give its size N, or --architecture FILE")
    return n
