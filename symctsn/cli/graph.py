"""`--architecture`, and the options that say how to read it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

from symctsn.base.errors import InputError
from symctsn.cli import options
from symctsn.cli.options import offer, read_sizes, spread, text_option
from symctsn.cli.output import note

if TYPE_CHECKING:
    from symctsn.model.architecture import Architecture

_FORMATS = "edges arrows tuples lists matrix sif racipe bnet booleannet aeon sbml graphml gml dot"


class Graph(NamedTuple):
    """A file, and the arguments of `read_architecture`."""

    architecture: Annotated[
        Path | None,
        text_option(
            "--architecture",
            "FILE",
            "A graph, in place of a complete network: edges, a matrix, Boolean rules, SIF, "
            "GraphML and more.",
        ),
    ] = None
    signed: Annotated[
        bool, Option("--signed", help="Give each weight the sign that the graph has for it.")
    ] = False
    self_loops: Annotated[
        str,
        text_option(
            "--self-loops",
            "WHICH",
            "Elements with a self-weight: all, or those listed with a self-loop.",
            True,
            offer("all", "listed"),
        ),
    ] = "all"
    skip_zero: Annotated[bool, Option("--skip-zero", help="Drop the graph's rows of weight 0.")] = (
        False
    )
    graph_format: Annotated[
        str | None,
        text_option(
            "--graph-format",
            "NAME",
            f"{', '.join(_FORMATS.split())}. By default the file must show it.",
            tab=offer(*_FORMATS.split()),
        ),
    ] = None
    columns: Annotated[
        str | None,
        text_option(
            "--columns",
            "FROM,TO[,SIGN]",
            "The table's columns, by heading or by position from 1. None is then guessed.",
        ),
    ] = None
    orientation: options.Orientation = None
    sheet: options.Sheet = None
    encoding: options.Encoding = None

    def networks(self, sizes: str | None) -> "Sequence[int | Architecture]":
        """The networks named by a list of sizes, or the one that `network` gives."""
        if sizes is None or self.architecture is not None:
            return [self.network(sizes)]
        self._refuse_options()
        return read_sizes(sizes)

    def network(self, size: str | None) -> "int | Architecture":
        """The network named by an argument N, by `--architecture`, or by both if they agree."""
        from symctsn.base import numbers

        n = None if size is None else numbers.whole(size, "N", least=1)
        if self.architecture is not None:
            from symctsn.files.graphs import read
            from symctsn.files.graphs.options import Options

            given = self._asdict()
            reading = read(given.pop("architecture"), Options(n, **given))
            note(reading.report)
            reading.source.warn()
            return reading.architecture
        if n is None:
            raise InputError("the network is missing; give its size N, or --architecture FILE")
        self._refuse_options()
        return n

    def _refuse_options(self) -> None:
        given = self._replace(self_loops=self.self_loops.lower())._asdict()
        for name, usual in self._field_defaults.items():
            if given[name] != usual:
                option = f"--{name.replace('_', '-')}"
                raise InputError(f"{option} says how to read --architecture; give that too")


with_graph = spread("graph", Graph)
