"""Evaluate pieces in double precision without cancellation, from their Bernstein coefficients.

On [a, b] a density is Σ cᵢ tⁱ (1 − t)ⁿ⁻ⁱ with t = (x − a)/(b − a) and every cᵢ ≥ 0, so the sum
loses only a few roundings per degree. Points where that argument fails, because signs are mixed
or the sum nears underflow, are evaluated exactly.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import arb, fmpq
from mpmath import libmp

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import refine, refine_one, working_precision
from symctsn.piecewise.pieces import Piece, evaluator, knots_of, value_at_infinity
from symctsn.piecewise.terms import at_most, x

_MAX_CANCELLATION = 8.0  # The most by which the sizes of the terms may exceed their sum.
_SMALLEST_SAFE = 2.0**-960  # A smaller sum may have lost digits to underflow.


class _Knot(NamedTuple):
    """A knot as the sum of two doubles, which keeps its distance to a nearby point accurate."""

    head: float
    tail: float

    @property
    def ceiling(self) -> float:
        """The least double that is not below the knot."""
        return math.nextafter(self.head, math.inf) if self.tail > 0 else self.head


def in_doubles(pieces: Sequence[Piece]) -> Callable[[Any], Any]:
    """A vectorised function for the pieces."""
    knots = [_as_two_doubles(knot) for knot in knots_of(pieces)]
    starts = np.array([knot.ceiling for knot in knots])
    coefficients = cache(lambda index: _bernstein_coefficients(pieces[index]))
    exact_evaluator = cache(lambda: evaluator(pieces))  # Made only if some point needs it.

    def exactly(points: Doubles) -> list[float]:
        fractions = (fmpq(*point.as_integer_ratio()) for point in points)
        return [libmp.to_float(exact_evaluator()(fraction, 53)) for fraction in fractions]

    def on_piece(index: int, points: Doubles) -> Doubles:
        piece = pieces[index]
        if piece.polynomial.is_ground:
            return np.full(len(points), exactly(points[:1])[0])
        if piece.upper is sympy.oo:
            return np.array(exactly(points))
        lower, upper = knots[index], knots[index + 1]
        left, right = (points - lower.head) - lower.tail, (upper.head - points) + upper.tail
        scaled, exponent = coefficients(index)
        values = _bernstein_sum(scaled, left, right)
        doubtful = ~(np.abs(values) >= _SMALLEST_SAFE)  # This includes NaN.
        if scaled.min() < 0 < scaled.max():
            sizes = _bernstein_sum(np.abs(scaled), left, right)
            doubtful |= sizes > _MAX_CANCELLATION * np.abs(values)
        values = np.ldexp(values, exponent)
        values[doubtful] = exactly(points[doubtful])
        return values

    def function(at: Any) -> Any:
        given = np.asarray(at, dtype=np.float64)
        points = given.ravel()
        values = np.zeros(points.shape)
        finite = np.isfinite(points)
        values[~finite] = [float(value_at_infinity(pieces, point)) for point in points[~finite]]
        indices = np.where(finite, np.searchsorted(starts, points, side="right") - 1, -1)
        with np.errstate(all="ignore"):
            for index in np.unique(indices[(indices >= 0) & (indices < len(pieces))]):
                inside = indices == index
                values[inside] = on_piece(int(index), points[inside])
        return values.reshape(given.shape)[()]

    return function


def _as_two_doubles(knot: sympy.Expr) -> _Knot:
    if knot is sympy.oo:
        return _Knot(math.inf, 0.0)
    head = float(refine_one(lambda: ball(knot), 64))
    if math.isinf(head):
        return _Knot(head, 0.0)
    rest = knot - sympy.Rational(head)
    size = abs(float(refine_one(lambda: ball(rest), 64)))
    return _Knot(head, size if at_most(sympy.S.Zero, rest) else -size)


def _bernstein_coefficients(piece: Piece) -> tuple[Doubles, int]:
    """The cᵢ, scaled to at most 1, and the power of two that undoes the scaling."""
    lower, upper, polynomial = piece
    degree = polynomial.degree()
    # Let q(t) be the polynomial moved to [0, 1]. Then (1 + r)ⁿ q(r / (1 + r)) = Σ cᵢ rⁱ, so reverse
    # the coefficients of q, shift by one, and read the result backwards.
    q = polynomial.compose(sympy.Poly([upper - lower, lower], x, field=True))
    mirrored = sympy.Poly(q.all_coeffs()[::-1], x, domain=q.domain).shift(1).all_coeffs()
    exact = [sympy.S.Zero] * (degree + 1 - len(mirrored)) + mirrored
    balls = list(refine(lambda: dict(enumerate(map(ball, exact))), 64).values())
    with working_precision(64):
        mantissa, shift = max(abs(value).mid() for value in balls).man_exp()
        exponent = int(shift) + int(mantissa).bit_length()
        return np.array([float(value * arb(2) ** -exponent) for value in balls]), exponent


def _bernstein_sum(coefficients: Doubles, left: Doubles, right: Doubles) -> Doubles:
    """Σ cᵢ tⁱ (1 − t)ⁿ⁻ⁱ by Horner's rule in whichever of t/(1 − t) and its inverse is smaller.

    `left` and `right` are the distances of the points from the piece's ends.
    """
    near, far = np.minimum(left, right), np.maximum(left, right)
    ratio, lower_half = near / far, left <= right
    values = np.empty(ratio.shape)
    values[lower_half] = np.polyval(coefficients[::-1], ratio[lower_half])
    values[~lower_half] = np.polyval(coefficients, ratio[~lower_half])
    result: Doubles = values * (1 + ratio) ** -(len(coefficients) - 1.0)
    return result
