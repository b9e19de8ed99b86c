"""Draw real networks and classify them: the check that shares only the model with the exact way."""

import secrets
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symctsn.base import limits, numbers, text
from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
from symctsn.base.pickles import stored
from symctsn.base.progress import track
from symctsn.empirical import binomial
from symctsn.empirical.saturation import ACTIVE, STATUSES, Saturation, Wiring
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, Range, read_ensemble
from symctsn.model.parameters import Doubles
from symctsn.model.status import Chances
from symctsn.questions.results import ElementProbabilities, caveat

MAX_COMPLETE = 4000
"""Elements in a complete network that is sampled."""

MAX_SEED = 2**128

_SECONDS_PER_COUPLING, _SECONDS_PER_ELEMENT = 2e-8, 1.5e-7
_RESOLVED = 10**10  # Doubles tell apart sums of fractions whose terms are smaller than this.


@stored
@dataclass(frozen=True, repr=False)
class Sample(text.Tabular):
    """`counts[m]` of the `count` networks drawn had exactly m elements ACTIVE.

    `intervals[m]` is the exact binomial interval around `probabilities[m]`, at the level
    `confidence`. With `bistable`, a network is counted only if every self-weight is above w*.
    `architecture` is `None` for a complete network.
    """

    counts: tuple[int, ...]
    count: int
    seed: int
    confidence: float
    ensemble: Ensemble
    architecture: Architecture | None
    bistable: bool
    _tallies: tuple[tuple[int, ...], ...]

    _RIGHT = (0, 1)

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
        """Clopper and Pearson's interval for each m."""
        return binomial.intervals(self.counts, self.count, self.confidence)

    @cached_property
    def elements(self) -> ElementProbabilities | None:
        """How often each element was ON, OFF and ACTIVE; `None` with `bistable`."""
        if self.bistable:
            return None
        shares = tuple(Chances(*(hits / self.count for hits in row)) for row in self._tallies)
        graph = self.architecture or Architecture.complete(self.n)
        return ElementProbabilities(shares, self.ensemble, graph, "sampling")

    def _title(self) -> str:
        return f"M of {self.n} ACTIVE{caveat('', self.bistable)} in {drawn(self)}: {self.ensemble}"

    def _table(self) -> tuple[list[str], list[list[object]]]:
        rows: list[list[object]] = [
            [m, hits, f"[{lower:.4g}, {upper:.4g}]", text.glance(hits / self.count)]
            for m, (hits, (lower, upper)) in enumerate(
                zip(self.counts, self.intervals, strict=True)
            )
        ]
        return ["M", "count", f"{level(self)} interval", ""], rows


def drawn(result: Sample) -> str:
    """What a title must say for a sample to be drawn again."""
    return f"{text.counted(result.count, 'random network')}, seed {result.seed}"


def level(result: Sample) -> str:
    """The confidence as a percentage."""
    return f"{100 * result.confidence:.14g}%"


def sample(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    count: int = 100_000,
    seed: int | None = None,
    bistable: bool = False,
    confidence: float = 0.95,
) -> Sample:
    """Draw `count` networks of size `n`, or on an architecture, and count their ACTIVE elements.

    The same seed gives the same result. If none is given, the result reports a fresh one.

    >>> result = sample(2, count=10_000, seed=1)
    >>> lower, upper = result.intervals[2]
    >>> sum(result.counts), lower < 0.21986 < upper
    (10000, True)
    """
    return run(read_plan(n, ensemble, count, seed, bistable, confidence))


class Plan(NamedTuple):
    """The arguments of `sample`, checked."""

    n: int
    architecture: Architecture | None
    ensemble: Ensemble
    networks: int
    seed: int
    bistable: bool
    confidence: float


def read_plan(
    n: object, ensemble: object, count: object, seed: object, bistable: object, confidence: object
) -> Plan:
    """Refuse bad arguments, and too much work, before any is done."""
    graph = n if isinstance(n, Architecture) else None
    size = graph.n if graph else numbers.whole(n, "N", least=1, most=MAX_COMPLETE)
    networks = numbers.whole(count, "count", least=1)
    couplings = len(graph.edges) if graph else size * (size - 1)
    seconds = couplings * _SECONDS_PER_COUPLING + size * _SECONDS_PER_ELEMENT
    if networks > (most := int(float(f"{limits.MAX_SECONDS / seconds:.2g}"))):
        raise LimitError(
            f"count {quote(count)} would take past the limit of {limits.MAX_SECONDS // 60} "
            f"minutes; give at most {most} for this network"
        )
    bistable = numbers.flag(bistable, "bistable")
    coverage = numbers.bound(confidence, "confidence")
    if not 0 < float(coverage) < 1:
        raise InputError(f"confidence must be between 0 and 1, as 0.95 is, not {quote(confidence)}")
    # A fresh seed is short enough for any reader of JSON to keep all of its digits.
    start = secrets.randbits(48) if seed is None else numbers.whole(seed, "seed", most=MAX_SEED)
    return Plan(size, graph, read_ensemble(ensemble), networks, start, bistable, float(coverage))


def run(plan: Plan) -> Sample:
    """Draw and classify one batch at a time, so that memory does not grow with the count."""
    n, graph, ensemble = plan.n, plan.architecture, plan.ensemble
    wiring = (
        Wiring(n, *np.array(graph.edges, int).reshape(-1, 2).T) if graph else Wiring.complete(n)
    )
    generator = np.random.Generator(np.random.PCG64(plan.seed))
    counts, tallies = np.zeros(n + 1, np.int64), np.zeros((n, len(STATUSES)), np.int64)
    met_tie = False
    for done in track(range(0, plan.networks, wiring.batch), "batches of networks"):
        batch = min(wiring.batch, plan.networks - done)
        biases, self_weights, weights = _draw(generator, batch, wiring, ensemble)
        if plan.bistable:
            kept = (self_weights > float(ensemble.sigmoid.critical_weight)).all(axis=1)
            biases, self_weights, weights = biases[kept], self_weights[kept], weights[kept]
        found = Saturation(ensemble.sigmoid, wiring, weights, self_weights.ravel(), biases.ravel())
        status = found.status.reshape(-1, n)
        counts += np.bincount((status == ACTIVE).sum(axis=1), minlength=n + 1)
        slots = status + len(STATUSES) * np.arange(n)
        tallies += np.bincount(slots.ravel(), minlength=tallies.size).reshape(tallies.shape)
        met_tie |= found.met_tie
    if met_tie:
        _warn_if_unresolved(ensemble)
    return Sample(
        tuple(counts.tolist()),
        plan.networks,
        plan.seed,
        plan.confidence,
        ensemble,
        graph,
        plan.bistable,
        tuple(map(tuple, tallies.tolist())),
    )


def _draw(
    generator: np.random.Generator, count: int, wiring: Wiring, ensemble: Ensemble
) -> tuple[Doubles, Doubles, Doubles]:
    """Biases, self-weights and couplings. A network takes one run of the stream, in any batch."""
    n, sparse = wiring.n, ensemble.connectivity != 1
    uniform = generator.random((count, 2 * n + wiring.size * (1 + sparse)))
    biases, self_weights, weights, presence = np.hsplit(uniform, [n, 2 * n, 2 * n + wiring.size])
    weights = _spread(weights, ensemble.weight)
    if sparse:
        weights *= presence < float(ensemble.connectivity)
    return _spread(biases, ensemble.bias), _spread(self_weights, ensemble.self_weight), weights


def _spread(uniform: Doubles, bounds: Range) -> Doubles:
    values = uniform * float(bounds.upper - bounds.lower)
    values += float(bounds.lower)
    return values


def _warn_if_unresolved(ensemble: Ensemble) -> None:
    ends = (*ensemble.bias, *ensemble.weight, *ensemble.self_weight, ensemble.sigmoid.gain)
    if any(max(abs(end.p), end.q) > _RESOLVED for end in ends):
        warnings.warn(
            "some biases were too close to a boundary for doubles to tell, and were counted as "
            "ties, which are ACTIVE; the exact distribution tells them apart",
            SymctsnWarning,
            stacklevel=4,
        )
