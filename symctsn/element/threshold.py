"""The law of an element's threshold, as its self-weight runs over its range.

An element is ON if its bias θ and least input X have θ + X > Ĩ_R(w), and OFF if its greatest input
has θ + X < Ĩ_L(w).

Both sides take one form. With sign ε = +1 on side L and −1 on side R, the threshold is
T = ε·I(w), and the element saturates when ε·(θ + X) < T. All that χ needs of T is its partial
moments E[(T − c)₊ᵏ]/k!, which `Threshold.moments` gives for every k as one series.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, Protocol

import sympy
from flint import arb, arb_poly, ctx

from symctsn.arithmetic.balls import Real, ball
from symctsn.arithmetic.series import MomentSeries
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import canonical
from symctsn.sigmoids.fold_balls import BallBranch, FoldPoint, ball_branch
from symctsn.sigmoids.sigmoid import Sigmoid

_MAX_KEPT_BITS = 12_000  # In one series. At most about 40 MB are then kept in all.

Coefficients = tuple[sympy.Expr, ...]
"""The coefficients of a polynomial p in w, to which the self-weight's density is proportional."""

Integral = Callable[[arb, arb, arb], arb_poly]
"""`integral(c, a, b)`: the series of ∫ e^(t·(T − c))·p(w) dw along the fold, from s = a to b."""

Integrals = Callable[[BallBranch, MomentSeries, Coefficients], Integral]
"""A method of integration."""


class Stretch(Protocol):
    """A stretch of self-weights over which the threshold is monotone."""

    @property
    def low(self) -> Real:
        """Its least threshold."""

    @property
    def high(self) -> Real:
        """Its greatest threshold."""

    def moments(self, level: Real) -> arb_poly:
        """Its share of the partial moments above a level that is below `high`."""


@dataclass
class Plateau:
    """One threshold, taken with probability `mass`."""

    mass: sympy.Expr
    low: Real
    high: Real
    series: MomentSeries

    def moments(self, level: Real) -> arb_poly:
        return self.series.exp(self.high.minus(level)) * ball(self.mass)


class Ramp:
    """Thresholds that are linear in the self-weight, and so have a `density` of the same form."""

    def __init__(self, density: Segment, series: MomentSeries) -> None:
        self.density, self._series = density, series
        self.low, self.high = Real.of(density.lower), Real.of(density.upper)

    @cached_property
    def _slopes(self) -> list[list[sympy.Expr]]:
        return slopes_at_ends(self.density)

    def moments(self, level: Real) -> arb_poly:
        total = arb_poly()
        for end, slopes, sign in zip((self.low, self.high), self._slopes, (-1, 1), strict=True):
            if (gap := end.minus(level)) > 0:
                for times, slope in enumerate(slopes, 1):
                    total += self._series.exp_integral(gap, times) * (sign * ball(slope))
        return total


def slopes_at_ends(density: Segment) -> list[list[sympy.Expr]]:
    """At each end, p, −p′, p″, … for a density p, as integration by parts needs them."""
    derivatives = [density]
    while len(coefficients := derivatives[-1].coefficients) > 1:
        negated = tuple(-k * coefficient for k, coefficient in enumerate(coefficients[1:], 1))
        derivatives.append(density._replace(coefficients=negated))
    ends = density.lower, density.upper
    return [[derivative.formula(end) for derivative in derivatives] for end in ends]


class _PanelEnd(NamedTuple):
    """A point of an arc, and the moments above its level."""

    level: arb
    parameter: arb
    moments: arb_poly


class Arc:
    """A stretch of the fold, on which the self-weight has the density `weights`.

    If that is a polynomial, it is `density` times the one with the `coefficients`. `density` is
    negative if the self-weight falls from the `bottom` of the arc to its `top`.

    The arc is cut into panels, and a level inside one is integrated only to that panel's top. The
    panels are fixed, so that no level's moments depend on which others were asked for.
    """

    def __init__(
        self,
        fold: BallBranch,
        ends: tuple[FoldPoint, FoldPoint],
        weights: Segment,
        integrals: Integrals | None,
        series: MomentSeries,
        panels: int,
    ) -> None:
        rising = ends[1].level.minus(ends[0].level) > 0
        self.bottom, self.top = ends if rising else ends[::-1]
        self.low, self.high = self.bottom.level, self.top.level
        *lesser, leading = weights.coefficients
        self.coefficients = (
            *(canonical(coefficient / leading) for coefficient in lesser),
            sympy.S.One,
        )
        self.fold, self.weights, self.density = fold, weights, leading if rising else -leading
        self._series, self._height = series, self.high.ball - self.low.ball
        self._integral = integrals(fold, series, self.coefficients) if integrals else None
        self._panel_ends = [_PanelEnd(self.high.ball, self.top.parameter.ball, arb_poly())]
        # Each panel's top, as a share of the way down. They are short at the ends, where T is flat.
        self._depths = [math.sin(math.pi * k / (2 * panels)) ** 2 for k in range(panels)]

    def moments(self, level: Real) -> arb_poly:
        if (gap := self.low.minus(level)) >= 0:
            return self._series.shift(self._panel_end(len(self._depths)).moments, gap)
        # A level just under a panel's top goes with the panel above, or it would be too thin.
        depth = 0.99 * float(self.high.minus(level) / self._height)
        panel = bisect_left(self._depths, depth, 1) - 1
        return self._moments_in(panel, level.ball, self._crossing(level.ball))

    def _panel_end(self, index: int) -> _PanelEnd:
        """The point below some number of panels. Each is found once."""
        while (count := len(self._panel_ends)) <= index:
            level, parameter = self.low.ball, self.bottom.parameter.ball
            if count < len(self._depths):
                level = (self.high.ball - self._depths[count] * self._height).mid()
                parameter = self._crossing(level)
            moments = self._moments_in(count - 1, level, parameter)
            self._panel_ends.append(_PanelEnd(level, parameter, moments))
        return self._panel_ends[index]

    def _crossing(self, level: arb) -> arb:
        return self.fold.crossing(level, self.bottom.parameter.ball, self.top.parameter.ball)

    def _moments_in(self, panel: int, level: arb, parameter: arb) -> arb_poly:
        """The moments above a point of a panel: an integral to its top, and then all above that."""
        assert self._integral is not None
        top = self._panel_end(panel)
        moments = self._integral(level, parameter, top.parameter) * ball(self.density)
        return moments + self._series.shift(top.moments, top.level - level) if panel else moments


class _ThresholdLaws(NamedTuple):
    """All of an element that its threshold depends on."""

    self_weight: Law
    sigmoid: Sigmoid


class Threshold:
    """The law of T on one side, at the working precision of its making.

    It has `length` moments, from `integrals`, if the self-weight's density is polynomial. Without
    those it tells only where T lies. `parts` has the stretches of each point mass, and of each
    segment on one side of w*. More `panels` to an arc are quicker for many levels inside it.
    """

    def __init__(
        self,
        side: str,
        element: Element | _ThresholdLaws,
        length: int = 0,
        integrals: Integrals | None = None,
        panels: int = 1,
    ) -> None:
        self.fold = fold = ball_branch(element.sigmoid, side)
        self.parts: list[list[Stretch]] = []
        series, critical = MomentSeries(length), element.sigmoid.critical_weight

        def excess(weight: sympy.Expr) -> arb:
            return Real.of(weight).minus(Real.of(critical))

        for weight, mass in element.self_weight.masses.items():
            level = fold.place(weight).level if excess(weight) > 0 else fold.extension(weight)
            self.parts.append([Plateau(mass, level, level, series)])
        for segment in element.self_weight.segments:
            lower, upper = segment.lower, segment.upper
            starts_below, ends_above = excess(lower) < 0, excess(upper) > 0
            if starts_below:
                below = segment._replace(upper=critical if ends_above else upper)
                self.parts.append([_straight(fold, below, series)])
            if ends_above:
                near, far = fold.place(critical if starts_below else lower), fold.place(upper)
                turn = fold.turning_place(near, far)
                stops = pairwise([near, far] if turn is None else [near, turn, far])
                arcs = (Arc(fold, ends, segment, integrals, series, panels) for ends in stops)
                self.parts.append([*arcs])
        self.stretches = [stretch for part in self.parts for stretch in part]

    def moments(self, level: Real) -> arb_poly:
        """The series whose coefficient of tᵏ is E[(T − level)₊ᵏ]/k!; for k = 0, P(T > level)."""
        reached = (stretch for stretch in self.stretches if stretch.high.minus(level) > 0)
        return sum((stretch.moments(level) for stretch in reached), arb_poly())


def moments_above(
    side: str, element: Element, length: int, integrals: Integrals, panels: int
) -> tuple[arb, Callable[[sympy.Expr], arb_poly]]:
    """A bound on T, and its moments above any level, at the working precision.

    Small ones are kept, for ensembles that differ only in their other laws.
    """
    laws = _ThresholdLaws(element.self_weight, element.sigmoid)
    is_small = length * ctx.prec <= _MAX_KEPT_BITS
    make = _moments_above if is_small else _moments_above.__wrapped__
    return make(side, laws, length, integrals, panels, ctx.prec)


@lru_cache(maxsize=16)
def _moments_above(
    side: str, element: _ThresholdLaws, length: int, integrals: Integrals, panels: int, _bits: int
) -> tuple[arb, Callable[[sympy.Expr], arb_poly]]:
    threshold = Threshold(side, element, length, integrals, panels)
    top = max(part.high.ball.upper() for part in threshold.stretches)
    return top, lru_cache(maxsize=512)(lambda level: threshold.moments(Real.of(level)))


def always_above(stretches: Iterable[Stretch], level: sympy.Expr, has_mass: bool) -> bool:
    """Whether T almost surely beats a variable that is at most `level`, with or without a point
    mass there."""
    if level is sympy.oo:
        return False
    for stretch in stretches:
        gap = stretch.low.minus(Real.of(level))
        can_tie = has_mass and isinstance(stretch, Plateau)
        if gap < 0 or (gap.is_zero() and can_tie):
            return False
    return True


def _straight(fold: BallBranch, weights: Segment, series: MomentSeries) -> Stretch:
    """The stretch below w*, where the threshold is linear in the self-weight."""
    if fold.branch.saturated_output == 0:
        level = fold.extension(weights.upper)
        return Plateau(weights.moment(0), level, level, series)
    return Ramp(
        weights.moved(-fold.sign * fold.branch.saturated_output, fold.sign * fold.branch.corner),
        series,
    )
