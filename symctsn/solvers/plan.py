"""Give each connected component to the cheapest solver that accepts it, and join their answers."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.status import Chances
from symctsn.piecewise.lattice import multiply
from symctsn.solvers.components import Labels, components_of
from symctsn.solvers.recurrence import Recurrence
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import ChanceTable, Problem, Solver

SOLVERS: list[type[Solver]] = [Recurrence]

REMEDY = "ask for one M near N, or for fewer digits, or estimate it with sample"


class Job(NamedTuple):
    """A network, and the most saturated elements that the question needs."""

    network: int | Architecture
    budget: int

    @property
    def n(self) -> int:
        return size_of(self.network)


class Plan:
    """Solvers for some jobs. Equal components share one. Too much work is refused at once."""

    def __init__(self, jobs: Mapping[Job, Labels], bits: int) -> None:
        self._problems = {
            job: [
                (Problem(groups, min(job.budget, sum(each.size for each in groups))), members)
                for groups, members in components_of(job.network, labels)
            ]
            for job, labels in jobs.items()
        }
        problems = {problem for each in self._problems.values() for problem, _ in each}
        chosen = {problem: _cheapest(problem, bits) for problem in problems}
        self.seconds = sum(seconds for seconds, _ in chosen.values())
        limits.check_time(self.seconds, REMEDY)
        self._solvers = {problem: kind(problem) for problem, (_, kind) in chosen.items()}
        self.cells = {cell for solver in self._solvers.values() for cell in solver.cells}

    def spare_bits(self, job: Job) -> int:
        """A guess at the bits that a job cancels."""
        return max(solver.spare_bits for solver in self._solvers_of(job).values())

    def law(self, job: Job, table: ChanceTable, ring: Ring, on_worth: int = 1) -> dict[int, Any]:
        """The law of `on_worth`·ON + OFF: by default, of the number that saturate."""
        laws = {key: each.law(table, ring, on_worth) for key, each in self._solvers_of(job).items()}
        total = {0: ring.number(1)}
        for problem, _ in self._problems[job]:
            total = multiply(total, laws[problem], job.budget * on_worth + 1)
        return defaultdict(lambda: ring.number(0), total)

    def shares(self, job: Job, table: ChanceTable, ring: Ring) -> dict[int, Chances]:
        """Each element's final chances."""
        shares = {key: each.shares(table, ring) for key, each in self._solvers_of(job).items()}
        return {
            element: chances
            for problem, members in self._problems[job]
            for elements, chances in zip(members, shares[problem], strict=True)
            for element in elements
        }

    def _solvers_of(self, job: Job) -> dict[Problem, Solver]:
        return {problem: self._solvers[problem] for problem, _ in self._problems[job]}


def _cheapest(problem: Problem, bits: int) -> tuple[float, type[Solver]]:
    refusals = {kind: kind.refusal(problem) for kind in SOLVERS}
    offers = [(kind.seconds(problem, bits), kind) for kind in SOLVERS if not refusals[kind]]
    if not offers:
        raise LimitError(f"{refusals[SOLVERS[0]]}; estimate it with sample")
    return min(offers, key=lambda offer: offer[0])
