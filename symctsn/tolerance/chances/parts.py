"""Laws that are made from others, to put questions to the exact method."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from symctsn.arithmetic.precision import decide
from symctsn.element.quadrature import ByQuadrature
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.model.laws.uniform import Uniform
from symctsn.model.status import Counts
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.normal import NOTHING, Formula, segments_of
from symctsn.piecewise.segments import Segment
from symctsn.sigmoids.sides import SIGN
from symctsn.tolerance.chances.measures import finite
from symctsn.tolerance.extended import Array, Long, to_long

_BITS = 88  # At which `decide` starts.


@dataclass(frozen=True)
class Part(Law):
    """The law with a density, whose normal curves may be `cut` to finite segments."""

    formula: Formula
    cut: bool = False

    @property
    def density(self) -> Formula:
        return self.formula

    @property
    def segments(self) -> list[Segment]:
        return finite(segments_of(self.formula)) if self.cut else segments_of(self.formula)

    def record(self) -> Any:
        return str(self)

    def __str__(self) -> str:
        return repr(self.formula)


def as_inputs(
    element: Element, side: str, laws: Sequence[Formula], counts: Iterable[Counts]
) -> tuple[Element, list[Counts]]:
    """An element and its cells, for some `counts` of inputs whose draws times ε are from `laws`."""
    status = int(element.sigmoid.upper == 0)  # One that passes its weight on.
    factor = SIGN[side] / (element.sigmoid.upper, element.sigmoid.lower)[status]
    weights = tuple(
        Part(rescaled(law, factor)) if law != NOTHING else Uniform(0, 0) for law in laws
    )
    cells = [tuple(k * (i == status) for k in each for i in range(3)) for each in counts]
    return element._replace(weights=weights, connectivity=sympy.S.One), cells


class Exactly:
    """The chances of saturating on one side at some cells, by the exact method."""

    def __init__(self, side: str, element: Element, cells: Collection[Counts]) -> None:
        self._side, self._method = side, ByQuadrature.of(element, cells)
        self.seconds = self._method.seconds(_BITS) / 2

    def values(self) -> tuple[Array, float]:
        """In the order of the cells, with their greatest error."""
        return decide(self._values)

    def _values(self) -> tuple[Array, float]:
        chances = self._method.saturated(self._side)
        balls = [chances[cell] for cell in self._method.cells]
        error = max(float(each.rad()) for each in balls)
        return np.array([*map(to_long, balls)], Long), error
