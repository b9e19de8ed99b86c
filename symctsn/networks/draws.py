"""Draw the parameters of a batch of networks, each from the law that it is assigned."""

from collections.abc import Sequence

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Assignment, Catalogue, Numbering
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.networks.saturation import Indices, Wiring


class Draws:
    """The laws of a network's parameters, each with the columns of a batch that it fills."""

    def __init__(self, ensemble: Ensemble, network: int | Architecture, wiring: Wiring) -> None:
        catalogue = Catalogue(ensemble)
        assigned, kinds = Assignment(catalogue, network), catalogue.kinds.items
        self._wiring, self._connectivity = wiring, ensemble.connectivity
        edges = assigned.edges() if assigned.weight_of else [None]
        laws = [assigned.weight_of.get(edge, 0) for edge in edges]  # type: ignore[arg-type]
        self._slots = [
            columns_by_law([kind.bias for kind in kinds], assigned.kind_of),
            columns_by_law([kind.self_weight for kind in kinds], assigned.kind_of),
            columns_by_law(catalogue.weights.items, laws),
        ]
        self.inputs = np.array([kind.input for kind in kinds], float)[assigned.kind_of].T
        self.numbers = [end for kind in kinds for end in (*kind.input, ensemble.sigmoid.gain)]
        self.laws = [law for each in self._slots for law, _ in each]

    def batch(self, generator: np.random.Generator, count: int) -> list[Doubles]:
        """Biases, self-weights and couplings. Each network takes one run of the stream."""
        n, size, sparse = self._wiring.n, self._wiring.size, self._connectivity != 1
        uniform = generator.random((count, 2 * n + size * (1 + sparse)))
        *parts, presence = np.hsplit(uniform, [n, 2 * n, 2 * n + size])
        drawn = [*map(_drawn, self._slots, parts)]
        if sparse:
            drawn[2] *= presence < float(self._connectivity)
        return drawn


def columns_by_law(laws: Sequence[Law], chosen: Sequence[int]) -> list[tuple[Law, Indices]]:
    """Each distinct law that some column has chosen by its number, and those columns."""
    distinct = Numbering[Law]()
    numbers = np.array([*map(distinct, laws)], int)[list(chosen)]
    return [(distinct.items[each], np.flatnonzero(numbers == each)) for each in np.unique(numbers)]


def _drawn(columns: Sequence[tuple[Law, Indices]], shares: Doubles) -> Doubles:
    if len(columns) == 1:
        return np.asarray(columns[0][0].draw(shares))
    values = np.empty(shares.shape)
    for law, chosen in columns:
        values[:, chosen] = law.draw(shares[:, chosen])
    return values
