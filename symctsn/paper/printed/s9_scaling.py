"""Section 9 and appendix A.7: the mean boundaries."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import sympy
from sympy import Eq, Integral, oo

from symctsn.element.symbols import A, U, w_max, w_min, w_self_max, w_self_min
from symctsn.paper.calls import computed
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    Values,
    cases,
    cross,
    each,
    natural,
    positive,
    steps,
    table,
    total,
)
from symctsn.paper.instances import ANY_WEIGHTS, BOTH_SIGNS, BOUNDS, RATIONAL, SMALL_NETWORK, WIDE
from symctsn.paper.normal_form import Undecidable
from symctsn.paper.notation import BOTH, L, P, P_counts, P_on_count, R, Side, box, mu_1, rho_1
from symctsn.paper.proofs.coefficients import coefficient_of, constant_term
from symctsn.paper.proofs.rewriting import has_x, index, linearly, substitution, unfolding
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import D, N, feedback, v
from symctsn.piecewise.terms import x
from symctsn.sigmoids.fold import w

_LINE = (x, -oo, oo)
_SELF_WIDTH = w_self_max - w_self_min
_SYMMETRIC = Eq(w_min, -w_max)
_SIZES = each(N, [1, 2, 4])
_INSTANCES = cross(
    table((*BOUNDS, w_min, w_max), (-7, 5, -1, 3, -2, 2), (-3, 1, 1, 4, -5, 5)), _SIZES
)
_DEAF = each(feedback, [0])
_MEMBERS = table(
    (*BOUNDS, w_min, w_max, N, feedback), (-4, 4, 0, 4, -1, 1, 2, 1), (-4, 4, 0, 4, -1, 1, 1, 1)
)
_FEEDBACK = (
    "It takes the other N - 1 elements for a network of their own, so it is true only of an "
    "element that does not feed back into them (feedback = 0). A member of the network "
    "(feedback = 1) changes their statuses."
)
_USES = ["normal-mean"]
_SLOPES = substitution(
    "Θ is the integral of the edge",
    {side.branch(w): sympy.Derivative(side.theta(w), w) for side in BOTH},
)
_ANY_LAW = (
    "For every N, and any law of the others' statuses: each chance of that law has the same factor "
    "on both sides."
)


def formulas() -> Iterator[Formula]:
    """Section 9 and appendix A.7."""

    def branch(side: Side) -> sympy.Expr:
        return (side.theta(w_self_max) - side.theta(w_self_min)) / _SELF_WIDTH

    def growth(side: Side) -> sympy.Expr:
        return (1 if side is R else -1) * side.reach**2 / (2 * (w_max - w_min))

    def summed(side: Side) -> sympy.Expr:
        term = total(A * side.reach**2 / (2 * (w_max - w_min)) * P(N - 1, A), (A, 0, N - 1))
        return branch(side) + term if side is R else branch(side) - term

    size = positive()
    yield Formula(
        "mean-boundaries",
        "section 9",
        "the mean boundaries of an element",
        _without_feedback(
            Statement(side.name, summed(side), _mean_boundary(side)) for side in BOTH
        ),
        [*_MEMBERS, *cross(_INSTANCES, _DEAF)],
        _any_network({w_min: -size, w_max: size}),
        [*WIDE, _SYMMETRIC],
        Eq(feedback, 0),
        f"{_FEEDBACK} Section 9 and A.7 both assume symmetric weights; for others, subtract the "
        "mean ON input.",
        SMALL_NETWORK,
        proof=_ANY_LAW,
        uses=_USES,
    )
    yield Formula(
        "mean-boundary-lines",
        "section 9",
        "the mean boundaries once all other elements are ACTIVE",
        [
            Statement(
                side.name,
                branch(side) + growth(side) * (N - 1),
                _mean_branch(side) - side.mu_2(N - 1),
            )
            for side in BOTH
        ],
        _INSTANCES,
        [Regime({w_min: -size, w_max: size}, [R.theta, L.theta], [_SLOPES])],
        [*WIDE, _SYMMETRIC],
        note="They are exact if every other element is ACTIVE, as is all but certain for large N.",
        uses=_USES,
    )
    yield _steps()


def _without_feedback(lines: Iterable[Statement]) -> list[Statement]:
    return [replace(line, corrected=cases((line.printed, Eq(feedback, 0)))) for line in lines]


def _mean_branch(side: Side) -> sympy.Expr:
    return Integral(side.branch(w), (w, w_self_min, w_self_max)) / _SELF_WIDTH


def _mean_boundary(side: Side) -> sympy.Expr:
    """The mean of Eq. 2.1 over the parameters, and over the statuses of N − 1 other elements."""
    mean_input = Integral(x * side.rho(x, U, N - 1 - U - D), _LINE)
    fed = total(P_counts(N - 1, U, D) * mean_input, (U, 0, N - 1), (D, 0, N - 1 - U))
    member = side.declare(
        computed, "member_input", r"\langle J_@ \rangle(#0)", partial(_member, side)
    )
    return _mean_branch(side) - cases((fed, Eq(feedback, 0)), (member(N), True))


def _member(side: Side, scope: Scope, size: sympy.Expr) -> sympy.Expr:
    """The mean extreme input of a member of a network of one or two. The status that the member
    takes in the first round depends on its weight v, and sets the other's final chances."""
    if size not in (1, 2):
        raise Undecidable
    on, off = 1 - R.F(R.worst(v, 0)), L.F(L.worst(v, 0))
    mean_input = 0
    for chance, cell in ((on, (1, 0)), (off, (0, 0)), (1 - on - off, (0, 1))):
        right, left = R.chi(*cell), L.chi(*cell)
        mean_input += chance * ((1 - right) * v + (right - left) * side.worst(v, 0))
    return (size - 1) * scope.value(Integral(mean_input, (v, w_min, w_max)) / (w_max - w_min))


def _any_network(weights: Values) -> list[Regime]:
    """Each formula is linear in the law of the others' counts of ON and OFF."""
    on, off, count = natural(), natural(), index()

    def by_counts(size: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
        return total(P_counts(size, count, size - active - count), (count, 0, size - active))

    def mean(body: sympy.Expr, *limits: sympy.Tuple) -> sympy.Expr:
        if limits != (sympy.Tuple(*_LINE),):
            return Integral(body, *limits)
        return linearly(body / x, has_x, _mean_input)

    def by_on_count(size: sympy.Expr, up: sympy.Expr) -> sympy.Expr:
        return total(P_counts(size, up, count), (count, 0, size - up))

    no_feedback = partial(_branch_at, {feedback: sympy.S.Zero})
    linear = [
        _SLOPES,
        Rule("The means of the inputs, from section 8", unfolding({Integral: mean})),
        Rule("Each P is a sum over counts", unfolding({P: by_counts, P_on_count: by_on_count})),
        Rule("Take the case of no feedback", unfolding({sympy.Piecewise: no_feedback})),
    ]
    values = {**weights, N: 1 + on + off + natural(), feedback: sympy.S.Zero}
    values[w_self_max] = w_self_min + positive()
    parts = constant_term(P_counts), coefficient_of(P_counts(N - 1, on, off))
    proofs = [Regime(values, [R.theta, L.theta], [*linear, part]) for part in parts]
    return [*proofs, Regime({**values, feedback: sympy.S.One})]


def _branch_at(values: Values, *branches: sympy.Basic) -> sympy.Expr:
    """Some cases, with what is known of their conditions."""
    return sympy.Piecewise(*((value, when.xreplace(values)) for value, when in branches))


def _mean_input(density: sympy.Expr) -> sympy.Expr:
    """The means of section 8, which the audit proves on their own."""
    means = {rho_1: mu_1} | {side.rho_2: side.mu_2 for side in BOTH}
    means |= {side.rho: sympy.Lambda((U, A), mu_1(U) + side.mu_2(A)) for side in BOTH}
    if density.func not in means or density.args[0] != x:
        raise Undecidable
    return means[density.func](*density.args[1:])


def _steps() -> Formula:
    def active(term: sympy.Expr) -> sympy.Expr:
        return total(term * P(N - 1, A), (A, 0, N - 1))

    def on(term: sympy.Expr) -> sympy.Expr:
        return total(term * P_on_count(N - 1, U), (U, 0, N - 1))

    def mean(density: sympy.Expr) -> sympy.Expr:
        return Integral(x * density, _LINE)

    branch = Integral(R.branch(w) * box(w, w_self_min, w_self_max) / _SELF_WIDTH, (w, -oo, oo))
    printed = [
        branch - mean(active(R.rho_2(x, A))) - mean(on(rho_1(x, U))),
        _mean_branch(R) - active(mean(R.rho_2(x, A))) - on(mean(rho_1(x, U))),
        _mean_branch(R) - active(R.mu_2(A)) - on(mu_1(U)),
    ]
    return Formula(
        "mean-boundary-steps",
        "appendix A.7",
        "the steps to the mean upper boundary",
        _without_feedback(steps(printed, _mean_boundary(R))),
        [*_MEMBERS, *cross(RATIONAL, _SIZES, _DEAF)],
        _any_network(ANY_WEIGHTS),
        [*WIDE, *BOTH_SIGNS],
        Eq(feedback, 0),
        f"{_FEEDBACK} In A.7 these are the last three lines; the two before define the true side.",
        SMALL_NETWORK,
        proof=_ANY_LAW,
        uses=_USES,
    )
