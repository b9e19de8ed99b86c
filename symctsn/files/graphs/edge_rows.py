"""Find the two ends in each line of an edge list, and tell a header from an edge."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from symctsn.base.errors import LimitError, quote
from symctsn.base.text import counted, listed
from symctsn.files import cells, table
from symctsn.files.source import Source

MAX_LINE = 1000
"""Characters in a line of an edge list."""

_NOUN = r"(?:node|neuron|cell|unit|element|vertex|root|id|index|idx|name)*"
_FROM = re.compile(rf"{_NOUN}(?:from|source|src|pre|presynaptic|sender|origin|start){_NOUN}")
_TO = re.compile(
    rf"{_NOUN}(?:to|target|tgt|dst|dest|destination|post|postsynaptic|receiver|end){_NOUN}"
)
_ARROW = re.compile(r"(<-{1,2}>|↔|-{1,2}>|→|<-{1,2}|←)")
_REMARK = re.compile(r"\s(?:#(?!\d)[^\"]*|//[^\"]*|\{(?:'.*)?\}\s*)$")
_ARROW_TAIL = re.compile(r"(?:\[.*\]|:\s*[-+]?[\d.]+|\s[-+]?\d*\.\d+|\s[-+]\d+)?[;,]?\s*$")
_SIGN_COLUMNS = ("sign", "polarity", "effect", "weight", "interaction", "type")
_NAME_THE_COLUMNS = "put the header 'from,to' or 'to,from' on the first line"


class Entry(NamedTuple):
    """A line's two ends as (from, to), or its lone name, and its other cells."""

    line: int
    ends: tuple[str, ...]
    extras: tuple[str, ...] = ()


class _Header(NamedTuple):
    line: int
    separator: str
    cells: list[str]
    columns: tuple[int, int]


def read_entries(source: Source, signed: bool) -> list[Entry]:
    """Every edge and lone name of a file. If it is `signed`, an edge's first extra is its sign."""
    for number, text in table.content(source):
        if len(text) > MAX_LINE:
            cause = f"the line is past the limit of {MAX_LINE} characters; list one edge a line"
            raise source.error(cause, number, LimitError)
    header = _find_header(source)
    if header is not None:
        return _under_header(source, header, signed)
    lines = [(number, _without_remark(text)) for number, text in table.content(source)]
    if any(_ARROW.search(text) for _, text in lines):
        entries = list(_arrows(source, lines))
    else:
        entries = _bare(source, lines, signed)
    _check_lone_names(source, entries)
    return entries


def _rows(source: Source, separator: str, after: int = 0) -> Iterator[table.Row]:
    lines = ((number, _without_remark(text)) for number, text in table.filled(source, after))
    for line, row in table.rows(source, lines, separator):
        if row := table.trimmed([table.tidy(cell) for cell in row]):
            yield line, row


def _without_remark(text: str) -> str:
    """A line less a comment at its end, or the attributes that NetworkX writes there."""
    return text if table.is_comment(text) else _REMARK.sub("", text)


def _end_columns(names: list[str]) -> tuple[int, int] | None:
    """Where a header puts the two ends, if these cells are one."""
    words = [re.sub(r"[\W_]", "", name).casefold() for name in names]
    starts, ends = ([i for i, w in enumerate(words) if end.fullmatch(w)] for end in (_FROM, _TO))
    return (starts[0], ends[0]) if len(starts) == len(ends) == 1 else None


def _find_header(source: Source) -> _Header | None:
    for number, text in islice(table.content(source), table.SEARCHED):
        for separator in () if _ARROW.search(text) else table.SEPARATORS:
            names = table.trimmed(table.split(_without_remark(text), separator))
            columns = _end_columns(names)
            # In a title such as "edges from A to B", the two words stand apart.
            if columns and (separator != table.SPACE or abs(columns[0] - columns[1]) == 1):
                return _Header(number, separator, names, columns)
    return None


def _under_header(source: Source, header: _Header, signed: bool) -> list[Entry]:
    width, entries = len(header.cells), []
    others = [i for i in range(width) if i not in header.columns]
    if signed:
        others.insert(0, others.pop(_sign_column(source, header, others)))
    for line, row in _rows(source, header.separator, header.line):
        if row == header.cells:
            source.note("skipped a repeat of the header", line)
        elif len(row) > width:
            cause = f"{len(row)} cells under a header of {width}; quote names that hold a separator"
            raise source.error(cause, line)
        elif sum(map(bool, row)) == 1:
            entries.append(Entry(line, (row[-1],)))
        else:
            row += [""] * (width - len(row))
            ends = tuple(row[i] for i in header.columns)
            entries.append(Entry(line, ends, tuple(row[i] for i in others)))
    names = {name for entry in entries for name in entry.ends}
    above = [
        line for line in islice(table.content(source), table.SEARCHED) if line[0] < header.line
    ]
    for number, text in [*above, (header.line, source.lines[header.line - 1])]:
        row = table.trimmed(table.split(text, header.separator))
        if len(row) <= width and (shared := names.intersection(row) - {""}):
            cause = f"line {header.line} reads as a header, yet {quote(min(shared))} is an element"
            raise source.error(f"{cause}; {_NAME_THE_COLUMNS}, in words that name none", number)
    table.note_title(source, above)
    source.note_ignored("column", [header.cells[i] for i in others[signed:]])
    _note_zero_weights(source, entries, [header.cells[i].casefold() for i in others])
    _check_lone_names(source, entries)
    return entries


def _sign_column(source: Source, header: _Header, others: list[int]) -> int:
    """Which of the other columns has the signs."""
    words = [header.cells[i].casefold() for i in others]
    for word in _SIGN_COLUMNS:
        if word in words:
            return words.index(word)
    raise source.error("no column has the signs; name it 'sign' or 'weight'", header.line)


def _bare(source: Source, lines: list[table.Line], signed: bool) -> list[Entry]:
    """Lines with no header, or with one in a comment."""
    separator, entries = _separator(lines), []
    step = -1 if lines and _comment_says_reversed(source, lines[0][0]) else 1
    for line, row in _rows(source, separator):
        entries.append(Entry(line, tuple(row[:2][::step]), tuple(row[2:])))
    if len(entries) > 1:
        entries = _without_title(source, entries)
    _check_extras(source, entries)
    if (most := max((len(entry.extras) for entry in entries), default=0) - signed) > 0:
        source.note(f"ignored {counted(most, 'column')} after the first {('two', 'three')[signed]}")
    _note_zero_weights(source, entries, ["weight"])
    return entries


def _separator(lines: list[table.Line]) -> str:
    text = "\n".join(re.sub(r'"[^"]*"', "name", text.rstrip(",; \t")) for _, text in lines)
    if ";" in text:
        return ";"
    if re.search(r"^(?![ \t]*[^\s,]+[ \t]+[^\s,]+[ \t]+[-+]?\d+,\d).*,", text, re.MULTILINE):
        return "\t" if all("\t" in line for line in text.split("\n") if "," in line) else ","
    if re.search(r"^\t|^.*\S +\S.*\t|\t.*\S +\S", text, re.MULTILINE):
        return "\t" if not re.search(r"^\t+\S+\s+\S+$", text, re.MULTILINE) else table.SPACE
    return next((mark for mark in ";," if lines and lines[0][1].endswith(mark * 2)), table.SPACE)


def _comment_says_reversed(source: Source, first: int) -> bool:
    """Whether the comment just above the data is a header such as `# target source`."""
    above = [text for number, text in islice(table.filled(source), first) if number < first]
    words = re.findall(r"\w+", above[-1].rpartition(":")[2]) if above else []
    return _end_columns(words[:2]) == (1, 0)


def _without_title(source: Source, entries: list[Entry]) -> list[Entry]:
    """Settle what the first line is. One that shares no name with the rest is in doubt."""
    first, *rest = entries
    names = {name for entry in rest for name in entry.ends}
    numbered = all(map(cells.is_number, names))
    if names.intersection(first.ends) or all(map(cells.is_number, first.ends)):
        return entries
    if numbered and len(first.ends) == 1:
        source.note(f"skipped as a title: line {first.line}")
        return rest
    edges = [entry for entry in rest if len(entry.ends) == 2]
    worded = not all(map(cells.is_number, first.extras)) and all(
        cells.is_number(cell) for entry in edges for cell in entry.extras
    )
    if numbered or (worded and edges):
        cause = f"{listed(first.ends + first.extras)} is a title, or a header with no direction"
        raise source.error(f"{cause}; {_NAME_THE_COLUMNS}, and # before a title", first.line)
    kind = "an edge" if len(first.ends) == 2 else "an element"
    doubt = f"read {listed(first.ends)} as {kind}; if it is a title or a header, put # before it"
    source.note(doubt, first.line)
    return entries


def _check_extras(source: Source, entries: list[Entry]) -> None:
    """Refuse a matrix or an adjacency list, whose further cells are not weights."""
    names = {name for entry in entries for name in entry.ends}
    widths = {len(entry.extras) for entry in entries if len(entry.ends) == 2}
    size = len(entries)
    if size > 2 and widths == {size - 2} and {cells.value(name) for name in names} <= {0, 1}:
        cause = "this is a matrix; list one edge a line, or use Architecture.from_adjacency"
        raise source.error(cause, entries[0].line)
    numbered = all(map(cells.is_number, names))
    for entry in entries:
        for cell in entry.extras:
            if (len(widths) > 1 and numbered) if cell.isdecimal() else (cell in names):
                cause = f"{quote(cell)} may be a third element; list one edge a line"
                raise source.error(f"{cause}, or name every column in a header", entry.line)


def _arrows(source: Source, lines: list[table.Line]) -> Iterator[Entry]:
    """Lines such as `a -> b`, `b <- a`, `a <-> b` and `a -> b -> c`."""
    for index, (line, text) in enumerate(lines):
        parts = _ARROW.split(_ARROW_TAIL.sub("", text, count=1) if _ARROW.search(text) else text)
        names = [table.tidy(part.strip().rstrip(",;")) for part in parts[::2]]
        if unquoted := [name for name in names if re.fullmatch(r'[^"]*[,;\t].*|.* \d+ .*', name)]:
            cause = f"{quote(unquoted[0])} is not one name; write each edge as 'a -> b'"
            raise source.error(cause, line)
        names = [name.strip('"') for name in names]
        if index == 0 and len(names) == 2 and _end_columns(names):
            later = (_ARROW.split(text) for _, text in lines[1:])
            if not any(part.strip(' \t;"') in names for parts in later for part in parts):
                source.note("skipped as a header", line)
                continue
        if len(names) == 1:
            yield Entry(line, (names[0],))
        for left, arrow, right in zip(names, parts[1::2], names[1:], strict=False):
            if arrow[-1] in ">→↔":
                yield Entry(line, (left, right))
            if arrow[0] in "<←↔":
                yield Entry(line, (right, left))


def _check_lone_names(source: Source, entries: list[Entry]) -> None:
    """Refuse a lone name that is more likely a broken edge."""
    linked = {name for entry in entries if len(entry.ends) == 2 for name in entry.ends}
    seen: set[str] = set()
    alone = []
    for line, ends, _ in entries:
        if len(ends) == 2:
            seen.update(ends)
        elif ends[0] in seen:
            cause = f"{quote(ends[0])} has edges above, so this line lacks its other end"
            raise source.error(f"{cause}; add it, or remove the line", line)
        elif ends[0] not in linked:
            text = source.lines[line - 1].strip()
            is_cell = '"' in text or (text[-1] in ",;" and line != entries[0].line)
            if re.search(r"[\s,;]", ends[0]) and not is_cell:
                cause = f"{quote(ends[0])} may be a title, or an edge with another separator"
                raise source.error(f"{cause}; put # before it, or quote it if it is a name", line)
            alone.append(ends[0])
    if alone:
        source.note(f"read as isolated elements, with no edge: {listed(alone)}")


def _note_zero_weights(source: Source, entries: list[Entry], columns: list[str]) -> None:
    if "weight" in columns:
        at = columns.index("weight")
        if lines := [e.line for e in entries if e.extras[at:] and cells.value(e.extras[at]) == 0]:
            source.note(f"a weight of 0 still counts as an edge: line {listed(lines)}")
