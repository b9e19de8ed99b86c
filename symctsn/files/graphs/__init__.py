"""Read graphs from files. A file is read only by a reader that recognises it."""

from collections.abc import Sequence
from typing import NamedTuple

from symctsn.base.docstrings import documented
from symctsn.base.errors import quote
from symctsn.files import sheets
from symctsn.files.graphs import limits, names
from symctsn.files.graphs.assembly import assemble
from symctsn.files.graphs.listing import Listing, first_lines
from symctsn.files.graphs.options import Options
from symctsn.files.graphs.registry import choose_reader
from symctsn.files.source import FilePath, Source
from symctsn.model.architecture import Architecture


class Reading(NamedTuple):
    """A file's graph, a line that says what was read, and the source with its notes."""

    architecture: Architecture
    report: str
    source: Source


@documented
def read_architecture(
    path: FilePath,
    *,
    n: int | None = None,
    encoding: str | None = None,
    signed: bool = False,
    self_loops: str = "all",
    graph_format: str | None = None,
    orientation: str | None = None,
    sheet: str | int | None = None,
    skip_zero: bool = False,
    columns: Sequence[str | int] | None = None,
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
    columns : sequence of str or int, optional
        A table's columns for from, to and perhaps the sign, each by its heading or by its
        position from 1. Nothing about the columns is then guessed.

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
    options = Options(
        n=n,
        encoding=encoding,
        signed=signed,
        self_loops=self_loops,
        graph_format=graph_format,
        orientation=orientation,
        sheet=sheet,
        skip_zero=skip_zero,
        columns=columns,
    )
    reading = read(path, options)
    reading.source.warn()
    return reading.architecture


def read(path: FilePath, options: Options) -> Reading:
    """`read_architecture`, before any warning is given."""
    options = options.checked()
    source = Source(path, options.encoding)
    sheet = sheets.unfold(source, options.sheet, mark_dates=True)
    limits.LINES.check(len(source.lines), source)
    reader = choose_reader(source, options)
    listing = reader.read(source, options)
    if not reader.declared:
        _check_no_dates(source, listing, sheet.dates if sheet else {}, options)
    if not listing.oriented:
        source.orientation(options.orientation, "from-to", f"{reader.title} has")
    architecture, counts = assemble(source, listing, options)
    place = f", sheet {sheet.name!r}," if sheet else ""
    return Reading(architecture, f"read {source.path}{place} as {reader.title}: {counts}", source)


def _check_no_dates(
    source: Source, listing: Listing, cells: dict[str, str], options: Options
) -> None:
    """A date where a name should be is a gene, such as SEPT2, that a spreadsheet has mangled."""
    remedy = "a spreadsheet makes dates of genes such as SEPT2, so enter the name again, as text"
    for name, line in first_lines(listing.entries).items():
        if name in cells:
            raise source.error(f"the cell {cells[name]} holds a date, and not a name; {remedy}")
        if names.is_date(name) and options.graph_format is None:
            cause = f"{quote(name)} is a date, and not a name; {remedy}"
            raise source.error(f"{cause}, or to keep it, {names.NAME_THE_FORMAT}", line)
