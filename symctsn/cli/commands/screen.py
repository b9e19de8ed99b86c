"""`symctsn screen`."""

from typing import Annotated

from typer import Context

from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph


@with_ensemble
@with_graph
def command(
    context: Context,
    size: options.Size = None,
    *,
    change: Annotated[
        str,
        options.text_option(
            "--change",
            "WHAT",
            "OFF or ON, to clamp each element so; or cut, to cut each edge.",
            True,
            options.offer("OFF", "ON", "cut"),
        ),
    ] = "OFF",
    count: Annotated[
        str | None,
        options.text_option("--count", "K", "Sample so many networks, in place of exact values."),
    ] = None,
    seed: options.Seed = None,
    confidence: options.Confidence = "0.95",
    ensemble: EnsembleOptions,
    graph: Graph,
    digits: options.UnaskedDigits = None,
    method: options.Method = "quadrature",
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """Clamp each element in turn, or cut each edge, and give the mean of M after each change.

    \b
    Examples:
      symctsn screen --architecture edges.csv --digits 6 --plot screen.png
      symctsn screen --architecture edges.csv --change cut --count 10000 --seed 1
    """
    from symctsn.base import numbers
    from symctsn.networks.sampling import read_seed
    from symctsn.screens import screen

    out = output.Output(form, plot)
    result = screen(
        graph.network(size),
        ensemble,
        change=change,
        digits=options.read_digits(digits),
        method=method,
        count=None if count is None else numbers.whole(count, "count", least=1),
        seed=None if seed is None else read_seed(seed),
        confidence=confidence,
    )
    if count is None:
        options.warn_of_unused(context, ["confidence"], "without --count")
    elif seed is None and out.form == "csv":
        output.note(f"note: the seed was {result.seed}")
    out.emit(result)
