"""What tuning and sweeping share: the parameter that is varied, and its range about its centre."""

from decimal import Context

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws import Law


def read_parameter(value: object, options: tuple[str, ...]) -> str:
    """The field of `Ensemble` that a user names, with a hyphen or an underscore."""
    name = value.replace("_", "-") if isinstance(value, str) else value
    return numbers.choice(name, "parameter", [*map(spoken, options)]).replace("-", "_")


def spoken(field: str) -> str:
    """A field of `Ensemble` as prose and the command line spell it."""
    return field.replace("_", "-")


def about_centre(ensemble: Ensemble, field: str, half_width: object) -> Law:
    """The range of that half-width which has the same centre as the ensemble's."""
    half = numbers.bound(half_width, f"a half-width of the {spoken(field)} range")
    if half < 0:
        raise InputError(
            f"the half-width {numbers.plain(half)} of the {spoken(field)} range is negative; "
            "give the distance from its centre to either end"
        )
    law: Law = getattr(ensemble, field)
    return law.widened(half, f"the {spoken(field)} range")


def decimal(value: sympy.Rational) -> str:
    """A number for a table's numeric column: exact, or to 17 digits if its decimal never ends.

    >>> decimal(sympy.Rational(-37, 10)), decimal(sympy.Rational(1, 3))
    ('-3.7', '0.33333333333333333')
    """
    exact = numbers.plain(value)
    return str(Context(prec=17).divide(value.p, value.q)) if "/" in exact else exact
