"""The general method for an element with a normal law. Its sums have no formula, so they are tiled.

The element saturates on a side if ε·(θ + X) − T < 0. `piecewise.tiles` finds the chance that such
a sum is negative, and `tilted_threshold.py` gives it the law of T.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import partial

import sympy
from flint import arb, ctx

from symctsn.base import limits
from symctsn.base.errors import InputError
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.methods.method import Method
from symctsn.element.methods.tiles.tilted_threshold import SignedThreshold
from symctsn.model.element import Element
from symctsn.model.status import Chances, Counts
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import at_most
from symctsn.piecewise.tiles.sums import Copies
from symctsn.piecewise.tiles.tails import Tails
from symctsn.sigmoids.sides import SIDES, SIGN

_SPARED_BITS = 32  # An ACTIVE chance that loses more by subtraction is found from its own tail.
_NEARLY_SURE = 0.75
_WHOLE_CURVE = 20  # Standard deviations either side of the mean.


class ByTiles(Method):
    """The method for any sigmoid and any laws with normal parts. Its error is estimated."""

    bits_are_costly = True

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        super().__init__(element, cells)
        self._first_bits = 0
        # For each side: the distinct laws in the sum, and how many copies of them each cell has.
        self._laws: dict[str, list[ExactDensity]] = {}
        self._copies: dict[str, dict[Counts, Copies]] = {}
        for side in SIDES:
            positions = defaultdict(list)
            for position, law in enumerate(contributions(side, element, SIGN[side])):
                if law != point_mass(sympy.S.Zero) and any(cell[position] for cell in cells):
                    positions[law].append(position)
            self._laws[side] = [signed_bias(side, element), *positions]
            self._copies[side] = {
                cell: (1, *(sum(cell[i] for i in of_law) for of_law in positions.values()))
                for cell in cells
            }

    @classmethod
    def check(cls, element: Element) -> None:
        if element.is_polynomial:
            raise InputError("tiles serve only laws with normal parts")

    def seconds(self, bits: int) -> float:
        return sum(self._seconds_of(side, {*self._copies[side].values()}, bits) for side in SIDES)

    def saturated(self, side: str) -> Mapping[Counts, arb]:
        return self.tail(side, self.cells, saturating=True)

    def tail(self, side: str, cells: Collection[Counts], saturating: bool) -> dict[Counts, arb]:
        """The chance of saturating on a side, or of not doing so, with no subtraction from 1."""
        copies = self._copies[side]
        self._first_bits = self._first_bits or ctx.prec
        chances = self._tails_of(side, {copies[cell] for cell in cells}, saturating)
        return {cell: chances[copies[cell]] for cell in cells}

    def _seconds_of(self, side: str, table: Collection[Copies], bits: int) -> float:
        """The time for some of one side's sums."""
        return _seconds(self._laws[side], table, bits) if table else 0.0

    def _tails_of(
        self, side: str, table: Collection[Copies], saturating: bool
    ) -> dict[Copies, arb]:
        """`tail`, for some of one side's sums."""
        sign = 1 if saturating else -1
        laws = [rescaled(law, sympy.S(sign)) for law in self._laws[side]]
        tails = Tails(laws, partial(SignedThreshold, side, self.element, -sign))
        # An extremely small chance is at first only bounded. If that does not serve, the driver
        # doubles the precision, and the chance is then computed.
        may_only_bound = ctx.prec < 2 * self._first_bits
        return tails.below(table, saturating, may_only_bound)

    def _compute(self) -> Mapping[Counts, Chances]:
        limits.check_time(self.seconds(ctx.prec), "ask for fewer digits, or use sample")
        table = dict(super()._compute())
        enough = ctx.prec - _SPARED_BITS
        inexact = [cell for cell in table if table[cell].active.rel_accuracy_bits() < enough]
        if mostly_on := [cell for cell in inexact if table[cell].on > _NEARLY_SURE]:
            for cell, not_on in self.tail("R", mostly_on, saturating=False).items():
                table[cell] = table[cell]._replace(active=not_on - table[cell].off)
        if mostly_off := [cell for cell in inexact if table[cell].off > _NEARLY_SURE]:
            for cell, not_off in self.tail("L", mostly_off, saturating=False).items():
                table[cell] = table[cell]._replace(active=not_off - table[cell].on)
        return table


def _seconds(laws: list[ExactDensity], table: Collection[Copies], bits: int) -> float:
    """A rough time for one side's table. The first law is the bias.

    The numbers were fitted to the cases of `benchmarks/cases_laws.py`, and to single rows and
    entries of their tables. It is too low for laws of very different scales.
    """
    most_copies = [max(counts) for counts in zip(*table, strict=True)]
    segments = {i: segments_of(law) for i, law in enumerate(laws) if most_copies[i]}
    whole = [i for i, of_law in segments.items() if _is_whole_normal_curve(of_law)]
    longest = max(map(sum, table))
    if whole:  # The sums then meet in the middle.
        varied = max(len(segments) - 1, 1)
        convolutions = 1.5 * len(table) ** (math.ceil(varied / 2) / varied) + len(table) / 25
        # A cut normal curve is added one copy at a time, to a sum that has ever more tiles.
        cut = [i for i in segments if i not in whole and any(part.bell for part in segments[i])]
        convolutions += 0.25 * max((most_copies[i] for i in cut), default=0) ** 1.5
    elif all(_is_never_negative(laws[i]) for i in segments if i > 0):  # The sums keep few tiles.
        convolutions = 0.05 * (len(table) + longest)
    else:
        convolutions = 0.6 * len(table) * math.sqrt(longest)
    most_segments = max(map(len, segments.values()), default=0)
    return float((convolutions * most_segments**1.5 + 2) * 0.05 * (bits / 160) ** 2.5)


def _is_never_negative(law: ExactDensity) -> bool:
    return law.support is None or at_most(sympy.S.Zero, law.support[0])


def _is_whole_normal_curve(segments: list[Segment]) -> bool:
    return len(segments) == 1 and is_nearly_whole(segments[0])


def is_nearly_whole(segment: Segment) -> bool:
    """Whether it is a normal curve that is cut, if at all, only very far from its mean."""
    if segment.bell is None:
        return False
    mean, deviation = segment.bell
    return bool(min(mean - segment.lower, segment.upper - mean) > _WHOLE_CURVE * deviation)
