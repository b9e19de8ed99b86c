"""Integrals of piecewise polynomials against the normal density g, with μ and σ as symbols."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import sympy

from symctsn.arithmetic.precision import LOCK
from symctsn.element.symbols import mu, sigma
from symctsn.piecewise.terms import x

START = -sympy.oo

Steps = Mapping[sympy.Expr, sympy.Expr]
"""A function of `x`, as the polynomial that is added at each knot from `START` on.

The knots need no order, so they may be symbols.
"""

DENSITY = sympy.exp(-((x - mu) ** 2) / (2 * sigma**2)) / (sympy.sqrt(2 * sympy.pi) * sigma)


class Tail(NamedTuple):
    """`mass · P(X > knot) + height · g(knot)`, for a normal X."""

    knot: sympy.Expr
    mass: sympy.Expr
    height: sympy.Expr


class NormalMean(NamedTuple):
    """The mean of a function of a normal variable: a polynomial, and one tail for each knot."""

    base: sympy.Expr
    tails: tuple[Tail, ...]

    def as_expr(self) -> sympy.Expr:
        """In `erfc` and `exp`, with each coefficient in powers of its knot's distance from μ."""
        beyond = (sympy.S.Half - cumulative()).rewrite(sympy.erfc).expand(deep=False)
        return sympy.factor(self.base) + sympy.Add(
            *(
                _about(coefficient, knot) * function.xreplace({x: knot})
                for knot, *coefficients in self.tails
                for coefficient, function in zip(coefficients, (beyond, DENSITY), strict=True)
            )
        )


def combine(*parts: tuple[sympy.Expr, Steps]) -> Steps:
    """The sum of the functions, each times its factor."""
    total: dict[sympy.Expr, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for factor, steps in parts:
        for knot, polynomial in steps.items():
            total[knot] += factor * polynomial
    return dict(total)


def normal_mean(steps: Steps) -> NormalMean:
    """∫ f·g over the real line."""
    tails = []
    for knot, polynomial in steps.items():
        if knot != START:
            mass, height = _reduce(polynomial)
            tails.append(Tail(knot, mass, sympy.expand(-height.xreplace({x: knot}))))
    return NormalMean(_reduce(steps[START])[0], tuple(tails))


def antiderivative(polynomial: sympy.Expr) -> sympy.Expr:
    """∫ polynomial · g dx."""
    mass, height = _reduce(polynomial)
    return sympy.factor(mass) * cumulative() + sympy.factor(height) * DENSITY


@cache
def cumulative() -> sympy.Expr:
    """G: the integral of g from μ to `x`."""
    u = sympy.Dummy("u", real=True)
    scale = sympy.sqrt(2) * sigma
    with LOCK:
        standard = sympy.integrate(scale * DENSITY.xreplace({x: mu + scale * u}), u)
    return standard.xreplace({u: (x - mu) / scale})


def _reduce(polynomial: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The constant c and the polynomial Q for which ∫ polynomial · g dx = c·G + Q·g.

    Integration by parts: (Q·g)′ = (Q′ + Q·g′/g)·g takes away the leading term, until c is left.
    """
    slope = sympy.Poly(sympy.cancel(DENSITY.diff(x) / DENSITY), x)
    rest, height = sympy.expand(polynomial), sympy.S.Zero
    for degree in range(max(sympy.degree(rest, x), 0), 0, -1):
        term = rest.coeff(x, degree) / slope.LC() * x ** (degree - 1)
        rest = sympy.expand(rest - term.diff(x) - term * slope.as_expr())
        height += term
    return rest, sympy.expand(height)


def _about(coefficient: sympy.Expr, knot: sympy.Expr) -> sympy.Expr:
    distance = sympy.Dummy("distance")
    shifted = sympy.expand(coefficient.xreplace({mu: knot - distance}))
    gathered = sympy.factor_terms(sympy.collect(shifted, distance, sympy.factor))
    forms = gathered.xreplace({distance: knot - mu}), sympy.factor(coefficient)
    return min(forms, key=sympy.count_ops)
