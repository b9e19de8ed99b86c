"""Apply Eq. 2.1 until nothing changes: the one kernel of sampling and classification.

An element with bias θ and self-weight w is ON if θ > u, and OFF if θ < l, where

    u = Ĩ_R(w) − (the least input that it can get)
    l = Ĩ_L(w) − (the greatest input that it can get)

An ON sender gives its weight times the sigmoid's upper limit, an OFF sender its weight times the
lower limit, and an ACTIVE sender anything between. Every element starts ACTIVE. In each round, all
those whose bias clears a boundary saturate together. That narrows their receivers' inputs, so more
may saturate in the next round.

A batch of networks is treated as one large network in disconnected parts. A round visits only the
couplings that leave the newly saturated elements, so the work is linear in the couplings however
many rounds there are.

A tie is ACTIVE, and doubles must not break one: 0.1 + 0.2 does not exceed 0.3. So a bias clears a
boundary only by more than the rounding that the terms of that boundary can carry.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import EPSILON, Doubles
from symctsn.model.status import Status
from symctsn.networks.couplings import Couplings, Indices
from symctsn.sigmoids.fold_doubles import fold_values
from symctsn.sigmoids.sides import SIDES
from symctsn.sigmoids.sigmoid import Sigmoid

STATUSES = (Status.ON, Status.OFF, Status.ACTIVE)
ON, OFF, ACTIVE = range(3)
"""Codes for the statuses. The first two also index the sides: R leads to ON, and L to OFF."""

_EXTRA_TERMS = 4  # Roundings besides those of the sum: of the numbers given, gains and the fold.
_SAFETY = 8  # A running sum is trusted only beyond this many times the rounding of a fresh one.
_OUTWARD = np.array([[1.0], [-1.0]])  # A bias clears u upwards, and l downwards.
_FEW = 1 / 200  # Below this share of the elements, sorting beats a mask. It affects speed alone.


class Boundaries(NamedTuple):
    """u and l of Eq. 2.1. One that ties with the bias is equal to it."""

    upper: Doubles
    lower: Doubles
    tied: NDArray[np.bool_]


class Saturation:
    """The statuses of a batch of networks.

    `self_weights` and `biases` run through the elements of all the networks. `inputs` has two such
    rows: the least and the greatest external input.

    Attributes
    ----------
    status
        The code of each element's status.
    rounds
        The round in which each element saturated, from 1; or 0 if it is ACTIVE.
    met_tie
        Whether any decision rested on a tie.
    """

    def __init__(
        self,
        sigmoid: Sigmoid,
        couplings: Couplings,
        self_weights: Doubles,
        biases: Doubles,
        inputs: Doubles | float = 0.0,
    ) -> None:
        self._couplings = couplings
        self._biases = biases
        self._low, self._high = float(sigmoid.lower), float(sigmoid.upper)
        # With a row for each side: u and l as they would be with no couplings, and the total size
        # of the terms in them and in the bias, to which their rounding is proportional.
        branches = [fold_values(side, sigmoid, self_weights) for side in SIDES]
        self._uncoupled = np.stack([branch.value for branch in branches]) - inputs
        self._sizes = np.stack([branch.size for branch in branches]) + np.abs(inputs) + abs(biases)

        self.status = np.full(len(biases), ACTIVE, np.int8)
        self.rounds = np.zeros(len(biases), np.int32)
        self.met_tie = False
        self._saturate()

    def boundaries(self, elements: Indices) -> Boundaries:
        """Eq. 2.1 for some elements, summed afresh from the present statuses of their senders."""
        chunks = [self._chunk_boundaries(chunk) for chunk in self._couplings.chunks(elements)]
        upper, lower = (np.concatenate(side) for side in zip(*chunks, strict=True))
        biases = self._biases[elements]
        return Boundaries(upper, lower, tied=(upper == biases) | (lower == biases))

    def _chunk_boundaries(self, elements: Indices) -> tuple[Doubles, Doubles]:
        senders, weights, counts = self._couplings.incoming(elements)
        status = self.status[senders]
        # What each coupling gives at its sender's lowest possible output, and at its highest.
        at_lowest = weights * np.where(status == ON, self._high, self._low)
        at_highest = weights * np.where(status == OFF, self._low, self._high)
        receiver = np.repeat(np.arange(len(elements)), counts)
        biases = self._biases[elements]

        def sum_by_receiver(values: Doubles | NDArray[np.bool_]) -> NDArray[np.number]:
            return np.bincount(receiver, values, len(elements))

        def boundary(side: int, terms: Doubles) -> Doubles:
            value = self._uncoupled[side, elements] - sum_by_receiver(terms)
            size = self._sizes[side, elements] + sum_by_receiver(abs(terms))
            rounding = EPSILON * (sum_by_receiver(terms != 0) + _EXTRA_TERMS) * size
            return np.where(abs(biases - value) <= rounding, biases, value)

        upper = boundary(ON, np.minimum(at_lowest, at_highest))
        lower = boundary(OFF, np.maximum(at_lowest, at_highest))
        return upper, lower

    def _saturate(self) -> None:
        """Run the rounds.

        `clearance` has the rows θ − u and l − θ, so an element saturates where one is positive. It
        is a running sum, good only to within `error`. The `candidates` are the ACTIVE elements
        whose clearance has just changed, and might be positive.
        """
        # An ACTIVE sender gives w·middle ± |w|·span/2.
        middle, span = (self._high + self._low) / 2, self._high - self._low
        total, size = self._couplings.sums()
        clearance = _OUTWARD * (self._biases + middle * total - self._uncoupled) - span / 2 * size
        relative_error = _SAFETY * EPSILON * (self._couplings.n + _EXTRA_TERMS)
        error = relative_error * (self._sizes + (abs(middle) + span) * size)

        candidates: Indices = np.flatnonzero((clearance >= -error).any(axis=0))
        round_number = 0
        while candidates.size:
            round_number += 1
            verdicts = self._decide(candidates, clearance[:, candidates] > error[:, candidates])
            saturates = verdicts != ACTIVE
            saturated = candidates[saturates]
            if not saturated.size:
                break
            self.status[saturated] = verdicts[saturates]
            self.rounds[saturated] = round_number
            reached = self._narrow_inputs(saturated, clearance, error)
            candidates = reached[self.status[reached] == ACTIVE]

    def _decide(self, elements: Indices, surely_clear: NDArray[np.bool_]) -> NDArray[np.int8]:
        """Some elements' statuses. Where the running sum cannot tell, Eq. 2.1 is summed afresh."""
        verdicts = _status_codes(on=surely_clear[ON], off=surely_clear[OFF])
        unsure = np.flatnonzero(verdicts == ACTIVE)
        if unsure.size:
            upper, lower, tied = self.boundaries(elements[unsure])
            biases = self._biases[elements[unsure]]
            verdicts[unsure] = _status_codes(on=biases > upper, off=biases < lower)
            self.met_tie |= bool(tied.any())
        return verdicts

    def _narrow_inputs(self, saturated: Indices, clearance: Doubles, error: Doubles) -> Indices:
        """Add what some newly saturated senders change to their receivers' `clearance`.

        A positive weight from an ON sender raises the receiver's least input, and so θ − u, by
        |w|·span. So does a negative weight from an OFF sender. The other two cases lower its
        greatest input, and so raise l − θ. This returns the receivers that might now saturate.
        """
        count, span = len(self._biases), self._high - self._low
        reached = []
        for senders in self._couplings.chunks(saturated):
            receivers, weights, counts = self._couplings.outgoing(senders)
            swings = np.where(self.status[senders] == ON, span, -span)
            changes = weights * np.repeat(swings, counts)
            slots = receivers + count * (changes < 0)  # In the two rows, laid end to end.
            np.add.at(clearance.reshape(-1), slots, abs(changes))
            might_saturate = clearance.take(slots) >= -error.take(slots)
            reached.append(_distinct(receivers[might_saturate], count))
        return reached[0] if len(reached) == 1 else _distinct(np.concatenate(reached), count)


def _status_codes(on: NDArray[np.bool_], off: NDArray[np.bool_]) -> NDArray[np.int8]:
    return np.where(on, np.int8(ON), np.where(off, np.int8(OFF), np.int8(ACTIVE)))


def _distinct(elements: Indices, count: int) -> Indices:
    """Like `np.unique`, but quicker, for some of the elements from 0 to `count` − 1."""
    if len(elements) < _FEW * count:
        ordered = np.sort(elements)
        return np.compress(np.diff(ordered, prepend=-1), ordered)
    seen = np.zeros(count, bool)
    seen[elements] = True
    return np.flatnonzero(seen)
