"""What `classify` returns. The results are arrays, and a record is made only when it is read."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symctsn.base import text
from symctsn.base.pickles import stored
from symctsn.base.result import Listing, Result
from symctsn.base.table import Table, Written
from symctsn.empirical.saturation import ACTIVE, STATUSES
from symctsn.model.parameters import HoldsArrays, position, read_choice
from symctsn.model.status import Status
from symctsn.sigmoids.sigmoid import Sigmoid, sigmoid_record

_LEGEND = "ON if bias > upper, OFF if bias < lower, and else ACTIVE: not forced to either."

RECORD = np.dtype(
    [
        ("status", np.int8),
        ("round", np.int32),
        *((name, float) for name in ("bias", "lower", "upper", "margin")),
        ("input", float, 2),
    ]
)


@stored
class Neuron(NamedTuple):
    """One neuron's status, and its grounds.

    It is ACTIVE if `lower ≤ bias ≤ upper`: l and u of Eq. 2.1, given the other neurons' final
    statuses and the interval `input`. `margin` is how far the bias lies outside them, so it is zero
    or negative for an ACTIVE neuron, whose `round` is `None`. Rounds count from 1.
    """

    name: str
    status: Status
    lower: float
    upper: float
    margin: float
    round: int | None
    input: tuple[float, float]
    bias: float


@dataclass(frozen=True, repr=False)
class Classification(Listing[Neuron]):
    """A network's neurons, by position or by name. `name` is the network's."""

    _neurons: tuple[Neuron, ...]
    name: str | None
    _sigmoid: Sigmoid | None = field(default=None, compare=False)

    @property
    def statuses(self) -> tuple[Status, ...]:
        """Each neuron's status."""
        return tuple(neuron.status for neuron in self._neurons)

    @property
    def active(self) -> int:
        """M, the number of ACTIVE neurons."""
        return self.statuses.count(Status.ACTIVE)

    def _items(self) -> Sequence[Neuron]:
        return self._neurons

    def _position(self, name: str) -> int:
        return position(name, [each.name for each in self._neurons])

    def _table(self) -> Table:
        return _in_arrays(self)._table()


@dataclass(frozen=True, repr=False, eq=False)
class Classifications(Result, HoldsArrays, Sequence[Classification]):
    """A `Classification` for each of many networks. A slice, mask or list chooses some."""

    _labels: NDArray[np.object_]
    _starts: NDArray[np.int64]
    _names: NDArray[np.object_]
    _records: NDArray[np.void]
    _sigmoid: Sigmoid | None = field(default=None, compare=False)

    @property
    def active(self) -> NDArray[np.int64]:
        """M for each network, as an array."""
        return np.add.reduceat(self._records["status"] == ACTIVE, self._starts[:-1], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._labels)

    @overload
    def __getitem__(self, network: int) -> Classification: ...
    @overload
    def __getitem__(self, network: slice | ArrayLike) -> "Classifications": ...
    def __getitem__(self, network: Any) -> Any:
        if not isinstance(chosen := read_choice(network, len(self)), int):
            return self._select(chosen)
        own = slice(*self._starts[chosen : chosen + 2])
        return Classification(tuple(self._neurons(own)), self._labels[chosen], self._sigmoid)

    def _table(self) -> Table:
        title, common = f"The neurons of {text.counted(len(self), 'network')}", common_input(self)
        if single := len(self) == 1:
            owner = "" if self._labels[0] is None else f"{self._labels[0]}: "
            title = f"{owner}{self.active[0]} of {text.counted(len(self._names), 'neuron')} ACTIVE"
        about: dict[str, Any] = {}
        if self._sigmoid:
            about = sigmoid_record(self._sigmoid)
        cells = columns(self)
        return Table(
            [title, *assumptions(self)],
            list(cells),
            list(zip(*cells.values(), strict=True)),
            about | {"input": common},
            hidden=["network"] * single + ["input_lower", "input_upper"] * bool(common),
            legend=_LEGEND,
        )

    def _summary(self) -> Table:
        if len(self) == 1:
            return self._table()
        pairs = zip(np.diff(self._starts).tolist(), self.active.tolist(), strict=True)
        rows = [
            (Written(f"{m} of {n}", m), count, text.glance(count / len(self)))
            for (n, m), count in sorted(Counter(pairs).items())
        ]
        title = f"Statuses in {text.counted(len(self), 'network')}"
        return Table([title, *assumptions(self)], ["ACTIVE", "networks", ""], rows)

    def _neurons(self, span: slice) -> Iterator[Neuron]:
        for name, record in zip(self._names[span], self._records[span].tolist(), strict=True):
            status, step, bias, lower, upper, margin, (least, most) = record
            interval = float(least), float(most)
            yield Neuron(name, STATUSES[status], lower, upper, margin, step or None, interval, bias)

    def _select(self, places: NDArray[np.int64]) -> "Classifications":
        sizes = self._starts[places + 1] - self._starts[places]
        starts = np.concatenate([[0], sizes.cumsum()])
        slots = np.repeat(self._starts[places] - starts[:-1], sizes) + np.arange(starts[-1])
        return Classifications(
            self._labels[places], starts, self._names[slots], self._records[slots], self._sigmoid
        )


def common_input(result: Classification | Classifications) -> list[float] | None:
    """The interval of external input of every neuron, if they share one."""
    intervals = _in_arrays(result)._records["input"]
    return intervals[0].tolist() if intervals.size and (intervals == intervals[0]).all() else None


def assumptions(result: Classifications) -> list[str]:
    """Lines that give the external input, and any other sigmoid, under which the statuses hold."""
    interval = "[{:.15g}, {:.15g}]".format
    neurons: dict[str, list[str]] = defaultdict(list)
    if common := common_input(result):
        shown = [f"{interval(*common)} for every neuron"]
    else:
        ends = result._records["input"].T.tolist()
        for name, lower, upper in dict.fromkeys(zip(result._names, *ends, strict=True)):
            neurons[interval(lower, upper)].append(name)
        shown = [f"{each} for {text.listed(names, 20)}" for each, names in neurons.items()]
    more = f"; and {len(shown) - 20} more intervals" if len(shown) > 20 else ""
    other = [] if result._sigmoid in (None, Sigmoid()) else [f"Sigmoid: {result._sigmoid}"]
    return [f"External input assumed: {'; '.join(shown[:20]) or 'none'}{more}", *other]


def columns(result: Classification | Classifications) -> dict[str, list[Any]]:
    """A table with a row for each neuron, as lists of plain values, made in bulk."""
    result = _in_arrays(result)
    records = result._records
    return {
        "network": np.repeat(result._labels, np.diff(result._starts)).tolist(),
        "neuron": result._names.tolist(),
        "status": np.array([each.value for each in STATUSES], object)[records["status"]].tolist(),
        **{name: records[name].tolist() for name in ("bias", "lower", "upper", "margin")},
        "round": [step or None for step in records["round"].tolist()],
        "input_lower": records["input"][:, 0].tolist(),
        "input_upper": records["input"][:, 1].tolist(),
    }


def _in_arrays(result: Classification | Classifications) -> Classifications:
    if isinstance(result, Classifications):
        return result
    rows = [
        (STATUSES.index(n.status), n.round or 0, n.bias, n.lower, n.upper, n.margin, n.input)
        for n in result
    ]
    return Classifications(
        np.array([result.name], object),
        np.array([0, len(result)]),
        np.array([neuron.name for neuron in result], object),
        np.array(rows, RECORD),
        result._sigmoid,
    )
