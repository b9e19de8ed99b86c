"""Chances by the exact method, and the made-up laws and elements with which to ask it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from symctsn.arithmetic.precision import decide
from symctsn.element.methods import DEFAULT
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.model.laws.uniform import Uniform
from symctsn.model.status import Counts, Inputs
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import NOTHING, ExactDensity, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.sigmoids.sides import SIGN
from symctsn.tolerance.chances.measures import without_tails
from symctsn.tolerance.long_doubles import Array, Long, to_long

_BITS = 88  # At which `decide` starts.


@dataclass(frozen=True)
class FormulaLaw(Law):
    """The law whose density is a `formula`. With `cut_tails`, all its segments are finite."""

    formula: ExactDensity
    cut_tails: bool = False

    @property
    def density(self) -> ExactDensity:
        return self.formula

    @property
    def segments(self) -> list[Segment]:
        segments = segments_of(self.formula)
        return without_tails(segments) if self.cut_tails else segments

    def record(self) -> Any:
        return str(self)

    def __str__(self) -> str:
        return repr(self.formula)


class ExactChances:
    """The chances of saturating on one side at some cells. `seconds` is a rough time."""

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        self._side, self._method = side, DEFAULT.of(element, cells)
        self.seconds = self._method.seconds(_BITS) / 2  # The method's time is for both sides.

    @classmethod
    def of_draws(
        cls, side: str, element: Element, laws: Sequence[ExactDensity], draws: Iterable[Counts]
    ) -> "ExactChances":
        """With X a sum of draws from some `laws`. Each of `draws` says how many come from each.

        The method knows only of weights and statuses. So each law is posed as a law of weights,
        whose senders all have a status in which their output is not 0.
        """
        sigmoid = element.sigmoid
        senders_are_on = sigmoid.upper != 0
        factor = SIGN[side] / (sigmoid.upper if senders_are_on else sigmoid.lower)
        weights = tuple(
            FormulaLaw(rescaled(law, factor)) if law != NOTHING else Uniform(0, 0) for law in laws
        )
        cells = []
        for counts in draws:
            cell: Counts = ()
            for count in counts:
                cell += Inputs(count, 0, 0) if senders_are_on else Inputs(0, count, 0)
            cells.append(cell)
        return cls(side, element._replace(weights=weights, connectivity=sympy.S.One), cells)

    def values(self) -> tuple[Array, float]:
        """The chances in the order of the cells, and their greatest error."""
        return decide(self._values)

    def _values(self) -> tuple[Array, float]:
        chances = self._method.saturated(self._side)
        balls = [chances[cell] for cell in self._method.cells]
        error = max(float(chance.rad()) for chance in balls)
        return np.array([to_long(chance) for chance in balls], Long), error
