"""`symctsn sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from symctsn.base.errors import InputError, quote
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph


@with_ensemble
@with_graph
def command(
    sizes: options.Sizes = None,
    active: options.ActiveCount = None,
    *,
    vary: Annotated[
        list[str] | None,
        Option(
            "--vary",
            metavar="NAME=VALUES",
            help="Values of bias, weight, self-weight, gain or connectivity, each a number or "
            "FROM:TO[:STEP], with commas between. For a law, a number is its half-width or "
            "standard deviation, and LO..HI gives both ends of a range. Repeat it for a grid.",
        ),
    ] = None,
    ensemble: EnsembleOptions,
    graph: Graph,
    bistable: options.Bistable = False,
    out: Annotated[
        Path | None,
        Option(
            "--out",
            metavar="FILE",
            help="Save rows to this CSV file as they finish, and go on from what it holds. "
            "They are then printed only if --format is given.",
        ),
    ] = None,
    workers: Annotated[
        str | None,
        Option("--workers", metavar="K", help="Local processes. By default, one to a core."),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option("--scheduler", metavar="ADDRESS", help="Run on this existing Dask cluster."),
    ] = None,
    digits: options.UnaskedDigits = None,
    tolerance: options.Tolerance = None,
    method: options.Method = "quadrature",
    form: Annotated[
        str | None,
        Option(
            "--format",
            metavar="NAME",
            help="table, csv, json or latex.",
            autocompletion=options.FORMATS,
        ),
    ] = None,
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """Probabilities over a grid of sizes and ranges, as a tidy table.

    \b
    Examples:
      symctsn sweep 3 N --vary bias=2:16:2 --weight -16 16 --self-weight -16 16
      symctsn sweep 10 --vary bias=1:20 --vary weight=1:20 --out grid.csv --plot map.png
      symctsn sweep 2:20 N-1 --vary self-weight=-10..10,-5..15 --format csv
      symctsn sweep 10:60:10 --vary connectivity=0.1:1:0.1 --scheduler tcp://HOST:8786
    """
    from symctsn.questions.settings import read_settings
    from symctsn.ranges.sweeping import run
    from symctsn.ranges.sweeping.grid import read_grid

    shown = output.Output("table" if form is None else form, plot, log=log)
    networks = graph.networks(sizes)
    places = options.read_digits(digits)
    settings = read_settings(ensemble, places, method, bistable, tolerance=tolerance)
    grid = read_grid(networks, _read_axes(vary or []), active, settings)
    if plot is not None:
        from symctsn.display.plots import sweep as picture

        picture.layout(grid)  # Refuses a grid that cannot be drawn.
        if out is not None and out.resolve() == plot.resolve():
            raise InputError("--out and --plot name the same file; give each its own")
    result = run(grid, out, workers, None, scheduler)
    if out is None or form is not None:
        shown.show(result._table())
    else:
        output.note(f"note: the sweep is complete, with {len(result)} rows in {out}")
    shown.draw(result)


def _read_axes(given: list[str]) -> dict[str, list[object]]:
    from symctsn.model.ensemble import PARAMETERS
    from symctsn.ranges.parameters import option_name, read_parameter
    from symctsn.ranges.sweeping.grid import AXES

    axes: dict[str, list[object]] = {}
    for each in given:
        word, equals, values = each.partition("=")
        if not equals:
            raise InputError(f"--vary {quote(each)} has no values; write it as in --vary bias=1:20")
        if (name := read_parameter(word, AXES)) in axes:
            raise InputError(f"--vary names {option_name(name)} twice; list its values with commas")
        axes[name] = []
        for item in values.split(","):
            if "..." in item:
                raise InputError(f"{quote(item)} is unclear; write a range as in 0..0.5")
            if ".." in item and name in PARAMETERS:
                axes[name].append(item.split("..", 1))
            else:
                axes[name] += _read_steps(item, option_name(name))
    return axes


def _read_steps(item: str, name: str) -> list[object]:
    """A number, or FROM:TO[:STEP] with both ends included."""
    from symctsn.base import numbers
    from symctsn.ranges.sweeping.grid import MAX_VALUES, too_many_values

    parts = [numbers.bound(part, f"a value of {name}") for part in item.split(":")]
    first, last, step = parts[0], parts[:2][-1], parts[2] if len(parts) > 2 else 1
    if len(parts) > 3 or first > last or step <= 0:
        raise InputError(f"the values {quote(item)} must be FROM:TO or FROM:TO:STEP, rising")
    if (count := int((last - first) / step) + 1) > MAX_VALUES:
        raise too_many_values(name)
    return [first + index * step for index in range(count)]
