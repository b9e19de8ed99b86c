"""ρ: the law of the input that an element receives from the others (section 5)."""

from functools import lru_cache

import sympy

from symctsn.base import limits, numbers
from symctsn.base.errors import LimitError
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Inputs
from symctsn.piecewise.boxes import point_mass, sum_of_copies, uniform
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.sigmoids.sides import read_side


def input_density(
    side: str, on: int = 0, active: int = 0, ensemble: Ensemble | None = None, *, off: int = 0
) -> PiecewisePolynomial:
    """ρ_R or ρ_L (Eq. 5.1, 5.2): the law of the least ("R") or greatest ("L") total input.

    `on`, `active` and `off` count the elements that feed this one. OFF elements matter only if
    the sigmoid's lower limit is not 0. Point masses are included.

    >>> rho = input_density("R", on=0, active=3)
    >>> rho("-7/2"), dict(rho.atoms)
    (3289/64000, {0: 1/8})
    """
    laws = contributions(read_side(side), read_ensemble(ensemble))
    return sum_of_copies(zip(laws, read_inputs(on, off, active), strict=True))


def read_inputs(on: object, off: object, active: object) -> Inputs:
    """A user's counts."""
    counts = Inputs(*map(numbers.whole, (on, off, active), Inputs._fields))
    if sum(counts) > limits.MAX_ELEMENTS:
        raise LimitError(
            f"the number of inputs is past the limit; give at most {limits.MAX_ELEMENTS} in all"
        )
    return counts


@lru_cache(maxsize=16)
def contributions(side: str, ensemble: Ensemble, sign: int = 1) -> tuple[PiecewisePolynomial, ...]:
    """The laws of what one ON, one OFF and one ACTIVE input adds, times `sign`.

    Through a weight w an ON element adds `upper · w`, an OFF one `lower · w`, and an ACTIVE one the
    smaller of the two on side R and the larger on side L.
    """
    low, high = sign * ensemble.sigmoid.lower, sign * ensemble.sigmoid.upper
    active = (high, low) if side == "R" else (low, high)
    return tuple(_scaled(ensemble, *slopes) for slopes in ((high, high), (low, low), active))


def _scaled(ensemble: Ensemble, negative: sympy.Expr, positive: sympy.Expr) -> PiecewisePolynomial:
    """The law of a weight times one factor where it is negative, and another where positive."""
    lower, upper = ensemble.weight
    zero = sympy.S.Zero
    if lower >= 0 or upper <= 0:
        factor = positive if lower >= 0 else negative
        law = uniform(factor * lower, factor * upper)
    else:
        halves = uniform(negative * lower, zero) * -lower + uniform(zero, positive * upper) * upper
        law = halves / (upper - lower)
    present = ensemble.connectivity
    mixture: PiecewisePolynomial = law * present + point_mass(zero) * (1 - present)
    return mixture
