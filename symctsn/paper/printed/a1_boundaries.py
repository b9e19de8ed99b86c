"""Section 4 and appendix A.1: F in closed form, and the integral Θ of the edges."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy
from sympy import Integral, Rational, log, sqrt

from symctsn.element.symbols import theta_max, theta_min, w_self_min
from symctsn.paper.formula import Formula, Regime, Statement, cases, cross, each
from symctsn.paper.instances import ANY_W, ON_FOLD, SELF_WEIGHTS, WIDE
from symctsn.paper.notation import BOTH, L, R
from symctsn.paper.proofs import edges
from symctsn.paper.proofs.rewriting import substitution
from symctsn.paper.symbols import A_T, theta
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import fold_integral, w

_Function = Callable[[sympy.Expr], sympy.Expr]

BY_PARTS = "The two parts of the area are integrated, for any A and B. The instances use F itself."
SPLIT = "the edge never rises, so every bias lies below it up to A, and none beyond B"


def closed_form(start: sympy.Expr, end: sympy.Expr, integral: _Function) -> sympy.Expr:
    """The bracket of Eq. 4.1, which section 8 and A.6 print again with hats."""
    return (
        (theta_max - theta_min) * (start - w_self_min)
        + integral(end)
        - integral(start)
        - (end - start) * (x + theta_min)
    )


def area(start: sympy.Expr, end: sympy.Expr, branch: _Function) -> sympy.Expr:
    """The share of (w, θ) with θ < branch(w) − x: every θ up to `start`, and none beyond `end`."""
    whole = Integral(1, (theta, theta_min, theta_max), (w, w_self_min, start))
    return (whole + Integral(1, (theta, theta_min, branch(w) - x), (w, start, end))) / A_T


def any_branch(branch: _Function, integral: Any, *crossings: Any) -> list[Regime]:
    """A proof for any crossings, and any edge that is the derivative of `integral`."""
    slope = {branch(w): sympy.Derivative(integral(w), w)}
    rule = substitution("Θ is the integral of the edge", slope)
    return [Regime({}, [integral, *crossings], [rule])]


def formulas() -> Iterator[Formula]:
    """Section 4 and appendix A.1."""
    points = each(x, [0, -7, "-9/2", "-5/2", -1, "3/2", 6])
    for side, number in zip(BOTH, ("4.1", "4.2"), strict=True):
        start, end = side.A(x), side.B(x)
        split = Integral(theta_max - theta_min, (w, w_self_min, start))
        split += Integral(side.branch(w) - x - theta_min, (w, start, end))
        for id, place, subject, printed, bounds in (
            (
                f"eq-{number}",
                f"section 4, Eq. {number}",
                "in closed form",
                closed_form(start, end, side.theta),
                SELF_WEIGHTS,
            ),
            (f"F-split-{side.name}", "appendix A.1", "split at A and B", split, SELF_WEIGHTS[::4]),
        ):
            yield Formula(
                id,
                place,
                f"F_{side.name} {subject}",
                [Statement("", printed / A_T, area(start, end, side.branch), side.F(x))],
                cross(bounds, points),
                any_branch(side.branch, side.theta, side.A, side.B),
                WIDE,
                proof=BY_PARTS,
                argued=SPLIT,
                lemmas=[edges.lemma()],
            )
    for side, printed in ((R, _theta_right), (L, _theta_left)):
        truth = partial(fold_integral, side.name)
        yield Formula(
            f"theta-{side.name}",
            "appendix A.1",
            f"Θ_{side.name}, the integral of the edge",
            [Statement("", printed(2), truth, corrected=printed(4), anchor={w: sympy.S.Zero})],
            ON_FOLD,
            [Regime(values) for values in ANY_W],
            note="For w > 4, both w/2 and w**2/2 should be over 4. As printed, that branch starts "
            "4 below the value at w = 4.",
        )


def _theta_right(divisor: int) -> sympy.Expr:
    curved = (
        -(2 * w - 2) * log(sqrt(w) + sqrt(w - 4))
        + (w / divisor + Rational(1, 2)) * sqrt(w * (w - 4))
        - w**2 / divisor
        + (w - 1) * log(4)
        + 4
    )
    return cases((2 * w - w**2 / 2, w <= 4), (curved, w > 4))


def _theta_left(divisor: int) -> sympy.Expr:
    curved = (
        (2 * w - 2) * log(sqrt(w) + sqrt(w - 4))
        - (w / divisor + Rational(1, 2)) * sqrt(w * (w - 4))
        - w**2 / divisor
        - (w - 1) * log(4)
        - 4
    )
    return cases((-2 * w, w <= 4), (curved, w > 4))
