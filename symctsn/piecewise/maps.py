"""The law of a multiple of a variable, and of its parts either side of a point."""

from math import factorial
from typing import Any

import sympy

from symctsn.piecewise.normal import ExactDensity, from_parts, parts_of
from symctsn.piecewise.polynomial import from_terms, terms_of
from symctsn.piecewise.segments import parts_within
from symctsn.piecewise.terms import at_most, exceeds, surely_at_most

_REMEDY = "give a number for that bound"


def rescaled(law: ExactDensity, factor: sympy.Expr, shift: sympy.Expr = sympy.S.Zero) -> Any:
    """The law of `factor · X + shift`, in the same class. The factor may have either sign."""
    if factor == 0:
        return from_terms([(shift, 0, law.moment(0))])
    polynomial, bells = parts_of(law)
    terms = (
        (factor * knot + shift, order, weight / factor**order)
        for knot, order, weight in terms_of(polynomial)
    )
    return from_parts(from_terms(terms), [bell.moved(factor, shift) for bell in bells])


def split_at(law: ExactDensity, point: sympy.Expr) -> tuple[ExactDensity, ExactDensity]:
    """The part of a law up to and including a point, and the part beyond it."""
    polynomial, bells = parts_of(law)
    continued, later = [], []
    for term in terms_of(polynomial):
        knot, order, weight = term
        # A term that starts at the point may go either way, but a point mass there is not beyond.
        if order > 0:
            is_later = surely_at_most(point, knot) or not at_most(knot, point, _REMEDY)
        else:
            is_later = exceeds(knot, point, _REMEDY)
        if is_later:
            later.append(term)
        else:  # It goes on beyond the point as its Taylor series there.
            continued += [
                (point, order - k, weight * (point - knot) ** k / factorial(k))
                for k in range(order)
            ]
    beyond = from_terms([*continued, *later])
    return (
        from_parts(polynomial - beyond, parts_within(bells, -sympy.oo, point)),
        from_parts(beyond, parts_within(bells, point, sympy.oo)),
    )
