"""Draw and classify a sample's networks a batch at a time, and foresee how long that takes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble
from symctsn.networks.draws import Draws
from symctsn.networks.saturation import BATCH_VALUES, Saturation, Wiring, batch_size

_SECONDS_PER_COUPLING, _SECONDS_PER_ELEMENT, _SECONDS_PER_ROUND = 2e-8, 1.5e-7, 1e-4
_CASCADE, _WIDER = 50, 8  # After so many rounds, batches are so many times larger, to share them.


class Request(NamedTuple):
    """The arguments of `sample`, checked."""

    n: int
    architecture: Architecture | None
    ensemble: Ensemble
    networks: int
    seed: int
    bistable: bool
    confidence: float


class Batches:
    """The networks of a request, which are the same whatever the sizes of the batches."""

    def __init__(self, request: Request) -> None:
        n, graph, self._request = request.n, request.architecture, request
        self._wiring = (
            Wiring(n, *np.array(graph.edges, int).reshape(-1, 2).T) if graph else Wiring.complete(n)
        )
        self.draws = Draws(request.ensemble, graph or n, self._wiring)

    def __iter__(self) -> Iterator[Saturation]:
        request, wiring, draws = self._request, self._wiring, self.draws
        generator = np.random.Generator(np.random.PCG64(request.seed))
        sigmoid, done, size = request.ensemble.sigmoid, 0, wiring.batch
        for step in track(range(0, request.networks, wiring.batch), "batches of networks"):
            if step < done:
                continue
            biases, own, weights = draws.batch(generator, min(size, request.networks - done))
            if request.bistable:
                kept = (own > float(sigmoid.critical_weight)).all(axis=1)
                biases, own, weights = biases[kept], own[kept], weights[kept]
            inputs = np.tile(draws.inputs, len(biases)) if draws.inputs.any() else 0.0
            yield (
                found := Saturation(sigmoid, wiring, weights, own.ravel(), biases.ravel(), inputs)
            )
            done += size
            if found.rounds.max(initial=0) > _CASCADE:
                size = _widened(wiring.n, wiring.size)


def seconds_each(request: Request) -> float:
    """Roughly the time of one network. Where a long cascade could matter, a trial batch tells."""
    n, graph = request.n, request.architecture
    couplings = len(graph.edges) if graph else n * (n - 1)
    seconds = couplings * _SECONDS_PER_COUPLING + n * _SECONDS_PER_ELEMENT
    per_round = _SECONDS_PER_ROUND / _widened(n, couplings)
    if n < _CASCADE or request.networks < limits.MAX_SECONDS / (seconds + n * per_round) / 2:
        return seconds
    trial = next(iter(Batches(request._replace(networks=10, seed=0, bistable=False))))
    return seconds + per_round * int(trial.rounds.max())


def _widened(n: int, couplings: int) -> int:
    return batch_size(n, couplings) * (_WIDER if couplings < BATCH_VALUES else 1)
