"""Read graphs from files. A file is read only by a reader that recognises it."""

from typing import NamedTuple

from symctsn.base import limits, numbers
from symctsn.files import sheets
from symctsn.files.graphs.assembly import Use, assemble
from symctsn.files.graphs.listing import Hints
from symctsn.files.graphs.registry import reader_for, reader_named
from symctsn.files.source import FilePath, Source
from symctsn.model.architecture import Architecture
from symctsn.model.orientation import read_orientation


class Reading(NamedTuple):
    """A file's graph, a line that says what was read, and the source with its notes."""

    architecture: Architecture
    report: str
    source: Source


def read_architecture(
    path: FilePath,
    *,
    n: object = None,
    encoding: str | None = None,
    signed: bool = False,
    self_loops: str = "all",
    graph_format: str | None = None,
    orientation: str | None = None,
    sheet: str | int | None = None,
    skip_zero: bool = False,
) -> Architecture:
    r"""The graph in an edge list, a matrix, Boolean rules, SIF, GraphML, GML, DOT or a spreadsheet.

    A file that no reader recognises, or that two could mean differently, is refused;
    `graph_format` names its reader outright. A matrix needs its `orientation`, "from-to" or
    "to-from", and a workbook of several sheets its `sheet`. `n` adds isolated elements.

    With `signed`, edges take the file's signs. With `self_loops="listed"`, only the elements with
    a self-loop have a self-weight. `skip_zero` drops rows of weight 0. Whatever is passed over
    gets a `SymctsnWarning`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "reflex.txt")
    ...     _ = path.write_text("touch -> relay -| motor\n")
    ...     graph = read_architecture(path, signed=True)
    >>> graph.names, dict(graph.signs)
    (('touch', 'relay', 'motor'), {(0, 1): 1, (1, 2): -1})
    """
    found = read(path, n, encoding, signed, self_loops, graph_format, orientation, sheet, skip_zero)
    found.source.warn()
    return found.architecture


def read(
    path: FilePath,
    n: object,
    encoding: str | None,
    signed: object,
    self_loops: object,
    graph_format: object,
    orientation: object,
    sheet: object,
    skip_zero: object,
) -> Reading:
    """`read_architecture`, before any warning is given."""
    use = Use(
        None if n is None else numbers.whole(n, "N", least=1, most=limits.MAX_GRAPH),
        numbers.flag(signed, "signed"),
        numbers.choice(self_loops, "self_loops", ("all", "listed")),
        numbers.flag(skip_zero, "skip_zero"),
    )
    reader = None if graph_format is None else reader_named(graph_format)
    hints = Hints(None if orientation is None else read_orientation(orientation), bool(reader))
    source = Source(path, encoding)
    name = sheets.unfold(source, sheet)
    reader = reader or reader_for(source, hints)
    listing = reader.read(source, hints)
    if not listing.oriented:
        source.orientation(hints.orientation, "from-to", f"{reader.title} has")
    architecture, counts = assemble(source, listing, use)
    place = "" if name is None else f", sheet {name!r},"
    return Reading(architecture, f"read {source.path}{place} as {reader.title}: {counts}", source)
