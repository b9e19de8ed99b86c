"""`symctsn density`."""

from typing import Annotated

from typer import Argument, Option

from symctsn.base.errors import LimitError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble


@with_ensemble
def command(
    side: Annotated[str, Argument(metavar="SIDE", help="R (least input) or L (greatest).")],
    *,
    on: options.On = "0",
    active: options.Active = "0",
    off: options.Off = "0",
    at: Annotated[
        list[str] | None, Option("--at", metavar="X", help="Give the value at X. May be repeated.")
    ] = None,
    ensemble: EnsembleOptions,
    digits: Annotated[str, Option("--digits", metavar="D", help="Digits for --at.")] = "30",
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """The exact density of the input that an element receives.

    \b
    Examples:
      symctsn density R --on 2 --active 3
      symctsn density L --active 3 --weight -3 7 --plot density.png
      symctsn density R --on 2 --active 3 --at 1/3 --at -7.5
      symctsn density R --active 2 --format latex
    """
    from symctsn.element.inputs import read_inputs
    from symctsn.questions.density import InputDensity

    out = output.Output(form, plot)
    result = InputDensity(side, read_inputs(on, off, active), ensemble, at or [], digits)
    if cause := result.too_long():
        if plot is None:
            raise LimitError(f"{cause}; use --at X or --plot FILE, or input_density in Python")
        output.note(f"note: {cause}")
    elif out.form == "latex" and not at:
        output.show(rf"\[ \rho_{result.side}(x) = {result.density.latex()} \]")
    else:
        out.show(result._table())
    out.draw(result)
