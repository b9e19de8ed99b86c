"""Section 2: the boundaries of one element's ACTIVE range, and networks that are all bistable."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import Any

import sympy

from symctsn.element.symbols import A, U, w_self_max, w_self_min
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.uniform import Uniform
from symctsn.paper import rounds
from symctsn.paper.calls import computed, of_ensemble
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    cases,
    cross,
    positive,
    table,
    total,
    zones,
)
from symctsn.paper.instances import ANY_W, CELLS, SELF_WEIGHTS, any_counts
from symctsn.paper.normal_form import WORKING_DIGITS
from symctsn.paper.notation import BOTH, L, R, Side
from symctsn.paper.printed.s2_fold import turning_point
from symctsn.paper.proofs.rewriting import index, unfolding
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import M, N, a, j, y
from symctsn.questions.chi import chi
from symctsn.questions.probabilities import probability
from symctsn.sigmoids.fold import w


def formulas() -> Iterator[Formula]:
    """Eq. 2.1 and 2.2."""
    yield from _boundaries()
    yield _bistable()


def _boundaries() -> Iterator[Formula]:
    weights = sympy.symbols("w_1:5", real=True)
    weight = computed("weight", "w_{#0}", lambda scope, index: scope.value(weights[index - 1]))

    def inputs(scope: Scope, on: sympy.Expr, active: sympy.Expr, *, output: int = 1) -> list[Any]:
        """The input for each output, 0 or 1, of the ACTIVE elements. ON ones give `output`."""
        given = [scope.value(one) for one in weights]
        corners = product(*[[output]] * on, *[[0, 1]] * active)
        return [sum(map(sympy.Mul, given, outputs)) for outputs in corners]

    def declare(side: Side, names: tuple[str, str], end: str) -> tuple[Any, Any]:
        return (
            computed(
                names[0],
                rf"\{end}\mathcal I^{{#1}}",
                lambda *at: side.worst(*inputs(*at, output=0)),
            ),
            computed(names[1], rf"J_{{\{end}}}", lambda *at: side.worst(*inputs(*at))),
        )

    def folding_bias(side: Side, given: sympy.Expr) -> sympy.Expr:
        """With s = y + θ, Eq. 1.1 rests where θ = s − w·ξ(s) − J. It folds where that turns."""
        return turning_point(side) - given

    def outermost(side: Side, *at: Any) -> sympy.Expr:
        folds = (folding_bias(turn, given) for turn in BOTH for given in inputs(*at))
        return (max if side is R else min)(map(at[0].value, folds), key=lambda bias: bias.evalf(30))

    calls = {
        R: declare(R, ("min_active", "least_input"), "min"),
        L: declare(L, ("max_active", "greatest_input"), "max"),
    }
    definitions = {}
    for side, (among_active, whole) in calls.items():
        extreme = sympy.Function(f"extreme_{side.name}")(k := index())  # Of one input.
        definitions[among_active] = sympy.Lambda((U, A), total(extreme, (k, U + 1, U + A)))
        each_input = cases((weight(k), k <= U), (extreme, True))
        definitions[whole] = sympy.Lambda((U, A), total(each_input, (k, 1, U + A)))
    by_inputs = [Rule("The extreme of a sum is the sum of the extremes", unfolding(definitions))]
    on = total(weight(j), (j, 1, U))
    instances = cross(table((w, *weights), (7, 2, -3, 5, -1), ("9/2", -1, 4, -2, 3)), CELLS)
    yield Formula(
        "input-range",
        "section 2",
        "the range of an element's input",
        [
            Statement(name, calls[side][0](U, A) + on, calls[side][1](U, A))
            for name, side in (("least", R), ("greatest", L))
        ],
        instances,
        [Regime(values, [weight], by_inputs) for values in any_counts(U, A)],
        reach=len(weights) >= U + A,
        proof="Each further input adds its own extreme to the extreme of the sum.",
        lemmas=[_one_more_input()],
        argued="the induction from one more input to any number",
    )
    folds = {
        side: side.declare(computed, "last_fold", r"\theta_@^{#0,#1}", partial(outermost, side))
        for side in BOTH
    }
    yield Formula(
        "eq-2.1",
        "section 2, Eq. 2.1",
        "the lower and upper boundaries of the bias",
        [
            Statement(
                side.name,
                side.fold(w) - calls[side][0](U, A) - on,
                folding_bias(side, calls[side][1](U, A)),
                folds[side](U, A),
            )
            for side in (L, R)
        ],
        instances,
        [Regime(values, [weight], by_inputs) for values in cross(ANY_W, any_counts(U, A))],
        [w > 4],
        note="Here a tie is ACTIVE, though the text before it has strict bounds.",
        reach=len(weights) >= U + A,
        proof="Against the bias at which an equilibrium of Eq. 1.1 folds, under the extreme input. "
        "The instances try both folds and every output of the others.",
        uses=["input-range", "fold-general"],
    )


@cache
def _one_more_input() -> Formula:
    """An output y lies in [0, 1]. What it adds is never beyond an extreme, which it reaches."""
    lines = []
    for side in BOTH:
        added = side.worst(a + side.worst(w, 0), a + y * w)
        lines.append(Statement(side.name, added, side.worst(a, a + w)))
    outputs = [0, 1, 1 / (1 + positive())]
    return Formula(
        "one-more-input",
        "section 2",
        "the extreme of one more input",
        lines,
        table((a, w, y), (1, -2, "1/3"), (1, 2, "1/3")),
        [Regime({w: at, y: sympy.S(output)}) for at in zones(0) for output in outputs],
    )


def _all_bistable(ensemble: Ensemble, size: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
    """Saturate in rounds, counting only the self-weights above 4: all of them, less the rest."""
    low, high = ensemble.self_weight.support
    share = (4 - low) / (high - low)
    rest = replace(ensemble, self_weight=Uniform(low, 4))

    @cache
    def rates(on: int, off: int) -> rounds.Chances:
        right, left = (
            chi(side, on, size - 1 - on - off, ensemble, digits=WORKING_DIGITS)
            - share * chi(side, on, size - 1 - on - off, rest, digits=WORKING_DIGITS)
            for side in "RL"
        )
        return 1 - share - right, left

    law = rounds.final_counts(int(size), rates, 1 - share)
    return sympy.Add(*(chance for counts, chance in law.items() if size - sum(counts) == active))


def _between(ensemble: Ensemble, size: int, active: int, *ends: sympy.Rational) -> sympy.Expr:
    within = replace(ensemble, self_weight=Uniform(*ends))
    return probability(size, active, within, digits=WORKING_DIGITS)


def _bistable() -> Formula:
    extended = of_ensemble("P_between", r"P(\tilde{\mathcal R}_{#1}^{#0}; #2, #3)", _between)
    truth = of_ensemble("P_bistable", r"P(\mathcal R_{#1}^{#0})", _all_bistable)
    share = (w_self_max - 4) / (w_self_max - w_self_min)
    return Formula(
        "eq-2.2",
        "section 2, Eq. 2.2",
        "the chance that all are bistable and M are ACTIVE",
        [Statement("", share**N * extended(N, M, 4, w_self_max), truth(N, M))],
        cross(SELF_WEIGHTS, table((N, M), (1, 1), (3, 1))),
        assumptions=[w_self_min <= 4, w_self_max > 4],
        note="The sentence before the equation says that all N are ACTIVE, where M is meant.",
        reach=N <= 4,
        missing="the step from each element's chances, given that it is bistable, to a network of "
        "any size is argued and not checked",
    )
