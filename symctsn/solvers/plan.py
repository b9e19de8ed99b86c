"""Give each connected component to the cheapest solver that accepts it, and join their answers."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from symctsn.base import limits
from symctsn.base.errors import LimitError, TooMuchWork, quote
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
    """A network, and a question about its final statuses, in which U are ON and D are OFF."""

    network: int | Architecture
    max_saturated: int
    """The question needs no outcome with U + D above this."""
    on_exponent: int = 1
    """The question is the law of this times U, plus D. If it is 0, it is each element's chances, or
    the sum over all patterns."""

    @property
    def n(self) -> int:
        """The number of elements."""
        return size_of(self.network)


class _Offer(NamedTuple):
    seconds: float
    solver: type[Solver]


class Plan:
    """A solver for each component of some jobs. Equal components share one.

    `seconds` is a rough time for them all, and `cells` says where they need an element's chances.
    Too much work is refused at once. So is a component that no solver can do within the
    `time_limit`, which also shortens the search for a way.
    """

    def __init__(self, jobs: Mapping[Job, Labels], bits: int, time_limit: float = math.inf) -> None:
        # For each job, the problem of each component, and the elements in each of its groups.
        self._components = {
            job: [
                (_problem(groups, job, labels), members)
                for groups, members in components_of(job.network, labels)
            ]
            for job, labels in jobs.items()
        }
        offers: dict[Problem, _Offer] = {}
        for job, components in self._components.items():
            members_of = dict(components)
            problems = sorted(members_of.keys() - offers.keys(), key=lambda new: (new.n, new))
            for problem in reversed(problems):  # A refusal is likeliest for the largest.
                offer = _cheapest(problem, bits, time_limit)
                if offer is None:
                    cause = _cause(job, members_of[problem])
                    if job.on_exponent == 0:
                        raise TooMuchWork(cause)
                    raise LimitError(f"{cause}; {_advice(job, problems, bits)}")
                offers[problem] = offer
        self.seconds = sum(offer.seconds for offer in offers.values())
        limits.check_time(self.seconds)
        self._solvers = {problem: offer.solver(problem) for problem, offer in offers.items()}
        self.cells = {cell for solver in self._solvers.values() for cell in solver.cells}

    def spare_bits(self, job: Job) -> int:
        """A guess at the bits that a job cancels."""
        return max(solver.spare_bits for solver in self._solvers_of(job).values())

    def law(self, job: Job, table: ChanceTable, ring: Ring) -> dict[int, Any]:
        """The law that a job asks for. Components are independent, so their laws are convolved."""
        solvers = self._solvers_of(job)
        laws = {problem: solver.law(table, ring) for problem, solver in solvers.items()}
        total = {0: ring.number(1)}
        for problem, _ in self._components[job]:
            total = multiply(total, laws[problem], job.max_saturated * job.on_exponent + 1)
        return defaultdict(lambda: ring.number(0), total)

    def total(self, job: Job, table: ChanceTable, ring: Ring) -> Any:
        """The sum over all patterns. It is 1, unless the table leaves out some statuses."""
        solvers = self._solvers_of(job)
        totals = {
            problem: sum(solver.law(table, ring).values(), ring.number(0))
            for problem, solver in solvers.items()
        }
        return math.prod(totals[problem] for problem, _ in self._components[job])

    def marginals(self, job: Job, table: ChanceTable, ring: Ring) -> dict[int, Chances]:
        """Each element's final chances."""
        solvers = self._solvers_of(job)
        marginals = {problem: solver.marginals(table, ring) for problem, solver in solvers.items()}
        return {
            element: chances
            for problem, members in self._components[job]
            for elements, chances in zip(members, marginals[problem], strict=True)
            for element in elements
        }

    def _solvers_of(self, job: Job) -> dict[Problem, Solver]:
        return {problem: self._solvers[problem] for problem, _ in self._components[job]}


def _problem(groups: tuple[Group, ...], job: Job, labels: Labels) -> Problem:
    """A job's question about one component, with nothing that does not concern that."""
    laws = sorted({law for group in groups for _, law in group.sources})
    signs = tuple((law, labels.signs[law]) for law in laws if law in labels.signs)
    size = sum(group.size for group in groups)
    return Problem(groups, min(job.max_saturated, size), job.on_exponent, signs)


def _cheapest(problem: Problem, bits: int, time_limit: float) -> _Offer | None:
    """The quickest solver, or None if none is under the time limit."""
    best = None
    for solver in SOLVERS:
        seconds = solver.seconds(problem, bits, time_limit)
        if seconds < time_limit:
            best, time_limit = _Offer(seconds, solver), seconds
    return best


def _cause(job: Job, members: list[list[int]]) -> str:
    """Why no solver accepts a component: it has many cycles, or one element has many inputs."""
    elements = {element for group in members for element in group}
    part = f"a connected part of {len(elements)} elements"
    graph = job.network
    if isinstance(graph, Architecture):
        edges = [(source, target) for source, target in graph.edges if target in elements]
        independent_cycles = len({frozenset(edge) for edge in edges}) - len(elements) + 1
        inputs = Counter(target for _, target in edges)
        hub = max(inputs, key=inputs.__getitem__, default=None)
        if hub is not None and inputs[hub] >= independent_cycles:
            return (
                f"{part} is past the limit for this exact result, because element "
                f"{quote(graph.names[hub])} has too many inputs: {inputs[hub]}"
            )
    return f"{part} is too wide for this exact result"


def _advice(job: Job, problems: list[Problem], bits: int) -> str:
    """What can still be had. The recurrence needs only the patterns with few elements saturated."""

    def is_quick(max_saturated: int) -> bool:
        easier = (problem._replace(max_saturated=max_saturated) for problem in problems)
        seconds = sum(Recurrence.seconds(problem, bits, math.inf) for problem in easier)
        return seconds < limits.MAX_SECONDS / 10

    saturated = 0
    while saturated + 1 < job.max_saturated and is_quick(saturated + 1):
        saturated += 1
    exact = "no shape of graph hinders an exact P(all ACTIVE)"
    if saturated:
        exact += f", nor any M from {job.n - saturated} up"
    few = "the chances of elements with few ancestors (elements=, --element) may be exact too"
    return f"{exact}; {few}, and sample estimates the rest"
