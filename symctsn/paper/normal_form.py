"""Write values in one form, so that equal ones cancel, and tell whether two values are equal."""

from collections.abc import Iterator
from functools import cache, lru_cache
from random import Random
from typing import Any

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy.core.function import AppliedUndef

from symctsn.arithmetic.balls import to_fmpq
from symctsn.paper.sums import UNKNOWN_POWER, split_powers

SAMPLE_DIGITS = 50
"""Digits to which two values must agree where they cannot be compared exactly."""

WORKING_DIGITS = SAMPLE_DIGITS + 25

SURE_PLACES = SAMPLE_DIGITS + 5
"""Decimal places to which a quadrature must be right."""

_MOST_FACTORS = 250  # Of a product or a series that is written out.


class Undecidable(Exception):
    """The audit cannot evaluate the expression here. Its message, if any, says why."""


@lru_cache(maxsize=1 << 14)
def apply(function: Any, *arguments: Any) -> Any:
    """`function(*arguments)`, in the normal form."""
    if rule := _RULES.get(function):
        return rule(*arguments)
    if issubclass(function, AppliedUndef):
        return function(*map(sympy.cancel, arguments))
    return function(*arguments)


@lru_cache(maxsize=1 << 14)
def power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """A power. Under a root or a symbolic exponent the base is split into its factors."""
    if exponent.is_Integer or base.is_number:
        return base**exponent
    return sympy.expand_power_base(sympy.factor(base) ** exponent, deep=False)


@lru_cache(maxsize=4096)
def sign_of(value: sympy.Expr) -> int:
    """The sign of a number, or of an expression whose symbols settle it."""
    for form in (lambda same: same, sympy.expand, sympy.factor):
        value = form(value)
        if value.is_zero or value.is_extended_positive or value.is_extended_negative:
            return 0 if value.is_zero else 1 if value.is_extended_positive else -1
    raise Undecidable("a sign that it depends on is not the same throughout this case")


@lru_cache(maxsize=4096)
def is_positive(value: sympy.Expr) -> bool:
    """Whether the symbols of an expression show that it is positive."""
    try:
        return sign_of(value) > 0
    except Undecidable:
        return False


def vanishes(value: sympy.Expr) -> bool:
    """Whether an expression is zero in form, with each of its functions taken as an unknown."""
    if value.is_Rational:
        return bool(value == 0)
    unknowns = list(dict.fromkeys(_unknowns(value)))
    context = fmpq_mpoly_ctx.get(("u", len(unknowns) or 1))
    named, one = dict(zip(unknowns, context.gens(), strict=False)), context.constant(1)

    @cache
    def fraction(node: sympy.Expr) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if node in named or node.is_Rational:
            return named[node] if node in named else one * to_fmpq(node), one
        if node.is_Pow:
            top, bottom = fraction(node.base)[:: 1 if node.exp > 0 else -1]
            return top ** abs(int(node.exp)), bottom ** abs(int(node.exp))
        (top, bottom), *others = map(fraction, node.args)
        for above, below in others:
            if node.is_Mul:
                top, bottom = top * above, bottom * below
            else:
                common = bottom.gcd(below)
                top = top * (below / common) + above * (bottom / common)
                bottom *= below / common
        return top, bottom

    top, bottom = fraction(value)
    for node, unknown in named.items():
        if (square := _known_square(node)) is not None:
            top, bottom = (part % (unknown**2 - square) for part in (top, bottom))
    return top.is_zero() and not bottom.is_zero()


def _known_square(node: sympy.Expr) -> int | None:
    """Of the root of a whole number, and of a whole power of −1."""
    if node.is_Pow and node.exp == sympy.S.Half and node.base.is_Integer:
        return int(node.base)
    is_sign = node.func == UNKNOWN_POWER and node.args[0] == -1 and node.args[1].is_integer
    return 1 if is_sign else None


def _unknowns(node: sympy.Expr) -> Iterator[sympy.Expr]:
    """The parts from which an expression is built by the four operations."""
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
        for part in node.args:
            yield from _unknowns(part)
    elif not node.is_Rational:
        yield node


def how_it_vanishes(value: sympy.Expr) -> str | None:
    """The identities that bring an expression to zero, in words; `None` if these do not."""
    if vanishes(value):
        return "cancelling terms"
    if vanishes(split := split_powers(value)):
        return "the laws of powers, with each sum in normal form"
    if (gammas := in_gammas(split)) != split and vanishes(gammas):
        return "writing factorials and binomials in Γ, and Γ(z + 1) = z·Γ(z)"
    return None


@lru_cache(maxsize=1024)
def in_gammas(value: sympy.Expr) -> sympy.Expr:
    """Factorials and binomials as gamma functions of a few arguments, where those are positive."""

    def of_binomial(top: sympy.Expr, bottom: sympy.Expr) -> sympy.Expr:
        if bottom.is_Integer and 0 <= bottom <= _MOST_FACTORS:  # A polynomial, for any top.
            return sympy.Mul(*((top - k) / (k + 1) for k in range(bottom)))
        if is_positive(bottom + 1) and is_positive(top - bottom + 1):
            return _gamma(top + 1) / (_gamma(bottom + 1) * _gamma(top - bottom + 1))
        return sympy.binomial(top, bottom)

    value = value.replace(sympy.gamma, _gamma)
    value = value.replace(sympy.factorial, lambda count: _gamma(count + 1))
    return value.replace(sympy.binomial, of_binomial)


def _gamma(argument: sympy.Expr) -> sympy.Expr:
    """Γ, stepped down by Γ(z + 1) = z·Γ(z) for as long as z is sure to be positive."""
    argument, factors = sympy.expand(argument), list[sympy.Expr]()
    while argument.free_symbols and is_positive(argument - 1) and len(factors) < _MOST_FACTORS:
        factors.append(argument := argument - 1)
    return sympy.Mul(*factors) * sympy.gamma(argument)


def close(first: sympy.Expr, second: sympy.Expr) -> bool:
    """Whether two constants agree to `SAMPLE_DIGITS` digits, or to that many places near zero."""
    one, other = (value.evalf(WORKING_DIGITS) for value in (first, second))
    if not all(part.is_Number for value in (one, other) for part in value.as_real_imag()):
        raise Undecidable
    return bool(abs(one - other) * 10**SAMPLE_DIGITS <= (abs(other) or 1))


def nudged(decimal: sympy.Float, random: Random) -> sympy.Float:
    """A decimal, moved in its last sure place. The step is random, so that two do not cancel."""
    step = sympy.Rational(random.uniform(1, 2)) / 10**SURE_PLACES
    return decimal + step * max(abs(decimal), 1)


def _log(value: sympy.Expr, *base: sympy.Expr) -> sympy.Expr:
    return sympy.expand_log(sympy.log(value if value.is_number else sympy.factor(value), *base))


def _acosh(value: sympy.Expr) -> sympy.Expr:
    if not (value == 1 or is_positive(value - 1)):
        return sympy.acosh(value)
    return _log(value + power(value**2 - 1, sympy.S.Half))


def _beta(*values: sympy.Expr) -> sympy.Expr:
    whole = sympy.beta(*values)
    return whole.rewrite(sympy.gamma) if all(map(is_positive, values)) else whole


def _hyper(upper: sympy.Tuple, lower: sympy.Tuple, z: sympy.Expr) -> sympy.Expr:
    """A hypergeometric series that ends is written out. Any other is left as it stands."""
    if not all(map(is_positive, lower)):
        raise Undecidable("a hypergeometric series may divide by zero")
    last = min((-top for top in upper if top.is_Integer and top <= 0), default=None)
    if last is None or last > _MOST_FACTORS:
        return sympy.S.One if z == 0 else sympy.hyper(upper, lower, z)
    terms = [sympy.S.One]
    for k in range(last):
        ratio = sympy.Mul(*(top + k for top in upper)) / sympy.Mul(*(low + k for low in lower))
        terms.append(terms[-1] * ratio * z / (k + 1))
    return sympy.Add(*terms)


_RULES: dict[Any, Any] = {
    sympy.log: _log,
    sympy.exp: lambda value: sympy.exp(sympy.expand(value, log=False)),
    sympy.erf: lambda value: sympy.erf(sympy.expand(value)),
    sympy.erfc: lambda value: 1 - sympy.erf(sympy.expand(value)),
    sympy.acosh: _acosh,
    sympy.beta: _beta,
    sympy.hyper: _hyper,
}
