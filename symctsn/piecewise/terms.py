"""The truncated power, of which a piecewise polynomial is a sum, and the exact values in it.

Knots and weights are SymPy expressions, since a bound may be a symbol. The functions here read such
values from users, bring them to one form, and put them in order.
"""

from collections.abc import Iterable
from functools import cmp_to_key
from typing import NamedTuple

import sympy

from symctsn.arithmetic.precision import LOCK
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.text import printable
from symctsn.piecewise.inequalities import compare
from symctsn.piecewise.region import region_of

x = sympy.Symbol("x", real=True)
"""The real SymPy symbol in which densities and boundaries are written.

It is the paper's x of Eq. 3.2, an element's input. A plain `Symbol("x")` is a different symbol.
Whatever returns an expression takes your own as `symbol=`.
"""

_WITHOUT_ORDER = "substitute numbers with subs(); as_expr() needs no order"


class Term(NamedTuple):
    """`weight · (x − knot)₊^(order − 1) / (order − 1)!`; order 0 is a point mass at the knot.

    To convolve two terms, add their knots, add their orders, and multiply their weights.
    """

    knot: sympy.Expr
    order: int
    weight: sympy.Expr


def exact(value: object, name: str) -> sympy.Expr:
    """A user's number or real SymPy expression, with any floats in it read as decimals."""
    value = numbers.unwrapped(value)
    if not isinstance(value, sympy.Expr) or value.is_Number:
        return numbers.rational(value, name)
    is_random = any(hasattr(symbol, "pspace") for symbol in value.free_symbols)
    if is_random:
        raise InputError(
            f"{name} {quote(value)} is random, and the variables of sympy.stats are not taken; "
            "give a law such as ct.Uniform(-1, 1) or ct.Normal(0, 1)"
        )
    if value.is_extended_real is False or value.has(sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
        raise InputError(f"{name} must be real and finite, not {value}")
    return value.xreplace({f: numbers.rational(f, name) for f in value.atoms(sympy.Float)})


def constant(value: object, name: str) -> sympy.Expr:
    """Like `exact`, for a quantity that must not vary with `x`."""
    result = exact(value, name)
    if not result.is_Rational and any(symbol.name == x.name for symbol in result.free_symbols):
        raise InputError(f"{name} must not contain x, the density's variable; use another symbol")
    return result


def require_numbers(symbols: Iterable[sympy.Symbol], action: str, remedy: str) -> None:
    """Refuse to go on if there are any symbols, and name them."""
    if names := ", ".join(sorted({printable(str(symbol)) for symbol in symbols})):
        raise InputError(f"{action} needs numbers for {names}; {remedy}")


def canonical(value: sympy.Expr) -> sympy.Expr:
    """One form for equal values, so that equal knots merge and opposite weights cancel."""
    if value.is_Rational:
        return value
    divides_by_sum = any(
        power.exp.is_negative and power.base.is_Add for power in value.atoms(sympy.Pow)
    )
    if divides_by_sum:  # Such as 1/(1 + √2), which is √2 − 1.
        value = sympy.radsimp(value, symbolic=False)
    return sympy.expand(sympy.cancel(value))


def at_most(a: sympy.Expr, b: sympy.Expr, otherwise: str = _WITHOUT_ORDER) -> bool:
    """Whether a ≤ b.

    Located symbols are compared at their point. If other symbols leave it open, the error names
    the missing fact, and offers the remedy `otherwise`.
    """
    if a.is_Rational and b.is_Rational:
        return bool(a.p * b.q <= b.p * a.q)
    if a.is_infinite or b.is_infinite:
        return bool(a == b or a is -sympy.oo or b is sympy.oo)
    if region := region_of(a, b):
        return region.at_most(sympy.S.Zero, canonical(b - a))
    gap = sympy.factor_terms(canonical(b - a))
    with LOCK:  # SymPy may find a sign numerically, which changes a global precision.
        if gap.is_extended_nonnegative or gap.is_extended_negative:
            return bool(gap.is_extended_nonnegative)
    raise InputError(
        f"the order of {a} and {b} is undecided: it needs the sign of {gap}. Declare the symbols "
        f"so that SymPy knows it, as in Symbol('w', positive=True), or {otherwise}"
    )


def exceeds(a: sympy.Expr, b: sympy.Expr, otherwise: str = _WITHOUT_ORDER) -> bool:
    """Whether a > b, for a choice that makes a result jump, as the side of a point mass may.

    On the border of a region, `at_most` may take a tie either way. This never does.
    """
    if region := region_of(a, b):
        return region.exceeds(a, b)
    if a.is_number and b.is_number and a.is_finite and b.is_finite:
        return compare(a, b) > 0
    return not at_most(a, b, otherwise)


def surely_at_most(a: sympy.Expr, b: sympy.Expr) -> bool:
    """Whether a ≤ b is known."""
    try:
        return at_most(a, b)
    except InputError:
        return False


BY_VALUE = cmp_to_key(lambda a, b: -1 if at_most(a, b) else 1)
"""A key that sorts exact values."""


def in_order(knots: Iterable[sympy.Expr]) -> list[sympy.Expr]:
    """Distinct knots, ascending."""
    return sorted(dict.fromkeys(knots), key=BY_VALUE)
