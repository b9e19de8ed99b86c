"""The default method: integrals along the fold by Gauss–Legendre quadrature, in mpmath.

SymPy differentiates the sigmoid, and lambdifies the integrand. The variable is the fold's parameter
s, in which the integrand is smooth up to the cusp, or the logarithm of `BallBranch.variable_at`.
One set of nodes serves every order of moment.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import sympy
from flint import arb, arb_poly, ctx

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import AdaptiveGauss, legendre
from symctsn.arithmetic.lambdified import MPMATH, lambdified, to_ball, to_mpf
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.arithmetic.series import MomentSeries
from symctsn.base.errors import InputError
from symctsn.element.methods.moments.by_moments import ByMoments
from symctsn.element.methods.moments.table_cost import nodes_for
from symctsn.element.threshold import Coefficients
from symctsn.model.element import Element
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold_balls import NOT_CONVERGED, BallBranch

_GUARD_BITS = 32
_MAX_HALVINGS = 600  # In one integral.
_GROWTH = 1.1  # Of one rule over the last. It gains about that share of the bits.


class Quadrature:
    """An `Integral` for any sigmoid."""

    def __init__(self, fold: BallBranch, series: MomentSeries, coefficients: Coefficients) -> None:
        self._fold, self._series, self._coefficients = fold, series, coefficients
        self._polynomial = arb_poly([ball(coefficient) for coefficient in coefficients])

    def __call__(self, level: arb, start: arb, end: arb) -> arb_poly:
        """The moments of T − `level`, between two values of s."""
        total = self._between(level.mid(), start.mid(), end.mid())
        # The level and the ends are known only within their radii.
        if not level.is_exact():
            total = self._series.shift(total, arb(0, level.rad()))
        for limit in (start, end):
            if not limit.is_exact():
                height = abs(self._fold.level(limit)[0] - level).upper()
                total += self._series.exp(height) * (self._density(limit) * arb(0, limit.rad()))
        return total

    def _between(self, level: arb, start: arb, end: arb) -> arb_poly:
        """The same, for numbers that have no radius."""
        bits = ctx.prec + self._bits_lost(level, start, end) + _GUARD_BITS
        bits = 32 * math.ceil(bits / 32)  # So that integrals share their nodes and integrand.
        gauss = AdaptiveGauss(
            partial(self._rule, to_mpf(level)),
            self._nodes_needed,
            first_size=nodes_for(ctx.prec, self._series.length, self._logistic_width(start, end)),
            largest_size=math.ceil(_GROWTH * (48 + (ctx.prec + self._series.length) // 2)),
            growth=_GROWTH,
        )
        with working_precision(bits):
            start, end = self._fold.variable_at(start).mid(), self._fold.variable_at(end).mid()
        with MPMATH.workprec(bits):
            return gauss.integrate(start, end, Budget(_MAX_HALVINGS, NOT_CONVERGED))

    def _rule(self, level: Any, start: arb, end: arb, size: int) -> arb_poly:
        """The moments by the rule with `size` nodes."""
        integrand = _integrand(self._fold, self._coefficients, MPMATH.prec)
        middle, half = (to_mpf(start) + to_mpf(end)) / 2, (to_mpf(end) - to_mpf(start)) / 2
        heights, masses = [], []
        for node, weight in _nodes(size, MPMATH.prec):
            threshold, density = integrand(middle + half * node)
            heights.append(to_ball(threshold - level))
            masses.append(to_ball(half * weight * density))
        return self._series.exp_sum(masses, heights)

    def _nodes_needed(self, moments: arb_poly, _differences: arb_poly, size: int) -> float:
        """Every moment must have the working precision, less what rounding takes from it."""
        goal = ctx.prec - 8
        accuracy = min(moment.rel_accuracy_bits() for moment in moments.coeffs())
        if accuracy >= goal - (size + 2).bit_length() - self._series.length.bit_length():
            return 0
        # Gauss rules gain bits at least in proportion to their size, once they gain any.
        return float(0.95 * size * min(goal / max(accuracy, 1), 3))

    def _density(self, parameter: arb) -> arb:
        """p(w)·dw/ds."""
        weight, rate = self._fold.weight(parameter)
        return arb(self._polynomial(weight) * rate)

    def _logistic_width(self, start: arb, end: arb) -> float:
        """The width in s of the logistic function's panel between the same multiples of w*."""
        critical = ball(self._fold.sigmoid.critical_weight)

        def logistic_parameter(parameter: arb) -> arb:  # Its fold has w/w* = cosh²(s/2).
            ratio = (self._fold.weight(parameter)[0] / critical).mid().max(1)
            return 2 * ratio.sqrt().mid().acosh()

        return float(abs(logistic_parameter(end) - logistic_parameter(start)))

    def _bits_lost(self, level: arb, start: arb, end: arb) -> int:
        """How far the integrand cancels, which mpmath cannot tell but balls can."""
        points = (start + (end - start) * share for share in (1 / 64, 1 / 2, 63 / 64))
        accuracy = min(
            value.rel_accuracy_bits()
            for point in points
            for value in (self._fold.level(point)[0] - level, self._density(point))
        )
        if accuracy < 8:
            raise Undecided
        return max(0, int(ctx.prec - accuracy))


class ByQuadrature(ByMoments):
    """The method for any sigmoid, and piecewise polynomial laws. Its error is estimated."""

    integrals = Quadrature

    @classmethod
    def check(cls, element: Element) -> None:
        if not element.is_polynomial:
            raise InputError("the threshold's moments serve only piecewise polynomial laws")


@lru_cache(maxsize=48)
def _nodes(size: int, bits: int) -> list[tuple[Any, Any]]:
    return [(to_mpf(node), to_mpf(weight)) for node, weight in legendre(size, bits)]


@lru_cache(maxsize=32)
def _integrand(
    fold: BallBranch, coefficients: Coefficients, bits: int
) -> Callable[[Any], list[Any]]:
    """T, and p(w) times the derivative of w, as a function of the variable of integration."""
    named, weight, weight_rate, threshold, _ = fold.formulas
    density = weight_rate * sum(
        coefficient * weight**k for k, coefficient in enumerate(coefficients)
    )
    if fold.branch.end.is_finite:  # Then the variable is the logarithm, and s is named too.
        s, parameter = sympy.Symbol("s"), fold.branch.end - fold.sign * sympy.exp(x)
        named = {s: parameter} | {name: value.xreplace({x: s}) for name, value in named.items()}
        threshold, density = (
            threshold.xreplace({x: s}),
            density.xreplace({x: s}) * parameter.diff(x),
        )
    return lambdified(x, [threshold, density], bits, named)
