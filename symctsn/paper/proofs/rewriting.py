"""Put definitions in place of calls, and carry a linear map through sums and cases."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import sympy

from symctsn.paper.calls import computed
from symctsn.paper.formula import Rule, cases
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.scope import Scope
from symctsn.piecewise.terms import x

Rewrite = Callable[[sympy.Basic], sympy.Basic]


def unfolding(definitions: Mapping[Any, Callable[..., sympy.Expr]]) -> Rewrite:
    """Replace each call by its definition. A definition may use the calls listed after it."""

    def unfold(expression: sympy.Basic) -> sympy.Basic:
        for call, definition in definitions.items():
            expression = expression.replace(call, definition)
        return expression

    return unfold


def substitution(name: str, replacements: Mapping[Any, Any]) -> Rule:
    """A rule that puts some expressions in the place of others."""
    return Rule(name, lambda expression: expression.xreplace(replacements))


def is_affine(node: sympy.Basic, parts: Collection[sympy.Basic]) -> bool:
    """Whether an expression is a sum of multiples of some parts, and of terms without them."""
    if node in parts or not node.has(*parts):
        return True
    if node.is_Piecewise:
        return all(is_affine(value, parts) and not when.has(*parts) for value, when in node.args)
    varying = [term for term in node.args if term.has(*parts)]
    is_linear = node.is_Add or (node.is_Mul and len(varying) == 1)
    return bool(is_linear) and all(is_affine(term, parts) for term in varying)


def _require(scope: Scope, low: sympy.Expr, high: sympy.Expr) -> sympy.Expr:
    if not scope.value(sympy.Le(low, high, evaluate=False)):
        raise Undecidable(f"it needs {low} ≤ {high}")
    return sympy.S.One


ordered = computed("ordered", r"[#0 \le #1]", _require, raw=True)
"""1 if its arguments are in order. Otherwise there is no proof."""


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
                raise Undecidable("a sum's limits or its index stand in the way")
            return sympy.Sum(inside(factor.function * others), *factor.limits)
    return leaf(node)
