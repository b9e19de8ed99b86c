"""What is said of many classified networks as a whole, gathered a batch at a time."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import text
from symctsn.sigmoids.sigmoid import Sigmoid

_SHOWN = 20
_REMEMBERED = 100_000


class Survey:
    """The `tally` of networks by size and M, the `widest` one's names, and what was assumed."""

    def __init__(self) -> None:
        self.tally: Counter[tuple[int, int]] = Counter()
        self.widest: list[str] = []
        self._sigmoids: dict[Sigmoid | None, None] = {}
        self._inputs: dict[tuple[str, float, float], None] = {}
        self._intervals: dict[tuple[float, float], None] = {}  # Two are enough.

    def add(
        self,
        starts: NDArray[np.int64],
        active: NDArray[np.int64],
        names: NDArray[np.object_],
        inputs: Doubles,
        sigmoid: Sigmoid | None,
    ) -> None:
        """Count some more networks, whose neurons begin at the `starts`."""
        self._sigmoids[sigmoid] = None
        if not (sizes := np.diff(starts)).size:
            return
        self.tally.update(zip(sizes.tolist(), active.tolist(), strict=True))
        if sizes[first := sizes.argmax()] > len(self.widest):
            self.widest = names[starts[first] : starts[first + 1]].tolist()
        other = (inputs != inputs[0]).any(axis=1).argmax()
        if len(self._intervals) < 2:
            self._intervals |= dict.fromkeys(map(tuple, inputs[[0, other]].tolist()))
        if len(self._inputs) <= _REMEMBERED:
            each: Iterable[tuple[str, float, float]] = (
                zip(names, *inputs.T.tolist(), strict=True)
                if other
                else ((name, *inputs[0].tolist()) for name in dict.fromkeys(names))
            )
            self._inputs |= dict.fromkeys(each)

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
        return list(*self._intervals) if len(self._intervals) == 1 else None

    def assumptions(self) -> list[str]:
        """Lines that give the external input, and any other sigmoid, under which statuses hold."""
        interval = "[{:.15g}, {:.15g}]".format
        neurons: dict[str, list[str]] = defaultdict(list)
        if common := self.common_input:
            shown = [f"{interval(*common)} for every neuron"]
        else:
            for name, lower, upper in self._inputs:
                neurons[interval(lower, upper)].append(name)
            shown = [f"{each} for {text.listed(names, _SHOWN)}" for each, names in neurons.items()]
        least = "at least " * (len(self._inputs) > _REMEMBERED)
        more = f"; and {least}{len(shown) - _SHOWN} more intervals" * (len(shown) > _SHOWN)
        lines = [f"External input assumed: {'; '.join(shown[:_SHOWN]) or 'none'}{more}"]
        if self.sigmoid not in (None, Sigmoid()):
            lines.append(f"Sigmoid: {self.sigmoid}")
        return lines
