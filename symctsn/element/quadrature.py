"""Integrals along the fold by mpmath's Gauss–Legendre quadrature, with the relative error checked.

The variable is the fold's parameter s, in which the integrand is smooth up to the cusp, or the
logarithm of `BallBranch.variable_at`. One set of nodes serves every order of moment. The error is
taken to be the whole difference between two rules, which overstates that of the finer.
"""

from collections.abc import Callable, Collection
from functools import lru_cache, partial
from typing import Any

import mpmath
import sympy
from flint import arb, arb_poly, ctx
from mpmath.calculus.quadrature import GaussLegendre

from symctsn.arithmetic.balls import ball, tight
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import legendre, rung
from symctsn.arithmetic.precision import Undecided, raw_midpoint, working_precision
from symctsn.arithmetic.programs import ARITHMETIC, Translation, compile_steps
from symctsn.arithmetic.series import Series
from symctsn.element.method import ByMoments, Method
from symctsn.element.table_cost import first_size
from symctsn.element.threshold import Shape
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.terms import x
from symctsn.sigmoids.derivative import derivative
from symctsn.sigmoids.fold_balls import NOT_CONVERGED, BallBranch

_GUARD_BITS = 32
_MAX_HALVINGS = 600  # In one integral.
_GROWTH = 1.1  # Of one rule over the last. It gains about that share of the bits.

# A context of our own leaves the caller's precision alone. The precision lock guards it.
_CONTEXT = mpmath.MPContext()


class _Rule(GaussLegendre):  # type: ignore[misc]
    """mpmath's rule at any even size, with nodes from FLINT, which finds them far faster."""

    def calc_nodes(self, degree: int, prec: int, verbose: bool = False) -> list[tuple[Any, Any]]:
        return _nodes(degree, prec)

    def get_nodes(self, a: Any, b: Any, degree: int, prec: int, verbose: bool = False) -> Any:
        """As in mpmath, but without its cache of every interval, which has no bound."""
        return self.transform_nodes(self.calc_nodes(degree, prec), a, b)


_RULE = _Rule(_CONTEXT)


class Quadrature:
    """An `Integral` for any sigmoid."""

    def __init__(self, fold: BallBranch, series: Series, shape: Shape) -> None:
        self._fold, self._series, self._terms = fold, series, shape
        self._shape = arb_poly([*map(ball, shape)])

    def __call__(self, level: arb, start: arb, end: arb) -> arb_poly:
        a, b = start.mid(), end.mid()
        size = first_size(ctx.prec, self._series.length, self._width(a, b))
        bits = _in_words(ctx.prec + self._bits_lost(level, a, b) + _GUARD_BITS)
        with working_precision(bits):
            ends = [_to_mpf(self._fold.variable_at(s)) for s in (a, b)]
        with _CONTEXT.workprec(bits):
            halvings = Budget(_MAX_HALVINGS, NOT_CONVERGED)
            total = self._adaptive(_to_mpf(level), ends[0], ends[1], size, halvings)
        # The ends and the level are known only within their radii.
        if level.rad():
            total = self._series.shift(total, arb(0, level.rad()))
        slivers = (
            self._series.exp(abs(self._fold.level(rim)[0] - level).upper())
            * (self._rate(rim) * arb(0, rim.rad()))
            for rim in (start, end)
            if rim.rad()
        )
        return sum(slivers, total)

    def _rate(self, parameter: arb) -> arb:
        weight, rate = self._fold.weight(parameter)
        return arb(self._shape(weight) * rate)

    def _width(self, a: arb, b: arb) -> float:
        """That of the logistic function's panel between the same multiples of w*."""
        critical = ball(self._fold.sigmoid.critical_weight)
        near, far = ((self._fold.weight(s)[0] / critical).mid().max(1).sqrt() for s in (a, b))
        return float(2 * abs(far.mid().acosh() - near.mid().acosh()))

    def _bits_lost(self, level: arb, a: arb, b: arb) -> int:
        """How far the integrand cancels, which mpmath cannot tell but balls can."""
        points = (a + (b - a) * share for share in (1 / 64, 1 / 2, 63 / 64))
        accuracy = min(
            value.rel_accuracy_bits()
            for point in points
            for value in (self._fold.level(point)[0] - level, self._rate(point))
        )
        if accuracy < 8:
            raise Undecided
        return max(0, int(ctx.prec - accuracy))

    def _adaptive(self, level: Any, a: Any, b: Any, guess: float, halvings: Budget) -> arb_poly:
        """Grow the rule until two sizes agree; halve the panel if that takes too many nodes."""
        goal = ctx.prec - 8
        largest = 48 + ctx.prec // 2 + self._series.length // 2
        size = rung(guess, _GROWTH)
        coarse = self._apply(level, a, b, size)
        while True:
            finer = rung(size + 1, _GROWTH)
            fine = self._apply(level, a, b, finer)
            gaps = (fine - coarse).coeffs()
            result = [
                value + arb(0, gap.abs_upper()) for value, gap in zip(fine, gaps, strict=False)
            ]
            result += fine.coeffs()[len(result) :]
            accuracy = min(value.rel_accuracy_bits() for value in result)
            if accuracy >= goal - finer.bit_length() - self._series.length.bit_length():
                return arb_poly(result)
            # Gauss rules gain bits at least in proportion to their size, once they gain any.
            needed = size * min(goal / max(accuracy, 1), 3) * 0.95
            if max(needed, finer) > largest:
                break
            size = rung(max(needed, finer), _GROWTH)
            coarse = fine if size == finer else self._apply(level, a, b, size)
        halvings.spend()
        middle = (a + b) / 2
        first = self._adaptive(level, a, middle, guess, halvings)
        return first + self._adaptive(level, middle, b, guess, halvings)

    def _apply(self, level: Any, a: Any, b: Any, size: int) -> arb_poly:
        integrand, gaps, weights = _integrand(self._fold, self._terms, _CONTEXT.prec), [], []
        for node, weight in _RULE.get_nodes(a, b, size, _CONTEXT.prec):
            threshold, rate = integrand(node)
            gaps.append(_to_arb(threshold - level))
            weights.append(_to_arb(weight * rate))
        return self._series.exp_sum(weights, gaps)


class ByQuadrature(ByMoments):
    """The method for any sigmoid and law. Its error is estimated, not proved."""

    integrals = Quadrature

    @classmethod
    def check(cls, element: Element) -> None:
        element.require_densities()

    @classmethod
    def of(cls, element: Element, cells: Collection[Counts]) -> Method:
        if element.is_polynomial:
            return super().of(element, cells)
        from symctsn.element.by_tiles import ByTiles

        return ByTiles(element, cells)


@lru_cache(maxsize=48)
def _nodes(size: int, bits: int) -> list[tuple[Any, Any]]:
    return [(_to_mpf(node), _to_mpf(weight)) for node, weight in legendre(size, bits)]


@lru_cache(maxsize=32)
def _integrand(fold: BallBranch, shape: Shape, bits: int) -> Callable[[Any], list[Any]]:
    """T, and the shape times the rate of w, in the variable of integration and our own context."""
    ((weight, rate), (level, _), named), end = fold.formulas, fold.branch.end
    if shape[1:]:  # Its leading coefficient is 1.
        rate *= sum(c * weight**k for k, c in enumerate(shape))
    if end.is_finite:
        s = end - fold.sign * sympy.exp(x)
        level, rate = level.xreplace({x: s}), rate.xreplace({x: s}) * derivative(s)
    with working_precision(bits):
        return compile_steps(_translate, [x], [level, rate], named)


def _translate(node: sympy.Basic) -> Translation:
    """Constants are found once, and exponentials share what they can."""
    if not node.free_symbols:
        constant = _to_mpf(tight(node))
        return lambda: constant, ()
    if isinstance(node, sympy.exp):
        times, rest = node.exp.as_coeff_Mul()
        if times.is_Integer and times != 1 and abs(times) <= 4:
            return partial(pow, exp=int(times)), [sympy.exp(rest, evaluate=False)]
    name = type(node).__name__
    return ARITHMETIC.get(name) or getattr(_CONTEXT, name.lower()), node.args


def _in_words(bits: int) -> int:
    return -(-bits // 32) * 32


def _to_mpf(value: arb) -> Any:
    return _CONTEXT.make_mpf(raw_midpoint(value))


def _to_arb(value: Any) -> arb:
    sign, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))
