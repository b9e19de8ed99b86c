"""Appendix A.6: the integrals against the normal density, and χ̂."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import sympy
from sympy import Eq, Integral, Max, Min, Rational, exp, oo, sqrt

from symctsn.element.symbolic.gaussian.formulas import gaussian_formulas
from symctsn.element.symbols import A, U, mu, sigma, theta_max, theta_min, w_self_max, w_self_min
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    each,
    positive,
    steps,
    table,
)
from symctsn.paper.instances import ANY_SELF_WEIGHTS, CELLS, SELF_WEIGHTS, WIDE
from symctsn.paper.notation import BOTH, G, G_x, G_x2, L, R, Side, derived, g
from symctsn.paper.printed.a1_boundaries import closed_form
from symctsn.paper.symbols import A_T
from symctsn.piecewise.terms import x

_HALF = Rational(1, 2)
_NORMALS = table((mu, sigma), (0, 1), (-3, 2))
_POINT = table((mu, sigma), (0, 0))
_INSTANCES = cross(_NORMALS, SELF_WEIGHTS)
_REGIMES = [Regime(values) for values in ANY_SELF_WEIGHTS]
_SPREAD = sympy.Gt(sigma, 0, evaluate=False)
_ASSUMPTIONS = [*WIDE, _SPREAD]


class _Knots(NamedTuple):
    """β and γ, Θ̂ at the least self-weight, and the β at which G_x² is read in a Θ̂ term."""

    beta: sympy.Expr
    gamma: sympy.Expr
    bottom: sympy.Expr
    beta_of_square: sympy.Expr


def formulas() -> Iterator[Formula]:
    """Appendix A.6, and χ̂ as section 8 gives it."""
    moments = {
        "g": exp(-((x - mu) ** 2) / (2 * sigma**2)) / (sqrt(2 * sympy.pi) * sigma),
        "G": sympy.erf((x - mu) / (sqrt(2) * sigma)) / 2,
        "G-x": mu * G(x) - sigma**2 * g(x),
        "G-x2": (mu**2 + sigma**2) * G(x) - sigma**2 * (x + mu) * g(x),
    }
    yield Formula(
        "gaussian-moments",
        "appendix A.6",
        "the normal density, and its integrals G, G_x and G_x2",
        [
            Statement(name, printed, derived(name), anchor=None if name == "g" else {x: mu})
            for name, printed in moments.items()
        ],
        cross(_NORMALS, each(x, [1, -2])),
        [Regime()],
        [_SPREAD],
    )
    for side, kind, point in product(BOTH, ("", "x", "theta-"), "AB"):
        yield _term(side, kind, point)
    yield from _chi()


def _mean(integrand: sympy.Expr) -> sympy.Expr:
    return Integral(integrand * g(x), (x, -oo, oo))


def _printed_ends(side: Side, bias: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """β and γ."""
    if side is R:
        return Max(-2, 2 - w_self_max) - bias, 2 - w_self_min - bias
    return 2 - w_self_max - bias, -2 - bias


def _printed_knots(side: Side, point: str, bias: sympy.Expr) -> _Knots:
    beta, gamma = _printed_ends(side, bias)
    if side is R:
        return _Knots(beta, gamma, 2 * w_self_min - w_self_min**2 / 2, beta)
    beta_of_square = _printed_ends(R, bias)[0] if point == "A" else beta
    return _Knots(beta, gamma, -2 * w_self_min, beta_of_square)


def _names(side: Side) -> dict[str, Any]:
    """The paper's short names, as it defines them. Without a side, a name is this side's."""
    names: dict[str, Any] = {call.__name__: call for call in (g, G, G_x, G_x2)}
    for label, which in (("", side), ("_R", R), ("_L", L)):
        for end, bias in (("max", theta_max), ("min", theta_min)):
            beta, gamma = _printed_ends(which, bias)
            names |= {f"beta{label}_{end}": beta, f"gamma{label}_{end}": gamma}
    return names | {f"mu_{side.name}": mu, f"sigma_{side.name}": sigma}


def _corrected_knots(side: Side, bias: sympy.Expr) -> _Knots:
    nearest = Max if side is R else Min
    beta, gamma = (nearest(-2, 2 - bound) - bias for bound in (w_self_max, w_self_min))
    return _Knots(beta, gamma, side.theta_hat(w_self_min), beta)


def _written(side: Side, kind: str, bias: sympy.Expr, knots: _Knots) -> sympy.Expr:
    """The printed G term, with its β and γ written out."""
    beta, gamma, bottom, beta_of_square = knots
    if kind == "":
        return (
            (w_self_max + bias - 2) * G(beta)
            - (w_self_min + bias - 2) * G(gamma)
            + (G_x(beta) - G_x(gamma))
            + (w_self_max + w_self_min) / 2
        )
    if kind == "x":
        return (
            w_self_max * (G_x(beta) + mu / 2)
            + (2 - bias) * (G_x(gamma) - G_x(beta))
            - (G_x2(gamma) - G_x2(beta))
            + w_self_min * (mu / 2 - G_x(gamma))
        )
    if side is R:
        below, above, constant = 2 * w_self_max - w_self_max**2 / 2, 8 - 2 * w_self_max, 2
    else:
        below, above, constant = -2 * w_self_max, -8 + 2 * w_self_max - w_self_max**2 / 2, -6
    return (
        cases((below, w_self_max <= 4), (above, w_self_max > 4)) * (G(beta) + _HALF)
        - (G_x2(gamma) - G_x2(beta_of_square)) / 2
        - bias * (G_x(gamma) - G_x(beta))
        + (constant - bias**2 / 2) * (G(gamma) - G(beta))
        + bottom * (_HALF - G(gamma))
    )


def _term(side: Side, kind: str, point: str) -> Formula:
    id = f"G-{kind}{point}-{side.name}"
    bias, crossing = (theta_max, side.A_hat(x)) if point == "A" else (theta_min, side.B_hat(x))
    integrand = {"": crossing, "x": x * crossing, "theta-": side.theta_hat(crossing)}[kind]
    named = {"": "{0}", "x": "x times {0}", "theta-": "Θ_{1}({0})"}[kind]
    knots = _printed_knots(side, point, bias)
    printed = _written(side, kind, bias, knots)
    corrected = _written(side, kind, bias, _corrected_knots(side, bias))
    if side is R:
        condition = w_self_min <= 4
        note = "For any range, γ takes max(-2, 2 - w_self_min) in place of 2 - w_self_min."
    else:
        condition = (w_self_min <= 4) & (w_self_max >= 4)
        note = (
            "For any range, β takes min(-2, 2 - w_self_max), and γ takes min(-2, 2 - w_self_min)."
        )
    if kind == "theta-":
        note += (
            f" In a Θ term, the factor of the last part is then Theta_hat_{side.name}(w_self_min)."
        )
    note += " Section 2 assumes a range across 4, but only for Eq. 2.2."
    if kind == "theta-" and knots.beta_of_square != knots.beta:
        note = f"G_x2 is read at side R's β, where side L's is meant. {note}"
    return Formula(
        id,
        "appendix A.6",
        f"the normal mean of {named.format(f'{point}_{side.name}', side.name)}, for straight edges",
        [Statement("", printed, derived(id), corrected=corrected, definition=_mean(integrand))],
        _INSTANCES,
        [replace(regime, named=(g, G, G_x, G_x2)) for regime in _REGIMES],
        _ASSUMPTIONS,
        condition,
        note,
        proof="The integral is split at β and γ, and each part is one of G, G_x and G_x2. That is "
        "done for self-weights across 4, on either side of it, and with an end at it.",
        uses=["gaussian-moments"],
        names=_names(side),
    )


def _term_ids(side: Side) -> list[str]:
    return [f"G-{term}-{side.name}" for term in side.G]


def _in_terms(side: Side) -> sympy.Expr:
    term = side.G
    bracket = (
        (theta_max - theta_min) * (term["A"] - w_self_min)
        + term["theta-B"]
        - term["theta-A"]
        - term["xB"]
        + term["xA"]
        - theta_min * (term["B"] - term["A"])
    )
    return bracket / A_T


def _by_linearity(expression: sympy.Basic) -> sympy.Basic:
    """Write out F̂ and split each integral into its terms, so that A and B need no order."""

    def split(body: sympy.Expr, *limits: sympy.Tuple) -> sympy.Expr:
        written = body.xreplace({R.F_hat(x): gaussian_formulas()["F-R"]})
        terms = sympy.Add.make_args(sympy.expand_mul(written))
        return sympy.Add(*(Integral(term, *limits) for term in terms))

    return expression.replace(Integral, split)


def _chi() -> Iterator[Formula]:
    no_input = Eq(U + A, 0)

    def line(side: Side) -> Statement:
        def by_cases(general: sympy.Expr) -> sympy.Expr:
            return cases((side.F_hat(0), no_input), (general, True))

        def with_point(general: sympy.Expr) -> sympy.Expr:
            point = (side.F_hat(mu), Eq(sigma, 0, evaluate=False))
            return cases((side.F_hat(0), no_input), point, (general, True))

        def truth() -> sympy.Expr:
            return with_point(gaussian_formulas()[f"chi-{side.name}"])

        printed, reference = by_cases(_in_terms(side)), with_point(_mean(side.F_hat(x)))
        return Statement(side.name, printed, truth, reference, with_point(_in_terms(side)))

    yield Formula(
        "chi-hat",
        "section 8",
        "the approximation to χ, in G terms",
        [line(side) for side in BOTH],
        [
            *cross(CELLS[:1], _POINT, SELF_WEIGHTS),
            *cross(CELLS[1:2], _NORMALS[1:], SELF_WEIGHTS),
            *cross(CELLS[2:3], _POINT, SELF_WEIGHTS[:1]),
        ],
        [
            Regime(dict.fromkeys((U, A, mu, sigma), sympy.S.Zero), [R.F_hat, L.F_hat]),
            Regime({A: positive() - U, sigma: sympy.S.Zero}, [R.F_hat, L.F_hat]),
            *(Regime({A: positive() - U, **values}) for values in ANY_SELF_WEIGHTS),
        ],
        [*WIDE, (U + A > 0) | (Eq(mu, 0) & Eq(sigma, 0, evaluate=False))],
        _SPREAD,
        "With U = 0 and a weight bound of 0, which sections 3 and A.5 allow, one side's sigma is "
        "0. Its G terms then have no value, and its first case applies.",
        uses=[id for side in BOTH for id in _term_ids(side)],
    )
    start, end = R.A_hat(x), R.B_hat(x)

    def by_integrals(factor: sympy.Expr) -> sympy.Expr:
        bracket = (
            (theta_max - theta_min) * (_mean(start) - w_self_min * _mean(sympy.S.One))
            + _mean(R.theta_hat(end))
            - _mean(R.theta_hat(start))
            - factor * _mean(end - start)
            - _mean((end - start) * x)
        )
        return bracket / A_T

    printed = [
        _mean(R.F_hat(x)),
        _mean(closed_form(start, end, R.theta_hat) / A_T),
        by_integrals(sympy.S.One),
        _in_terms(R),
    ]
    lines = steps(printed, derived("chi-R"))
    lines[2] = replace(lines[2], corrected=by_integrals(theta_min))
    yield Formula(
        "chi-hat-steps",
        "appendix A.6",
        "the steps to the approximation to χ_R",
        lines,
        _INSTANCES[:5],
        [
            replace(regime, rules=[Rule("Integrate term by term", _by_linearity)])
            for regime in _REGIMES
        ],
        _ASSUMPTIONS,
        note="In line 3, the integral of B - A has lost its factor theta_min. Line 4 has it.",
        uses=_term_ids(R),
        names=_names(R),
    )
