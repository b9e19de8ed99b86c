"""Drive the recurrence: share one table of χ, join the connected parts, and settle the digits."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball, power
from symctsn.arithmetic.precision import bits_for, settle
from symctsn.base import limits
from symctsn.element.methods import RateTable, warn_if_outside
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, bistable_part
from symctsn.piecewise.lattice import multiply
from symctsn.solvers import cost as effort
from symctsn.solvers.components import Group, components_of
from symctsn.solvers.recurrence import Outcome, Recurrence

Key = TypeVar("Key", bound=Hashable)


class Job(NamedTuple):
    """A network, and the most saturated elements that the question needs."""

    network: int | Architecture
    budget: int

    @property
    def n(self) -> int:
        return size_of(self.network)


def size_of(network: int | Architecture) -> int:
    """The number of elements."""
    return network if isinstance(network, int) else network.n


class Solver:
    """Answers questions about some networks of one ensemble. It refuses too much work at once."""

    def __init__(
        self, jobs: Sequence[Job], ensemble: Ensemble, digits: int, method: str, bistable: bool
    ) -> None:
        self._digits, bits = digits, bits_for(digits)
        self._share, ensemble = bistable_part(ensemble) if bistable else (sympy.S.One, ensemble)
        self._parts = {job: components_of(job.network) for job in jobs}
        shapes = {_shape(part.groups, job) for job in jobs for part in self._parts[job]}
        seconds = sum(effort.seconds(*shape, bits) for shape in shapes)
        limits.check_time(seconds, effort.REMEDY)
        self._recurrences = {shape: Recurrence(*shape) for shape in shapes}
        cells = set().union(*(recurrence.cells for recurrence in self._recurrences.values()))
        self._table = RateTable(ensemble, method, cells)
        most = max(map(self._spare, jobs))
        self.seconds = seconds + self._table.seconds(bits + most)
        limits.check_time(self.seconds, effort.REMEDY)

    def by_active(self, job: Job, wanted: Iterable[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m."""
        wanted = list(wanted)

        def compute() -> dict[int, arb]:
            law = self._joined(job, lambda outcome: outcome.on + outcome.off, job.budget)
            return {m: law[job.n - m] for m in wanted}

        return self._settle(job, compute)

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF) for every u + d ≤ n."""
        base = job.n + 1

        def compute() -> dict[tuple[int, int], arb]:
            law = self._joined(job, lambda outcome: outcome.on * base + outcome.off, base**2)
            return {(u, d): law[u * base + d] for u in range(base) for d in range(base - u)}

        return self._settle(job, compute)

    def by_element(self, job: Job) -> dict[tuple[int, int], arb]:
        """For each element, its chances of ON, OFF and ACTIVE under the keys (element, 0 to 2)."""

        def compute() -> dict[tuple[int, int], arb]:
            shapes = {_shape(part.groups, job) for part in self._parts[job]}
            shares = {shape: self._shares(self._recurrences[shape]) for shape in shapes}
            return {
                (element, status): chance
                for part in self._parts[job]
                for members, chances in zip(
                    part.members, shares[_shape(part.groups, job)], strict=True
                )
                for element in members
                for status, chance in enumerate(chances)
            }

        return self._settle(job, compute)

    def _shares(self, recurrence: Recurrence) -> list[list[arb]]:
        """The mean share of each group that is ON, OFF and ACTIVE."""
        totals = [[arb(0)] * 3 for _ in recurrence.groups]
        for pattern, _, _, probability in recurrence.solve(self._table.rates()):
            left = [group.size for group in recurrence.groups]
            for (group, status), count in zip(recurrence.axes, pattern, strict=True):
                if count:
                    totals[group][status] += count * probability
                    left[group] -= count
            for group, count in enumerate(left):
                if count:
                    totals[group][2] += count * probability
        sized = zip(totals, recurrence.groups, strict=True)
        return [[total / group.size for total in chances] for chances, group in sized]

    def _joined(self, job: Job, tally: Callable[[Outcome], int], most: int) -> Mapping[int, arb]:
        """The law of a tally that adds over connected parts, up to `most`."""
        laws: dict[tuple[tuple[Group, ...], int], dict[int, arb]] = {}
        total: dict[int, arb] = {0: arb(1)}
        for shape in (_shape(part.groups, job) for part in self._parts[job]):
            if shape not in laws:
                laws[shape] = defaultdict(arb)
                for outcome in self._recurrences[shape].solve(self._table.rates()):
                    laws[shape][tally(outcome)] += outcome.probability
            total = multiply(total, laws[shape], most + 1)
        return defaultdict(arb, total)

    def _settle(self, job: Job, compute: Callable[[], Mapping[Key, arb]]) -> dict[Key, arb]:
        def scaled() -> Mapping[Key, arb]:
            factor = power(ball(self._share), job.n)
            return {key: value * factor for key, value in compute().items()}

        values = settle(scaled, self._digits, self._spare(job))
        warn_if_outside(values.values())
        return values

    def _spare(self, job: Job) -> int:
        return max(effort.spare_bits(_shape(part.groups, job)[1]) for part in self._parts[job])


def _shape(groups: tuple[Group, ...], job: Job) -> tuple[tuple[Group, ...], int]:
    """All that a part's recurrence depends on, so that equal parts are solved once."""
    return groups, min(job.budget, sum(group.size for group in groups))
