"""Appendix A.4: Ω, the convolution of two monomials on boxes."""

from collections.abc import Iterator

import sympy
from sympy import Eq, Integral, Max, Min, Ne, binomial, gamma, oo

from symctsn.paper.calls import defined
from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    Values,
    cases,
    cross,
    each,
    natural,
    positive,
    table,
    zones,
)
from symctsn.paper.notation import box, omega
from symctsn.paper.symbols import a, b, c, d, k, m, n, v, y
from symctsn.piecewise.terms import x

_INTEGRAND = v**n * (x - v) ** m
_h = defined("h", "h(#0)", [y], lambda: Integral(_INTEGRAND, (v, 0, y)))
_DEGREES = table((n, m), (1, 1), (1, 2), (3, 1), (2, 4))
_COUNTS: Values = {each: sympy.Dummy(each.name, integer=True, positive=True) for each in (n, m)}


def formulas() -> Iterator[Formula]:
    """Appendix A.4."""
    yield from _convolutions()
    yield from _antiderivatives()


def _any_overlap() -> Iterator[Regime]:
    """Each order of the two widths, zero included, and each place of x among the four knots."""
    p, q, zero = positive(), positive(), sympy.S.Zero

    def any_integrand(expression: sympy.Basic) -> sympy.Basic:
        slope = sympy.Derivative(_h(v), v)
        return expression.replace(
            Integral, lambda body, *limits: Integral(body.subs(_INTEGRAND, slope), *limits)
        )

    for narrow, wide in ((p, p + q), (p, p), (zero, p), (zero, zero)):
        for first, second in dict.fromkeys([(narrow, wide), (wide, narrow)]):
            for at in zones(zero, narrow, wide, narrow + wide):
                yield Regime({b: a + first, d: c + second, x: a + c + at}, [_h], any_integrand)


def _convolutions() -> Iterator[Formula]:
    def part(start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        return Integral(_INTEGRAND, (v, start, end))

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
        return Integral(_INTEGRAND * box(first, a, b) * box(second, c, d), (v, -oo, oo))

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


def _term_by_term(expression: sympy.Basic) -> sympy.Basic:
    """Replace the integral by the k-th term of its binomial series, and ₂F₁ by its k-th term."""

    def term(upper: sympy.Tuple, lower: sympy.Tuple, z: sympy.Expr) -> sympy.Expr:
        if -m not in upper:
            return sympy.hyper(upper, lower, z)
        rising = [
            [gamma(one + k) / gamma(one) for one in row if one != -m] for row in (upper, lower)
        ]
        return sympy.Mul(*rising[0]) / sympy.Mul(*rising[1]) * binomial(m, k) * (-z) ** k

    series = binomial(m, k) * x ** (m - k) * (-1) ** k * v ** (n + k + 1) / (n + k + 1)
    return expression.xreplace({Integral(_INTEGRAND, (v, 0, v)): series}).replace(sympy.hyper, term)


def _antiderivatives() -> Iterator[Formula]:
    truth, origin = Integral(_INTEGRAND, (v, 0, v)), {v: sympy.S.Zero}
    points = table((x, v), (2, 1), (0, 1), (-1, 3), ("1/2", -2))
    yield Formula(
        "h-elementary",
        "appendix A.4",
        "the antiderivative h when n or m is zero",
        [
            Statement(name, printed, truth.subs(zeros), anchor=origin)
            for name, zeros, printed in (
                ("1", {n: 0, m: 0}, v),
                ("2", {n: 0}, -((x - v) ** (m + 1)) / (m + 1)),
                ("3", {m: 0}, v ** (n + 1) / (n + 1)),
            )
        ],
        cross(_DEGREES, points),
        [Regime(_COUNTS)],
    )
    gauss = sympy.hyper([n + 1, -m], [n + 2], v / x)
    printed = v ** (n + 1) * (x - v) ** m * gauss / ((n + 1) * (1 - v / x) ** m)
    at_zero = (-1) ** m * v ** (n + m + 1) / (n + m + 1)
    size = positive()
    yield Formula(
        "h-hypergeometric",
        "appendix A.4",
        "the antiderivative h by the hypergeometric function",
        [Statement("", printed, truth, None, cases((at_zero, Eq(x, 0)), (printed, True)), origin)],
        cross(_DEGREES, points),
        [
            *(
                Regime({**_COUNTS, x: at, k: natural()}, rewrite=_term_by_term)
                for at in (size, -size)
            ),
            Regime({**_COUNTS, x: sympy.S.Zero}),
        ],
        [n > 0, m > 0, Ne(v, x)],
        condition=Ne(x, 0),
        note="It divides by x, so x = 0 needs a case of its own.",
        proof="Term by term, against the binomial series of the integrand.",
    )
    gammas = gamma(n + 2) * gamma(m + 1) / ((n + 1) * gamma(n + m + 2))
    yield Formula(
        "h-limit",
        "appendix A.4",
        "the antiderivative h at v = x",
        [
            Statement(
                "",
                (-1) ** m * x ** (n + 1) * gammas / ((-1 / x) ** m * m),
                x ** (n + m + 1) * sympy.beta(n + 1, m + 1),
                Integral(_INTEGRAND, (v, 0, x)),
                x ** (n + m + 1) * gammas,
            )
        ],
        cross(_DEGREES[:2], each(x, [1, -2])) + cross(_DEGREES, each(x, ["3/2", 0])),
        [Regime({**_COUNTS, x: at}) for at in zones(0)],
        [n > 0, m > 0],
        note="The factor m in the denominator should not be there, here or in the last case of "
        "h(v). Writing (-1)**m/(-1/x)**m as x**m also gives it a value at x = 0.",
        proof="Against Euler's beta integral, for every n and m.",
    )
