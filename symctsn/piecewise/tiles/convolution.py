"""Add one more law to a tiled sum.

Let g be a curve from a to b. The derivatives of f * g at x are those of g's formula, averaged over
the part of f from x − b to x − a; plus, for each end of g, the product of the jets of f and g that
meet there. The first part needs only the moments of f in bins as wide as a tile of g, so f may be
far narrower than g at no cost.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from flint import arb, arb_poly

from symctsn.base import interrupts
from symctsn.base.errors import LimitError
from symctsn.piecewise.tiles.curves import Kernel, Stencil, total
from symctsn.piecewise.tiles.jets import Accuracy, Jet, Point, near
from symctsn.piecewise.tiles.tiling import Measure, Sizes, Span, Tile, Tiling, merged

MAX_TILES = 20_000
"""Tiles of one sum."""

EVERYWHERE = -math.inf, math.inf

Term = tuple[Jet, arb]
"""A part of a jet, and a bound on what was cut from it."""


def convolve(f: Measure, g: Kernel, accuracy: Accuracy, within: Span = EVERYWHERE) -> Tiling:
    """f * g, on the tiles that overlap an interval. If g has knots, then f must be a tiling."""
    f_atoms, g_atoms = total(*f.atoms.values()), total(*g.atoms.values())
    g_peak = total(*(stencil.peak for stencil in g.stencils))
    peak = (f.size.mass * g_peak).min(f.size.peak * g.mass + f_atoms * g_peak)
    tolerance = (peak + (f.size.peak * g_atoms if g.atoms else 0)) * accuracy.share
    spreads = [_Spread(f, stencil, tolerance) for stencil in g.stencils]
    tiles, worst, summed = [], arb(0), arb(0)
    for start, end in _mesh(f, g, within):
        interrupts.check()
        terms = [term for spread in spreads for term in spread.terms(start, end)]
        if isinstance(f, Tiling):
            for at, mass in g.atoms.items():
                if source := f.tile_at(start - at):
                    series, order = f.jet(source, start - at)
                    terms.append((Jet(series * mass, order), arb(0)))
        tile, doubt = _tile(start, end, terms, tolerance, accuracy)
        tiles += [tile] * bool(tile.jet.order)
        worst, summed = max(worst, doubt), summed + doubt * near(end - start)
    atoms: dict[Point, arb] = defaultdict(arb)
    for one, share in f.atoms.items():
        for other, mass in g.atoms.items():
            atoms[one + other] += share * mass
    error = Sizes(
        total(summed, f.error.mass * g.mass, f.size.mass * g.lost_mass),
        total(
            worst,
            f.error.mass * g_peak,
            f.error.peak * g_atoms if g.atoms else arb(0),
            arb(0) if g.lost_mass.is_zero() else f.size.peak * g.lost_mass,
            f_atoms * g.lost_peak,
        ),
    )
    return Tiling(tiles, dict(atoms), total(f.size.mass * g.mass), error, accuracy)


def _mesh(f: Measure, g: Kernel, within: Span) -> list[Span]:
    """Tiles that hold no knot of the result, and on which the jets of both f and g hold."""
    own = {end for tile in f.tiles for end in tile[:2]} if isinstance(f, Tiling) else set()
    edges = {edge + knot for knot in g.knots for edge in own}
    for stencil in g.stencils:
        edges.update(at + knot for knot in stencil.knots for at in f.atoms)
        if math.isfinite(width := stencil.width):
            spans = [*f.spans, *((at, at) for at in f.atoms)]
            for start, end in merged((a + stencil.start, b + stencil.end) for a, b in spans):
                if (start := max(start, within[0])) <= (end := min(end, within[1])):
                    first, last = int(start // width) - (start == within[0]), int(end // width) + 1
                    _check_count(len(edges) + last - first)
                    edges.update(width * step for step in range(first, last + 1))
    _check_count(len(edges))
    return [(a, b) for a, b in pairwise(sorted(edges)) if within[0] <= b and a <= within[1]]


def _check_count(tiles: int) -> None:
    if tiles > MAX_TILES:
        raise LimitError(
            f"a sum of these laws needs more than the limit of {MAX_TILES} tiles, as their scales "
            "or bounds have too little in common; round the bounds, or estimate it with sample"
        )


class _Spread:
    """The terms that one curve gives."""

    def __init__(self, f: Measure, stencil: Stencil, tolerance: arb) -> None:
        self._f, self._stencil, self._tolerance = f, stencil, tolerance
        self._bin = cache(self._moments)
        self._signs = {sign: knot for knot, sign in stencil.knots.items()}

    def terms(self, start: Point, end: Point) -> Iterator[Term]:
        f, stencil, tolerance = self._f, self._stencil, self._tolerance
        for at, mass in f.atoms.items():
            if stencil.start < end - at and start - at < stencil.end:
                (series, order), cut = stencil.needed(start - at, mass, tolerance)
                yield Jet(series * mass, order), cut
        for left, right, anchor in self._bins(start, end):
            moments, mass = self._bin(left, right, anchor)
            if not mass.is_zero():
                jet, cut = stencil.needed(start - anchor, mass, tolerance)
                yield jet.averaged(moments), cut
        if isinstance(f, Tiling):
            for knot, sign in stencil.knots.items():
                if source := f.tile_at(start - knot):
                    jet, cut = stencil.needed(knot, source.peak * near(end - start), tolerance)
                    series, order = jet.convolved(f.jet(source, start - knot))
                    yield Jet(series * sign, order), cut

    def _bins(self, start: Point, end: Point) -> Iterator[tuple[Point, Point, Point]]:
        """The bins of f that reach a tile: the ends of each, and the anchor of its moments."""
        stencil, width, spans = self._stencil, self._stencil.width, self._f.spans
        if not spans:
            return
        # A bin is cut at a knot. Where the curve has only faded, it is taken whole.
        first, last = start - stencil.end, start - stencil.start
        if -1 not in self._signs:
            first = first // width * width
        if 1 not in self._signs:
            last = ((end - stencil.start) // width + 1) * width
        first, last = max(first, spans[0][0]), min(last, spans[-1][1])
        if math.isinf(width):
            if first < last:
                yield first, last, spans[0][0]
            return
        # A gap between two spans may be wider than any number of bins, so it is stepped over.
        for lower, upper in spans:
            first, stop = max(first, lower // width * width), min(upper, last)
            _check_count((stop - first) // width)
            while first < stop:
                anchor = first // width * width
                right = min(anchor + width, last)
                yield first, right, anchor
                first = right

    def _moments(self, left: Point, right: Point, anchor: Point) -> tuple[arb_poly, arb]:
        moments = self._f.moments(left, right, anchor, self._stencil.order)
        return moments, moments[0].abs_upper()


def _tile(
    start: Point, end: Point, terms: list[Term], tolerance: arb, accuracy: Accuracy
) -> tuple[Tile, arb]:
    """Add up a tile's terms. Its radii and its least terms go into an error, which is returned."""
    jet = Jet(arb_poly(), 0)
    for term, _ in terms:
        jet = jet.plus(term)
    derivatives = jet.cut(accuracy.order + 4).derivatives()
    powers = accuracy.terms(end - start) if derivatives else []
    sizes = [abs(value) * power for value, power in zip(derivatives, powers, strict=False)]
    dropped = arb(0)
    while sizes and (len(sizes) > accuracy.order or dropped + sizes[-1] < tolerance):
        dropped += sizes.pop()
    peak = sum(sizes, arb(0))
    kept = Jet.of([value.mid() for value in derivatives[: len(sizes)]])
    doubt = total(dropped, 2 * peak.rad(), *(cut for _, cut in terms))
    return Tile(start, end, kept, peak.upper()), doubt
