"""Section 7: from one element's chances to the whole network's."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy
from sympy import Max, Min, binomial, factorial

from symctsn.element.symbols import U, w_self_max
from symctsn.paper.averages import CHANCE
from symctsn.paper.calls import computed, defined
from symctsn.paper.formula import (
    Formula,
    Regime,
    Rule,
    Statement,
    Values,
    cross,
    each,
    natural,
    table,
    total,
)
from symctsn.paper.instances import RATIONAL, SMALL_NETWORK
from symctsn.paper.notation import L, P, R, S
from symctsn.paper.printed.s7_orders import EARLIER, OFF_GAP, ON_GAP
from symctsn.paper.proofs import edges, induction
from symctsn.paper.proofs.coefficients import coefficient_of, constant_term
from symctsn.paper.proofs.draws import any_boundaries
from symctsn.paper.proofs.induction import first_passage
from symctsn.paper.proofs.rewriting import unfolding
from symctsn.paper.scope import Scope
from symctsn.paper.symbols import D, M, N, a, alpha, b, i

_CHI = (R.chi, L.chi)
_PLACE = sympy.Dummy("u", integer=True), sympy.Dummy("d", integer=True)
_INDEPENDENT = "By Eq. 7.1 for any χ, since the elements' parameters are independent."
_ROUNDS_USE = ("eq-7.1", "eq-7.6", "eq-7.7")  # A chance of saturating only grows between rounds.
_FRAME = "the induction itself, from its checked steps to every history of rounds"
_NETWORKS = cross(RATIONAL, table((N, M), (1, 0), (1, 1), (2, 0), (3, 1), (4, 0), (4, 2), (4, 4)))
_PATTERNS = cross(
    RATIONAL, table((N, U, D), (1, 1, 0), (2, 0, 2), (3, 0, 0), (3, 1, 1), (4, 2, 1), (5, 2, 3))
)
_SIZES = cross(RATIONAL, each(N, [1, 2, 3, 4]))

_on = defined(
    "P_on", r"{}^{#0}P_{#2}^{#1}(\mathrm{ON})", [N, U, D], lambda: 1 - R.chi(U - 1, N - U - D)
)
_off = defined("P_off", r"{}^{#0}P_{#2}^{#1}(\mathrm{OFF})", [N, U, D], lambda: L.chi(U, N - U - D))
_active = defined(
    "P_active",
    r"{}^{#0}P_{#2}^{#1}(\mathrm{ACTIVE})",
    [N, U, D],
    lambda: 1 - _on(N, U + 1, D) - _off(N, U, D + 1),
)
_OVERLAP = r"{}^{#0}P_{#2}^{#1}(\mathrm{@}) \cap {}^{#0}P_{#4}^{#3}(\mathrm{ACTIVE})"
# An element that is saturated now, but was not with fewer others saturated, was ACTIVE then.
_late_on = defined(
    "overlap_on",
    _OVERLAP.replace("@", "ON"),
    [N, U, D, a, b],
    lambda: _on(N, U, D) - _on(N, a + 1, b),
)
_late_off = defined(
    "overlap_off",
    _OVERLAP.replace("@", "OFF"),
    [N, U, D, a, b],
    lambda: _off(N, U, D) - _off(N, a, b + 1),
)


def formulas() -> Iterator[Formula]:
    """Section 7, and Eq. 7.9."""
    yield from _statuses()
    yield from _probabilities()
    yield from _recurrences()
    yield _integral_count()


def _width(on: Any, off: Any) -> sympy.Expr:
    return R.chi_N(N, on, off) - L.chi_N(N, on, off)


def _by_coefficient(*patterns: Values) -> list[Regime]:
    """The constant term, and the factor of S(N, u, d) at places that cover every u and d."""
    by_rounds = Rule("P and S, as the induction over rounds gives them", _with_first_passage)
    factor = [by_rounds, coefficient_of(S(N, *_PLACE))]
    return [
        Regime(opaque=_CHI, rules=[by_rounds, constant_term(S)]),
        *(Regime(values, _CHI, factor) for values in patterns),
    ]


def _with_first_passage(claim: sympy.Basic) -> sympy.Basic:
    """P and S as the induction over rounds gives them. `first_passage` is zero."""
    if claim == P(N, M):
        ways = factorial(N) / (factorial(U) * factorial(N - U - M) * factorial(M))
        return total(ways * S(N, U, N - U - M) * _active(N, U, N - U - M) ** M, (U, 0, N - M))
    return claim + first_passage(_on(N, U, D), _off(N, U, D)) if claim == S(N, U, D) else claim


def _statuses() -> Iterator[Formula]:
    def chance(status: str, on: sympy.Expr, off: sympy.Expr) -> sympy.Expr:
        """For an element whose others are so many ON and OFF."""
        return CHANCE[status](on, N - 1 - on - off)

    quick = (N <= 3) & (w_self_max <= 4)
    yield Formula(
        "eq-7.1",
        "section 7, Eq. 7.1",
        "one element's chance of each status",
        [
            Statement("ACTIVE", _width(U, D), chance("ACTIVE", U, D)),
            Statement("ON", 1 - R.chi_N(N, U - 1, D), chance("ON", U - 1, D)),
            Statement("OFF", L.chi_N(N, U, D - 1), chance("OFF", U, D - 1)),
        ],
        cross(RATIONAL[1:], table((N, U, D), (3, 1, 1))),
        list(any_boundaries()),
        reach=quick,
        proof="In every draw of the weights, the share of biases with each status is the clipped "
        "boundary of which χ is the mean. The instances integrate over every parameter.",
        lemmas=[edges.lemma()],
    )
    in_chi = Rule(
        "The elements' parameters are independent, and each has the chance of Eq. 7.1",
        unfolding({CHANCE["ACTIVE"]: lambda *cell: R.chi(*cell) - L.chi(*cell)}),
    )
    yield Formula(
        "eq-7.3",
        "section 7, Eq. 7.3",
        "the chance that M given elements stay ACTIVE",
        [Statement("", _width(U, D) ** (N - U - D), chance("ACTIVE", U, D) ** (N - U - D))],
        cross(RATIONAL[1:], table((N, U, D), (2, 0, 0), (3, 0, 1), (3, 1, 1))),
        [Regime({}, _CHI, [in_chi])],
        reach=quick,
        proof=_INDEPENDENT,
        uses=["eq-7.1"],
    )


def _probabilities() -> Iterator[Formula]:
    regimes = [Regime(opaque=_CHI)]
    yield Formula(
        "all-active",
        "section 7",
        "the chance that every element is ACTIVE",
        [Statement("", _width(0, 0) ** N, _active(N, 0, 0) ** N, P(N, N))],
        _SIZES,
        regimes,
        reach=SMALL_NETWORK,
        proof="The one term of Eq. 7.2 with M = N, for any χ.",
        uses=["eq-7.2"],
    )
    off = N - U - M
    term = binomial(N, U) * binomial(N - U, off) * _active(N, U, off) ** M * S(N, U, off)
    places = cross(*([{place: natural()}, {place: -1 - natural()}] for place in _PLACE))
    active, gaps = natural(), (0, 1 + natural(), -1 - natural())
    yield Formula(
        "eq-7.2",
        "section 7, Eq. 7.2",
        "the chance that M elements are ACTIVE",
        [Statement("", total(term, (U, 0, N - M)), P(N, M))],
        _NETWORKS,
        _by_coefficient(
            *(
                {**at, M: active, N: sum(at.values()) + active + gap}
                for at in places
                for gap in gaps
            )
        ),
        reach=SMALL_NETWORK,
        proof="By induction over the rounds in which elements saturate, a network's histories are "
        "those of given elements, times a multinomial. Each S then has the same factor on both "
        "sides, for any χ.",
        lemmas=induction.lemmas()[1:],
        uses=_ROUNDS_USE,
        argued=_FRAME,
    )
    printed = N * L.chi_N(N, 0, 0) * _width(0, 1) ** (N - 1)
    printed += N * (1 - R.chi_N(N, 0, 0)) * _width(1, 0) ** (N - 1)
    one = sum(N * S(N, *counts) * _active(N, *counts) ** (N - 1) for counts in ((1, 0), (0, 1)))
    yield Formula(
        "eq-7.9",
        "section 9, Eq. 7.9",
        "the chance that one element is saturated",
        [Statement("", printed, one, P(N, N - 1))],
        _SIZES,
        regimes,
        reach=SMALL_NETWORK,
        proof="The two terms of Eq. 7.2, with S from its definition, for any χ.",
        uses=["eq-7.2"],
    )


def _recurrences() -> Iterator[Formula]:
    two = _off(2, 0, 2) ** 2 - _late_off(2, 0, 2, 0, 0) ** 2 * S(2, 0, 0)
    three = _off(3, 0, 3) ** 3 - _late_off(3, 0, 3, 0, 0) ** 3 * S(3, 0, 0)
    three -= 3 * _late_off(3, 0, 3, 0, 1) ** 2 * S(3, 0, 1)
    yield Formula(
        "saturation-examples",
        "section 7",
        "the chance that two, or three, elements are all OFF",
        [Statement("two", two, S(2, 0, 2)), Statement("three", three, S(3, 0, 3))],
        RATIONAL,
        [Regime(opaque=_CHI)],
        proof="Against the sum over every history of rounds, for any χ.",
        uses=_ROUNDS_USE,
    )
    lates = [
        [{place: (count := natural()), most: count + late} for late in (0, 1, 2 + natural())]
        for place, most in zip(_PLACE, (U, D), strict=True)
    ]
    beyond = [
        {place: outside}
        for place, most in zip(_PLACE, (U, D), strict=True)
        for outside in (-1 - natural(), most + 1 + natural())
    ]
    small = table((U, D), *(pair for pair in product(range(4), repeat=2) if sum(pair) <= 3))
    regimes = [*_by_coefficient(*cross(*lates), *beyond), *(Regime(row, _CHI) for row in small)]
    late = (_late_on(N, U, D, *EARLIER), _late_off(N, U, D, *EARLIER))
    for number, subject, (on, off), (late_on, late_off) in (
        ("7.4", "in overlaps", (_on(N, U, D), _off(N, U, D)), late),
        ("7.8", "in χ", (1 - R.chi_N(N, U - 1, D), L.chi_N(N, U, D - 1)), (ON_GAP, OFF_GAP)),
    ):
        ways = binomial(U, i) * binomial(D, alpha - i)
        overlaps = total(
            ways * late_on**i * late_off ** (alpha - i) * S(N, *EARLIER),
            (alpha, 2, U + D),
            (i, Max(alpha - D, 0), Min(alpha, U)),
        )
        yield Formula(
            f"eq-{number}",
            f"section 7, Eq. {number}",
            f"the recurrence for S, {subject}",
            [Statement("", on**U * off**D - overlaps, S(N, U, D))],
            _PATTERNS,
            regimes,
            reach=SMALL_NETWORK,
            proof="Induction over the rounds in which elements saturate gives a linear identity "
            "among the S, for any χ and every U and D. Each S has the same factor in it as here.",
            lemmas=induction.lemmas(),
            uses=_ROUNDS_USE,
            argued=_FRAME,
        )


def _distinct_chi(_: Scope, size: sympy.Expr, active: sympy.Expr) -> sympy.Expr:
    """Expand Eq. 7.2 with every χ left as an unknown, and count them."""
    on_off = ((on, size - active - on) for on in range(size - active + 1))
    terms = (S(size, *counts) * _active(size, *counts) ** active for counts in on_off)
    return sympy.Integer(len(Scope({}, _CHI).value(sympy.Add(*terms)).atoms(*_CHI)))


def _integral_count() -> Formula:
    most = Min(N - M, N - 1)  # An element has at most N − 1 others that are saturated.
    counted = computed("distinct_chi", r"\#\chi(#0, #1)", _distinct_chi)
    spare, extra = natural(), natural()
    return Formula(
        "integral-count",
        "section 7",
        "the number of distinct χ that one probability needs",
        [
            Statement(
                "",
                (N - M + 1) * (N - M + 2),
                2 * total(1, (U, 0, most), (D, 0, most - U)),
                counted(N, M),
                (N - Max(M, 1) + 1) * (N - Max(M, 1) + 2),
            )
        ],
        table((N, M), (1, 0), (1, 1), (2, 1), (3, 0), (4, 1), (5, 3), (5, 5)),
        [
            Regime({M: active, N: active + more})
            for active in (sympy.S.Zero, sympy.S.One, 2 + extra)
            for more in ([1 + spare] if active == 0 else [spare])
        ],
        [N >= 1, M <= N],
        condition=M >= 1,
        note="For M = 0 the count is N(N + 1), since no element has N saturated others.",
        reach=N - M <= 4,
        proof="The pairs of counts are summed in closed form. The instances expand Eq. 7.2.",
        argued="Eq. 7.2 and 7.8 need both χ at every pair of counts up to N - M, and no others",
    )
