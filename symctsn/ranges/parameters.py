"""What tuning and sweeping share: which M is meant, and a range about its centre."""

from decimal import Context
from typing import NamedTuple

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.model.ensemble import Ensemble, Range, read_range

RANGES = ("bias", "weight", "self_weight")


@stored
class Active(NamedTuple):
    """A number of ACTIVE elements: M = k, or M = N − k."""

    k: int
    from_top: bool

    def of(self, n: int) -> int:
        """M in a network of n elements."""
        if self.k > n:
            raise InputError(
                f"M = {self} is not possible with N = {n} elements; give M from 0 to {n}"
            )
        return n - self.k if self.from_top else self.k

    def __str__(self) -> str:
        return quote(self.k) if not self.from_top else f"N-{quote(self.k)}" if self.k else "N"


def read_active(value: object) -> Active:
    """M as a count, or as the text N or N-K.

    >>> read_active("N-1").of(10), read_active(3).of(10)
    (9, 3)
    """
    if isinstance(value, str):
        name, minus, gap = value.replace(" ", "").replace("−", "-").upper().partition("-")
        if name == "N":
            return Active(numbers.whole(gap, "the K of N-K") if minus else 0, True)
    return Active(numbers.whole(value, "M"), False)


def read_parameter(value: object, options: tuple[str, ...]) -> str:
    """The field of `Ensemble` that a user names, with a hyphen or an underscore."""
    name = value.replace("_", "-") if isinstance(value, str) else value
    return numbers.choice(name, "parameter", [*map(spoken, options)]).replace("-", "_")


def spoken(field: str) -> str:
    """A field of `Ensemble` as prose and the command line spell it."""
    return field.replace("_", "-")


def centre(ends: Range) -> sympy.Rational:
    """The midpoint of a range."""
    return (ends.lower + ends.upper) / 2


def about_centre(ensemble: Ensemble, field: str, half_width: object) -> Range:
    """The range of that half-width which has the same centre as the ensemble's."""
    half = numbers.bound(half_width, f"a half-width of the {spoken(field)} range")
    if half < 0:
        raise InputError(
            f"the half-width {numbers.plain(half)} of the {spoken(field)} range is negative; "
            "give the distance from its centre to either end"
        )
    middle = centre(getattr(ensemble, field))
    return read_range((middle - half, middle + half), f"the {spoken(field)} range")


def decimal(value: sympy.Rational) -> str:
    """A number for a table's numeric column: exact, or to 17 digits if its decimal never ends.

    >>> decimal(sympy.Rational(-37, 10)), decimal(sympy.Rational(1, 3))
    ('-3.7', '0.33333333333333333')
    """
    exact = numbers.plain(value)
    return str(Context(prec=17).divide(value.p, value.q)) if "/" in exact else exact
