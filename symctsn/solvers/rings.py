"""The arithmetic that a solver needs beyond + and ×, so that one code serves any ring."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from flint import arb, arb_mat, arb_poly

from symctsn.arithmetic.balls import power


class Ring(NamedTuple):
    """Makes an integer, a power, a matrix of zeros, and polynomials in one variable.

    Its elements can be divided by integers.
    """

    number: Callable[[int], Any]
    power: Callable[[Any, int], Any]
    matrix: Callable[[int, int], Any]
    constant: Callable[[Any], Any]
    shifted: Callable[[Any, int], Any]
    truncated: Callable[[Any, int], Any]
    coefficients: Callable[[Any], list[Any]]


_Z = sympy.Dummy("z")

BALLS = Ring(
    arb,
    power,
    arb_mat,
    lambda value: arb_poly([value]),
    arb_poly.left_shift,
    arb_poly.truncate,
    arb_poly.coeffs,
)
SYMBOLS = Ring(
    sympy.Integer,
    operator.pow,
    sympy.zeros,
    sympy.expand,
    lambda value, degree: value * _Z**degree,
    lambda value, length: sympy.rem(value, _Z**length, _Z),
    lambda value: sympy.Poly(value, _Z).all_coeffs()[::-1],
)
