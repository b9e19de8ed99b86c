"""Appendix A.4: h, the antiderivative of vⁿ·(x − v)ᵐ."""

from collections.abc import Iterator

import sympy
from sympy import Eq, Integral, Ne, binomial, gamma

from symctsn.paper.calls import computed
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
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
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.printed.a4_monomials import INTEGRAND
from symctsn.paper.proofs.rewriting import linearly, substitution
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import k, m, n, v
from symctsn.piecewise.terms import x

_ZERO = sympy.S.Zero
_TRUTH, _ORIGIN = Integral(INTEGRAND, (v, 0, v)), {v: _ZERO}
_WHOLE, _BETA = Integral(INTEGRAND, (v, 0, x)), x ** (n + m + 1) * sympy.beta(n + 1, m + 1)

_DEGREES = table((n, m), (1, 1), (1, 2), (3, 1), (2, 4))
_POINTS = table((x, v), (2, 1), (0, 1), (-1, 3), ("1/2", -2))
_COUNTS: Values = {count: sympy.Dummy(count.name, integer=True, positive=True) for count in (n, m)}

# The five printed cases, and the two that their corrections need.
_ELEMENTARY = (v, -((x - v) ** (m + 1)) / (m + 1), v ** (n + 1) / (n + 1))
_GAUSS = sympy.hyper([n + 1, -m], [n + 2], v / x)
_GENERAL = v ** (n + 1) * (x - v) ** m * _GAUSS / ((n + 1) * (1 - v / x) ** m)
_GAMMAS = gamma(n + 2) * gamma(m + 1) / ((n + 1) * gamma(n + m + 2))
_LIMIT = (-1) ** m * x ** (n + 1) * _GAMMAS / ((-1 / x) ** m * m)
_CORRECTED_LIMIT = x ** (n + m + 1) * _GAMMAS
_AT_ZERO = (-1) ** m * v ** (n + m + 1) / (n + m + 1)

_EULER = "Euler's beta integral, a classical result, gives the integral from 0 to x"


def formulas() -> Iterator[Formula]:
    """Each case of h, and then all of them together."""
    zeros = ({n: 0, m: 0}, {n: 0}, {m: 0})
    yield Formula(
        "h-elementary",
        "appendix A.4",
        "the antiderivative h when n or m is zero",
        [
            Statement(name, printed, _TRUTH.subs(zero), anchor=_ORIGIN)
            for name, zero, printed in zip("123", zeros, _ELEMENTARY, strict=True)
        ],
        cross(_DEGREES, _POINTS),
        [Regime(_COUNTS)],
        [n > 0, m > 0],
        note="Line 1 has 0 in place of n and m, line 2 in place of n, and line 3 in place of m.",
    )
    corrected = cases((_AT_ZERO, Eq(x, 0)), (_GENERAL, True))
    yield Formula(
        "h-hypergeometric",
        "appendix A.4",
        "the antiderivative h by the hypergeometric function",
        [Statement("", _GENERAL, _TRUTH, corrected=corrected, anchor=_ORIGIN)],
        cross(_DEGREES, _POINTS),
        [*_general_regimes(), Regime({**_COUNTS, x: _ZERO})],
        [n > 0, m > 0, Ne(v, x)],
        condition=Ne(x, 0),
        note="It divides by x, so x = 0 needs a case of its own.",
        proof="Term by term, against the binomial series of the integrand.",
    )
    euler = substitution(_EULER, {_WHOLE: _BETA})
    yield Formula(
        "h-limit",
        "appendix A.4",
        "the antiderivative h at v = x",
        [Statement("", _LIMIT, _BETA, _WHOLE, _CORRECTED_LIMIT, definition=_WHOLE)],
        cross(_DEGREES[:2], each(x, [1, -2])) + cross(_DEGREES, each(x, ["3/2", 0])),
        [Regime({**_COUNTS, x: at}, rules=[euler]) for at in zones(0)],
        [n > 0, m > 0],
        note="The factor m in the denominator should not be there, here or in the last case of "
        "h(v). Writing (-1)**m/(-1/x)**m as x**m also gives it a value at x = 0.",
        proof="Against Euler's beta integral, for every n and m.",
    )
    yield _all_cases()


def _all_cases() -> Formula:
    """The last two cases must share one constant of integration, or Eq. A.3 would be wrong."""
    both = (n > 0) & (m > 0)
    conditions = (Eq(n, 0) & Eq(m, 0), Eq(n, 0) & (m > 0), Eq(m, 0) & (n > 0))
    elementary = list(zip(_ELEMENTARY, conditions, strict=True))
    general = (_GENERAL, both & Ne(v, x))
    printed = cases(*elementary, general, (_LIMIT, both & Eq(v, x)))
    corrected = cases(
        *elementary, (_AT_ZERO, both & Eq(x, 0)), general, (_CORRECTED_LIMIT, both & Eq(v, x))
    )
    euler = substitution(_EULER, {_TRUTH: cases((_BETA, Eq(v, x)), (_TRUTH, True))})
    size = positive()
    regimes = [
        *(Regime({**_COUNTS, **dict.fromkeys(zero, _ZERO)}) for zero in ([n, m], [n], [m])),
        *(Regime({**_COUNTS, x: _ZERO, v: at}) for at in zones(0)),
        *_general_regimes(),
        *(Regime({**_COUNTS, x: at, v: at}, rules=[euler]) for at in (size, -size)),
    ]
    degrees = [*_DEGREES, *table((n, m), (0, 0), (0, 2), (3, 0))]
    return Formula(
        "h-cases",
        "appendix A.4",
        "the antiderivative h, with all five of its cases",
        [Statement("", printed, _TRUTH, corrected=corrected, anchor=_ORIGIN)],
        cross(table((x, v), (1, 1), (-2, -2), (0, 0)) + _POINTS, degrees),
        regimes,
        note="Its last case has the factor m of h-limit, and its last two have no value at x = 0.",
        proof="Each case as on its own, and with one constant of integration for them all.",
    )


def _general_regimes() -> Iterator[Regime]:
    """n and m above 0, with x not 0, and v on either side of it."""
    size, gap = positive(), positive()
    for at in (size, -size):
        for way in (1, -1):
            yield Regime({**_COUNTS, x: at, v: at + way * gap, k: natural()}, rules=[_BY_TERMS])


def _no_series(_: Scope, part: sympy.Expr) -> sympy.Expr:
    raise Undecidable("a part of it is not a multiple of one series in k from 0 to m")


_NO_SERIES = computed("no_series", "#0", _no_series, raw=True)
"""Stops a proof, but only in a case where it is reached."""


def _term_by_term(expression: sympy.Basic) -> sympy.Basic:
    """The k-th term of an expression that is linear in series whose index runs from 0 to m."""

    def term(series: sympy.Expr) -> sympy.Expr:
        if series == _TRUTH:
            return binomial(m, k) * x ** (m - k) * (-1) ** k * v ** (n + k + 1) / (n + k + 1)
        if not isinstance(series, sympy.hyper) or list(series.ap).count(-m) != 1:
            return _NO_SERIES(series)
        above = sympy.Mul(*(gamma(top + k) / gamma(top) for top in series.ap if top != -m))
        below = sympy.Mul(*(gamma(bottom + k) / gamma(bottom) for bottom in series.bq))
        return above / below * binomial(m, k) * (-series.argument) ** k

    return linearly(expression, lambda node: node.has(sympy.hyper, Integral), term)


_BY_TERMS = Rule(
    "Compare the k-th terms: by the binomial theorem, and by the definition of Gauss's series",
    _term_by_term,
)
