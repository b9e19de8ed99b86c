"""Appendix A.5: where ρ is not zero, and its point mass."""

from collections.abc import Iterator
from functools import partial

import sympy
from sympy import DiracDelta, Eq, Integral

from symctsn.element.inputs import input_density
from symctsn.element.symbols import A, U, w_max, w_min
from symctsn.model.ensemble import Ensemble
from symctsn.paper.calls import of_ensemble
from symctsn.paper.formula import Formula, Regime, Statement, cross, steps, table
from symctsn.paper.instances import (
    ANY_AROUND_ZERO,
    ANY_WEIGHTS,
    BOTH_SIGNS,
    CELLS,
    CURVED,
    ONE_SIGN,
    POLYNOMIAL_F,
    RATIONAL,
    RATIONAL_ONE_SIGN,
    WEIGHTS,
    WIDE,
    WIDE_AROUND_ZERO,
)
from symctsn.paper.notation import BOTH, L, R, Side
from symctsn.paper.printed.s3_averages import (
    FROM_EQ_3_2,
    any_boundary,
    mean_of_boundary,
    support,
    without_on_inputs,
)
from symctsn.paper.printed.s5_densities import ZERO_BOUND, at_zero_bounds, spread
from symctsn.paper.proofs.transforms import support_of
from symctsn.piecewise import boxes
from symctsn.piecewise.terms import x

_BY_ENDS = "Against the sum of the ends of the parts. The instances use the densities themselves."
_ENDS_ADD = "under convolution the lower ends of densities add, and so do their upper ends"


def formulas() -> Iterator[Formula]:
    """Appendix A.5."""
    yield from _supports()

    def against_boundary(density: sympy.Expr) -> sympy.Expr:
        return Integral(R.F(x) * density, support(R))

    mass, rest = (1 - R.share) ** A * DiracDelta(x), spread(R, A - 1)
    right = [
        against_boundary(R.rho(x, 0, A)),
        against_boundary(R.rho_2(x, A)),
        against_boundary(spread(R, A)),
        against_boundary(rest + mass),
        against_boundary(mass) + against_boundary(rest),
        without_on_inputs(R),
    ]
    left = Statement("L", without_on_inputs(L), mean_of_boundary(L), L.chi(U, A))
    yield Formula(
        "chi-point-mass",
        "appendix A.5",
        "χ with no ON input, step by step",
        at_zero_bounds([*steps(right, mean_of_boundary(R), R.chi(U, A)), left]),
        cross([*RATIONAL, *RATIONAL_ONE_SIGN], CELLS) + CURVED,
        any_boundary(),
        [*WIDE, *WIDE_AROUND_ZERO, Eq(U, 0), A > 0],
        R.reaches & L.reaches,
        ZERO_BOUND,
        POLYNOMIAL_F,
        proof=FROM_EQ_3_2,
        uses=["eq-3.2", "density-supports"],
    )


def _term_end(ensemble: Ensemble, on: int, first: int, last: int, end: int) -> sympy.Expr:
    terms = (
        boxes.box_convolution("R", on, half, *ensemble.weight.support)
        for half in range(first, last + 1)
    )
    return sympy.Tuple(*sum(terms, start=next(terms)).support or ())[end]


def _density_end(side: Side, ensemble: Ensemble, on: int, active: int, end: int) -> sympy.Expr:
    return sympy.Tuple(*input_density(side.name, on, active, ensemble).support or ())[end]


def _supports() -> Iterator[Formula]:
    counts = table((U, A), (1, 1), (1, 2), (3, 1), (2, 3))
    term = of_ensemble("term_end", r"\mathrm{end}_{#3}(#0, #1, #2)", _term_end)
    first, second = (support_of(R.Lambda(x, U, half)) for half in (0, A))
    yield Formula(
        "term-supports",
        "appendix A.5",
        "where each term of Eq. 5.1 is not zero",
        [
            Statement("first, lower", U * w_min, first[0], term(U, 0, 0, 0)),
            Statement("first, upper", U * w_max, first[1], term(U, 0, 0, 1)),
            Statement("second, lower", (U + A) * w_min, second[0], term(U, 1, A, 0)),
            Statement(
                "second, upper", (A - 1) * w_min + U * w_max, second[1], term(U, 1, A, 1), U * w_max
            ),
        ],
        cross(WEIGHTS, counts),
        [Regime(ANY_WEIGHTS)],
        [*BOTH_SIGNS, U > 0, A > 0],
        note="The first term is read as j = A, and the second as the rest of the sum. Each of its "
        "terms reaches U times w_max. The range that the text concludes with is right.",
        proof=_BY_ENDS,
        argued=_ENDS_ADD,
    )
    ends = {
        side: side.declare(
            of_ensemble,
            "rho_end",
            r"\mathrm{end}_{#2}(\rho_@^{#0,#1})",
            partial(_density_end, side),
        )
        for side in BOTH
    }
    yield Formula(
        "density-supports",
        "appendix A.5",
        "where ρ is not zero",
        [
            Statement(
                f"{side.name}, {name}",
                support(side)[1 + end],
                support_of(side.rho(x, U, A))[end],
                ends[side](U, A, end),
            )
            for side in BOTH
            for end, name in enumerate(("lower", "upper"))
        ],
        cross([*WEIGHTS, *ONE_SIGN], counts),
        [Regime(values) for values in ANY_AROUND_ZERO],
        [*WIDE_AROUND_ZERO, U > 0, A > 0],
        proof=_BY_ENDS,
        argued=_ENDS_ADD,
    )
