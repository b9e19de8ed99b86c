"""An element's chances to an absolute error, for every count of up to thousands of inputs."""

import math
from functools import partial

import numpy as np

from symctsn.arithmetic.precision import decide
from symctsn.base.errors import PrecisionError, TooMuchWork
from symctsn.model.element import Element
from symctsn.sigmoids.sides import SIDES
from symctsn.tolerance.chances.fourier import ByFourier
from symctsn.tolerance.chances.lattice import OnLattice
from symctsn.tolerance.chances.parts import Exactly
from symctsn.tolerance.chances.sums import Sums, Way
from symctsn.tolerance.extended import Array, Long

_QUICK = 0.5  # Seconds that are not worth the search for a quicker way.
_MAX_CELLS = 50_000
_PARTS = 6  # Of the error of a table, which are each allowed as much.


class CellByCell(Way):
    """The exact method itself. It serves any laws, but not thousands of inputs."""

    def __init__(self, sums: Sums, goal: float) -> None:
        super().__init__(sums, goal)
        if math.comb(sums.depth + 2, 2) <= _MAX_CELLS:
            self._places = np.nonzero(np.tri(sums.depth + 1)[::-1])
            pairs = zip(*(each.tolist() for each in self._places), strict=True)
            cells = [(u, d, sums.inputs - u - d) for u, d in pairs]
            self._exactly = Exactly(sums.side, sums.element, cells)
            self.seconds = self._exactly.seconds

    def table(self) -> tuple[Array, float]:
        found = np.zeros((self.sums.depth + 1,) * 2, Long)
        found[self._places], error = self._exactly.values()
        return found, error


WAYS: list[type[Way]] = [ByFourier, OnLattice, CellByCell]


class Rates:
    """P(ON) and P(OFF) when u + d ≤ `depth` of the `inputs` are ON and OFF, and the rest ACTIVE.

    `plan` says how well they are needed, and `table` then does the work.
    """

    def __init__(self, element: Element, inputs: int, depth: int) -> None:
        self._sums = [decide(partial(Sums, side, element, inputs, depth)) for side in SIDES]
        self.floors = [each.floor() for each in self._sums]  # Below each chance, at any counts.
        self._ways: list[Way] = []

    def ceiling(self, depth: int) -> float:
        """A quick guess, from above, at the greatest P(ON) plus the greatest P(OFF) in a depth."""
        return sum(each.ceiling(depth) for each in self._sums)

    def plan(self, start: tuple[int, int], depth: int, goal: float) -> float:
        """Aim at a summed error of `goal`, from `start` to a depth. Return a rough time."""
        for each in self._sums:
            each.limit(depth, start)
        self._ways = [_cheapest(each, goal / 2 / _PARTS) for each in self._sums]
        return sum(way.seconds for way in self._ways)

    def table(self) -> tuple[Array, float]:
        """The two in doubles, at [:, u, d], and their error. Before the start they are `floors`."""
        found, total = [], 0.0
        for way, floor in zip(self._ways, self.floors, strict=True):
            (values, error), (on, off) = way.table(), way.sums.start
            values[:on] = values[:, :off] = floor
            values *= np.tri(len(values), dtype=bool)[::-1]
            found.append(doubles := values.astype(float))
            total += error + float(np.spacing(min(doubles.max(), 0.75))) / 2
        return np.array(found), total


def _cheapest(sums: Sums, goal: float) -> Way:
    best = WAYS[0](sums, goal)
    for kind in WAYS[1:]:
        if best.seconds > _QUICK:
            best = min(best, kind(sums, goal), key=lambda way: way.seconds)
    if best.seconds == math.inf:
        if sums.high - sums.low < sums.margin.blur:
            raise PrecisionError(
                "doubles cannot resolve these weights beside the bias and the threshold; "
                "ask for digits in place of a tolerance"
            )
        raise TooMuchWork(
            f"the sum of {sums.inputs} inputs is too rough for a tolerance: the weights have heavy "
            "point masses that are not all on one coarse grid, or are tiny beside the other laws"
        )
    return best
