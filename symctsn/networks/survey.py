"""What is said of many classified networks as a whole, gathered a batch at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import text
from symctsn.sigmoids.sigmoid import Sigmoid

_MAX_SHOWN = 20  # Intervals in the line about inputs, and neurons for each.
_MAX_REMEMBERED = 100_000  # Pairs of a neuron and an interval, so that memory does not grow.


class Survey:
    """A summary of classified networks.

    Attributes
    ----------
    tally
        How many networks there are of each (N, M).
    widest
        The names of the neurons in the first of the largest networks.
    """

    def __init__(self) -> None:
        self.tally: Counter[tuple[int, int]] = Counter()
        self.widest: list[str] = []
        self._sigmoids: set[Sigmoid | None] = set()
        self._intervals: set[tuple[float, float]] = set()  # Enough to tell if there is only one.
        self._inputs: dict[tuple[str, float, float], None] = {}  # A set that keeps its order.

    def add(
        self,
        starts: NDArray[np.int64],
        active: NDArray[np.int64],
        names: NDArray[np.object_],
        inputs: Doubles,
        sigmoid: Sigmoid | None,
    ) -> None:
        """Count some more networks, whose neurons lie end to end and begin at the `starts`."""
        self._sigmoids.add(sigmoid)
        sizes = np.diff(starts)
        if not sizes.size:
            return
        self.tally.update(zip(sizes.tolist(), active.tolist(), strict=True))
        largest = sizes.argmax()
        if sizes[largest] > len(self.widest):
            self.widest = names[starts[largest] : starts[largest + 1]].tolist()
        self._add_inputs(names, inputs)

    def _add_inputs(self, names: NDArray[np.object_], inputs: Doubles) -> None:
        differs = (inputs != inputs[0]).any(axis=1)
        if len(self._intervals) < 2:
            first_and_another = inputs[[0, differs.argmax()]]
            self._intervals.update(map(tuple, first_and_another.tolist()))
        if len(self._inputs) > _MAX_REMEMBERED:
            return
        entries: Iterable[tuple[str, float, float]]
        if differs.any():
            entries = zip(names, *inputs.T.tolist(), strict=True)
        else:  # The usual case needs no tuple for each neuron of each network.
            lower, upper = inputs[0].tolist()
            entries = ((name, lower, upper) for name in dict.fromkeys(names))
        self._inputs |= dict.fromkeys(entries)

    @property
    def count(self) -> int:
        """The number of networks."""
        return self.tally.total()

    @property
    def sigmoid(self) -> Sigmoid | None:
        """The sigmoid of every network, if they share one."""
        return next(iter(self._sigmoids)) if len(self._sigmoids) == 1 else None

    @property
    def common_input(self) -> list[float] | None:
        """The interval of external input of every neuron, if they share one."""
        return list(next(iter(self._intervals))) if len(self._intervals) == 1 else None

    def assumptions(self) -> list[str]:
        """Lines that give the external input, and any other sigmoid, under which statuses hold."""
        lines = [self.input_line()]
        if self.sigmoid not in (None, Sigmoid()):
            lines.append(f"Sigmoid: {self.sigmoid}")
        return lines

    def input_line(self) -> str:
        """The line that gives the external input."""
        start = "External input assumed:"
        if self.common_input:
            return f"{start} {_interval_text(*self.common_input)} for every neuron"
        neurons_with: dict[str, list[str]] = defaultdict(list)
        for name, lower, upper in self._inputs:
            neurons_with[_interval_text(lower, upper)].append(name)
        phrases = [
            f"{interval} for {text.listed(names, _MAX_SHOWN)}"
            for interval, names in neurons_with.items()
        ]
        line = f"{start} {'; '.join(phrases[:_MAX_SHOWN]) or 'none'}"
        left_out = len(phrases) - _MAX_SHOWN
        if left_out <= 0:
            return line
        if len(self._inputs) > _MAX_REMEMBERED:
            return f"{line}; and at least {left_out} more intervals"
        return f"{line}; and {left_out} more intervals"


def _interval_text(lower: float, upper: float) -> str:
    return f"[{lower:.15g}, {upper:.15g}]"
