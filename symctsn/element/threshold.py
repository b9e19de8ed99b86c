"""The law of an element's threshold, as its self-weight runs over its range.

Both sides take one form. With sign ε = +1 on side L and −1 on side R, the threshold is
T = ε·I(w), and the element saturates when ε·(θ + X) < T. All that χ needs of T is its partial
moments E[(T − c)₊ᵏ]/k!, which `Threshold.moments` gives for every k as one series.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import sympy
from flint import arb, arb_poly

from symctsn.arithmetic.balls import Real, ball
from symctsn.arithmetic.precision import Undecided
from symctsn.arithmetic.series import Series
from symctsn.model.element import Element
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import canonical, x
from symctsn.sigmoids.fold_balls import BallBranch, Place, ball_branch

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
        formula, orders = self.density.formula(x), range(len(self.density.coefficients))
        derivatives = [(-1) ** j * formula.diff(x, j) for j in orders]
        return [[each.xreplace({x: end}) for each in derivatives] for end in self.density[:2]]

    def moments(self, level: Real) -> arb_poly:
        total = arb_poly()
        for end, slopes, sign in zip((self.low, self.high), self.slopes, (-1, 1), strict=True):
            if (gap := end.minus(level)) > 0:
                for times, slope in enumerate(slopes, 1):
                    total += self._series.exp_integral(gap, times) * (sign * ball(slope))
        return total


class Arc:
    """A stretch of the fold. Each level inside it is integrated only up to the next one known.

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
    ) -> None:
        rising = ends[1].level.minus(ends[0].level) > 0
        self.bottom, self.top = ends if rising else ends[::-1]
        self.low, self.high = self.bottom.level, self.top.level
        *lesser, scale = weights.coefficients
        self.shape = (*(canonical(each / scale) for each in lesser), sympy.S.One)
        self.fold, self.weights, self.density = fold, weights, scale if rising else -scale
        self._integral, self._series = integrals and integrals(fold, series, self.shape), series
        self._known = [(self.high.ball, self.top.parameter.ball, arb_poly())]
        self._whole: arb_poly | None = None

    def moments(self, level: Real) -> arb_poly:
        if (gap := self.low.minus(level)) < 0:
            ends = self.bottom.parameter.ball, self.top.parameter.ball
            return self._extend(level.ball, self.fold.crossing(level.ball, *ends))
        if self._whole is None:
            self._whole = self._extend(self.low.ball, self.bottom.parameter.ball)
        return self._series.shift(self._whole, gap)

    def _extend(self, level: arb, parameter: arb) -> arb_poly:
        index = bisect_right(self._known, level.mid(), key=lambda known: known[0].mid())
        if index == len(self._known):
            raise Undecided
        above, end, rest = self._known[index]
        assert self._integral is not None
        total = self._integral(level, parameter, end) * ball(self.density)
        total += self._series.shift(rest, above - level)
        self._known.insert(index, (level, parameter, total))
        return total


class Threshold:
    """The law of T on one side, at the working precision of its making.

    It has `length` moments, from `integrals`, if the self-weight's density is polynomial. Without
    those it tells only where T lies. `parts` has the stretches of each point mass, and of each
    segment on one side of w*.
    """

    def __init__(
        self, side: str, element: Element, length: int = 0, integrals: Integrals | None = None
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
                self.parts.append([Arc(fold, ends, segment, integrals, series) for ends in stops])
        self.stretches = [stretch for part in self.parts for stretch in part]

    def moments(self, level: Real) -> arb_poly:
        """The series whose coefficient of tᵏ is E[(T − level)₊ᵏ]/k!; for k = 0, P(T > level)."""
        reached = (stretch for stretch in self.stretches if stretch.high.minus(level) > 0)
        return sum((stretch.moments(level) for stretch in reached), arb_poly())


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
