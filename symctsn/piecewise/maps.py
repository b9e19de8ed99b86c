"""The law of a multiple of a variable, and of its parts either side of a point."""

from math import factorial
from typing import Any

import sympy

from symctsn.piecewise.normal import Formula, from_parts, parts_of
from symctsn.piecewise.polynomial import from_terms, terms_of
from symctsn.piecewise.terms import at_most, surely_at_most


def rescaled(law: Formula, factor: sympy.Expr, shift: sympy.Expr = sympy.S.Zero) -> Any:
    """The law of `factor · X + shift`, in the same class. The factor may have either sign."""
    if factor == 0:
        return from_terms([(shift, 0, law.moment(0))])
    polynomial, bells = parts_of(law)
    terms = (
        (factor * knot + shift, order, weight / factor**order)
        for knot, order, weight in terms_of(polynomial)
    )
    return from_parts(from_terms(terms), [bell.moved(factor, shift) for bell in bells])


def split_at(law: Formula, point: sympy.Expr) -> tuple[Formula, Formula]:
    """The parts up to a point and beyond it. Earlier terms go on beyond it as Taylor series."""
    polynomial, bells = parts_of(law)
    earlier = [
        term
        for term in terms_of(polynomial)
        if not (term.order and surely_at_most(point, term.knot))  # At the point, either will do.
        and at_most(term.knot, point, "give a number for that bound")
    ]
    later = [term for term in terms_of(polynomial) if term not in earlier]
    continued = [
        (point, order - k, weight * (point - knot) ** k / factorial(k))
        for knot, order, weight in earlier
        for k in range(order)
    ]
    beyond = from_terms([*continued, *later])
    left, right = (
        [part for bell in bells if (part := bell.within(*ends))]
        for ends in ((-sympy.oo, point), (point, sympy.oo))
    )
    return from_parts(polynomial - beyond, left), from_parts(beyond, right)
