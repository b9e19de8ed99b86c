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
from symctsn.ranges.parameters import spoken
from symctsn.ranges.sweeping.grid import AXES, Grid
from symctsn.results.estimate import Estimate
from symctsn.results.formats import render
from symctsn.results.result import Result
from symctsn.results.table import Table, Written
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


_MORE = {
    **{f"{name}_scale": float for name in PARAMETERS},
    **dict.fromkeys(PARAMETERS, str),
    **dict.fromkeys(("input_min", "input_max"), float),
}
_FIELDS = [*Row.__annotations__.items(), *_MORE.items()]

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
    _texts: tuple[str, ...]

    @cached_property
    def probabilities(self) -> tuple[sympy.Number, ...]:
        """Each row's probability, to the digits asked for. An exact zero is 0."""
        digits = self._grid.digits
        if self.error:
            return tuple(Estimate(float(text), digits, self.method) for text in self._texts)
        return tuple(sympy.S.Zero if t == "0" else sympy.Float(t, digits) for t in self._texts)

    @property
    def method(self) -> str:
        """How the probabilities were found."""
        return self._grid.method

    @cached_property
    def error(self) -> float | None:
        """Their absolute error, if they were asked for with a tolerance."""
        return self._grid.settings().error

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
        grid, many = self._grid, len(self) > 1
        varied = {
            name: [value.record() if name in PARAMETERS else numbers.plain(value) for value in axis]
            for name, axis in zip(AXES, grid.axes, strict=True)
            if len(axis) > 1
        }
        fields, laws = ROWS[grid.format]._fields, [name for name in varied if name in PARAMETERS]
        needed = {"n", "m", "probability", *varied}
        needed.update(
            f"{name}_{end}" for name in laws if grid.format == 1 for end in ("min", "max")
        )
        return Table(
            [f"{self._title()}, {len(self)} row{'s' * many}", self._fixed()],
            fields,
            [*map(self._cells, indices or range(len(self)))],
            grid.settings().facts(grid.networks[0], varied=varied),
            glance="probability",
            hidden=[each for each in fields if each not in needed],
        )

    def _excerpt(self) -> Table:
        if len(self) <= 3 * _SHOWN:
            return self._table()
        table = self._table([*range(_SHOWN), *range(len(self) - _SHOWN, len(self))])
        gap = ["…"] * len(table.columns)
        return replace(table, rows=[*table.rows[:_SHOWN], gap, *table.rows[_SHOWN:]])

    def _cells(self, index: int) -> list[Any]:
        value = self._texts[index]
        return self._grid.cells(
            index, self.probabilities[index] if self.error else Written(value, value)
        )

    def _row(self, index: int) -> Row:
        kind = ROWS[self._grid.format]
        cells = zip(kind.__annotations__.values(), self._cells(index), strict=True)
        row: Row = kind._make(read(cell) for read, cell in cells)
        return row

    def _title(self, m: object = "M") -> str:
        grid = self._grid
        graph = f", on {first}" if isinstance(first := grid.networks[0], Architecture) else ""
        return f"P({m} of N ACTIVE{grid.settings().caveat}){graph}"

    def _fixed(self) -> str:
        """What all the rows' ensembles share."""
        first = dict(zip(Row._fields, self._cells(0), strict=False))
        ensemble = self._grid.settings().ensemble
        parts = [
            f"{spoken(name)} {getattr(ensemble, name) if name in PARAMETERS else first[name]}"
            for name, axis in zip(AXES, self._grid.axes, strict=True)
            if len(axis) == 1 and (name in PARAMETERS or axis[0] != 1)
        ]
        sigmoid = f"sigmoid {self._grid.form}{range_text(ensemble.sigmoid)}"
        return ", ".join([*parts, sigmoid]) + particulars(ensemble)
