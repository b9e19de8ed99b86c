"""A measure that is a polynomial on each of some tiles, plus point masses, with its error."""

import operator
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_poly

from symctsn.piecewise.tiles.curves import total
from symctsn.piecewise.tiles.jets import Accuracy, Jet, Point

Span = tuple[Point, Point]


class Sizes(NamedTuple):
    """Upper bounds on a measure's mass, point masses included, and on its density."""

    mass: arb
    peak: arb


class Measure(ABC):
    """Point masses, and a continuous part on some `spans` that is known by its moments."""

    atoms: Mapping[Point, arb]
    spans: Sequence[Span]
    size: Sizes
    error: Sizes

    @abstractmethod
    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        """The series of ∫ e^(t·(anchor − y)) over the continuous part from `start` to `end`."""

    def dots(self, start: Point, end: Point, order: int) -> Sequence[arb]:
        """At least `order` coefficients of the moments about the end."""
        return self.moments(start, end, end, order).coeffs()


class Tile(NamedTuple):
    """An interval, the jet of a polynomial at its start, and a bound on that polynomial."""

    start: Point
    end: Point
    jet: Jet
    peak: arb


class Tiling(Measure):
    """Tiles from left to right. There may be gaps between them."""

    def __init__(
        self,
        tiles: Sequence[Tile],
        atoms: Mapping[Point, arb],
        mass: arb,
        error: Sizes,
        accuracy: Accuracy,
    ) -> None:
        self.tiles, self.atoms, self.error, self._accuracy = tiles, atoms, error, accuracy
        self.size = Sizes(mass, max((tile.peak for tile in tiles), default=arb(0)))
        self.spans = merged(tile[:2] for tile in tiles)
        self._starts = [tile.start for tile in tiles]
        self._jets = {tile.start: tile.jet for tile in tiles}
        self._moments: dict[tuple[Point, Point, Point, int], arb_poly] = {}
        self._dots: dict[Span, list[arb]] = {}

    @classmethod
    def point(cls, at: Point, accuracy: Accuracy) -> "Tiling":
        """The law of a constant."""
        return cls([], {at: arb(1)}, arb(1), Sizes(arb(0), arb(0)), accuracy)

    def tile_at(self, point: Point, from_left: bool = False) -> Tile | None:
        """The tile that goes on to the right of a point, or that reaches it from the left."""
        index = (bisect_left if from_left else bisect_right)(self._starts, point) - 1
        if index < 0 or (tile := self.tiles[index]).end < point:
            return None
        return tile if from_left or point < tile.end else None

    def jet(self, tile: Tile, point: Point) -> Jet:
        """A tile's jet at a point before its end."""
        if point not in self._jets:
            shift = self._accuracy.powers(point - tile.start, tile.jet.order)
            self._jets[point] = tile.jet.averaged(shift)
        return self._jets[point]

    def value(self, point: Point, from_left: bool = False) -> arb:
        """The continuous part at a point, without the error."""
        if (tile := self.tile_at(point, from_left)) is None:
            return arb(0)
        powers = self._accuracy.terms(point - tile.start)
        return sum(map(operator.mul, tile.jet.derivatives(), powers), arb(0))

    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        found, powers = arb_poly(), self._accuracy.powers
        first = max(bisect_right(self._starts, start) - 1, 0)
        for tile in self.tiles[first : bisect_left(self._starts, end)]:
            left, right = max(tile.start, start), min(tile.end, end)
            if left >= right:
                continue
            if (key := (left, right, anchor, order)) not in self._moments:
                # The moments about the right end are the polynomial's repeated integrals there.
                jet = self.jet(tile, left)
                product = jet.series * powers(right - left, jet.order + order)
                own = product.right_shift(jet.order).truncate(order)
                if anchor != right:
                    own = (own * powers(anchor - right, order)).truncate(order)
                self._moments[key] = own
            found += self._moments[key]
        return found

    def dots(self, start: Point, end: Point, order: int) -> Sequence[arb]:
        if (start, end) not in self._dots:
            self._dots[start, end] = self.moments(start, end, end, self._accuracy.order).coeffs()
        return self._dots[start, end]

    def forget(self) -> None:
        """Drop the moments that it has kept, to spare memory."""
        self._moments.clear()
        self._dots.clear()

    @cached_property
    def _derivatives(self) -> list[list[arb]]:
        return [tile.jet.derivatives() for tile in self.tiles]

    def convolved_at_zero(self, other: Measure, from_left: bool) -> arb:
        """∫ f(−y) over another measure, where f is this one's continuous part, errors included."""
        found = sum((m * self.value(-at, from_left) for at, m in other.atoms.items()), arb(0))
        if other.spans:
            start, end = other.spans[0][0], other.spans[-1][1]
            for tile, derivatives in zip(self.tiles, self._derivatives, strict=True):
                if -tile.end < end and start < -tile.start:
                    moments = other.dots(-tile.end, -tile.start, tile.jet.order)
                    found += sum(map(operator.mul, derivatives, moments), arb(0))
        doubt = total(other.error.mass * self.size.peak, other.size.mass * self.error.peak)
        return found + arb(0, doubt)


def merged(spans: Iterable[Span]) -> list[Span]:
    """The union of some intervals, from left to right."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found
