"""Write values in one form, so that equal ones cancel, and tell whether two values are equal."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy.core.function import AppliedUndef

from symctsn.arithmetic.balls import to_fmpq
from symctsn.paper.sums import Partial, split_powers

SAMPLE_DIGITS = 50
"""Digits to which two values must agree where they cannot be compared exactly."""

WORKING_DIGITS = SAMPLE_DIGITS + 25


class Undecidable(Exception):
    """The audit cannot evaluate the expression here."""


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
    raise Undecidable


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
        if node.is_Pow and node.exp == sympy.S.Half and node.base.is_Integer:
            top, bottom = (part % (unknown**2 - int(node.base)) for part in (top, bottom))
    return top.is_zero() and not bottom.is_zero()


def _unknowns(node: sympy.Expr) -> Iterator[sympy.Expr]:
    """The parts from which an expression is built by the four operations."""
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
        for part in node.args:
            yield from _unknowns(part)
    elif not node.is_Rational:
        yield node


def simplifies_to_zero(value: sympy.Expr) -> bool:
    """`vanishes`, and failing that, the identities of sums, powers and the gamma function."""
    if vanishes(value) or vanishes(split_powers(value)):
        return True
    powers = any(not node.exp.is_Number for node in value.atoms(sympy.Pow))
    if value.has(Partial) or not (powers or value.has(sympy.binomial)):
        return False
    return bool(sympy.simplify(sympy.gammasimp(sympy.powsimp(value))) == 0)


def close(first: sympy.Expr, second: sympy.Expr) -> bool:
    """Whether two constants agree to `SAMPLE_DIGITS` digits, or to that many places near zero."""
    one, other = (value.evalf(WORKING_DIGITS) for value in (first, second))
    if not all(part.is_Number for value in (one, other) for part in value.as_real_imag()):
        raise Undecidable
    return bool(abs(one - other) * 10**SAMPLE_DIGITS <= (abs(other) or 1))


def _log(value: sympy.Expr, *base: sympy.Expr) -> sympy.Expr:
    return sympy.expand_log(sympy.log(value if value.is_number else sympy.factor(value), *base))


_RULES: dict[Any, Any] = {
    sympy.log: _log,
    sympy.exp: lambda value: sympy.exp(sympy.expand(value, log=False)),
    sympy.erf: lambda value: sympy.erf(sympy.expand(value)),
    sympy.erfc: lambda value: 1 - sympy.erf(sympy.expand(value)),
    sympy.acosh: lambda value: _log(value + power(value**2 - 1, sympy.S.Half)),
    sympy.beta: lambda *values: sympy.beta(*values).rewrite(sympy.gamma),
    sympy.hyper: lambda *values: sympy.hyperexpand(sympy.hyper(*values)),
}
