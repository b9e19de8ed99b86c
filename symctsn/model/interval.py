"""A closed interval with exact ends."""

from typing import Any, NamedTuple

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.piecewise.terms import canonical, constant


@stored
class Interval(NamedTuple):
    """A closed interval with exact ends, which may coincide."""

    lower: sympy.Rational
    upper: sympy.Rational

    def __str__(self) -> str:
        return f"[{numbers.plain(self.lower)}, {numbers.plain(self.upper)}]"

    @property
    def centre(self) -> sympy.Rational:
        """The midpoint."""
        return (self.lower + self.upper) / 2

    @property
    def half_width(self) -> sympy.Rational:
        """The distance from the centre to either end."""
        return (self.upper - self.lower) / 2

    def record(self) -> list[str]:
        """The ends for JSON, as text."""
        return [*map(numbers.plain, self)]

    def source(self) -> str:
        """The ends as Python source."""
        ends = (str(end) if end.free_symbols else numbers.literal(end) for end in self)
        return f"({', '.join(ends)})"

    @property
    def _symbols(self) -> set[sympy.Symbol]:
        return {*self.lower.free_symbols, *self.upper.free_symbols}


def read_bound(value: object, name: str, symbolic: bool) -> sympy.Expr:
    """A user's number; or if it may be `symbolic`, an expression that has symbols."""
    if symbolic and isinstance(value, sympy.Expr) and value.free_symbols:
        expanded = canonical(constant(value, name))
        if expanded.free_symbols:  # They may have cancelled.
            return expanded
        value = expanded
    return numbers.bound(value, name)


def read_interval(
    value: object, name: str, unbounded: bool = False, symbolic: bool = False
) -> Interval:
    """A user's pair of bounds. If it may be `unbounded`, `None` or an infinity is no bound."""

    def read_end(given: Any, no_bound: sympy.Expr) -> sympy.Expr:
        if unbounded and given is None:
            return no_bound
        if unbounded and _means_infinity(given):
            return sympy.sympify(float(given))
        return read_bound(given, f"a bound of {name}", symbolic)

    lower, upper = numbers.pair(value, name)
    ends = Interval(read_end(lower, -sympy.oo), read_end(upper, sympy.oo))
    if (ends.upper - ends.lower).is_extended_negative:
        raise InputError(f"{name} {ends} is reversed; give the lower bound first")
    if ends.lower is sympy.oo or ends.upper is -sympy.oo:
        raise InputError(f"{name} {ends} holds no number")
    return ends


def _means_infinity(value: object) -> bool:
    if isinstance(value, str):
        return value in ("inf", "+inf", "-inf")
    return numbers.is_infinite(value)
