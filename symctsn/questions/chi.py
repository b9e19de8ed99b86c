"""χ: the mean boundary of an element's ACTIVE range, scaled to its bias range (section 6)."""

import sympy
from flint import arb

from symctsn.arithmetic.precision import bits_for, settle_one, to_bounds, to_float
from symctsn.base import limits, numbers
from symctsn.element.inputs import read_inputs
from symctsn.element.methods import RateTable, read_method, warn_if_outside
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.sigmoids.sides import read_side


def chi(
    side: str,
    on: int = 0,
    active: int = 0,
    ensemble: Ensemble | None = None,
    *,
    off: int = 0,
    digits: int = 30,
    method: str = "quadrature",
) -> sympy.Number:
    """χ_R or χ_L (Eq. 6.1, 6.2) for an element with the given counts of inputs.

    χ_L is the chance that the element is OFF, and χ_R the chance that it is not ON. `method` is
    "quadrature", "certified" (proven; logistic and tanh) or "gaussian" (an approximation).

    >>> chi("R", on=2, active=3, ensemble=Ensemble(self_weight=(-5, 15)), digits=20)
    0.71233841910934098760
    """
    digits = numbers.digit_count(digits)
    return to_float(enclose(side, (on, off, active), ensemble, digits, method), digits)


def chi_bounds(
    side: str,
    on: int = 0,
    active: int = 0,
    ensemble: Ensemble | None = None,
    *,
    off: int = 0,
    digits: int = 30,
) -> tuple[sympy.Number, sympy.Number]:
    """Proven lower and upper bounds on `chi`, by the certified method.

    >>> chi_bounds("L", on=2, active=3, digits=10)
    (0.1953102172, 0.1953102173)
    """
    digits = numbers.digit_count(digits)
    return to_bounds(enclose(side, (on, off, active), ensemble, digits, "certified"), digits)


def enclose(
    side: str, counts: tuple[int, int, int], ensemble: Ensemble | None, digits: int, method: str
) -> arb:
    """χ as a ball, for the ON, OFF and ACTIVE counts."""
    side, cell, ensemble = read_side(side), read_inputs(*counts), read_ensemble(ensemble)
    table = RateTable(ensemble, read_method(method, ensemble), [cell])
    limits.check_time(table.seconds(bits_for(digits)), "use fewer inputs or digits")
    value = settle_one(lambda: table.chi(side, cell), digits)
    warn_if_outside([value])
    return value
