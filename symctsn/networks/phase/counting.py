"""Count the equilibria of many networks, a batch at a time."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits, text
from symctsn.base.errors import LimitError, SymctsnWarning
from symctsn.base.progress import advancing
from symctsn.networks.couplings import Indices
from symctsn.networks.draws import random_stream
from symctsn.networks.phase.enclosures import Mask, joined, take
from symctsn.networks.phase.flows import (
    SENSORS_REPLACED,
    Flows,
    constant_inputs,
    input_text,
    replaces_sensors,
)
from symctsn.networks.phase.parts import find_equilibria, search_limit
from symctsn.networks.phase.runs import random_states, still_moving
from symctsn.networks.phase.search import TooManyRoots
from symctsn.networks.stacks import Stack
from symctsn.sigmoids.doubles import SigmoidInDoubles, in_doubles
from symctsn.sigmoids.sigmoid import Sigmoid

UNDECIDED = -1
"""In place of a count that could not be proved."""

_START_STREAM = 2
_TRIED_ALONE = 2  # If this many networks come first and are all too large, the rest are refused.
_GROWTH = 8  # A batch is at most this many times as large as all those before it.
_BATCH_SECONDS = 0.5
_RUN_SECONDS = 3  # With starts. The last runs of a batch take as long, however few they are.
_WEIGHTS_AT_ONCE = 1 << 19
_STATES_AT_ONCE = 1 << 14  # Of the runs.
# Measured costs besides the boxes: of starting a search, and of each entry of a matrix.
_SECONDS_PER_GROUP, _SECONDS_PER_WEIGHT = 5e-3, 3e-8
# The whole time is foreseen once there is this much work to go by, and until a refusal would waste
# this much.
_FORECAST_SECONDS = 0.5, 200
_SMALL = 24  # A network up to this size is searched with the others, whatever couplings it lacks.


class EquilibriumCounts(NamedTuple):
    """For each network: its equilibria, the stable ones, and whether some run kept moving."""

    total: NDArray[np.int64]
    stable: NDArray[np.int64]
    moving: Mask


class EquilibriumCounter:
    """Takes some networks at a time, and learns from each batch how large the next may be.

    It runs each network from `starts` random states. `input_text` describes the input so far.
    """

    def __init__(self, sigmoid: Sigmoid, input: object, starts: int = 0, seed: int = 0) -> None:
        self._sigmoid, self._input, self._starts = sigmoid, input, starts
        self._stream = random_stream(seed, _START_STREAM)
        self._done = 0
        self._seconds, self._hardest = 0.0, 0.0  # Estimated: in all, and the most for one search.
        self._abandoned, self._crowded = 0, 0
        self._replaced_sensors = False
        self.input_text = ""

    @contextmanager
    def counting(self, expected: int | None = None) -> Iterator[None]:
        """The block in which to `count`. It shows progress, and at its end warns of any limit met.

        If so many networks are `expected`, they are refused as soon as they seem to need too long.
        """
        self._expected = expected
        with advancing("networks", expected) as self._advance:
            yield
        self._refuse_if_none_fitted()
        if self._replaced_sensors:
            warnings.warn(SENSORS_REPLACED, SymctsnWarning, stacklevel=5)
        if self._abandoned or self._crowded:
            networks = text.counted(self._abandoned + self._crowded, "network")
            message = f"{networks} counted as undecided for being too large: {self._cause()}"
            warnings.warn(message, SymctsnWarning, stacklevel=5)

    def count(self, stacks: Sequence[Stack]) -> EquilibriumCounts:
        """The counts of some networks, in the order of their places."""
        inputs = [constant_inputs(stack, self._input) for stack in stacks]
        self._replaced_sensors |= any(replaces_sensors(stack, self._input) for stack in stacks)
        sigmoids = [stack.sigmoid_to_use(self._sigmoid) for stack in stacks]
        counts = joined(map(self._of_stack, stacks, inputs, sigmoids))
        return take(counts, np.concatenate([stack.places for stack in stacks]).argsort())

    def _of_stack(self, stack: Stack, inputs: Doubles, sigmoid: Sigmoid) -> EquilibriumCounts:
        described = input_text(inputs[0], stack.names[0])
        is_shared = (inputs == inputs[0]).all() and self.input_text in ("", described)
        self.input_text = described if is_shared else "that each network has"
        xi, counts, first = in_doubles(sigmoid), [], 0
        while first < len(inputs):
            size = min(self._batch_size(stack.n), len(inputs) - first)
            some = slice(first, first + size)
            counts.append(self._of_batch(Flows.of(stack.part(some), inputs[some], xi), xi))
            first += size
            self._done += size
            self._advance(size)
            if self._done == _TRIED_ALONE:
                self._refuse_if_none_fitted()
            self._refuse_if_too_long()
        return joined(counts)

    def _batch_size(self, n: int) -> int:
        if self._done < _TRIED_ALONE:
            return 1
        seconds = _RUN_SECONDS if self._starts else _BATCH_SECONDS
        by_time = int(seconds * self._done / self._seconds)
        by_memory = min(_WEIGHTS_AT_ONCE // n**2, _STATES_AT_ONCE // (n * self._starts or 1))
        return max(1, min(_GROWTH * self._done, by_memory, by_time))

    def _of_batch(self, flows: Flows, xi: SigmoidInDoubles) -> EquilibriumCounts:
        states = random_states(flows, xi, self._starts, self._stream)
        groups = list(_by_wiring(flows.weights))
        counts = joined(self._of_group(take(flows, rows), xi, states[rows]) for rows in groups)
        return take(counts, np.concatenate(groups).argsort())

    def _of_group(self, flows: Flows, xi: SigmoidInDoubles, states: Doubles) -> EquilibriumCounts:
        count = len(states)
        self._seconds += _SECONDS_PER_GROUP + _SECONDS_PER_WEIGHT * flows.weights.size
        try:
            solutions, ledger = find_equilibria(flows, xi)
        except TooManyRoots:
            if count > 1:
                halves = slice(count // 2), slice(count // 2, None)
                return joined(
                    self._of_group(take(flows, half), xi, states[half]) for half in halves
                )
            self._crowded += 1
            return EquilibriumCounts(
                np.array([UNDECIDED]), np.array([UNDECIDED]), np.array([False])
            )
        self._seconds += ledger.seconds.sum()
        self._hardest = max(self._hardest, ledger.seconds.max())
        self._abandoned += int((ledger.abandoned & ~ledger.doubtful).sum())

        def per_network(chosen: Mask | slice) -> NDArray[np.int64]:
            return np.bincount(solutions.network[chosen], minlength=count)

        is_complete = ~(ledger.doubtful | ledger.abandoned)
        is_decided = is_complete & (per_network(~solutions.is_sure) == 0)
        moving = np.zeros(count, bool)
        if self._starts:
            stable = take(solutions, solutions.is_stable & is_decided[solutions.network])
            moving, seconds = still_moving(flows, xi, states, stable)
            self._seconds += seconds
        return EquilibriumCounts(
            np.where(is_complete, per_network(slice(None)), UNDECIDED),
            np.where(is_decided, per_network(solutions.is_stable), UNDECIDED),
            moving & is_decided,
        )

    def _refuse_if_none_fitted(self) -> None:
        if self._done and self._abandoned + self._crowded == self._done:
            raise LimitError(f"the first network is too large: {self._cause()}")

    def _cause(self) -> str:
        if self._abandoned:
            return search_limit()
        return f"its equilibria are past the limit of {limits.MAX_STATES:,} numbers"

    def _refuse_if_too_long(self) -> None:
        """Foresee the whole time from the networks so far, but for the hardest of them."""
        least, most = _FORECAST_SECONDS
        if self._expected and self._done > 1 and least < self._seconds - self._hardest < most:
            each = (self._seconds - self._hardest) / (self._done - 1)
            affordable = int(float(f"{limits.MAX_SECONDS / each / 2:.1g}"))
            limits.check_time(each * self._expected, f"give about {affordable:,} networks or fewer")


def _by_wiring(weights: Doubles) -> Iterator[Indices]:
    """Groups of networks to search together, on all the couplings that any of them has.

    A large network is grouped only with its like, since its own parts may be far smaller.
    """
    if weights.shape[1] <= _SMALL:
        yield np.arange(len(weights))
        return
    groups: dict[bytes, list[int]] = {}
    for row, wiring in enumerate(np.packbits(weights.reshape(len(weights), -1) != 0, axis=1)):
        groups.setdefault(wiring.tobytes(), []).append(row)
    yield from map(np.array, groups.values())
