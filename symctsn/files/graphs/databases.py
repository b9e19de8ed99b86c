"""What the columns mean in the tables of STRING, OmniPath, Cytoscape, Gephi and connectomes.

The list is closed. Any other table is read by naming its columns.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from symctsn.base.errors import quote
from symctsn.base.text import counted
from symctsn.files.graphs import marks
from symctsn.files.graphs.listing import UNNAMED, Entry, Listing, SignStyle, mark_names
from symctsn.files.source import Source

_STRING_HEADING = re.compile(
    r"combinedscore|.*string(?:internal)?id[ab]?|ncbitaxonid|node[12]accession"
)
_FLAGS = ("isstimulation", "isinhibition")
_TRUTHS = {
    "1": True,
    "true": True,
    "1.0": True,
    "0": False,
    "false": False,
    "0.0": False,
    "": False,
}
_CYTOSCAPE_NAME = re.compile(r"(?:shared)?name")
_CYTOSCAPE_RELATION = re.compile(r"(?:shared)?interaction")
_CHEMICAL = re.compile(r"chem(?:ical)?(?:synapse)?|send")
_ELECTRICAL = re.compile(r"elec(?:tric(?:al)?)?(?:synapse|junction)?|gap(?:junctions?)?|[eg]j")
_SEGMENT_HEADING = re.compile(r".*(?:body|root)id.*")  # As neuPrint and FlyWire number neurons.


def has_known_headings(headings: Collection[str]) -> bool:
    """Whether a table is STRING's or OmniPath's.

    >>> has_known_headings(["node1", "node2", "combined_score"])
    True
    """
    return bool(marks.headed(_STRING_HEADING, headings) or flag_columns(headings))


def interpret(source: Source, listing: Listing, headings: Sequence[str] = ()) -> Listing:
    """Give a table's rows the signs and the directions that its database means."""
    entries, style = listing.entries, listing.style
    if flags := flag_columns(headings):
        entries = [with_flagged_sign(source, entry, flags) for entry in entries]
        listing = listing._replace(columns=[name for name in listing.columns if name not in flags])
    cells = _distinct_marks(entries)
    if marks.headed(_SEGMENT_HEADING, headings):
        listing, style = listing._replace(numbered=False), SignStyle.COUNTS
    elif _kinds_of_synapse(cells):
        style = SignStyle.COUNTS
    elif marks.headed(_CYTOSCAPE_RELATION, mark_names(entries)):
        style = SignStyle.RELATIONS
    returns = []
    for rows, noun, caveat in two_way_rows(entries):
        source.note(f"{counted(len(rows), noun)} read as running both ways{caveat}")
        listed = {row.ends for row in rows}
        returns += [
            row._replace(ends=row.ends[::-1]) for row in rows if row.ends[::-1] not in listed
        ]
    if _holds_wormatlas_receivers(cells):
        source.note(
            "every row is read from its first end to its second; in WormAtlas's tables, remove the "
            "rows of type R and Rp, which run the other way"
        )
    return listing._replace(entries=entries + returns, style=style)


def two_way_rows(entries: Sequence[Entry]) -> Iterator[tuple[list[Entry], str, str]]:
    """Each kind of row that has no direction: its rows, what one is called, and a caveat.

    >>> rows = [Entry(2, ("a", "b"), {"type": "chemical"}), Entry(3, ("b", "c"), {"type": "EJ"})]
    >>> [([row.line for row in rows], noun) for rows, noun, _ in two_way_rows(rows)]
    [([3], 'electrical row')]
    """
    edges = [entry for entry in entries if len(entry.ends) == 2]
    cells = _distinct_marks(edges)
    has_signs = any(marks.is_sign_word(mark) and marks.is_definite(mark) for _, mark in cells)
    headings = mark_names(edges)
    is_signed = has_signs or marks.headed(marks.SIGN_HEADING, headings)
    if marks.headed(_STRING_HEADING, headings) and not is_signed:
        yield edges, "association", ", since STRING gives no direction"
        return
    gap_junctions = {
        cell for cell in _kinds_of_synapse(cells) if _ELECTRICAL.fullmatch(marks.word(cell[1]))
    }
    if electrical := _rows_with(edges, gap_junctions):
        caveat = "; gap junctions are not modelled, so each is two independent weights"
        yield electrical, "electrical row", caveat
    if undirected := _rows_with(edges, {cell for cell in cells if _is_undirected(*cell)}):
        yield undirected, "undirected edge", ""


def is_kind_of_synapse(mark: str) -> bool:
    """Whether a cell says "chemical" or "electrical", neither of which is a sign."""
    return any(kind.fullmatch(marks.word(mark)) for kind in (_CHEMICAL, _ELECTRICAL))


def _kinds_of_synapse(cells: set[tuple[str, str]]) -> set[tuple[str, str]]:
    """The cells that say so under a heading for types, or in a column that says nothing else.

    >>> _kinds_of_synapse({("Type", "EJ"), ("Type", "Sp"), ("gene", "gap"), ("gene", "hox")})
    {('Type', 'EJ')}
    """
    kinds = {(heading, mark) for heading, mark in cells if is_kind_of_synapse(mark)}
    mixed = {heading for heading, mark in cells - kinds if mark}
    unrelated = mixed - {UNNAMED, *marks.headed(marks.KIND_HEADING, mixed)}
    return {(heading, mark) for heading, mark in kinds if heading not in unrelated}


def _is_undirected(heading: str, mark: str) -> bool:
    """Gephi says so in a word, and OmniPath by a flag.

    >>> _is_undirected("Type", "Undirected"), _is_undirected("is_directed", "0")
    (True, True)
    """
    if marks.word(heading) == "isdirected":
        return mark.casefold() in ("0", "0.0", "false")
    return mark.casefold() in ("undirected", "mutual")


def _holds_wormatlas_receivers(cells: set[tuple[str, str]]) -> bool:
    """WormAtlas lists each chemical synapse twice: as sent, and as received.

    >>> _holds_wormatlas_receivers({("Type", "Rp")})
    True
    """
    return any(mark in ("R", "Rp") and marks.word(heading) == "type" for heading, mark in cells)


def flag_columns(headings: Collection[str]) -> list[str]:
    """The headings of OmniPath's flags for stimulation and inhibition, if there are both."""
    by_word = {marks.word(heading): heading for heading in headings}
    return [by_word[flag] for flag in _FLAGS] if by_word.keys() >= set(_FLAGS) else []


def with_flagged_sign(source: Source, entry: Entry, flags: Sequence[str]) -> Entry:
    """A row with its two flags as one sign: +, -, both, or unknown."""
    sign = ""
    for heading, symbol in zip(flags, "+-", strict=True):
        flag = entry.marks.get(heading, "")
        if flag.casefold() not in _TRUTHS:
            cause = f"{quote(heading)} is {quote(flag)}; give 1 or 0, or true or false"
            raise source.error(cause, entry.line)
        if _TRUTHS[flag.casefold()]:
            sign += symbol
    return entry._replace(marks={"sign": sign or "?", **entry.marks})


def cytoscape_name_column(headings: Sequence[str]) -> int | None:
    """Where Cytoscape's edge table has both ends of an edge, as `a (activates) b`.

    >>> cytoscape_name_column(["SUID", "interaction", "name", "selected"])
    2
    """
    names = marks.headed(_CYTOSCAPE_NAME, headings)
    is_cytoscapes = "SUID" in headings or marks.headed(_CYTOSCAPE_RELATION, headings)
    return headings.index(names[0]) if names and is_cytoscapes else None


def with_cytoscape_ends(source: Source, entry: Entry) -> Entry:
    """A row of that table, with its name taken apart. A name's own brackets stay in it."""
    name = entry.ends[0]
    relations = [entry.marks[heading] for heading in marks.headed(_CYTOSCAPE_RELATION, entry.marks)]
    # The relation may have been edited since the edge was named.
    for relation in [*map(re.escape, relations), "[^()]*"]:
        parts = re.split(rf" \(({relation})\) ", name)
        if len(parts) == 3:
            ends = parts[0].strip(), parts[2].strip()
            interaction = relations[0] if relations else parts[1]
            return Entry(entry.line, ends, {"interaction": interaction, **entry.marks})
    cause = f"{quote(name)} is not an edge's name, as 'a (activates) b' is"
    raise source.error(f"{cause}; export the network from Cytoscape as SIF", entry.line)


def _distinct_marks(entries: Sequence[Entry]) -> set[tuple[str, str]]:
    """Each heading and cell that occur together, if the cell is short enough to be a keyword."""
    cells = {cell for entry in entries for cell in entry.marks.items()}
    return {(heading, mark) for heading, mark in cells if len(mark) < 30}


def _rows_with(edges: Sequence[Entry], cells: set[tuple[str, str]]) -> list[Entry]:
    return [edge for edge in edges if not cells.isdisjoint(edge.marks.items())] if cells else []
