"""Foresee what a table of χ will cost: the bits that it cancels, and roughly the time.

The constants are fitted to the benchmarks. A wrong guess at the bits costs only a second attempt.
"""

import math
from functools import lru_cache
from operator import mul

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import product_seconds, working_precision
from symctsn.element.chi_table import ChiTable
from symctsn.model.status import Counts
from symctsn.piecewise.terms import Term, in_order

_SAMPLE = 16


class TableCost:
    """The cost of one side's table, in closed form or by quadrature."""

    def __init__(self, table: ChiTable, closed: bool) -> None:
        self._tail = tail = _Tail(table)
        self._layout, self._closed, self._order = table.layout, closed, table.length
        self._cells = sorted(set(table.layout.counts.values()))
        stride = max(len(self._cells) // _SAMPLE + 1, _SAMPLE)
        self._sample = self._cells[:-1:stride] + self._cells[-1:]
        lost = max(map(tail.bits_lost, self._sample))
        if closed:
            lost = max(lost, self._order * math.log2(1 + 2 / tail.finest))
        if tail.bias_width:
            lost += math.log2(1 + max(map(tail.reach, self._sample)) / tail.bias_width)
        self.spare_bits = math.ceil(lost) + 8
        most = tuple(table.layout.most)
        self._terms = sum(map(tail.terms, self._sample)) / len(self._sample)
        self._knots = 2 * min(tail.terms(most), self._terms * len(self._cells))
        self._inside = self._knots * min(1.0, tail.folded / (tail.reach(most) or 1))
        # More panels are each quicker to integrate across, but each is one more integral.
        more = min(self._inside / 6, tail.width * math.sqrt(self._inside) / 6, 64)
        self.panels = 1 if closed else 1 + int(more)

    def seconds(self, bits: int) -> float:
        """The time to reach an accuracy of `bits`, on one core."""
        order, bits = self._order, bits + self.spare_bits
        product = product_seconds(bits)
        if self._closed:
            panel = order**2 * product
        else:
            panel = (
                2.1
                * first_size(bits, order, self._tail.width / self.panels)
                * (4e-5 + (100 + order) * product)
            )
        integrals = self._inside + self.panels * bool(self._tail.folded)
        shift = 1e-4 + 4 * math.pow(order, 1.5) * product
        sums = self._sums() * (6e-7 + product) + 2e-5 * len(self._cells)
        return sums + self._knots * shift + integrals * panel

    def _sums(self) -> float:
        """Terms summed over all products of moving parts, and in mixing those."""
        rests = [bool(kind.resting) for kind in self._layout.kinds]
        choices = [[c * r + 1 for c, r in zip(cell, rests, strict=True)] for cell in self._sample]
        products = min(
            len(self._cells) * sum(map(math.prod, choices)) / len(choices),
            math.prod(most + 1 for most in self._layout.most),
            math.comb(self._layout.depth + len(rests), len(rests)),
        )
        halved = (tuple(c >> r for c, r in zip(cell, rests, strict=True)) for cell in self._sample)
        typical = sum(map(self._tail.terms, halved)) / len(self._sample)
        return products * typical + len(self._cells) * sum(map(sum, choices)) / len(choices) / 8


def first_size(bits: int, order: int, width: float) -> float:
    """The nodes that a Gauss rule needs, on a panel that is as hard as `width` of logistic s."""
    thin = bits / 20 + min(order / 2, 0.42 * math.sqrt(bits * order))
    wide = bits / 23 + 0.3 * math.sqrt(bits * min(order, bits / 3))
    return thin + wide * math.sqrt(min(8, width) / 2)


class _Tail:
    """The knots that fall below the threshold, counted without forming them."""

    def __init__(self, table: ChiTable) -> None:
        element = table.element
        rails = max(abs(rough(end)) for end in (element.sigmoid.lower, element.sigmoid.upper))
        critical = rough(element.sigmoid.critical_weight)
        lower, upper = map(rough, element.self_weight.support)
        self.folded = rails * max(0.0, upper - max(lower, critical))
        self.width = 2 * math.acosh(math.sqrt(max(1.0, upper / critical)))  # In logistic s.
        self.bias_width = 2 * rough(element.bias.support.half_width)
        least_bias = min(rough(term.knot) for term in table.bias)
        self._headroom = rails * (critical + max(-lower, upper)) - least_bias
        laws = tuple(tuple(kind.moving) for kind in table.layout.kinds)
        self._lowest, self._steps, self._grid = _spacing(laws)
        self.finest = min((step for each in self._steps for step in each), default=math.inf)

    def reach(self, counts: Counts) -> float:
        """From the lowest knot up to the threshold."""
        return max(0.0, self._headroom - sum(map(mul, counts, self._lowest)))

    def terms(self, counts: Counts) -> float:
        """How many knots of a product lie within its reach."""
        uses: dict[float, int] = {}
        for count, steps in zip(counts, self._steps, strict=True):
            for step in steps:
                uses[step] = uses.get(step, 0) + math.ceil(count / len(steps))
        reach = self.reach(counts)
        free = math.prod(min(count, reach / step) + 1 for step, count in uses.items())
        chosen = (math.comb(n + len(s), n) for n, s in zip(counts, self._steps, strict=True))
        most = min(free, math.prod(chosen))
        return min(most, reach / self._grid + 1) if self._grid else most

    def bits_lost(self, counts: Counts) -> float:
        """The terms of order j are about (2·reach/step)ʲ/j! times their sum."""
        moving = [
            (n, min(steps)) for n, steps in zip(counts, self._steps, strict=True) if n and steps
        ]
        if not moving or not (reach := self.reach(counts)):
            return 0.0
        span = 2 * reach * sum(n / step for n, step in moving) / sum(n for n, _ in moving)
        order = min(sum(counts), span)
        ratio = math.e * span / order
        return order * min(0.75 * math.log2(ratio), math.log2(ratio - 1.1))


@lru_cache(maxsize=128)
def _spacing(laws: tuple[tuple[Term, ...], ...]) -> tuple[list[float], list[list[float]], float]:
    """Each law's lowest knot, and its steps from that; and a grid that has them all, or 0."""
    knots = [in_order(term.knot for term in law) for law in laws]
    gaps = [[knot - each[0] for knot in each[1:]] for each in knots]
    every = [gap for each in gaps for gap in each]
    ratios = [gap / every[0] for gap in every]
    on_grid = every and all(ratio.is_Rational for ratio in ratios)
    grid = rough(every[0] / math.lcm(*(r.q for r in ratios))) if on_grid else 0.0
    return [rough(each[0]) for each in knots], [[*map(rough, each)] for each in gaps], grid


@lru_cache(maxsize=256)
def rough(value: sympy.Expr) -> float:
    """A double for an estimate, held to where products and ratios of a few stay finite."""
    with working_precision(64):
        number = float(ball(value))
    if math.isnan(number):  # It divides by terms that cancel. Any size will do.
        return 1.0
    return math.copysign(min(max(abs(number), 1e-100), 1e100), number) if value else 0.0
