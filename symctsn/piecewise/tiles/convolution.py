"""Add one more law g to a tiled sum f: the convolution f * g, tile by tile.

Take one curve of g, from a to b. On a tile that starts at x, ∫ f(y)·g(x − y) dy runs over y from
x − b to x − a. Its Taylor polynomial about x has three kinds of term.

1. A point mass of f gives the Taylor polynomial of g, shifted.
2. The continuous part of f is cut into bins as wide as a tile of g. On a bin g is one polynomial,
   so the integral needs only the moments of f there. So f may be far narrower than g at no cost.
3. The limits of integration move with x. At each end of g, that adds the convolution of the two
   Taylor polynomials that meet there.

A point mass of g gives the Taylor polynomial of f, shifted.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from flint import arb, arb_poly

from symctsn.base import interrupts
from symctsn.base.errors import LimitError
from symctsn.piecewise.tiles.curves import Kernel, TrimmedCurve, upper_sum
from symctsn.piecewise.tiles.taylor import Accuracy, Point, Taylor, to_ball
from symctsn.piecewise.tiles.tiling import MomentMeasure, Norms, Span, Tile, Tiling, merged

MAX_TILES = 20_000
"""Tiles of one sum."""

EVERYWHERE = -math.inf, math.inf

_Summand = tuple[Taylor, arb]
"""A part of a tile's Taylor polynomial, and a bound on its truncation error."""


def convolve(f: MomentMeasure, g: Kernel, accuracy: Accuracy, within: Span = EVERYWHERE) -> Tiling:
    """f * g, on the tiles that overlap an interval. If g has knots, then f must be a tiling."""
    tolerance = _peak_bound(f, g) * accuracy.share
    by_curve = [_CurveConvolution(f, trimmed, tolerance) for trimmed in g.curves]
    tiles = []
    error_mass = error_peak = arb(0)
    for start, end in _mesh(f, g, within):
        interrupts.check()
        summands = [summand for part in by_curve for summand in part.summands(start, end)]
        if isinstance(f, Tiling):
            for at, mass in g.atoms.items():
                if (source := f.tile_at(start - at)) is not None:
                    summands.append((f.taylor(source, start - at).times(mass), arb(0)))
        tile, tile_error = _summed_tile(start, end, summands, tolerance, accuracy)
        if tile.taylor.order > 0:
            tiles.append(tile)
        error_mass += tile_error * to_ball(end - start)
        error_peak = max(error_peak, tile_error)

    atoms: dict[Point, arb] = defaultdict(arb)
    for f_at, f_mass in f.atoms.items():
        for g_at, g_mass in g.atoms.items():
            atoms[f_at + g_at] += f_mass * g_mass
    error = _error_bound(f, g, Norms(error_mass, error_peak))
    return Tiling(tiles, dict(atoms), upper_sum(f.size.mass * g.mass), error, accuracy)


def _peak_bound(f: MomentMeasure, g: Kernel) -> arb:
    """A bound on the density of f * g: the mass of either one, times the peak of the other."""
    by_mass_of_f = f.size.mass * g.peak
    by_mass_of_g = f.size.peak * g.mass + upper_sum(*f.atoms.values()) * g.peak
    peak = by_mass_of_f.min(by_mass_of_g)
    if g.atoms:
        peak += f.size.peak * upper_sum(*g.atoms.values())
    return peak


def _error_bound(f: MomentMeasure, g: Kernel, truncation: Norms) -> Norms:
    """The error of f * g: that of its own tiles, that of f times g, and f times what g lost."""
    mass = upper_sum(truncation.mass, f.error.mass * g.mass, f.size.mass * g.lost_mass)
    peaks = [truncation.peak, f.error.mass * g.peak]
    # A peak of f may be infinite, so it must not be multiplied by 0.
    if g.atoms:
        peaks.append(f.error.peak * upper_sum(*g.atoms.values()))
    if not g.lost_mass.is_zero():
        peaks.append(f.size.peak * g.lost_mass)
    peaks.append(upper_sum(*f.atoms.values()) * g.lost_peak)
    return Norms(mass, upper_sum(*peaks))


def _mesh(f: MomentMeasure, g: Kernel, within: Span) -> list[Span]:
    """Intervals that hold no knot of f * g, and that are narrow enough to be its tiles."""
    lower, upper = within
    cuts: set[Point] = set()
    if isinstance(f, Tiling):
        tile_ends = {end for tile in f.tiles for end in (tile.start, tile.end)}
        cuts.update(end + knot for knot in g.knots for end in tile_ends)
    support = [*f.spans, *((at, at) for at in f.atoms)]
    for trimmed in g.curves:
        cuts.update(at + knot for knot in trimmed.knots for at in f.atoms)
        width = trimmed.width
        if math.isinf(width):
            continue
        # Wherever this curve reaches, cut at the multiples of its width.
        for start, end in merged((a + trimmed.start, b + trimmed.end) for a, b in support):
            start, end = max(start, lower), min(end, upper)
            if start > upper:  # The last tile must stop short of it.
                cuts.add(start)
            elif start <= end:
                first, last = int(start // width), int(end // width) + 1
                if start == lower:  # A limit from the left there needs the tile before.
                    first -= 1
                _check_count(len(cuts) + last - first)
                cuts.update(width * step for step in range(first, last + 1))
    _check_count(len(cuts))
    return [(a, b) for a, b in pairwise(sorted(cuts)) if lower <= b and a <= upper]


def _check_count(tiles: int) -> None:
    if tiles > MAX_TILES:
        raise LimitError(
            f"a sum of these laws needs more than the limit of {MAX_TILES} tiles, as their scales "
            "or bounds have too little in common; round the bounds, or estimate it with sample"
        )


class _CurveConvolution:
    """The convolution of f with one curve g."""

    def __init__(self, f: MomentMeasure, g: TrimmedCurve, tolerance: arb) -> None:
        self._f, self._g, self._tolerance = f, g, tolerance
        self._starts_at_knot = 1 in g.knots.values()
        self._ends_at_knot = -1 in g.knots.values()
        self._moments = cache(self._moments_and_mass)

    def summands(self, start: Point, end: Point) -> Iterator[_Summand]:
        """The three kinds of term on one tile, in the order of the module's docstring."""
        f, g, tolerance = self._f, self._g, self._tolerance
        for at, mass in f.atoms.items():
            if g.start < end - at and start - at < g.end:
                taylor, error = g.taylor(start - at, mass, tolerance)
                yield taylor.times(mass), error
        for left, right, anchor in self._bins(start, end):
            moments, mass = self._moments(left, right, anchor)
            if not mass.is_zero():
                taylor, error = g.taylor(start - anchor, mass, tolerance)
                yield taylor.averaged(moments), error
        if isinstance(f, Tiling):
            for knot, sign in g.knots.items():
                if (source := f.tile_at(start - knot)) is not None:
                    taylor, error = g.taylor(knot, source.peak * to_ball(end - start), tolerance)
                    yield taylor.convolved(f.taylor(source, start - knot)).times(sign), error

    def _bins(self, start: Point, end: Point) -> Iterator[tuple[Point, Point, Point]]:
        """The bins of f that contribute to a tile: their ends, and the anchor of their moments."""
        g, width, spans = self._g, self._g.width, self._f.spans
        if not spans:
            return
        # A bin is cut at a knot of g. Where g has only faded, the bin is taken whole, so that its
        # moments serve other tiles too.
        left, last = start - g.end, start - g.start
        if not self._ends_at_knot:
            left = left // width * width
        if not self._starts_at_knot:
            last = ((end - g.start) // width + 1) * width
        left, last = max(left, spans[0][0]), min(last, spans[-1][1])
        if math.isinf(width):  # A polynomial needs only one bin.
            if left < last:
                yield left, last, spans[0][0]
            return
        # A gap between two spans may be wider than any number of bins, so it is stepped over.
        for lower, upper in spans:
            left, stop = max(left, lower // width * width), min(upper, last)
            _check_count((stop - left) // width)
            while left < stop:
                anchor = left // width * width
                right = min(anchor + width, last)
                yield left, right, anchor
                left = right

    def _moments_and_mass(self, left: Point, right: Point, anchor: Point) -> tuple[arb_poly, arb]:
        moments = self._f.moments(left, right, anchor, self._g.order)
        return moments, moments[0].abs_upper()


def _summed_tile(
    start: Point, end: Point, summands: list[_Summand], tolerance: arb, accuracy: Accuracy
) -> tuple[Tile, arb]:
    """The tile that holds the sum of some Taylor polynomials, and a bound on its error.

    Its negligible terms are dropped, and its coefficients lose their radii. Both go into the bound.
    """
    taylor = Taylor(arb_poly(), 0)
    for summand, _ in summands:
        taylor = taylor.plus(summand)
    # A few terms beyond the order show the size of what is dropped.
    derivatives = taylor.truncated(accuracy.order + 4).derivatives()
    monomials = accuracy.monomials(end - start) if derivatives else []
    sizes = [abs(value) * power for value, power in zip(derivatives, monomials, strict=False)]
    dropped = arb(0)
    while sizes and (len(sizes) > accuracy.order or dropped + sizes[-1] < tolerance):
        dropped += sizes.pop()
    peak = sum(sizes, arb(0))
    kept = Taylor.of([value.mid() for value in derivatives[: len(sizes)]])
    error = upper_sum(dropped, 2 * peak.rad(), *(error for _, error in summands))
    return Tile(start, end, kept, peak.upper()), error
