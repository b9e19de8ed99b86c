"""Sections 3 and 6: χ as an average, and as one integral of F against ρ."""

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import Eq, Heaviside, Integral, Max, Min, oo

from symctsn.element.symbols import A, U, theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.calls import computed
from symctsn.paper.formula import Formula, Regime, Statement, cases, cross, each, positive, zones
from symctsn.paper.instances import (
    AROUND_ZERO,
    BOTH_SIGNS,
    CELLS,
    POLYNOMIAL_F,
    RATIONAL,
    SELF_WEIGHTS,
    WIDE,
)
from symctsn.paper.notation import BOTH, R, Side, clip
from symctsn.paper.printed.s5_densities import spread
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import A_T, theta
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import w


def formulas() -> Iterator[Formula]:
    """Sections 3 and 6."""
    integral = {
        side: side.declare(
            computed,
            "clipped_integral",
            r"\int\!\cdots\!\int\left["
            + letter
            + r"^{#0,#1}\right]_{\theta_{\min}}^{\theta_{\max}}",
            partial(_clipped_integral, side),
        )
        for side, letter in zip(BOTH, "ul", strict=True)
    }
    volume = (w_self_max - w_self_min) * (w_max - w_min) ** (U + A)
    yield Formula(
        "eq-3.1",
        "section 3, Eq. 3.1",
        "the mean clipped boundaries, scaled to give χ",
        [
            Statement(
                side.name,
                (integral[side](U, A) / volume - theta_min) / (theta_max - theta_min),
                side.chi(U, A),
            )
            for side in BOTH
        ],
        cross(RATIONAL[1:], CELLS[:4]),
        assumptions=[*WIDE, *AROUND_ZERO, w_min < w_max],
        reach=U + A <= 2,
    )
    yield Formula(
        "eq-3.2",
        "section 3, Eq. 3.2",
        "χ as the integral of F against the input's density",
        [
            Statement(
                side.name, Integral(side.F(x) * side.rho(x, U, A), (x, -oo, oo)), side.chi(U, A)
            )
            for side in BOTH
        ],
        cross(RATIONAL[:1], CELLS),
        assumptions=[*WIDE, *AROUND_ZERO, w_min < w_max],
        reach=POLYNOMIAL_F,
    )
    yield _boundary()
    for side, number in zip(BOTH, ("6.1", "6.2"), strict=True):
        printed = cases(
            (side.F(0), Eq(U, 0) & Eq(A, 0)),
            (without_on_inputs(side), Eq(U, 0) & (A > 0)),
            (Integral(side.F(x) * side.rho(x, U, A), support(side)), True),
        )
        yield Formula(
            f"eq-{number}",
            f"section 6, Eq. {number}",
            f"χ_{side.name} by cases",
            [Statement("", printed, side.chi(U, A))],
            cross(RATIONAL, CELLS),
            assumptions=[*WIDE, *BOTH_SIGNS],
            reach=POLYNOMIAL_F,
        )


def support(side: Side) -> tuple[sympy.Expr, sympy.Expr, sympy.Expr]:
    """The printed range of integration."""
    return (x, (U + A) * w_min, U * w_max) if side is R else (x, U * w_min, (U + A) * w_max)


def without_on_inputs(side: Side) -> sympy.Expr:
    """The printed χ for U = 0 and A > 0."""
    rest = Integral(side.F(x) * spread(side, A - 1), support(side))
    return (1 - side.share) ** A * side.F(0) + rest


def _clipped_integral(side: Side, scope: Scope, on: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
    """The integral of Eq. 3.1, with one variable for each weight."""
    weights = [sympy.Dummy("w", real=True) for _ in range(on + active)]
    worst = Min if side is R else Max
    bound = side.branch(w) - sum(weights[:on]) - sum(worst(one, 0) for one in weights[on:])
    ranges = [(w, w_self_min, w_self_max), *((one, w_min, w_max) for one in weights)]
    return scope.value(Integral(clip(bound, theta_min, theta_max), *ranges))


def _boundary() -> Formula:
    over = (w, w_self_min, w_self_max)

    def line(side: Side) -> Statement:
        clipped = clip(side.branch(w) - x, theta_min, theta_max)
        below = Integral(Heaviside(side.branch(w) - x - theta), (theta, theta_min, theta_max), over)
        corrected = Integral(clipped - theta_min, over) / A_T
        return Statement(
            side.name, Integral(clipped, over) / A_T, below / A_T, side.F(x), corrected
        )

    def pointwise(level: sympy.Expr, expression: sympy.Basic) -> sympy.Basic:
        """Integrals over the same w agree if their integrands do, wherever the edge lies."""
        return expression.xreplace({side.branch(w): x + level for side in BOTH})

    top = theta_min + positive()
    return Formula(
        "eq-3.3",
        "section 3, Eq. 3.3",
        "F_R and F_L as integrals over the self-weight",
        [line(side) for side in BOTH],
        cross([SELF_WEIGHTS[0], SELF_WEIGHTS[-1]], each(x, [0, -5, "-5/2", 1, 4])),
        [Regime({theta_max: top}, rewrite=partial(pointwise, at)) for at in zones(theta_min, top)],
        WIDE,
        note="The shift by theta_min is missing: subtract it from the clipped integrand.",
    )
