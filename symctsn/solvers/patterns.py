"""The patterns of statuses over which the recurrence runs.

A pattern has a count along each *axis*: the number of ON, or of OFF, elements in one group. The
paper's complete network has two axes, U and D. One pattern is *beyond* another if none of its
counts is lower.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache
from math import comb, inf, prod
from typing import Any, NamedTuple

from symctsn.piecewise.lattice import multiply
from symctsn.solvers.components import Group
from symctsn.solvers.solver import OFF, ON

Pattern = tuple[int, ...]


class Axis(NamedTuple):
    """The count of one status, ON or OFF, in one group."""

    group: int
    status: int


_Move = tuple[int, int, int]
"""How a walk comes to a pattern: the place in the walk of the pattern before, the axis that is
raised by one, and how often that axis has then been raised."""


class PatternBlock:
    """The `patterns` along some of the axes, numbered in order of how many elements they saturate.

    `totals` has those numbers of elements. `beyond` has for each pattern the numbers, in order, of
    itself and of those beyond it.
    """

    def __init__(self, axes: Sequence[Axis], groups: Sequence[Group], max_saturated: int) -> None:
        self.axes, self._groups = axes, groups
        self.patterns: list[Pattern] = [(0,) * len(axes)]
        self.totals = [0]
        self._successors: list[dict[int, int]] = []  # For each pattern, the next along each axis.
        number_of = {self.patterns[0]: 0}
        # A breadth-first search: the lists grow as they are read.
        for pattern, total in zip(self.patterns, self.totals, strict=True):
            successors = {}
            if total < max_saturated:
                for axis in self._open_axes(pattern):
                    raised = (*pattern[:axis], pattern[axis] + 1, *pattern[axis + 1 :])
                    if raised not in number_of:
                        number_of[raised] = len(self.patterns)
                        self.patterns.append(raised)
                        self.totals.append(total + 1)
                    successors[axis] = number_of[raised]
            self._successors.append(successors)

        self.beyond: list[list[int]] = []
        self._moves: list[list[_Move]] = []
        for start in range(len(self.patterns)):
            beyond, moves = self._walk(start)
            self.beyond.append(beyond)
            self._moves.append(moves)

    def count_within(self, max_saturated: int) -> int:
        """How many patterns saturate at most so many elements."""
        return bisect_right(self.totals, max_saturated)

    def terms_beyond(
        self, start: int, value: Any, rates: Sequence[Any], end: int, inverses: Sequence[Any]
    ) -> list[Any]:
        """value · Π over axes of rateᵏ/k!, for the patterns of `beyond[start]` before `end`.

        Here k is how far the pattern is from `start` along the axis. Each term is an earlier one
        times rate/k. `inverses` has 1/2, 1/3, …, since a product is quicker than a quotient.
        """
        terms = [value]
        count = bisect_left(self.beyond[start], end)
        for before, axis, k in self._moves[start][: count - 1]:
            term = terms[before] * rates[axis]
            terms.append(term if k == 1 else term * inverses[k - 2])
        return terms

    def _open_axes(self, pattern: Pattern) -> list[int]:
        """The positions of the axes whose groups still have a member that is not saturated."""
        free = {axis.group: self._groups[axis.group].size for axis in self.axes}
        for axis, count in zip(self.axes, pattern, strict=True):
            free[axis.group] -= count
        return [position for position, axis in enumerate(self.axes) if free[axis.group]]

    def _walk(self, start: int) -> tuple[list[int], list[_Move]]:
        """A pattern and those beyond it, in order; and the move to each but the first.

        The walk never goes back to an earlier axis, so it comes to each pattern just once.
        """
        visits = [(start, -1, 0, 0)]  # A pattern and its move. This list too grows as it is read.
        for place, (pattern, _, last_axis, k) in enumerate(visits):
            visits += [
                (successor, place, axis, k + 1 if axis == last_axis else 1)
                for axis, successor in self._successors[pattern].items()
                if axis >= last_axis
            ]
        in_order = sorted(visits)
        place_of = {visit[0]: place for place, visit in enumerate(in_order)}
        moves = [(place_of[visits[before][0]], axis, k) for _, before, axis, k in in_order[1:]]
        return list(place_of), moves


pattern_block = lru_cache(maxsize=4)(PatternBlock)


def split_axes(groups: Sequence[Group]) -> tuple[tuple[Axis, ...], tuple[Axis, ...]]:
    """Outer and inner axes, such that the two blocks have about as many patterns.

    If one group has most of the patterns, the inner block is its OFF count alone. Otherwise the
    inner block takes whole groups, as long as that brings it nearer to the square root of all.
    """
    patterns = [comb(group.size + 2, 2) for group in groups]
    total = prod(patterns)
    largest, *others = sorted(range(len(groups)), key=lambda group: -patterns[group])
    if patterns[largest] ** 2 > total * (groups[largest].size + 1):
        inner = [Axis(largest, OFF)]
    else:
        inner, inner_patterns = [], 1
        for group in others:
            if inner_patterns**2 * patterns[group] <= total:
                inner += [Axis(group, ON), Axis(group, OFF)]
                inner_patterns *= patterns[group]
    axes = (Axis(group, status) for group in range(len(groups)) for status in (ON, OFF))
    inner_axes = set(inner)
    return tuple(axis for axis in axes if axis not in inner_axes), tuple(inner)


def count_patterns(
    groups: Sequence[Group], max_saturated: int, stop_above: float = inf
) -> tuple[int, int]:
    """How many patterns there are, and how many pairs with one beyond the other.

    It stops counting once the patterns are more than `stop_above`.
    """
    patterns, pairs = {0: 1}, {0: 1}  # Each by the number of saturated elements.
    for group in groups:
        saturated = range(min(group.size, max_saturated) + 1)
        patterns = multiply(patterns, {k: k + 1 for k in saturated}, max_saturated + 1)
        pairs = multiply(pairs, {k: comb(k + 3, 3) for k in saturated}, max_saturated + 1)
        if sum(patterns.values()) > stop_above:
            break
    return sum(patterns.values()), sum(pairs.values())
