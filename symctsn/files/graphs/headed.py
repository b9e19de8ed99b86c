"""An edge list under a header that says where the ends are."""

from collections.abc import Sequence

from symctsn.base.errors import quote
from symctsn.files.graphs import advice, databases, marks, names, rows
from symctsn.files.graphs.header import GENES, Header, is_counting
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry, Listing
from symctsn.files.source import Source


def read(source: Source, header: Header) -> Listing:
    """The edges, with every other column as a mark."""
    columns = _other_columns(header)
    entries = rows.entries_under(source, header, columns)
    if header.ends[0] == header.ends[1]:
        entries = [databases.with_cytoscape_ends(source, entry) for entry in entries]
    elements = {name for entry in entries for name in entry.ends}
    shared = elements.intersection(header.cells) - {""}
    if shared and not _is_surely_header(header, entries, shared):
        raise rows.header_in_doubt(source, header, min(shared), header.line)
    if header.cells[header.ends[0]] == "V1":
        source.note("read as a header; if V1 and V2 are elements, put from,to above", header.line)
    names.check(source, entries, strict=False)
    _check_rows_are_edges(source, header, entries)
    headings = [heading for heading in columns if heading not in (UNNAMED, SOLE)]
    listing = Listing(entries, numbered=True, columns=headings, guessed_columns=True)
    return databases.interpret(source, listing, header.cells)


def _other_columns(header: Header) -> dict[str, int]:
    """The position of each column but the ends. One that alone could hold signs is marked so.

    >>> _other_columns(Header(1, ",", ["from", "to", "weight"], (0, 1)))
    {'weight': 2}
    >>> _other_columns(Header(1, ",", ["from", "to", "J"], (0, 1))) == {"J": 2, SOLE: 2}
    True
    """
    columns = {
        heading: position
        for position, heading in enumerate(header.cells)
        if heading and position not in header.ends
    }
    if is_counting(header.cells) and columns:
        columns[UNNAMED] = columns.pop("2")
    elif len(columns) == 1:
        blank_row = Entry(header.line, (), dict.fromkeys(columns, ""))
        if marks.guess_sign_column([blank_row]) is None:
            columns[SOLE] = next(iter(columns.values()))
    return columns


def _is_surely_header(header: Header, entries: Sequence[Entry], shared: set[str]) -> bool:
    """Whether a line is a header, although some of its words are also elements.

    It is if a word of it stands above signs or numbers, or if the word is a well-known gene.

    >>> header = Header(1, ",", ["pre", "post", "effect"], (0, 1))
    >>> _is_surely_header(header, [Entry(2, ("post", "x"), {"effect": "+"})], {"post"})
    True
    >>> header = Header(1, ",", ["pre", "post"], (0, 1))
    >>> _is_surely_header(header, [Entry(2, ("post", "x"))], {"post"})
    False
    """
    if is_counting(header.cells) or shared <= GENES:
        return True
    for heading in header.cells:
        below = set(marks.column(entries, heading)) - {""}
        if below and all(map(marks.is_sign, below)) and not marks.is_sign(heading):
            return True
    return False


def _check_rows_are_edges(source: Source, header: Header, entries: Sequence[Entry]) -> None:
    """Refuse an edge that has lost its first end, and a Boolean rule under `target,regulator`."""
    linked = {name for entry in entries if len(entry.ends) == 2 for name in entry.ends}
    for line, ends, _ in entries:
        text = source.lines[line - 1]
        if len(ends) == 1:
            if ends[0] in linked and header.ends[0] == 0 and text[0] in ",;\t":
                raise source.error("an end of the edge is empty; name both, from and to", line)
        elif header.ends == (1, 0) and names.is_formula(ends[0], linked) and '"' not in text:
            cause = f"{quote(ends[0])} looks like a rule, not a name"
            raise advice.ambiguous(source, f"{cause}; for rules give --graph-format bnet", line)
