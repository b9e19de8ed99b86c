"""Differentiate a sigmoid's formula."""

from functools import lru_cache

import sympy

from symctsn.piecewise.terms import x


@lru_cache(maxsize=512)
def derivative(formula: sympy.Expr, order: int = 1) -> sympy.Expr:
    """`formula.diff(x, order)`, with the rules for sums, products and powers applied directly.

    SymPy's own asks of every subexpression whether it is zero or finite, which on a cold start
    takes longer than a whole distribution at N = 10.
    """
    if order != 1:
        return derivative(derivative(formula, order - 1)) if order else formula
    if not formula.has(x) or formula == x:
        return sympy.Integer(formula == x)
    parts = formula.args
    if formula.is_Add:
        return sympy.Add(*map(derivative, parts))
    if formula.is_Mul:
        varying = (i for i, part in enumerate(parts) if part.has(x))
        return sympy.Add(
            *(sympy.Mul(*parts[:i], derivative(parts[i]), *parts[i + 1 :]) for i in varying)
        )
    if formula.is_Pow and not formula.exp.has(x):
        return sympy.Mul(formula.exp, formula.base ** (formula.exp - 1), derivative(formula.base))
    if isinstance(formula, sympy.exp):
        return formula * derivative(formula.exp)
    return formula.diff(x)
