"""Sort and match the rows of tables whose columns are arrays of small whole numbers."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
"""A column of a table, or a list of the numbers of some of its rows."""


def row_keys(columns: Iterable[Array], row_count: int) -> Array:
    """A number for each row, which is equal only for equal rows. Its digits are the columns.

    >>> row_keys([np.array([0, 1, 0]), np.array([2, 2, 2])], 3).tolist()
    [2, 5, 2]
    """
    keys, key_range = np.zeros(row_count, np.int64), 1
    for column in columns:
        base = int(column.max()) + 1
        if key_range * base >= 1 << 63:  # Close up the gaps, lest the keys overflow.
            keys, key_range = ranks(keys)
            column, base = ranks(column)
        keys = keys * base + column
        key_range *= base
    return keys


def ranks(keys: Array) -> tuple[Array, int]:
    """Each key's place among the distinct ones, and how many those are."""
    values, places = np.unique(keys, return_inverse=True)
    return places, len(values)


def sort_into_runs(keys: Array) -> tuple[Array, Array]:
    """An order that sorts the keys, and where each run of equal ones starts in it."""
    order = np.argsort(keys)
    return order, np.flatnonzero(np.diff(keys[order], prepend=-1))


def ranges(starts: Array, lengths: Array) -> Array:
    """Ranges of whole numbers, end to end.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    offsets: Array = np.repeat(starts + lengths - lengths.cumsum(), lengths)
    return offsets + np.arange(len(offsets))


def matching_pairs(
    first: Array, second: Array, check_count: Callable[[int], None]
) -> tuple[Array, Array]:
    """Every pair (i, j) with first[i] == second[j], as an array of the i and one of the j.

    `check_count` is given the number of pairs before they are listed, and may refuse by raising.
    """
    order = np.argsort(second).astype(np.int32)
    starts = np.searchsorted(second[order], first)
    matches = np.searchsorted(second[order], first, "right") - starts
    check_count(int(matches.sum()))
    places = ranges(starts, matches)
    return np.repeat(np.arange(len(first), dtype=np.int32), matches), order[places]
