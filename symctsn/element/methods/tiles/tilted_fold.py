"""Find where along the fold a tilted self-weight has its mass.

Write Q = ±T for the threshold. A tiled sum needs the law of Q times e^(−tilt·Q), and far out in a
tail nearly all of that comes from a short stretch of self-weights. This module finds the stretch.
It halves panels of the fold until each is either negligible, or so even that a Gauss rule can
integrate it.
"""

import heapq
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from flint import arb, arb_poly

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.precision import Undecided
from symctsn.element.threshold import Arc
from symctsn.piecewise.tiles.curves import Curve, upper_sum
from symctsn.piecewise.tiles.taylor import Point, to_ball, to_point


class TiltedPoint(NamedTuple):
    """A point of the fold, with the log of the tilted density's exponential factor there.

    The slope of that log in w has two parts. Each is monotone along an arc.
    """

    parameter: arb
    weight: arb
    level: Point
    log_density: arb
    slope_from_law: arb
    slope_from_tilt: arb


class TiltedArc:
    """An arc of the fold, with Q = `sign`·T at its ends, and the self-weight's density on it."""

    def __init__(self, arc: Arc, sign: int, levels: tuple[Point, Point], density: Curve) -> None:
        self.fold, self.levels, self._sign = arc.fold, levels, sign
        ends = zip((arc.bottom, arc.top), levels, strict=True)
        self._ends = sorted(ends, key=lambda end: end[0].weight.ball.mid())
        # With u = w − origin, the density is polynomial(u)·exp(slope·u − bend·u²/2).
        self._origin, self._slope, self._curvature = map(
            to_ball, (density.origin, density.slope, density.curvature)
        )
        self._polynomial = density.polynomial
        width = to_ball(density.upper - density.lower) if density.polynomial.degree() else arb(0)
        sizes = [abs(coefficient) for coefficient in density.polynomial.coeffs()]
        self.polynomial_bound = arb_poly(sizes)(width).upper()

    def ends(self, tilt: arb) -> tuple[TiltedPoint, TiltedPoint | None]:
        """Its ends, by rising weight. The second is `None` if it is infinitely far."""
        (first, first_level), (last, last_level) = self._ends
        start = self._point(first.parameter.ball.mid(), tilt)._replace(level=first_level)
        if not last.weight.ball.is_finite():
            return start, None
        return start, self._point(last.parameter.ball.mid(), tilt)._replace(level=last_level)

    def rounding_error(self, tilt: arb) -> arb:
        """The mass that it may gain or lose as its ends are rounded."""
        ends = (place.parameter.ball for place, _ in self._ends if place.weight.ball.is_finite())
        return upper_sum(*(abs(self.level_and_density(end, tilt)[1]) * end.rad() for end in ends))

    def level_and_density(self, parameter: arb, tilt: arb) -> tuple[arb, arb]:
        """Q, and the tilted density in the fold's parameter."""
        weight, rate = self.fold.weight(parameter)
        u, level = weight - self._origin, self._sign * self.fold.level(parameter)[0]
        return level, self._polynomial(u) * self._log_density(u, level, tilt).exp() * abs(rate)

    def slope_from_tilt(self, output: arb, tilt: arb) -> arb:
        """The slope of −tilt·Q in w, where the sigmoid has some output. It uses dI = −ξ·dw."""
        return tilt * self._sign * self.fold.sign * output

    def between(self, start: TiltedPoint, end: TiltedPoint | None, tilt: arb) -> TiltedPoint:
        """The middle of a panel; or a point further out, if it has no end."""
        fold, sigmoid = self.fold, self.fold.sigmoid
        here = fold.variable_at(start.parameter)
        if end is not None:
            step = (fold.variable_at(end.parameter) - here) / 2
        else:
            unit = ball((sigmoid.upper - sigmoid.lower) * sigmoid.critical_weight) / 4
            outward = arb(-1) if fold.branch.end.is_finite else fold.sign * unit
            step = (here - fold.variable_at(ball(sigmoid.inflection))) / 2 + outward
        parameter, _ = fold.parameter_at((here + step).mid())
        return self._point(parameter.mid(), tilt)

    def crossing(self, level: Point, start: TiltedPoint, end: TiltedPoint) -> arb:
        """The parameter at which Q has a value, or that of the end which is nearer to it."""
        sign = self._sign
        below, above = sorted((start, end), key=lambda point: sign * point.level)
        if sign * below.level < sign * level < sign * above.level:
            with suppress(Undecided):  # Then it is an end, as far as the precision can tell.
                return self.fold.crossing(
                    to_ball(sign * level), below.parameter, above.parameter
                ).mid()
        return min(start, end, key=lambda point: abs(point.level - level)).parameter

    def _point(self, parameter: arb, tilt: arb) -> TiltedPoint:
        weight, level = self.fold.weight(parameter)[0], self._sign * self.fold.level(parameter)[0]
        u = weight - self._origin
        log_density = self._log_density(u, level, tilt)
        if not log_density.is_finite():
            raise Undecided
        from_law = self._slope - self._curvature * u
        from_tilt = self.slope_from_tilt(self.fold.output(parameter)[0], tilt)
        return TiltedPoint(parameter, weight, to_point(level), log_density, from_law, from_tilt)

    def _log_density(self, u: arb, level: arb, tilt: arb) -> arb:
        return (self._slope - self._curvature * u / 2) * u - tilt * level


class FoldPanel(NamedTuple):
    """The part of an arc between two points."""

    arc: TiltedArc
    start: TiltedPoint
    end: TiltedPoint

    def mass_at(self, log_density: arb) -> arb:
        """Its mass, if the log of the exponential factor had one value all along it."""
        return (
            log_density.exp() * abs(self.end.weight - self.start.weight) * self.arc.polynomial_bound
        )


class FoldPanels(NamedTuple):
    """The panels that matter; the rough mass of the whole law; and a bound on what is left out."""

    kept: list[FoldPanel]
    mass: arb
    lost: arb


def find_panels(
    arcs: Sequence[TiltedArc],
    tilt: Point,
    other_mass: arb,
    share: arb,
    most_change: int,
    budget: Budget,
) -> FoldPanels:
    """Take the heaviest panel again and again, until the rest are a small `share` of the mass.

    A panel is kept if its log density changes by less than `most_change`, and is else halved.
    """
    tilt, mass, kept, serial = to_ball(tilt), other_mass, [], count()
    heap: list[tuple[arb, int, TiltedArc, TiltedPoint, TiltedPoint | None, arb]] = []

    def push(arc: TiltedArc, start: TiltedPoint, end: TiltedPoint | None) -> None:
        bound, change = _mass_and_change(arc, start, end, tilt)
        heaviest_first = -(bound * arc.polynomial_bound).upper()
        heapq.heappush(heap, (heaviest_first, next(serial), arc, start, end, change))

    for arc in arcs:
        push(arc, *arc.ends(tilt))
    while heap and not -heap[0][0] * len(heap) < mass * share:
        budget.spend()
        _, _, arc, start, end, change = heapq.heappop(heap)
        if end is not None and (start.level == end.level or start.weight.overlaps(end.weight)):
            raise Undecided
        if end is not None and change < most_change:
            kept.append(FoldPanel(arc, start, end))
            mass += kept[-1].mass_at((start.log_density + end.log_density) / 2).mid()
        else:
            middle = arc.between(start, end, tilt)
            push(arc, start, middle)
            push(arc, middle, end)
    lost = upper_sum(*(-entry[0] for entry in heap), *(arc.rounding_error(tilt) for arc in arcs))
    return FoldPanels(kept, mass, lost)


def _mass_and_change(
    arc: TiltedArc, start: TiltedPoint, end: TiltedPoint | None, tilt: arb
) -> tuple[arb, arb]:
    """Bounds on the exponential factor's integral over a panel, and on the change in its log."""
    if end is None:  # Only a normal density has no end, and it falls ever faster.
        far_slope = arc.slope_from_tilt(ball(arc.fold.limit), tilt)
        fall = -start.slope_from_law - start.slope_from_tilt.max(far_slope)
        return start.log_density.exp() / fall if fall > 0 else arb.pos_inf(), arb.pos_inf()
    # Each part of the slope is monotone, so its values at the ends bound it.
    rise = start.slope_from_law.max(end.slope_from_law) + start.slope_from_tilt.max(
        end.slope_from_tilt
    )
    fall = -(
        start.slope_from_law.min(end.slope_from_law)
        + start.slope_from_tilt.min(end.slope_from_tilt)
    )
    width = abs(end.weight - start.weight)
    peak = (start.log_density + width * rise.max(0)).min(end.log_density + width * fall.max(0))
    return peak.upper().exp() * width, width * rise.max(fall)
