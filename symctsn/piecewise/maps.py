"""The law of a multiple of a variable, and of its parts either side of a point."""

from math import factorial

import sympy

from symctsn.piecewise.polynomial import PiecewisePolynomial, from_terms, terms_of
from symctsn.piecewise.terms import at_most


def rescaled(law: PiecewisePolynomial, factor: sympy.Expr) -> PiecewisePolynomial:
    """The law of `factor · X`, for an X of bounded support. The factor may have either sign."""
    if factor == 0:
        return from_terms([(factor, 0, law.moment(0))])
    return from_terms((factor * t.knot, t.order, t.weight / factor**t.order) for t in terms_of(law))


def split_at(
    law: PiecewisePolynomial, point: sympy.Expr
) -> tuple[PiecewisePolynomial, PiecewisePolynomial]:
    """The parts up to a point and beyond it. Earlier terms go on beyond it as Taylor series."""
    earlier = [term for term in terms_of(law) if at_most(term.knot, point)]
    later = [term for term in terms_of(law) if term not in earlier]
    continued = [
        (point, order - k, weight * (point - knot) ** k / factorial(k))
        for knot, order, weight in earlier
        for k in range(order)
    ]
    beyond = from_terms([*continued, *later])
    return law - beyond, beyond
