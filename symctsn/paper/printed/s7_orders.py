"""Section 7: the order of the χ, and the overlaps that follow from it."""

from collections.abc import Iterator
from itertools import accumulate, product

import sympy
from sympy import Max, Min

from symctsn.element.symbols import U
from symctsn.paper.formula import Formula, Regime, Statement, cross, positive, table
from symctsn.paper.instances import RATIONAL
from symctsn.paper.notation import L, R, Side
from symctsn.paper.proofs import edges
from symctsn.paper.proofs.draws import ORDER_BY_DRAW
from symctsn.paper.proofs.rewriting import substitution
from symctsn.paper.symbols import D, N, alpha, i, j, more_off, more_on

EARLIER = (U - i, D - alpha + i)
ON_GAP = R.chi_N(N, *EARLIER) - R.chi_N(N, U - 1, D)
OFF_GAP = L.chi_N(N, U, D - 1) - L.chi_N(N, *EARLIER)


def formulas() -> Iterator[Formula]:
    """Eq. 7.5 to 7.7, and the overlaps."""
    yield from _inequalities()
    yield from _overlaps()


def _inequalities() -> Iterator[Formula]:
    def chi(side: Side, on: sympy.Expr = i, off: sympy.Expr = j) -> sympy.Expr:
        return side.chi_N(N, on, off)

    counts = table(
        (N, i, j, more_on, more_off),
        (2, 0, 0, 1, 1),
        (4, 1, 1, 2, 2),
        (5, 0, 1, 3, 4),
        (5, 2, 0, 3, 2),
    )
    for number, subject, claims in (
        ("7.5", "χ_L is at most χ_R", {"": chi(L) <= chi(R)}),
        (
            "7.6",
            "χ_R falls as others saturate",
            {"OFF": chi(R) >= chi(R, off=more_off), "ON": chi(R) >= chi(R, on=more_on)},
        ),
        (
            "7.7",
            "χ_L rises as others saturate",
            {"OFF": chi(L) <= chi(L, off=more_off), "ON": chi(L) <= chi(L, on=more_on)},
        ),
    ):
        yield Formula(
            f"eq-{number}",
            f"section 7, Eq. {number}",
            subject,
            [Statement(name, claim, sympy.true) for name, claim in claims.items()],
            cross(RATIONAL, counts),
            [Regime(rules=[ORDER_BY_DRAW])],
            [more_on > i, more_off > j, more_on + j < N, i + more_off < N],
            proof="The boundaries of Eq. 2.1 have this order in every draw, since I_L ≤ I_R.",
            lemmas=[edges.lemma()],
        )


def _overlaps() -> Iterator[Formula]:
    lower, upper = L.chi_N(N, *EARLIER), R.chi_N(N, *EARLIER)
    on, off = R.chi_N(N, U - 1, D), L.chi_N(N, U, D - 1)
    counts = table((N, U, D, alpha, i), (2, 1, 1, 2, 1), (4, 2, 1, 3, 2), (5, 2, 2, 3, 1))

    def in_order(now: sympy.Expr) -> Iterator[Regime]:
        """Eq. 7.5 to 7.7 put the later χ between the earlier two. Any of the gaps may be zero."""
        for gaps in product(*([0, positive()] for _ in range(4))):
            if any(gaps):
                ends = (sympy.S(end) / sum(gaps) for end in accumulate(gaps))
                known = dict(zip((lower, now, upper), ends, strict=False))
                chain = ("0", "the earlier χ_L", "the later χ", "the earlier χ_R")
                order = "".join(
                    f"{name} {'<' if gap else '='} " for name, gap in zip(chain, gaps, strict=True)
                )
                rule = substitution(
                    "Write each χ by the gaps, each p being any positive number", known
                )
                yield Regime(rules=[rule], label=f"If {order}1")

    for status, printed, now, (start, end), applies in (
        ("ON", ON_GAP, on, (on, 1), i > 0),
        ("OFF", OFF_GAP, off, (0, off), alpha > i),
    ):
        yield Formula(
            f"overlap-{status.lower()}",
            "section 7",
            f"the overlap of an {status} range with an earlier ACTIVE one",
            [Statement("", printed, Max(0, Min(end, upper) - Max(start, lower)))],
            cross(RATIONAL, counts),
            list(in_order(now)),
            [applies],
            proof="For every order of the χ that Eq. 7.5 to 7.7 allow.",
            uses=["eq-7.5", "eq-7.6", "eq-7.7"],
        )
