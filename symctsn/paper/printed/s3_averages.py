"""Sections 3 and 6: χ as an average, and as one integral of F against ρ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy
from sympy import Eq, Heaviside, Integral, oo

from symctsn.element.symbols import A, U, theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.averages import CHANCE, CLIPPED, CLIPPED_AS_PRINTED
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    each,
    positive,
    zones,
)
from symctsn.paper.instances import (
    ANY_AROUND_ZERO,
    CELLS,
    CURVED,
    POLYNOMIAL_F,
    RATIONAL,
    RATIONAL_ONE_SIGN,
    SELF_WEIGHTS,
    WIDE,
    WIDE_AROUND_ZERO,
    any_counts,
)
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import BOTH, L, R, Side, clip
from symctsn.paper.printed.s5_densities import ZERO_BOUND, at_zero_bounds, spread
from symctsn.paper.proofs.draws import any_boundaries
from symctsn.paper.proofs.rewriting import is_affine
from symctsn.paper.proofs.transforms import against
from symctsn.paper.symbols import A_T, theta
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import w

_LEVEL = sympy.Dummy("level", real=True)
_BELOW = {R: 1 - CHANCE["ON"](U, A), L: CHANCE["OFF"](U, A)}

FROM_EQ_3_2 = (
    "From Eq. 3.2, for any F: each density lies within its range of integration, and together they "
    "have the generating function of ρ."
)


def formulas() -> Iterator[Formula]:
    """Sections 3 and 6."""
    volume = (w_self_max - w_self_min) * (w_max - w_min) ** (U + A)

    def scaled(integral: Any) -> sympy.Expr:
        return (integral(U, A) / volume - theta_min) / (theta_max - theta_min)

    yield Formula(
        "eq-3.1",
        "section 3, Eq. 3.1",
        "the mean clipped boundaries, scaled to give χ",
        [
            Statement(
                side.name,
                scaled(CLIPPED_AS_PRINTED[side]),
                _BELOW[side],
                side.chi(U, A),
                scaled(CLIPPED[side]),
            )
            for side in BOTH
        ],
        cross(RATIONAL[1:], CELLS[:4]) + CURVED,
        [
            replace(one, values={**one.values, w_max: w_min + positive()})
            for one in any_boundaries()
        ],
        [*WIDE, *WIDE_AROUND_ZERO],
        note="The outermost integral is over the self-weight's range, so dw should come last. Read "
        "from the inside out, as is usual, the self-weight gets a coupling weight's range.",
        reach=U + A <= 2,
        proof="In every draw of the weights, the clipped boundary is the share of biases below it.",
    )
    yield from (_as_one_integral(), _boundary())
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
            at_zero_bounds([Statement("", printed, mean_of_boundary(side), side.chi(U, A))]),
            cross(RATIONAL, CELLS) + cross(RATIONAL_ONE_SIGN, CELLS[:4]) + CURVED,
            any_boundary(),
            [*WIDE, *WIDE_AROUND_ZERO],
            side.reaches,
            ZERO_BOUND,
            POLYNOMIAL_F,
            proof=FROM_EQ_3_2,
            uses=["eq-3.2", "density-supports"],
        )


def _as_one_integral() -> Formula:
    """The formula that Eq. 6.1 and 6.2 start from."""
    return Formula(
        "eq-3.2",
        "section 3, Eq. 3.2",
        "χ as the integral of F against the input's density",
        [
            Statement(side.name, mean_of_boundary(side), _BELOW[side], side.chi(U, A))
            for side in BOTH
        ],
        cross(RATIONAL[:1], CELLS) + CURVED,
        list(any_boundaries()),
        [*WIDE, *WIDE_AROUND_ZERO],
        reach=POLYNOMIAL_F,
        proof="In every draw, the integrand of Eq. 3.3 is the share of biases below the boundary.",
        uses=["eq-3.3"],
        argued="by Fubini's theorem, the integral of F against ρ is the mean of that integrand "
        "over every weight",
    )


def mean_of_boundary(side: Side) -> sympy.Expr:
    """Eq. 3.2."""
    return Integral(side.F(x) * side.rho(x, U, A), (x, -oo, oo))


def any_boundary() -> list[Regime]:
    """A proof for every count, whatever the function F."""
    tests = against(R.F, L.F)
    return [Regime(values, (), tests) for values in cross(ANY_AROUND_ZERO, any_counts(U, A))]


def support(side: Side) -> tuple[sympy.Expr, sympy.Expr, sympy.Expr]:
    """The printed range of integration."""
    return (x, (U + A) * w_min, U * w_max) if side is R else (x, U * w_min, (U + A) * w_max)


def without_on_inputs(side: Side) -> sympy.Expr:
    """The printed χ for U = 0 and A > 0."""
    rest = Integral(side.F(x) * spread(side, A - 1), support(side))
    return (1 - side.share) ** A * side.F(0) + rest


def _boundary() -> Formula:
    over = (w, w_self_min, w_self_max)

    def line(side: Side) -> Statement:
        clipped = clip(side.branch(w) - x, theta_min, theta_max)
        below = Integral(Heaviside(side.branch(w) - x - theta), (theta, theta_min, theta_max), over)
        corrected = Integral(clipped - theta_min, over) / A_T
        return Statement(
            side.name, Integral(clipped, over) / A_T, below / A_T, side.F(x), corrected
        )

    top = theta_min + positive()
    return Formula(
        "eq-3.3",
        "section 3, Eq. 3.3",
        "F_R and F_L as integrals over the self-weight",
        [line(side) for side in BOTH],
        cross([SELF_WEIGHTS[0], SELF_WEIGHTS[-1]], each(x, [0, -5, "-5/2", 1, 4])),
        [
            Regime(
                {theta_max: top, _LEVEL: level},
                rules=[_at_one_self_weight(side)],
                lines=[side.name],
            )
            for side in BOTH
            for level in zones(theta_min, top)
        ],
        WIDE,
        note="The shift by theta_min is missing: subtract it from the clipped integrand.",
        proof="The integrands agree, wherever the edge lies.",
    )


def _at_one_self_weight(side: Side) -> Rule:
    """Integrals over w agree if their integrands do, wherever the edge lies.

    That needs a claim that is linear in such integrals, in which w enters by the edge alone.
    """

    def rewrite(claim: sympy.Basic) -> sympy.Basic:
        integrals = [whole for whole in claim.atoms(Integral) if whole.has(w)]
        levelled = {whole: whole.xreplace({side.branch(w): x + _LEVEL}) for whole in integrals}
        for whole in levelled.values():
            *inner, outer = whole.limits
            if outer != (w, w_self_min, w_self_max) or sympy.Tuple(whole.function, *inner).has(w):
                raise Undecidable("an integrand depends on w, and not only through the edge")
        if not is_affine(claim, integrals):
            raise Undecidable("it is not linear in integrals over w")
        return claim.xreplace(levelled)

    return Rule("Compare the integrands, at a w where the edge less x is at a given level", rewrite)
