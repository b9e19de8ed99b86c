"""The values of F (section 4) and of its derivatives at exact points, for any sigmoid and law."""

from collections.abc import Iterable, Sequence
from math import comb

import sympy
from flint import arb

from symctsn.arithmetic.balls import Real
from symctsn.arithmetic.precision import refine, working_precision
from symctsn.base.errors import PrecisionError
from symctsn.element.response import response
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import NO_INPUT, Ensemble
from symctsn.sigmoids.sides import SIGN

_SPARE_BITS = (32, 256, 1024)  # Tried in turn, for what cancels in a difference or a short step.


def boundary_values(
    side: str, ensemble: Ensemble, points: Iterable[sympy.Rational], bits: int = 53
) -> list[arb]:
    """F at some points."""
    return _tails(side, ensemble, points, bits, saturating=side == "L")


def _tails(
    side: str, ensemble: Ensemble, points: Iterable[sympy.Rational], bits: int, saturating: bool
) -> list[arb]:
    """The chance of saturating at some points, or that of not doing so."""
    element, points = without_inputs(ensemble), list(points)

    def value(point: sympy.Rational) -> arb:
        saturated, not_saturated, _ = response(side, element).at(Real.of(-SIGN[side] * point))
        return saturated if saturating else not_saturated

    return list(refine(lambda: dict(enumerate(map(value, points))), bits, spare=16).values())


def boundary_kinks(side: str, ensemble: Ensemble) -> list[arb]:
    """Every point at which F may not be smooth, among others that set its scale."""
    return [-SIGN[side] * drive for drive in response(side, without_inputs(ensemble)).landmarks]


def without_inputs(ensemble: Ensemble) -> Element:
    """The element with no input at all, since all of that is in x."""
    return element_of(ensemble, "boundary")._replace(input=NO_INPUT, weights=())


def boundary_derivative(
    side: str, ensemble: Ensemble, point: sympy.Rational, order: int, bits: int
) -> arb:
    """A derivative of F, from the right. The step shrinks until two quotients agree."""
    for spare in _SPARE_BITS:
        coarse = _quotient(side, ensemble, point, order, bits + spare, bits + 4)
        fine = _quotient(side, ensemble, point, order, bits + spare + 8, bits + 4)
        if abs(coarse - fine) <= abs(fine) * arb(2) ** -bits:
            return fine
    raise PrecisionError("this derivative of F does not settle here; it may be infinite")


def _quotient(
    side: str, ensemble: Ensemble, point: sympy.Rational, order: int, halvings: int, bits: int
) -> arb:
    """A difference quotient just to the right of a point, with a step of 2^−halvings."""
    points = [point + sympy.Rational(k + 1, 1 << halvings) for k in range(order + 1)]
    polynomial = without_inputs(ensemble).is_polynomial
    evaluate = boundary_values if polynomial else _from_nearer_tail
    for spare in _SPARE_BITS if polynomial else _SPARE_BITS[:-1]:  # Tiles are slow at the last.
        precision = bits + order * halvings + spare
        values = evaluate(side, ensemble, points, precision)
        with working_precision(precision):
            terms = ((-1) ** (order - k) * comb(order, k) * f for k, f in enumerate(values))
            difference = sum(terms, arb(0))
            if difference.is_zero() or difference.rel_accuracy_bits() >= bits:
                return difference * arb(2) ** (order * halvings)
    if polynomial:  # With no tails, F is a polynomial of lower degree here.
        return arb(0)
    raise PrecisionError("this derivative of F is too small to tell from 0 here")


def _from_nearer_tail(
    side: str, ensemble: Ensemble, points: Sequence[sympy.Rational], bits: int
) -> list[arb]:
    """F at points that are close together; or where that is near 1, F − 1, with all its digits."""
    saturating = _tails(side, ensemble, points[:1], 8, saturating=True)[0] < 0.5
    tails = _tails(side, ensemble, points, bits, saturating)
    is_boundary = saturating == (side == "L")  # F_L is P(OFF), and F_R is P(not ON).
    return tails if is_boundary else [value.neg(exact=True) for value in tails]
