"""A matrix of counts or signed weights, with labels on both axes, on one, or on none."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.graphs import edge_list, lines, tuples
from symctsn.files.graphs.header import find_header, is_counting
from symctsn.files.graphs.listing import Entry, Hints, Listing
from symctsn.files.source import Source
from symctsn.model.labels import caveat, united

_ASK = "give --orientation from-to or to-from for a matrix, or --graph-format edges"
_HEAD = 12  # Rows that show the layout.
_TRUTHS = {"true": "1", "false": "0"}


class _Layout(NamedTuple):
    """The rows from `start` on hold `width` numbers each, after a label if they are `labelled`."""

    start: int
    width: int
    labelled: bool
    columns: list[str] | None


def claims(source: Source, hints: Hints) -> bool:
    """Labels that match, or a square of numbers. If that is an edge list too, the user must say."""
    try:
        head = list(islice(_rows(source), table.SEARCHED))
    except InputError:
        return False
    layout, header = _layout(head), find_header(source)
    if layout is None:
        return False
    start, width, labelled, columns = layout
    body = [row for _, row in head[start:]]
    filled = [cell for row in body[:_HEAD] for cell in row[labelled:] if cell]
    mixed = columns and len({*map(cells.is_number, columns)}) > 1
    if 4 * sum(map(cells.is_number, filled)) < 3 * len(filled):
        return False
    if (width == 1 or mixed) and not hints.orientation and head[0][1][0]:
        return False
    height = len(body) if len(head) < table.SEARCHED else sum(1 for _ in _rows(source)) - start
    shared = labelled and columns and not {row[0] for row in body}.isdisjoint(columns)
    if header and not (header.counted or (shared and header.line == head[start - 1][0])):
        return False
    if labelled and columns and not is_counting(columns) and (shared or not header):
        return bool(shared) or head[start - 1][1][0] == "" or bool(hints.orientation)
    if height != width or any(len(row) < width + labelled for row in body):
        return False
    if hints.orientation:
        return True
    if edge_list.comment_ends(source):
        return False
    counting = bool(columns and all(map(cells.is_number, columns)))
    rows = [head[start - 1][1], *body] if counting else body
    ends = [cell for row in rows for cell in row[:2]]
    if not labelled and all(map(_is_whole, ends)):
        if (counting or header or not columns) and _is_clean_list(rows):
            return False
        raise source.error(
            f"this may be a matrix, or a list of numbered edges; {_ASK}", head[start][0]
        )
    return True


def read(source: Source, hints: Hints) -> Listing:
    """An edge for each entry that is not zero. Under labels, an empty cell is zero."""
    remaining = _rows(source)
    head = list(islice(remaining, table.SEARCHED))
    if (layout := _layout(head)) is None:
        raise source.error("found no rows of numbers, so this is no matrix")
    start, width, labelled, columns = layout
    if width > limits.MAX_GRAPH:
        raise source.error(f"it is past the limit of {limits.MAX_GRAPH} elements", kind=LimitError)
    step = 1 if source.orientation(hints.orientation) == "from-to" else -1
    _pass_title(source, head[: start - bool(columns)], width)
    numbers, labels, links, blanks = cells.Numbers(source, None), list[str](), [], 0
    for line, row in chain(head[start:], remaining):
        if labelled and columns and not labels and not any(row[1:]) and row[0] not in columns:
            continue  # pandas gives the name of the index a row of its own.
        labels.append(table.tidy(row[0]) if labelled else str(len(labels)))
        row = row[labelled:]
        if len(row) < width or len(table.trimmed(row)) > width:
            cause = f"{counted(len(table.trimmed(row)), 'number')} where the matrix has {width}"
            raise source.error(f"{cause}; the row is ragged or cut short, so mend it", line)
        filled = [
            cell if cell.strip() or not (labelled and columns) else "0" for cell in row[:width]
        ]
        blanks += sum(not cell.strip() for cell in row[:width])
        values = numbers.read(filled, lambda i, at=line: (at, f"entry {i + 1}"))  # type: ignore[misc]
        links += [(line, len(labels) - 1, j, values[j] > 0) for j in np.flatnonzero(values)]
        if len(links) > limits.MAX_EDGES:
            raise source.error(
                f"it is past the limit of {limits.MAX_EDGES} edges", line, LimitError
            )
    if blanks:
        source.note(f"read {counted(blanks, 'empty cell')} as 0")
    rows, columns = _axes(source, layout, labels)
    with source.blamed():
        entries = [Entry(0, (name,)) for name in united(rows, columns)]
    if doubt := caveat(rows, columns):
        source.note(doubt)
    signs = {True: {"sign": "+"}, False: {"sign": "-"}}
    entries += [Entry(at, (rows[i], columns[j])[::step], signs[bool(up)]) for at, i, j, up in links]
    return Listing(entries, oriented=True)


def _pass_title(source: Source, above: list[table.Row], width: int) -> None:
    for line, row in above:
        text = source.lines[line - 1]
        if len(table.trimmed(row)) >= max(width, 2) and (
            row != text.split() or cells.mostly_numbers(text)
        ):
            cause = "this is no title, yet the row below it is not all numbers"
            raise source.error(f"{cause}; mend that row, or keep one row of labels", line)
    table.note_title(source, [(line, "") for line, _ in above])


def _axes(source: Source, layout: _Layout, labels: list[str]) -> tuple[list[str], list[str]]:
    """The names of the rows and of the columns. An axis with none takes the other's."""
    _, width, labelled, columns = layout
    if labelled and columns:
        generic = is_counting(labels) or labels == [str(i + 1) for i in range(width)]
        if len(labels) != width or not generic or not set(labels).isdisjoint(columns):
            return labels, columns
    if len(labels) != width:
        shape = f"{counted(len(labels), 'row')} of {counted(width, 'number')}"
        raise source.error(f"the matrix has {shape}; make it square, or label both of its axes")
    return columns or labels, columns or labels


def _rows(source: Source) -> Iterator[table.Row]:
    if tuples.claims(source, Hints(None, named=False)):
        return ((line, row) for line, row, _ in tuples.rows(source))
    start = list(islice(table.content(source), _HEAD))
    texts = [(n, t[: lines.MAX_LINE]) for n, t in start if cells.mostly_numbers(t)] or start
    numeric = [(n, re.sub(r'^(?:"[^"]*"|[^\d,;\t+-][^,;\t]*(?=[,;\t]))', "0", t)) for n, t in texts]
    unspaced = all(len(text.split()) == 1 for _, text in numeric)
    separator = cells.find_separator(numeric, "point" if unspaced else None)
    rows = ((n, table.split(text, separator)) for n, text in lines.statements(source))
    if re.search(r"(?i)\bfalse\b", "".join(text for _, text in start)):
        return ((n, [_TRUTHS.get(cell.lower(), cell) for cell in row]) for n, row in rows)
    return rows


def _layout(head: list[table.Row]) -> _Layout | None:
    rows = [row for _, row in head]
    start = next((i for i, row in enumerate(rows[:_HEAD]) if _is_numeric(row)), None)
    if start is None:
        return None
    while start > 1 and len(rows[start - 1]) == len(rows[start]) and _is_idle(rows, start - 1):
        start -= 1
    first, rest = table.trimmed(rows[start]), rows[start + 1 :]
    if rest and _is_numbered_header(first, rest):
        start += 1
    body = rows[start:]
    above = table.trimmed(rows[start - 1]) if start else []
    size = max(len(table.trimmed(row)) for row in body)
    labelled = not all(cells.is_number(row[0]) for row in body if row) or above[:1] == [""]
    if len(above) > 1 and len(above) >= size and len(body[0]) >= len(above):
        if labelled or (len(body) != size and {row[0] for row in body} & {*above[1:]}):
            return _Layout(start, len(above) - 1, True, above[1:])
        return _Layout(start, size, False, above)
    if above and len(above) == size - 1 and (len(above) > 1 or len(body) == 1):
        return _Layout(start, size - 1, True, above)  # As R writes it, with no corner.
    return _Layout(start, size - labelled, labelled, None)


def _is_numeric(row: list[str]) -> bool:
    """Numbers or empty cells, after a label or a number."""
    filled = [cell for cell in row[len(row) > 1 :] if cell]
    return bool(filled) and all(map(cells.is_number, filled))


def _is_idle(rows: list[list[str]], index: int) -> bool:
    """A label and empty cells, below the labels of the columns."""
    return not any(rows[index][1:]) and any(any(row[1:]) for row in rows[:index])


def _is_numbered_header(first: list[str], rest: list[list[str]]) -> bool:
    width = len(table.trimmed(rest[0]))
    counting = any(first == [str(i + k) for i in range(len(first))] for k in (0, 1))
    corner = not cells.is_number(first[0]) and all(cells.is_number(row[0]) for row in rest if row)
    square = len(rest) == len(first) or len(rest) >= table.SEARCHED - _HEAD < len(first)
    return corner or not first[0] or (counting and square and width - len(first) in (0, 1))


def _is_whole(cell: str) -> bool:
    return cells.value(cell) >= 0 and cells.value(cell).is_integer()


def _is_clean_list(rows: list[list[str]]) -> bool:
    """Whether a square of numbers is as edge lists are, and as matrices hardly are."""
    values = [[cells.value(cell) for cell in table.trimmed(row)] for row in rows]
    pairs = {(row[0], row[1]) for row in values if len(row) > 1 and row[0] != row[1]}
    used, extras = {end for pair in pairs for end in pair}, {x for row in values for x in row[2:]}
    tidy = len(pairs) == len(rows) and max(used) <= len(used) - (0 in used)
    if not extras and len(rows) > 2:  # Or a matrix of two elements, under pandas' numbers.
        return max(used, default=0) > 1 or tidy
    if not extras:
        return tidy and (values[0][0] != 0 or values[1][1] != 0 or used == {0, 1})
    fractional = any(not x.is_integer() for x in extras) and len(pairs) == len(rows)
    return 0 not in extras and (fractional or (tidy and extras <= {1, -1}))
