"""ρ: the law of the input that an element receives from the others (section 5)."""

from functools import lru_cache

import sympy

from symctsn.base import limits, numbers
from symctsn.base.errors import LimitError
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Inputs
from symctsn.piecewise.boxes import point_mass, sum_of_copies
from symctsn.piecewise.maps import rescaled
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.sigmoids.sides import SIGN, read_side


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
    return total_input(read_side(side), read_ensemble(ensemble), read_inputs(on, off, active))


def total_input(side: str, ensemble: Ensemble, cell: Inputs, sign: int = 1) -> PiecewisePolynomial:
    """ρ, or with a `sign` of −1 its mirror image."""
    return sum_of_copies(zip(contributions(side, ensemble, sign), cell, strict=True))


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
    present = ensemble.connectivity
    negative, positive = (part * present for part in ensemble.weight.parts())
    absent = point_mass(sympy.S.Zero) * (1 - present)
    return tuple(
        rescaled(negative, below) + rescaled(positive, above) + absent
        for below, above in ((high, high), (low, low), active)
    )


@lru_cache(maxsize=16)
def signed_bias(side: str, ensemble: Ensemble) -> PiecewisePolynomial:
    """The law of ε·θ."""
    return rescaled(ensemble.bias.density, sympy.Integer(SIGN[side]))
