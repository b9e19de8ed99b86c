"""The table that `sweep` returns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, overload

import sympy

from symctsn.base import numbers
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import PARAMETERS, particulars
from symctsn.ranges.parameters import decimal, option_name
from symctsn.ranges.sweeping.grid import AXES, Grid
from symctsn.results.formats import render
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.sigmoids.sigmoid import range_text

_SHOWN = 10  # Rows at each end of a long table's `repr`.


@stored
class Row(NamedTuple):
    """P(exactly m of n elements are ACTIVE) in one ensemble, in plain Python numbers."""

    n: int
    bias_min: float
    bias_max: float
    weight_min: float
    weight_max: float
    self_weight_min: float
    self_weight_max: float
    gain: float
    connectivity: float
    m: int
    probability: float
    sigmoid: str
    edges: int
    bistable: bool
    method: str
    digits: int


_LAW_FIELDS = {
    **{f"{name}_scale": float for name in PARAMETERS},
    **dict.fromkeys(PARAMETERS, str),
    **dict.fromkeys(("input_min", "input_max"), float),
}
_FIELDS = [*Row.__annotations__.items(), *_LAW_FIELDS.items()]

LawRow: Any = NamedTuple("LawRow", _FIELDS)  # type: ignore[misc]
LawRow.__doc__ = "A `Row`, and then each law's scale, each law as text, and the external input."

ErrorRow: Any = NamedTuple("ErrorRow", [*_FIELDS, ("error", float)])  # type: ignore[misc]
ErrorRow.__doc__ = "A `LawRow`, and then the absolute error of its probability."

ROWS: dict[int, Any] = {1: Row, 2: stored(LawRow), 3: stored(ErrorRow)}
"""The class of a row, in each version of the sweep format."""


@dataclass(frozen=True, repr=False)
class Sweep(Result, Sequence[Row]):
    """A sequence of rows, one for each ensemble, size and M, which `pandas.DataFrame` takes.

    A row is a named tuple with the columns of the sweep's file, such as `n`, `bias_min`,
    `bias_max`, `m` and `probability`, in plain Python numbers.
    """

    _grid: Grid
    _texts: tuple[str, ...]  # Each row's probability, as the file has it.

    @cached_property
    def probabilities(self) -> tuple[sympy.Number, ...]:
        """Each row's probability, to the digits asked for. An exact zero is 0."""
        return tuple(map(self._grid.accuracy.from_text, self._texts))

    @property
    def method(self) -> str:
        """How the probabilities were found."""
        return self._grid.method

    @cached_property
    def error(self) -> float | None:
        """Their absolute error, if they were asked for with a tolerance."""
        return self._grid.accuracy.error

    def __len__(self) -> int:
        return len(self._texts)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        return self._row(rows) if isinstance(rows, int) else [*map(self._row, rows)]

    def __iter__(self) -> Iterator[Row]:
        return map(self._row, range(len(self)))

    def __repr__(self) -> str:
        return render(self._excerpt(), "table")

    def _repr_html_(self) -> str:
        return render(self._excerpt(), "html")

    def _table(self, indices: Iterable[int] | None = None) -> Table:
        """The rows at some `indices`, or all. People see only the columns that tell them apart."""
        grid = self._grid
        varied = {
            name: [value.record() if name in PARAMETERS else numbers.plain(value) for value in axis]
            for name, axis in zip(AXES, grid.axes, strict=True)
            if len(axis) > 1
        }
        shown = {"n", "m", "probability", *varied}
        if grid.format == 1:  # It has no column for a whole law.
            for name in varied.keys() & PARAMETERS:
                shown |= {f"{name}_min", f"{name}_max"}
        columns = ROWS[grid.format]._fields
        rows = "1 row" if len(self) == 1 else f"{len(self)} rows"
        return Table(
            [f"{self._title()}, {rows}", self._fixed()],
            columns,
            [self._cells(index) for index in indices or range(len(self))],
            grid.settings().facts(grid.networks[0], varied=varied),
            glance="probability",
            hidden=[column for column in columns if column not in shown],
        )

    def _excerpt(self) -> Table:
        """The table, without the middle of a long one."""
        if len(self) <= 3 * _SHOWN:
            return self._table()
        table = self._table([*range(_SHOWN), *range(len(self) - _SHOWN, len(self))])
        gap = ["…"] * len(table.columns)
        return replace(table, rows=[*table.rows[:_SHOWN], gap, *table.rows[_SHOWN:]])

    def _cells(self, index: int) -> list[Any]:
        return self._grid.cells(index, self._grid.accuracy.cell(self._texts[index]))

    def _row(self, index: int) -> Row:
        """A row's cells, each made the type of its field."""
        row_class = ROWS[self._grid.format]
        cells = zip(row_class.__annotations__.values(), self._cells(index), strict=True)
        row: Row = row_class._make(field_type(cell) for field_type, cell in cells)
        return row

    def _title(self, m: object = "M") -> str:
        title = f"P({m} of N ACTIVE{self._grid.settings().caveat})"
        network = self._grid.networks[0]
        return f"{title}, on {network}" if isinstance(network, Architecture) else title

    def _fixed(self) -> str:
        """What all the rows' ensembles share. A gain or a connectivity of 1 is left out."""
        ensemble = self._grid.settings().ensemble
        parts = []
        for name, axis in zip(AXES, self._grid.axes, strict=True):
            if len(axis) > 1:
                continue
            if name in PARAMETERS:
                parts.append(f"{option_name(name)} {getattr(ensemble, name)}")
            elif axis[0] != 1:
                parts.append(f"{name} {decimal(axis[0])}")
        parts.append(f"sigmoid {self._grid.form}{range_text(ensemble.sigmoid)}")
        return ", ".join(parts) + particulars(ensemble)
