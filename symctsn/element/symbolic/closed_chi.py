"""χ as an exact SymPy expression, with no integral left."""

from functools import lru_cache

import sympy

from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.progress import waiting
from symctsn.element.inputs import read_inputs, signed_bias, summands
from symctsn.element.symbolic.antiderivatives import require_closed_form
from symctsn.element.symbolic.exact_moments import exact_chi, is_rational
from symctsn.element.symbolic.exact_threshold import ExactThreshold
from symctsn.element.symbolic.near import PointLike, as_given, closed_near
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Counts
from symctsn.piecewise.boxes import sum_of_copies
from symctsn.piecewise.polynomial import terms_of
from symctsn.sigmoids.sides import SIGN, read_side


@documented
def chi_exact(
    side: str,
    on: int = 0,
    active: int = 0,
    ensemble: Ensemble | None = None,
    *,
    off: int = 0,
    near: PointLike | None = None,
) -> sympy.Expr:
    r"""The closed form of `chi`, in rationals, logarithms, roots and `LambertW`.

    For tanh the fold's inverse solves a form of Kepler's equation, so `FoldRoot` stands in for
    `LambertW`. Its LaTeX is that equation.

    Parameters
    ----------
    side, on, active, ensemble, off, near

    Returns
    -------
    sympy.Expr
        An exact constant, collected by its logarithms and values of W, which `evalf` evaluates.
        With symbolic bounds it is `Piecewise((formula, region))`: the closed form, and the
        inequalities under which it holds. `sympy.latex` names a repeated constant once.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part; or if
        `near` does not give a valid number for each symbol.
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
    >>> import sympy
    >>> b = sympy.Symbol("b", positive=True)
    >>> ct.chi_exact("R", ensemble=ct.Ensemble(bias=(-b, b), self_weight=0), near={b: 10})
    Piecewise(((b + 2)/(2*b), b >= 2))
    """
    side, counts = read_side(side), read_inputs(on, off, active)

    def derive(laws: Ensemble) -> sympy.Expr:
        element = element_of(laws, "chi_exact")
        check_exact(element, counts, "chi")
        return closed_chi(side, element, counts)

    return closed_near(read_ensemble(ensemble, symbolic=True), near, derive)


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
        return as_given(exact_chi(ExactThreshold(side, element), terms))
