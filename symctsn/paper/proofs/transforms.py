"""Compare densities by their generating functions, ∫ f(x)·exp(−s·x) dx.

A convolution is then a product, whatever the number of factors. Densities with one generating
function are equal, but perhaps at single points.
"""

from typing import Any

import sympy
from sympy import DiracDelta, Heaviside, Integral, S, exp, factorial

from symctsn.element.symbols import w_max, w_min
from symctsn.paper.formula import Rule
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import BOTH, Side, box, convolve, convolve_power, omega, rho_1
from symctsn.paper.proofs.rewriting import has_x, linearly, ordered, unfolding
from symctsn.piecewise.terms import x

_S, _V = sympy.Dummy("s", positive=True), sympy.Dummy("v", real=True)
_MONOMIAL = sympy.Function("monomial_transform")  # Of xⁿ on a box. No proof needs its value.
_WHICH = sympy.Function("which")  # Keeps the integrals of different functions apart.


_DEFINITIONS = Rule(
    "The definitions of Ω, ρ_1 and ρ_2",
    unfolding(
        {
            omega: lambda at, n, m, a, b, c, d: convolve(
                at**n * box(at, a, b), at**m * box(at, c, d)
            ),
            rho_1: lambda at, on: BOTH[0].rho(at, on, 0),
            **{side.rho_2: lambda at, active, side=side: side.rho(at, 0, active) for side in BOTH},
        }
    ),
)
_DENSITIES: dict[Any, Side] = {side.rho: side for side in BOTH}

LAMBDAS = Rule(
    "The definition of Λ, in section 5.3",
    unfolding(
        {
            side.Lambda: lambda at, n, m, side=side: convolve(
                convolve_power(box(at, w_min, w_max), n), convolve_power(box(at, *side.half), m)
            )
            for side in BOTH
        }
    ),
)


def _transform(density: sympy.Expr) -> sympy.Expr:
    return linearly(density, has_x, _of_product)


def _of_product(node: sympy.Expr) -> sympy.Expr:
    if node == DiracDelta(x):
        return S.One
    if node.func == convolve:
        return sympy.Mul(*map(_transform, node.args))
    if node.func == convolve_power and not has_x(count := node.args[1]):
        return ordered(0, count) * _transform(node.args[0]) ** count
    if node.func == box:
        return ordered(*_given(node)) * Integral(exp(-_S * _V), (_V, *_given(node)))
    if side := _DENSITIES.get(node.func):  # The model: the inputs are independent.
        on, active = _given(node)
        worth = _mean(exp(-_S * _V)) ** on * _mean(exp(-_S * side.worst(_V, 0))) ** active
        return ordered(0, on) * ordered(0, active) * worth
    for factor in sympy.Mul.make_args(node):
        base, degree = (node / factor).as_base_exp()
        if factor.func == box and base == x and not has_x(degree):
            return _MONOMIAL(degree, *_given(factor))
        if factor.func == Heaviside and base == factor.args[0] and not has_x(knot := x - base):
            return ordered(0, degree) * factorial(degree) * exp(-_S * knot) / _S ** (degree + 1)
    raise Undecidable("no rule gives the generating function of a part of it")


def _given(call: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """The other arguments of a density that is read at `x`."""
    at, *others = call.args
    if at != x or any(map(has_x, others)):
        raise Undecidable
    return tuple(others)


def _mean(value: sympy.Expr) -> sympy.Expr:
    return Integral(value, (_V, w_min, w_max)) / (w_max - w_min)


TRANSFORM = (
    LAMBDAS,
    _DEFINITIONS,
    Rule(
        "Take ∫ f(x)·exp(−s·x) dx. By the convolution theorem a convolution becomes a product, and "
        "by Lerch's theorem equal transforms mean equal densities",
        _transform,
    ),
)
"""The rules that give a density's generating function."""


def against(*functions: Any) -> list[Rule]:
    """Rewrite integrals of densities against some functions, so that a proof holds for any.

    That is so if it holds for exp(−s·x), and each density lies within its range of integration.
    """

    def varies(node: sympy.Basic) -> bool:
        return bool(node.has(*functions))

    def leaf(node: sympy.Expr) -> sympy.Expr:
        if len(tests := list(filter(node.has, functions))) != 1:
            raise Undecidable
        if node == (test := tests[0])(0):
            return _WHICH(functions.index(test))
        if not isinstance(node, Integral) or len(node.limits) != 1 or len(node.limits[0]) != 3:
            raise Undecidable
        variable, start, end = node.limits[0]
        if variable != x or (density := node.function / test(x)).has(test):
            raise Undecidable

        def inside(part: sympy.Expr) -> sympy.Expr:
            low, high = support_of(part)
            return ordered(start, low) * ordered(high, end) * _of_product(part)

        return _WHICH(functions.index(test)) * linearly(density, has_x, inside)

    name = "It holds for any F if it does for exp(−s·x), with each density inside its range"
    return [_DEFINITIONS, Rule(name, lambda claim: linearly(claim, varies, leaf))]


def support_of(density: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """The least and the greatest x of a density. Ends add under convolution."""
    if (density := LAMBDAS(density)).func == convolve:
        return tuple(map(sympy.Add, *map(support_of, density.args)))
    if density == DiracDelta(x):
        return S.Zero, S.Zero
    if density.func == box:
        return _given(density)
    if density.func == convolve_power:
        return tuple(density.args[1] * end for end in support_of(density.args[0]))
    if side := _DENSITIES.get(density.func):
        on, active = _given(density)
        return tuple(on * end + active * side.worst(end, 0) for end in (w_min, w_max))
    raise Undecidable
