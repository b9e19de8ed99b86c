"""Say so, when the floats in a user's expression are all that keep it from holding."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import sympy

from symctsn.base import numbers
from symctsn.paper.findings import Finding

_LEAST_DIGITS = 3  # A float with fewer is taken to be meant as it stands.
_DENOMINATORS = (10, 100, 1000, 10_000)
_ROUNDING = Fraction(1, 10**14)  # Relative, of a few operations on doubles.
_NEAR = sympy.Rational(1, 10**6)


def with_floats_explained(
    finding: Finding, expression: object, judged: Callable[[sympy.Basic], Finding]
) -> Finding:
    """A finding on an expression, with a remark if floats are to blame for its counterexample."""
    if not (finding.counterexample and isinstance(expression, sympy.Basic | float)):
        return finding
    given = sympy.sympify(expression)
    floats = list(sympy.ordered(given.atoms(sympy.Float)))
    meant = {value: exact for value in floats if (exact := _fraction_meant(value)) is not None}
    remark = ""
    if meant and (verdict := judged(given.xreplace(meant)).verdict) != finding.verdict:
        pairs = ", and ".join(f"{exact} for {float(value)!r}" for value, exact in meant.items())
        if verdict in ("holds", "conditional"):
            remark = f"Only a float makes it fail: with {pairs}, the verdict is '{verdict}'."
    if floats and not remark and _is_near(finding):
        remark = "The two values differ only by about the rounding of a float."
    if not remark:
        return finding
    remedy = "A float is read as its exact decimal, so write sympy.Rational(1, 3) or sympy.sqrt(2)."
    return replace(finding, note=f"{finding.note} {remark} {remedy}")


def _fraction_meant(value: sympy.Float) -> sympy.Rational | None:
    """A simple fraction that rounds to a float, and is not just its decimal."""
    exact = numbers.rational(value, "a coefficient")
    _, digits, exponent = Decimal(numbers.plain(exact)).normalize().as_tuple()
    decimal = Fraction(exact.p, exact.q)
    margin = max(Fraction(10) ** int(exponent) / 2, abs(decimal) * _ROUNDING)
    for most in _DENOMINATORS if len(digits) >= _LEAST_DIGITS else ():
        if abs((simple := decimal.limit_denominator(most)) - decimal) <= margin:
            return None if simple == decimal else sympy.Rational(simple)
    return None


def _is_near(finding: Finding) -> bool:
    example = finding.counterexample
    if not (example and example.printed.is_comparable and example.true.is_comparable):
        return False
    gap, size = (abs(value.evalf(30)) for value in (example.printed - example.true, example.true))
    return bool(gap <= _NEAR * (size or 1))
