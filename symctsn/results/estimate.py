"""A number that is known to an absolute error."""

import re
from decimal import Decimal
from typing import Any, Self

from symctsn.base.pickles import stored

# A format spec, such as ">+8.3f": its alignment, its width, and then its precision and type.
_SPEC = re.compile(
    r"(?P<align>.?[<>^])?(?:.?=)?[-+ ]?z?#?0?(?P<width>\d*)[,_]?(?P<digits>.*)", re.DOTALL
)


@stored
class Estimate(float):
    """A `float` that is within its `error` of the truth, and so is the decimal that it prints.

    It is made from a value that is good to half a unit in the last of some decimal `places`. One
    that is below the error says so, and shows no digits.

    >>> Estimate(1 / 3, 4, "guess"), Estimate(2e-5, 4, "guess"), Estimate(0, 4, "guess").error
    (0.3333, < 1e-4, 0.0001)
    """

    __slots__ = ("method", "places")
    method: str
    places: int

    def __new__(cls, value: float, places: int, method: str) -> Self:
        self = super().__new__(cls, max(value, 0))
        self.places, self.method = places, method
        return self

    def __getnewargs__(self) -> Any:
        return float(self), self.places, self.method

    @property
    def error(self) -> float:
        """The most that it is off by."""
        return unit(self.places)

    @property
    def decimal(self) -> str:
        """Its digits for a program to read. They may all be 0."""
        return f"{round(float(self), self.places):.{max(self.places, 0)}f}"

    def __repr__(self) -> str:
        if self < self.error:
            return f"< 1e{-self.places}"
        return self.decimal if self.places > 0 else f"{self.decimal} ± {self.error:.0f}"

    def __format__(self, spec: str) -> str:
        """A spec can pad it, or round it further. It shows no digit beyond its own.

        >>> third, tiny = Estimate(1 / 3, 4, "guess"), Estimate(2e-5, 4, "guess")
        >>> f"{third:>8}|{third:.1%}|{third:.9f}|{tiny:8.3e}"
        '  0.3333|33.3%|0.3333|  < 1e-4'
        """
        as_float = format(float(self), spec)  # This also refuses a spec that is not valid.
        parts = _SPEC.match(spec)
        assert parts
        if self >= self.error and self._places_shown(parts["digits"]) <= self.places:
            return as_float
        return format(repr(self), f"{parts['align'] or '>'}{parts['width']}")

    def _places_shown(self, spec: str) -> int:
        """The decimal places of the value that a spec such as ".3e" or ".1%" would show."""
        written = format(float(self), spec)
        places = -int(Decimal(written.rstrip("%")).as_tuple().exponent)
        return places + 2 if written.endswith("%") else places

    def _latex(self, _: object = None) -> str:
        """For `sympy.latex` too."""
        if self < self.error:
            return f"< 10^{{{-self.places}}}"
        return repr(self).replace("±", r"\pm")


def unit(places: int) -> float:
    """The unit in the last of some decimal places."""
    return float(1 / 10**places if places > 0 else 10**-places)
