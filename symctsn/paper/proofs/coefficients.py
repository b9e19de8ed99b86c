"""Compare sums that are linear in an unknown function, such as S, one coefficient at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import Max, Min, S

from symctsn.paper.calls import computed
from symctsn.paper.formula import Rule
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.proofs.rewriting import index
from symctsn.paper.scope import Scope

Ranges = tuple[sympy.Tuple, ...]


def _where(scope: Scope, value: sympy.Expr, *margins: sympy.Expr) -> sympy.Expr:
    values = [scope.value(margin) for margin in margins]
    if any(scope.positive(-margin) for margin in values):
        return S.Zero
    if not all(margin.is_integer and scope.positive(margin + 1) for margin in values):
        raise Undecidable
    return scope.value(value)


_unless_negative = computed(
    "unless_negative", r"\left[#0\right]_{\text{if } #* \ge 0}", _where, raw=True
)
"""Its first argument, or 0 if any of the others is negative."""


def coefficient_of(call: sympy.Expr) -> Rule:
    """The factor of one value of a function. Its first argument, the size, must not vary."""

    def factor(claim: sympy.Basic) -> sympy.Expr:
        terms = _terms(claim, call.func)
        return sympy.Add(*(_solved(call, *term) for term in terms if term[1] != 1))

    return Rule(f"It is linear in {call.name}. Take the factor of one value of that", factor)


def constant_term(function: Any) -> Rule:
    """What is left if a function is 0 everywhere."""

    def rest(claim: sympy.Basic) -> sympy.Expr:
        free = (term for term in _terms(claim, function) if term[1] == 1)
        return sympy.Add(*(sympy.Sum(f, *ranges) if ranges else f for f, _, ranges in free))

    return Rule(f"It is linear in {function}. Take the terms without that", rest)


def _terms(node: sympy.Expr, function: Any) -> Iterator[tuple[sympy.Expr, sympy.Expr, Ranges]]:
    """Each factor, the call that it multiplies or 1, and the ranges that it is summed over."""
    factor, rest = node.as_independent(function, as_Add=False)
    if not node.has(function):
        yield node, S.One, ()
    elif rest.func == function:
        yield factor, rest, ()
    elif rest.is_Add:
        for part in rest.args:
            yield from ((factor * own, *more) for own, *more in _terms(part, function))  # type: ignore[misc]
    elif isinstance(rest, sympy.Sum) and not sympy.Tuple(*rest.limits).has(function):
        *inner, (old, *ends) = rest.limits
        body = sympy.Sum(rest.function, *inner) if inner else rest.function
        for own, call, ranges in _terms(body.xreplace({old: (new := index())}), function):
            yield factor * own, call, (*ranges, sympy.Tuple(new, *ends))
    else:
        raise Undecidable(f"it is not linear in {function}")


def _solved(wanted: sympy.Expr, factor: sympy.Expr, call: sympy.Expr, ranges: Ranges) -> sympy.Expr:
    """The one term of a sum that holds the wanted call, if the ranges reach it."""
    size, *gaps = (sympy.expand(a - b) for a, b in zip(call.args, wanted.args, strict=True))
    margins = [
        way * (k - bound)
        for k, *ends in ranges
        for way, end, kind in zip((1, -1), ends, (Max, Min), strict=True)
        for bound in (end.args if isinstance(end, kind) else [end])
    ]
    parts = sympy.Tuple(factor, sympy.Tuple(*gaps), *margins)
    for k, *_ in ranges:
        parts = parts.xreplace({k: _root(parts[1], k)})
    if size != 0:
        raise Undecidable
    return _unless_negative(parts[0], *parts[2:], *parts[1], *(-gap for gap in parts[1]))


def _root(gaps: Sequence[sympy.Expr], k: sympy.Symbol) -> sympy.Expr:
    for gap in gaps:
        if (slope := gap.diff(k)) in (1, -1):
            return sympy.expand(k - slope * gap)
    raise Undecidable
