"""Appendix A.4: Ω, the convolution of two monomials on boxes."""

from collections.abc import Iterator

import sympy
from sympy import Integral, Max, Min, oo

from symctsn.paper.calls import defined
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    each,
    positive,
    table,
    zones,
)
from symctsn.paper.notation import box, omega
from symctsn.paper.symbols import a, b, c, d, m, n, v, y
from symctsn.piecewise.terms import x

INTEGRAND = v**n * (x - v) ** m
_h = defined("h", "h(#0)", [y], lambda: Integral(INTEGRAND, (v, 0, y)))


def _any_overlap() -> Iterator[Regime]:
    """Each order of the two widths, zero included, and each place of x among the four knots."""
    p, q, zero = positive(), positive(), sympy.S.Zero

    def any_integrand(expression: sympy.Basic) -> sympy.Basic:
        slope = sympy.Derivative(_h(v), v)
        return expression.replace(
            Integral, lambda body, *limits: Integral(body.subs(INTEGRAND, slope), *limits)
        )

    by_h = Rule("The integrand is the derivative of h", any_integrand)
    for narrow, wide in ((p, p + q), (p, p), (zero, p), (zero, zero)):
        for first, second in dict.fromkeys([(narrow, wide), (wide, narrow)]):
            for at in zones(zero, narrow, wide, narrow + wide):
                yield Regime({b: a + first, d: c + second, x: a + c + at}, [_h], [by_h])


def formulas() -> Iterator[Formula]:
    """The definition of Ω, its cases, and Eq. A.3."""

    def part(start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        return Integral(INTEGRAND, (v, start, end))

    def within(start: sympy.Expr, end: sympy.Expr) -> sympy.Basic:
        return (start <= x) & (x <= end)

    def five(middle: sympy.Expr, one: sympy.Expr, other: sympy.Expr) -> sympy.Expr:
        return cases(
            (0, x < a + c),
            (part(a, x - c), within(a + c, one)),
            (middle, within(one, other)),
            (part(x - d, b), within(other, b + d)),
            (0, x > b + d),
        )

    def by_width(*knots: sympy.Expr) -> sympy.Expr:
        return cases(
            (five(part(x - d, x - c), a + d, b + c), b - a >= d - c),
            (five(part(a, b), *knots), d - c >= b - a),
        )

    def in_h(one: sympy.Expr, other: sympy.Expr, last: sympy.Basic) -> sympy.Expr:
        return cases(
            (0, (x < a + c) | (x > b + d)),
            (_h(x - c) - _h(a), within(a + c, one)),
            (_h(b) - _h(x - d), within(other, b + d)),
            (_h(x - c) - _h(x - d), (b - a >= d - c) & within(a + d, b + c)),
            (_h(b) - _h(a), (d - c >= b - a) & last),
        )

    def definition(first: sympy.Expr, second: sympy.Expr) -> sympy.Expr:
        return Integral(INTEGRAND * box(first, a, b) * box(second, c, d), (v, -oo, oo))

    start, end = Max(a, x - d), Min(b, x - c)
    truth = cases((part(start, end), start < end), (0, True))
    boxes = table(
        (a, b, c, d), (0, 1, 0, 2), (0, 2, 0, 1), (-1, 1, 1, 3), (-2, -1, 1, 4), (1, 1, 0, 2)
    )
    points = each(x, ["3/2", "5/2", 0, 1, 2, "1/2", -2, 5])
    instances = cross(table((n, m), (0, 0), (3, 2)), boxes, points)
    swapped = in_h(Min(a + d, b + c), Max(a + d, b + c), within(b + c, a + d))
    for id, place, subject, printed, corrected, note in (
        (
            "omega-definition",
            "appendix A.4",
            "Ω as an integral",
            definition(x, x),
            definition(v, x - v),
            "The boxes are read at x. Read them at v and at x - v, as the text then does.",
        ),
        (
            "omega-cases",
            "appendix A.4",
            "Ω by the overlap of its boxes",
            by_width(a + d, b + c),
            by_width(b + c, a + d),
            "When the second box is the wider, b + c comes before a + d: swap them in that block.",
        ),
        (
            "eq-A.3",
            "appendix A.4, Eq. A.3",
            "Ω in terms of h",
            in_h(a + d, b + c, within(a + d, b + c)),
            swapped,
            "When the second box is the wider, the second and third cases overlap and the last is "
            "empty. They should end at the nearer of a + d and b + c.",
        ),
    ):
        line = Statement("", printed, truth, omega(x, n, m, a, b, c, d), corrected)
        regimes = list(_any_overlap())
        yield Formula(id, place, subject, [line], instances, regimes, [a <= b, c <= d], note=note)
