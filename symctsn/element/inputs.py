"""ρ: the law of the input that an element receives from the others (section 5)."""

from functools import lru_cache
from itertools import product
from typing import Any

import sympy

from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import LimitError
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.laws.law import Law
from symctsn.model.status import Counts, Inputs
from symctsn.piecewise.boxes import point_mass, sum_of_copies
from symctsn.piecewise.maps import rescaled, split_at
from symctsn.piecewise.normal import ExactDensity
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.piecewise.terms import require_numbers
from symctsn.sigmoids.sides import SIDES, SIGN, read_side
from symctsn.sigmoids.sigmoid import Sigmoid


@documented
def input_density(
    side: str, on: int = 0, active: int = 0, ensemble: Ensemble | None = None, *, off: int = 0
) -> Any:
    r"""The law of the least ("R") or greatest ("L") input that an element can receive.

    Point masses are included, and so is the external input. Bounds may be symbols, if the weights
    have no normal part. With center-crossing it is in shifted terms: each sender's output is
    measured from its value at the sigmoid's inflection.

    Parameters
    ----------
    side, on, active, ensemble, off

    Returns
    -------
    PiecewisePolynomial
        The exact density. If the weights have a normal part, it is an object with no pieces,
        which can be called and has `atoms`, `support`, `cdf`, `integral`, the moments,
        `lambdify` and `plot`. Its masses and moments are exact. A value or an integral is a
        SymPy constant that prints to 30 digits, and `evalf` gives more.

    Raises
    ------
    InputError
        If the ensemble's elements are not all alike; or if there are ACTIVE inputs and SymPy
        cannot tell the sign of a weight bound. Declare it, as in `Symbol("a", positive=True)`.
    LimitError
        If it would have too many terms.

    Notes
    -----
    This is :math:`\rho_R^{U,A}(x)` of Eq. 5.1, or :math:`\rho_L^{U,A}(x)` of Eq. 5.2. With no
    ACTIVE input it is :math:`\rho_1^U`, and with none ON it is :math:`\rho_2^A`.

    Examples
    --------
    >>> import symctsn as ct
    >>> rho = ct.input_density("R", on=0, active=3)
    >>> rho("-7/2"), dict(rho.atoms)
    (3289/64000, {0: 1/8})
    """
    element = element_of(read_ensemble(ensemble, symbolic=True), "input_density")
    return total_input(read_side(side), element, read_inputs(on, off, active))


def total_input(side: str, element: Element, cell: Counts) -> Any:
    """ρ, for an element and counts that are already checked."""
    external = point_mass(element.input[SIDES.index(side)])
    parts = [*summands(side, element, cell), (external, 1)]
    if all(isinstance(law.density, PiecewisePolynomial) for law in element.weights):
        return sum_of_copies(parts)
    from symctsn.piecewise.convolution import Convolution

    symbols = element.input._symbols.union(*(law._symbols for law in element.weights))
    require_numbers(symbols, "a density with normal parts", "it has no formula to hold symbols")
    return Convolution.of(parts)


def read_inputs(on: object, off: object, active: object) -> Inputs:
    """A user's counts."""
    counts = Inputs(*map(numbers.whole, (on, off, active), Inputs._fields))
    if sum(counts) > limits.MAX_ELEMENTS:
        raise LimitError(
            f"the number of inputs is past the limit; give at most {limits.MAX_ELEMENTS} in all"
        )
    return counts


def contributions(side: str, element: Element, sign: int = 1) -> list[Any]:
    """For each law of weights, the laws of what one ON, OFF and ACTIVE input adds, times `sign`.

    Through a weight w an ON element adds `upper · w`, an OFF one `lower · w`, and an ACTIVE one the
    smaller of the two on side R and the larger on side L.
    """
    return [law for law, _ in summands(side, element, (1, 1, 1) * len(element.weights), sign)]


def summands(side: str, element: Element, cell: Counts, sign: int = 1) -> list[tuple[Any, int]]:
    """The contributions that a cell has, with their counts. Only an ACTIVE one needs any signs."""
    kinds = product(element.weights, extreme_outputs(side, element.sigmoid, sign))
    return [
        (_contribution(law, element.connectivity, *outputs), count)
        for (law, outputs), count in zip(kinds, cell, strict=True)
        if count
    ]


def extreme_outputs(
    side: str, sigmoid: Sigmoid, sign: int = 1
) -> list[tuple[sympy.Expr, sympy.Expr]]:
    """For an ON, OFF and ACTIVE input: what multiplies a negative weight, and a positive one."""
    low, high = sign * sigmoid.lower, sign * sigmoid.upper
    return [(high, high), (low, low), (high, low) if side == "R" else (low, high)]


@lru_cache(maxsize=128)
def _contribution(
    weight: Law, connectivity: sympy.Rational, if_negative: sympy.Expr, if_positive: sympy.Expr
) -> ExactDensity:
    """The law of a weight times an output that depends on its sign. An absent coupling adds 0."""
    if if_negative == if_positive:
        total: ExactDensity = rescaled(weight.density, if_positive)
    else:
        negative, positive = split_at(weight.density, sympy.S.Zero)
        total = rescaled(negative, if_negative) + rescaled(positive, if_positive)
    if connectivity == 1:
        return total
    thinned: ExactDensity = total * connectivity + point_mass(sympy.S.Zero) * (1 - connectivity)
    return thinned


@lru_cache(maxsize=16)
def signed_bias(side: str, element: Element) -> Any:
    """The law of ε·(θ + the external input that is least, or greatest)."""
    sign = sympy.Integer(SIGN[side])
    return rescaled(element.bias.density, sign, sign * element.input[SIDES.index(side)])
