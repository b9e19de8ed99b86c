"""A matrix of counts or signed weights, with labels on both axes, on one, or on none."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

import numpy as np

from symctsn.base.errors import InputError, quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.graphs import advice, headless, limits, lines, tuples
from symctsn.files.graphs.header import find_header, is_counting
from symctsn.files.graphs.listing import Entry, Listing
from symctsn.files.graphs.matrix_layout import HEAD, MatrixLayout, guess_layout
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source
from symctsn.model.labels import caveat, united

_TRUTHS = {"true": "1", "false": "0"}
_LABEL = re.compile(r'^(?:"[^"]*"|[^\d,;\t+-][^,;\t]*(?=[,;\t]))')


def is_matrix(source: Source, options: Options) -> bool:
    r"""Labels that match, or a square of numbers. If that is an edge list too, the user must say.

    >>> from symctsn.files.source import example
    >>> texts = (",a,b\na,0,1\nb,1,0", "0 0.5\n-2 0", "from,to,weight\n0,1,5\n1,2,5\n2,0,5")
    >>> [is_matrix(example(text), Options()) for text in texts]
    [True, True, False]
    """
    try:
        head = list(islice(_rows(source), table.SEARCHED))
    except InputError:
        return False
    rows = [row for _, row in head]
    if (layout := guess_layout(rows)) is None:
        return False
    start, width, labelled, columns = layout
    body, header = rows[start:], find_header(source)
    shares_labels = bool(labelled and columns and {row[0] for row in body}.intersection(columns))
    has_corner = bool(labelled and columns) and rows[start - 1][0] == ""
    is_surely_one = shares_labels and has_corner and not is_counting(rows[start - 1])
    if not is_surely_one and not _are_mostly_numbers(body, labelled):
        return False
    mixed_labels = columns and len(set(map(cells.is_number, columns))) > 1
    if (width == 1 or mixed_labels) and not options.orientation and rows[0][0]:
        return False
    if header and not header.counted and not (shares_labels and header.line == head[start - 1][0]):
        return False
    if labelled and columns and not is_counting(columns) and (shares_labels or not header):
        return shares_labels or has_corner or bool(options.orientation)
    height = len(body) if len(head) < table.SEARCHED else sum(1 for _ in _rows(source)) - start
    if height != width or any(len(row) < width + labelled for row in body):
        return False
    return bool(options.orientation) or not _is_square_edge_list(source, head, layout)


def _are_mostly_numbers(body: Sequence[list[str]], labelled: bool) -> bool:
    """Three in four of the first entries are, so that a faulty cell does not hide a matrix.

    >>> _are_mostly_numbers([["a", "0", "x"], ["b", "1", "0"]], labelled=True)
    True
    """
    filled = [cell for row in body[:HEAD] for cell in row[labelled:] if cell]
    return 4 * sum(map(cells.is_number, filled)) >= 3 * len(filled)


def _is_square_edge_list(source: Source, head: list[table.Row], layout: MatrixLayout) -> bool:
    r"""Whether a square of numbers lists edges between numbered elements. A doubt is refused.

    >>> from symctsn.files.source import example
    >>> is_matrix(example("0 1 0.5\n1 2 -0.3\n2 0 1"), Options())
    False
    """
    if headless.ends_in_comment(source):
        return True
    start, _, labelled, columns = layout
    numbered_columns = bool(columns and all(map(cells.is_number, columns)))
    rows = [row for _, row in head[start - 1 if numbered_columns else start :]]
    if labelled or not all(_is_position(cell) for row in rows for cell in row[:2]):
        return False
    may_head_edges = numbered_columns or not columns or find_header(source)
    if may_head_edges and _is_unlike_a_matrix(rows):
        return True
    cause = (
        "this may be a matrix, or a list of numbered edges; give --orientation from-to or to-from "
        "for a matrix, or --graph-format edges"
    )
    raise advice.ambiguous(source, cause, head[start][0])


def _is_position(cell: str) -> bool:
    return cells.value(cell) >= 0 and cells.value(cell).is_integer()


def _is_unlike_a_matrix(rows: Sequence[list[str]]) -> bool:
    """No row is a self-loop or a repeat, and the weights are fractions or all ±1.

    >>> _is_unlike_a_matrix([["0", "1", "1"], ["1", "2", "-1"], ["2", "0", "1"]])
    True
    >>> _is_unlike_a_matrix([["0", "1", "5"], ["1", "2", "3"], ["2", "0", "4"]])
    False
    """
    values = [[cells.value(cell) for cell in table.trimmed(row)] for row in rows]
    pairs = {(row[0], row[1]) for row in values if len(row) > 1 and row[0] != row[1]}
    ends = {end for pair in pairs for end in pair}
    weights = {weight for row in values for weight in row[2:]}
    are_distinct = len(pairs) == len(rows)
    use_every_number = are_distinct and max(ends) <= len(ends) - (0 in ends)
    if weights:
        fractional = are_distinct and not all(weight.is_integer() for weight in weights)
        return 0 not in weights and (fractional or (use_every_number and weights <= {1, -1}))
    if len(rows) > 2:  # Or a matrix of two elements, under pandas' numbers.
        return max(ends, default=0) > 1 or use_every_number
    return use_every_number and (values[0][0] != 0 or values[1][1] != 0 or ends == {0, 1})


def read(source: Source, options: Options) -> Listing:
    """An edge for each entry that is not zero. Under labels, an empty cell is zero."""
    remaining = _rows(source)
    head = list(islice(remaining, table.SEARCHED))
    if (layout := guess_layout([row for _, row in head])) is None:
        raise source.error("found no rows of numbers, so this is no matrix")
    start, width, labelled, columns = layout
    limits.ELEMENTS.check(width, source)
    is_forward = source.orientation(options.orientation) == "from-to"
    _pass_title(source, head[:start], layout)
    numbers, labels, links, blanks = cells.Numbers(source, None), list[str](), [], 0
    for line, row in chain(head[start:], remaining):
        if labelled and columns and not labels and not any(row[1:]) and row[0] not in columns:
            continue  # pandas gives the name of the index a row of its own.
        labels.append(table.tidy(row[0]) if labelled else str(len(labels)))
        row = row[labelled:]
        if len(row) < width or len(table.trimmed(row)) > width:
            cause = f"{counted(len(table.trimmed(row)), 'number')} where the matrix has {width}"
            raise source.error(f"{cause}; the row is ragged or cut short, so mend it", line)
        row = row[:width]
        if labelled and columns:
            blanks += row.count("")
            row = [cell or "0" for cell in row]
        values = numbers.read(row, partial(_place, line))
        links += [(line, len(labels) - 1, j, values[j] > 0) for j in np.flatnonzero(values)]
        limits.MATRIX_EDGES.check(len(links), source, line)
    if blanks:
        source.note(f"read {counted(blanks, 'empty cell')} as 0")
    row_names, column_names = _axes(source, layout, labels)
    with source.blamed():
        entries = [Entry(0, (name,)) for name in united(row_names, column_names)]
    if doubt := caveat(row_names, column_names):
        source.note(doubt)
    positive, negative = {"sign": "+"}, {"sign": "-"}
    for line, i, j, is_positive in links:
        ends = (row_names[i], column_names[j]) if is_forward else (column_names[j], row_names[i])
        entries.append(Entry(line, ends, positive if is_positive else negative))
    return Listing(entries, oriented=True)


def _place(line: int, index: int) -> tuple[int, str]:
    return line, f"entry {index + 1}"


def _pass_title(source: Source, above: list[table.Row], layout: MatrixLayout) -> None:
    """Say which lines stand above the labels. One as wide as the matrix is no title."""
    titles = above[:-1] if layout.columns else above
    for line, row in titles:
        text = source.lines[line - 1]
        is_prose = row == text.split() and not cells.mostly_numbers(text)
        if len(table.trimmed(row)) >= max(layout.width, 2) and not is_prose:
            last_line, last_row = above[-1]
            word = next((cell for cell in last_row[1:] if cell and not cells.is_number(cell)), "")
            cause = f"line {line} is no title, yet {quote(word)} below it is not a number"
            raise source.error(f"{cause}; mend that row, or keep one row of labels", last_line)
    table.note_title(source, [(line, "") for line, _ in titles])


def _axes(source: Source, layout: MatrixLayout, labels: list[str]) -> tuple[list[str], list[str]]:
    """The names of the rows and of the columns. An axis with none takes the other's."""
    _, width, labelled, columns = layout
    if labelled and columns:
        only_count = is_counting(labels) or labels == [str(i + 1) for i in range(width)]
        if len(labels) != width or not only_count or not set(labels).isdisjoint(columns):
            return labels, columns
    if len(labels) != width:
        shape = f"{counted(len(labels), 'row')} of {counted(width, 'number')}"
        raise source.error(f"the matrix has {shape}; make it square, or label both of its axes")
    return columns or labels, columns or labels


def _rows(source: Source) -> Iterator[table.Row]:
    """The cells of each line, or of each row in brackets. True and false are 1 and 0."""
    if tuples.is_list_of_tuples(source, Options()):
        return ((line, row) for line, row, _ in tuples.innermost_groups(source))
    start = list(islice(table.content(source), HEAD))
    separator = _guess_separator(start)
    rows = ((line, table.split(text, separator)) for line, text in lines.statements(source))
    if any(re.search(r"(?i)\bfalse\b", text) for _, text in start):
        return ((line, [_TRUTHS.get(cell.lower(), cell) for cell in row]) for line, row in rows)
    return rows


def _guess_separator(start: list[table.Line]) -> str:
    """The separator of the rows of numbers, whatever their labels hold.

    >>> _guess_separator([(1, "Weights; signed"), (2, "left eye,0,1,0"), (3, "b,1,0,0")])
    ','
    """
    numeric = [
        (line, text[: limits.SHORT_LINE.most]) for line, text in start if cells.mostly_numbers(text)
    ]
    unlabelled = [(line, _LABEL.sub("0", text)) for line, text in numeric or start]
    has_no_spaces = all(len(text.split()) == 1 for _, text in unlabelled)
    return cells.find_separator(unlabelled, "point" if has_no_spaces else None)
