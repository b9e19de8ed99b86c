"""χ as an exact SymPy expression, with no integral left."""

from functools import lru_cache

import sympy

from symctsn.arithmetic.balls import Real
from symctsn.arithmetic.precision import decide
from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.progress import waiting
from symctsn.element.inputs import read_inputs, signed_bias, summands
from symctsn.element.symbolic.antiderivatives import require_closed_form
from symctsn.element.symbolic.exact_moments import ExactMoments, is_rational
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Counts
from symctsn.piecewise.boxes import sum_of_copies
from symctsn.piecewise.polynomial import terms_of
from symctsn.sigmoids.sides import SIGN, read_side


@documented
def chi_exact(
    side: str, on: int = 0, active: int = 0, ensemble: Ensemble | None = None, *, off: int = 0
) -> sympy.Expr:
    r"""The closed form of `chi`, in rationals, logarithms, roots and `LambertW`.

    For tanh the fold's inverse solves a form of Kepler's equation, so `Root(f, a, b)`, the zero of
    f between a and b, stands in for `LambertW`.

    Parameters
    ----------
    side, on, active, ensemble, off

    Returns
    -------
    sympy.Expr
        An exact constant, which `evalf` evaluates. Its terms cancel; if by over 100 digits, as
        for very narrow ranges, give `evalf` a larger `maxn`.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part.
    LimitError
        If the element has too many inputs.

    Notes
    -----
    This is :math:`{}_R\chi^{U,A}` of Eq. 6.1, or :math:`{}_L\chi^{U,A}` of Eq. 6.2, which the
    paper finds by quadrature.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.chi_exact("L", on=1, ensemble=ct.Ensemble(self_weight=(-4, 4)))
    81/200
    """
    side, element = read_side(side), element_of(read_ensemble(ensemble), "chi_exact")
    counts = read_inputs(on, off, active)
    check_exact(element, counts, "chi")
    return closed_chi(side, element, counts)


def check_exact(element: Element, counts: Counts, instead: str) -> None:
    """Refuse a χ that has no closed form, or too long a one, and name the function to use."""
    remedy = f"use {instead} for its digits"
    require_closed_form(element, "the exact form of χ", remedy)
    if not is_rational(element.bias, element.self_weight, *element.weights):
        raise InputError(f"the exact form of χ needs rational laws; {remedy}")
    if sum(counts) > limits.MAX_EXACT_INPUTS:
        raise LimitError(
            f"the exact form of χ takes at most {limits.MAX_EXACT_INPUTS} inputs; "
            "use the certified method for proven digits"
        )


@lru_cache(maxsize=128)
def closed_chi(side: str, element: Element, counts: Counts) -> sympy.Expr:
    """χ, for what has passed `check_exact`."""
    with waiting("closed form"):
        inputs = summands(side, element, counts, SIGN[side])
        terms = terms_of(sum_of_copies(inputs).convolve(signed_bias(side, element)))
        chance = decide(
            lambda: ExactMoments(side, element).total((term, Real.of(term.knot)) for term in terms)
        )
        return chance if side == "L" else 1 - chance
