"""ξ and its slope for arrays of doubles, and how far each may be from the truth.

A formula can lose any number of digits in doubles. So its error is measured, against values in ball
arithmetic at every scale of the argument, and a multiple of the worst is allowed everywhere.
"""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from flint import arb

from symctsn.arithmetic.balls import ball, compile_balls
from symctsn.arithmetic.doubles import EPSILON, Doubles
from symctsn.arithmetic.precision import working_precision
from symctsn.base.errors import PrecisionError
from symctsn.piecewise.terms import x
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import Sigmoid, branch, logistic_rate, require_doubles

_SAFETY = 8  # The error allowed, in units of the worst that was measured.
_WORST = 1e-8  # A formula with a greater relative error is refused.
_BITS = 1024  # Enough for the formulas that cancel in a far tail.

# Distances from the inflection, in widths: close together where ξ bends, and then ever wider apart.
_DISTANCES = np.concatenate(
    [
        np.geomspace(1e-12, 0.01, 30),
        np.geomspace(0.011, 10, 120),
        np.geomspace(12, 1e4, 30),
        np.geomspace(2e4, 1e120, 120),
    ]
)


class Errors(NamedTuple):
    """The absolute errors to allow for in ξ, and in ξ′."""

    output: float
    slope: float


class SigmoidInDoubles:
    """A sigmoid for arrays.

    Attributes
    ----------
    lower, upper, inflection
        As for the sigmoid itself.
    steepest
        The slope at the inflection.
    width
        The range of the argument over which it would rise, if it kept that slope.
    """

    def __init__(self, sigmoid: Sigmoid) -> None:
        require_doubles(sigmoid)
        self._sigmoid = sigmoid
        self.lower, self.upper = float(sigmoid.lower), float(sigmoid.upper)
        self.inflection = float(sigmoid.inflection)
        self.steepest = float(1 / sigmoid.critical_weight)
        self.width = (self.upper - self.lower) / self.steepest
        self._logistic_rate = float(logistic_rate(sigmoid) or 0)  # 0 for any other family.

    @np.errstate(all="ignore")
    def output(self, arguments: Doubles) -> Doubles:
        """ξ. Where its formula overflows, far out in a tail, it has reached its limit."""
        if self._logistic_rate:
            odds_against: Doubles = np.exp(-self._logistic_rate * arguments)
            return self.lower + (self.upper - self.lower) / (1 + odds_against)
        outputs: Doubles = np.real(self._output_formula(arguments))
        finite = np.isfinite(outputs)
        if finite.all():
            return outputs
        limits = np.where(arguments > self.inflection, self.upper, self.lower)
        return np.where(finite, outputs, limits)

    @np.errstate(all="ignore")
    def slope(self, arguments: Doubles) -> Doubles:
        """ξ′. Where its formula overflows, it has reached 0."""
        if self._logistic_rate:
            decay: Doubles = np.exp(-self._logistic_rate * abs(arguments))
            return 4 * self.steepest * decay / (1 + decay) ** 2
        slopes: Doubles = np.real(self._slope_formula(arguments))
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def halfway(self, start: Doubles, end: Doubles) -> Doubles:
        """Roughly the argument at which the output is halfway between those at two others."""
        arguments, outputs = self._grid
        middle = (np.interp(start, arguments, outputs) + np.interp(end, arguments, outputs)) / 2
        return np.interp(middle, outputs, arguments)

    def errors(self, reach: float) -> Errors:
        """What to allow for, if no argument is further than `reach` from the inflection."""
        arguments, _ = self._grid
        reach = max(reach, self.width)
        first, last = arguments.searchsorted([self.inflection - reach, self.inflection + reach])
        measured = self._measured_errors[:, max(first - 1, 0) : last + 1]  # And one point beyond.
        output, slope = measured.max(axis=1).tolist()
        rail = max(abs(self.lower), abs(self.upper))
        if output > _WORST * rail or slope > _WORST * self.steepest:
            raise PrecisionError(
                f"in doubles, the formula of the sigmoid {self._sigmoid} is wrong by "
                f"{max(output, slope):.1g}; write it so that it neither cancels nor overflows"
            )
        return Errors(
            _SAFETY * max(output, EPSILON * rail), _SAFETY * max(slope, EPSILON * self.steepest)
        )

    @cached_property
    def _measured_errors(self) -> Doubles:
        """Of ξ, and of ξ′, at each argument of the grid."""
        arguments, _ = self._grid
        with working_precision(_BITS):
            exact = np.array([self._in_balls(arb(at)) for at in arguments.tolist()])
        errors: Doubles = abs(np.stack([self.output(arguments), self.slope(arguments)]) - exact.T)
        return errors

    def _in_balls(self, at: arb) -> tuple[float, float]:
        """ξ and ξ′, correctly rounded. Past either end of its curve a sigmoid is flat."""
        (start, convex), (end, concave) = self._halves
        if at <= start:
            return self.lower, 0.0
        if at >= end:
            return self.upper, 0.0
        output, slope = convex(at) if at < self.inflection else concave(at)
        if not (output.rad() < EPSILON**2 and slope.rad() < EPSILON**2):  # Such as exp(exp(10⁹)).
            return (self.lower if at < self.inflection else self.upper), 0.0
        return float(output), float(slope)

    @cached_property
    def _halves(self) -> list[tuple[arb, Callable[..., list[arb]]]]:
        """Left and right of the inflection: where the curve ends, and its ξ and ξ′ in balls."""
        halves = [branch(self._sigmoid, side) for side in SIDES]
        return [(ball(half.end), compile_balls([x], [half.output, half.slope])) for half in halves]

    @cached_property
    def _grid(self) -> tuple[Doubles, Doubles]:
        """Arguments at every scale, and their outputs."""
        offsets = self.width * np.concatenate([-_DISTANCES[::-1], [0], _DISTANCES])
        arguments = np.unique((self.inflection + offsets).clip(-1e150, 1e150))
        return arguments, np.maximum.accumulate(self.output(arguments))

    @cached_property
    def _output_formula(self) -> Callable[[Doubles], Doubles]:
        return _for_arrays(self._sigmoid.expression)

    @cached_property
    def _slope_formula(self) -> Callable[[Doubles], Doubles]:
        left, right = (branch(self._sigmoid, side) for side in SIDES)
        cases = (0, x <= left.end), (left.slope, x < self.inflection), (right.slope, x < right.end)
        is_one_curve = left.slope == right.slope and left.end.is_infinite and right.end.is_infinite
        return _for_arrays(left.slope if is_one_curve else sympy.Piecewise(*cases, (0, True)))


in_doubles = lru_cache(maxsize=32)(SigmoidInDoubles)


def _for_arrays(expression: sympy.Expr) -> Callable[[Doubles], Doubles]:
    formula: Callable[[Doubles], Doubles] = sympy.lambdify(x, expression, ["scipy", "numpy"])
    return formula
