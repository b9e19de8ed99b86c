"""What the inputs of one side add, at a triangle of counts; and what a way to its table gives."""

import math
from abc import ABC, abstractmethod
from functools import cache

import numpy as np
import sympy

from symctsn.arithmetic.balls import tight
from symctsn.arithmetic.extended import Array, Long, to_long
from symctsn.element.absolute.decay import Decay
from symctsn.element.absolute.measures import finite, measure
from symctsn.element.inputs import contributions
from symctsn.model.element import Element
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import NOTHING, Formula, segments_of
from symctsn.sigmoids.sides import SIGN

TAIL = 1e-21
"""The chance that the sum is outside its range, at each end."""


class Sums:
    """An element has `inputs`, of which at most `depth` are saturated.

    An ON, OFF or ACTIVE one *moves* the sum with the chance in `shares`, and then adds a draw from
    one of the `laws`, times ε. Make this at the working precision.
    """

    def __init__(self, side: str, element: Element, inputs: int, depth: int) -> None:
        self.side, self.element, self.inputs, self.depth = side, element, inputs, depth
        self.corners = np.array(
            [(0, 0, inputs), (depth, 0, inputs - depth), (0, depth, inputs - depth)]
        )
        whole, used = contributions(side, element, SIGN[side]), np.sum(self.corners, axis=0)
        moving = cache(_moving)
        parts = [moving(law if use else NOTHING) for law, use in zip(whole, used, strict=True)]
        self.shares = np.array([to_long(tight(share)) for share, _ in parts], Long)
        self.laws = [law for _, law in parts]
        known = {law: (law.atoms, finite(segments_of(law))) for law in self.laws}
        found = {law: (measure(*each), Decay(*each)) for law, each in known.items()}
        self.measures, self.decays = zip(*map(found.__getitem__, self.laws), strict=True)
        self.low, self.high = -self._reach(-1), self._reach(1)

    def _reach(self, sign: int) -> float:
        """How far the sum goes one way: by its support, or by Chernoff's bound if that is less."""
        tops = np.array([max(sign * each.low, sign * each.high, 0) for each in self.measures])
        if not tops.any():
            return 0
        scale = max(max(-each.low, each.high) for each in self.measures)
        slopes, logs = np.geomspace(1e-3, 30, 40) / scale, []
        for share, each in zip(self.shares.astype(float), self.measures, strict=True):
            places, masses = (part.astype(float) for part in each.nodes(0))
            logs.append(np.log1p(share * np.expm1(sign * np.outer(slopes, places)) @ masses))
        chernoff = ((self.corners @ np.array(logs)).max(0) - math.log(TAIL)) / slopes
        return max(0, float(min((self.corners @ tops).max(), chernoff.min())))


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
        """The chance of saturating at [u, d], with 0 beyond the depth, and the greatest error."""
