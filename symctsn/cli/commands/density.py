"""`symctsn density`."""

from typing import Annotated

from typer import Argument, Context, Option

from symctsn.base.errors import InputError, LimitError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, Pair, with_ensemble
from symctsn.cli.options import text_option

_TAKES = {
    "box": ("--n", "--weight"),
    "lambda-R": ("--n", "--m", "--weight"),
    "lambda-L": ("--n", "--m", "--weight"),
    "omega": ("--n", "--m", "--first", "--second"),
}
_ONLY_THESE = ("--n", "--m", "--first", "--second")
_SHARED = ("--at", "--digits", "--format", "--plot", "--log")


@with_ensemble
def command(
    context: Context,
    kind: Annotated[
        str,
        Argument(
            metavar="KIND",
            autocompletion=options.offer("R", "L", *_TAKES),
            help="R (least input) or L (greatest); or the appendix's box, lambda-R, lambda-L or "
            "omega.",
        ),
    ],
    *,
    on: options.On = "0",
    active: options.Active = "0",
    off: options.Off = "0",
    n: Annotated[
        str | None, text_option("--n", "N", "Boxes on --weight; for omega, the first power of x.")
    ] = None,
    m: Annotated[
        str | None, text_option("--m", "M", "Half boxes of lambda; for omega, the second power.")
    ] = None,
    first: Annotated[Pair, text_option("--first", "LO HI", "Omega's first interval.")] = None,
    second: Annotated[Pair, text_option("--second", "LO HI", "Omega's second interval.")] = None,
    at: Annotated[
        list[str] | None,
        Option("--at", metavar="X", help="Give the value, and any mass, at X. May be repeated."),
    ] = None,
    ensemble: EnsembleOptions,
    digits: Annotated[str, Option("--digits", metavar="D", help="Digits for --at.")] = "30",
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """The exact density of an element's input, or a function of the appendix.

    \b
    Examples:
      symctsn density R --on 2 --active 3
      symctsn density L --active 3 --weight -3 7 --plot density.png
      symctsn density R --on 2 --active 3 --at 1/3 --at -7.5
      symctsn density R --active 2 --format latex
      symctsn density box --n 3 --weight 0 1
      symctsn density lambda-R --n 2 --m 3 --weight -1 1
      symctsn density omega --n 1 --m 2 --first 0 1 --second 0 3
    """
    from symctsn.base import numbers
    from symctsn.element.inputs import read_inputs
    from symctsn.model.description import shifted_terms
    from symctsn.model.interval import read_interval
    from symctsn.questions import density
    from symctsn.sigmoids.sides import SIDES

    out = output.Output(form, plot, log=log)
    _check_options(context, kind := numbers.choice(kind, "side or function", [*SIDES, *_TAKES]))
    points, places = [numbers.bound(x, "--at") for x in at or []], numbers.digit_count(digits)
    counts = [numbers.whole(k, name) for k, name in ((n, "--n"), (m, "--m")) if k is not None]
    if kind in SIDES:
        subject = density.rho(kind, read_inputs(on, off, active), ensemble)
    elif kind == "box":
        subject = density.boxes(counts[0], ensemble.weight.support)
    elif kind == "omega":
        intervals = read_interval(first, "--first"), read_interval(second, "--second")
        subject = density.omega(counts[0], counts[1], *intervals)
    else:
        subject = density.capital_lambda(kind[-1], counts[0], counts[1], ensemble.weight.support)
    result = density.NamedDensity(subject, points, places)
    if cause := result.too_long():
        if plot is None:
            raise LimitError(f"{cause}; use --at X or --plot FILE, or {subject.source} in Python")
        output.note(f"note: {cause}")
    elif out.form == "latex" and not at:
        if subject.ensemble is not None:
            output.show_lines(f"% {line}" for line in shifted_terms(subject.ensemble))
        output.show(rf"\[ {subject.latex}(x) = {subject.density.latex()} \]")
    else:
        out.show(result._table())
    if not at:
        options.warn_of_unused(context, ["digits"], "without --at, since the pieces are exact")
    out.draw(result)


def _check_options(context: Context, kind: str) -> None:
    """Refuse an option that this kind would ignore, and ask for one that it lacks."""
    given = [
        each.opts[0]
        for each in context.command.params
        if each.opts[0].startswith("--")
        and context.params[each.name or ""] not in (each.default, ())
    ]
    takes = _TAKES.get(kind, ())
    for option in given:
        if option not in (*takes, *_SHARED) and (takes or option in _ONLY_THESE):
            own = ", ".join(takes or ("--on", "--active", "--off"))
            raise InputError(f"density {kind} has no use for {option}; it takes {own}")
    if missing := [option for option in takes if option in _ONLY_THESE and option not in given]:
        raise InputError(f"density {kind} needs {', '.join(missing)}; see symctsn density --help")
