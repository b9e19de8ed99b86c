"""`symctsn portraits`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph
from symctsn.cli.network_files import Command, ReadingOptions, with_reading
from symctsn.cli.options import text_option

if TYPE_CHECKING:
    from symctsn.networks.phase.census import Census

__all__ = ["Command", "command"]

_SHARED = ("orientation", "sheet", "encoding")  # These serve a graph's file too.


@with_ensemble
@with_graph
@with_reading
def command(
    context: Context,
    networks: Annotated[
        list[str] | None,
        Argument(
            metavar="N|FILE",
            help="The size of the networks to draw; or files of your own, as for classify.",
        ),
    ] = None,
    *,
    count: Annotated[str | None, text_option("--count", "K", "Networks to draw.", "10000")] = None,
    seed: options.Seed = None,
    time_constant: Annotated[
        tuple[str, str] | None,
        text_option("--time-constant", "LO HI", "Range of the time constants.", "1 1"),
    ] = None,
    at_input: options.AtInput = None,
    starts: Annotated[
        str,
        Option(
            "--starts",
            metavar="K",
            help="Also run each from K random states, to estimate how many keep moving.",
        ),
    ] = "0",
    confidence: options.Confidence = "0.95",
    ensemble: EnsembleOptions,
    graph: Graph,
    reading: ReadingOptions,
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """How many networks have 0, 1, 2 or more stable equilibria, overall and for each M.

    \b
    Examples:
      symctsn portraits 5 --seed 1 --time-constant 0.5 10 --plot census.png
      symctsn portraits 3 --count 1000 --starts 10
      symctsn portraits --architecture edges.csv --input 0 2 --at-input 1
      symctsn portraits best.ns
    """
    from symctsn.networks.phase.portraits import portraits

    out = output.Output(form, plot, log=log)
    asked: dict[str, Any] = {"seed": seed, "starts": starts, "confidence": confidence}
    asked["input"] = options.read_input(at_input)
    if networks and (len(networks) > 1 or _is_file(networks[0])):
        for_drawing = ["count", "time_constant", *Graph._fields]
        _refuse(context, for_drawing, "is for drawing networks, and these come from files")
        has_input = options.was_given(context, "inputs")
        census = _of_files([*map(Path, networks)], reading, ensemble, has_input, asked)
    else:
        _refuse(context, ReadingOptions._fields, "says how to read a file of networks")
        graph = graph._replace(**{name: getattr(reading, name) for name in _SHARED})
        asked |= {"count": count, "time_constant": time_constant}
        census = portraits(graph.network(networks[0] if networks else None), ensemble, **asked)
    if seed is None and census.seed is not None and out.form == "csv":
        output.note(f"note: the seed was {census.seed}")
    out.emit(census)


def _is_file(argument: str) -> bool:
    """Anything but a number. A file that is named like one is `./5`."""
    return not re.fullmatch(r"\s*[-+]?[\d.]+([eE][-+]?\d+)?\s*", argument)


def _refuse(context: Context, names: Sequence[str], reason: str) -> None:
    for option in context.command.params:
        name = option.name or ""
        if name in names and name not in _SHARED and options.was_given(context, name):
            raise InputError(f"{option.opts[0]} {reason}; leave it out")


def _of_files(
    files: list[Path],
    reading: ReadingOptions,
    ensemble: EnsembleOptions,
    has_input: bool,
    asked: dict[str, Any],
) -> "Census":
    from symctsn.model.ensemble import NO_INPUT, Ensemble
    from symctsn.networks.phase.portraits import take_census
    from symctsn.networks.stacks import read_stacks

    if ensemble != Ensemble(sigmoid=ensemble.sigmoid, input=ensemble.input):
        raise InputError(
            "laws are for drawing networks, as are clamps and center-crossing, and these come "
            "from files; leave them out"
        )
    inputs = tuple(ensemble.input) if has_input or ensemble.input != NO_INPUT else None
    batches = (read_stacks(batch, inputs, None) for batch in reading.batches(files))
    return take_census(batches, None, ensemble.sigmoid, **asked)
