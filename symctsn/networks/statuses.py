"""What `classify` returns. The results are arrays, and a record is made only when it is read."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from symctsn.base import text
from symctsn.base.pickles import stored
from symctsn.model.status import Status
from symctsn.networks.parameters import HoldsArrays, position, read_choice
from symctsn.networks.saturation import ACTIVE, STATUSES
from symctsn.networks.survey import Survey
from symctsn.results.formats import glance
from symctsn.results.result import Result, SequenceResult
from symctsn.results.table import Columns, Table, Written
from symctsn.sigmoids.sigmoid import Sigmoid, sigmoid_record

_LEGEND = "ON if bias > upper, OFF if bias < lower, and else ACTIVE: not forced to either."

_INPUT_COLUMNS = ("input_lower", "input_upper")
_NEURON_COLUMNS = ("neuron", "status", "bias", "lower", "upper", "margin", "round")
COUNT_COLUMNS = ("equilibria", "stable")
UNDECIDED_CELL = Written("undecided", None)
_ROWS_AT_ONCE = 1 << 16

RECORD = np.dtype(
    [
        ("status", np.int8),
        ("round", np.int32),
        ("bias", float),
        ("lower", float),
        ("upper", float),
        ("margin", float),
        ("input", float, 2),
    ]
)
"""A `Neuron` in an array, without its name. The status is a code, and a round of 0 is none."""


@stored
class Neuron(NamedTuple):
    """One neuron's status, and its grounds.

    Attributes
    ----------
    name : str
        The neuron's name.
    status : Status
        ACTIVE if its bias is from `lower` to `upper`.
    lower, upper : float
        The boundaries l and u of Eq. 2.1, given the other neurons' final statuses. A negative
        gain swaps the sides: ON below `lower`, OFF above `upper`. A gain of 0 makes them infinite.
    margin : float
        How far the bias lies outside them: positive if the neuron is saturated.
    round : int or None
        When it saturated, from 1; `None` if it is ACTIVE.
    input : pair of float
        The interval of external input assumed.
    bias : float
        The neuron's bias.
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
class Classification(SequenceResult[Neuron]):
    """A network's neurons: a sequence of `Neuron`, by position or by name.

    Attributes
    ----------
    name : str or None
        The network's name.
    """

    _neurons: tuple[Neuron, ...]
    name: str | None
    _sigmoid: Sigmoid | None = field(default=None, compare=False)

    @property
    def statuses(self) -> tuple[Status, ...]:
        """Each neuron's status."""
        return tuple(neuron.status for neuron in self._neurons)

    @property
    def active(self) -> int:
        """The number M of ACTIVE neurons."""
        return self.statuses.count(Status.ACTIVE)

    def _items(self) -> Sequence[Neuron]:
        return self._neurons

    def _position(self, name: str) -> int:
        return position(name, [neuron.name for neuron in self._neurons])

    def _table(self) -> Table:
        return self._in_arrays()._table()

    def _in_arrays(self) -> "Classifications":
        """The same, as the only one of many."""
        rows = [
            (STATUSES.index(status), round_number or 0, bias, lower, upper, margin, interval)
            for _, status, lower, upper, margin, round_number, interval, bias in self
        ]
        return Classifications(
            np.array([self.name], object),
            np.array([0, len(self)]),
            np.array([neuron.name for neuron in self], object),
            np.array(rows, RECORD),
            self._sigmoid,
        )


class Statuses(Result):
    """The tables of many classified networks, which are made a batch at a time."""

    _counted_at: str | None = None  # If their equilibria were counted, the input at which.

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _batches(self) -> Iterator["Classifications"]: ...

    def _survey(self) -> Survey:
        survey = Survey()
        for batch in self._batches():
            batch._add_to(survey)
        return survey

    def _table(self) -> Table:
        survey = self._survey()
        title = f"The neurons of {text.counted(len(self), 'network')}"
        hidden: list[str] = []
        if len(self) == 1:
            [(n, m)] = survey.tally
            [label] = next(self._batches())._labels
            owner = "" if label is None else f"{label}: "
            title = f"{owner}{m} of {text.counted(n, 'neuron')} ACTIVE"
            hidden.append("network")
        if survey.common_input:  # The heading then gives it.
            hidden += _INPUT_COLUMNS
        about = sigmoid_record(survey.sigmoid) if survey.sigmoid else {}
        about["input"] = survey.common_input
        columns = ["network", *_NEURON_COLUMNS, *_INPUT_COLUMNS]
        if self._counted_at:
            about["equilibria_at_input"] = self._counted_at
            columns += COUNT_COLUMNS
        return Table(
            [title, *self._assumptions()],
            columns,
            facts=about,
            hidden=hidden,
            legend=_LEGEND,
            batches=lambda: map(Classifications._columns, self._batches()),
        )

    def _summary(self) -> Table:
        if len(self) == 1:
            return self._table()
        survey = self._survey()
        rows = [
            (Written(f"{m} of {n}", m), count, glance(count / len(self)))
            for (n, m), count in sorted(survey.tally.items())
        ]
        title = f"Statuses in {text.counted(len(self), 'network')}"
        return Table([title, *self._assumptions()], ["ACTIVE", "networks", ""], rows)

    def _assumptions(self) -> list[str]:
        lines = self._survey().assumptions()
        return (
            [*lines, f"Equilibria are for the input {self._counted_at}"]
            if self._counted_at
            else lines
        )


@dataclass(frozen=True, repr=False, eq=False)
class Classifications(Statuses, HoldsArrays, Sequence[Classification]):
    """A `Classification` for each of many networks. A slice, mask or list chooses some."""

    # `_names` and `_records` have the neurons of all the networks, end to end. Those of network i
    # run from `_starts[i]` up to `_starts[i + 1]`.
    _labels: NDArray[np.object_]
    _starts: NDArray[np.int64]
    _names: NDArray[np.object_]
    _records: NDArray[np.void]
    _sigmoid: Sigmoid | None = field(default=None, compare=False)
    # If they were counted, rows with each network's equilibria and stable ones; −1 if undecided.
    _counts: NDArray[np.int64] | None = None

    @property
    def active(self) -> NDArray[np.int64]:
        """The number M of ACTIVE neurons in each network, as an array."""
        return np.add.reduceat(self._records["status"] == ACTIVE, self._starts[:-1], dtype=np.int64)

    def __len__(self) -> int:
        return len(self._labels)

    @overload
    def __getitem__(self, network: int) -> Classification: ...
    @overload
    def __getitem__(self, network: slice | ArrayLike) -> "Classifications": ...
    def __getitem__(self, network: Any) -> Any:
        chosen = read_choice(network, len(self))
        if not isinstance(chosen, int):
            return self._select(chosen)
        span = slice(self._starts[chosen], self._starts[chosen + 1])
        return Classification(tuple(self._neurons(span)), self._labels[chosen], self._sigmoid)

    def _batches(self) -> Iterator["Classifications"]:
        """About `_ROWS_AT_ONCE` neurons at a time. With no networks, there is one empty batch."""
        step = 1 + _ROWS_AT_ONCE * len(self) // max(len(self._names), 1)
        for first in range(0, max(len(self), 1), step):
            yield self._select(np.arange(first, min(first + step, len(self))))

    def _add_to(self, survey: Survey) -> None:
        survey.add(self._starts, self.active, self._names, self._records["input"], self._sigmoid)

    def _columns(self) -> Columns:
        """A row for each neuron, as lists of plain values, made in bulk."""
        records, sizes = self._records, np.diff(self._starts)
        return [
            np.repeat(self._labels, sizes).tolist(),
            self._names.tolist(),
            np.array([status.value for status in STATUSES], object)[records["status"]].tolist(),
            *(records[name].tolist() for name in ("bias", "lower", "upper", "margin")),
            [step or None for step in records["round"].tolist()],
            *records["input"].T.tolist(),
            *self._count_columns(repeats=sizes),
        ]

    def _count_columns(self, repeats: int | NDArray[np.int64]) -> Columns:
        """Each network's equilibria and its stable ones, if they were counted, so many times."""
        columns = [] if self._counts is None else self._counts.repeat(repeats, axis=1).tolist()
        return [[count if count >= 0 else UNDECIDED_CELL for count in cells] for cells in columns]

    def _neurons(self, span: slice) -> Iterator[Neuron]:
        for name, record in zip(self._names[span], self._records[span].tolist(), strict=True):
            status, step, bias, lower, upper, margin, (least, most) = record
            interval = float(least), float(most)
            yield Neuron(name, STATUSES[status], lower, upper, margin, step or None, interval, bias)

    def _select(self, places: NDArray[np.int64]) -> "Classifications":
        """The networks at some places."""
        sizes = self._starts[places + 1] - self._starts[places]
        starts = np.concatenate([[0], sizes.cumsum()])
        slots = np.repeat(self._starts[places] - starts[:-1], sizes) + np.arange(starts[-1])
        return Classifications(
            self._labels[places], starts, self._names[slots], self._records[slots], self._sigmoid
        )
