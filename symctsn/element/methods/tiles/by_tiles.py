"""The default method for an element with a normal law. Its sums have no formula, so they are tiled.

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
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.methods.method import Method
from symctsn.element.methods.tiles.tilted_threshold import SignedThreshold
from symctsn.model.element import Element
from symctsn.model.status import Chances, Counts
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.tiles.tails import Tails
from symctsn.sigmoids.sides import SIDES, SIGN

_SPARED_BITS = 32  # An ACTIVE chance that loses more by subtraction is found from its own tail.
_NEARLY_SURE = 0.75
_WHOLE_CURVE = 20  # Standard deviations either side of the mean.


class ByTiles(Method):
    """The method for any sigmoid and any law that has a density. Its error is estimated."""

    bits_are_costly = True

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        super().__init__(element, cells)
        self._first_bits = 0
        # For each side: the distinct laws in the sum, and how many copies of them each cell has.
        self._laws: dict[str, list[ExactDensity]] = {}
        self._copies: dict[str, dict[Counts, Counts]] = {}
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
        element.require_densities()

    def seconds(self, bits: int) -> float:
        return sum(
            _seconds(self._laws[side], set(self._copies[side].values()), bits) for side in SIDES
        )

    def saturated(self, side: str) -> Mapping[Counts, arb]:
        return self.tail(side, self.cells, saturating=True)

    def tail(self, side: str, cells: Collection[Counts], saturating: bool) -> dict[Counts, arb]:
        """The chance of saturating on a side, or of not doing so, with no subtraction from 1."""
        sign, copies = 1 if saturating else -1, self._copies[side]
        laws = [rescaled(law, sympy.S(sign)) for law in self._laws[side]]
        tails = Tails(laws, partial(SignedThreshold, side, self.element, -sign))
        # An extremely small chance is at first only bounded. If that does not serve, the driver
        # doubles the precision, and the chance is then computed.
        self._first_bits = self._first_bits or ctx.prec
        may_only_bound = ctx.prec < 2 * self._first_bits
        chances = tails.below({copies[cell] for cell in cells}, saturating, may_only_bound)
        return {cell: chances[copies[cell]] for cell in cells}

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


def _seconds(laws: list[ExactDensity], table: Collection[Counts], bits: int) -> float:
    """A rough time for one side's table, fitted to the cases of `benchmarks/cases_laws.py`.

    It is too low for laws of very different scales.
    """
    segments = [segments_of(law) for law in laws]
    if any(map(_is_whole_normal_curve, segments)):  # The sums then meet in the middle.
        varied = max(len(laws) - 1, 1)
        convolutions = 1.5 * len(table) ** (math.ceil(varied / 2) / varied) + len(table) / 25
    else:
        convolutions = 0.6 * len(table) * math.sqrt(max(map(sum, table), default=0))
    most_segments = max(map(len, segments))
    return float((convolutions * most_segments**1.5 + 4) * 0.05 * (bits / 160) ** 2.5)


def _is_whole_normal_curve(segments: list[Segment]) -> bool:
    if len(segments) != 1 or segments[0].bell is None:
        return False
    (mean, deviation), lower, upper = segments[0].bell, segments[0].lower, segments[0].upper
    return bool(min(mean - lower, upper - mean) > _WHOLE_CURVE * deviation)
