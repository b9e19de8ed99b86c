"""Section 9: the limit of large N."""

from collections.abc import Iterator

import sympy
from sympy import Eq, Integral, exp, oo

from symctsn.element.symbols import theta_max, theta_min, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.calls import computed
from symctsn.paper.formula import Formula, Statement, cases, cross, table
from symctsn.paper.instances import AROUND_ZERO, BOUNDS, WIDE
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import BOTH, L, R, Side
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import N, v


def saturation_bounds(side: Side) -> tuple[sympy.Expr, sympy.Expr]:
    """Bounds on the chance that N − 1 ACTIVE inputs leave an element saturated on one side.

    It is constant if no weight moves that boundary. Otherwise Markov's inequality, on the
    exponential of the margin, bounds it by a power of a number below 1.
    """
    way, bias, self_weight = (
        (1, theta_max, w_self_max) if side is R else (-1, theta_min, w_self_min)
    )
    ratio = Integral(exp(way * side.worst(v, 0)), (v, w_min, w_max)) / (w_max - w_min)
    markov = exp(way * (bias - side.branch(self_weight))) * ratio ** (N - 1)
    alone = 1 - R.F(0) if side is R else L.F(0)
    return cases((0, side.reaches), (alone, True)), cases((markov, side.reaches), (alone, True))


def _squeezed(scope: Scope, *_: sympy.Expr) -> sympy.Expr:
    """The limit of (1 − on − off)ᴺ. It is 0 if the chances keep away from 0. It is at least that
    of 1 − N·(on + off), which is 1 if they fall geometrically."""
    least, most = zip(*map(saturation_bounds, BOTH), strict=True)
    if scope.value(sum(least) > 0):
        return sympy.S.Zero
    for bound in most:
        first, second = (scope.given({N: sympy.S(size)}).value(bound) for size in (1, 2))
        if first != 0 and scope.sign(second / first - 1) >= 0:
            raise Undecidable
    return sympy.S.One


def formulas() -> Iterator[Formula]:
    """The one claim about the limit."""
    truth = sympy.Limit((R.chi(0, N - 1) - L.chi(0, N - 1)) ** N, N, oo)
    squeezed = computed("squeezed_limit", r"\lim(#0, #1)", _squeezed)(w_min, w_max)
    escapes = ((w_min < 0) | Eq(R.F(0), 1)) & ((w_max > 0) | Eq(L.F(0), 0))
    weights = table((w_min, w_max), (0, 1), (-1, 0), (0, 0), (-1, 1), (-2, 3))
    yield Formula(
        "all-active-limit",
        "section 9",
        "the limit of the chance that every element is ACTIVE",
        [Statement("", sympy.S.One, truth, squeezed, cases((1, escapes), (0, True)))],
        cross(table(BOUNDS, (-3, 1, 0, 2), (-1, 0, 0, 1)), weights),
        assumptions=[*WIDE, *AROUND_ZERO],
        condition=(w_min < 0) & (w_max > 0),
        note="The limit is right for the symmetric ranges that section 9 examines. But the text "
        "says that it always holds, and sections 3 and A.5 allow a weight bound of 0. One boundary "
        "then stays put as N grows, and the limit is 0 unless no bias lies beyond it.",
        missing="on each instance the limit is squeezed between bounds from Markov's inequality, "
        "which are argued and not checked for every N",
    )
