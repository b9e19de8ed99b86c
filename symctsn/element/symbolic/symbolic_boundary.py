"""F for symbolic bounds. It needs no order among them, as it has a term for each pair of them.

F(x) = P(θ + x < Ĩ(w)) is linear in the densities of the bias θ and the self-weight w. Each density
is a sum of point masses and steps, so F is a sum over pairs: one term of θ's, and one of w's.
"""

from itertools import product

import sympy

from symctsn.model.element import Element
from symctsn.model.laws.law import Law
from symctsn.piecewise.normal import parts_of
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import Term, require_numbers, surely_at_most, x
from symctsn.sigmoids.fold import (
    fold_area,
    fold_edge,
    fold_integral,
    fold_inverse,
    has_lambert_inverse,
    w,
)
from symctsn.sigmoids.sigmoid import Sigmoid

_STRAIGHT, _CURVED = 0, 1  # The cases of the fold's formulas: below w*, and above it.


def symbolic_boundary(side: str, element: Element) -> sympy.Expr:
    """F, as a sum of `Piecewise`."""
    laws, sigmoid = (element.bias, element.self_weight), element.sigmoid
    if not (all(map(_has_only_masses_and_steps, laws)) and has_lambert_inverse(sigmoid)):
        require_numbers(
            element.bias._symbols | element.self_weight._symbols,
            "this boundary",
            "it takes a symbolic bias or self-weight only for the logistic function without "
            "center-crossing, and only if both are ranges, points or mixtures of them",
        )
    pairs = product(*(terms_of(parts_of(law.density)[0]) for law in laws))
    return sympy.Add(
        *(
            sympy.factor(bias.weight * self_weight.weight) * _pair(side, sigmoid, bias, self_weight)
            for bias, self_weight in pairs
        )
    )


def _has_only_masses_and_steps(law: Law) -> bool:
    polynomial, normal_parts = parts_of(law.density)
    return not normal_parts and all(term.order < 2 for term in terms_of(polynomial))


def _pair(side: str, sigmoid: Sigmoid, bias: Term, self_weight: Term) -> sympy.Expr:
    """One pair's part of F, with a case for each side of w* that its self-weight may be on."""
    knot, critical = self_weight.knot, sigmoid.critical_weight
    part = _from_step if self_weight.order else _from_point_mass
    if surely_at_most(knot, critical):
        return part(side, sigmoid, bias, knot, _STRAIGHT)
    if surely_at_most(critical, knot):
        return part(side, sigmoid, bias, knot, _CURVED)
    straight, curved = (part(side, sigmoid, bias, knot, case) for case in (_STRAIGHT, _CURVED))
    return sympy.Piecewise((straight, knot < critical), (curved, True))


def _from_point_mass(
    side: str, sigmoid: Sigmoid, bias: Term, knot: sympy.Expr, case: int
) -> sympy.Expr:
    """(Ĩ(knot) − x − the bias's knot)₊, to the bias's order."""
    edge = _case_at(fold_edge(side, sigmoid), case, knot)
    before = sympy.Le if side == "R" else sympy.Lt  # Two point masses can tie, and a tie is ACTIVE.
    excess = edge - (x + bias.knot)
    return sympy.Piecewise((excess**bias.order, before(x, edge - bias.knot)), (0, True))


def _from_step(side: str, sigmoid: Sigmoid, bias: Term, knot: sympy.Expr, case: int) -> sympy.Expr:
    """The same, integrated over the self-weights from the knot on.

    The steps of a density sum to 0, so the integrals may end anywhere. They end at w*.
    """
    critical, level = sigmoid.critical_weight, x + bias.knot
    edge = _case_at(fold_edge(side, sigmoid), case, knot)
    cusp = _case_at(fold_edge(side, sigmoid), _STRAIGHT, critical)
    # `whole` holds while Ĩ is above the level all the way. `crossed` ends where they meet.
    if bias.order:
        integral = fold_integral(side, sigmoid)
        area = _case_at(integral, _STRAIGHT, critical) - _case_at(integral, case, knot)
        whole, crossed = area - level * (critical - knot), fold_area(side, sigmoid)
    else:
        whole, crossed = critical - knot, fold_inverse(side, sigmoid).args[0].expr - critical
    if case == _CURVED:
        return sympy.Piecewise(
            (sympy.expand(whole), x < edge - bias.knot),
            (-crossed.xreplace({x: level}), x < cusp - bias.knot),
            (0, True),
        )
    cases = [(sympy.expand(whole), x < cusp - bias.knot)]
    if side == "R":  # Ĩ_R is a slope below w*, and Ĩ_L is flat.
        power = bias.order + 1
        cases.append(((edge - level) ** power / power / sigmoid.upper, x < edge - bias.knot))
    return sympy.Piecewise(*cases, (0, True))


def _case_at(function: sympy.Piecewise, case: int, self_weight: sympy.Expr) -> sympy.Expr:
    return function.args[case].expr.xreplace({w: self_weight})
