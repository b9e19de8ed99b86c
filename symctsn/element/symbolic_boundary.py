"""F for symbolic bounds. It needs no order among them, as it has a term for each pair."""

from itertools import product

import sympy

from symctsn.model.element import Element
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


def symbolic_boundary(side: str, element: Element) -> sympy.Expr:
    """P(θ + x < Ĩ(w)), which is linear in the terms of both laws."""
    laws, sigmoid = (element.bias, element.self_weight), element.sigmoid
    parts = [parts_of(law.density) for law in laws]
    plain = all(not bells and all(t.order < 2 for t in terms_of(each)) for each, bells in parts)
    if not (plain and has_lambert_inverse(sigmoid)):
        require_numbers(
            laws[0]._symbols | laws[1]._symbols,
            "this boundary",
            "it takes a symbolic bias or self-weight only for the logistic function, and only if "
            "both are ranges, points or mixtures of them",
        )
    return sympy.Add(
        *(
            sympy.factor(bias.weight * own.weight) * _term(side, sigmoid, bias, own)
            for bias, own in product(*(terms_of(polynomial) for polynomial, _ in parts))
        )
    )


def _term(side: str, sigmoid: Sigmoid, bias: Term, own: Term) -> sympy.Expr:
    """(Ĩ(w) − x − the bias's knot)₊ to its order, at the self-weight's knot or integrated from it.

    The steps of a density sum to 0, so the integrals may end anywhere. They end at w*.
    """
    critical, level = sigmoid.critical_weight, x + bias.knot
    edges, integrals = (_cases(each(side, sigmoid)) for each in (fold_edge, fold_integral))
    cusp = edges[0].subs(w, critical)

    def on_part(curved: bool) -> sympy.Expr:
        edge, integral = (each[curved].xreplace({w: own.knot}) for each in (edges, integrals))
        if not own.order:  # Only two point masses can tie, and a tie is ACTIVE.
            before = sympy.Le if side == "R" else sympy.Lt
            cases = [((edge - level) ** bias.order, before(x, edge - bias.knot))]
            return sympy.Piecewise(*cases, (0, True))
        if bias.order:
            whole = integrals[0].subs(w, critical) - integral - level * (critical - own.knot)
            crossed = fold_area(side, sigmoid)
        else:
            whole, crossed = critical - own.knot, _cases(fold_inverse(side, sigmoid))[0] - critical
        cases = [(sympy.expand(whole), x < (edge if curved else cusp) - bias.knot)]
        if curved:
            cases.append((-crossed.xreplace({x: level}), x < cusp - bias.knot))
        elif side == "R":  # Ĩ_R is a slope below w*, and Ĩ_L is flat.
            power = bias.order + 1
            cases.append(((edge - level) ** power / power / sigmoid.upper, x < edge - bias.knot))
        return sympy.Piecewise(*cases, (0, True))

    if (straight := surely_at_most(own.knot, critical)) or surely_at_most(critical, own.knot):
        return on_part(not straight)
    return sympy.Piecewise((on_part(False), own.knot < critical), (on_part(True), True))


def _cases(function: sympy.Expr) -> list[sympy.Expr]:
    return [case.expr for case in function.args]
