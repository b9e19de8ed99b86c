"""The steps of two inductions over the rounds of `rounds.py`, on which Eq. 7.2 to 7.8 rest.

Take U elements that are to turn ON and D that are to turn OFF. After any history of rounds, let f
and g of them be left, and let b and b′ be the chances that the last round used. Give the history
the weight (x − b)ᶠ·(y − b′)ᵍ, for any x and y. `_round` shows that one more round keeps the total
weight, if a history that stops is weighed by its final chances. At the start the total is xᵁ·yᴰ,
and every history stops. So with `_choice`, for any chances whatever,

    xᵁ·yᴰ = Σ C(U, u)·C(D, d)·S(u, d)·(x − on(u, d))ᵁ⁻ᵘ·(y − off(u, d))ᴰ⁻ᵈ
"""

from collections.abc import Callable
from functools import cache

import sympy

from symctsn.element.symbols import U
from symctsn.paper import rounds
from symctsn.paper.formula import Formula, Regime, Statement, natural, table, total
from symctsn.paper.notation import L, R, S
from symctsn.paper.proofs.rewriting import index
from symctsn.paper.symbols import D, N, a, b, c, d, i, j, m, n, y
from symctsn.piecewise.terms import x


def first_passage(on: sympy.Expr, off: sympy.Expr) -> sympy.Expr:
    """The left side of the identity above less its right side, at x = `on` and y = `off`."""
    late = index(), index()
    counts = U - late[0], D - late[1]
    earlier = 1 - R.chi_N(N, *counts), L.chi_N(N, *counts)
    term = rounds.among_given((U, D), late) * rounds.first_now(late, (on, off), earlier)
    return on**U * off**D - total(term * S(N, *counts), (late[0], 0, U), (late[1], 0, D))


@cache
def lemmas() -> tuple[Formula, Formula]:
    """Both steps."""
    return _round(), _choice()


def _round() -> Formula:
    step = rounds.among_given((n, m), (i, j)) * rounds.first_now((i, j), (a, c), (b, d))
    after = total(step * (x - a) ** (n - i) * (y - c) ** (m - j), (i, 0, n), (j, 0, m))
    return Formula(
        "one-round",
        "section 7",
        "that a round keeps the weight of the histories",
        [Statement("", after, (x - b) ** n * (y - d) ** m)],
        table((n, m, x, y, a, b, c, d), (2, 3, 7, 5, 3, 1, 2, -1)),
        [Regime()],
    )


def _choice() -> Formula:
    """To pick a round's elements and then the rest is to pick them all and then the round's. So
    the histories that reach some counts are those of given elements, times the ways to pick those.
    """

    def line(name: str, ways: Callable[..., sympy.Expr], pool: object, left: object) -> Statement:
        in_turn = ways(pool, (i, j)) * ways(left, (U - i, D - j))
        return Statement(name, in_turn, ways(pool, (U, D)) * rounds.among_given((U, D), (i, j)))

    step, rest, spare = ([natural(), natural()] for _ in range(3))
    ends = [one + other for one, other in zip(step, rest, strict=True)]
    values = (*step, *ends, ends[0] + spare[0], ends[1] + spare[1], sum(ends) + spare[0])
    symbols = (i, j, U, D, n, m, N)
    return Formula(
        "choice",
        "section 7",
        "that the elements of a history can be picked at once",
        [
            line("given", rounds.among_given, (n, m), (n - i, m - j)),
            line("any", rounds.among_all, N, N - i - j),
        ],
        table(symbols, (1, 2, 3, 3, 5, 4, 9)),
        [Regime(dict(zip(symbols, values, strict=True)))],
    )
