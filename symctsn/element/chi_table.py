"""The chance of saturating on one side, for many counts of inputs at once.

The chance is linear in the law of the input, and that law is a sum of truncated powers. So it is
Σ weight · E[(T − knot)₊^order]/order! over the terms in the short tail below the threshold, and a
whole table needs only the moments of T at each distinct knot.

One input's law is a point mass at 0 plus a moving part. The table is built for
the moving parts, then mixed binomially over how many inputs move.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from itertools import groupby
from math import comb
from operator import itemgetter
from typing import NamedTuple

import sympy
from flint import arb, arb_poly

from symctsn.arithmetic.balls import Real, ball, midpoint, power
from symctsn.base.progress import track
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.threshold import Integrals, Threshold
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.lattice import Factor, Lattice, Packed, multiply
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.terms import Term
from symctsn.sigmoids.sides import SIGN


class Kind(NamedTuple):
    """Inputs that share a law: its mass at 0, its other terms, and the statuses that have it."""

    resting: sympy.Expr
    moving: list[Term]
    statuses: list[int]


class Layout:
    """The exact structure of one side's table, which no precision changes."""

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        self.side, self.element = side, element
        self.bias = terms_of(signed_bias(side, element))
        statuses: dict[PiecewisePolynomial, list[int]] = defaultdict(list)
        for status, law in enumerate(contributions(side, element, SIGN[side])):
            statuses[law].append(status)
        kinds = (
            Kind(law.atoms.get(0, sympy.S.Zero), [t for t in terms_of(law) if t.knot or t.order], s)
            for law, s in statuses.items()
        )
        self.kinds = [kind for kind in kinds if kind.moving]
        self.counts = {
            cell: tuple(sum(cell[s] for s in kind.statuses) for kind in self.kinds)
            for cell in cells
        }
        self.most = [max(column) for column in zip(*self.counts.values(), strict=True)]
        self.depth = max(map(sum, self.counts.values()))
        self.lattice = Lattice([kind.moving for kind in self.kinds], self.depth)
        steepest = max((t.order for kind in self.kinds for t in kind.moving), default=1)
        self.length = self.depth * steepest + max(t.order for t in self.bias) + 1

    @cached_property
    def moving_counts(self) -> list[Counts]:
        """Every count of moving inputs that some cell can have, in order."""
        wanted = set(self.counts.values())
        for axis, kind in enumerate(self.kinds):
            if kind.resting:
                most = {(c[:axis], c[axis + 1 :]): c[axis] for c in sorted(wanted)}
                wanted = {(*a, j, *b) for (a, b), count in most.items() for j in range(count + 1)}
        return sorted(wanted)


def saturation(layout: Layout, integrals: Integrals) -> dict[Counts, arb]:
    """P(ON) on side R, or P(OFF) on side L, for each cell, at the working precision."""
    moving = dict(_moving_table(layout, integrals))
    rest = [ball(kind.resting) for kind in layout.kinds]

    @cache
    def binomial(axis: int, count: int) -> list[tuple[int, arb]]:
        if rest[axis].is_zero():
            return [(count, arb(1))]
        return [(j, comb(count, j) * rest[axis] ** (count - j)) for j in range(count + 1)]

    known: dict[tuple[Counts, Counts], arb] = {(c, ()): value for c, value in moving.items()}

    def mixed(chosen: Counts, counts: Counts) -> arb:
        """The chance, given how many inputs of the first kinds move."""
        if (chosen, counts) not in known:
            shares, others = binomial(len(chosen), counts[0]), counts[1:]
            terms = [share * mixed((*chosen, j), others) for j, share in shares]
            known[chosen, counts] = sum(terms, arb(0))
        return known[chosen, counts]

    try:
        return {cell: mixed((), counts) for cell, counts in layout.counts.items()}
    finally:
        known.clear()  # `mixed` refers to itself, so this would otherwise wait for the collector.


def _moving_table(layout: Layout, integrals: Integrals) -> Iterator[tuple[Counts, arb]]:
    """The chance for each count of moving inputs, times the chance that those all move."""
    lattice, bias = layout.lattice, [(t.knot, t.order, ball(t.weight)) for t in layout.bias]
    factors = [lattice.pack(kind.moving) for kind in layout.kinds]
    threshold = Threshold(layout.side, layout.element, layout.length, integrals)
    top = max(part.high.ball.upper() for part in threshold.stretches)
    ceiling = lattice.ceiling(midpoint(top) - min(term.knot for term in layout.bias))
    above = lru_cache(maxsize=1024)(lambda level: threshold.moments(Real.of(level)))

    @cache
    def moments(key: int) -> arb_poly:
        """The moments at a knot, averaged over the bias, which is one more convolution."""
        knot, extra = lattice.unpack(key)
        parts = (above(knot + at).right_shift(order + extra) * share for at, order, share in bias)
        return sum(parts, arb_poly())

    scales = [ball(factor.scale) for factor in factors]
    products = _products(factors, layout, ceiling)
    for counts, weights in track(products, f"χ, side {layout.side}", len(layout.moving_counts)):
        order = sum(count * factor.order for count, factor in zip(counts, factors, strict=True))
        total = sum([w * moments(k)[order] for k, w in weights.items() if k < ceiling], arb(0))
        for scale, count in zip(scales, counts, strict=True):
            total *= power(scale, count)
        yield counts, total


def _products(
    factors: Sequence[Factor], layout: Layout, ceiling: float
) -> Iterator[tuple[Counts, Packed]]:
    """Each product of powers of the factors, less the knots that must end above the ceiling."""
    drops = [most * min(0, *f.weights) for f, most in zip(factors, layout.most, strict=True)]
    powers: list[list[Packed]] = [[{0: 1}] for _ in factors]

    def raised(axis: int, count: int) -> Packed:
        while len(powers[axis]) <= count:
            step = multiply(powers[axis][-1], factors[axis].weights, ceiling - sum(drops))
            powers[axis].append(step)
        return powers[axis][count]

    def walk(axis: int, weights: Packed, wanted: list[Counts]) -> Iterator[tuple[Counts, Packed]]:
        if axis == len(factors):
            yield wanted[0], weights
            return
        reached = 0
        for count, group in groupby(wanted, itemgetter(axis)):
            weights = multiply(weights, raised(axis, count - reached), ceiling - sum(drops[axis:]))
            reached = count
            yield from walk(axis + 1, weights, list(group))

    return walk(0, {0: 1}, layout.moving_counts)
