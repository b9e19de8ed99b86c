"""Sort and match the rows of tables whose columns are arrays of small whole numbers."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[Any]


def packed(columns: Iterable[Rows], count: int) -> Rows:
    """A number for each of `count` rows, which is equal only for equal rows.

    >>> packed([np.array([0, 1, 0]), np.array([2, 2, 2])], 3).tolist()
    [2, 5, 2]
    """
    keys, span = np.zeros(count, np.int64), 1
    for column in columns:
        if (base := int(column.max()) + 1) * span >= 1 << 63:
            (keys, span), (column, base) = ranks(keys), ranks(column)
        keys, span = keys * base + column, span * base
    return keys


def ranks(keys: Rows) -> tuple[Rows, int]:
    """Each key's place among the distinct ones, and how many those are."""
    values, places = np.unique(keys, return_inverse=True)
    return places, len(values)


def distinct(keys: Rows) -> tuple[Rows, Rows]:
    """An order that sorts the keys, and where each run of equal ones starts in it."""
    order = np.argsort(keys)
    return order, np.flatnonzero(np.diff(keys[order], prepend=-1))


def runs(starts: Rows, counts: Rows) -> Rows:
    """So many numbers in a row from each start.

    >>> runs(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    offsets: Rows = np.repeat(starts + counts - counts.cumsum(), counts)
    return offsets + np.arange(len(offsets))


def matching(first: Rows, second: Rows, allow: Callable[[int], None]) -> tuple[Rows, Rows]:
    """Every pair of rows, one of each, with equal keys. `allow` first sees how many there are."""
    order = np.argsort(second).astype(np.int32)
    ends = np.searchsorted(second[order], first, "right")
    counts = ends - np.searchsorted(second[order], first)
    allow(int(counts.sum()))
    places = runs(ends - counts, counts)
    return np.repeat(np.arange(len(first), dtype=np.int32), counts), order[places]
