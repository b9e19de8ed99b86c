"""Search a curve that need not be monotone, trying only short decimals.

Each point tried is one that could be printed, so the answer needs no rounding afterwards: the
very point that met the target is what the user gets.
"""

import math
from collections.abc import Callable
from fractions import Fraction

from symctsn.base.progress import track

PLACES = 4
"""Significant digits of a half-width."""

_STEP = math.log(10) / 10  # Ten points to a decade.
_FEWEST_STEPS = 24
_FINEST = Fraction(1, 10**9)  # As a share of the curve's unit. It ends a search that tends to 0.
_GOLDEN = Fraction(382, 1000)  # The smaller part of a golden section.
_SMALL_STEP = Fraction(1, 50)  # Of the way to the next scanned point.


def scan_points(lower: Fraction, upper: Fraction, unit: float) -> list[Fraction]:
    """Rising points with both limits: evenly spaced well below `unit`, and geometric above it."""
    start, end = math.asinh(lower / unit), math.asinh(upper / unit)
    steps = max(_FEWEST_STEPS, math.ceil((end - start) / _STEP))
    spread = (unit * math.sinh(start + (end - start) * i / steps) for i in range(1, steps))
    inner = {short(Fraction(point)) for point in spread}
    return sorted({lower, upper, *(point for point in inner if lower < point < upper)})


def short(value: Fraction) -> Fraction:
    """The nearest decimal of `PLACES` significant digits.

    >>> float(short(Fraction(200, 3)))
    66.67
    """
    return Fraction(f"{float(value):.{PLACES - 1}e}")


class CurveSearch:
    """Scans some `points` of a curve, the most preferred first, and then refines between them.

    `heights` holds the curve at every point tried.
    """

    def __init__(
        self, curve: Callable[[Fraction], Fraction], points: list[Fraction], unit: float
    ) -> None:
        self._curve, self._points = curve, points
        self._finest = _FINEST * min(Fraction(unit), max(points))
        self.heights: dict[Fraction, Fraction] = {}

    def first(self, accept: Callable[[Fraction], bool]) -> Fraction | None:
        """The most preferred point that is accepted, if any is.

        Where a scanned point is not, the top of a peak beside it may still be.
        """
        for index, point in enumerate(track(self._points, "scanning")):
            self._height(point)
            top = point if accept(point) else self._peak(index)
            if top is not None and accept(top):
                return self._last_accepted(top, accept)
        return None

    def highest(self) -> Fraction:
        """The highest point; on a plateau, its most preferred end."""
        for index in track(range(len(self._points)), "scanning"):
            self._peak(index)
        best = max(self.heights.values())
        tops = [point for point in self._tried() if self.heights[point] == best]
        if len(tops) == 1:
            return tops[0]
        return self._last_accepted(tops[0], lambda point: self._height(point) >= best)

    def _height(self, point: Fraction) -> Fraction:
        if point not in self.heights:
            self.heights[point] = self._curve(point)
        return self.heights[point]

    def _tried(self) -> list[Fraction]:
        """The points tried so far, the most preferred first."""
        return sorted(self.heights, reverse=self._points[0] > self._points[-1])

    def _last_accepted(self, inside: Fraction, accept: Callable[[Fraction], bool]) -> Fraction:
        """Move from an accepted point towards the preferred end, while points are accepted."""
        tried = self._tried()
        for outside in reversed(tried[: tried.index(inside)]):
            if not accept(outside):
                break
            inside = outside
        else:
            return inside  # All were accepted, up to the limit of the search.
        # Bisect, until there is no short decimal between the two.
        while (middle := self._between(inside, outside, Fraction(1, 2))) is not None:
            self._height(middle)
            if accept(middle):
                inside = middle
            else:
                outside = middle
        return inside

    def _peak(self, index: int) -> Fraction | None:
        """The top of the peak about a scanned point, or `None` if it is at no peak."""
        top = self._points[index]
        sides = [self._points[i] for i in (index - 1, index + 1) if 0 <= i < len(self._points)]
        level = self._height(top)
        if not sides or any(self._height(side) >= level for side in sides):
            return None
        if len(sides) == 1:  # At a limit, one step inward tells whether the curve still rises.
            inward = self._between(top, sides[0], _SMALL_STEP)
            if inward is None or self._height(inward) <= level:
                return top
            top, sides = inward, [top, *sides]
        return self._golden_section(top, sides)

    def _golden_section(self, top: Fraction, sides: list[Fraction]) -> Fraction:
        """Close in on a peak, from a point that is higher than the two on either side of it."""
        while True:
            near, far = sorted(sides, key=lambda side: abs(side - top))
            probe = self._between(top, far, _GOLDEN)
            if probe is None:  # The wider gap has no short decimal left, but the other may.
                near, far = far, near
                probe = self._between(top, far, _GOLDEN)
            if probe is None:
                return top
            if self._height(probe) > self.heights[top]:
                top, sides = probe, [top, far]
            else:
                sides = [near, probe]

    def _between(self, start: Fraction, end: Fraction, share: Fraction) -> Fraction | None:
        """A short decimal strictly between two points, at about that share of the way."""
        for part in (share, Fraction(1, 2)):
            point = short(start + (end - start) * part)
            if min(start, end) < point < max(start, end) and point >= self._finest:
                return point
        return None
