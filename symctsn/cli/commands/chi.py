"""`symctsn chi`."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from symctsn.model.ensemble import Ensemble


@options.with_ensemble
def command(
    side: Annotated[str, Argument(metavar="SIDE", help="R or L.")],
    *,
    on: options.On = "0",
    active: options.Active = "0",
    off: options.Off = "0",
    exact: Annotated[bool, Option("--exact", help="Also give it in closed form.")] = False,
    ensemble: "Ensemble",
    digits: options.Digits = "30",
    method: options.Method = "quadrature",
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """One element's chance of being OFF (L) or not ON (R).

    \b
    Examples:
      symctsn chi R --on 2 --active 3 --digits 50
      symctsn chi L --active 1 --exact
      symctsn chi L --on 1 --off 2 --sigmoid tanh --plot chi.png
    """
    from symctsn.arithmetic.precision import to_bounds, to_float
    from symctsn.base import numbers
    from symctsn.base.formats import Report
    from symctsn.display import canvas
    from symctsn.element.exact import chi_exact
    from symctsn.element.inputs import input_density, read_inputs
    from symctsn.element.methods import read_method
    from symctsn.questions.chi import enclose
    from symctsn.questions.results import caveat
    from symctsn.sigmoids.sides import read_side

    form, save = options.read_format(form), output.plotter(plot)
    side, cell = read_side(side), read_inputs(on, off, active)
    places, method = numbers.digit_count(digits), read_method(method, ensemble)
    if exact and method == "gaussian":
        raise InputError("--exact gives the true χ, not the Gaussian one; leave one of them out")
    formula = {"exact": chi_exact(side, ensemble=ensemble, **cell._asdict())} if exact else {}
    ball = enclose(side, cell, ensemble, places, method)
    fields = {"side": side, "on": cell.on, "active": cell.active, "off": cell.off}
    bounds = to_bounds(ball, places) if method == "certified" else ()
    proven = dict(zip(("lower", "upper"), bounds, strict=False))
    fields |= {"chi": to_float(ball, places), **proven, **formula}
    title = f"χ_{side} = P({'OFF' if side == 'L' else 'not ON'}){caveat(method)}"
    report = Report(
        [title, str(ensemble)],
        list(fields),
        [list(fields.values())],
        output.about(ensemble, digits=places, method=method),
        hidden=list(formula) if form == "table" else [],
        json_only=list(proven),
    )
    output.emit(report, form)
    if exact and form == "table":
        output.show(f"\n{formula['exact']}")

    def draw(ax: "Axes") -> None:
        from symctsn.display.plots import integrand

        integrand.draw(side, input_density(side, ensemble=ensemble, **cell._asdict()), ensemble, ax)
        value = rf"$\chi_{side} = \int F\,\rho\,dx$ = {to_float(ball, min(places, 6))}"
        ax.set_title(f"{value}{caveat(method)}\n{canvas.literal(str(ensemble))}", wrap=True)

    save(draw)
