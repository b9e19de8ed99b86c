"""The formulas along one branch of the fold, in the form that is quickest to evaluate."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy

from symctsn.piecewise.terms import x
from symctsn.sigmoids.derivative import derivative
from symctsn.sigmoids.sides import SIGN
from symctsn.sigmoids.sigmoid import Sigmoid, branch, logistic_rate

_z, _inverse = sympy.symbols("z inverse", cls=sympy.Dummy)


class Formulas(NamedTuple):
    """w and the threshold ε·I, each with its rate in s. Symbols other than `x` are `named`."""

    weight: tuple[sympy.Expr, sympy.Expr]
    level: tuple[sympy.Expr, sympy.Expr]
    named: Mapping[sympy.Symbol, sympy.Expr]


def formulas(sigmoid: Sigmoid, side: str) -> Formulas:
    """Those of a logistic curve are stored, in z = e^(g·s). A test derives them again."""
    sign = sympy.Integer(SIGN[side])
    if (g := logistic_rate(sigmoid)) is None:
        half = branch(sigmoid, side)
        rate = derivative(half.weight)
        level = sign * half.net_input, -sign * half.output * rate
        return Formulas((half.weight, rate), level, {})
    # w = (2 + z + 1/z)/(g·span), and I = s − lower·w − (1 + z)/g.
    scale = 1 / (g * (sigmoid.upper - sigmoid.lower))
    weight = 2 * scale, scale, scale
    shear = [-sign * sigmoid.lower * each for each in weight]
    factors = shear[0] - sign / g, shear[1] - sign / g, shear[2]
    named = {_z: sympy.exp(g * x, evaluate=False), _inverse: sympy.Pow(_z, -1, evaluate=False)}
    return Formulas(_with_rate(g, sympy.S.Zero, *weight), _with_rate(g, sign, *factors), named)


def _with_rate(g: sympy.Expr, *factors: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """A sum of multiples of s, 1, z and 1/z; and its derivative."""
    linear, flat, up, down = factors
    value = _sum(flat, {x: linear, _z: up, _inverse: down})
    return value, _sum(linear, {_z: g * up, _inverse: -g * down})


def _sum(flat: sympy.Expr, factors: Mapping[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """It is left as it stands, since SymPy's first look at it would take longer than its use."""
    terms = [v if c == 1 else sympy.Mul(c, v, evaluate=False) for v, c in factors.items() if c]
    return sympy.Add(*terms, *[flat] * bool(flat), evaluate=False)
