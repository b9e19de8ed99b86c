"""The law of the final statuses from its definition: saturate in rounds until nothing changes.

An element's chance of being ON, or OFF, only grows from round to round, so the chance that it
first saturates in a round is a difference. This is an independent check of Eq. 7.2 and 7.8.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from math import comb

import sympy

Counts = tuple[int, int]
Chances = tuple[sympy.Expr, sympy.Expr]
ChancesGiven = Callable[[int, int], Chances]
"""An element's chances of ON and OFF, given how many others are ON and OFF."""


def saturation(on: int, off: int, rates: ChancesGiven) -> sympy.Expr:
    """S: the chance that `on` given elements turn ON and `off` others OFF, if the rest do not."""

    def ways(now: Counts, step: Counts) -> int:
        return comb(on - now[0], step[0]) * comb(off - now[1], step[1])

    histories = _histories(on + off, ways, rates)
    return sympy.Add(*(chance for counts, chance in histories if counts == (on, off)))


def final_counts(n: int, rates: ChancesGiven) -> dict[Counts, sympy.Expr]:
    """The chance that a network of n ends with each number of ON and of OFF elements."""

    def ways(now: Counts, step: Counts) -> int:
        free = n - sum(now)
        return comb(free, step[0]) * comb(free - step[0], step[1])

    law: dict[Counts, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for counts, chance in _histories(n, ways, rates):
        free = n - sum(counts)
        law[counts] += chance * (1 - sum(rates(*counts))) ** free if free else chance
    return dict(law)


def _histories(
    size: int,
    ways: Callable[[Counts, Counts], int],
    rates: ChancesGiven,
    now: Counts = (0, 0),
    before: Chances = (0, 0),
) -> Iterator[tuple[Counts, sympy.Expr]]:
    """Where each sequence of rounds from `now` arrives, and its chance."""
    yield now, sympy.S.One
    free = size - sum(now)
    for on, off in product(range(free + 1), repeat=2):
        if 0 < on + off <= free and (count := ways(now, (on, off))):
            chances = rates(*now)
            chance = count * (chances[0] - before[0]) ** on * (chances[1] - before[1]) ** off
            for end, rest in _histories(size, ways, rates, (now[0] + on, now[1] + off), chances):
                yield end, chance * rest
