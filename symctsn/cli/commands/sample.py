"""`symctsn sample`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Context, Option

from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph
from symctsn.display import canvas

if TYPE_CHECKING:
    from symctsn.networks.draws import SampleRequest


@with_ensemble
@with_graph
def command(
    context: Context,
    size: options.Size = None,
    *,
    count: Annotated[str, Option("--count", metavar="K", help="Networks to draw.")] = "100000",
    seed: options.Seed = None,
    confidence: options.Confidence = "0.95",
    compare: Annotated[bool, Option("--compare", help="Set the exact values beside them.")] = False,
    save: Annotated[
        Path | None,
        Option("--save", metavar="FILE", help="Also write the networks, as .npz or .json."),
    ] = None,
    ensemble: EnsembleOptions,
    graph: Graph,
    bistable: options.Bistable = False,
    elements: options.Elements = False,
    digits: options.Digits = "30",
    method: options.Method = "quadrature",
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """Draw random networks, and count those with each M.

    --digits and --method apply to the values that --compare adds.

    \b
    Examples:
      symctsn sample 10 --count 1e6 --seed 1 --compare
      symctsn sample 3 --count 1000 --seed 1 --save networks.npz
      symctsn sample 5 --sigmoid erf --connectivity 0.3 --plot sample.png
      symctsn sample --architecture edges.csv --elements --plot graph.png
    """
    from symctsn.networks.agreement import Agreement
    from symctsn.networks.sampling import read_request
    from symctsn.questions.settings import read_settings

    out = output.Output(form, plot, log=log)
    settings = read_settings(ensemble, digits, method, bistable)
    if elements:
        out.check_elements()
    network = graph.network(size)
    request = read_request(network, ensemble, count, seed, bistable, confidence)
    if save:
        _check_saving(request, save)
    result = Agreement(request, settings if compare else None, elements)
    if save:
        _save(request, save)
    if not compare:
        options.warn_of_unused(context, ["digits", "method"], "without --compare")
    if seed is None and out.form == "csv":
        output.note(f"note: the seed was {request.seed}")
    out.emit(result)


def _check_saving(request: "SampleRequest", path: Path) -> None:
    from symctsn.files.networks import saving
    from symctsn.networks.drawing import check_count

    saving.check_name(path)
    canvas.check_writable(path)
    check_count(request, saving.MAX_NUMBERS, "save in one file", "leave out --save")


def _save(request: "SampleRequest", path: Path) -> None:
    """Draw the same networks again, and write them. Their time constants are 1."""
    from symctsn.files.networks import saving
    from symctsn.networks.drawing import read_time_constant, whole_population

    saving.save(whole_population(request, read_time_constant(1)), path)
