"""What `classify` returns. The results are arrays, and a record is made only when it is read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from symctsn.base import text
from symctsn.base.pickles import stored
from symctsn.empirical.saturation import ACTIVE, STATUSES
from symctsn.model.parameters import HoldsArrays, position
from symctsn.model.status import Status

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


@stored
@dataclass(frozen=True, repr=False)
class Classification(text.Tabular, Sequence[Neuron]):
    """A network's neurons, by position or by name. `name` is the network's."""

    _neurons: tuple[Neuron, ...]
    name: str | None

    _RIGHT = range(2, 7)

    @property
    def statuses(self) -> tuple[Status, ...]:
        """Each neuron's status."""
        return tuple(neuron.status for neuron in self._neurons)

    @property
    def active(self) -> int:
        """M, the number of ACTIVE neurons."""
        return self.statuses.count(Status.ACTIVE)

    def __len__(self) -> int:
        return len(self._neurons)

    @overload
    def __getitem__(self, neuron: int | str) -> Neuron: ...
    @overload
    def __getitem__(self, neuron: slice) -> Sequence[Neuron]: ...
    def __getitem__(self, neuron: Any) -> Any:
        if isinstance(neuron, str):
            neuron = position(neuron, [each.name for each in self._neurons])
        return self._neurons[neuron]

    def _title(self) -> str:
        owner = "" if self.name is None else f" of {self.name!r}"
        return f"Statuses{owner} {assumption(self)}: {self.active} of {len(self)} ACTIVE"

    def _table(self) -> tuple[list[str], list[list[object]]]:
        rows: list[list[object]] = [
            [
                each.name,
                each.status,
                *(f"{value:g}" for value in (each.bias, each.lower, each.upper, each.margin)),
                each.round or "",
                "[{:g}, {:g}]".format(*each.input),
            ]
            for each in self._neurons
        ]
        return ["neuron", "status", "bias", "lower", "upper", "margin", "round", "input"], rows


@dataclass(frozen=True, repr=False, eq=False)
class Classifications(text.Tabular, HoldsArrays, Sequence[Classification]):
    """A `Classification` for each of many networks."""

    _labels: NDArray[np.object_]
    _starts: NDArray[np.int64]
    _names: NDArray[np.object_]
    _records: NDArray[np.void]

    _RIGHT = (0, 1)

    @property
    def active(self) -> NDArray[np.int64]:
        """M for each network, as an array."""
        return np.add.reduceat(self._records["status"] == ACTIVE, self._starts[:-1], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._labels)

    @overload
    def __getitem__(self, network: int) -> Classification: ...
    @overload
    def __getitem__(self, network: slice) -> "Classifications": ...
    def __getitem__(self, network: Any) -> Any:
        chosen = range(len(self))[network]
        if isinstance(chosen, range):
            return self._select(np.arange(chosen.start, chosen.stop, chosen.step))
        own = slice(*self._starts[chosen : chosen + 2])
        return Classification(tuple(self._neurons(own)), self._labels[chosen])

    def __repr__(self) -> str:
        return repr(self[0]) if len(self) == 1 else super().__repr__()

    def _repr_html_(self) -> str:
        return self[0]._repr_html_() if len(self) == 1 else super()._repr_html_()

    def _title(self) -> str:
        return f"ACTIVE neurons in {text.counted(len(self), 'network')} {assumption(self)}"

    def _table(self) -> tuple[list[str], list[list[object]]]:
        seen = zip(*np.unique(self.active, return_counts=True), strict=True)
        return ["M", "networks", ""], [[m, k, text.glance(k / len(self))] for m, k in seen]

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
            self._labels[places], starts, self._names[slots], self._records[slots]
        )


def assumption(result: Classification | Classifications) -> str:
    """The external input that was assumed, in words."""
    intervals = _in_arrays(result)._records["input"]
    if not intervals.any():
        return "at zero input"
    if (intervals == intervals[0]).all():
        return "for inputs in [{:g}, {:g}]".format(*intervals[0])
    return "for each neuron's input interval"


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
        np.array([result.name or "1"], object),
        np.array([0, len(result)]),
        np.array([neuron.name for neuron in result], object),
        np.array(rows, RECORD),
    )
