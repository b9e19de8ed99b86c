"""Section 2: the edges of the fold, and the boundaries of one element's ACTIVE range."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import sympy
from sympy import Max, Min, Rational, log, sqrt

from symctsn.element.symbols import A, U, w_self_max, w_self_min
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.uniform import Uniform
from symctsn.paper.calls import computed, defined, of_ensemble
from symctsn.paper.formula import (
    Formula,
    Regime,
    Statement,
    cases,
    cross,
    each,
    table,
    total,
    zones,
)
from symctsn.paper.instances import ANY_SELF_WEIGHTS, ANY_W, CELLS, ON_FOLD, SELF_WEIGHTS
from symctsn.paper.normal_form import WORKING_DIGITS
from symctsn.paper.notation import BOTH, L, R, Side, clip
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import M, N, a, b, j, theta, y
from symctsn.piecewise.terms import x
from symctsn.questions.probabilities import probability
from symctsn.sigmoids.fold import fold_edge, w
from symctsn.sigmoids.sigmoid import Sigmoid

_LOGISTIC = Sigmoid()


def formulas() -> Iterator[Formula]:
    """Section 2."""
    yield from _edges()
    yield from _boundaries()
    yield _bistable()


def _edges() -> Iterator[Formula]:
    regimes = [Regime(values) for values in ANY_W]
    yield Formula(
        "critical-weight",
        "section 2",
        "the self-weight at which the fold opens",
        [Statement("", sympy.Integer(4), lambda: _LOGISTIC.critical_weight)],
        [{}],
        [Regime()],
    )

    def general(side: Side) -> sympy.Expr:
        at = side.declare(
            defined, "slope_inverse", r"\xi_@'^{-1}(#0)", [y], partial(_at_slope, side)
        )
        return at(1 / w) - w * _LOGISTIC.expression.subs(x, at(1 / w))

    def logistic(side: Side) -> sympy.Expr:
        way = 1 if side is L else -1
        return way * 2 * log((sqrt(w) + sqrt(w - 4)) / 2) - (w + way * sqrt(w * (w - 4))) / 2

    for id, subject, printed in (
        ("fold-general", "the edges from the sigmoid's slope", general),
        ("fold-edges", "the edges I_L and I_R of the logistic fold", logistic),
    ):
        lines = [
            Statement(side.name, printed(side), partial(fold_edge, side.name, extended=False))
            for side in BOTH
        ]
        yield Formula(id, "section 2", subject, lines, ON_FOLD, regimes, [w > 4])

    linear = cases(
        (0, y < -theta - 2),
        ((y + theta) / 4 + Rational(1, 2), (-theta - 2 <= y) & (y <= -theta + 2)),
        (1, y > -theta + 2),
    )
    output = _LOGISTIC.expression
    tangent = output.subs(x, 0) + output.diff(x).subs(x, 0) * (y + theta)
    yield Formula(
        "linear-sigmoid",
        "section 2",
        "the sigmoid as its tangent, clipped",
        [Statement("", linear, clip(tangent, 0, 1))],
        cross(each(theta, [0, 1]), each(y, [-4, "-5/2", -1, 0, "3/2", 3])),
        [Regime({y: net - theta}) for net in zones(-2, 2)],
    )
    yield Formula(
        "extended-edges",
        "section 2",
        "the edges for every self-weight",
        [
            Statement(
                side.name,
                cases((line, w < 4), (side.fold(w), w >= 4)),
                partial(fold_edge, side.name),
            )
            for side, line in ((R, 2 - w), (L, -2))
        ],
        ON_FOLD,
        regimes,
    )


def _at_slope(side: Side) -> sympy.Expr:
    """Where the sigmoid's slope is `y`: left of the inflection on side R, and right of it on L."""
    z = sympy.Dummy("z", positive=True)
    slope = sympy.cancel(_LOGISTIC.expression.diff(x).subs(x, log(z)))
    roots = list(sympy.roots(sympy.numer(sympy.together(slope - y)), z))
    roots.sort(key=lambda root: root.subs(y, Rational(1, 8)))
    return log(roots[side is L])


def _boundaries() -> Iterator[Formula]:
    weights = sympy.symbols("w_1:5", real=True)
    weight = computed("weight", "w_{#0}", lambda scope, index: scope.value(weights[index - 1]))

    def extreme(name: str, choose: Callable[..., sympy.Expr], shown: str, fixed: bool) -> Any:
        """The least or greatest input over all outputs, 0 or 1, of the ACTIVE elements."""

        def meaning(scope: Scope, on: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
            given = [scope.value(one) for one in weights]
            corners = product(*[[int(fixed)]] * on, *[[0, 1]] * active)
            return choose(*(sum(map(sympy.Mul, given, outputs)) for outputs in corners))

        return computed(name, shown, meaning)(U, A)

    least = extreme("min_active", Min, r"\min\mathcal I^{#1}", False)
    most = extreme("max_active", Max, r"\max\mathcal I^{#1}", False)
    lowest = extreme("least_input", Min, r"J_{\min}", True)
    highest = extreme("greatest_input", Max, r"J_{\max}", True)
    on = total(weight(j), (j, 1, U))
    instances = cross(table((w, *weights), (1, 2, -3, 5, -1), ("9/2", -1, 4, -2, 3)), CELLS)
    yield Formula(
        "input-range",
        "section 2",
        "the range of an element's input",
        [Statement("least", least + on, lowest), Statement("greatest", most + on, highest)],
        instances,
        reach=len(weights) >= U + A,
    )
    yield Formula(
        "eq-2.1",
        "section 2, Eq. 2.1",
        "the lower and upper boundaries of the bias",
        [
            Statement("L", L.fold(w) - most - on, L.fold(w) - highest),
            Statement("R", R.fold(w) - least - on, R.fold(w) - lowest),
        ],
        instances,
        assumptions=[w > 4],
        reach=len(weights) >= U + A,
    )


def _volume(ensemble: Ensemble, size: int, active: int, *ends: sympy.Rational) -> sympy.Expr:
    """The chance of M ACTIVE elements, integrated over a cube of self-weights."""
    within = replace(ensemble, self_weight=Uniform(*ends))
    return probability(size, active, within, digits=WORKING_DIGITS) * (ends[1] - ends[0]) ** size


def _bistable() -> Formula:
    volume = of_ensemble("volume", r"V_{#1}^{#0}(#2, #3)", _volume)
    extended = defined(
        "P_between",
        r"P(\tilde{\mathcal R}_{#1}^{#0}; #2, #3)",
        [N, M, a, b],
        lambda: volume(N, M, a, b) / (b - a) ** N,
    )
    package = of_ensemble(
        "P_bistable",
        r"P(\mathcal R_{#1}^{#0})",
        lambda given, n, m: probability(n, m, given, digits=WORKING_DIGITS, bistable=True),
    )
    width = w_self_max - w_self_min
    printed = ((w_self_max - 4) / width) ** N * extended(N, M, 4, w_self_max)
    return Formula(
        "eq-2.2",
        "section 2, Eq. 2.2",
        "the chance that all are bistable and M are ACTIVE",
        [Statement("", printed, volume(N, M, 4, w_self_max) / width**N, package(N, M))],
        cross(SELF_WEIGHTS, table((N, M), (1, 1), (3, 1))),
        [Regime(values, [volume]) for values in ANY_SELF_WEIGHTS],
        [w_self_min <= 4, w_self_max > 4],
        note="V(a, b) is the chance of M ACTIVE elements, integrated over self-weights in [a, b]. "
        "The sentence before the equation says that all N are ACTIVE, where M is meant.",
    )
