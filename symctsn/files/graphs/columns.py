"""A table whose columns the user names. Nothing about them is guessed."""

from collections.abc import Sequence
from itertools import islice

from symctsn.base.errors import quote
from symctsn.base.text import counted, listed
from symctsn.files import cells, table
from symctsn.files.graphs import databases, lines, marks, names
from symctsn.files.graphs.header import Header, find_header
from symctsn.files.graphs.limits import LONG_LINE
from symctsn.files.graphs.listing import Entry, Listing, SignStyle
from symctsn.files.graphs.options import Column
from symctsn.files.graphs.rows import entries_under, split_rows
from symctsn.files.source import Source

_CHOSEN = "<sign>"  # The key of the sign's column among the others.
_MOST_LISTED = 20


def read_columns(source: Source, columns: Sequence[Column]) -> Listing:
    """An edge for each row, from the first of these columns to the second, signed by any third."""
    if headings := [column for column in columns if isinstance(column, str)]:
        header = _header_with(source, headings)
    else:
        header = find_header(source) or _header_by_content(source, columns)
    places = [_place(source, header, column) for column in columns]
    if len(set(places)) < len(places):
        raise source.error(f"the columns {listed(columns)} must all be different")
    header = header._replace(ends=(places[0], places[1]))
    others = {name: place for place, name in enumerate(header.cells) if place not in header.ends}
    entries = entries_under(source, header, others | {_CHOSEN: places[-1]})
    names.check(source, entries, strict=False)
    for rows, noun, caveat in databases.two_way_rows(entries):
        source.note(f"with --columns, {counted(len(rows), noun)} read one way, as written{caveat}")
    if len(places) == 2:
        return Listing([Entry(line, ends) for line, ends, _ in entries], numbered=True)
    words = {mark for mark in marks.column(entries, _CHOSEN) if not marks.is_sign(mark)}
    style = SignStyle.RELATIONS if all(map(marks.is_unsigned_relation, words)) else SignStyle.USUAL
    entries = _with_signs(source, header, entries, header.cells[places[2]])
    return Listing(entries, style, numbered=True)


def _with_signs(source: Source, header: Header, entries: list[Entry], heading: str) -> list[Entry]:
    """The entries with one mark each. Either of OmniPath's two flags stands for both."""
    if heading in (flags := databases.flag_columns(header.cells)):
        flagged = (databases.with_flagged_sign(source, entry, flags) for entry in entries)
        return [Entry(line, ends, {"sign": row["sign"]}) for line, ends, row in flagged]
    signs = marks.column(entries, _CHOSEN)
    # Only 1s and 2s may be codes, which `read_signs` refuses unless they are named as weights.
    may_be_codes = {cells.value(sign) for sign in signs if cells.is_number(sign)} <= {0, 1, 2}
    key = "sign" if may_be_codes and marks.guess_weight_column([heading]) != heading else "weight"
    return [Entry(e.line, e.ends, {key: sign}) for e, sign in zip(entries, signs, strict=True)]


def _header_with(source: Source, headings: Sequence[str]) -> Header:
    r"""The first line that has all of some headings. It may be marked as a comment.

    >>> from symctsn.files.source import example
    >>> _header_with(example("# A title\n#Mode;Gene;TF\n+;a;b"), ["tf", "gene"])[:3]
    (2, ';', ['Mode', 'Gene', 'TF'])
    """
    candidates = sorted([*lines.commented_headers(source), *_opening(source)])
    wanted = {_folded(heading) for heading in headings}
    nearest: list[str] = []
    most_shared = 0
    for number, text in candidates:
        for separator in table.SEPARATORS:
            row = table.trimmed(table.split(text, separator))
            shared = len(wanted & {_folded(cell) for cell in row})
            if shared == len(wanted):
                return Header(number, separator, row, (0, 1))
            if shared > most_shared:
                nearest, most_shared = row, shared
    nearest = nearest or _first_row(source)
    missing = next(h for h in headings if _folded(h) not in map(_folded, nearest))
    raise source.error(
        f"there is no column {quote(missing)}; choose among {listed(nearest, _MOST_LISTED)}, or "
        "give positions from 1"
    )


def _header_by_content(source: Source, positions: Sequence[Column]) -> Header:
    """The first row, if it is a header in words that say nothing of ends; or else none at all."""
    separator = _separator(source)
    rows = [row for row in split_rows(source, separator) if len(row.cells) > 1]
    if len(rows) > 1:
        first, *rest = (row.cells for row in rows)
        ends = [int(position) - 1 for position in positions[:2]]
        own = {first[place] for place in ends if place < len(first)}
        if own.isdisjoint(row[place] for row in rest for place in ends if place < len(row)):
            if _has_word_above_values(first, rest):
                source.note("skipped as a header", rows[0].line)
                return Header(rows[0].line, separator, first, (0, 1))
            if not all(map(cells.is_number, own)):
                doubt = f"read {listed(sorted(own))} as an edge; if they are headings, give them"
                source.note(f"{doubt} to --columns by name", rows[0].line)
    width = max((len(row.cells) for row in rows), default=0)
    return Header(0, separator, [f"column {place + 1}" for place in range(width)], (0, 1))


def _has_word_above_values(first: Sequence[str], rest: Sequence[Sequence[str]]) -> bool:
    """Whether some column is all numbers, signs or relations, but for its first cell.

    >>> _has_word_above_values(["x", "y", "J"], [["a", "b", "0.5"]])
    True
    """
    for place, cell in enumerate(first):
        below = {row[place] for row in rest if place < len(row)} - {""}
        values = {
            mark
            for mark in [*below, cell]
            if marks.is_sign(mark) or marks.is_unsigned_relation(mark)
        }
        if below and below <= values and cell not in values:
            return True
    return False


def _separator(source: Source) -> str:
    r"""Tabs, if every line has as many, so that an empty cell keeps its place.

    >>> from symctsn.files.source import example
    >>> _separator(example("a\t\tb\t+\nb\tx\tc\t-"))
    '\t'
    """
    sample = _opening(source)
    tabs = {text.count("\t") for _, text in sample}
    return "\t" if len(tabs) == 1 and 0 not in tabs else lines.guess_separator(sample)


def _place(source: Source, header: Header, column: Column) -> int:
    """A column's position from 0. A heading in the same letter case comes first."""
    if isinstance(column, int):
        if column > len(header.cells):
            raise source.error(f"there is no column {column}; the table has {len(header.cells)}")
        return column - 1
    places = [place for place, cell in enumerate(header.cells) if cell == column] or [
        place for place, cell in enumerate(header.cells) if _folded(cell) == _folded(column)
    ]
    if len(places) > 1:
        positions = listed(place + 1 for place in places)
        cause = f"the columns {positions} are all headed {quote(column)}; give one by position"
        raise source.error(cause, header.line)
    return places[0]


def _first_row(source: Source) -> list[str]:
    if header := find_header(source):
        return header.cells
    separator = _separator(source)
    rows = (table.trimmed(table.split(text, separator)) for _, text in _opening(source))
    return next((row for row in rows if len(row) > 1), [])


def _opening(source: Source) -> list[table.Line]:
    return list(islice(lines.statements(source, LONG_LINE), table.SEARCHED))


def _folded(heading: str) -> str:
    return heading.lstrip("# ").casefold()
