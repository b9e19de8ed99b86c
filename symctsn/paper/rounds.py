"""The law of the final statuses from its definition: saturate in rounds until nothing changes.

An element's chance of being ON, or OFF, only grows from round to round, so the chance that it
first saturates in a round is a difference. This is an independent check of Eq. 7.2 and 7.8.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import sympy

Counts = tuple[Any, Any]
Chances = tuple[sympy.Expr, sympy.Expr]
ChancesGiven = Callable[[int, int], Chances]
"""An element's chances of ON and OFF, given how many others are ON and OFF."""


def among_given(left: Counts, step: Counts) -> sympy.Expr:
    """Ways to pick a round's elements, when those `left` each have a status to take."""
    return sympy.binomial(left[0], step[0]) * sympy.binomial(left[1], step[1])


def among_all(free: Any, step: Counts) -> sympy.Expr:
    """Ways to pick a round's elements, when any of the `free` ones may take either status."""
    return sympy.binomial(free, step[0]) * sympy.binomial(free - step[0], step[1])


def first_now(step: Counts, now: Chances, before: Chances) -> sympy.Expr:
    """The chance that some given elements turn ON and others OFF in this round, and no earlier."""
    return (now[0] - before[0]) ** step[0] * (now[1] - before[1]) ** step[1]


def saturation(on: int, off: int, rates: ChancesGiven) -> sympy.Expr:
    """S: the chance that `on` given elements turn ON and `off` others OFF, if the rest do not."""
    histories = _histories(
        on + off, lambda now, step: among_given((on - now[0], off - now[1]), step), rates
    )
    return sympy.Add(*(chance for counts, chance in histories if counts == (on, off)))


def final_counts(n: int, rates: ChancesGiven, whole: Any = 1) -> dict[Counts, sympy.Expr]:
    """The chance that a network of n ends with each number of ON and of OFF elements.

    If every element must also meet a condition, whose chance is `whole`, the rates are joint.
    """
    law: dict[Counts, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for counts, chance in _histories(n, lambda now, step: among_all(n - sum(now), step), rates):
        free = n - sum(counts)
        law[counts] += chance * (whole - sum(rates(*counts))) ** free if free else chance
    return dict(law)


def _histories(
    size: int,
    ways: Callable[[Counts, Counts], sympy.Expr],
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
            chance = count * first_now((on, off), chances, before)
            for end, rest in _histories(size, ways, rates, (now[0] + on, now[1] + off), chances):
                yield end, chance * rest
