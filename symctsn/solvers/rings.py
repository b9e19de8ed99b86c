"""The arithmetic that a solver may use, so that one code gives both numbers and formulas."""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, arb_mat, arb_poly

from symctsn.arithmetic.balls import power


class Ring(NamedTuple):
    """The values in which a solver computes.

    Values take +, − and ×, with one another and with integers, and can be divided by an integer.
    Polynomials in one variable z, with values as their coefficients, take +, − and × too. All
    else is done through these functions.
    """

    number: Callable[[int], Any]
    """An integer as a value."""
    power: Callable[[Any, int], Any]
    """A value to a whole power."""
    matrix: Callable[[int, int], Any]
    """Rows and columns of zeros. Entries are set and read as [i, j], and matrices take ×."""
    constant: Callable[[Any], Any]
    """A value as a polynomial."""
    shifted: Callable[[Any, int], Any]
    """A polynomial times a power of z."""
    truncated: Callable[[Any, int], Any]
    """A polynomial with only its first so many coefficients."""
    coefficients: Callable[[Any], list[Any]]
    """A polynomial's coefficients, from the constant term up."""


BALLS = Ring(
    number=arb,
    power=power,
    matrix=arb_mat,
    constant=lambda value: arb_poly([value]),
    shifted=arb_poly.left_shift,
    truncated=arb_poly.truncate,
    coefficients=arb_poly.coeffs,
)
"""The ring of numbers: FLINT's balls, at the working precision."""
