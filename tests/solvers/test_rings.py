"""The solver that runs on balls also runs on symbols."""

import pytest
import sympy

from symctsn import Architecture
from symctsn.model.status import Chances
from symctsn.paper.rounds import final_counts
from symctsn.solvers.components import Labels
from symctsn.solvers.elimination import Elimination
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.rings import SYMBOLS


def chances(on, off, active):
    up, down = sympy.symbols(f"on_{on}_{off}_{active} off_{on}_{off}_{active}")
    return Chances(up, down, 1 - up - down)


def planned(network, n, on_worth):
    plan = Plan({(job := Job(network, n, on_worth)): Labels()}, 0)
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
    first, heard = chances(0, 0, 0), [chances(1, 0, 0), chances(0, 1, 0), chances(0, 0, 1)]
    for status, found in enumerate(plan.shares(job, table, SYMBOLS)[1]):
        mixed = sum(share * given[status] for share, given in zip(first, heard, strict=True))
        assert sympy.expand(found - mixed) == 0


@pytest.mark.parametrize("budget", [2, 3])
def test_elimination_equals_the_recurrence_for_any_chances(budget, monkeypatch):
    graph, laws = Architecture(3, [(0, 1), (1, 0), (1, 2), (2, 0)]), []
    for _ in range(2):
        plan, job, table = planned(graph, budget, 1)
        laws.append(plan.law(job, table, SYMBOLS))
        monkeypatch.setattr("symctsn.solvers.plan.SOLVERS", [Elimination])
    assert all(sympy.expand(laws[0][k] - laws[1][k]) == 0 for k in range(budget + 1))
    assert sympy.expand(laws[1][budget]) != 0
