"""Section 5: the density of an element's input."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import sympy
from sympy import Abs, DiracDelta, Eq, binomial

from symctsn.element.symbols import A, U, w_max, w_min
from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    Values,
    cases,
    cross,
    densities,
    each,
    steps,
    table,
    total,
)
from symctsn.paper.instances import (
    ANY_AROUND_ZERO,
    CELLS,
    ONE_SIGN,
    WEIGHTS,
    WIDE_AROUND_ZERO,
    any_counts,
)
from symctsn.paper.notation import BOTH, L, R, Side, box, convolve, convolve_power, rho_1
from symctsn.paper.proofs.transforms import TRANSFORM
from symctsn.paper.symbols import j
from symctsn.piecewise.terms import x

BY_TRANSFORM = "As densities, for every count: both sides have the same generating function."
ZERO_BOUND = (
    "Section 5.2 assumes that neither weight bound is 0, but sections 3 and A.5 allow it. "
    "Dividing b_R or b_L by that bound is then 0/0."
)

_ON = convolve_power(box(x, w_min, w_max), U)
_SCALE = (1 / (w_max - w_min)) ** U
_POINTS = each(x, ["3/4", "-1/3", 0, "-7/2", 2])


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


def at_zero_bounds(lines: Iterable[Statement]) -> list[Statement]:
    """Some lines, each corrected so that it divides by no weight bound."""
    sizes = {Abs(side.reach): side.share * (w_max - w_min) for side in BOTH}
    return [
        replace(line, corrected=line.printed.xreplace(sizes)) if line.printed.has(Abs) else line
        for line in lines
    ]


def _formula(
    id: str,
    place: str,
    subject: str,
    lines: Sequence[Statement],
    instances: Sequence[Values],
    *assumptions: sympy.Basic,
    note: str = "",
    condition: sympy.Basic | None = None,
) -> Formula:
    counts = any_counts(*(count for count in (U, A) if count in instances[0]))
    return Formula(
        id,
        f"section {place}",
        subject,
        densities(lines if condition is None else at_zero_bounds(lines)),
        cross([*WEIGHTS[1:], *ONE_SIGN], instances, _POINTS),
        [Regime(values, rules=TRANSFORM) for values in cross(ANY_AROUND_ZERO, counts)],
        [*WIDE_AROUND_ZERO, *assumptions],
        condition,
        note,
        proof=BY_TRANSFORM,
    )


def formulas() -> Iterator[Formula]:
    """Section 5."""
    on = [convolve_power(box(x, w_min, w_max) / (w_max - w_min), U), _SCALE * _ON]
    subject = "the density of the sum of U weights"
    yield _formula("rho-on", "5.1", subject, steps(on, rho_1(x, U)), each(U, [0, 1, 2, 4]))
    scaled_box = R.share / Abs(w_min) * box(x, w_min, 0)
    active = [
        convolve_power(one_active(R), A),
        total(binomial(A, j) * (1 - R.share) ** j * convolve_power(scaled_box, A - j), (j, 0, A)),
        spread(R, A),
    ]
    for side, printed in ((R, active), (L, [spread(L, A)])):
        yield _formula(
            f"rho-active-{side.name}",
            "5.2",
            f"the density of the {'least' if side is R else 'greatest'} ACTIVE input",
            steps(printed, side.rho_2(x, A)),
            each(A, [0, 1, 2, 4]),
            side.reaches,
            note=f"The text assumes here that {side.reach} is not 0. At 0 this is 0/0.",
        )
    counts = table((U, A), (1, 1), (2, 1), (1, 3), (3, 2))
    together = [
        convolve(rho_1(x, U), R.rho_2(x, A)),
        convolve(_SCALE * _ON, spread(R, A)),
        _SCALE * convolve(_ON, spread(R, A)),
        _SCALE * mixture(R, A, convolve(_ON, convolve_power(box(x, w_min, 0), A - j))),
    ]
    lines, subject = steps(together, R.rho(x, U, A)), "the steps to Eq. 5.1"
    yield _formula("rho-steps", "5.3", subject, lines, counts, note=ZERO_BOUND, condition=R.reaches)
    for side, number in zip(BOTH, ("5.1", "5.2"), strict=True):
        yield _formula(
            f"eq-{number}",
            f"5.3, Eq. {number}",
            f"the density ρ_{side.name} of the whole input",
            [Statement("", _SCALE * mixture(side, A, side.Lambda(x, U, A - j)), side.rho(x, U, A))],
            counts,
            U > 0,
            A > 0,
            note=ZERO_BOUND,
            condition=side.reaches,
        )
    reduced = cases(
        (DiracDelta(x), Eq(U, 0) & Eq(A, 0)), (R.rho_2(x, A), Eq(U, 0)), (rho_1(x, U), Eq(A, 0))
    )
    line = Statement("", reduced, convolve(rho_1(x, U), R.rho_2(x, A)))
    yield _formula("rho-special", "5.3", "ρ_R when U or A is zero", [line], CELLS, Eq(U * A, 0))
