"""Appendix A.2: the convolution powers of a box."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy
from sympy import DiracDelta, Eq, Heaviside, KroneckerDelta, Ne, binomial, factorial, sign

from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    Values,
    cases,
    cross,
    densities,
    each,
    natural,
    positive,
    table,
    total,
)
from symctsn.paper.notation import box, box_power, convolve, convolve_power
from symctsn.paper.proofs.pieces import everywhere, lemmas
from symctsn.paper.proofs.transforms import TRANSFORM
from symctsn.paper.symbols import box_max, box_min, j, k, n
from symctsn.piecewise.terms import x

_ORDERS = each(n, [1, 2, 3, 5])
_POINTS = each(x, [0, 1, 2, "1/2", -1, "7/3", 3, 5, 11])
_BOXES = table((box_min, box_max), (0, 1), (-1, 2), (1, "5/2"))
_AT_EVERY_POINT = (
    "Its generating function makes a box's power a sum of truncated powers, for every n. In any "
    "piece and at any knot, the two differ by an n-th difference of a polynomial of lower degree."
)


def signed_sums(term: sympy.Expr, turn: sympy.Expr, last: sympy.Expr) -> sympy.Expr:
    """The terms for k below `turn`, less those from there to `last`."""
    return total(term, (k, 0, turn - 1)) - total(term, (k, turn, last))


def formulas() -> Iterator[Formula]:
    """Appendix A.2."""
    unit = (-1) ** k * binomial(n, k) * (x - k) ** (n - 1) * sign(x - k)
    yield _with_signs("box-power-unit", "the unit box", unit, (0, 1), cross(_ORDERS, _POINTS))
    shifted = x - k * box_max - (n - k) * box_min
    term = (-1) ** k * binomial(n, k) * shifted ** (n - 1)
    instances = cross(_BOXES, _ORDERS, _POINTS)
    yield _with_signs(
        "box-power-sign", "any box", term * sign(shifted), (box_min, box_max), instances
    )

    start, end = (n * box_min + index * (box_max - box_min) for index in (j - 1, j))
    at_boundary = sympy.expand(shifted.subs(x, end))
    before = natural()
    yield Formula(
        "sign-count",
        "appendix A.2",
        "the number of signs of each kind at the j-th boundary",
        [
            Statement(name, printed, total(Heaviside(way * at_boundary, 0), (k, 0, n)))
            for name, printed, way in (("positive", j, 1), ("negative", n - j, -1))
        ],
        cross(_BOXES, table((n, j), (1, 1), (3, 1), (4, 3))),
        [Regime({box_max: box_min + positive(), j: 1 + before, n: 1 + before + natural()})],
        [j >= 1, j <= n],
        note="One more sign is zero there. Inside the j-th piece it is negative, as in Eq. A.1.",
    )

    def pieces(window: sympy.Expr) -> sympy.Expr:
        return total(signed_sums(term, j, n) * window, (j, 1, n)) / (2 * factorial(n - 1))

    closed = box(x, start, end)
    half_open = closed - KroneckerDelta(x, end) * (1 - KroneckerDelta(j, n))
    joints = total(KroneckerDelta(x, end), (j, 1, n - 1))
    yield Formula(
        "eq-A.1",
        "appendix A.2, Eq. A.1",
        "the power of a box, piece by piece",
        [
            Statement(
                "", pieces(closed), box_power(x, n, box_min, box_max), corrected=pieces(half_open)
            )
        ],
        instances,
        list(everywhere(box_min, box_max)),
        assumptions=[n >= 1, box_min < box_max],
        condition=Eq(joints, 0, evaluate=False),
        note="Section 5.1 makes each box include both ends, so the value is doubled where two "
        "pieces meet. Leave out the upper end of every box but the last. No integral is affected.",
        proof=_AT_EVERY_POINT,
        lemmas=lemmas()[:1],
    )
    yield _power_zero()


def _power_zero() -> Formula:
    """The convention must make one more box give the first power."""
    one = box(x, box_min, box_max)
    return Formula(
        "box-power-zero",
        "appendix A.2",
        "the convention for no boxes at all",
        densities(
            [
                Statement("power", DiracDelta(x), convolve_power(one, 0)),
                Statement("with one more box", convolve(DiracDelta(x), one), one),
            ]
        ),
        cross(_BOXES, _POINTS),
        [Regime({box_max: box_min + positive()}, rules=TRANSFORM)],
        [box_min < box_max],
        proof="The generating function of δ is 1, which is the empty product.",
    )


def _with_signs(
    id: str, which: str, term: sympy.Expr, ends: tuple[Any, Any], instances: Sequence[Values]
) -> Formula:
    printed = total(term, (k, 0, n)) / (2 * factorial(n - 1))
    corrected = cases((box(x, *ends), Eq(n, 1)), (printed, True))
    return Formula(
        id,
        "appendix A.2",
        f"the power of {which}, with signs",
        [Statement("", printed, box_power(x, n, *ends), corrected=corrected)],
        instances,
        list(everywhere(*map(sympy.S, ends))),
        assumptions=[n >= 1, box_min < box_max] if box_min in ends else [n >= 1],
        condition=(n >= 2) | (Ne(x, ends[0]) & Ne(x, ends[1])),
        note="For n = 1, sgn(0) = 0 gives 1/2 at the two ends, where section 5.1 makes the box 1. "
        "No other value of sgn(0) gives 1 at both. No integral is affected.",
        proof=_AT_EVERY_POINT,
        lemmas=lemmas()[:1],
    )
