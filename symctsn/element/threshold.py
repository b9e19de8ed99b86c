"""The law of an element's threshold, as its self-weight runs over its range.

Both sides take one form. With sign ε = +1 on side L and −1 on side R, the threshold is
T = ε·I(w), and the element saturates when ε·(θ + X) < T. All that χ needs of T is its partial
moments E[(T − c)₊ᵏ]/k!, which `Threshold.moments` gives for every k as one series.
"""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import sympy
from flint import arb, arb_poly

from symctsn.arithmetic.balls import Real, ball, enclose_root
from symctsn.arithmetic.precision import Undecided
from symctsn.base.errors import InputError
from symctsn.element.series import Series
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws import Step
from symctsn.sigmoids.fold_balls import BallBranch, Place, ball_branch

Integral = Callable[[arb, arb, arb], arb_poly]
"""`integral(c, a, b)`: the series of ∫ e^(t·(T − c)) dw along the fold, from parameter a to b."""

Integrals = Callable[[BallBranch, Series], Integral]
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


@dataclass
class Ramp:
    """Thresholds spread evenly from `low` to `high`, with probability `density` per unit."""

    density: sympy.Expr
    low: Real
    high: Real
    series: Series

    def moments(self, level: Real) -> arb_poly:
        total = self.series.exp_integral(self.high.minus(level))
        if (gap := self.low.minus(level)) > 0:
            total -= self.series.exp_integral(gap)
        return total * ball(self.density)


class Arc:
    """A stretch of the fold. Each level inside it is integrated only up to the next one known."""

    def __init__(
        self,
        fold: BallBranch,
        ends: tuple[Place, Place],
        density: sympy.Expr,
        integral: Integral | None,
        series: Series,
    ) -> None:
        rising = ends[1].level.minus(ends[0].level) > 0
        self.bottom, self.top = ends if rising else ends[::-1]
        self.low, self.high = self.bottom.level, self.top.level
        self._fold, self._integral, self._series = fold, integral, series
        self.density = density if rising else -density
        self._known = [(self.high.ball, self.top.parameter.ball, arb_poly())]
        self._whole: arb_poly | None = None

    def moments(self, level: Real) -> arb_poly:
        if (gap := self.low.minus(level)) < 0:
            return self._extend(level.ball, self.parameter_at(level.ball))
        if self._whole is None:
            self._whole = self._extend(self.low.ball, self.bottom.parameter.ball)
        return self._series.shift(self._whole, gap)

    def parameter_at(self, level: arb) -> arb:
        """Where the arc crosses a level that is strictly inside its range."""

        def excess(parameter: arb) -> tuple[arb, arb]:
            value, slope = self._fold.level(parameter)
            return value - level, slope

        return enclose_root(excess, self.bottom.parameter.ball, self.top.parameter.ball)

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

    It has `length` moments, from `integrals`. Without those it tells only where T lies.
    """

    def __init__(
        self, side: str, ensemble: Ensemble, length: int = 0, integrals: Integrals | None = None
    ) -> None:
        self.fold = fold = ball_branch(ensemble.sigmoid, side)
        self.stretches: list[Stretch] = []
        series, critical = Series(length), ensemble.sigmoid.critical_weight

        def excess(weight: sympy.Expr) -> arb:
            return Real.of(weight).minus(Real.of(critical))

        for weight, mass in ensemble.self_weight.masses.items():
            level = fold.place(weight).level if excess(weight) > 0 else fold.extension(weight)
            self.stretches.append(Plateau(mass, weight, level, level, series))
        for lower, upper, density in self_weight_steps(ensemble):
            starts_below, ends_above = excess(lower) < 0, excess(upper) > 0
            if starts_below:
                end = critical if ends_above else upper
                self.stretches.append(_straight(fold, lower, end, density, series))
            if ends_above:
                near, far = fold.place(critical if starts_below else lower), fold.place(upper)
                turn = fold.turning_place(near, far)
                integral = integrals(fold, series) if integrals else None
                stops = pairwise([near, far] if turn is None else [near, turn, far])
                self.stretches += [Arc(fold, ends, density, integral, series) for ends in stops]

    def moments(self, level: Real) -> arb_poly:
        """The series whose coefficient of tᵏ is E[(T − level)₊ᵏ]/k!; for k = 0, P(T > level)."""
        reached = (stretch for stretch in self.stretches if stretch.high.minus(level) > 0)
        return sum((stretch.moments(level) for stretch in reached), arb_poly())

    def always_above(self, level: Real, has_mass: bool) -> bool:
        """Whether T almost surely beats a variable that is at most `level`, with or without a
        point mass there."""
        gaps = ((stretch, stretch.low.minus(level)) for stretch in self.stretches)
        return all(
            gap > 0 or (gap.is_zero() and not (has_mass and isinstance(stretch, Plateau)))
            for stretch, gap in gaps
        )


def self_weight_steps(ensemble: Ensemble) -> list[Step]:
    """The stretches over which the self-weight is uniform. Any other density is refused."""
    if (steps := ensemble.self_weight.steps) is None:
        raise InputError(
            f"exact results need a self-weight whose density is constant between its knots, not "
            f"{ensemble.self_weight}; estimate them with sample"
        )
    return steps


def _straight(
    fold: BallBranch, start: sympy.Expr, end: sympy.Expr, density: sympy.Expr, series: Series
) -> Stretch:
    """The stretch below w*, where the threshold is linear in the self-weight."""
    first, last = fold.extension(start), fold.extension(end)
    if fold.branch.rail == 0:
        return Plateau((end - start) * density, start, first, last, series)
    low, high = (first, last) if last.minus(first) > 0 else (last, first)
    return Ramp(density / abs(fold.branch.rail), low, high, series)
