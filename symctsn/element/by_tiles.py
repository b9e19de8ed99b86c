"""The quadrature method for an element with a normal law: sums on tiles, against the threshold."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import partial

import sympy
from flint import arb, ctx

from symctsn.base import limits
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.method import Method
from symctsn.element.threshold_tiles import Level
from symctsn.model.element import Element
from symctsn.model.status import Chances, Counts
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import Formula, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.tiles.tails import Tails
from symctsn.sigmoids.sides import SIDES, SIGN

_SPARED_BITS = 32  # An ACTIVE chance that loses more by subtraction is found from its own tail.


class ByTiles(Method):
    """The element saturates on a side if ε·(θ + X) − T < 0."""

    dear = True

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        super().__init__(element, cells)
        self._first_bits = 0
        self._laws: dict[str, list[Formula]] = {}
        self._counts: dict[str, dict[Counts, Counts]] = {}
        for side in SIDES:
            slots = defaultdict(list)
            for slot, law in enumerate(contributions(side, element, SIGN[side])):
                if law != point_mass(sympy.S.Zero) and any(cell[slot] for cell in cells):
                    slots[law].append(slot)
            self._laws[side] = [signed_bias(side, element), *slots]
            self._counts[side] = {
                cell: (1, *(sum(cell[slot] for slot in each) for each in slots.values()))
                for cell in cells
            }

    @classmethod
    def check(cls, element: Element) -> None:
        element.require_densities()

    def seconds(self, bits: int) -> float:
        return sum(_seconds(self._laws[s], {*self._counts[s].values()}, bits) for s in SIDES)

    def saturated(self, side: str) -> Mapping[Counts, arb]:
        return self.tail(side, self.cells, 1)

    def tail(self, side: str, cells: Collection[Counts], way: int) -> dict[Counts, arb]:
        """The chance of saturating on a side, or with a `way` of −1, of not doing so."""
        laws = [rescaled(law, sympy.S(way)) for law in self._laws[side]]
        counts = self._counts[side]
        tails = Tails(laws, partial(Level, side, self.element, -way))
        # The driver doubles the precision only if a bound on a faint chance did not serve.
        self._first_bits = self._first_bits or ctx.prec
        bound_faint = ctx.prec < 2 * self._first_bits
        found = tails.below({counts[cell] for cell in cells}, way == 1, bound_faint)
        return {cell: found[counts[cell]] for cell in cells}

    def _compute(self) -> Mapping[Counts, Chances]:
        limits.check_time(self.seconds(ctx.prec), "ask for fewer digits, or use sample")
        found = dict(super()._compute())
        least = ctx.prec - _SPARED_BITS
        poor = [cell for cell, each in found.items() if each.active.rel_accuracy_bits() < least]
        for status, side in enumerate(SIDES):
            if cells := [cell for cell in poor if found[cell][status] > 0.75]:
                for cell, rest in self.tail(side, cells, -1).items():
                    found[cell] = found[cell]._replace(active=rest - found[cell][1 - status])
        return found


def _seconds(laws: list[Formula], table: Collection[Counts], bits: int) -> float:
    """A rough time for one side's table. It is too low for laws of very different scales."""
    parts = [segments_of(law) for law in laws]
    depth = max(map(sum, table), default=0)
    sums = len(table) * 0.6 * math.sqrt(depth)
    if any(map(_is_whole_bell, parts)):  # The sums meet in the middle.
        varied = max(len(laws) - 1, 1)
        sums = 1.5 * len(table) ** (math.ceil(varied / 2) / varied) + len(table) / 25
    widest = max(map(len, parts))
    return float((sums * widest**1.5 + 4) * 0.05 * (bits / 160) ** 2.5)


def _is_whole_bell(parts: list[Segment]) -> bool:
    if len(parts) != 1 or (bell := parts[0].bell) is None:
        return False
    return bool(min(bell[0] - parts[0].lower, parts[0].upper - bell[0]) > 20 * bell[1])
