"""Give each connected component to the cheapest solver that accepts it, and join their answers."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import takewhile
from typing import Any, NamedTuple

from symctsn.base import limits
from symctsn.base.errors import LimitError, quote
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.status import Chances
from symctsn.piecewise.lattice import multiply
from symctsn.solvers.components import Group, Labels, components_of
from symctsn.solvers.elimination import Elimination
from symctsn.solvers.recurrence import Recurrence
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import ChanceTable, Problem, Solver

SOLVERS: list[type[Solver]] = [Recurrence, Elimination]


class Job(NamedTuple):
    """A network, and the most saturated elements that the question needs.

    The question is the law of `on_worth`·ON + OFF, or if that is 0, the chances of each element, or
    of those `among` some that include all their own senders.
    """

    network: int | Architecture
    budget: int
    on_worth: int = 1
    among: tuple[int, ...] | None = None

    @property
    def n(self) -> int:
        return size_of(self.network)


class Plan:
    """Solvers for some jobs. Equal components share one. Too much work is refused at once.

    So is a component that needs more seconds than the `patience`, and with less search for a plan.
    """

    def __init__(self, jobs: Mapping[Job, Labels], bits: int, patience: float = math.inf) -> None:
        self._problems = {
            job: [
                (_problem(groups, job, labels), members)
                for groups, members in components_of(job.network, labels, job.among)
            ]
            for job, labels in jobs.items()
        }
        chosen: dict[Problem, tuple[float, type[Solver]]] = {}
        for job, parts in self._problems.items():
            problems = sorted({problem for problem, _ in parts} - chosen.keys(), key=_size)
            for problem in reversed(problems):  # A refusal is likeliest for the largest.
                chosen[problem] = _cheapest(problem, bits, patience)
                if chosen[problem][0] == patience:
                    cause = _cause(job, dict(parts)[problem])
                    raise LimitError(f"{cause}; {_advice(job, problems, bits)}")
        self.seconds = sum(seconds for seconds, _ in chosen.values())
        limits.check_time(self.seconds)
        self._solvers = {problem: kind(problem) for problem, (_, kind) in chosen.items()}
        self.cells = {cell for solver in self._solvers.values() for cell in solver.cells}

    def spare_bits(self, job: Job) -> int:
        """A guess at the bits that a job cancels."""
        return max(solver.spare_bits for solver in self._solvers_of(job).values())

    def law(self, job: Job, table: ChanceTable, ring: Ring) -> dict[int, Any]:
        """The law that a job asks for."""
        laws = {key: each.law(table, ring) for key, each in self._solvers_of(job).items()}
        total = {0: ring.number(1)}
        for problem, _ in self._problems[job]:
            total = multiply(total, laws[problem], job.budget * job.on_worth + 1)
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


def _problem(groups: tuple[Group, ...], job: Job, labels: Labels) -> Problem:
    laws = sorted({law for group in groups for _, law in group.sources} & labels.signs.keys())
    signs = tuple((law, labels.signs[law]) for law in laws)
    return Problem(groups, min(job.budget, sum(g.size for g in groups)), job.on_worth, signs)


def _size(problem: Problem) -> tuple[int, Problem]:
    return sum(group.size for group in problem.groups), problem


def _cheapest(problem: Problem, bits: int, patience: float) -> tuple[float, type[Solver]]:
    best = patience, SOLVERS[0]
    for kind in SOLVERS:
        best = min(best, (kind.seconds(problem, bits, best[0]), kind), key=lambda offer: offer[0])
    return best


def _cause(job: Job, members: list[list[int]]) -> str:
    """Why no solver accepts a component: it is tangled, or one element has many inputs."""
    elements = {element for group in members for element in group}
    part = f"a connected part of {len(elements)} elements"
    if isinstance(graph := job.network, Architecture):
        edges = [(source, target) for source, target in graph.edges if target in elements]
        cycles = len({frozenset(edge) for edge in edges}) - len(elements) + 1
        for hub, inputs in Counter(target for _, target in edges).most_common(1):
            if inputs >= cycles:
                return (
                    f"{part} is past the limit for this exact result, because element "
                    f"{quote(graph.names[hub])} has too many inputs: {inputs}"
                )
    return f"{part} is too wide for this exact result"


def _advice(job: Job, problems: list[Problem], bits: int) -> str:
    """What can still be had. The recurrence needs only the patterns with few elements saturated."""

    def is_quick(budget: int) -> bool:
        times = (Recurrence.seconds(each._replace(budget=budget), bits, 0) for each in problems)
        return sum(times) < limits.MAX_SECONDS / 10

    depth = sum(1 for _ in takewhile(is_quick, range(1, job.budget)))
    near = f", nor any M from {job.n - depth} up" * bool(depth)
    few = "the chances of elements with few ancestors (elements=, --element) may be exact too"
    return (
        f"no shape of graph hinders an exact P(all ACTIVE){near}; "
        f"{few}, and sample estimates the rest"
    )
