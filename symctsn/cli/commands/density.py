"""`symctsn density`."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from symctsn.base.errors import LimitError
from symctsn.cli import options, output

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symctsn.model.ensemble import Ensemble

_MAX_PRINTED = 25_000


@options.with_ensemble
def command(
    side: Annotated[str, Argument(metavar="SIDE", help="R (least input) or L (greatest).")],
    *,
    on: options.On = "0",
    active: options.Active = "0",
    off: options.Off = "0",
    at: Annotated[
        list[str] | None, Option("--at", metavar="X", help="Give the value at X. May be repeated.")
    ] = None,
    ensemble: "Ensemble",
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
    from symctsn.arithmetic.balls import evaluate
    from symctsn.base import numbers
    from symctsn.base.formats import Report
    from symctsn.display import canvas
    from symctsn.element.inputs import input_density, read_inputs
    from symctsn.piecewise.polynomial import coefficient_count
    from symctsn.sigmoids.sides import read_side

    form, save = options.read_format(form), output.plotter(plot)
    side, cell = read_side(side), read_inputs(on, off, active)
    places, points = numbers.digit_count(digits), [numbers.bound(x, "--at") for x in at or []]
    density = input_density(side, ensemble=ensemble, **cell._asdict())
    inputs = f"{cell.on} ON, {cell.active} ACTIVE and {cell.off} OFF inputs"
    heading = [f"ρ_{side}(x) for {inputs}", str(ensemble)]
    about = output.about(ensemble, method="exact", side=side, **cell._asdict())
    if points:
        values = [density(point) for point in points]
        rows = [
            [x, value, evaluate(value, places)] for x, value in zip(points, values, strict=True)
        ]
        output.emit(Report(heading, ["x", "exact", "density"], rows, about), form)
    elif (size := coefficient_count(density)) > _MAX_PRINTED:
        cause = f"the pieces have {size} coefficients, past the limit of {_MAX_PRINTED} to print"
        if plot is None:
            raise LimitError(f"{cause}; use --at X or --plot FILE, or input_density in Python")
        output.note(f"note: {cause}")
    elif form == "latex":
        output.show(rf"\[ \rho_{side}(x) = {density.latex()} \]")
    else:
        rows = [["piece", a, b, polynomial.as_expr()] for a, b, polynomial in density.pieces]
        rows += [
            ["point mass", position, position, mass] for position, mass in density.atoms.items()
        ]
        output.emit(Report(heading, ["kind", "lower", "upper", "value"], rows, about), form)

    def draw(ax: "Axes") -> None:
        density.plot(ax).set_xlabel("input from the other elements, $x$")
        ax.set_title(rf"$\rho_{side}$ for {inputs}" f"\n{canvas.literal(str(ensemble))}", wrap=True)

    save(draw)
