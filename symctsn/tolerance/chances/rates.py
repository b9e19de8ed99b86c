"""The table of an element's chances of ON and of OFF, each by the quickest way."""

import math
from functools import partial

import numpy as np

from symctsn.arithmetic.precision import decide
from symctsn.base.errors import PrecisionError, TooMuchWork
from symctsn.model.element import Element
from symctsn.sigmoids.sides import SIDES
from symctsn.tolerance.chances.exact import ExactChances
from symctsn.tolerance.chances.fourier import ByFourier
from symctsn.tolerance.chances.input_sum import InputSum
from symctsn.tolerance.chances.lattice import OnLattice
from symctsn.tolerance.chances.way import Way
from symctsn.tolerance.long_doubles import Array, Long, half_unit

_QUICK_SECONDS = 0.5  # A way that takes no longer is not worth the search for a quicker one.
_MAX_CELLS = 50_000  # For the exact method.
_SOURCES_OF_ERROR = 6  # In one side's table. Each is allowed as much.


class Rates:
    """P(ON) and P(OFF) when u + d ≤ `depth` of the `inputs` are ON and OFF, and the rest ACTIVE.

    `floors` and `ceiling` are quick bounds, from which to tell what counts matter. Then `plan` says
    where and how well the rates are needed, and `table` does the work.
    """

    def __init__(self, element: Element, inputs: int, depth: int) -> None:
        self._totals = [decide(partial(InputSum, side, element, inputs, depth)) for side in SIDES]
        self.floors = [total.floor() for total in self._totals]  # Below each rate, at any counts.
        self._ways: list[Way] = []

    def ceiling(self, depth: int) -> float:
        """A quick guess, from above, at the greatest P(ON) plus the greatest P(OFF) in a depth."""
        return sum(total.ceiling(depth) for total in self._totals)

    def plan(self, start: tuple[int, int], depth: int, goal: float) -> float:
        """Aim at a summed error of `goal`, from `start` to a depth. Return a rough time."""
        for total in self._totals:
            total.restrict(depth, start)
        goal_per_source = goal / len(SIDES) / _SOURCES_OF_ERROR
        self._ways = [_quickest(total, goal_per_source) for total in self._totals]
        return sum(way.seconds for way in self._ways)

    def table(self) -> tuple[Array, float]:
        """The two rates in doubles, at [:, u, d], and the sum of their errors.

        Before the start they are the `floors`, and past the depth they are 0.
        """
        rates, summed_error = [], 0.0
        for way, floor in zip(self._ways, self.floors, strict=True):
            values, error = way.table()
            on, off = way.total.start
            values[:on] = values[:, :off] = floor
            values *= _within(way.total.depth)
            doubles = values.astype(float)
            rates.append(doubles)
            summed_error += error + half_unit(doubles)
        return np.array(rates), summed_error


class CellByCell(Way):
    """The exact method at every count. It serves any laws, but not thousands of inputs."""

    def __init__(self, total: InputSum, goal: float) -> None:
        super().__init__(total, goal)
        if math.comb(total.depth + 2, 2) <= _MAX_CELLS:
            counts = np.argwhere(_within(total.depth)).tolist()
            cells = [(u, d, total.inputs - u - d) for u, d in counts]
            self._exact = ExactChances(total.side, total.element, cells)
            self.seconds = self._exact.seconds

    def table(self) -> tuple[Array, float]:
        inside = _within(self.total.depth)
        table = np.zeros(inside.shape, Long)
        table[inside], error = self._exact.values()
        return table, error


WAYS: list[type[Way]] = [ByFourier, OnLattice, CellByCell]


def _quickest(total: InputSum, goal: float) -> Way:
    usual, *others = WAYS
    best = usual(total, goal)
    for other in others:
        if best.seconds > _QUICK_SECONDS:
            best = min(best, other(total, goal), key=lambda way: way.seconds)
    if best.seconds < math.inf:
        return best
    if total.high - total.low < total.margin.rounding:
        raise PrecisionError(
            "doubles cannot resolve these weights beside the bias and the threshold; "
            "ask for digits in place of a tolerance"
        )
    raise TooMuchWork(
        f"the sum of {total.inputs} inputs is too rough for a tolerance: the weights have heavy "
        "point masses that are not all on one coarse grid, or are tiny beside the other laws"
    )


def _within(depth: int) -> Array:
    """Whether u + d ≤ depth, at [u, d]."""
    return np.flipud(np.tri(depth + 1, dtype=bool))
