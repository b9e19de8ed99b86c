"""`symctsn chi`."""

from typing import Annotated

from typer import Argument, Option

from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble


@with_ensemble
def command(
    side: Annotated[
        str, Argument(metavar="SIDE", help="R or L.", autocompletion=options.offer("R", "L"))
    ],
    *,
    on: options.On = "0",
    active: options.Active = "0",
    off: options.Off = "0",
    complement: Annotated[
        bool, Option("--complement", help="Give 1 - chi, with all its digits.")
    ] = False,
    exact: options.Exact = False,
    ensemble: EnsembleOptions,
    digits: options.Digits = "30",
    method: options.Method = "quadrature",
    bounds: options.Bounds = False,
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """One element's chance of being OFF (L) or not ON (R).

    \b
    Examples:
      symctsn chi R --on 2 --active 3 --digits 50
      symctsn chi R --active 199 --complement
      symctsn chi L --active 1 --exact
      symctsn chi L --on 1 --off 2 --sigmoid tanh --plot chi.png
    """
    from symctsn.element.inputs import read_inputs
    from symctsn.questions.chi import Chi
    from symctsn.questions.settings import read_settings

    out = output.Output(form, plot, bounds, log)
    settings = read_settings(ensemble, digits, method, proven=bounds)
    out.emit(Chi(side, read_inputs(on, off, active), settings, exact, complement))
