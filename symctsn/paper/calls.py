"""Declare the functions that printed formulas call. Each gets its true meaning, never its printed
one, so that a slip counts only in the formula where it stands.

In a LaTeX template `#0`, `#1` and so on are the arguments, and `#*` is all but the first.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

import sympy

from symctsn.element.symbols import theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.model.ensemble import Ensemble
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.scope import CALLS, Call, Scope, Undefined
from symctsn.piecewise.polynomial import PiecewisePolynomial

_RANGES = {
    "bias": (theta_min, theta_max),
    "weight": (w_min, w_max),
    "self_weight": (w_self_min, w_self_max),
}


def computed(
    name: str, latex: str, meaning: Callable[..., Any], *, raw: bool = False, smooth: bool = False
) -> Any:
    """A function whose value is `meaning(scope, *arguments)`."""
    CALLS[name] = Call(latex, meaning, raw, smooth)
    return sympy.Function(name, real=True)


def defined(
    name: str,
    latex: str,
    parameters: Sequence[sympy.Symbol],
    body: Callable[[], sympy.Expr],
    *,
    smooth: bool = False,
) -> Any:
    """A function that stands for an expression in its parameters, derived on first use."""
    expression = cache(body)

    def meaning(scope: Scope, *arguments: sympy.Expr) -> sympy.Expr:
        return scope.given(dict(zip(parameters, arguments, strict=True))).value(expression())

    return computed(name, latex, meaning, smooth=smooth)


def of_ensemble(name: str, latex: str, function: Callable[..., sympy.Expr]) -> Any:
    """A function that the package computes, as `function(ensemble, count, count, *numbers)`."""
    remembered = lru_cache(maxsize=1024)(function)

    def meaning(scope: Scope, *given: sympy.Expr) -> sympy.Expr:
        return remembered(ensemble_of(scope), *counts(given[:2]), *numbers(given[2:]))

    return computed(name, latex, meaning)


def density(name: str, latex: str, law: Callable[..., PiecewisePolynomial], whole: int = 2) -> Any:
    """The piecewise polynomial `law(ensemble, *later arguments)`, read at the first argument.

    The first `whole` of the later arguments are counts.
    """
    remembered = lru_cache(maxsize=1024)(law)

    def meaning(scope: Scope, at: sympy.Expr, *rest: sympy.Expr) -> sympy.Expr:
        given = *counts(rest[:whole]), *numbers(rest[whole:])
        return scope.read(remembered(ensemble_of(scope), *given), at)

    return computed(name, latex, meaning)


def ensemble_of(scope: Scope) -> Ensemble:
    """The ensemble of an instance. A range that it does not give is the nominal one."""
    given = (name for name, ends in _RANGES.items() if ends[0] in scope.values)
    return _ensemble(**{name: numbers([*map(scope.value, _RANGES[name])]) for name in given})


def bounds_of(scope: Scope) -> frozenset[tuple[sympy.Symbol, sympy.Expr]]:
    """The values that define an instance's ensemble, as a key for a cache."""
    ends = (end for pair in _RANGES.values() for end in pair)
    return frozenset((end, scope.values[end]) for end in ends if end in scope.values)


def numbers(values: Sequence[sympy.Expr]) -> tuple[sympy.Rational, ...]:
    """Arguments that must be numbers for the package to compute with them."""
    if not all(value.is_Rational for value in values):
        raise Undecidable("it calls a function whose value is known only at numbers")
    return tuple(values)


def counts(values: Sequence[sympy.Expr]) -> tuple[sympy.Integer, ...]:
    """Arguments that count something. With any other number, a function has no value."""
    if not all(value.is_Integer and value >= 0 for value in numbers(values)):
        raise Undefined
    return tuple(values)


_ensemble = lru_cache(maxsize=256)(Ensemble)
