"""Decide exactly, from the supports, when an element cannot be ACTIVE.

No precision would tell 1 − on − off from a very small number, so this zero needs a proof.

Each law is cut into spans: points, and intervals with no gap, on one side of 0. Suppose that each
parameter keeps to one span. If the element can then be both ON and OFF, it is ACTIVE in between,
unless its two boundaries coincide. So it is never ACTIVE if every choice of spans surely saturates
it on one side. The choices are searched as a tree, and a branch is done as soon as the hull of its
spans proves that.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import sympy

from symctsn.element.inputs import extreme_outputs
from symctsn.element.threshold import Threshold, always_above
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.model.status import Counts
from symctsn.piecewise.terms import at_most
from symctsn.sigmoids.sides import SIDES, SIGN

_MAX_CHOICES = 20_000  # Tried for one cell. Past this a zero goes unproved.

Span = tuple[sympy.Expr, sympy.Expr]


class _Maximum(NamedTuple):
    """The greatest value of ε times a sum of parameters, and whether it is a point mass."""

    value: sympy.Expr
    has_mass: bool


class _Extent(NamedTuple):
    """What is known of a sum of parameters that keep to their spans."""

    right: _Maximum
    left: _Maximum
    is_continuous: bool
    """It has no point mass."""
    splits_sides: bool
    """The element's least and greatest inputs differ in it."""


class _Group(NamedTuple):
    """Some parameters, each of which may have any of some extents."""

    extents: list[_Extent]
    size: int


class Supports:
    """Answers for one element, at the working precision of its making."""

    def __init__(self, element: Element) -> None:
        self._right, self._left = (Threshold(side, element) for side in SIDES)
        # The threshold's first parts are the self-weight's point masses.
        self._parts_at_cusp = {
            part
            for part, weight in enumerate(element.self_weight.masses)
            if weight == element.sigmoid.critical_weight
        }
        # The choices for the bias, and then for an input of each law and status.
        self._extents = [[_of_bias(span, element) for span in _spans(element.bias)]]
        right, left = (extreme_outputs(side, element.sigmoid, SIGN[side]) for side in SIDES)
        for law in element.weights:
            spans = _spans(law) if element.connectivity else []
            if element.connectivity != 1:
                spans.append((sympy.S.Zero, sympy.S.Zero))
            for outputs in zip(right, left, strict=True):
                self._extents.append(
                    list(dict.fromkeys(_of_input(span, *outputs) for span in spans))
                )
        self._is_surely_saturated = cache(self._decide)

    def never_active(self, cell: Counts) -> bool:
        """Whether an element with these inputs is ACTIVE with probability zero."""
        groups = map(_Group, self._extents, (1, *cell))
        branches: list[Iterator[list[_Group]]] = [iter([[group for group in groups if group.size]])]
        for _ in range(_MAX_CHOICES):
            if not branches:
                return True
            choice = next(branches[-1], None)
            if choice is None:
                branches.pop()
            elif not self._is_surely_saturated(_extent_of_sum(choice)):
                if all(len(group.extents) == 1 for group in choice):
                    return False
                branches.append(_narrower_choices(choice))
        return False

    def _decide(self, extent: _Extent) -> bool:
        """Whether each part of the self-weight's law leaves a sum with this extent saturated."""
        boundaries_coincide = extent.is_continuous and not extent.splits_sides
        parts = enumerate(zip(self._right.parts, self._left.parts, strict=True))
        return all(
            (boundaries_coincide and part in self._parts_at_cusp)
            or always_above(right, *extent.right)
            or always_above(left, *extent.left)
            for part, (right, left) in parts
        )


def _spans(law: Law) -> list[Span]:
    spans = [(place, place) for place in law.masses]
    for segment in law.segments:
        for half_line in ((-sympy.oo, sympy.S.Zero), (sympy.S.Zero, sympy.oo)):
            if half := segment.within(*half_line):
                spans.append((half.lower, half.upper))
    return spans


def _of_bias(span: Span, element: Element) -> _Extent:
    """The extent of the bias and the external input."""
    (lower, upper), (least, greatest) = span, element.input
    is_point = lower == upper
    right, left = _Maximum(-lower - least, is_point), _Maximum(upper + greatest, is_point)
    return _Extent(right, left, not is_point, least != greatest)


def _of_input(span: Span, on_right: Span, on_left: Span) -> _Extent:
    """The extent of one input, given ε times its outputs for a negative and a positive weight."""
    lower, upper = span
    which = 1 if at_most(sympy.S.Zero, lower) else 0

    def maximum(output: sympy.Expr) -> _Maximum:
        if output == 0:
            return _Maximum(sympy.S.Zero, True)
        return _Maximum(output * (upper if output > 0 else lower), lower == upper)

    right, left = maximum(on_right[which]), maximum(on_left[which])
    splits_sides = on_right[which] != -on_left[which] and span != (0, 0)
    return _Extent(right, left, not (right.has_mass and left.has_mass), splits_sides)


def _extent_of_sum(groups: Sequence[_Group]) -> _Extent:
    """What holds of the sum of all the parameters, whichever spans they are in."""
    hulls = [_hull(group.extents) for group in groups]

    def total(maxima: Sequence[_Maximum]) -> _Maximum:
        values = (group.size * most.value for group, most in zip(groups, maxima, strict=True))
        return _Maximum(sympy.Add(*values), all(most.has_mass for most in maxima))

    return _Extent(
        total([hull.right for hull in hulls]),
        total([hull.left for hull in hulls]),
        any(hull.is_continuous for hull in hulls),
        any(hull.splits_sides for hull in hulls),
    )


def _hull(extents: Sequence[_Extent]) -> _Extent:
    """What holds of one parameter, whichever of some extents it has."""
    return _Extent(
        max(extent.right for extent in extents),
        max(extent.left for extent in extents),
        all(extent.is_continuous for extent in extents),
        any(extent.splits_sides for extent in extents),
    )


def _narrower_choices(groups: list[_Group]) -> Iterator[list[_Group]]:
    """Take the first group that has a choice, and settle how many of it have its first extent."""
    index = next(i for i, group in enumerate(groups) if len(group.extents) > 1)
    (first, *others), size = groups[index]
    for settled in (size, *range(size)):
        parts = [_Group([first], settled), _Group(others, size - settled)]
        yield [*groups[:index], *(part for part in parts if part.size), *groups[index + 1 :]]
