"""From an ensemble to balls that enclose its probabilities.

1. A `Plan` gives each part of a network to a solver, and lists the counts of inputs at which the
   solvers need an element's chances.
2. A `Tabulation` gives those chances, from χ (Eq. 7.1), by one of the methods.
3. The solvers combine them into the law of the network (Eq. 7.2 and 7.8).
4. `settle` repeats 2 and 3 at a higher precision, until the balls are tight enough to round.
"""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from flint import arb

from symctsn.arithmetic.balls import power, tight
from symctsn.arithmetic.cores import threads
from symctsn.arithmetic.precision import bits_for, settle
from symctsn.base import limits
from symctsn.base.errors import SymctsnWarning
from symctsn.element.methods import METHODS
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Catalogue
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Chances
from symctsn.questions.tabulation import Tabulation, labels_of
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.rings import BALLS, Ring
from symctsn.solvers.solver import ChanceTable

Key = TypeVar("Key", bound=Hashable)
Answer = TypeVar("Answer")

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
        self._labels = {job: labels_of(job.network, catalogue) for job in jobs}
        self._plan = Plan(self._labels, bits_for(digits), time_limit)
        self._tabulation = Tabulation(catalogue, self._plan.cells, method, bistable)
        self.spare_bits = {job: self._tabulation.spare_bits(self._plan, job) for job in jobs}
        bits = bits_for(digits) + max(self.spare_bits.values())
        self.seconds = self._plan.seconds + self._tabulation.seconds(bits)
        limits.check_time(self.seconds)

    def by_active(self, job: Job, wanted: Sequence[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m: Eq. 7.2."""

        def compute() -> dict[int, arb]:
            by_saturated = solve(self._plan.law, job, self._tabulation.table())
            return {m: by_saturated[job.n - m] for m in wanted}

        return self._settle(job, compute)

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF) for every u + d ≤ n. The job is the law of (n + 1)·u + d."""
        base = job.n + 1

        def compute() -> dict[tuple[int, int], arb]:
            law = solve(self._plan.law, job, self._tabulation.table())
            return {(u, d): law[u * base + d] for u in range(base) for d in range(base - u)}

        return self._settle(job, compute)

    def by_status(self, job: Job) -> Chances:
        """One element's chances of ending ON, OFF and ACTIVE, where all elements are alike."""

        def compute() -> dict[int, arb]:
            return dict(enumerate(solve(self._plan.marginals, job, self._tabulation.table())[0]))

        return Chances(*self._settle(job, compute).values())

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
        for kind, chance in self._tabulation.chance_bistable.items():
            product *= power(tight(chance), elements_of_kind[kind])
        return product


def solve(step: Callable[[Job, ChanceTable, Ring], Answer], job: Job, table: ChanceTable) -> Answer:
    """Run a plan's `law`, `marginals` or `total` on a table of balls."""
    with threads(job.max_saturated >= _MANY_SATURATED):
        return step(job, table, BALLS)


def warn_if_outside(balls: Iterable[arb], approximation: str) -> None:
    """Say so if an approximation gave something that is no probability."""
    if approximation and any(ball < 0 or ball > 1 for ball in balls):
        warnings.warn(
            f"{approximation} left [0, 1] and is returned unclipped; "
            "the quadrature method gives the exact value",
            SymctsnWarning,
            stacklevel=4,
        )
