"""The stretches of an element's threshold T = ε·I(w), with exact ends that may hold symbols.

`element/threshold.py` has the same stretches in balls, for any sigmoid. These are for the logistic
function and tanh, whose fold is rational in z = e^(g·s).
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy

from symctsn.model.element import Element
from symctsn.piecewise.region import region_of
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import at_most
from symctsn.sigmoids.fold import fold_edge, has_lambert_inverse, w, z_at_level, z_at_weight
from symctsn.sigmoids.fold_root import FoldRoot, turning_points
from symctsn.sigmoids.sides import SIGN
from symctsn.sigmoids.sigmoid import branch, logistic_rate, turning_weight


class ExactPlateau(NamedTuple):
    """One `level` of the threshold, taken with probability `mass`."""

    level: sympy.Expr
    mass: sympy.Expr


class ArcEnd(NamedTuple):
    """The threshold at an end of an arc, with z and 1/z there, each in its simplest form."""

    level: sympy.Expr
    z: sympy.Expr
    inverse: sympy.Expr


class ExactArc(NamedTuple):
    """A stretch of the fold on which the threshold is monotone.

    The self-weight's density is the polynomial with the `coefficients`. They are negated if the
    self-weight falls from the `bottom` of the arc to its `top`.
    """

    bottom: ArcEnd
    top: ArcEnd
    coefficients: tuple[sympy.Expr, ...]
    is_outer: bool
    """Whether the threshold never turns at any greater self-weight."""


class ExactThreshold:
    """The law of T on one side: its `plateaus`, the densities of its `ramps`, and its `arcs`."""

    def __init__(self, side: str, element: Element) -> None:
        self.side, self.sigmoid = side, element.sigmoid
        self._sign, self._critical = SIGN[side], element.sigmoid.critical_weight
        self.plateaus: list[ExactPlateau] = []
        self.ramps: list[Segment] = []
        self.arcs: list[ExactArc] = []
        for weight, mass in element.self_weight.masses.items():
            if at_most(weight, self._critical):
                level = self._straight_level(weight)
            else:
                level = self._end(weight).level
                _tell_region([weight - self._critical])
            self.plateaus.append(ExactPlateau(level, mass))
        for segment in element.self_weight.segments:
            if below := segment.within(-sympy.oo, self._critical):
                self._add_straight(below)
            self.arcs += self._arcs_of(segment)

    @property
    def levels(self) -> set[sympy.Expr]:
        """The thresholds at the ends of all the stretches."""
        levels = {plateau.level for plateau in self.plateaus}
        levels.update(end for ramp in self.ramps for end in (ramp.lower, ramp.upper))
        levels.update(end.level for arc in self.arcs for end in (arc.bottom, arc.top))
        return levels

    def z_inside(self, arc: ExactArc, level: sympy.Expr) -> sympy.Expr:
        """z where an arc's threshold has a level."""
        sigmoid, net_input = self.sigmoid, self._sign * level
        if has_lambert_inverse(sigmoid):
            return z_at_level(sigmoid, self.side, net_input)
        ratio = sigmoid.lower / (sigmoid.upper - sigmoid.lower)
        outer_branch = len(turning_points(ratio)) if self.side == "L" else 0
        return FoldRoot(
            logistic_rate(sigmoid) * net_input, ratio, outer_branch if arc.is_outer else 1
        )

    def _straight_level(self, weight: sympy.Expr) -> sympy.Expr:
        half = branch(self.sigmoid, self.side)
        return self._sign * (half.corner - half.saturated_output * weight)

    def _add_straight(self, weights: Segment) -> None:
        """Below w*, the threshold is linear in the self-weight."""
        slope = -self._sign * branch(self.sigmoid, self.side).saturated_output
        intercept = self._straight_level(sympy.S.Zero)
        if slope == 0:
            self.plateaus.append(ExactPlateau(intercept, weights.moment(0)))
        else:
            self.ramps.append(weights.moved(slope, intercept))

    def _arcs_of(self, weights: Segment) -> Iterator[ExactArc]:
        """Along the fold dI = −ξ·dw, so the threshold turns back where the output ξ is 0."""
        lower, upper = self.sigmoid.lower, self.sigmoid.upper
        at_cusp, far_out = (lower + upper) / 2, upper if self.side == "L" else lower
        stops = [self._critical, sympy.oo]
        if at_cusp * far_out < 0:
            stops.insert(1, turning_weight(self.sigmoid))
        for start, stop in pairwise(stops):
            if (part := weights.within(start, stop)) is None:
                continue
            is_outer = stop is sympy.oo
            output = far_out if is_outer and far_out != 0 else at_cusp
            direction = 1 if self._sign * output < 0 else -1
            bottom, top = [self._end(part.lower), self._end(part.upper)][::direction]
            premises = [part.lower - start, part.upper - start, part.upper - part.lower]
            if not is_outer:
                premises.append(stop - part.upper)
            _tell_region(premises, [top.level - bottom.level])
            signed = tuple(direction * coefficient for coefficient in part.coefficients)
            yield ExactArc(bottom, top, signed, is_outer)

    def _end(self, weight: sympy.Expr) -> ArcEnd:
        level = self._sign * fold_edge(self.side, self.sigmoid, extended=False)
        roots, other_side = z_at_weight(self.sigmoid), "R" if self.side == "L" else "L"
        formulas = level, roots[self.side], roots[other_side]
        return ArcEnd(*(formula.xreplace({w: weight}) for formula in formulas))


def _tell_region(premises: list[sympy.Expr], consequences: Sequence[sympy.Expr] = ()) -> None:
    """Tell any region what curved levels rest on, and what its inequalities cannot show of them."""
    if region := region_of(*premises):
        region.note(premises, consequences)
