"""The law of the final pattern of statuses: Eq. 7.2, 7.3 and 7.8, for any architecture.

A pattern counts the ON and the OFF elements of each group; each such count is an axis. Let s(t) be
the paper's S divided by the factorials of the counts. Then s(0) = 1, and for every other pattern p

    Σ over t ≤ p of  s(t) · Π over axes of (−rate(t))^(p − t) / (p − t)!  =  0

where an axis's rate is the chance that a member of its group takes its status, given the pattern t.
The axes are split in two blocks. For each outer pattern the inner ones are solved in order, and
matrix products then pass their terms on to every later outer pattern.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from symctsn.arithmetic.precision import product_seconds
from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.model.status import Chances
from symctsn.solvers.patterns import Block, Pattern, block_of, count_patterns, split_axes
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import Cell, ChanceTable, Problem, Solver

_BAND = 32  # FLINT multiplies narrow matrices term by term, and skips bits that cannot matter.

_Source = tuple[list[Any], list[int], list[Any]]
"""A solved pattern's terms for later outer patterns; and some inner patterns, with those terms."""


class Recurrence(Solver):
    """Solves for every pattern with at most `budget` elements saturated."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        groups, budget = problem[:2]
        self.spare_bits = _spare_bits(budget)
        outer, inner = split_axes(groups)
        self.axes = [*outer, *inner]
        self._outer, self._inner = (block_of(axes, groups, budget) for axes in (outer, inner))
        self._base = sum(group.size for group in groups) + 1
        self._laws = [group.laws for group in groups]
        self._degrees = [dict.fromkeys(laws, 0) for laws in self._laws]
        self._places: list[list[tuple[int, int]]] = [[] for _ in groups]
        for index, (group, laws) in enumerate(zip(groups, self._laws, strict=True)):
            for source, law in group.sources:
                self._degrees[index][law] += groups[source].size - (source == index)
                self._places[index].append((source, self._base ** (2 * laws.index(law))))
        self._rows = [self._summary(self._outer, pattern) for pattern in self._outer.patterns]
        self._columns = [self._summary(self._inner, pattern) for pattern in self._inner.patterns]
        # Where a group is split between the blocks, the inner block is its OFF count alone.
        spare = [
            groups[inner[0].group].size - row.saturated[inner[0].group]
            if len(inner) == 1
            else budget
            for row in self._rows
        ]
        self._widths = [
            self._inner.count_within(min(room, budget - total))
            for room, total in zip(spare, self._outer.totals, strict=True)
        ]

    @classmethod
    def seconds(cls, problem: Problem, bits: int, rival: float) -> float:
        """The constants are fitted to the benchmarks."""
        groups, budget = problem[:2]
        most = limits.MAX_PATTERNS * min(1, limits.MAX_GROUPS / len(groups))
        patterns, pairs = count_patterns(groups, budget, most if groups[1:] else math.inf)
        if groups[1:] and patterns > most:
            return math.inf
        product = product_seconds(bits + _spare_bits(budget) // 2)
        spread = math.sqrt(pairs * patterns)  # The entries of the matrices.
        return pairs * product + spread * (2.7e-6 + 6 * product) + patterns * len(groups) * 2.5e-6

    @property
    def cells(self) -> set[Cell]:
        codes = {
            (group, row.heard[group] + column.heard[group])
            for row, width in zip(self._rows, self._widths, strict=True)
            for column in self._columns[:width]
            for group, each in enumerate(self.groups)
            if row.saturated[group] + column.saturated[group] < each.size
        }
        return {self._cell(*code) for code in codes}

    def law(self, table: ChanceTable, ring: Ring) -> dict[int, Any]:
        found: dict[int, Any] = defaultdict(lambda: ring.number(0))
        for _, on, off, probability in self._solve(table, ring):
            found[on * self.on_worth + off] += probability
        return found

    def shares(self, table: ChanceTable, ring: Ring) -> list[Chances]:
        totals = [[ring.number(0)] * 3 for _ in self.groups]
        for pattern, _, _, probability in self._solve(table, ring):
            left = [group.size for group in self.groups]
            for (group, status), count in zip(self.axes, pattern, strict=True):
                if count:
                    totals[group][status] += count * probability
                    left[group] -= count
            for group, count in enumerate(left):
                if count:
                    totals[group][2] += count * probability
        sized = zip(totals, self.groups, strict=True)
        return [Chances(*(total / group.size for total in each)) for each, group in sized]

    def _solve(self, table: ChanceTable, ring: Ring) -> Iterator[tuple[Pattern, int, int, Any]]:
        """Each final pattern, with its totals of ON and OFF, and its probability."""
        rates, zero, one = _Lookup(self, table, ring), ring.number(0), ring.number(1)
        inverses = [one / k for k in range(2, self.budget + 1)]
        sums = [[zero] * width for width in self._widths]
        sums[0][0] = ring.number(-1)
        for index, row in enumerate(track(self._rows, "patterns")):
            pending, sums[index] = sums[index], []
            sources = []
            for place, column in enumerate(self._columns[: len(pending)]):
                value = -pending[place]
                if value == zero:
                    continue
                falls, probability = rates.at(row, column, value)
                pattern = self._outer.patterns[index] + self._inner.patterns[place]
                yield pattern, row.on + column.on, row.off + column.off, probability
                outer_falls = [falls[group][status] for group, status in self._outer.axes]
                inner_falls = [falls[group][status] for group, status in self._inner.axes]
                reach = self._outer.count_within(self.budget - self._inner.totals[place])
                outward = self._outer.spread(index, one, outer_falls, reach, inverses)[1:]
                inward = self._inner.spread(place, value, inner_falls, len(pending), inverses)
                places = self._inner.beyond[place]
                for target, term in zip(places, inward, strict=False):
                    pending[target] += term
                sources.append((outward, places, inward))
            _pass_on(ring, sources, [sums[later] for later in self._outer.beyond[index][1:]])

    def _summary(self, block: Block, pattern: Pattern) -> "_Summary":
        counts = [[0, 0] for _ in self.groups]
        for (group, status), count in zip(block.axes, pattern, strict=True):
            counts[group][status] = count
        codes = [on + off * self._base for on, off in counts]
        heard = [sum(codes[source] * place for source, place in each) for each in self._places]
        off, on = divmod(sum(codes), self._base)
        return _Summary(on, off, [sum(pair) for pair in counts], heard)

    def _cell(self, group: int, code: int) -> Cell:
        counts: list[int] = []
        for degree in self._degrees[group].values():
            code, pair = divmod(code, self._base**2)
            off, on = divmod(pair, self._base)
            counts += on, off, degree - on - off
        return Cell(self.groups[group].kind, self._laws[group], tuple(counts))


def _pass_on(ring: Ring, sources: Sequence[_Source], sums: list[list[Any]]) -> None:
    """Add each source's outward terms times its inward ones to the sums of later outer patterns.

    One product for it all would be five parts in six zeros, or entries past the budget. A narrow
    band of columns needs only the sources that reach it, and the sums that have it.
    """
    for first in range(0, max(map(len, sums), default=0), _BAND):
        while len(sums[-1]) <= first:
            sums.pop()
        last = min(first + _BAND, max(map(len, sums)))
        band = [
            (outward[: len(sums)], places[start:end], inward[start:end])
            for outward, places, inward in sources
            if (start := bisect_left(places, first)) < (end := bisect_left(places, last))
        ]
        if not band:
            continue
        left, right = ring.matrix(len(sums), len(band)), ring.matrix(len(band), last - first)
        for position, (outward, places, inward) in enumerate(band):
            for line, term in enumerate(outward):
                left[line, position] = term
            for place, term in zip(places, inward, strict=False):
                right[position, place - first] = term
        update = left * right
        for line, row in enumerate(sums):
            row[first:last] = [value + update[line, k] for k, value in enumerate(row[first:last])]


def _spare_bits(budget: int) -> int:
    """The most bits that cancel, when no chance depends on its inputs. Each order in which the
    elements can saturate, ties allowed, then gives a term as large as the sum."""
    return math.ceil(math.lgamma(budget + 1) / math.log(2) + 0.55 * budget) + 4


class _Summary(NamedTuple):
    """A block's pattern: its totals, and for each group its saturated members and inputs."""

    on: int
    off: int
    saturated: list[int]
    heard: list[int]  # ON and OFF through each law, as digits, so that the two blocks' codes add.


class _Lookup:
    """What a pattern needs from the table of rates, remembered for each group."""

    def __init__(self, recurrence: Recurrence, table: ChanceTable, ring: Ring) -> None:
        self._recurrence, self._table, self._ring = recurrence, table, ring
        self._known: dict[tuple[int, int, int], tuple[tuple[Any, Any], Any]] = {}

    def at(self, row: _Summary, column: _Summary, value: Any) -> tuple[list[tuple[Any, Any]], Any]:
        """Each group's negated ON and OFF rates, and the probability of stopping here."""
        falls = []
        for group, (size, _, _) in enumerate(self._recurrence.groups):
            left = size - row.saturated[group] - column.saturated[group]
            key = group, left, row.heard[group] + column.heard[group] if left else 0
            if key not in self._known:
                zero = self._ring.number(0)
                on, off, active = (
                    self._table[self._recurrence._cell(group, key[2])] if left else (zero,) * 3
                )
                stay = self._ring.power(active, left) * math.perm(size, size - left)
                self._known[key] = (-on, -off), stay
            fall, stay = self._known[key]
            falls.append(fall)
            value *= stay
        return falls, value
