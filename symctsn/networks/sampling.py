"""Estimate Eq. 7.2 by counting random networks. It shares only the model with the exact route."""

import secrets
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby
from typing import TYPE_CHECKING

import numpy as np

from symctsn.base import limits, numbers, text
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike
from symctsn.model.description import facts, heading
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Chances
from symctsn.networks import binomial
from symctsn.networks.draws import Draws, ParameterLaws, SampleRequest, seconds_per_network
from symctsn.networks.means import Totals
from symctsn.networks.saturation import ACTIVE, STATUSES
from symctsn.results.result import Result
from symctsn.results.table import CellValue, Table, Written

if TYPE_CHECKING:
    from symctsn.questions.elements import ElementProbabilities

MAX_SEED = 2**128

_MAX_ROWS = 30  # A longer table is printed in short.
_RESOLVED = 10**10  # Doubles tell apart sums of fractions whose terms are smaller than this.
_EXACT_IN_JSON = 2**53  # Some readers of JSON would round a larger integer.


@dataclass(frozen=True, repr=False)
class Sample(Result):
    """How many of some random networks had each M.

    Attributes
    ----------
    counts : tuple of int
        For each m, the networks with exactly m elements ACTIVE.
    count : int
        The networks drawn.
    seed : int
        It gives this sample again.
    confidence : float
        The level of the intervals.
    ensemble : Ensemble
        The laws from which they were drawn.
    architecture : Architecture or None
        The graph, or `None` for a complete network.
    bistable : bool
        If true, a network was counted only if every self-weight was above the critical weight.
    """

    counts: tuple[int, ...]
    count: int
    seed: int
    confidence: float
    ensemble: Ensemble
    architecture: Architecture | None
    bistable: bool
    _tallies: tuple[tuple[int, ...], ...]

    @property
    def n(self) -> int:
        """The number of elements."""
        return len(self.counts) - 1

    @property
    def probabilities(self) -> tuple[float, ...]:
        """The share of the networks with each m."""
        return tuple(hits / self.count for hits in self.counts)

    @cached_property
    def intervals(self) -> tuple[tuple[float, float], ...]:
        """The exact binomial (Clopper–Pearson) interval of each share."""
        return binomial.intervals(self.counts, self.count, self.confidence)

    def mean(self) -> float:
        """The mean of M in these networks; with `bistable`, in those in which every element is.

        Returns
        -------
        float
            An estimate of `Distribution.mean`, whose doubt `mean_interval` gives.
        """
        return self._totals().mean

    def mean_interval(self) -> tuple[float, float]:
        """An interval for the ensemble's mean of M, at the sample's `confidence`.

        It rests on the normal approximation, so its level is only approximate.

        Returns
        -------
        tuple of float
            Its lower and upper ends.
        """
        return self._totals().interval(self.confidence, 0, self.n)

    def _totals(self) -> Totals:
        """Those of M, over the networks that were counted."""
        if not any(self.counts):
            raise InputError(
                "none of these networks is all bistable, so M has no mean; draw more, or widen "
                "the self-weights"
            )
        by_m = list(enumerate(self.counts))
        return Totals(*(sum(m**power * hits for m, hits in by_m) for power in range(3)))

    @cached_property
    def elements(self) -> "ElementProbabilities | None":
        """How often each element was ON, OFF and ACTIVE, with intervals; `None` with `bistable`."""
        from symctsn.questions.elements import ElementProbabilities  # Sampling needs none of it.

        if self.bistable:
            return None
        shares = tuple(Chances(*(hits / self.count for hits in row)) for row in self._tallies)
        graph = self.architecture or Architecture.complete(self.n)
        by_size = self.architecture is None
        intervals = tuple(
            Chances(*binomial.intervals(row, self.count, self.confidence)) for row in self._tallies
        )
        return ElementProbabilities(
            shares,
            self.ensemble,
            graph,
            "sampling",
            _by_size=by_size,
            intervals=intervals,
            _confidence=self.confidence,
        )

    def _summary(self) -> Table:
        return shortened(self._table())

    def _table(self) -> Table:
        by_m = zip(self.counts, self.probabilities, self.intervals, strict=True)
        rows = [(self.n, m, hits, share, *ends) for m, (hits, share, ends) in enumerate(by_m)]
        event = "ACTIVE and all bistable" if self.bistable else "ACTIVE"
        title = f"M of {self.n} {event} in {count_and_seed(self)}"
        percent = text.percentage(self.confidence)
        key = f"lower and upper: the exact binomial {percent} interval of each frequency"
        about = {
            "method": "sampling",
            "count": self.count,
            "seed": seed_record(self.seed),
            "confidence": self.confidence,
            "bistable": self.bistable,
            "approximation": True,
        }
        return Table(
            [*heading(title, self.ensemble, self.architecture), key],
            ["n", "m", "count", "frequency", "lower", "upper"],
            rows,
            facts(self.ensemble, self.architecture, **about),
            glance="frequency",
            hidden=["n"],
        )


def shortened(table: Table) -> Table:
    """A long table by M, with one row for each run of the M that were never drawn.

    A row that disagrees with its exact value stays apart.
    """
    if len(table.rows) <= _MAX_ROWS:
        return table
    column = {name: position for position, name in enumerate(table.columns)}

    def can_merge(row: Sequence[CellValue]) -> bool:
        disagrees = "inside" in column and row[column["inside"]] is False
        return row[column["count"]] == 0 and not disagrees

    def merged(run: list[Sequence[CellValue]]) -> list[CellValue]:
        row, m = list(run[0]), column["m"]
        row[m] = Written(f"{run[0][m]} to {run[-1][m]}", run[0][m])
        if "inside" in column:
            exact = column["inside"] - 1  # That column is named after its method.
            greatest = max(member[exact] for member in run)
            if greatest:
                row[exact] = Written(f"≤ {greatest}", "")
        return row

    rows: list[Sequence[CellValue]] = []
    for mergeable, group in groupby(table.rows, can_merge):
        run = list(group)
        rows += [merged(run)] if mergeable and len(run) >= 3 else run
    return replace(table, rows=rows)


def count_and_seed(result: Sample) -> str:
    """What a title must say for a sample to be drawn again."""
    return f"{text.counted(result.count, 'random network')}, seed {result.seed}"


@documented
def sample(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    count: IntegerLike = 100_000,
    seed: IntegerLike | None = None,
    bistable: bool = False,
    confidence: NumberLike = 0.95,
) -> Sample:
    r"""Draw random networks, and count their ACTIVE elements.

    It shares no mathematics with `distribution`, so each checks the other. It also serves graphs
    that are too wide, and laws that are too general, for exact results.

    Parameters
    ----------
    n, ensemble
    count : int, default 100000
        How many networks to draw.
    seed : int, optional
        The same seed gives the same result. If none is given, the result reports a fresh one.
    bistable
    confidence : float, default 0.95
        The level of the intervals.

    Returns
    -------
    Sample
        It has `counts`, `probabilities` and `intervals` by M, the `mean` of M, and each element's
        frequencies.

    Raises
    ------
    InputError
        If `confidence` is not between 0 and 1, or the ensemble has symbolic bounds.
    LimitError

    Notes
    -----
    This estimates the paper's :math:`P(\tilde{\mathcal R}_M^N)`, as the points of Figure 4 do.

    Examples
    --------
    >>> import symctsn as ct
    >>> result = ct.sample(2, count=10_000, seed=1)
    >>> lower, upper = result.intervals[2]
    >>> sum(result.counts), lower < 0.21986 < upper
    (10000, True)
    """
    return take_sample(read_request(n, ensemble, count, seed, bistable, confidence))


def read_request(
    n: object, ensemble: object, count: object, seed: object, bistable: object, confidence: object
) -> SampleRequest:
    """Refuse bad arguments, and too much work, before any is done."""
    graph = n if isinstance(n, Architecture) else None
    size = graph.n if graph else numbers.whole(n, "N", least=1, most=limits.MAX_SAMPLED)
    networks = numbers.whole(count, "count", least=1)
    bistable = numbers.flag(bistable, "bistable")
    coverage, start = read_confidence(confidence), read_seed(seed)
    laws = read_ensemble(ensemble)
    request = SampleRequest(size, graph, laws, networks, start, bistable, coverage)
    affordable = limits.MAX_SECONDS / seconds_per_network(request)
    most = int(float(f"{affordable:.2g}"))  # Two significant digits, for the message.
    if networks > most:
        raise LimitError(
            f"count {quote(count)} would take past the limit of {limits.MAX_SECONDS // 60} "
            f"minutes; give at most {most} for this network"
        )
    return request


def read_confidence(confidence: object) -> float:
    """The level of some intervals."""
    coverage = float(numbers.bound(confidence, "confidence"))
    if not 0 < coverage < 1:
        raise InputError(f"confidence must be between 0 and 1, as 0.95 is, not {quote(confidence)}")
    return coverage


def read_seed(seed: object) -> int:
    """A user's seed; or a fresh one, short enough for any reader of JSON to keep all its digits."""
    return secrets.randbits(48) if seed is None else numbers.whole(seed, "seed", most=MAX_SEED)


def seed_record(seed: int) -> int | str:
    """A seed for JSON."""
    return seed if seed < _EXACT_IN_JSON else str(seed)


@np.errstate(under="ignore")
def take_sample(request: SampleRequest) -> Sample:
    """Draw and classify one batch at a time, so that memory does not grow with the count."""
    n, graph, ensemble = request.n, request.architecture, request.ensemble
    counts = np.zeros(n + 1, np.int64)  # Networks, by M.
    tallies = np.zeros((n, len(STATUSES)), np.int64)  # Networks, by element and by its status.
    draws, met_tie = Draws(request), False
    for batch in draws:
        status = batch.status.reshape(-1, n)
        counts += np.bincount((status == ACTIVE).sum(axis=1), minlength=n + 1)
        slots = status + len(STATUSES) * np.arange(n)  # In the rows of `tallies`, laid end to end.
        tallies += np.bincount(slots.ravel(), minlength=tallies.size).reshape(tallies.shape)
        met_tie |= batch.met_tie
    if met_tie:
        _warn_if_unresolved(draws.laws, ensemble)
    return Sample(
        tuple(counts.tolist()),
        request.networks,
        request.seed,
        request.confidence,
        ensemble,
        graph,
        request.bistable,
        tuple(map(tuple, tallies.tolist())),
    )


def _warn_if_unresolved(laws: ParameterLaws, ensemble: Ensemble) -> None:
    """A tie in doubles is a true tie, unless the ensemble's numbers have many digits."""
    given = {ensemble.sigmoid.gain, *chain.from_iterable(laws.inputs)}
    for law, _ in (*laws.biases, *laws.self_weights, *laws.weights):
        given.update(law.support, law.core)
    if any(number.is_Rational and max(abs(number.p), number.q) > _RESOLVED for number in given):
        warnings.warn(
            "some biases were too close to a boundary for doubles to tell, and were counted as "
            "ties, which are ACTIVE; the exact distribution tells them apart",
            SymctsnWarning,
            stacklevel=4,
        )
