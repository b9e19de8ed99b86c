"""The law of an element's threshold, as its self-weight runs over its range.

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
from symctsn.arithmetic.series import Series
from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import canonical
from symctsn.sigmoids.fold_balls import BallBranch, Place, ball_branch
from symctsn.sigmoids.sigmoid import Sigmoid

_MAX_KEPT_BITS = 12_000  # In one series. At most about 40 MB are then kept in all.

Shape = tuple[sympy.Expr, ...]
"""The coefficients of a polynomial p in w, to which the self-weight's density is proportional."""

Integral = Callable[[arb, arb, arb], arb_poly]
"""`integral(c, a, b)`: the series of ∫ e^(t·(T − c))·p(w) dw along the fold, from s = a to b."""

Integrals = Callable[[BallBranch, Series, Shape], Integral]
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
    """The threshold at one self-`weight`, taken with probability `mass`."""

    mass: sympy.Expr
    weight: sympy.Expr
    low: Real
    high: Real
    series: Series

    def moments(self, level: Real) -> arb_poly:
        return self.series.exp(self.high.minus(level)) * ball(self.mass)


class Ramp:
    """Thresholds that are linear in the self-weight, and so have a `density` of the same form."""

    def __init__(self, density: Segment, series: Series) -> None:
        self.density, self._series = density, series
        self.low, self.high = Real.of(density.lower), Real.of(density.upper)

    @cached_property
    def slopes(self) -> list[list[sympy.Expr]]:
        """At each end, the derivatives of a polynomial density, with the signs that parts give."""
        rows = [self.density.coefficients]
        while len(rows[-1]) > 1:
            rows.append(tuple(-k * c for k, c in enumerate(rows[-1][1:], 1)))
        derivatives = [self.density._replace(coefficients=row) for row in rows]
        return [[each.formula(end) for each in derivatives] for end in self.density[:2]]

    def moments(self, level: Real) -> arb_poly:
        total = arb_poly()
        for end, slopes, sign in zip((self.low, self.high), self.slopes, (-1, 1), strict=True):
            if (gap := end.minus(level)) > 0:
                for times, slope in enumerate(slopes, 1):
                    total += self._series.exp_integral(gap, times) * (sign * ball(slope))
        return total


class Arc:
    """A stretch of the fold. A level inside it is integrated only to the end of its own panel.

    The `panels` are fixed, so that no level's moments depend on which others were asked for.
    The self-weight has the density `weights`. If that is a polynomial, then it is `density` times
    the `shape`, with the sign of the way from `bottom` to `top`.
    """

    def __init__(
        self,
        fold: BallBranch,
        ends: tuple[Place, Place],
        weights: Segment,
        integrals: Integrals | None,
        series: Series,
        panels: int,
    ) -> None:
        rising = ends[1].level.minus(ends[0].level) > 0
        self.bottom, self.top = ends if rising else ends[::-1]
        self.low, self.high = self.bottom.level, self.top.level
        *lesser, scale = weights.coefficients
        self.shape = (*(canonical(each / scale) for each in lesser), sympy.S.One)
        self.fold, self.weights, self.density = fold, weights, scale if rising else -scale
        self._integral, self._series = integrals and integrals(fold, series, self.shape), series
        self._stops = [(self.high.ball, self.top.parameter.ball, arb_poly())]
        # Where the panels start, down from the top. They are short at the ends, where T is flat.
        self._shares = [math.sin(math.pi * k / (2 * panels)) ** 2 for k in range(panels)]
        self._height = self.high.ball - self.low.ball

    def moments(self, level: Real) -> arb_poly:
        if (gap := self.low.minus(level)) >= 0:
            return self._series.shift(self._stop(len(self._shares))[2], gap)
        # Staying clear of the stop keeps the panel from being too thin to measure.
        stop = bisect_left(self._shares, float(self.high.minus(level) / self._height) * 0.99, 1) - 1
        return self._extend(level.ball, self._crossing(level.ball), stop)

    def _stop(self, index: int) -> tuple[arb, arb, arb_poly]:
        """The level, parameter and moments at the end of some panels from the top."""
        while (count := len(self._stops)) <= index:
            level, parameter = self.low.ball, self.bottom.parameter.ball
            if count < len(self._shares):
                level = (self.high.ball - self._shares[count] * self._height).mid()
                parameter = self._crossing(level)
            self._stops.append((level, parameter, self._extend(level, parameter, count - 1)))
        return self._stops[index]

    def _crossing(self, level: arb) -> arb:
        return self.fold.crossing(level, self.bottom.parameter.ball, self.top.parameter.ball)

    def _extend(self, level: arb, parameter: arb, stop: int) -> arb_poly:
        above, end, rest = self._stop(stop)
        assert self._integral is not None
        total = self._integral(level, parameter, end) * ball(self.density)
        return total + self._series.shift(rest, above - level) if stop else total


class _Own(NamedTuple):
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
        element: Element | _Own,
        length: int = 0,
        integrals: Integrals | None = None,
        panels: int = 1,
    ) -> None:
        self.fold = fold = ball_branch(element.sigmoid, side)
        self.parts: list[list[Stretch]] = []
        series, critical = Series(length), element.sigmoid.critical_weight

        def excess(weight: sympy.Expr) -> arb:
            return Real.of(weight).minus(Real.of(critical))

        for weight, mass in element.self_weight.masses.items():
            level = fold.place(weight).level if excess(weight) > 0 else fold.extension(weight)
            self.parts.append([Plateau(mass, weight, level, level, series)])
        for segment in element.self_weight.segments:
            lower, upper = segment[:2]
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
    own = _Own(element.self_weight, element.sigmoid)
    make = _moments_above if length * ctx.prec <= _MAX_KEPT_BITS else _moments_above.__wrapped__
    return make(side, own, length, integrals, panels, ctx.prec)


@lru_cache(maxsize=16)
def _moments_above(
    side: str, element: _Own, length: int, integrals: Integrals, panels: int, _bits: int
) -> tuple[arb, Callable[[sympy.Expr], arb_poly]]:
    threshold = Threshold(side, element, length, integrals, panels)
    top = max(part.high.ball.upper() for part in threshold.stretches)
    return top, lru_cache(maxsize=512)(lambda level: threshold.moments(Real.of(level)))


def always_above(stretches: Iterable[Stretch], level: sympy.Expr, has_mass: bool) -> bool:
    """Whether T almost surely beats a variable that is at most `level`, with or without a point
    mass there."""
    gaps = ((stretch, stretch.low.minus(Real.of(level))) for stretch in stretches)
    return level is not sympy.oo and all(
        gap > 0 or (gap.is_zero() and not (has_mass and isinstance(stretch, Plateau)))
        for stretch, gap in gaps
    )


def _straight(fold: BallBranch, weights: Segment, series: Series) -> Stretch:
    """The stretch below w*, where the threshold is linear in the self-weight."""
    if fold.branch.rail == 0:
        level = fold.extension(weights.upper)
        return Plateau(weights.moment(0), weights.upper, level, level, series)
    return Ramp(
        weights.moved(-fold.sign * fold.branch.rail, fold.sign * fold.branch.corner), series
    )
