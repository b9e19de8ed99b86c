"""`symctsn tune`."""

from typing import Annotated

from typer import Argument, Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph


@with_ensemble
@with_graph
def command(
    size: options.Size = None,
    active: Annotated[
        str, Argument(metavar="M", help="ACTIVE elements: a count, N, or N-K.")
    ] = "N",
    *,
    vary: Annotated[
        str,
        Option(
            "--vary",
            metavar="NAME",
            help="The law: bias, weight or self-weight.",
            autocompletion=options.offer("bias", "weight", "self-weight"),
        ),
    ],
    at_least: Annotated[
        str | None,
        Option(
            "--at-least",
            metavar="P",
            help="Find the widest bias range, or the narrowest weight range, that reaches P.",
        ),
    ] = None,
    maximize: Annotated[
        bool, Option("--maximize", help="Find the range with the highest probability.")
    ] = False,
    within: Annotated[
        tuple[str, str] | None,
        Option(
            "--within",
            metavar="LO HI",
            help="Half-widths, or standard deviations, to consider. By default, from 0 to 1000 "
            "times the largest bound or the critical weight.",
        ),
    ] = None,
    or_more: Annotated[
        bool, Option("--or-more", help="Count at least M ACTIVE, in place of exactly M.")
    ] = False,
    ensemble: EnsembleOptions,
    graph: Graph,
    bistable: options.Bistable = False,
    digits: options.UnaskedDigits = None,
    tolerance: options.Tolerance = None,
    method: options.Method = "quadrature",
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """Choose a law's scale, about its centre, that makes M of N ACTIVE likely.

    \b
    Examples:
      symctsn tune 3 --vary bias --at-least 0.4 --weight -16 16 --self-weight -16 16
      symctsn tune 10 8 --or-more --vary weight --at-least 0.99
      symctsn tune 5 3 --vary bias --maximize --within 1 30 --plot tune.png
    """
    from symctsn.ranges.tuning import tune

    out = output.Output(form, plot, log=log)
    if maximize == (at_least is not None):
        raise InputError("tune needs exactly one goal; give either --at-least P or --maximize")
    result = tune(
        graph.network(size),
        ensemble,
        vary=vary,
        at_least=at_least,
        maximize=maximize,
        m=active,
        or_more=or_more,
        within=within,
        digits=options.read_digits(digits),
        method=method,
        bistable=bistable,
        tolerance=tolerance,
    )
    out.emit(result)
    if out.form == "csv" and not result.met:
        output.note(f"note: {result._verdict()}")
