"""Section 8, and the functions of appendix A.6 that F̂ is made from."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import sympy
from sympy import Abs, DiracDelta, Integral, oo

from symctsn.element.symbols import A, U, theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    Values,
    cases,
    cross,
    each,
    steps,
    table,
    zones,
)
from symctsn.paper.instances import (
    ANY_AROUND_ZERO,
    ANY_SELF_WEIGHTS,
    ON_FOLD,
    ONE_SIGN,
    SELF_WEIGHTS,
    WEIGHTS,
    WIDE,
    WIDE_AROUND_ZERO,
)
from symctsn.paper.notation import BOTH, L, R, clip, derived, mu_1, rho_1, sigma2_1
from symctsn.paper.printed.a1_boundaries import BY_PARTS, SPLIT, any_branch, area, closed_form
from symctsn.paper.printed.s5_densities import ZERO_BOUND, at_zero_bounds, one_active
from symctsn.paper.proofs import edges
from symctsn.paper.proofs.rewriting import substitution
from symctsn.paper.symbols import A_T
from symctsn.piecewise.terms import in_order, x
from symctsn.sigmoids.fold import w

_LINE = (x, -oo, oo)
_POINTS = each(x, [0, -9, "-11/2", -4, "-5/2", -2, -1, "3/2", 6])
_COUNTS = cross([*WEIGHTS, *ONE_SIGN], table((U, A), (1, 1), (1, 2), (3, 3)))


def formulas() -> Iterator[Formula]:
    """Section 8, and the start of appendix A.6."""
    yield from _straight()
    for side in BOTH:
        start, end = side.A_hat(x), side.B_hat(x)
        printed = closed_form(start, end, side.theta_hat) / A_T
        yield Formula(
            f"F-hat-{side.name}",
            "section 8",
            f"the approximation to F_{side.name}",
            [Statement("", printed, area(start, end, side.branch_hat), side.F_hat(x))],
            cross(SELF_WEIGHTS, _POINTS),
            any_branch(side.branch_hat, side.theta_hat, side.A_hat, side.B_hat),
            WIDE,
            proof=BY_PARTS,
            argued=SPLIT,
            lemmas=[edges.lemma()],
        )
    yield from _moments()


def _straight() -> Iterator[Formula]:
    regimes = [Regime({w: at}) for at in zones(4)]

    def both(
        name: str, right: sympy.Expr, left: sympy.Expr, anchor: Values | None = None
    ) -> list[Statement]:
        pairs = zip("RL", (right, left), strict=True)
        return [
            Statement(side, one, derived(f"{name}-{side}"), anchor=anchor) for side, one in pairs
        ]

    yield Formula(
        "linear-edges",
        "section 8",
        "the edges as straight lines",
        both("I", cases((2 - w, w <= 4), (-2, w > 4)), cases((-2, w <= 4), (2 - w, w > 4))),
        ON_FOLD,
        regimes,
    )
    yield Formula(
        "linear-inverses",
        "appendix A.6",
        "the inverses of the straight edges",
        both(
            "I-inverse",
            cases((2 - x, x >= -2), (oo, x < -2)),
            cases((2 - x, x <= -2), (-oo, x > -2)),
        ),
        _POINTS,
        [Regime({x: at}) for at in zones(-2)],
    )
    for point, bias in (("A", theta_max), ("B", theta_min)):
        crossings = (clip(side.inverse_hat(x + bias), w_self_min, w_self_max) for side in BOTH)
        yield Formula(
            f"{point}-hat",
            "appendix A.6",
            f"the self-weight at which a straight edge meets {bias}",
            both(point, *crossings),
            cross(SELF_WEIGHTS, _POINTS),
            [
                Regime({**values, x: 2 - at - bias})
                for values in ANY_SELF_WEIGHTS
                for at in zones(*in_order([sympy.Integer(4), *values.values()]))
            ],
            WIDE,
        )
    right = cases((-(w**2) / 2 + 2 * w, w <= 4), (8 - 2 * w, w > 4))
    left = cases((-2 * w, w <= 4), (-(w**2) / 2 + 2 * w - 8, w > 4))
    yield Formula(
        "theta-hat",
        "appendix A.6",
        "the integrals of the straight edges",
        both("theta", right, left, anchor={w: sympy.S.Zero}),
        ON_FOLD,
        regimes,
    )


def _moments() -> Iterator[Formula]:
    height, half, none = R.share / Abs(w_min), (x, w_min, 0), (1 - R.share) * DiracDelta(x)

    def mean(density: sympy.Expr) -> sympy.Expr:
        return Integral(x * density, _LINE)

    def variance(density: sympy.Expr) -> sympy.Expr:
        return Integral(x**2 * density, _LINE) - mean(density) ** 2

    def lines(
        moment: Callable[..., sympy.Expr], on: Any, active: Any, sums: Any
    ) -> list[Statement]:
        name = moment.__name__
        rows = [("ON", on, f"{name}-on", rho_1(x, U))]
        for side, one in zip(BOTH, active, strict=True):
            rows.append((side.name, one, f"{name}-active-{side.name}", side.rho_2(x, A)))
        for side, one in zip(BOTH, sums, strict=True):
            rows.append((f"{side.name}, total", one, f"{name}-{side.name}", side.rho(x, U, A)))
        return [
            Statement(line, printed, derived(form), moment(density), definition=moment(density))
            for line, printed, form, density in rows
        ]

    def of_one_input(moment: Callable[..., sympy.Expr], adds: sympy.Expr) -> sympy.Expr:
        first, second = (Integral(adds**k, (w, w_min, w_max)) / (w_max - w_min) for k in (1, 2))
        return first if moment is mean else second - first**2

    by_inputs: dict[sympy.Expr, sympy.Expr] = {}
    for moment, side in product((mean, variance), BOTH):
        on, active = U * of_one_input(moment, w), A * of_one_input(moment, side.worst(w, 0))
        densities = {rho_1(x, U): on, side.rho_2(x, A): active, side.rho(x, U, A): on + active}
        by_inputs |= {moment(density): value for density, value in densities.items()}
    adding = substitution("The means and the variances of independent inputs add", by_inputs)

    means = lines(
        mean,
        U * (w_min + w_max) / 2,
        [-A * R.share * w_min**2 / (2 * Abs(w_min)), A * L.share * w_max**2 / (2 * Abs(w_max))],
        [mu_1(U) + side.mu_2(A) for side in BOTH],
    )
    variances = lines(
        variance,
        U * (w_max - w_min) ** 2 / 12,
        [A * side.share * (4 - 3 * side.share) * side.reach**2 / 12 for side in BOTH],
        [sigma2_1(U) + side.sigma2_2(A) for side in BOTH],
    )
    mean_steps = steps(
        [A * mean(one_active(R)), A * Integral(x * height, half) + mean(none)],
        derived("mean-active-R"),
    )

    def about(centre: sympy.Expr) -> list[sympy.Expr]:
        square = (x - centre) ** 2
        return [
            A * Integral(square * one_active(R), _LINE),
            A * Integral(square * height, half) + A * Integral(square * none, _LINE),
        ]

    variance_steps = [
        replace(line, printed=printed)
        for line, printed in zip(
            at_zero_bounds(steps(about(R.mu_2(1)), derived("variance-active-R"))),
            about(R.mu_2(A)),
            strict=True,
        )
    ]
    for id, subject, statements, condition, note in (
        (
            "normal-mean",
            "the means of the inputs",
            at_zero_bounds(means),
            R.reaches & L.reaches,
            ZERO_BOUND,
        ),
        (
            "normal-mean-steps",
            "the steps to the mean of the ACTIVE input",
            at_zero_bounds(mean_steps),
            R.reaches,
            f"{ZERO_BOUND} The last integral lacks the factor A, but it is zero.",
        ),
        ("normal-variance", "the variances of the inputs", variances, None, ""),
        (
            "normal-variance-steps",
            "the steps to the variance of the ACTIVE input",
            variance_steps,
            None,
            "The square is centred on the mean of all A inputs. It should be centred on the mean "
            "of one. The result that follows these lines is right.",
        ),
    ):
        yield Formula(
            id,
            "section 8",
            subject,
            statements,
            _COUNTS,
            [Regime(values, rules=[adding]) for values in ANY_AROUND_ZERO],
            WIDE_AROUND_ZERO,
            condition,
            note,
            U + A <= 7,
            uses=[] if "steps" not in id else [id.removesuffix("-steps")],
            proof="Means and variances of independent inputs add. SymPy integrates for one input.",
        )
