"""Integrals along the fold by mpmath's Gauss–Legendre quadrature, with the relative error checked.

The variable is the fold's parameter s, in which the integrand is smooth up to the cusp. Where s
has a finite end, as for a Hill function, it is the logarithm of the distance from that end. A panel
runs from one knot to the next, and one set of nodes serves every order of moment. The error is
taken to be the whole difference between two rules, which overstates that of the finer.
"""

import math
from collections.abc import Callable, Collection
from functools import lru_cache
from typing import Any

import mpmath
import sympy
from flint import arb, arb_poly, ctx
from mpmath.calculus.quadrature import GaussLegendre
from sympy.printing.pycode import MpmathPrinter

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.gauss import legendre, rung
from symctsn.arithmetic.precision import Undecided, raw_midpoint
from symctsn.arithmetic.series import Series
from symctsn.base.errors import PrecisionError
from symctsn.element.method import ByMoments, Method
from symctsn.element.threshold import Shape
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.terms import x
from symctsn.sigmoids.derivative import derivative
from symctsn.sigmoids.fold_balls import BallBranch

_GUARD_BITS = 32
_MAX_HALVINGS = 600

# A context of our own leaves the caller's precision alone. The precision lock guards it.
_CONTEXT = mpmath.MPContext()


class _Rule(GaussLegendre):  # type: ignore[misc]
    """mpmath's rule at any even size, with nodes from FLINT, which finds them far faster."""

    def calc_nodes(self, degree: int, prec: int, verbose: bool = False) -> list[tuple[Any, Any]]:
        return _nodes(degree, -(-prec // 64) * 64)

    def get_nodes(self, a: Any, b: Any, degree: int, prec: int, verbose: bool = False) -> Any:
        """As in mpmath, but without its cache of every interval, which has no bound."""
        return self.transform_nodes(self.calc_nodes(degree, prec), a, b)


_RULE = _Rule(_CONTEXT)


class Quadrature:
    """An `Integral` for any sigmoid."""

    def __init__(self, fold: BallBranch, series: Series, shape: Shape) -> None:
        self._fold, self._series, self._integrand = fold, series, _integrand(fold, shape)
        self._shape = arb_poly([*map(ball, shape)])
        self._size = 6 + ctx.prec / 14 + math.sqrt(ctx.prec * series.length) / 6

    def __call__(self, level: arb, start: arb, end: arb) -> arb_poly:
        a, b = start.mid(), end.mid()
        with _CONTEXT.workprec(ctx.prec + self._bits_lost(level, a, b) + _GUARD_BITS):
            ends = map(self._variable, (a, b))
            total = self._adaptive(_to_mpf(level), next(ends), next(ends), _MAX_HALVINGS)
        # The ends and the level are known only within their radii.
        doubt = self._series.shift(total, arb(0, level.rad())) - total if level.rad() else 0
        slivers = (
            self._series.exp(abs(self._fold.level(rim)[0] - level).upper())
            * (self._rate(rim) * arb(0, rim.rad()))
            for rim in (start, end)
        )
        return sum(slivers, total + doubt)

    def _rate(self, parameter: arb) -> arb:
        weight, rate = self._fold.weight(parameter)
        return arb(self._shape(weight) * rate)

    def _variable(self, parameter: arb) -> Any:
        """The variable of integration at a value of s."""
        end = self._fold.branch.end
        return (
            _CONTEXT.log(abs(_to_mpf(parameter - ball(end))))
            if end.is_finite
            else _to_mpf(parameter)
        )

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

    def _adaptive(self, level: Any, a: Any, b: Any, halvings: int) -> arb_poly:
        """Grow the rule until two sizes agree; halve the panel if that takes too many nodes."""
        goal = ctx.prec - 8
        largest = 48 + ctx.prec // 2 + self._series.length // 2
        size = rung(self._size)
        coarse = self._apply(level, a, b, size)
        while True:
            finer = rung(size + 1)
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
            needed = size * min(goal / max(accuracy, 1), 3) * 0.8
            if max(needed, finer) > largest:
                break
            size = rung(max(needed, finer))
            coarse = fine if size == finer else self._apply(level, a, b, size)
        if not halvings:
            raise PrecisionError(
                "the quadrature along the fold did not converge; check that the sigmoid is smooth"
            )
        middle = (a + b) / 2
        first = self._adaptive(level, a, middle, halvings - 1)
        return first + self._adaptive(level, middle, b, halvings - 1)

    def _apply(self, level: Any, a: Any, b: Any, size: int) -> arb_poly:
        total = arb_poly()
        for node, weight in _RULE.get_nodes(a, b, size, _CONTEXT.prec):
            threshold, rate = self._integrand(node)
            total += self._series.exp(_to_arb(threshold - level)) * _to_arb(weight * rate)
        return total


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
def _integrand(fold: BallBranch, shape: Shape) -> Callable[[Any], tuple[Any, Any]]:
    """T, and the shape times the rate of w, in the variable of integration and our own context."""
    end = fold.branch.end
    s = end - fold.sign * sympy.exp(x) if end.is_finite else x
    rate = fold.weight_rate * sum(c * fold.branch.weight**k for k, c in enumerate(shape))
    names = {name: getattr(_CONTEXT, name) for name in dir(_CONTEXT) if not name.startswith("_")}
    function: Callable[[Any], tuple[Any, Any]] = sympy.lambdify(
        x,
        (fold.level_formula.xreplace({x: s}), rate.xreplace({x: s}) * derivative(s)),
        [names],
        printer=MpmathPrinter({"fully_qualified_modules": False}),
        cse=True,
        docstring_limit=0,
    )
    return function


def _to_mpf(value: arb) -> Any:
    return _CONTEXT.make_mpf(raw_midpoint(value))


def _to_arb(value: Any) -> arb:
    sign, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))
