"""A piecewise Taylor polynomial plus point masses, with a bound on its error."""

import operator
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_poly

from symctsn.piecewise.tiles.curves import upper_sum
from symctsn.piecewise.tiles.taylor import Accuracy, Point, Taylor

Span = tuple[Point, Point]
"""The two ends of an interval."""


class Norms(NamedTuple):
    """Upper bounds on two norms of a measure: its mass, point masses included, and its density."""

    mass: arb
    peak: arb


class MomentMeasure(ABC):
    """Point masses, and a continuous part on some `spans` that is known by its moments.

    Moments are all that it takes to integrate a polynomial against it. `size` bounds the measure,
    and `error` bounds its difference from the true one.
    """

    atoms: Mapping[Point, arb]
    spans: Sequence[Span]
    size: Norms
    error: Norms

    @abstractmethod
    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        """The series of ∫ e^(t·(anchor − y)) over the continuous part from `start` to `end`.

        Its coefficient of tᵏ is ∫ (anchor − y)ᵏ/k!, and it has at least `order` coefficients.
        """

    def moments_about_end(self, start: Point, end: Point, order: int) -> Sequence[arb]:
        """The coefficients of `moments`, with the anchor at the end."""
        return self.moments(start, end, end, order).coeffs()


class Tile(NamedTuple):
    """An interval, a Taylor polynomial about its start, and a bound on that polynomial there."""

    start: Point
    end: Point
    taylor: Taylor
    peak: arb


class Tiling(MomentMeasure):
    """Tiles from left to right, and point masses. The density is 0 in any gap between tiles."""

    def __init__(
        self,
        tiles: Sequence[Tile],
        atoms: Mapping[Point, arb],
        mass: arb,
        error: Norms,
        accuracy: Accuracy,
    ) -> None:
        self.tiles, self.atoms, self.error, self._accuracy = tiles, atoms, error, accuracy
        self.size = Norms(mass, max((tile.peak for tile in tiles), default=arb(0)))
        self.spans = merged((tile.start, tile.end) for tile in tiles)
        self._starts = [tile.start for tile in tiles]
        self._taylors = {tile.start: tile.taylor for tile in tiles}
        self._moments: dict[tuple[Point, Point, Point, int], arb_poly] = {}
        self._moments_about_end: dict[Span, list[arb]] = {}

    @classmethod
    def point(cls, at: Point, accuracy: Accuracy, mass: arb | None = None) -> "Tiling":
        """One point mass. By default its mass is 1, so it is the law of a constant."""
        mass = arb(1) if mass is None else mass
        return cls([], {at: mass}, mass, Norms(arb(0), arb(0)), accuracy)

    def tile_at(self, point: Point, from_left: bool = False) -> Tile | None:
        """The tile just to the right of a point, or with `from_left` just to its left."""
        search = bisect_left if from_left else bisect_right
        index = search(self._starts, point) - 1
        if index < 0:
            return None
        tile = self.tiles[index]
        reaches = point <= tile.end if from_left else point < tile.end
        return tile if reaches else None

    def taylor(self, tile: Tile, point: Point) -> Taylor:
        """A tile's polynomial, expanded about a point of that tile other than its end."""
        if point not in self._taylors:
            shift = self._accuracy.shift(point - tile.start, tile.taylor.order)
            self._taylors[point] = tile.taylor.averaged(shift)
        return self._taylors[point]

    def value(self, point: Point, from_left: bool = False) -> arb:
        """The density at a point. Its radius does not include `error`."""
        tile = self.tile_at(point, from_left)
        if tile is None:
            return arb(0)
        return _dot(tile.taylor.derivatives(), self._accuracy.monomials(point - tile.start))

    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        series = arb_poly()
        first = max(bisect_right(self._starts, start) - 1, 0)
        for tile in self.tiles[first : bisect_left(self._starts, end)]:
            left, right = max(tile.start, start), min(tile.end, end)
            if left < right:
                key = left, right, anchor, order
                if key not in self._moments:
                    self._moments[key] = self._tile_moments(tile, *key)
                series += self._moments[key]
        return series

    def _tile_moments(
        self, tile: Tile, left: Point, right: Point, anchor: Point, order: int
    ) -> arb_poly:
        """The moments of part of one tile.

        Those about the right end are the polynomial's repeated integrals there. A shift to that end
        gives them, in the coefficients that come after the derivatives.
        """
        taylor, shift = self.taylor(tile, left), self._accuracy.shift
        shifted = taylor.series * shift(right - left, taylor.order + order)
        about_right = shifted.right_shift(taylor.order).truncate(order)
        if anchor == right:
            return about_right
        return (about_right * shift(anchor - right, order)).truncate(order)

    def moments_about_end(self, start: Point, end: Point, order: int) -> Sequence[arb]:
        if (start, end) not in self._moments_about_end:  # The full order serves every caller.
            moments = self.moments(start, end, end, self._accuracy.order)
            self._moments_about_end[start, end] = moments.coeffs()
        return self._moments_about_end[start, end]

    def clear_moments(self) -> None:
        """Drop the moments that it has stored, to spare memory."""
        self._moments.clear()
        self._moments_about_end.clear()

    @cached_property
    def _derivatives(self) -> list[list[arb]]:
        return [tile.taylor.derivatives() for tile in self.tiles]

    def convolved_at_zero(self, other: MomentMeasure, from_left: bool = False) -> arb:
        """(f * other)(0) = ∫ f(−y) d other(y), where f is this one's density.

        The radius includes the errors of both. `from_left` chooses the value of f at a jump.
        """
        integral = arb(0)
        for at, mass in other.atoms.items():
            integral += mass * self.value(-at, from_left)
        if other.spans:
            start, end = other.spans[0][0], other.spans[-1][1]
            for tile, derivatives in zip(self.tiles, self._derivatives, strict=True):
                if -tile.end < end and start < -tile.start:
                    moments = other.moments_about_end(-tile.end, -tile.start, tile.taylor.order)
                    integral += _dot(derivatives, moments)
        error = upper_sum(other.error.mass * self.size.peak, other.size.mass * self.error.peak)
        return integral + arb(0, error)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The union of some intervals, from left to right."""
    union: list[Span] = []
    for start, end in sorted(spans):
        if union and start <= union[-1][1]:
            union[-1] = union[-1][0], max(union[-1][1], end)
        else:
            union.append((start, end))
    return union


def _dot(left: Iterable[arb], right: Iterable[arb]) -> arb:
    """Σ left[k]·right[k], as far as the shorter goes."""
    return sum(map(operator.mul, left, right), arb(0))
