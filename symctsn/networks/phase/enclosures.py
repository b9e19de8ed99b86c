"""Where in a box the roots of s = drive + W·ξ(s) can be, for many boxes at once.

Each function has a row for each box, and each allows for its own rounding.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import EPSILON, Doubles
from symctsn.networks.couplings import Indices
from symctsn.sigmoids.doubles import Errors, SigmoidInDoubles

Mask = NDArray[np.bool_]

Arrays = TypeVar("Arrays", bound=tuple[Any, ...])
"""A named tuple of arrays that have the same rows."""


def take(arrays: Arrays, rows: Indices | Mask | slice) -> Arrays:
    """Some rows of each array."""
    if isinstance(rows, slice):
        return type(arrays)(*(array[rows] for array in arrays))
    positions = np.flatnonzero(rows) if rows.dtype == bool else rows
    return type(arrays)(*(array.take(positions, axis=0) for array in arrays))  # Quicker than [].


def joined(parts: Iterable[Arrays]) -> Arrays:
    """The rows of one part after those of another."""
    first, *others = parts
    return type(first)(*map(np.concatenate, zip(first, *others, strict=True))) if others else first


class Systems(NamedTuple):
    """Systems s = drive + W·ξ(s). A right side in doubles is within `rounding` of the truth."""

    weights: Doubles
    drive: Doubles
    rounding: Doubles


class Boxes(NamedTuple):
    """For each box, the number of its system, and its ends on each side."""

    system: Indices
    lower: Doubles
    upper: Doubles

    def within(self, centre: Doubles, radius: Doubles) -> "Boxes":
        """The part of each box that lies in another. A bound that is NaN says nothing."""
        lower, upper = np.fmax(self.lower, centre - radius), np.fmin(self.upper, centre + radius)
        return Boxes(self.system, lower, upper)

    @property
    def nonempty(self) -> Mask:
        return all_in_row(self.lower <= self.upper)


class SigmoidBounds(NamedTuple):
    """A sigmoid, and the errors to allow for in it."""

    xi: SigmoidInDoubles
    errors: Errors

    def slopes(self, lower: Doubles, upper: Doubles) -> tuple[Doubles, Doubles]:
        """The least and the greatest ξ′ on each side of a box. It peaks at the inflection.

        Since ξ′ falls away from there, it is at most ξ's range over the distance. Far out in a
        tail, that is less than the error allowed in its formula.
        """
        first, last = self.xi.slope(lower), self.xi.slope(upper)
        has_peak = (lower <= self.xi.inflection) & (self.xi.inflection <= upper)
        greatest = np.where(has_peak, self.xi.steepest, np.maximum(first, last))
        least = np.minimum(first, last)
        distance = np.maximum(lower - self.xi.inflection, self.xi.inflection - upper)
        in_tail = 2 * (self.xi.upper - self.xi.lower) / np.maximum(distance, self.xi.width)
        return np.maximum(least - self.errors.slope, 0), np.fmin(
            greatest + self.errors.slope, in_tail
        )


def narrowed(boxes: Boxes, systems: Systems, bounds: SigmoidBounds, times: int) -> Boxes:
    """ξ rises, so over a box the right side is an interval. A root lies in that too."""
    sizes = abs(systems.weights)
    for _ in range(times):
        least, greatest = bounds.xi.output(boxes.lower), bounds.xi.output(boxes.upper)
        centre = systems.drive + product(systems.weights, (greatest + least) / 2)
        boxes = boxes.within(centre, product(sizes, (greatest - least) / 2) + systems.rounding)
    return boxes


class Linearised:
    """The systems on each box, with ξ replaced by its chord on each side.

    Let a be the chords' slopes, and Y a computed inverse of A = 1 − W·diag a. The map
    s ↦ s − Y·(s − drive − W·ξ(s)) keeps every root in its place, and would be constant if ξ were
    straight. This is Krawczyk's operator, with chords in place of the middle slope.

    Attributes
    ----------
    bend
        How far ξ can be from its chord.
    centre, radius
        A box that holds the map's values, and so every root.
    """

    def __init__(self, boxes: Boxes, systems: Systems, bounds: SigmoidBounds) -> None:
        _, lower, upper = boxes
        middle, length = (lower + upper) / 2, upper - lower
        first, last = bounds.xi.output(lower), bounds.xi.output(upper)
        least, greatest = bounds.slopes(lower, upper)
        chord = np.fmin(np.fmax((last - first) / length, least), greatest)
        # ξ leaves the chord no faster than at one extreme slope, and returns at the other.
        rise, fall = greatest - chord, chord - least
        self.bend = length * rise * fall / (rise + fall) + abs(last - first - chord * length) / 2

        n = lower.shape[1]
        matrix = np.eye(n) - systems.weights * chord[:, None, :]
        inverse = inverses(matrix)
        residual = middle - systems.drive - product(systems.weights, (first + last) / 2)
        self._half = length / 2
        self._slope_spread = np.maximum(rise, fall)
        self._gain = abs(inverse @ systems.weights)
        # What is left of 1 − Y·A, since Y is not exact.
        self._defect = product(abs(np.eye(n) - inverse @ matrix), self._half)
        self.centre = middle - product(inverse, residual)
        # The middle, the products Y·W and Y·A, and the centre have rounding of their own.
        output_sizes = self.bend + greatest * (length + abs(middle))
        sizes = self._half + product(abs(systems.weights), output_sizes)
        rounding = product(abs(inverse), systems.rounding + (n + 4) * EPSILON * sizes)
        rounding += EPSILON * (abs(middle) + abs(self.centre))
        self.radius = product(self._gain, self.bend) + self._defect + rounding

    def stretch(self) -> Doubles:
        """How far apart the map can take two points that differ by up to half of the box."""
        return product(self._gain, self._slope_spread * self._half) + self._defect


def all_in_row(conditions: Mask) -> Mask:
    """Whether a condition holds all along the last axis."""
    return np.asarray(conditions.all(axis=-1))


def product(matrices: Doubles, vectors: Doubles) -> Doubles:
    """Each matrix times its vector."""
    products: Doubles = np.einsum("bij,bj->bi", matrices, vectors)
    return products


def inverses(matrices: Doubles) -> Doubles:
    """The identity stands in for the inverse of a singular matrix."""
    try:
        return np.asarray(np.linalg.inv(matrices), float)
    except np.linalg.LinAlgError:
        is_singular = np.linalg.slogdet(matrices).sign == 0
        regular = np.where(is_singular[:, None, None], np.eye(matrices.shape[-1]), matrices)
        return np.asarray(np.linalg.inv(regular), float)
