"""F in closed form, for the logistic function and bounds that are numbers (Eq. 4.1 and 4.2)."""

from functools import cmp_to_key, lru_cache
from itertools import pairwise

import sympy

from symctsn.element.inputs import signed_bias
from symctsn.element.symbolic.exact_moments import exact_chi, is_rational
from symctsn.element.symbolic.exact_threshold import ExactThreshold
from symctsn.model.element import Element
from symctsn.model.ensemble import NO_INPUT
from symctsn.piecewise.inequalities import compare
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.region import Region
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import has_lambert_inverse
from symctsn.sigmoids.sides import SIGN


def has_closed_boundary(element: Element) -> bool:
    """Whether F can be written with Lambert's W."""
    return has_lambert_inverse(element.sigmoid) and is_rational(element.bias, element.self_weight)


@lru_cache(maxsize=32)
def closed_boundary(side: str, element: Element) -> sympy.Expr:
    """F as a `Piecewise` in `x`, the total input. That includes the external input."""
    return _derive(side, element._replace(input=NO_INPUT, weights=()))


def boundary_pieces(boundary: sympy.Piecewise) -> list[tuple[sympy.Expr, sympy.Expr, sympy.Expr]]:
    """Each stretch of x between two kinks of F, from −∞ to ∞, with its formula."""
    kinks = [case.cond.rhs for case in boundary.args[:-1]]
    stretches = pairwise([-sympy.oo, *kinks, sympy.oo])
    return [(*ends, case.expr) for ends, case in zip(stretches, boundary.args, strict=True)]


def _derive(side: str, element: Element) -> sympy.Expr:
    """F has a kink wherever a knot of the bias meets an end of a stretch of the threshold."""
    threshold, sign = ExactThreshold(side, element), SIGN[side]
    bias = terms_of(signed_bias(side, element))
    places = {sign * (level - term.knot) for level in threshold.levels for term in bias}
    kinks = sorted(places, key=cmp_to_key(compare))
    formulas = [sympy.S.One]
    for start, end in pairwise(kinks):  # Between two kinks, F is χ for a constant input x.
        region = Region({x: (start + end) / 2})
        terms = (term._replace(knot=term.knot + sign * region.located[x]) for term in bias)
        formulas.append(exact_chi(threshold, terms).xreplace(region.originals))
    # A kink takes the formula on its right, which keeps W off its branch point. F_R jumps only
    # if the bias and the self-weight both have point masses, and then a tie is ACTIVE.
    can_tie = element.bias.masses and element.self_weight.masses
    before = sympy.Le if can_tie and side == "R" else sympy.Lt
    cases = [(formula, before(x, kink)) for formula, kink in zip(formulas, kinks, strict=True)]
    return sympy.Piecewise(*cases, (0, True))
