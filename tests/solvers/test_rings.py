"""The solver that runs on balls also runs on symbols."""

import operator

import pytest
import sympy

from symctsn import Architecture
from symctsn.model.status import Chances
from symctsn.paper.rounds import final_counts
from symctsn.solvers.components import Labels
from symctsn.solvers.elimination import Elimination
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.polynomials import Polynomials
from symctsn.solvers.rings import BALLS, Ring

Z = sympy.Dummy("z")

SYMBOLS = Ring(
    number=sympy.Integer,
    power=operator.pow,
    matrix=sympy.zeros,
    constant=sympy.expand,
    shifted=lambda polynomial, degree: polynomial * Z**degree,
    truncated=lambda polynomial, length: sympy.rem(polynomial, Z**length, Z),
    coefficients=lambda polynomial: sympy.Poly(polynomial, Z).all_coeffs()[::-1],
)


@pytest.mark.parametrize("ring", [BALLS, Polynomials(0).ring], ids=["balls", "formulas"])
def test_every_ring_has_the_arithmetic_that_a_solver_may_use(ring):
    two, five = ring.number(2), ring.number(5)
    values = [five + two, five - two, five * two, 1 + two, 1 - five, five - 1, 3 * two, -two]
    values += [two / 2, ring.power(five - two, 2)]
    assert values == [ring.number(k) for k in (7, 3, 10, 3, -4, 4, 6, -2, 1, 9)]
    line = ring.constant(five) - ring.shifted(ring.constant(two), 1)
    square = ring.truncated(line * line + line, 2)
    assert ring.coefficients(square) == [ring.number(30), ring.number(-22)]


def chances(on, off, active):
    up, down = sympy.symbols(f"on_{on}_{off}_{active} off_{on}_{off}_{active}")
    return Chances(up, down, 1 - up - down)


def planned(network, n, on_exponent):
    plan = Plan({(job := Job(network, n, on_exponent)): Labels()}, 0)
    return plan, job, {cell: chances(*cell.counts) for cell in plan.cells}


@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_joint_law_equals_the_sum_over_every_history_of_rounds(n):
    plan, job, table = planned(n, n, n + 1)
    law = plan.law(job, table, SYMBOLS)
    by_rounds = final_counts(n, lambda on, off: chances(on, off, n - 1 - on - off)[:2])
    assert len(by_rounds) == (n + 1) * (n + 2) // 2
    for (on, off), chance in by_rounds.items():
        assert sympy.expand(law[on * (n + 1) + off] - chance) == 0


def test_the_end_of_a_chain_mixes_its_chances_over_its_senders_status():
    plan, job, table = planned(Architecture.chain(2), 2, 0)
    first, by_sender = chances(0, 0, 0), [chances(1, 0, 0), chances(0, 1, 0), chances(0, 0, 1)]
    for status, chance in enumerate(plan.marginals(job, table, SYMBOLS)[1]):
        mixed = sum(share * given[status] for share, given in zip(first, by_sender, strict=True))
        assert sympy.expand(chance - mixed) == 0


@pytest.mark.parametrize("max_saturated", [2, 3])
def test_elimination_equals_the_recurrence_for_any_chances(max_saturated, monkeypatch):
    graph, laws = Architecture(3, [(0, 1), (1, 0), (1, 2), (2, 0)]), []
    for _ in range(2):
        plan, job, table = planned(graph, max_saturated, 1)
        laws.append(plan.law(job, table, SYMBOLS))
        monkeypatch.setattr("symctsn.solvers.plan.SOLVERS", [Elimination])
    assert all(sympy.expand(laws[0][k] - laws[1][k]) == 0 for k in range(max_saturated + 1))
    assert sympy.expand(laws[1][max_saturated]) != 0
