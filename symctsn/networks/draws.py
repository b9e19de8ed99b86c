"""Draw an ensemble's networks a batch at a time, and foresee how long that takes.

Each network takes one run of the random stream: a number for each bias, then for each self-weight,
then for each weight, and if the connectivity is below 1, for whether each coupling is present. So a
seed gives the same networks whatever the sizes of the batches. A clamped element takes its number
too, so a clamp leaves every other parameter as it was.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue, Numbering
from symctsn.model.clamp import Clamp
from symctsn.model.ensemble import Ensemble, effective_sigmoid
from symctsn.model.laws.law import Law
from symctsn.networks.centering import center_crossing_biases
from symctsn.networks.clamps import bias_of, check_outweighed
from symctsn.networks.couplings import BATCH_VALUES, Indices, Wiring, batch_size
from symctsn.networks.saturation import Saturation

# Rough costs, which serve only to refuse a sample that would take too long.
_SECONDS_PER_COUPLING = 2e-8
_SECONDS_PER_ELEMENT = 1.5e-7
_SECONDS_PER_ROUND = 1e-4  # Of a whole batch.

# A round costs much the same however few elements saturate in it. So once a batch has taken more
# than `_LONG_CASCADE` rounds, later ones are `_WIDER` times as large. This affects speed alone.
_LONG_CASCADE = 50
_WIDER = 8

ColumnsByLaw = list[tuple[Law, Indices | slice]]
"""Laws, each with the columns that have it, in an array that has a row for each network."""


class SampleRequest(NamedTuple):
    """The arguments of `sample`, checked."""

    n: int
    architecture: Architecture | None
    ensemble: Ensemble
    networks: int
    seed: int
    bistable: bool
    confidence: float


class ParameterLaws:
    """The laws of one network's `biases`, `self_weights` and `weights`, and its `inputs`.

    The weights are in the order of the edges. `inputs` has each element's exact interval. `clamps`
    has the bias that stands for each element's clamp, or 0.
    """

    def __init__(self, ensemble: Ensemble, network: int | Architecture) -> None:
        catalogue = Catalogue(ensemble)
        assignment = Assignment(catalogue, network)
        kinds, kind_of = catalogue.kinds.items, assignment.kind_of
        self.inputs = [kinds[kind].input for kind in kind_of]
        self.inputs_in_doubles = np.array([kind.input for kind in kinds], float)[kind_of]
        self.clamps = np.array([bias_of(kind.clamp) for kind in kinds])[kind_of]
        self.biases = _columns_by_law([kind.bias for kind in kinds], kind_of)
        self.self_weights = _columns_by_law([kind.self_weight for kind in kinds], kind_of)
        self.weights: ColumnsByLaw = [(ensemble.weight, slice(None))]
        if assignment.weight_of:  # Only then is it worth going through millions of edges.
            law_of = [assignment.weight_of.get(edge, 0) for edge in assignment.edges()]
            self.weights = _columns_by_law(catalogue.weights.items, law_of)


class DrawnBatch(NamedTuple):
    """What was drawn for some networks, with a row for each, and the `clamps` that they share.

    `offsets` are the draws from the laws of the biases, before any clamp or center-crossing.
    """

    offsets: Doubles
    self_weights: Doubles
    weights: Doubles
    clamps: Doubles

    def with_clamp(self, element: int, clamp: Clamp) -> Self:
        """The same networks, with this clamp on the element at a position."""
        clamps = self.clamps.copy()
        clamps[element] = bias_of(clamp)
        return self._replace(clamps=clamps)

    def without_edge(self, edge: int) -> Self:
        """The same networks, without the edge at a position in the order of the edges."""
        weights = self.weights.copy()
        weights[:, edge] = 0
        return self._replace(weights=weights)


class Draws:
    """The networks of a request. Iterating gives the `Saturation` of each batch in turn.

    `next_parameters` gives the same networks' numbers instead. `next_batch` gives their draws,
    which may be changed before they go to `biases` or `saturation`.
    """

    def __init__(self, request: SampleRequest) -> None:
        self._request = request
        self._generator = random_stream(request.seed)
        if request.architecture:
            senders, receivers = np.array(request.architecture.edges, int).reshape(-1, 2).T
            self.wiring = Wiring(request.n, senders, receivers)
        else:
            self.wiring = Wiring.complete(request.n)
        self.laws = ParameterLaws(request.ensemble, request.architecture or request.n)

    def __iter__(self) -> Iterator[Saturation]:
        networks, wiring = self._request.networks, self.wiring
        done, size = 0, wiring.batch_size
        # Progress is counted in batches of the first size, so a wider one covers several steps.
        for start in track(range(0, networks, wiring.batch_size), "batches of networks"):
            if start < done:
                continue
            saturation = self.saturation(self.next_batch(min(size, networks - done)))
            yield saturation
            done += size
            if saturation.rounds.max(initial=0) > _LONG_CASCADE:
                size = _wide_batch_size(wiring.n, wiring.coupling_count)

    def next_parameters(self, count: int) -> tuple[Doubles, Doubles, Doubles]:
        """The biases, self-weights and weights of the next networks, with a row for each."""
        batch = self.next_batch(count)
        return self.biases(batch), batch.self_weights, batch.weights

    def next_batch(self, count: int) -> DrawnBatch:
        """The draws of the next networks."""
        n, couplings = self.wiring.n, self.wiring.coupling_count
        connectivity = self._request.ensemble.connectivity
        parameters = 2 * n + couplings
        run_length = parameters if connectivity == 1 else parameters + couplings
        shares = self._generator.random((count, run_length))
        offsets = _draw(self.laws.biases, shares[:, :n])
        self_weights = _draw(self.laws.self_weights, shares[:, n : 2 * n])
        weights = _draw(self.laws.weights, shares[:, 2 * n : parameters])
        if connectivity != 1:
            is_present = shares[:, parameters:] < float(connectivity)
            weights *= is_present
        return DrawnBatch(offsets, self_weights, weights, self.laws.clamps)

    def biases(self, batch: DrawnBatch) -> Doubles:
        """The real biases of a batch's networks. Center-crossing follows the batch's weights."""
        ensemble, biases = self._request.ensemble, batch.offsets
        if ensemble.center_crossing:
            total_weights = batch.self_weights + self.wiring.totals(batch.weights)
            biases = biases + center_crossing_biases(ensemble.sigmoid, total_weights)
        return self._clamped(biases, batch)

    def saturation(self, batch: DrawnBatch) -> Saturation:
        """A batch's statuses. With `bistable`, only those of the networks in P(R) of Eq. 2.2.

        Center-crossing is left to the shifted sigmoid, so no offset is lost in the rounding of Σw.
        """
        sigmoid = effective_sigmoid(self._request.ensemble)
        biases = self._clamped(batch.offsets, batch)
        self_weights, weights = batch.self_weights, batch.weights
        if self._request.bistable:
            kept = (self_weights > float(sigmoid.critical_weight)).all(axis=1)
            biases, self_weights, weights = biases[kept], self_weights[kept], weights[kept]
        intervals = self.laws.inputs_in_doubles
        inputs = np.tile(intervals.T, len(biases)) if intervals.any() else 0.0
        couplings = self.wiring.with_weights(weights)
        return Saturation(sigmoid, couplings, self_weights.ravel(), biases.ravel(), inputs)

    def _clamped(self, biases: Doubles, batch: DrawnBatch) -> Doubles:
        """Some biases, with those of the batch's clamped elements replaced."""
        if not batch.clamps.any():
            return biases
        total_weight = _greatest(batch.self_weights) + self.wiring.n * _greatest(batch.weights)
        sigmoid = self._request.ensemble.sigmoid
        check_outweighed(sigmoid, total_weight, _greatest(self.laws.inputs_in_doubles))
        return np.where(batch.clamps != 0, batch.clamps, biases)


def random_stream(seed: int, jumps: int = 0) -> np.random.Generator:
    """A seed's random numbers. Each count of `jumps` gives a stream that is apart from the rest."""
    return np.random.Generator(np.random.PCG64(seed).jumped(jumps))


def seconds_per_network(request: SampleRequest) -> float:
    """Roughly the time of one network. Where a long cascade could matter, a trial batch tells."""
    n, graph = request.n, request.architecture
    couplings = len(graph.edges) if graph else n * (n - 1)
    seconds = couplings * _SECONDS_PER_COUPLING + n * _SECONDS_PER_ELEMENT
    per_round = _SECONDS_PER_ROUND / _wide_batch_size(n, couplings)
    at_worst = seconds + n * per_round  # There are at most n rounds.
    well_within_limit = request.networks < limits.MAX_SECONDS / at_worst / 2
    if n < _LONG_CASCADE or well_within_limit:
        return seconds
    trial = next(iter(Draws(request._replace(networks=10, seed=0, bistable=False))))
    return seconds + per_round * int(trial.rounds.max())


def _greatest(values: Doubles) -> float:
    """The greatest size of any of them."""
    return float(max(values.max(initial=0), -values.min(initial=0)))


def _wide_batch_size(n: int, couplings: int) -> int:
    usual = batch_size(n, couplings)
    return usual * _WIDER if couplings < BATCH_VALUES else usual


def _columns_by_law(laws: Sequence[Law], law_of: Sequence[int]) -> ColumnsByLaw:
    """Gather the columns, where column i has `laws[law_of[i]]`. Equal laws count as one."""
    distinct = Numbering[Law]()
    numbers = np.array([distinct(law) for law in laws], int)[list(law_of)]
    return [
        (distinct.items[number], np.flatnonzero(numbers == number)) for number in np.unique(numbers)
    ]


def _draw(laws: ColumnsByLaw, shares: Doubles) -> Doubles:
    """Turn numbers that are uniform on [0, 1) into draws from the law of their column."""
    if len(laws) == 1:
        [(law, _)] = laws
        return np.asarray(law.draw(shares))
    values = np.empty(shares.shape)
    for law, columns in laws:
        values[:, columns] = law.draw(shares[:, columns])
    return values
