"""Foresee what a table of χ will cost: the bits that it cancels, and roughly the time.

The constants are fitted to the benchmarks. A wrong guess at the bits costs only a second attempt.
"""

import math
from collections import Counter

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import product_seconds, working_precision
from symctsn.element.chi_table import Layout
from symctsn.model.status import Counts
from symctsn.piecewise.terms import in_order

_SAMPLE = 16


class TableCost:
    """The cost of one side's table, in closed form or by quadrature."""

    def __init__(self, layout: Layout, closed: bool) -> None:
        with working_precision(64):
            self._tail = tail = _Tail(layout)
        self._layout, self._closed, self._order = layout, closed, layout.length
        self._cells = sorted(set(layout.counts.values()))
        self._sample = self._cells[:: len(self._cells) // _SAMPLE + 1] + self._cells[-1:]
        lost = 0.7 * max(map(tail.bits_lost, self._sample))
        if closed:
            lost = max(lost, self._order * math.log2(1 + 2 / tail.finest))
        if tail.bias_width:
            lost += math.log2(1 + max(map(tail.reach, self._sample)) / tail.bias_width)
        self.spare_bits = math.ceil(lost) + 8
        most = tuple(layout.most)
        self._knots = 2 * tail.terms(most)
        inside = self._knots * min(1.0, tail.folded / (tail.reach(most) or 1))
        self.panels = 1 if closed else 1 + int(inside / 16)

    def seconds(self, bits: int) -> float:
        """The time to reach an accuracy of `bits`, on one core."""
        tail, order, bits = self._tail, self._order, bits + self.spare_bits
        product = product_seconds(bits)
        most = tuple(self._layout.most)
        apart = sum(map(tail.terms, self._sample)) * len(self._cells) / len(self._sample)
        knots = 2 * min(tail.terms(most), apart)
        panels = 1 + knots * min(1.0, tail.folded / (tail.reach(most) or 1)) if tail.folded else 0
        if self._closed:
            panel = order**2 * product
        else:
            panel = (40 + bits / 3 + order / 4) * (6e-5 + (100 + 2 * order) * product)
        shift = 1e-4 + 4 * math.pow(order, 1.5) * product
        return self._terms() * (6e-7 + product) + knots * shift + panels * panel

    def _terms(self) -> float:
        """Terms summed over all products of moving parts, and in mixing those."""
        layout = self._layout
        rests = [bool(kind.resting) for kind in layout.kinds]
        choices = [[c * r + 1 for c, r in zip(cell, rests, strict=True)] for cell in self._sample]
        products = min(
            len(self._cells) * sum(map(math.prod, choices)) / len(choices),
            math.prod(most + 1 for most in layout.most),
            math.comb(layout.depth + len(rests), len(rests)),
        )
        halved = (tuple(c >> r for c, r in zip(cell, rests, strict=True)) for cell in self._sample)
        typical = sum(map(self._tail.terms, halved)) / len(self._sample)
        return products * typical + len(self._cells) * sum(map(sum, choices)) / len(choices)


def first_size(bits: int, order: int, width: float) -> float:
    """The nodes that a Gauss rule needs, on a panel that is `width` of the fold's units wide."""
    mixed = math.sqrt(bits * order)
    thin = 2 + bits / 20 + min(order / 2, 0.42 * mixed)
    return thin + math.sqrt(min(8, width) / 2) * (bits / 23 + 0.3 * mixed)


class _Tail:
    """The knots that fall below the threshold, counted without forming them."""

    def __init__(self, layout: Layout) -> None:
        element = layout.element
        rails = max(abs(rough(end)) for end in (element.sigmoid.lower, element.sigmoid.upper))
        critical = rough(element.sigmoid.critical_weight)
        lower, upper = map(rough, element.self_weight.support)
        self.folded = rails * max(0.0, upper - max(lower, critical))
        self.bias_width = 2 * rough(element.bias.support.half_width)
        least_bias = min(term.knot for term in layout.bias)
        self._headroom = rails * (critical + max(-lower, upper)) - rough(least_bias)
        knots = [in_order(term.knot for term in kind.moving) for kind in layout.kinds]
        self._lowest = [rough(each[0]) for each in knots]
        gaps = [[knot - each[0] for knot in each[1:]] for each in knots]
        self._steps = [[rough(gap) for gap in each] for each in gaps]
        self.finest = min((step for each in self._steps for step in each), default=math.inf)
        every = [gap for each in gaps for gap in each]
        ratios = [gap / every[0] for gap in every]
        on_grid = every and all(ratio.is_Rational for ratio in ratios)
        self._grid = rough(every[0] / math.lcm(*(r.q for r in ratios))) if on_grid else 0.0

    def reach(self, counts: Counts) -> float:
        """From the lowest knot up to the threshold."""
        lowest = sum(count * knot for count, knot in zip(counts, self._lowest, strict=True))
        return max(0.0, self._headroom - lowest)

    def terms(self, counts: Counts) -> float:
        """How many knots of a product lie within its reach."""
        uses: Counter[float] = Counter()
        for count, steps in zip(counts, self._steps, strict=True):
            uses.update({step: math.ceil(count / len(steps)) for step in steps})
        reach = self.reach(counts)
        free = math.prod(min(count, reach / step) + 1 for step, count in uses.items())
        chosen = (math.comb(n + len(s), n) for n, s in zip(counts, self._steps, strict=True))
        most = min(free, math.prod(chosen))
        return min(most, reach / self._grid + 1) if self._grid else most

    def bits_lost(self, counts: Counts) -> float:
        """The terms of order j are about (2·reach/step)ʲ/j! times their sum."""
        span = 2 * self.reach(counts) / self.finest
        order = min(sum(counts), span)
        return order * math.log2(math.e * span / order) if order else 0.0


def rough(value: sympy.Expr) -> float:
    """A double for an estimate, held to where products and ratios of a few stay finite."""
    number = float(ball(value))
    return math.copysign(min(max(abs(number), 1e-100), 1e100), number) if value else 0.0
