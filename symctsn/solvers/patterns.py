"""Patterns of statuses, as counts along axes, and the steps from each to those beyond it."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod
from typing import Any, NamedTuple

from symctsn.piecewise.lattice import multiply
from symctsn.solvers.components import Group

ON, OFF = 0, 1

Pattern = tuple[int, ...]


class Axis(NamedTuple):
    """The count of one status, ON or OFF, in one group."""

    group: int
    status: int


class Block:
    """The patterns of some axes, in order of how many elements they saturate.

    `beyond` lists for each pattern, in order, itself and those that saturate more along its axes.
    """

    def __init__(self, axes: Sequence[Axis], groups: Sequence[Group], budget: int) -> None:
        self.axes, self._groups = axes, groups
        self.patterns: list[Pattern] = [(0,) * len(axes)]
        self.totals = [0]
        self._next: list[dict[int, int]] = []
        index = {self.patterns[0]: 0}
        for pattern, total in zip(self.patterns, self.totals, strict=True):
            self._next.append({})
            room = self._room(pattern) if total < budget else {}
            for position, axis in enumerate(axes):
                if room.get(axis.group):
                    after = (*pattern[:position], pattern[position] + 1, *pattern[position + 1 :])
                    if after not in index:
                        index[after] = len(self.patterns)
                        self.patterns.append(after)
                        self.totals.append(total + 1)
                    self._next[-1][position] = index[after]
        routes = [self._route(start) for start in range(len(self.patterns))]
        self.beyond = [[start, *(r[0] for r in route)] for start, route in enumerate(routes)]
        self._steps = [[r[1:] for r in route] for route in routes]

    def count_within(self, budget: int) -> int:
        """How many patterns saturate at most `budget` elements."""
        return bisect_right(self.totals, budget)

    def spread(
        self, start: int, value: Any, rates: Sequence[Any], end: int, inverses: Sequence[Any]
    ) -> list[Any]:
        """`value · Π rate^step / step!` for the patterns `beyond[start]` up to, not at, `end`.

        `inverses` has 1/k at k − 2, since a product is quicker than a quotient.
        """
        terms = [value]
        for parent, axis, step in self._steps[start][: bisect_left(self.beyond[start], end) - 1]:
            term = terms[parent] * rates[axis]
            terms.append(term if step == 1 else term * inverses[step - 2])
        return terms

    def _room(self, pattern: Pattern) -> dict[int, int]:
        room = {axis.group: self._groups[axis.group].size for axis in self.axes}
        for axis, count in zip(self.axes, pattern, strict=True):
            room[axis.group] -= count
        return room

    def _route(self, start: int) -> list[tuple[int, int, int, int]]:
        """Reach each later pattern once, in order: (pattern, parent's place, axis, step)."""
        found = [(start, -1, 0, 0)]
        for place, (pattern, _, last, run) in enumerate(found):
            found += [
                (after, place, axis, run + 1 if axis == last else 1)
                for axis, after in self._next[pattern].items()
                if axis >= last
            ]
        order = sorted(range(len(found)), key=lambda place: found[place][0])
        moved = {old: new for new, old in enumerate(order)}
        return [(found[i][0], moved[found[i][1]], *found[i][2:]) for i in order[1:]]


block_of = lru_cache(maxsize=4)(Block)


def split_axes(groups: Sequence[Group]) -> tuple[tuple[Axis, ...], tuple[Axis, ...]]:
    """Outer and inner axes, with about as many patterns in each block."""
    sizes = [(group.size + 1) * (group.size + 2) // 2 for group in groups]
    order = sorted(range(len(groups)), key=lambda group: -sizes[group])
    total = prod(sizes)
    if sizes[order[0]] ** 2 > total * (groups[order[0]].size + 1):
        inner = [Axis(order[0], OFF)]
    else:
        inner, count = [], 1
        for group in order[1:]:
            if (count * sizes[group]) ** 2 <= total * sizes[group]:
                inner += [Axis(group, ON), Axis(group, OFF)]
                count *= sizes[group]
    axes = (Axis(group, status) for group in range(len(groups)) for status in (ON, OFF))
    chosen = set(inner)
    return tuple(axis for axis in axes if axis not in chosen), tuple(inner)


def count_patterns(
    groups: Sequence[Group], budget: int, most: float = float("inf")
) -> tuple[int, int]:
    """How many patterns there are, and pairs with one beyond the other. It stops past `most`."""
    patterns, pairs = {0: 1}, {0: 1}  # Each by the number of saturated elements.
    for group in groups:
        saturated = range(min(group.size, budget) + 1)
        patterns = multiply(patterns, {k: k + 1 for k in saturated}, budget + 1)
        pairs = multiply(pairs, {k: comb(k + 3, 3) for k in saturated}, budget + 1)
        if sum(patterns.values()) > most:
            break
    return sum(patterns.values()), sum(pairs.values())
