"""The chance of saturating on one side, for many counts of inputs at once.

The chance is linear in the law of the input, and that law is a sum of truncated powers. So it is
Σ weight · E[(T − knot)₊^order]/order! over the terms in the short tail below the threshold, and a
whole table needs only the moments of T at each distinct knot.

One input's law is a point mass at 0 plus a moving part. The table is built for
the moving parts, then mixed binomially over how many inputs move.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache, cached_property, lru_cache, partial
from itertools import accumulate, groupby, repeat
from math import prod
from operator import call, itemgetter, mul
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat, arb_poly

from symctsn.arithmetic.balls import ball, midpoint, power
from symctsn.base.progress import track
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.threshold import Integrals, moments_above
from symctsn.model.element import Element
from symctsn.model.laws.uniform import Uniform
from symctsn.model.status import Counts
from symctsn.piecewise.lattice import Dense, Factor, Lattice, Sparse, multipliable
from symctsn.piecewise.polynomial import PiecewisePolynomial, terms_of
from symctsn.piecewise.terms import Term
from symctsn.sigmoids.sides import SIGN

_MAX_KEPT = 5000  # Cells, times the inputs of one.
_NONE = Uniform(0, 0)


class Kind(NamedTuple):
    """Inputs that share a law: its mass at 0, its other terms, and the statuses that have it."""

    resting: sympy.Expr
    moving: list[Term]
    statuses: list[int]


class Layout:
    """The exact structure of one side's table, which no precision or bias changes."""

    def __init__(self, side: str, couplings: Element, cells: Collection[Counts]) -> None:
        statuses: dict[PiecewisePolynomial, list[int]] = defaultdict(list)
        for status, law in enumerate(contributions(side, couplings, SIGN[side])):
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
        self.knot = lru_cache(maxsize=256)(self.lattice.unpack)
        steepest = max((t.order for kind in self.kinds for t in kind.moving), default=1)
        self.order = self.depth * steepest

    @cached_property
    def stages(self) -> list[list[Counts]]:
        """The counts that are needed, in order, once none, one, … and all of the kinds are mixed.
        Until a kind is, its count is that of the inputs that move."""
        found = [sorted(set(self.counts.values()))]
        for axis, kind in reversed([*enumerate(self.kinds)]):
            wanted = found[0]
            if kind.resting:
                most = {(c[:axis], c[axis + 1 :]): c[axis] for c in wanted}
                wanted = sorted((*a, j, *b) for (a, b), top in most.items() for j in range(top + 1))
            found.insert(0, wanted)
        return found


_kept_layout = lru_cache(maxsize=128)(Layout)


class ChiTable:
    """One side's table for an element. A small one shares its `layout` with other ensembles."""

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        self.side, self.element = side, element
        self.bias = terms_of(signed_bias(side, element._replace(weights=())))
        couplings = element._replace(bias=_NONE, self_weight=_NONE, input=_NONE)
        make = _kept_layout if len(cells) * sum(max(cells)) <= _MAX_KEPT else Layout
        self.layout = make(side, couplings, tuple(cells))
        self.length = self.layout.order + max(t.order for t in self.bias) + 1


def saturation(table: ChiTable, integrals: Integrals, panels: int) -> dict[Counts, arb]:
    """P(ON) on side R, or P(OFF) on side L, for each cell, at the working precision."""
    layout, found = table.layout, dict(_moving_table(table, integrals, panels))
    for axis, (kind, wanted) in enumerate(zip(layout.kinds, layout.stages[1:], strict=True)):
        if kind.resting:
            found = _mixed(found, axis, ball(kind.resting), wanted)
    return {cell: found[counts] for cell, counts in layout.counts.items()}


def _mixed(
    table: dict[Counts, arb], axis: int, rest: arb, wanted: Sequence[Counts]
) -> dict[Counts, arb]:
    """Mix binomially over how many inputs of one kind move."""
    size = max(counts[axis] for counts in wanted) + 1
    columns: dict[Counts, arb_mat] = defaultdict(lambda: arb_mat(size, 1))
    for counts, value in table.items():
        columns[_others(counts, axis)][counts[axis], 0] = value
    rests = [*accumulate(repeat(rest, size - 1), mul, initial=arb(1))]

    @cache
    def shares(count: int) -> arb_mat:
        row = [arb.bin_uiui(count, j) * rests[count - j] for j in range(count + 1)]
        return arb_mat(1, size, row + [0] * (size - len(row)))

    return {c: (shares(c[axis]) * columns[_others(c, axis)])[0, 0] for c in wanted}


def _others(counts: Counts, axis: int) -> Counts:
    return counts[:axis] + counts[axis + 1 :]


def _moving_table(
    table: ChiTable, integrals: Integrals, panels: int
) -> Iterator[tuple[Counts, arb]]:
    """The chance for each count of moving inputs, times the chance that those all move."""
    layout, lattice = table.layout, table.layout.lattice
    bias = [(t.knot, t.order, ball(t.weight)) for t in table.bias]
    factors = [lattice.pack(kind.moving) for kind in layout.kinds]
    top, above = moments_above(table.side, table.element, table.length, integrals, panels)
    ceiling = lattice.ceiling(midpoint(top) - min(term.knot for term in table.bias))

    @cache
    def moments(key: int) -> list[arb]:
        """The moments at a knot, averaged over the bias, which is one more convolution."""
        knot, extra = layout.knot(key)
        parts = (above(knot + at).right_shift(order + extra) * share for at, order, share in bias)
        found = sum(parts, arb_poly()).coeffs()
        return found + [arb(0)] * (table.length - len(found))

    zero, scales = arb(0), [cache(partial(power, ball(factor.scale))) for factor in factors]
    orders, products = [factor.order for factor in factors], _products(factors, layout, ceiling)
    for counts, product in track(products, f"χ, side {table.side}", len(layout.stages[0])):
        order = sum(map(mul, counts, orders))
        keys, weights = product.below(ceiling)
        total = sum(map(mul, [moments(key)[order] for key in keys], weights), zero)
        yield counts, prod(map(call, scales, counts), start=total)


def _products(
    factors: Sequence[Factor], layout: Layout, ceiling: float
) -> Iterator[tuple[Counts, Dense | Sparse]]:
    """Each product of powers of the factors, less the knots that must end above the ceiling."""
    drops = [most * min(0, *f.weights) for f, most in zip(factors, layout.most, strict=True)]
    one, *laws = multipliable([factor.weights for factor in factors], min(layout.most, default=0))
    powers = [[one] for _ in laws]

    def raised(axis: int, count: int) -> Any:
        while len(powers[axis]) <= count:
            powers[axis].append(powers[axis][-1].times(laws[axis], ceiling - sum(drops)))
        return powers[axis][count]

    def walk(axis: int, product: Any, wanted: list[Counts]) -> Iterator[tuple[Counts, Any]]:
        if axis == len(factors):
            yield wanted[0], product
            return
        reached, limit = 0, ceiling - sum(drops[axis:])
        for count, group in groupby(wanted, itemgetter(axis)):
            product, reached = product.times(raised(axis, count - reached), limit), count
            yield from walk(axis + 1, product, list(group))

    return walk(0, one, layout.stages[0])
