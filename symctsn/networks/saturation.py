"""Apply Eq. 2.1 until nothing changes: the one kernel of sampling and classification.

A batch of networks is treated as one large network in disconnected parts. Every element starts
ACTIVE. In each round, all those whose bias clears a boundary saturate together, and only the
couplings that leave them are visited, so the work is linear in the couplings however many rounds
there are.

A tie is ACTIVE, and doubles must not break one: 0.1 + 0.2 does not exceed 0.3. So a bias clears a
boundary only by more than the rounding that the terms of that boundary can carry.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from symctsn.arithmetic.doubles import Doubles
from symctsn.model.status import Status
from symctsn.sigmoids.fold_doubles import fold_values
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import Sigmoid

Indices = NDArray[np.integer]
Links = tuple[Indices, Doubles, Indices]
"""The far ends and the weights of some elements' couplings, and how many each element has."""

STATUSES = (Status.ON, Status.OFF, Status.ACTIVE)
ON, OFF, ACTIVE = range(3)
"""Codes for the statuses. The first two also index the sides: R leads to ON, and L to OFF."""

BATCH_VALUES = 1 << 17
"""Parameters in one batch of networks: enough to amortise NumPy, few enough to stay in cache."""

_EPSILON = float(np.finfo(float).eps)
_EXTRA_TERMS = 4  # Roundings besides those of the sum: of the numbers given, gains and the fold.
_SIGN = np.array([[1.0], [-1.0]])


def batch_size(n: int, couplings: int) -> int:
    """Networks in one batch."""
    return max(1, BATCH_VALUES // (couplings + 2 * n))


class Wiring:
    """The couplings that each network of a batch may have, in the order of their senders."""

    def __init__(self, n: int, senders: Indices, receivers: Indices) -> None:
        self.n, self.size = n, len(senders)
        self.batch = batch_size(n, self.size)
        self._counts = np.bincount(senders, minlength=n)
        self._receivers = receivers.astype(np.int32)

    @classmethod
    def complete(cls, n: int) -> "Wiring":
        """Every entry of a `[from][to]` matrix but the diagonal, row by row."""
        return cls(n, *np.nonzero(~np.eye(n, dtype=bool)))

    def couplings(self, weights: Doubles) -> "Sparse":
        """Those of networks that have a row of weights each."""
        count = len(weights)
        receivers = self._receivers + self.n * np.arange(count, dtype=np.int32)[:, None]
        starts = np.zeros(count * self.n + 1, np.int32)
        np.cumsum(np.tile(self._counts, count), out=starts[1:])
        shape = (count * self.n,) * 2
        return Sparse(csr_array((weights.ravel(), receivers.ravel(), starts), shape=shape))


class Sparse:
    """The couplings of a batch, as a block-diagonal `[from][to]` matrix."""

    def __init__(self, matrix: csr_array) -> None:
        self._matrix = matrix

    def parts(self, elements: Indices) -> Iterable[Indices]:
        """The elements in groups, whose links can be held at once."""
        return [elements]

    def sums(self) -> tuple[Doubles, Doubles]:
        """The sum of each element's incoming weights, and of their sizes."""
        matrix, ones = self._matrix, np.ones(self._matrix.shape[0])
        sizes = csr_array((abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)
        return ones @ matrix, ones @ sizes

    def incoming(self, elements: Indices) -> Links:
        """The links that reach some elements."""
        return _rows(self._transposed, elements)

    def outgoing(self, elements: Indices) -> Links:
        """The links that leave them."""
        return _rows(self._matrix, elements)

    @cached_property
    def _transposed(self) -> csr_array:
        return self._matrix.T.tocsr()


class Dense:
    """One large network's `Wiring` and `Sparse` couplings in one. Its matrix is never copied.

    Each weight is multiplied by its receiver's gain.
    """

    def __init__(self, gains: Doubles) -> None:
        self.n, self._gains = len(gains), gains

    def couplings(self, weights: Doubles) -> "Dense":
        """Take the `[to][from]` matrix, whose diagonal is passed over."""
        self._weights = weights
        return self

    def parts(self, elements: Indices) -> Iterable[Indices]:
        """The elements in groups, whose links can be held at once."""
        step = 1 + BATCH_VALUES // self.n
        return (elements[first : first + step] for first in range(0, len(elements), step))

    def sums(self) -> tuple[Doubles, Doubles]:
        """The sum of each element's incoming weights, and of their sizes."""
        rows = (
            self.incoming(part)[1].reshape(-1, self.n) for part in self.parts(np.arange(self.n))
        )
        total, size = np.hstack([(each.sum(axis=1), abs(each).sum(axis=1)) for each in rows])
        return total, size

    def incoming(self, elements: Indices) -> Links:
        """The links that reach some elements."""
        return self._links(elements, self._weights[elements] * self._gains[elements, None])

    def outgoing(self, elements: Indices) -> Links:
        """The links that leave them."""
        return self._links(elements, self._weights.T[elements] * self._gains)

    def _links(self, elements: Indices, rows: Doubles) -> Links:
        count = len(elements)
        rows[np.arange(count), elements] = 0
        return np.tile(np.arange(self.n), count), rows.ravel(), np.full(count, self.n)


class Boundaries(NamedTuple):
    """u and l of Eq. 2.1. One that ties with the bias is equal to it."""

    upper: Doubles
    lower: Doubles
    tied: NDArray[np.bool_]


class Saturation:
    """The `status` code of every element, and the round in which it saturated, or 0.

    `weights` has a row for each network; the other arrays run through the elements of all. `inputs`
    has two rows, the least and the greatest external input. `met_tie` tells whether any decision
    rested on a tie.
    """

    def __init__(
        self,
        sigmoid: Sigmoid,
        wiring: Wiring | Dense,
        weights: Doubles,
        self_weights: Doubles,
        biases: Doubles,
        inputs: Doubles | float = 0.0,
    ) -> None:
        branches = [fold_values(side, sigmoid, self_weights) for side in SIDES]
        self._levels = np.stack([each.value for each in branches]) - inputs
        self._sizes = np.stack([each.size for each in branches]) + np.abs(inputs) + abs(biases)
        self._low, self._high = float(sigmoid.lower), float(sigmoid.upper)
        self._couplings, self._biases = wiring.couplings(weights), biases
        self.status = np.full(len(biases), ACTIVE, np.int8)
        self.rounds = np.zeros(len(biases), np.int32)
        self.met_tie = False
        self._settle(wiring.n)

    def boundaries(self, elements: Indices) -> Boundaries:
        """Eq. 2.1 for some elements, summed afresh from the present statuses of their senders."""
        parts = map(self._boundaries, self._couplings.parts(elements))
        return Boundaries(*map(np.concatenate, zip(*parts, strict=True)))

    def _boundaries(self, elements: Indices) -> Boundaries:
        senders, weights, lengths = self._couplings.incoming(elements)
        owner, status = np.repeat(np.arange(len(elements)), lengths), self.status[senders]
        least = weights * np.where(status == ON, self._high, self._low)
        most = weights * np.where(status == OFF, self._low, self._high)
        biases, found = self._biases[elements], []
        for side, terms in enumerate((np.minimum(least, most), np.maximum(least, most))):
            total, size, count = (
                np.bincount(owner, values, len(elements))
                for values in (terms, abs(terms), terms != 0)
            )
            boundary = self._levels[side, elements] - total
            rounding = _EPSILON * (count + _EXTRA_TERMS) * (self._sizes[side, elements] + size)
            found.append(np.where(abs(biases - boundary) <= rounding, biases, boundary))
        upper, lower = found
        return Boundaries(upper, lower, (upper == biases) | (lower == biases))

    def _settle(self, n: int) -> None:
        """Keep a running clearance for each side; where it is too small to trust, sum afresh."""
        couplings, count = self._couplings, len(self._biases)
        middle, span = (self._high + self._low) / 2, self._high - self._low
        total, size = couplings.sums()
        clearance = _SIGN * (self._biases + middle * total - self._levels) - span / 2 * size
        doubt = 8 * _EPSILON * (n + _EXTRA_TERMS) * (self._sizes + (abs(middle) + span) * size)
        near: Indices = np.flatnonzero((clearance >= -doubt).any(axis=0))
        step = 0
        while near.size:
            verdict = self._decide(near, clearance[:, near] > doubt[:, near])
            fresh, verdict = near[verdict != ACTIVE], verdict[verdict != ACTIVE]
            step += 1
            self.status[fresh], self.rounds[fresh] = verdict, step
            reached = [fresh[:0]]
            for senders in couplings.parts(fresh):
                # A sender that settles on a rail narrows each receiver's input from one end.
                receivers, weights, lengths = couplings.outgoing(senders)
                push = weights * np.repeat(
                    np.where(self.status[senders] == ON, span, -span), lengths
                )
                slots = receivers + count * (push < 0)
                np.add.at(clearance.reshape(-1), slots, abs(push))
                receivers = receivers[clearance.take(slots) >= -doubt.take(slots)]
                reached.append(_distinct(receivers, count))
            near = reached[1] if len(reached) == 2 else _distinct(np.concatenate(reached), count)
            near = near[self.status[near] == ACTIVE]

    def _decide(self, elements: Indices, clear: NDArray[np.bool_]) -> NDArray[np.int8]:
        verdict = _code(clear[ON], clear[OFF])
        if (unsure := np.flatnonzero(verdict == ACTIVE)).size:
            upper, lower, tied = self.boundaries(elements[unsure])
            biases = self._biases[elements[unsure]]
            verdict[unsure] = _code(biases > upper, biases < lower)
            self.met_tie |= bool(tied.any())
        return verdict


def _rows(matrix: csr_array, rows: Indices) -> Links:
    """The columns, values and lengths of some rows, without the checks of SciPy's indexing."""
    starts = matrix.indptr[rows]
    lengths = matrix.indptr[rows + 1] - starts
    entries = np.arange(lengths.sum()) + np.repeat(starts + lengths - lengths.cumsum(), lengths)
    return matrix.indices[entries], matrix.data[entries], lengths


def _code(on: NDArray[np.bool_], off: NDArray[np.bool_]) -> NDArray[np.int8]:
    return np.where(on, np.int8(ON), np.where(off, np.int8(OFF), np.int8(ACTIVE)))


def _distinct(elements: Indices, count: int) -> Indices:
    """Each element once. Unless they are very few, a mask is much quicker than sorting."""
    if 200 * len(elements) < count:
        ordered = np.sort(elements)
        return np.compress(np.diff(ordered, prepend=-1), ordered)
    seen = np.zeros(count, bool)
    seen[elements] = True
    return np.flatnonzero(seen)
