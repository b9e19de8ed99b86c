"""The one way from an ensemble to balls: a plan, one table of chances, and rising precision."""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import power, tight
from symctsn.arithmetic.cores import threads
from symctsn.arithmetic.precision import bits_for, settle
from symctsn.base import limits
from symctsn.base.errors import SymctsnWarning
from symctsn.base.progress import track
from symctsn.element.method import Method
from symctsn.element.methods import METHODS
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.laws.law import Law
from symctsn.piecewise.terms import at_most
from symctsn.questions.cancellation import bits_cancelled
from symctsn.questions.settings import Settings
from symctsn.solvers.components import Labels
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.rings import BALLS, Ring
from symctsn.solvers.solver import Cell, ChanceTable

Key = TypeVar("Key", bound=Hashable)
Answer = TypeVar("Answer")

_FEW_BITS = 80
_DEEP = 80  # Saturated elements, from which products of matrices are worth several threads.

Question = tuple[int | Architecture, Sequence[int]]
"""A network, and the numbers of ACTIVE elements whose probabilities are wanted."""


class Enclosure:
    """Answers questions about some networks of one ensemble. It refuses too much work at once."""

    def __init__(self, jobs: Sequence[Job], settings: Settings, patience: float = math.inf) -> None:
        catalogue, bits = Catalogue(settings.ensemble), bits_for(settings.digits)
        assigned = {job: Assignment(catalogue, job.network) for job in jobs}
        signs = {i: sign for i, law in enumerate(catalogue.weights.items) if (sign := _sign(law))}
        labels = {job: Labels(own.kind_of, own.weight_of, signs) for job, own in assigned.items()}
        self._settings, self._plan, self._labels = settings, Plan(labels, bits, patience), labels
        wanted = defaultdict(list)
        for kind, laws, counts in self._plan.cells:
            wanted[kind, laws].append(counts)
        self._methods: dict[tuple[int, tuple[int, ...]], Method] = {}
        self._shares: dict[int, sympy.Expr] = {}  # The chance that a kind is bistable, if asked.
        self._known: tuple[int, ChanceTable] = 0, {}
        for (kind, laws), cells in wanted.items():
            element = catalogue.element(kind, laws)
            if settings.bistable:
                self._shares[kind], element = element.bistable()
            self._methods[kind, laws] = METHODS[settings.method].of(element, cells)
        self.spare_bits = {job: self._spare_bits(job) for job in jobs}
        bits += max(self.spare_bits.values())
        self.seconds = self._plan.seconds + sum(m.seconds(bits) for m in self._methods.values())
        limits.check_time(self.seconds)

    def by_active(self, job: Job, wanted: Sequence[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m."""

        def compute() -> dict[int, arb]:
            law = self._solve(self._plan.law, job)
            return {m: law[job.n - m] for m in wanted}

        return self._settle(job, compute)

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF) for every u + d ≤ n. The job's `on_worth` is n + 1."""
        base = job.on_worth

        def compute() -> dict[tuple[int, int], arb]:
            law = self._solve(self._plan.law, job)
            return {(u, d): law[u * base + d] for u in range(base) for d in range(base - u)}

        return self._settle(job, compute)

    def by_element(self, job: Job, wanted: Sequence[int]) -> dict[tuple[int, int], arb]:
        """Some elements' chances of ON, OFF and ACTIVE, under the keys (element, 0 to 2)."""

        def compute() -> dict[tuple[int, int], arb]:
            shares = self._solve(self._plan.shares, job)
            return {(i, status): shares[i][status] for i in wanted for status in range(3)}

        return self._settle(job, compute)

    def _solve(self, solve: Callable[[Job, ChanceTable, Ring], Answer], job: Job) -> Answer:
        table = self._table()
        with threads(job.budget >= _DEEP):
            return solve(job, table, BALLS)

    def _spare_bits(self, job: Job) -> int:
        """The plan's guess is for any ensemble. If it is large, this one's is worth working out."""
        spare, methods = self._plan.spare_bits(job), self._methods.values()
        if spare > _FEW_BITS:
            each = (bits_cancelled(m.element, max(m.cells), job.n, job.budget) for m in methods)
            spare = min(spare, max(each, default=0))
        return spare - 16 * any(m.dear for m in methods)  # Most of the driver's own margin.

    def _table(self) -> ChanceTable:
        """Every kind's chances. They are gathered again only for a higher precision."""
        if ctx.prec > self._known[0]:
            table = {
                Cell(*key, counts): chances
                for key, method in self._methods.items()
                for counts, chances in method.chances().items()
            }
            self._known = ctx.prec, table
        return self._known[1]

    def _settle(self, job: Job, compute: Callable[[], Mapping[Key, arb]]) -> dict[Key, arb]:
        def scaled() -> Mapping[Key, arb]:
            sizes = Counter(self._labels[job].kinds)
            shares = (power(tight(share), sizes[kind]) for kind, share in self._shares.items())
            factor = math.prod(shares, start=arb(1))
            return {key: value * factor for key, value in compute().items()}

        values = settle(scaled, self._settings.digits, self.spare_bits[job])
        warn_if_outside(values.values(), self._settings)
        return values


def _sign(law: Law) -> int:
    lower, upper = law.support
    return 1 if at_most(sympy.S.Zero, lower) else -1 if at_most(upper, sympy.S.Zero) else 0


def job_of(network: int | Architecture, wanted: Sequence[int] = (0,)) -> Job:
    """The job that answers a question; by default, every question about the network."""
    return Job(network, size_of(network) - min(wanted))


def enclose(questions: Sequence[Question], settings: Settings) -> list[dict[int, arb]]:
    """P(exactly m ACTIVE) for each question's m, all from one table of chances."""
    if not (jobs := [job_of(*question) for question in questions]):
        return []
    enclosure = Enclosure(jobs, settings)
    # The question that needs the highest precision goes first, so that the table is made once.
    order = sorted(range(len(jobs)), key=lambda index: -enclosure.spare_bits[jobs[index]])
    found = {i: enclosure.by_active(jobs[i], questions[i][1]) for i in track(order, "sizes")}
    return [found[index] for index in range(len(jobs))]


def warn_if_outside(values: Iterable[arb], settings: Settings) -> None:
    """Say so if an approximation gave something that is no probability."""
    if settings.approximation and any(value < 0 or value > 1 for value in values):
        warnings.warn(
            f"{settings.approximation} left [0, 1] and is returned unclipped; "
            "the quadrature method gives the exact value",
            SymctsnWarning,
            stacklevel=4,
        )
