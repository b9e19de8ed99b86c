"""What the inputs of one side add, at a triangle of counts; and what a way to its table gives."""

import math
from abc import ABC, abstractmethod
from functools import cache

import numpy as np
import sympy

from symctsn.arithmetic.balls import tight
from symctsn.element.inputs import contributions
from symctsn.model.element import Element
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import NOTHING, Formula, segments_of
from symctsn.sigmoids.sides import SIGN
from symctsn.tolerance.chances.decay import Decay
from symctsn.tolerance.chances.margin import margin
from symctsn.tolerance.chances.measures import finite, measure
from symctsn.tolerance.extended import Array, Long, to_long

TAIL = 1e-21
"""The chance that the sum is outside its range, at each end."""


class Sums:
    """An element has `inputs`, of which at most `depth` are saturated.

    An ON, OFF or ACTIVE one *moves* the sum with the chance in `shares`, and then adds a draw from
    one of the `laws`, times ε. Make this at the working precision.
    """

    def __init__(self, side: str, element: Element, inputs: int, depth: int) -> None:
        self.side, self.element, self.inputs = side, element, inputs
        whole, used = contributions(side, element, SIGN[side]), (depth, depth, inputs)
        moving = cache(_moving)
        parts = [moving(law if use else NOTHING) for law, use in zip(whole, used, strict=True)]
        self.shares = np.array([to_long(tight(share)) for share, _ in parts], Long)
        self.laws = [law for _, law in parts]
        known = {law: (law.atoms, finite(segments_of(law))) for law in self.laws}
        found = {law: (measure(*each), Decay(*each)) for law, each in known.items()}
        self.measures, self.decays = zip(*map(found.__getitem__, self.laws), strict=True)
        self._ends = np.array([(min(each.low, 0), max(each.high, 0)) for each in self.measures])
        self._slopes = np.geomspace(1e-3, 30, 40) / (abs(self._ends).max() or 1)
        self._cumulants = [self._cumulant(sign * self._slopes) for sign in (-1, 1)]
        self.limit(depth)
        self.margin = margin(side, element, self.low, self.high)

    def limit(self, depth: int, start: tuple[int, int] = (0, 0)) -> None:
        """Keep to the counts from `start` to a depth, and bound the sum at those."""
        self.depth, self.start, self.corners = depth, start, self._corners(depth, *start)
        supports = abs(self.corners @ self._ends).max(0)
        bounds = [
            ((self.corners @ each).max(0) - math.log(TAIL)) / self._slopes
            for each in self._cumulants
        ]
        below, above = np.clip(np.min(bounds, axis=1), 0, supports).tolist()
        self.low, self.high = -below, above

    def ceiling(self, depth: int) -> float:
        """About the most that the chance of saturating can be within a depth, and rarely less."""
        levels, masses = self.margin.histogram
        logs = (self._corners(depth) @ self._cumulants[0]).max(0) + np.outer(levels, self._slopes)
        return float(self.margin.certain + masses @ np.exp(logs.min(1).clip(None, 0)))

    def floor(self) -> float:
        """No more than the chance of saturating when every input is ACTIVE."""
        levels, masses = self.margin.histogram
        lowest = levels - 2 * np.diff(levels[:2]).sum() - self.margin.blur
        logs = self.inputs * self._cumulants[1][2] - np.outer(lowest, self._slopes)
        return max(
            float(self.margin.certain - masses @ np.expm1(logs.min(1).clip(None, 0))) - 0.02, 0
        )

    def _corners(self, depth: int, on: int = 0, off: int = 0) -> Array:
        pairs = (on, off), (depth - off, off), (on, depth - on)
        return np.array([(u, d, self.inputs - u - d) for u, d in pairs])

    def _cumulant(self, slopes: Array) -> Array:
        """log E[e^(slope·x)] for what an input of each status adds."""
        nodes = (np.array(each.nodes(0), float) for each in self.measures)
        means = [np.expm1(np.outer(slopes, places)) @ masses for places, masses in nodes]
        return np.asarray(np.log1p(self.shares.astype(float)[:, None] * means))


def _moving(law: Formula) -> tuple[sympy.Expr, Formula]:
    """The chance of a value other than 0, and the law given that, if it can be."""
    rest = law + point_mass(sympy.S.Zero) * -law.atoms.get(sympy.S.Zero, 0)
    return (
        (sympy.S.Zero, rest) if rest == NOTHING else (share := rest.moment(0), rest * (1 / share))
    )


class Way(ABC):
    """A way to the table of some `Sums`, in which each source of error is to be within `goal`."""

    seconds = math.inf
    """A rough time, or infinity if it does not serve."""

    def __init__(self, sums: Sums, goal: float) -> None:
        self.sums, self.goal = sums, goal

    @abstractmethod
    def table(self) -> tuple[Array, float]:
        """The chance of saturating at [u, d], from the start to the depth, and its error."""
