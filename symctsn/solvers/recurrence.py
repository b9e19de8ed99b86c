"""The law of the final pattern of statuses: Eq. 7.2, 7.3 and 7.8, for any architecture.

A pattern counts the ON and the OFF elements of each group; each such count is an axis. Let s(t) be
the paper's S divided by the factorials of the counts. Then s(0) = 1, and for every other pattern p

    Σ over t ≤ p of  s(t) · Π over axes of (−rate(t))^(p − t) / (p − t)!  =  0

where an axis's rate is the chance that a member of its group takes its status, given the pattern t.
The axes are split in two blocks. For each outer pattern the inner ones are solved in order, and
one matrix product then passes their terms on to every later outer pattern.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import perm
from typing import NamedTuple

from flint import arb, arb_mat

from symctsn.arithmetic.balls import power
from symctsn.base.progress import track
from symctsn.model.status import Chances, Inputs
from symctsn.solvers.components import Group
from symctsn.solvers.patterns import Block, Pattern, split_axes


class Outcome(NamedTuple):
    """A final pattern, as a count for each of `Recurrence.axes`, and its probability."""

    pattern: Pattern
    on: int
    off: int
    probability: arb


class Recurrence:
    """The patterns of one connected part with at most `budget` elements saturated."""

    def __init__(self, groups: Sequence[Group], budget: int) -> None:
        self.groups, self._budget = groups, budget
        outer, inner = split_axes(groups)
        self.axes = [*outer, *inner]
        self._outer, self._inner = Block(outer, groups, budget), Block(inner, groups, budget)
        self._base = sum(group.size for group in groups) + 1
        self._degrees = [
            sum(groups[source].size - (source == index) for source in group.sources)
            for index, group in enumerate(groups)
        ]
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

    @cached_property
    def cells(self) -> set[Inputs]:
        """The counts of inputs at which rates are needed."""
        codes = {
            (group, row.heard[group] + column.heard[group])
            for row, width in zip(self._rows, self._widths, strict=True)
            for column in self._columns[:width]
            for group, (size, _) in enumerate(self.groups)
            if row.saturated[group] + column.saturated[group] < size
        }
        return {self._cell(*code) for code in codes}

    def solve(self, table: Mapping[Inputs, Chances]) -> Iterator[Outcome]:
        """Every final pattern, at the working precision."""
        rates = _Lookup(self, table)
        sums = [[arb(0)] * width for width in self._widths]
        sums[0][0] = arb(-1)
        for index, row in enumerate(track(self._rows, "patterns")):
            pending, sums[index] = sums[index], []
            outward, inward = [], []
            for place, column in enumerate(self._columns[: len(pending)]):
                value = -pending[place]
                if value.is_zero():
                    continue
                falls, probability = rates.at(row, column, value)
                pattern = self._outer.patterns[index] + self._inner.patterns[place]
                yield Outcome(pattern, row.on + column.on, row.off + column.off, probability)
                inner_falls = [falls[group][status] for group, status in self._inner.axes]
                terms = self._inner.spread(place, value, inner_falls, len(pending))
                for target, term in terms:
                    pending[target] += term
                inward.append(terms)
                outward.append([falls[group][status] for group, status in self._outer.axes])
            self._pass_on(index, outward, inward, sums)

    def _pass_on(
        self,
        index: int,
        falls: Sequence[Sequence[arb]],
        inward: Sequence[list[tuple[int, arb]]],
        sums: list[list[arb]],
    ) -> None:
        """Add the terms of one outer pattern to the sums of all later ones."""
        one, end = arb(1), len(sums)
        later = (
            [target for target, _ in self._outer.spread(index, one, falls[0], end)[1:]]
            if falls
            else []
        )
        width = max((self._widths[target] for target in later), default=0)
        used = [place for place, terms in enumerate(inward) if terms[0][0] < width]
        if not used:
            return
        left, right = arb_mat(len(later), len(used)), arb_mat(len(used), width)
        for position, place in enumerate(used):
            start = inward[place][0][0]
            reach = self._outer.count_within(self._budget - self._inner.totals[start])
            for line, (_, term) in enumerate(
                self._outer.spread(index, one, falls[place], reach)[1:]
            ):
                left[line, position] = term
            for target, term in inward[place]:
                if target < width:
                    right[position, target] = term
        update = left * right
        for line, target in enumerate(later):
            sums[target] = [value + update[line, place] for place, value in enumerate(sums[target])]

    def _summary(self, block: Block, pattern: Pattern) -> "_Summary":
        counts = [[0, 0] for _ in self.groups]
        for (group, status), count in zip(block.axes, pattern, strict=True):
            counts[group][status] = count
        codes = [on + off * self._base for on, off in counts]
        heard = [sum(codes[source] for source in group.sources) for group in self.groups]
        off, on = divmod(sum(codes), self._base)
        return _Summary(on, off, [sum(pair) for pair in counts], heard)

    def _cell(self, group: int, code: int) -> Inputs:
        off, on = divmod(code, self._base)
        return Inputs(on, off, self._degrees[group] - on - off)


class _Summary(NamedTuple):
    """A block's pattern: its totals, and for each group its saturated members and inputs."""

    on: int
    off: int
    saturated: list[int]
    heard: list[int]  # ON + OFF · base, so that the two blocks' codes add.


class _Lookup:
    """What a pattern needs from the table of rates, remembered for each group."""

    def __init__(self, recurrence: Recurrence, table: Mapping[Inputs, Chances]) -> None:
        self._recurrence, self._table = recurrence, table
        self._known: dict[tuple[int, int, int], tuple[tuple[arb, arb], arb]] = {}

    def at(self, row: _Summary, column: _Summary, value: arb) -> tuple[list[tuple[arb, arb]], arb]:
        """Each group's negated ON and OFF rates, and the probability of stopping here."""
        falls = []
        for group, (size, _) in enumerate(self._recurrence.groups):
            left = size - row.saturated[group] - column.saturated[group]
            key = group, left, row.heard[group] + column.heard[group] if left else 0
            if key not in self._known:
                zero = arb(0)
                on, off, active = (
                    self._table[self._recurrence._cell(group, key[2])] if left else (zero,) * 3
                )
                self._known[key] = (-on, -off), power(active, left) * perm(size, size - left)
            fall, stay = self._known[key]
            falls.append(fall)
            value *= stay
        return falls, value
