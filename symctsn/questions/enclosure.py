"""From an ensemble to balls that enclose its probabilities.

1. A `Plan` gives each part of a network to a solver, and lists the counts of inputs at which the
   solvers need an element's chances.
2. A `Method` gives those chances, from χ (Eq. 7.1).
3. The solvers combine them into the law of the network (Eq. 7.2 and 7.8).
4. `settle` repeats 2 and 3 at a higher precision, until the balls are tight enough to round.
"""

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import sympy
from flint import arb, ctx

from symctsn.arithmetic.balls import power, tight
from symctsn.arithmetic.cores import threads
from symctsn.arithmetic.precision import bits_for, settle
from symctsn.base import limits
from symctsn.base.errors import SymctsnWarning
from symctsn.element.methods import METHODS
from symctsn.element.methods.method import Method
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.model.status import Chances
from symctsn.piecewise.terms import at_most
from symctsn.questions.cancellation import bits_cancelled
from symctsn.solvers.components import Labels
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.rings import BALLS, Ring
from symctsn.solvers.solver import Cell, ChanceTable

Key = TypeVar("Key", bound=Hashable)
Answer = TypeVar("Answer")

# These affect only the speed.
_FEW_BITS = 80  # Up to so many spare bits, a closer forecast of them is not worth its time.
_MOST_OF_MARGIN = 16  # Of the bits that the precision driver adds to every first attempt.
_MANY_SATURATED = 80  # From so many elements, products of matrices are worth several threads.


class Question(NamedTuple):
    """A network, and the values of M whose probabilities are wanted."""

    network: int | Architecture
    counts: Sequence[int]


def job_of(network: int | Architecture, counts: Sequence[int] = (0,)) -> Job:
    """The solvers' job for some values of M, by default all. It goes up to N − M saturated."""
    return Job(network, size_of(network) - min(counts))


class Enclosure:
    """Does some jobs for one ensemble, all from one table of chances.

    Making it only plans the work: `seconds` is the estimated time, and too much is refused at once.
    `spare_bits` is, for each job, the precision that it is expected to lose.
    """

    def __init__(
        self,
        jobs: Sequence[Job],
        ensemble: Ensemble,
        digits: int,
        method: str,
        bistable: bool = False,
        time_limit: float = math.inf,
    ) -> None:
        self._digits = digits
        self._approximation = METHODS[method].approximation
        catalogue = Catalogue(ensemble)
        self._labels = _labels(jobs, catalogue)
        self._plan = Plan(self._labels, bits_for(digits), time_limit)

        # One method serves each kind of element, together with the laws of the weights into it.
        needed_counts = defaultdict(list)
        for kind, laws, counts in self._plan.cells:
            needed_counts[kind, laws].append(counts)
        self._methods: dict[tuple[int, tuple[int, ...]], Method] = {}
        self._chance_bistable: dict[int, sympy.Expr] = {}  # By kind, if that is required.
        for (kind, laws), cells in needed_counts.items():
            element = catalogue.element(kind, laws)
            if bistable:
                self._chance_bistable[kind], element = element.bistable()
            self._methods[kind, laws] = METHODS[method].of(element, cells)
        self._table: ChanceTable = {}
        self._table_bits = 0

        self.spare_bits = {job: self._spare_bits(job) for job in jobs}
        bits = bits_for(digits) + max(self.spare_bits.values())
        chi_seconds = sum(method.seconds(bits) for method in self._methods.values())
        self.seconds = self._plan.seconds + chi_seconds
        limits.check_time(self.seconds)

    def by_active(self, job: Job, wanted: Sequence[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m: Eq. 7.2."""

        def compute() -> dict[int, arb]:
            by_saturated = self._solve(self._plan.law, job)
            return {m: by_saturated[job.n - m] for m in wanted}

        return self._settle(job, compute)

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF) for every u + d ≤ n. The job is the law of (n + 1)·u + d."""
        base = job.n + 1

        def compute() -> dict[tuple[int, int], arb]:
            law = self._solve(self._plan.law, job)
            return {(u, d): law[u * base + d] for u in range(base) for d in range(base - u)}

        return self._settle(job, compute)

    def by_element(self, job: Job, wanted: Sequence[int]) -> list[Chances]:
        """Each wanted element's chances of ending ON, OFF and ACTIVE."""

        def compute() -> dict[tuple[int, int], arb]:
            chances = self._solve(self._plan.marginals, job)
            return {(i, status): chances[i][status] for i in wanted for status in range(3)}

        balls = self._settle(job, compute)
        return [Chances(balls[i, 0], balls[i, 1], balls[i, 2]) for i in wanted]

    def _solve(self, solve: Callable[[Job, ChanceTable, Ring], Answer], job: Job) -> Answer:
        table = self._chance_table()
        with threads(job.max_saturated >= _MANY_SATURATED):
            return solve(job, table, BALLS)

    def _chance_table(self) -> ChanceTable:
        """The chances of every kind of element. They are gathered again for a higher precision."""
        if ctx.prec > self._table_bits:
            self._table = {
                Cell(kind, laws, counts): chances
                for (kind, laws), method in self._methods.items()
                for counts, chances in method.chances().items()
            }
            self._table_bits = ctx.prec
        return self._table

    def _spare_bits(self, job: Job) -> int:
        """The plan's guess is for any ensemble. If it is large, this one's is worth working out."""
        spare = self._plan.spare_bits(job)
        methods = self._methods.values()
        if spare > _FEW_BITS:
            forecasts = [
                bits_cancelled(method.element, max(method.cells), job.n, job.max_saturated)
                for method in methods
            ]
            spare = min(spare, max(forecasts, default=0))
        if any(method.bits_are_costly for method in methods):
            spare -= _MOST_OF_MARGIN  # An occasional second attempt costs less than these bits.
        return spare

    def _settle(self, job: Job, compute: Callable[[], Mapping[Key, arb]]) -> dict[Key, arb]:
        def with_bistability() -> Mapping[Key, arb]:
            factor = self._all_bistable(job)
            return {key: ball * factor for key, ball in compute().items()}

        balls = settle(with_bistability, self._digits, self.spare_bits[job])
        warn_if_outside(balls.values(), self._approximation)
        return balls

    def _all_bistable(self, job: Job) -> arb:
        """The chance that every element is bistable, if that is required (Eq. 2.2); or else 1."""
        elements_of_kind = Counter(self._labels[job].kinds)
        product = arb(1)
        for kind, chance in self._chance_bistable.items():
            product *= power(tight(chance), elements_of_kind[kind])
        return product


def _labels(jobs: Sequence[Job], catalogue: Catalogue) -> dict[Job, Labels]:
    """What the solvers know of each network's laws: their numbers, and which have one sign."""
    assignments = {job: Assignment(catalogue, job.network) for job in jobs}
    signs = {number: _sign(law) for number, law in enumerate(catalogue.weights.items)}
    one_signed = {number: sign for number, sign in signs.items() if sign != 0}
    return {
        job: Labels(assignment.kind_of, assignment.weight_of, one_signed)
        for job, assignment in assignments.items()
    }


def _sign(law: Law) -> int:
    """1 if a weight is never negative, −1 if it is never positive, and otherwise 0."""
    lower, upper = law.support
    if at_most(sympy.S.Zero, lower):
        return 1
    return -1 if at_most(upper, sympy.S.Zero) else 0


def warn_if_outside(balls: Iterable[arb], approximation: str) -> None:
    """Say so if an approximation gave something that is no probability."""
    if approximation and any(ball < 0 or ball > 1 for ball in balls):
        warnings.warn(
            f"{approximation} left [0, 1] and is returned unclipped; "
            "the quadrature method gives the exact value",
            SymctsnWarning,
            stacklevel=4,
        )
