"""Put definitions in place of calls, and carry a linear map through sums and cases."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import sympy

from symctsn.paper.formula import cases
from symctsn.paper.normal_form import Undecidable
from symctsn.piecewise.terms import x

Rewrite = Callable[[sympy.Basic], sympy.Basic]


def unfolding(definitions: Mapping[Any, Callable[..., sympy.Expr]]) -> Rewrite:
    """Replace each call by its definition. A definition may use the calls listed after it."""

    def unfold(expression: sympy.Basic) -> sympy.Basic:
        for call, definition in definitions.items():
            expression = expression.replace(call, definition)
        return expression

    return unfold


def then(*rewrites: Rewrite) -> Rewrite:
    """One rewrite after another."""
    return lambda expression: reduce(lambda done, rewrite: rewrite(done), rewrites, expression)


def index() -> sympy.Symbol:
    """An index for a sum in a definition, which can capture no symbol of a formula."""
    return sympy.Dummy("k", integer=True)


def has_x(node: sympy.Basic) -> bool:
    """Whether a part varies with the variable of a density."""
    return x in node.free_symbols


def linearly(node: sympy.Expr, varies: Callable[[sympy.Basic], bool], leaf: Rewrite) -> sympy.Expr:
    """Apply a linear map, given its value on each product of parts that vary."""

    def inside(part: sympy.Expr) -> sympy.Expr:
        return linearly(part, varies, leaf)

    if node == 0:
        return node
    if node.is_Add:
        return sympy.Add(*map(inside, node.args))
    if node.is_Piecewise and not any(varies(condition) for _, condition in node.args):
        return cases(*((inside(value), condition) for value, condition in node.args))
    factors = sympy.Mul.make_args(node)
    if varies(node) and (constants := [factor for factor in factors if not varies(factor)]):
        return sympy.Mul(*constants) * inside(sympy.Mul(*filter(varies, factors)))
    for place, factor in enumerate(factors):
        others = sympy.Mul(*factors[:place], *factors[place + 1 :])
        if factor.is_Add:
            return sympy.Add(*(inside(term * others) for term in factor.args))
        if isinstance(factor, sympy.Sum):
            if varies(sympy.Tuple(*factor.limits)) or others.has(*factor.variables):
                raise Undecidable
            return sympy.Sum(inside(factor.function * others), *factor.limits)
    return leaf(node)
