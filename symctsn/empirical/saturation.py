"""Apply Eq. 2.1 until nothing changes: the one kernel of sampling and classification.

A batch of networks is treated as one large network in disconnected parts. Every element starts
ACTIVE. In each round, all those whose bias clears a boundary saturate together, and only the
couplings that leave them are visited, so the work is linear in the couplings however many rounds
there are.

A tie is ACTIVE, and doubles must not break one: 0.1 + 0.2 does not exceed 0.3. So a bias clears a
boundary only by more than the rounding that the terms of that boundary can carry.
"""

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

STATUSES = (Status.ON, Status.OFF, Status.ACTIVE)
ON, OFF, ACTIVE = range(3)
"""Codes for the statuses. The first two also index the sides: R leads to ON, and L to OFF."""

BATCH_VALUES = 1 << 17
"""Parameters in one batch of networks: enough to amortise NumPy, few enough to stay in cache."""

_EPSILON = float(np.finfo(float).eps)
_EXTRA_TERMS = 4  # Roundings besides those of the sum: of the numbers given, gains and the fold.
_SIGN = np.array([[1.0], [-1.0]])


class Wiring:
    """The couplings that each network of a batch may have, in the order of their senders."""

    def __init__(self, n: int, senders: Indices, receivers: Indices) -> None:
        self.n, self.size = n, len(senders)
        self.batch = max(1, BATCH_VALUES // (self.size + 2 * n))
        self._counts = np.bincount(senders, minlength=n)
        self._receivers = receivers.astype(np.int32)

    @classmethod
    def complete(cls, n: int) -> "Wiring":
        """Every entry of a `[from][to]` matrix but the diagonal, row by row."""
        return cls(n, *np.nonzero(~np.eye(n, dtype=bool)))

    def couplings(self, weights: Doubles) -> csr_array:
        """The block-diagonal `[from][to]` matrix of networks that have a row of weights each."""
        count = len(weights)
        receivers = self._receivers + self.n * np.arange(count, dtype=np.int32)[:, None]
        starts = np.zeros(count * self.n + 1, np.int32)
        np.cumsum(np.tile(self._counts, count), out=starts[1:])
        return csr_array((weights.ravel(), receivers.ravel(), starts), shape=(count * self.n,) * 2)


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
        wiring: Wiring,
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
        senders, weights, lengths = _rows(self._incoming, elements)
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

    @cached_property
    def _incoming(self) -> csr_array:
        return self._couplings.T.tocsr()

    def _settle(self, n: int) -> None:
        """Keep a running clearance for each side; where it is too small to trust, sum afresh."""
        couplings, count = self._couplings, len(self._biases)
        middle, span = (self._high + self._low) / 2, self._high - self._low
        sizes = csr_array(
            (abs(couplings.data), couplings.indices, couplings.indptr), (count, count)
        )
        total, size = np.ones(count) @ couplings, np.ones(count) @ sizes
        clearance = _SIGN * (self._biases + middle * total - self._levels) - span / 2 * size
        doubt = 8 * _EPSILON * (n + _EXTRA_TERMS) * (self._sizes + (abs(middle) + span) * size)
        near: Indices = np.flatnonzero((clearance >= -doubt).any(axis=0))
        step = 0
        while near.size:
            verdict = self._decide(near, clearance[:, near] > doubt[:, near])
            fresh, verdict = near[verdict != ACTIVE], verdict[verdict != ACTIVE]
            step += 1
            self.status[fresh], self.rounds[fresh] = verdict, step
            # A sender that settles on a rail narrows each receiver's input from one end.
            receivers, weights, lengths = _rows(couplings, fresh)
            push = weights * np.repeat(np.where(verdict == ON, span, -span), lengths)
            slots = receivers + count * (push < 0)
            np.add.at(clearance.reshape(-1), slots, abs(push))
            reached = receivers[clearance.take(slots) >= -doubt.take(slots)]
            near = _distinct(reached[self.status[reached] == ACTIVE], count)

    def _decide(self, elements: Indices, clear: NDArray[np.bool_]) -> NDArray[np.int8]:
        verdict = _code(clear[ON], clear[OFF])
        if (unsure := np.flatnonzero(verdict == ACTIVE)).size:
            upper, lower, tied = self.boundaries(elements[unsure])
            biases = self._biases[elements[unsure]]
            verdict[unsure] = _code(biases > upper, biases < lower)
            self.met_tie |= bool(tied.any())
        return verdict


def _rows(matrix: csr_array, rows: Indices) -> tuple[Indices, Doubles, Indices]:
    """The columns, values and lengths of some rows, without the checks of SciPy's indexing."""
    starts = matrix.indptr[rows]
    lengths = matrix.indptr[rows + 1] - starts
    entries = np.arange(lengths.sum()) + np.repeat(starts + lengths - lengths.cumsum(), lengths)
    return matrix.indices[entries], matrix.data[entries], lengths


def _code(on: NDArray[np.bool_], off: NDArray[np.bool_]) -> NDArray[np.int8]:
    return np.where(on, np.int8(ON), np.where(off, np.int8(OFF), np.int8(ACTIVE)))


def _distinct(elements: Indices, count: int) -> Indices:
    """Each element once. A mask is much quicker than `np.unique`, which sorts or hashes."""
    seen = np.zeros(count, bool)
    seen[elements] = True
    return np.flatnonzero(seen)
