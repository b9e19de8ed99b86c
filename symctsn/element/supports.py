"""Decide exactly, from the supports, when an element cannot be ACTIVE.

No precision would tell 1 − on − off from a very small number, so this zero needs a proof. Each law
is cut into spans: points, and intervals with no gap, on one side of 0. With each parameter in
one span, an element that can be both ON and OFF is ACTIVE in between, unless its two boundaries
coincide. So it is never ACTIVE if each choice of spans surely saturates it on one side. The
choices are searched as a tree, and a branch is done once the hull of its spans proves it.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import sympy

from symctsn.element.inputs import rails
from symctsn.element.threshold import Threshold, always_above
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.model.status import Counts
from symctsn.piecewise.terms import at_most
from symctsn.sigmoids.sides import SIDES, SIGN

_MAX_CHOICES = 20_000  # Tried for one cell. Past this a zero goes unproved.

Span = tuple[sympy.Expr, sympy.Expr]


class _Reach(NamedTuple):
    """Of a sum of parameters: on each side its greatest value, times ε, and whether that has mass.

    It `varies` if it has no point mass, and `parts` the two boundaries if they differ in it.
    """

    tops: tuple[sympy.Expr, ...]
    masses: tuple[bool, ...]
    varies: bool
    parts: bool


_Slot = tuple[list[_Reach], int]
"""Some parameters, each of which may lie in any of some spans."""


class Supports:
    """Answers for one element, at the working precision of its making."""

    def __init__(self, element: Element) -> None:
        self._thresholds = [Threshold(side, element) for side in SIDES]
        cusps = [at == element.sigmoid.critical_weight for at in element.self_weight.masses]
        self._at_cusp = cusps + [False] * (len(self._thresholds[0].parts) - len(cusps))
        self._options = [[_of_bias(span, element) for span in _spans(element.bias)]]
        factors = [rails(side, element.sigmoid, SIGN[side]) for side in SIDES]
        for law in element.weights:
            spans = _spans(law) if element.connectivity else []
            spans += [(sympy.S.Zero, sympy.S.Zero)] * (element.connectivity != 1)
            for pairs in zip(*factors, strict=True):
                self._options.append([*dict.fromkeys(_of_input(span, pairs) for span in spans)])
        self._never = cache(self._never_within)

    def never_active(self, cell: Counts) -> bool:
        """Whether an element with these inputs is ACTIVE with probability zero."""
        slots = zip(self._options, (1, *cell), strict=True)
        searches: list[Iterator[list[_Slot]]] = [iter([[slot for slot in slots if slot[1]]])]
        for _ in range(_MAX_CHOICES):
            if not searches:
                return True
            if (choice := next(searches[-1], None)) is None:
                searches.pop()
            elif not self._never(_total((_hull(options), count) for options, count in choice)):
                if all(len(options) == 1 for options, _ in choice):
                    return False
                searches.append(_narrowed(choice))
        return False

    def _never_within(self, reach: _Reach) -> bool:
        sides = list(zip(self._thresholds, reach.tops, reach.masses, strict=True))
        return all(
            (at_cusp and reach.varies and not reach.parts)
            or any(always_above(each.parts[part], top, mass) for each, top, mass in sides)
            for part, at_cusp in enumerate(self._at_cusp)
        )


def _spans(law: Law) -> list[Span]:
    sides = (-sympy.oo, sympy.S.Zero), (sympy.S.Zero, sympy.oo)
    halves = filter(None, (segment.within(*side) for segment in law.segments for side in sides))
    return [*((at, at) for at in law.masses), *((half.lower, half.upper) for half in halves)]


def _of_bias(span: Span, element: Element) -> _Reach:
    (lower, upper), (least, greatest) = span, element.input
    point = lower == upper
    return _Reach((-lower - least, upper + greatest), (point, point), not point, least != greatest)


def _of_input(span: Span, pairs: Sequence[tuple[sympy.Expr, sympy.Expr]]) -> _Reach:
    lower, upper = span
    right, left = factors = [pair[at_most(sympy.S.Zero, lower)] for pair in pairs]
    tops = tuple(f * (upper if f > 0 else lower) if f != 0 else sympy.S.Zero for f in factors)
    masses = tuple(lower == upper or factor == 0 for factor in factors)
    return _Reach(tops, masses, not all(masses), right != -left and span != (0, 0))


def _total(counted: Iterable[tuple[_Reach, int]]) -> _Reach:
    terms = [(reach, count) for reach, count in counted if count]
    return _Reach(
        tuple(sympy.Add(*(count * each.tops[i] for each, count in terms)) for i in range(2)),
        tuple(all(each.masses[i] for each, _ in terms) for i in range(2)),
        any(each.varies for each, _ in terms),
        any(each.parts for each, _ in terms),
    )


def _hull(options: Sequence[_Reach]) -> _Reach:
    """What holds whichever of some spans is chosen."""
    right, left = (max((each.tops[i], each.masses[i]) for each in options) for i in range(2))
    varies, parts = all(each.varies for each in options), any(each.parts for each in options)
    return _Reach((right[0], left[0]), (right[1], left[1]), varies, parts)


def _narrowed(slots: list[_Slot]) -> Iterator[list[_Slot]]:
    """Each way to settle how many parameters of the first open slot lie in its first span."""
    at = next(i for i, (options, _) in enumerate(slots) if len(options) > 1)
    options, count = slots[at]
    for taken in (count, *range(count)):
        parts = [(options[:1], taken), (options[1:], count - taken)]
        yield [*slots[:at], *(part for part in parts if part[1]), *slots[at + 1 :]]
