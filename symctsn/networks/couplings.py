"""The weights of a batch of networks, stored so that an element's neighbours are quick to find.

Many small networks are one sparse matrix, with a block for each. One large network keeps its own
dense matrix. Both answer the same questions, and neither holds the self-weights.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from symctsn.arithmetic.doubles import Doubles

Indices = NDArray[np.integer]

BATCH_VALUES = 1 << 17
"""Parameters in one batch of networks: enough to amortise NumPy, few enough to stay in cache."""


def batch_size(n: int, couplings: int) -> int:
    """How many networks, each of `n` elements and so many couplings, make one batch."""
    return max(1, BATCH_VALUES // (couplings + 2 * n))


def is_large(n: int) -> bool:
    """Whether one complete network has more weights than a batch."""
    return n * n > BATCH_VALUES


class Neighbours(NamedTuple):
    """The couplings of some elements, one element's after another's."""

    far_ends: Indices
    weights: Doubles
    counts: Indices
    """How many of the couplings belong to each element."""


class Wiring:
    """The couplings that each network of a batch may have, in the order of their senders."""

    def __init__(self, n: int, senders: Indices, receivers: Indices) -> None:
        self.n = n
        self.coupling_count = len(senders)
        self.batch_size = batch_size(n, self.coupling_count)
        self._out_degrees = np.bincount(senders, minlength=n)
        self._receivers = receivers.astype(np.int32)

    @classmethod
    def complete(cls, n: int) -> Self:
        """Every entry of a `[from][to]` matrix but the diagonal, row by row."""
        return cls(n, *np.nonzero(~np.eye(n, dtype=bool)))

    def matrices(self, weights: Doubles, self_weights: Doubles) -> Doubles:
        """The dense `[to][from]` matrices of some networks, given a row of each for each."""
        elements = np.arange(self.n)
        matrices = np.zeros((len(weights), self.n, self.n))
        matrices[:, self._receivers, elements.repeat(self._out_degrees)] = weights
        matrices[:, elements, elements] = self_weights
        return matrices

    def totals(self, weights: Doubles) -> Doubles:
        """Σ w over the couplings into each element, given a row of weights for each network."""
        slots = self._receivers + self.n * np.arange(len(weights))[:, None]
        totals = np.bincount(slots.ravel(), weights.ravel(), len(weights) * self.n)
        return np.asarray(totals, float).reshape(-1, self.n)

    def with_weights(self, weights: Doubles) -> "SparseCouplings":
        """The couplings of some networks, given a row of weights for each."""
        networks = len(weights)
        elements = networks * self.n
        first_elements = self.n * np.arange(networks, dtype=np.int32)
        receivers = self._receivers + first_elements[:, None]
        row_starts = np.zeros(elements + 1, np.int32)
        np.cumsum(np.tile(self._out_degrees, networks), out=row_starts[1:])
        matrix = csr_array((weights.ravel(), receivers.ravel(), row_starts), (elements, elements))
        return SparseCouplings(self.n, matrix)


class SparseCouplings:
    """Those of many networks of `n` elements, as a block-diagonal `[from][to]` matrix."""

    def __init__(self, n: int, matrix: csr_array) -> None:
        self.n = n
        self._matrix = matrix

    def chunks(self, elements: Indices) -> Iterable[Indices]:
        """The elements in groups whose neighbours fit in memory. Here they all do."""
        return [elements]

    def sums(self) -> tuple[Doubles, Doubles]:
        """Σ w and Σ |w|, over the couplings into each element."""
        matrix, ones = self._matrix, np.ones(self._matrix.shape[0])
        sizes = csr_array((abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)
        return ones @ matrix, ones @ sizes

    def incoming(self, elements: Indices) -> Neighbours:
        """The senders to some elements."""
        return _rows(self._transposed, elements)

    def outgoing(self, elements: Indices) -> Neighbours:
        """The receivers from some elements."""
        return _rows(self._matrix, elements)

    @cached_property
    def _transposed(self) -> csr_array:
        return self._matrix.T.tocsr()


class DenseCouplings:
    """Those of one large network, from its `[to][from]` matrix, which is never copied whole.

    Each weight is multiplied by its receiver's gain as it is read, and the diagonal is read as 0.
    """

    def __init__(self, weights: Doubles, gains: Doubles) -> None:
        self.n = len(gains)
        self._weights = weights
        self._gains = gains

    def chunks(self, elements: Indices) -> Iterable[Indices]:
        """The elements in groups whose neighbours fit in memory."""
        step = 1 + BATCH_VALUES // self.n
        return (elements[first : first + step] for first in range(0, len(elements), step))

    def sums(self) -> tuple[Doubles, Doubles]:
        """Σ w and Σ |w|, over the couplings into each element."""
        totals, sizes = np.empty(self.n), np.empty(self.n)
        for chunk in self.chunks(np.arange(self.n)):
            rows = self.incoming(chunk).weights.reshape(-1, self.n)
            totals[chunk], sizes[chunk] = rows.sum(axis=1), abs(rows).sum(axis=1)
        return totals, sizes

    def incoming(self, elements: Indices) -> Neighbours:
        """The senders to some elements."""
        return self._neighbours(elements, self._weights[elements] * self._gains[elements, None])

    def outgoing(self, elements: Indices) -> Neighbours:
        """The receivers from some elements."""
        return self._neighbours(elements, self._weights.T[elements] * self._gains)

    def _neighbours(self, elements: Indices, rows: Doubles) -> Neighbours:
        count = len(elements)
        rows[np.arange(count), elements] = 0
        return Neighbours(np.tile(np.arange(self.n), count), rows.ravel(), np.full(count, self.n))


Couplings = SparseCouplings | DenseCouplings


def _rows(matrix: csr_array, rows: Indices) -> Neighbours:
    """Some rows of a matrix, without the slow checks of SciPy's indexing."""
    starts = matrix.indptr[rows]
    lengths = matrix.indptr[rows + 1] - starts
    starts_in_result = lengths.cumsum() - lengths
    entries = np.arange(lengths.sum()) + np.repeat(starts - starts_in_result, lengths)
    return Neighbours(matrix.indices[entries], matrix.data[entries], lengths)
