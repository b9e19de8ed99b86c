"""Where a matrix's numbers start, and which of its axes have labels."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from symctsn.files import cells, table
from symctsn.files.graphs import marks

HEAD = 12
"""Rows that show the layout."""

Rows = Sequence[list[str]]


class MatrixLayout(NamedTuple):
    """The rows from `start` on hold `width` numbers each, after a label if they are `labelled`."""

    start: int
    width: int
    labelled: bool
    columns: list[str] | None


def guess_layout(rows: Rows) -> MatrixLayout | None:
    """The layout of a file's first rows, or `None` if none of them holds numbers.

    >>> guess_layout([["A title"], ["", "a", "b"], ["a", "0", "1"], ["b", "1", "0"]])
    MatrixLayout(start=2, width=2, labelled=True, columns=['a', 'b'])
    >>> guess_layout([["a", "b"], ["a", "0", "1"], ["b", "1", "0"]])  # As R writes it.
    MatrixLayout(start=1, width=2, labelled=True, columns=['a', 'b'])
    """
    start = _first_row_of_numbers(rows)
    if start is None:
        return None
    if len(rows) > start + 1 and _numbers_the_columns(
        table.trimmed(rows[start]), rows[start + 1 :]
    ):
        start += 1
    body = rows[start:]
    above = table.trimmed(rows[start - 1]) if start else []
    size = max(len(table.trimmed(row)) for row in body)
    labelled = above[:1] == [""] or _has_labels_first(body, is_bare=not above)
    if len(above) > 1 and size <= len(above) <= len(body[0]):
        shares_labels = not {row[0] for row in body}.isdisjoint(above[1:])
        if labelled or (len(body) != size and shares_labels):
            return MatrixLayout(start, len(above) - 1, True, above[1:])
        return MatrixLayout(start, size, False, above)
    if above and len(above) == size - 1 and (len(above) > 1 or len(body) == 1):
        return MatrixLayout(start, size - 1, True, above)
    return MatrixLayout(start, size - labelled, labelled, None)


def _first_row_of_numbers(rows: Rows) -> int | None:
    """Where the matrix starts. Its first rows may be empty, or have a faulty cell.

    >>> _first_row_of_numbers([["", "a", "b"], ["a", "0", "O.5"], ["b", "1", "0"]])
    1
    >>> _first_row_of_numbers([["0", "O.5", "0"], ["0", "0", "1"], ["1", "0", "0"]])
    0
    """
    starts = range(min(len(rows), HEAD))
    start = next((i for i in starts if _is_numeric(rows[i]) or _is_under_labels(rows, i)), None)
    while start and len(rows[start - 1]) == len(rows[start]):
        if not _is_empty_row(rows, start - 1) and not _is_faulty_row(rows, start - 1):
            break
        start -= 1
    return start


def _is_numeric(row: list[str]) -> bool:
    """Numbers or empty cells, after a label or a number."""
    filled = [cell for cell in (row[1:] or row) if cell]
    return bool(filled) and all(map(cells.is_number, filled))


def _is_under_labels(rows: Rows, index: int) -> bool:
    """The row above has an empty corner, and the labels of this row and the next.

    >>> _is_under_labels([["", "a", "b"], ["a", "NA", "1"], ["b", "1", "NA"]], 1)
    True
    """
    if index == 0 or rows[index - 1][:1] != [""]:
        return False
    labels = [row[0] for row in rows[index : index + 2] if row and row[0]]
    return len(labels) == 2 and set(labels) <= set(rows[index - 1])


def _is_empty_row(rows: Rows, index: int) -> bool:
    """A label and empty cells, below the labels of the columns.

    >>> _is_empty_row([["", "a", "b"], ["a", "", ""], ["b", "1", ""]], 1)
    True
    """
    return not any(rows[index][1:]) and any(any(row[1:]) for row in rows[:index])


def _is_faulty_row(rows: Rows, index: int) -> bool:
    """It has numbers, and words that label no row; or its own label heads a column above.

    >>> _is_faulty_row([["a", "0", "x"], ["b", "1", "0"]], 0)
    True
    >>> _is_faulty_row([["pre", "7157", "p53"], ["p53", "1", "0"]], 0)
    False
    """
    label, *entries = rows[index]
    if index and label and label in rows[index - 1][1:]:
        return True
    words = {cell for cell in entries if cell and not cells.is_number(cell)}
    labels = {row[0] for row in rows[index + 1 :] if row}
    has_numbers = any(map(cells.is_number, entries))
    square_without_it = len(rows) - index - 1 == len(rows[index])
    return bool(label) and has_numbers and labels.isdisjoint(words) and not square_without_it


def _has_labels_first(body: Rows, is_bare: bool) -> bool:
    """Whether the first column holds words. One word in a bare square is a faulty cell.

    >>> _has_labels_first([["O", "1", "0"], ["0", "0", "1"], ["1", "0", "0"]], is_bare=True)
    False
    """
    words = sum(not cells.is_number(row[0]) for row in body if row)
    is_bare_square = is_bare and len(body) == len(body[0]) > 2
    return words > 1 or (words == 1 and not is_bare_square)


def _numbers_the_columns(first: list[str], rest: Rows) -> bool:
    """Whether a first row of numbers is the labels of numbered elements.

    >>> _numbers_the_columns(["pre", "1", "2"], [["1", "0", "5"], ["2", "0", "0"]])
    True
    >>> _numbers_the_columns(["0", "1"], [["0", "5"], ["3", "0"]])  # As pandas writes it.
    True
    >>> _numbers_the_columns(["O", "1", "0"], [["0", "0", "5"], ["1", "0", "0"]])  # A faulty cell.
    False
    """
    if not first[0]:
        return True
    if not cells.is_number(first[0]):
        labels = [row[0] for row in rest if row]
        is_word = re.search(r"[^\W\d]{2}|\\", first[0]) and not marks.is_sign(first[0].lstrip("#"))
        is_corner = is_word or first[1:] == labels or len(rest) + 1 != len(first)
        are_distinct = len(set(first)) == len(first)
        return bool(is_corner) and are_distinct and all(map(cells.is_number, labels))
    counts = any(first == [str(start + i) for i in range(len(first))] for start in (0, 1))
    is_cut_short = len(rest) >= table.SEARCHED - HEAD < len(first)
    is_as_wide = len(table.trimmed(rest[0])) - len(first) in (0, 1)  # Perhaps with an index.
    return counts and (len(rest) == len(first) or is_cut_short) and is_as_wide
