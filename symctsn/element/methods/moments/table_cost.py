"""Foresee what a table of χ will cost: the bits that it cancels, and roughly the time.

The numbers in these formulas are fitted to the cases in `benchmarks/`. They change no digit: a
wrong guess at the bits costs a second attempt, and one at the time moves a refusal.
"""

import math
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import product_seconds, working_precision
from symctsn.element.methods.moments.chi_table import ChiTable
from symctsn.model.status import Counts
from symctsn.piecewise.terms import Term, in_order

_SAMPLE = 16  # About this many cells stand for the whole table.
_MAX_PANELS = 64

# Python's own time for one step, in seconds, apart from the arithmetic in it.
_NODE_SECONDS, _KNOT_SECONDS, _TERM_SECONDS, _CELL_SECONDS = 4e-5, 1e-4, 6e-7, 2e-5


class TableCost:
    """The cost of one side's table, in closed form or by quadrature.

    It also chooses the table's `spare_bits`, and the `panels` into which to cut an arc of the fold.
    """

    def __init__(self, table: ChiTable, closed: bool) -> None:
        self._knots = knots = _KnotCounts(table)
        self._structure, self._closed, self._order = table.structure, closed, table.moment_count
        self._cells = sorted(set(table.structure.counts.values()))
        stride = max(len(self._cells) // _SAMPLE + 1, _SAMPLE)
        self._sample = self._cells[:-1:stride] + self._cells[-1:]

        lost = max(map(knots.bits_lost, self._sample))
        if closed:
            lost = max(lost, self._order * math.log2(1 + 2 / knots.finest_step))
        if knots.bias_width:
            lost += math.log2(1 + max(map(knots.range_below, self._sample)) / knots.bias_width)
        self.spare_bits = math.ceil(lost) + 8

        largest = tuple(table.structure.most_of_kind)
        mean_count = sum(map(knots.count_below, self._sample)) / len(self._sample)
        self._knot_count = 2 * min(knots.count_below(largest), mean_count * len(self._cells))
        share_on_fold = min(1.0, knots.fold_height / (knots.range_below(largest) or 1))
        self._knots_on_fold = self._knot_count * share_on_fold
        # More panels are each quicker to integrate across, but each is one more integral.
        best = min(self._knots_on_fold, knots.fold_width * math.sqrt(self._knots_on_fold)) / 6
        self.panels = 1 if closed else 1 + int(min(best, _MAX_PANELS))

    def seconds(self, bits: int) -> float:
        """The time to reach an accuracy of `bits`, on one core."""
        order, bits = self._order, bits + self.spare_bits
        product = product_seconds(bits)
        if self._closed:
            one_integral = order**2 * product
        else:  # It takes two rules, the second a tenth larger.
            nodes = 2.1 * nodes_for(bits, order, self._knots.fold_width / self.panels)
            one_integral = nodes * (_NODE_SECONDS + (100 + order) * product)
        integrals = self._knots_on_fold + (self.panels if self._knots.fold_height else 0)
        one_shift = _KNOT_SECONDS + 4 * math.pow(order, 1.5) * product
        sums = self._terms_summed() * (_TERM_SECONDS + product) + _CELL_SECONDS * len(self._cells)
        return sums + self._knot_count * one_shift + integrals * one_integral

    def _terms_summed(self) -> float:
        """Over the laws of all sums of inputs that add something, and then in mixing those."""
        structure, cells, sample = self._structure, len(self._cells), self._sample
        are_mixed = [bool(kind.mass_at_zero) for kind in structure.kinds]
        laws_needed = terms = mixed = 0.0
        for cell in sample:
            pairs = list(zip(cell, are_mixed, strict=True))
            choices = [count + 1 if is_mixed else 1 for count, is_mixed in pairs]
            typical = tuple(count // 2 if is_mixed else count for count, is_mixed in pairs)
            laws_needed += math.prod(choices)
            terms += self._knots.count_below(typical)
            mixed += sum(choices)
        laws = min(
            cells * laws_needed / len(sample),
            math.prod(most + 1 for most in structure.most_of_kind),
            math.comb(structure.most_inputs + len(are_mixed), len(are_mixed)),
        )
        # Mixing is a product of matrices, in which a term is about eight times as quick.
        return (laws * terms + cells * mixed / 8) / len(sample)


def nodes_for(bits: int, order: int, width: float) -> float:
    """The nodes that a Gauss rule needs, on a panel that is as hard as `width` of logistic s."""
    if_thin = bits / 20 + min(order / 2, 0.42 * math.sqrt(bits * order))
    for_width = bits / 23 + 0.3 * math.sqrt(bits * min(order, bits / 3))
    return if_thin + for_width * math.sqrt(min(8, width) / 2)


class _KnotCounts:
    """The knots of sums of inputs that fall below the threshold, counted without forming them."""

    def __init__(self, table: ChiTable) -> None:
        element, sigmoid = table.element, table.element.sigmoid
        largest_output = max(abs(rough(sigmoid.lower)), abs(rough(sigmoid.upper)))
        critical = rough(sigmoid.critical_weight)
        lower, upper = map(rough, element.self_weight.support)
        self.fold_height = largest_output * max(0.0, upper - max(lower, critical))
        self.fold_width = 2 * math.acosh(math.sqrt(max(1.0, upper / critical)))  # In logistic s.
        self.bias_width = 2 * rough(element.bias.support.half_width)
        highest_threshold = largest_output * (critical + max(-lower, upper))
        self._headroom = highest_threshold - min(rough(term.knot) for term in table.bias)
        laws = tuple(tuple(kind.nonzero_terms) for kind in table.structure.kinds)
        self._lowest, self._steps, self._grid = _spacing(laws)
        self.finest_step = min((step for steps in self._steps for step in steps), default=math.inf)

    def range_below(self, counts: Counts) -> float:
        """From the lowest knot of a sum up to the threshold."""
        return max(0.0, self._headroom - sum(map(mul, counts, self._lowest)))

    def count_below(self, counts: Counts) -> float:
        """How many knots of a sum lie in that range. It is the least of three bounds."""
        room, choices = self.range_below(counts), 1
        uses: dict[float, int] = {}
        for count, steps in zip(counts, self._steps, strict=True):
            choices *= math.comb(count + len(steps), count)
            for step in steps:
                uses[step] = uses.get(step, 0) + math.ceil(count / len(steps))
        multiples = math.prod(min(count, room / step) + 1 for step, count in uses.items())
        grid_points = room / self._grid + 1 if self._grid else math.inf
        return min(choices, multiples, grid_points)

    def bits_lost(self, counts: Counts) -> float:
        """Its cancellation. Terms of order j are about (2·range/step)ʲ/j! times their sum."""
        pairs = zip(counts, self._steps, strict=True)
        finest = [(count, min(steps)) for count, steps in pairs if count and steps]
        room = self.range_below(counts)
        if not finest or not room:
            return 0.0
        inputs = sum(count for count, _ in finest)
        range_in_steps = 2 * room * sum(count / step for count, step in finest) / inputs
        order = min(sum(counts), range_in_steps)
        ratio = math.e * range_in_steps / order
        return order * min(0.75 * math.log2(ratio), math.log2(ratio - 1.1))


class _Spacing(NamedTuple):
    """Each law's lowest knot, and its steps up from that; and a grid that has them all, or 0."""

    lowest: list[float]
    steps: list[list[float]]
    grid: float


@lru_cache(maxsize=128)
def _spacing(laws: tuple[tuple[Term, ...], ...]) -> _Spacing:
    lowest, steps = [], []
    for law in laws:
        first, *others = in_order(term.knot for term in law)
        lowest.append(rough(first))
        steps.append([knot - first for knot in others])
    all_steps = [step for law_steps in steps for step in law_steps]
    ratios = [step / all_steps[0] for step in all_steps]
    grid = 0.0
    if ratios and all(ratio.is_Rational for ratio in ratios):
        grid = rough(all_steps[0] / math.lcm(*(ratio.q for ratio in ratios)))
    return _Spacing(lowest, [list(map(rough, law_steps)) for law_steps in steps], grid)


@lru_cache(maxsize=256)
def rough(value: sympy.Expr) -> float:
    """A double for an estimate, held to where products and ratios of a few stay finite."""
    if value == 0:
        return 0.0
    with working_precision(64):
        number = float(ball(value))
    if math.isnan(number):  # It divides by terms that cancel. Any size will do.
        return 1.0
    return math.copysign(min(max(abs(number), 1e-100), 1e100), number)
