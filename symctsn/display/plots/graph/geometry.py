"""Places and sizes in the plane. Each is a complex number of points, with y growing downward."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

Array = NDArray[Any]

CORNER = 13.0  # The radius of a card's corners. The smallest card is a disc.


def xy(points: Array) -> Any:
    """Coordinates for Matplotlib, along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def clearance(offsets: Array, sizes: Array) -> Array:
    """How far outside a card some points are, given from its centre. Inside, it is negative."""
    across = np.maximum(abs(offsets.real) - sizes.real / 2 + CORNER, 0)
    down = np.maximum(abs(offsets.imag) - sizes.imag / 2 + CORNER, 0)
    distance: Array = np.hypot(across, down) - CORNER
    return distance


def bounds(centres: Array, sizes: Array) -> tuple[complex, complex]:
    """The centre and size of the box around some boxes."""
    lower, upper = centres - sizes / 2, centres + sizes / 2
    first = complex(lower.real.min(), lower.imag.min())
    last = complex(upper.real.max(), upper.imag.max())
    return (first + last) / 2, last - first


def spread(wanted: Array, apart: Array, weights: Array | None = None) -> Array:
    """The places on a line that are nearest to those wanted, in order and at least `apart`."""
    packed = np.concatenate([[0], np.cumsum(apart)])
    places: Array = packed + isotonic_regression(wanted - packed, weights=weights).x
    return places


def members(labels: Array, count: int) -> list[Array]:
    """For each label below `count`, the positions that have it."""
    ends = np.cumsum(np.bincount(labels, minlength=count))
    return np.split(np.argsort(labels, kind="stable"), ends[:-1])


def split(labels: Array, edges: Array) -> Iterable[tuple[Array, Array]]:
    """For each label, its elements and the edges among them, numbered afresh."""
    count, rank = labels.max() + 1, np.empty_like(labels)
    inside = edges[labels[edges[:, 0]] == labels[edges[:, 1]]]
    for own, among in zip(
        members(labels, count), members(labels[inside[:, 0]], count), strict=True
    ):
        rank[own] = range(len(own))
        yield own, rank[inside[among]]
