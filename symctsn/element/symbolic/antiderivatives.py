"""Antiderivatives along the fold, for the logistic function and tanh.

With z = e^(g·s), both the self-weight and dT/ds are Laurent polynomials in z. So e^(t·T)·Q(t, z)
is an antiderivative of e^(t·T)·p(w) dw, for a polynomial p, where Q = Σ qₙ(z)·tⁿ and

    z·q₀′ = p(w)·z·w′        z·qₙ′ = −qₙ₋₁ · z·T′

Each qₙ takes the constant term that leaves none on the next right-hand side, so that no logarithm
arises and every qₙ is a Laurent polynomial too.
"""

from collections.abc import Iterator
from math import comb
from typing import Any, NamedTuple

import sympy
from flint import arb_poly, fmpq_poly

from symctsn.arithmetic.balls import to_fmpq
from symctsn.base.errors import InputError
from symctsn.model.element import Element
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.sigmoids.fold_balls import BallBranch
from symctsn.sigmoids.sigmoid import logistic_rate


class Laurent(NamedTuple):
    """`constant + z·above(z) + below(1/z)/z`."""

    below: Any
    constant: Any
    above: Any


def require_closed_form(element: Element, what: str, remedy: str) -> None:
    """Refuse an element whose sigmoid or laws have no closed form."""
    laws = element.bias, element.self_weight, *element.weights
    if not all(isinstance(law.density, PiecewisePolynomial) for law in laws):
        raise InputError(f"{what} applies only to piecewise polynomial laws, not normal; {remedy}")
    if logistic_rate(element.sigmoid) is None:
        cause = f"{what} applies only to the logistic function and tanh, not to {element.sigmoid}"
        raise InputError(f"{cause}; {remedy}")


def antiderivatives(fold: BallBranch, density: fmpq_poly | arb_poly) -> Iterator[Laurent]:
    """q₀, q₁, … for the polynomial p of the `density`, and like it exact or of balls."""
    polynomial: Any = type(density)
    rate: sympy.Rational = logistic_rate(fold.sigmoid)
    sign = sympy.Integer(fold.sign)
    lower, span = fold.sigmoid.lower, fold.sigmoid.upper - fold.sigmoid.lower
    # w = scale·(2 + z + 1/z), and −z·T′ = ε·ξ·z·w′ = up·z + flat + down/z.
    scale = to_fmpq(1 / (rate * span))
    up = to_fmpq(sign * (1 + lower / span) / rate)
    flat = to_fmpq(-sign / rate)
    down = to_fmpq(-sign * lower / span / rate)
    # wᵐ = scaleᵐ·(1 + z)²ᵐ/zᵐ, which is the same in z as in 1/z.
    below = polynomial([])
    for m, factor in enumerate(density.coeffs(), 1):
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
