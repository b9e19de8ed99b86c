"""One edge a line, as two cells, with a header or none. RACIPE's topologies are such lists."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

from symctsn.base.errors import InputError, quote
from symctsn.base.text import counted, listed
from symctsn.files import cells, table
from symctsn.files.graphs import lines, marks, names
from symctsn.files.graphs.header import Header, find_header, is_counting, named_ends
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry, Hints, Listing
from symctsn.files.source import Source

Row = tuple[int, list[str], dict[str, str]]
"""A line's number, its cells, and the attributes at its end."""

_NAME_THE_COLUMNS = "put the header 'from,to' or 'to,from' on the first line"
_BOTH_WAYS = {"undirected", "mutual"}


def claims(source: Source, hints: Hints) -> bool:
    """A header, or rows that start with plain names. `read` holds every line to the same."""
    return find_header(source) is not None or _foreign_cell(source) is None


def objection(source: Source) -> InputError:
    """Why a file is no edge list."""
    line, cell = _foreign_cell(source) or (None, "")
    return source.error(
        f"no reader of graphs knows it: {quote(cell)} looks like a rule or markup, not a name; if "
        f"it is one, put it in double quotes, or {names.NAME_THE_FORMAT}",
        line,
    )


def read(source: Source, hints: Hints) -> Listing:
    """The edges, and lone names."""
    if header := find_header(source):
        return _under_header(source, header)
    texts = (
        (n, lines.without_dictionary(t)[0]) for n, t in lines.statements(source, lines.MAX_LINE)
    )
    rows = list(_rows(source, lines.separator_of(texts)))
    if len(rows) > 1:
        rows = _without_title(source, rows)
    step = -1 if comment_ends(source) == (1, 0) else 1
    return bare(source, rows, hints, step)


def is_racipe(source: Source, hints: Hints) -> bool:
    """RACIPE's suffixes, or its header above numbers."""
    if source.path.suffix.lower() in (".topo", ".tpo"):
        return True
    header = find_header(source)
    if not header or [cell.casefold() for cell in header.cells] != ["source", "target", "type"]:
        return False
    below = (text for number, text in lines.sample(source) if number > header.line)
    return any(re.search(r'[\s,;"][12](?:\.0*)?[\s,;"]*$', text) for text in below)


def read_racipe(source: Source, hints: Hints) -> Listing:
    """An edge list whose third column has RACIPE's codes, whatever its header calls it."""
    if header := find_header(source):
        listing = _under_header(source, header)
    else:
        rows = list(_rows(source, lines.separator_of(lines.statements(source, lines.MAX_LINE))))
        if rows and rows[0][1][2:] and marks.sign(rows[0][1][2]) is None:
            source.note("skipped as a header", rows.pop(0)[0])
        listing = bare(source, rows, hints._replace(named=True))
    if len(listing.columns) > 1:
        return listing._replace(codes=True)
    entries = [
        e._replace(marks={"type": next(iter(e.marks.values()), "")}) for e in listing.entries
    ]
    return Listing(entries, numbered=True, codes=True)


def bare(source: Source, rows: list[Row], hints: Hints, step: int = 1) -> Listing:
    """Rows with no header: two ends, and perhaps a sign or a weight."""
    entries = [
        Entry(line, tuple(row[:2][::step]), _third(row[2]) | given if row[2:] else given)
        for line, row, given in rows
    ]
    names.check(source, entries, strict=not hints.named)
    if not hints.named:
        _check_extras(source, rows)
    if (most := max((len(row) for _, row, _ in rows), default=0) - 3) > 0:
        source.note(f"ignored {counted(most, 'column')} after the first three")
    return Listing(entries, numbered=True)


def comment_ends(source: Source) -> tuple[int, int] | None:
    """The order of the ends, if a comment just above the data is such as `# target source`."""
    above = list(takewhile(table.is_comment, (text for _, text in table.filled(source))))
    return named_ends(re.findall(r"\w+", above[-1].rpartition(":")[2])[:2]) if above else None


def _third(cell: str) -> dict[str, str]:
    return ("=" in cell and lines.attributes(cell)) or {UNNAMED: cell}


def _foreign_cell(source: Source) -> tuple[int, str] | None:
    texts = [(n, lines.unquoted(lines.without_dictionary(t)[0])) for n, t in lines.sample(source)]
    separator = lines.separator_of(texts)
    ends = ((number, cell) for number, text in texts for cell in table.split(text, separator)[:2])
    return next((end for end in ends if names.is_syntax(end[1])), None)


def _rows(source: Source, separator: str, after: int = 0) -> Iterator[Row]:
    given: dict[int, dict[str, str]] = {}

    def texts() -> Iterator[table.Line]:
        for number, text in table.filled(source, after):
            if not table.is_comment(text):
                text, dictionary = lines.without_dictionary(lines.without_remark(text))
                given[number] = lines.attributes(dictionary) if dictionary else {}
            yield number, text

    for line, row in table.rows(source, texts(), separator):
        if row := table.trimmed([table.tidy(cell) for cell in row]):
            yield line, row, given.pop(line)


def _under_header(source: Source, header: Header) -> Listing:
    width, entries = len(header.cells), []
    others = {header.cells[i]: i for i in range(width) if i not in header.ends and header.cells[i]}
    if is_counting(header.cells) and others:
        others[UNNAMED] = others.pop("2")
    elif len(others) == 1 and marks.sign_column([], others, codes=False) is None:
        others[SOLE] = next(iter(others.values()))
    below = [line for line in lines.statements(source, lines.MAX_LINE) if line[0] > header.line]
    rows = list(_rows(source, _row_separator(header, below), header.line))
    # R gives each row a number, and no name to their column.
    counted_rows = all(len(r) > width and r[0] == str(k) for k, (_, r, _) in enumerate(rows, 1))
    for line, row, _ in rows:
        row = row[counted_rows:]
        if row == header.cells:
            source.note("skipped a repeat of the header", line)
        elif len(row) > width:
            cause = f"{len(row)} cells under a header of {width}; quote names that hold a separator"
            raise source.error(cause, line)
        elif sum(map(bool, row)) == 1:
            entries.append(Entry(line, (row[-1],)))
        else:
            row += [""] * (width - len(row))
            ends = tuple(row[i] for i in header.ends)
            entries.append(Entry(line, ends, {name: row[i] for name, i in others.items()}))
    _check_above(source, header, {name for entry in entries for name in entry.ends})
    names.check(source, entries, strict=False)
    _check_meaning(source, header, entries)
    columns = [name for name in others if name not in (UNNAMED, SOLE)]
    return Listing(_with_returns(source, entries), numbered=True, columns=columns)


def _row_separator(header: Header, below: Iterable[table.Line]) -> str:
    """Under a header of tabs, rows may be separated by spaces."""
    if header.separator != "\t":
        return header.separator
    counts = {(len(text.split()), text.strip().count("\t") + 1) for _, text in below}
    width = len(header.cells)
    spaced = all(words in (1, width) for words, _ in counts) and any(a > b for a, b in counts)
    return table.SPACE if spaced else "\t"


def _check_above(source: Source, header: Header, elements: set[str]) -> None:
    above = [
        line for line in islice(table.content(source), table.SEARCHED) if line[0] < header.line
    ]
    own = [] if is_counting(header.cells) else [(header.line, source.lines[header.line - 1])]
    for number, text in [*above, *own]:
        row = table.trimmed(table.split(text, header.separator))
        if len(row) <= len(header.cells) and (shared := elements.intersection(row) - {""}):
            cause = f"line {header.line} reads as a header, yet {quote(min(shared))} is an element"
            raise source.error(f"{cause}; {_NAME_THE_COLUMNS}, in words that name none", number)
    table.note_title(source, above)


def _check_meaning(source: Source, header: Header, entries: list[Entry]) -> None:
    """Tables that have a header of edges, and may mean something else."""
    elements = {name for entry in entries if len(entry.ends) == 2 for name in entry.ends}
    for line, (first, *second), _ in entries:
        text = source.lines[line - 1]
        if not second and first in elements and header.ends[0] == 0 and text[0] in ",;\t":
            raise source.error("an end of the edge is empty; name both, from and to", line)
        if (
            second
            and header.ends == (1, 0)
            and names.is_formula(first, elements)
            and '"' not in text
        ):
            cause = f"{quote(first)} looks like a rule, not a name; put it in double quotes"
            raise source.error(f"{cause}, or for rules give --graph-format bnet", line)
    if header.cells[header.ends[0]] == "V1":
        source.note("read as a header; if V1 and V2 are elements, put from,to above", header.line)
    if {mark for entry in entries for mark in entry.marks.values()} & {
        "R",
        "Rp",
    } and header.counted:
        source.note(
            "every row is read from its first end to its second; in WormAtlas's tables, remove the "
            "rows of type R and Rp, which run the other way"
        )


def _with_returns(source: Source, entries: list[Entry]) -> list[Entry]:
    """Gephi marks an edge that runs both ways as `Undirected`."""
    back = [
        entry._replace(ends=entry.ends[::-1])
        for entry in entries
        if any(mark.casefold() in _BOTH_WAYS for mark in entry.marks.values())
        and entry.ends[0] != entry.ends[1]
    ]
    if back:
        source.note(f"{counted(len(back), 'undirected edge')} read as running both ways")
    return entries + back


def _without_title(source: Source, rows: list[Row]) -> list[Row]:
    """Settle what the first line is. One that shares no name with the rest is in doubt."""
    (line, first, _), *rest = rows
    ends, elements = first[:2], {name for _, row, _ in rest for name in row[:2]}
    numbered = all(map(cells.is_number, elements))
    if elements.intersection(ends) or all(map(cells.is_number, ends)):
        return rows
    if numbered and len(first) == 1:
        source.note(f"skipped as a title: line {line}")
        return rest
    extras = [cell for _, row, _ in rest for cell in row[2:]]
    worded = any(marks.sign(cell) is None for cell in first[2:]) and all(
        marks.sign(cell) is not None for cell in extras
    )
    untabbed = ["\t" not in source.lines[number - 1] for number, row, _ in rows if row[1:]]
    if (
        numbered
        or untabbed == [True, *[False] * max(len(untabbed) - 1, 2)]
        or (worded and any(len(row) > 1 for _, row, _ in rest))
    ):
        cause = f"{listed(first)} is a title, or a header with no direction"
        raise source.error(f"{cause}; {_NAME_THE_COLUMNS}, and # before a title", line)
    kind = "an edge" if len(ends) == 2 else "an element"
    source.note(
        f"read {listed(ends)} as {kind}; if it is a title or a header, put # before it", line
    )
    return rows


def _check_extras(source: Source, rows: list[Row]) -> None:
    """Refuse rows whose further cells show them to be something other than edges."""
    edges = [(line, row) for line, row, _ in rows if len(row) > 1]
    elements = {name for _, row, _ in rows for name in row[:2]}
    widths, numbered = {len(row) for _, row in edges}, all(map(cells.is_number, elements))
    remedy = f"list one edge a line, name every column in a header, or {names.NAME_THE_FORMAT}"
    for line, row in edges:
        for cell in row[2:]:
            if cell != row[2] and marks.sign(row[2]) and not cells.is_number(row[2]):
                break  # After a sign, anything may follow.
            if (len(widths) > 1 and numbered) if cell.isdecimal() else (cell in elements):
                raise source.error(f"{quote(cell)} may be a third element; {remedy}", line)
            if marks.sign(cell) is None and (
                len(widths - {2}) > 1 or not re.match(r"[(\[]?\w", cell)
            ):
                raise source.error(f"{quote(cell)} is no sign or weight; {remedy}", line)
    if edges[1:] and (doubt := _doubt([row for _, row in edges])):
        raise source.error(f"this may be {doubt}; {remedy}", edges[0][0])


def _doubt(rows: list[list[str]]) -> str | None:
    """Another kind of file that has the shape of these rows."""
    first, second, third = ({row[i] for row in rows if row[i:]} for i in range(3))
    numbers = {name for name in first | second if cells.is_number(name)}
    if first | second == numbers and min(map(len, rows)) > 2:
        pairs, wide = {(a, b) for a, b, *_ in rows}, len(rows[0]) > 3
        binary = {*map(cells.value, numbers)} <= {0, 1}
        if (binary and len(pairs) < len(rows) > 2) or (
            wide and (binary or 2 * len(pairs) <= len(rows))
        ):
            return "a matrix that is ragged or not square"
    if third and second == numbers and first.isdisjoint(numbers):
        return "a table of values, or a matrix that is ragged or not square"
    if second.isdisjoint(numbers) and first <= numbers and first & third:
        return "SIF, with the relation in the middle"
    words = all(marks.sign(cell) is None for cell in third)
    if words and len(third) > len(second) and first.isdisjoint(second) and not numbers:
        return "SIF, with the relation in the middle"
    if all(":" in name for name in first) and not any(":" in name for name in second):
        return "lists of targets, which need a space after the colon"
    constants = {name for name in second if name.casefold() in ("0", "1", "true", "false")}
    one_each = len(first) == len(rows) and not third and first & second
    if one_each and constants and numbers <= constants - first:
        return "Boolean rules, with a target and then its rule"
    return None
