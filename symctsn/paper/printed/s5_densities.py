"""Section 5: the density of an element's input."""

from collections.abc import Iterator

import sympy
from sympy import Abs, DiracDelta, Eq, binomial

from symctsn.element.symbols import A, U, w_max, w_min
from symctsn.paper.formula import Formula, Statement, cases, cross, each, steps, table, total
from symctsn.paper.instances import AROUND_ZERO, BOTH_SIGNS, CELLS, WEIGHTS
from symctsn.paper.notation import BOTH, L, R, Side, box, convolve, convolve_power, rho_1
from symctsn.paper.symbols import j
from symctsn.piecewise.terms import x

_ON = convolve_power(box(x, w_min, w_max), U)
_SCALE = (1 / (w_max - w_min)) ** U
_POINTS = each(x, [0, "-1/3", "3/4", "-7/2", 2])


def one_active(side: Side) -> sympy.Expr:
    """The printed law of one ACTIVE input."""
    return side.share / Abs(side.reach) * box(x, *side.half) + (1 - side.share) * DiracDelta(x)


def mixture(side: Side, last: sympy.Expr, part: sympy.Expr) -> sympy.Expr:
    """The printed sum over the number j of ACTIVE inputs that add nothing."""
    weight = binomial(A, j) * (1 - side.share) ** j * (side.share / Abs(side.reach)) ** (A - j)
    return total(weight * part, (j, 0, last))


def spread(side: Side, last: sympy.Expr) -> sympy.Expr:
    """The printed ρ₂, summed as far as `last`."""
    return mixture(side, last, convolve_power(box(x, *side.half), A - j))


def formulas() -> Iterator[Formula]:
    """Section 5."""
    on = [convolve_power(box(x, w_min, w_max) / (w_max - w_min), U), _SCALE * _ON]
    yield Formula(
        "rho-on",
        "section 5.1",
        "the density of the sum of U weights",
        steps(on, rho_1(x, U)),
        cross(WEIGHTS[1:], each(U, [0, 1, 2, 4]), _POINTS),
        assumptions=[*AROUND_ZERO, w_min < w_max],
    )
    scaled_box = R.share / Abs(w_min) * box(x, w_min, 0)
    active = [
        convolve_power(one_active(R), A),
        total(binomial(A, j) * (1 - R.share) ** j * convolve_power(scaled_box, A - j), (j, 0, A)),
        spread(R, A),
    ]
    for side, printed in ((R, active), (L, [spread(L, A)])):
        yield Formula(
            f"rho-active-{side.name}",
            "section 5.2",
            f"the density of the {'least' if side is R else 'greatest'} ACTIVE input",
            steps(printed, side.rho_2(x, A)),
            cross(WEIGHTS[1:], each(A, [0, 1, 2, 4]), _POINTS),
            assumptions=BOTH_SIGNS,
        )
    instances = cross(WEIGHTS[1:], table((U, A), (1, 1), (2, 1), (1, 3), (3, 2)), _POINTS)
    together = [
        convolve(rho_1(x, U), R.rho_2(x, A)),
        convolve(_SCALE * _ON, spread(R, A)),
        _SCALE * convolve(_ON, spread(R, A)),
        _SCALE * mixture(R, A, convolve(_ON, convolve_power(box(x, w_min, 0), A - j))),
    ]
    yield Formula(
        "rho-steps",
        "section 5.3",
        "the steps to Eq. 5.1",
        steps(together, R.rho(x, U, A)),
        instances,
        assumptions=BOTH_SIGNS,
    )
    for side, number in zip(BOTH, ("5.1", "5.2"), strict=True):
        yield Formula(
            f"eq-{number}",
            f"section 5.3, Eq. {number}",
            f"the density ρ_{side.name} of the whole input",
            [Statement("", _SCALE * mixture(side, A, side.Lambda(x, U, A - j)), side.rho(x, U, A))],
            instances,
            assumptions=[*BOTH_SIGNS, U > 0, A > 0],
        )
    reduced = cases(
        (DiracDelta(x), Eq(U, 0) & Eq(A, 0)), (R.rho_2(x, A), Eq(U, 0)), (rho_1(x, U), Eq(A, 0))
    )
    yield Formula(
        "rho-special",
        "section 5.3",
        "ρ_R when U or A is zero",
        [Statement("", reduced, convolve(rho_1(x, U), R.rho_2(x, A)))],
        cross(WEIGHTS[1:2], CELLS, _POINTS),
        assumptions=[*BOTH_SIGNS, Eq(U * A, 0)],
    )
