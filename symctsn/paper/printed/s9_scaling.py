"""Section 9 and appendix A.7: the mean boundaries, and the limit of large N."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import sympy
from sympy import Eq, Integral, exp, oo

from symctsn.element.symbols import A, U, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    cases,
    cross,
    each,
    positive,
    steps,
    table,
    total,
)
from symctsn.paper.instances import AROUND_ZERO, BOTH_SIGNS, BOUNDS, RATIONAL, SMALL_NETWORK, WIDE
from symctsn.paper.notation import BOTH, L, P, P_counts, P_on_count, R, Side, box, mu_1, rho_1
from symctsn.paper.symbols import D, N
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import w

_LINE = (x, -oo, oo)
_SELF_WIDTH = w_self_max - w_self_min
_SYMMETRIC = Eq(w_min, -w_max)
_SIZES = each(N, [1, 2, 4])
_INSTANCES = cross(
    table((*BOUNDS, w_min, w_max), (-7, 5, -1, 3, -2, 2), (-3, 1, 1, 4, -5, 5)), _SIZES
)


def formulas() -> Iterator[Formula]:
    """Section 9 and appendix A.7."""

    def branch(side: Side) -> sympy.Expr:
        return (side.theta(w_self_max) - side.theta(w_self_min)) / _SELF_WIDTH

    def growth(side: Side) -> sympy.Expr:
        return (1 if side is R else -1) * side.reach**2 / (2 * (w_max - w_min))

    def summed(side: Side) -> sympy.Expr:
        term = total(A * side.reach**2 / (2 * (w_max - w_min)) * P(N - 1, A), (A, 0, N - 1))
        return branch(side) + term if side is R else branch(side) - term

    yield Formula(
        "mean-boundaries",
        "section 9",
        "the mean boundaries of an element",
        [Statement(side.name, summed(side), _mean_boundary(side)) for side in BOTH],
        _INSTANCES,
        assumptions=[*WIDE, _SYMMETRIC],
        note="Section 9 and A.7 both assume symmetric weights; for others, subtract the mean ON "
        "input. The element is fed by a network of N - 1 that it does not feed back into.",
        reach=SMALL_NETWORK,
    )
    size = positive()
    yield Formula(
        "mean-boundary-lines",
        "section 9",
        "the mean boundaries once all other elements are ACTIVE",
        [
            Statement(
                side.name,
                branch(side) + growth(side) * (N - 1),
                _mean_branch(side) - side.mu_2(N - 1),
            )
            for side in BOTH
        ],
        _INSTANCES,
        [Regime({w_min: -size, w_max: size}, [R.theta, L.theta], _slopes)],
        [*WIDE, _SYMMETRIC],
    )
    yield _steps()
    yield _limit()


def _slopes(expression: sympy.Basic) -> sympy.Basic:
    return expression.xreplace(
        {side.branch(w): sympy.Derivative(side.theta(w), w) for side in BOTH}
    )


def _mean_branch(side: Side) -> sympy.Expr:
    return Integral(side.branch(w), (w, w_self_min, w_self_max)) / _SELF_WIDTH


def _mean_boundary(side: Side) -> sympy.Expr:
    """The mean of Eq. 2.1 over the parameters, and over the statuses of N − 1 other elements."""
    mean_input = Integral(x * side.rho(x, U, N - 1 - U - D), _LINE)
    statuses = (U, 0, N - 1), (D, 0, N - 1 - U)
    return _mean_branch(side) - total(P_counts(N - 1, U, D) * mean_input, *statuses)


def _steps() -> Formula:
    def active(term: sympy.Expr) -> sympy.Expr:
        return total(term * P(N - 1, A), (A, 0, N - 1))

    def on(term: sympy.Expr) -> sympy.Expr:
        return total(term * P_on_count(N - 1, U), (U, 0, N - 1))

    def mean(density: sympy.Expr) -> sympy.Expr:
        return Integral(x * density, _LINE)

    branch = Integral(R.branch(w) * box(w, w_self_min, w_self_max) / _SELF_WIDTH, (w, -oo, oo))
    printed = [
        branch - mean(active(R.rho_2(x, A))) - mean(on(rho_1(x, U))),
        _mean_branch(R) - active(mean(R.rho_2(x, A))) - on(mean(rho_1(x, U))),
        _mean_branch(R) - active(R.mu_2(A)) - on(mu_1(U)),
    ]
    return Formula(
        "mean-boundary-steps",
        "appendix A.7",
        "the steps to the mean upper boundary",
        steps(printed, _mean_boundary(R)),
        cross(RATIONAL, _SIZES),
        assumptions=[*WIDE, *BOTH_SIGNS],
        note="These are the last three lines. The two before them define the derived side.",
        reach=SMALL_NETWORK,
    )


def _limit() -> Formula:
    """A side's chance of saturating is constant if no weight moves that boundary. Otherwise it
    falls geometrically in N (Hoeffding's inequality), and the limit is the same for any rate."""
    unforced = {R: R.F(0), L: 1 - L.F(0)}
    drifts = {R: Integral(-w, (w, w_min, 0)), L: Integral(w, (w, 0, w_max))}
    truth = sympy.Mul(
        *(
            sympy.Limit(
                cases((1 - N * exp(-drift * N), drift > 0), (unforced[side] ** N, True)), N, oo
            )
            for side, drift in drifts.items()
        )
    )
    escapes = ((w_min < 0) | Eq(R.F(0), 1)) & ((w_max > 0) | Eq(L.F(0), 0))
    zero, chances = sympy.S.Zero, [sympy.S.One, 1 / (1 + positive()), sympy.S.Zero]
    regimes = [
        Regime(
            {w_min: low, w_max: high},
            rewrite=partial(sympy.Basic.xreplace, rule={R.F(0): right, L.F(0): 1 - left}),
        )
        for low, high in product((-positive(), zero), (positive(), zero))
        for right, left in product(chances, repeat=2)
    ]
    weights = table((w_min, w_max), (0, 1), (-1, 0), (0, 0), (-1, 1), (-2, 3))
    return Formula(
        "all-active-limit",
        "section 9",
        "the limit of the chance that every element is ACTIVE",
        [Statement("", sympy.S.One, truth, corrected=cases((1, escapes), (0, True)))],
        cross(table(BOUNDS, (-3, 1, 0, 2), (-1, 0, 0, 1)), weights),
        regimes,
        [*WIDE, *AROUND_ZERO],
        condition=(w_min < 0) & (w_max > 0),
        note="The limit is right for the symmetric ranges that section 9 examines, and for the "
        "strict signs with which section 5.2 defines b_R and b_L. But the text says that it always "
        "holds, and sections 3 and A.5 allow a weight bound of 0 throughout. One boundary then "
        "stays put as N grows, and the limit is 0 unless no bias lies beyond it. The proof takes "
        "from Hoeffding's inequality that the chance of saturating otherwise falls geometrically.",
    )
