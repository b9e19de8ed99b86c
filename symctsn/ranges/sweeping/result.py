"""The table that `sweep` returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, overload

import sympy

from symctsn.base import text
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture
from symctsn.questions.results import caveat
from symctsn.ranges.parameters import RANGES, spoken
from symctsn.ranges.sweeping.grid import AXES, Grid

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


_READERS = ["True".__eq__ if kind is bool else kind for kind in Row.__annotations__.values()]


@stored
@dataclass(frozen=True, repr=False)
class Sweep(Sequence[Row]):
    """A sequence of rows, one for each ensemble, size and M, which `pandas.DataFrame` takes.

    A row holds its probability as a double; `probabilities` has every digit.
    """

    _grid: Grid
    _texts: tuple[str, ...]

    @cached_property
    def probabilities(self) -> tuple[sympy.Number, ...]:
        """Each row's probability, to the digits asked for. An exact zero is 0."""
        digits = self._grid.digits
        return tuple(sympy.S.Zero if t == "0" else sympy.Float(t, digits) for t in self._texts)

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
        columns, rows = self._excerpt()
        table = text.aligned(columns, rows, right=range(len(columns) - 1))
        return "\n".join([*map(text.printable, self._heading()), table])

    def _repr_html_(self) -> str:
        return text.html_table(": ".join(self._heading()), *self._excerpt())

    def _cells(self, index: int) -> list[str]:
        return self._grid.cells(index, self._texts[index])

    def _row(self, index: int) -> Row:
        cells = zip(_READERS, self._cells(index), strict=True)
        return Row._make(read(cell) for read, cell in cells)

    def _title(self, m: object = "M") -> str:
        grid = self._grid
        graph = f", on {first}" if isinstance(first := grid.networks[0], Architecture) else ""
        return f"P({m} of N ACTIVE{caveat(grid.method, grid.bistable)}){graph}"

    def _heading(self) -> list[str]:
        return [f"{self._title()}, {len(self)} row{'s' * (len(self) > 1)}", self._fixed()]

    def _fixed(self) -> str:
        """What all the rows' ensembles share."""
        first = dict(zip(Row._fields, self._cells(0), strict=True))
        ensemble = self._grid.ensemble(0)
        parts = [
            f"{spoken(name)} {getattr(ensemble, name) if name in RANGES else first[name]}"
            for name, axis in zip(AXES, self._grid.axes, strict=True)
            if len(axis) == 1 and (name in RANGES or axis[0] != 1)
        ]
        return ", ".join([*parts, f"sigmoid {self._grid.form}"])

    def _varying(self) -> list[str]:
        """The columns that a person needs to see."""
        names = [name for name, axis in zip(AXES, self._grid.axes, strict=True) if len(axis) > 1]
        ends = (f"{name}{end}" for name in names for end in ("", "_min", "_max"))
        return ["n", *(column for column in ends if column in Row._fields), "m", "probability"]

    def _excerpt(self) -> tuple[list[str], list[list[str]]]:
        columns, everything = self._varying(), range(len(self))
        kept = [*map(Row._fields.index, columns)]

        def lines(rows: range) -> list[list[str]]:
            return [[cells[i] for i in kept] for cells in map(self._cells, rows)]

        if len(self) <= 3 * _SHOWN:
            return columns, lines(everything)
        gap = ["…"] * len(columns)
        return columns, [*lines(everything[:_SHOWN]), gap, *lines(everything[-_SHOWN:])]
