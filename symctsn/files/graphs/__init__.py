"""Read graphs from files. A file is read only by a reader that recognises it."""

from typing import NamedTuple

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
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


@documented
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
    r"""Read a graph: edges, arrows, a matrix, Boolean rules, SIF, GraphML, GML, DOT or a sheet.

    Parameters
    ----------
    path
    n : int, optional
        Add isolated elements, up to this size.
    encoding, signed, self_loops
    graph_format : str, optional
        The reader to use, which then takes names as they stand: "edges", "arrows", "tuples",
        "lists", "matrix", "sif", "racipe", "bnet", "booleannet", "aeon", "sbml", "graphml",
        "gml" or "dot". By default the file must show it.
    orientation : {"from-to", "to-from"}, optional
        Required for a matrix. With "from-to", row i, column j runs from i to j.
    sheet : str or int, optional
        A workbook's sheet, by name or from 1. Required if several are filled.
    skip_zero : bool, default False
        Drop rows of weight 0. Their elements stay.

    Returns
    -------
    Architecture
        The graph, with the file's names.

    Raises
    ------
    InputError
        If no reader recognises the file, two could mean it differently, or it is faulty.
    LimitError
        If the file or the graph is too large.

    Warns
    -----
    SymctsnWarning
        For whatever is passed over, such as an edge given twice.

    Notes
    -----
    The paper's networks are complete; see its section 10. The manual's page "Graph files" has
    every format.

    Examples
    --------
    >>> import symctsn as ct
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "reflex.txt")
    ...     _ = path.write_text("touch -> relay -| motor\n")
    ...     graph = ct.read_architecture(path, signed=True)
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
