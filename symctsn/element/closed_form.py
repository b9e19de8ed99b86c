"""Integrals along the fold in closed form, for the logistic function and tanh.

With z = e^(g·s), both the self-weight and dT/ds are Laurent polynomials in z. So e^(t·T)·Q(t, z)
is an antiderivative of e^(t·T)·p(w) dw, for a polynomial p, where Q = Σ qₙ(z)·tⁿ and

    z·q₀′ = p(w)·z·w′        z·qₙ′ = −qₙ₋₁ · z·T′

Each qₙ takes the constant term that leaves none on the next right-hand side, so that no logarithm
arises and every qₙ is a Laurent polynomial too.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from math import comb
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_poly, fmpq_poly

from symctsn.arithmetic.balls import ball, from_exact, to_exact, to_fmpq
from symctsn.arithmetic.series import Series
from symctsn.base.errors import InputError
from symctsn.element.method import ByMoments
from symctsn.element.threshold import Shape
from symctsn.model.element import Element
from symctsn.sigmoids.fold_balls import BallBranch
from symctsn.sigmoids.sigmoid import logistic_rate

_MAX_KEPT = 400  # Longer sequences of polynomials are remade on each use, to spare memory.


class Laurent(NamedTuple):
    """`constant + z·above(z) + below(1/z)/z`."""

    below: Any
    constant: Any
    above: Any


def require_closed_form(element: Element, what: str, remedy: str) -> None:
    """Refuse an element whose sigmoid or laws have no closed form."""
    if not element.is_polynomial:
        raise InputError(f"{what} applies only to piecewise polynomial laws, not normal; {remedy}")
    if logistic_rate(sigmoid := element.sigmoid) is None:
        raise InputError(
            f"{what} applies only to the logistic function and tanh, not to {sigmoid}; {remedy}"
        )


def antiderivatives(fold: BallBranch, shape: fmpq_poly | arb_poly) -> Iterator[Laurent]:
    """q₀, q₁, … for the polynomial p of that `shape`, and like it exact or of balls."""
    polynomial: Any = type(shape)
    rate: sympy.Rational = logistic_rate(fold.sigmoid)
    sign = sympy.Integer(fold.sign)
    lower, span = fold.sigmoid.lower, fold.sigmoid.upper - fold.sigmoid.lower
    # w = (2 + z + 1/z)/(g·span), and −z·T′ = ε·ξ·z·w′ = up·z + flat + down/z.
    scale, up, flat, down = (
        to_fmpq(value)
        for value in (
            1 / (rate * span),
            sign * (1 + lower / span) / rate,
            -sign / rate,
            -sign * lower / span / rate,
        )
    )
    # wᵐ = scaleᵐ·(1 + z)²ᵐ/zᵐ, which is the same in z as in 1/z.
    below = polynomial([])
    for m, factor in enumerate(shape.coeffs(), 1):
        below += polynomial([comb(2 * m, m + i) * scale**m / m for i in range(1, m + 1)]) * factor
    above = below
    rising, falling = polynomial([flat, up]), polynomial([flat, down])
    while True:
        constant = -(above[0] * down + below[0] * up) / flat
        yield Laurent(below, constant, above)
        next_above = above * rising + above.right_shift(1) * down + constant * up
        next_below = below * falling + below.right_shift(1) * up + constant * down
        above = next_above.integral().right_shift(1)
        below = -next_below.integral().right_shift(1)


class ClosedForm:
    """An `Integral` whose balls are proven enclosures."""

    def __init__(self, fold: BallBranch, series: Series, shape: Shape) -> None:
        self._fold, self._series, self._shape = fold, series, arb_poly([*map(ball, shape)])
        self._rate = ball(logistic_rate(fold.sigmoid))
        self._kept = list(self._polynomials()) if series.length <= _MAX_KEPT else None
        self._at_end = lru_cache(maxsize=1)(lambda end: self._at(from_exact(end)))

    def __call__(self, level: arb, start: arb, end: arb) -> arb_poly:
        first, last = (
            self._series.shift(factor, threshold - level)
            for factor, threshold in (self._at(start), self._at_end(to_exact(end)))
        )
        return last - first

    def _at(self, parameter: arb) -> tuple[arb_poly, arb]:
        """Q(t, z), and T."""
        z = (self._rate * parameter).exp()
        values = [
            constant + z * above(z) + below(1 / z) / z
            for below, constant, above in self._kept or self._polynomials()
        ]
        return arb_poly(values), self._fold.level(parameter)[0]

    def _polynomials(self) -> Iterator[Laurent]:
        return islice(antiderivatives(self._fold, self._shape), self._series.length)


class Certified(ByMoments):
    """The method whose balls are proven."""

    proven, integrals = True, ClosedForm

    @classmethod
    def check(cls, element: Element) -> None:
        require_closed_form(element, "the certified method", "use the quadrature method")
