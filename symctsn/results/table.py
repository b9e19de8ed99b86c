"""The plain table that a result describes itself as."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Self

Cell = Any
"""An int, bool, float, `Estimate` or `None`; a SymPy expression; or a `str`, which is escaped."""

Columns = list[list[Cell]]


class Written(str):
    """A cell that is this text in every format but JSON, where it is its `record`."""

    record: Any

    def __new__(cls, text: str, record: Any) -> Self:
        cell = super().__new__(cls, text)
        cell.record = record
        return cell


@dataclass(frozen=True)
class Table:
    """Rows under named columns, with what produced them.

    `heading` and `legend` go above and below it, for people; `facts` go into JSON, which has the
    rows under the key `records`. The `glance` column is also shown as a percentage and a bar.
    `hidden` columns are left out for people. `bounds` are proven, a lower and an upper in turn.
    A long table has `batches` in place of `rows`: it lists the columns of some rows at a time.
    """

    heading: Sequence[str]
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[Cell]] = ()
    facts: Mapping[str, Any] = field(default_factory=dict)
    glance: str | None = None
    hidden: Sequence[str] = ()
    json_only: Sequence[str] = ()
    bounds: Sequence[str] = ()
    legend: str = ""
    records: str = "results"
    batches: Callable[[], Iterable[Columns]] | None = None

    def in_batches(self) -> Iterable[Columns]:
        """The cells of each column, for some of the rows at a time."""
        if self.batches:
            return self.batches()
        return [[list(map(itemgetter(i), self.rows)) for i in range(len(self.columns))]]

    def by_column(self) -> dict[str, list[Cell]]:
        """The cells of each column."""
        columns: dict[str, list[Cell]] = {name: [] for name in self.columns}
        for batch in self.in_batches():
            for name, cells in dict(zip(self.columns, batch, strict=True)).items():
                columns[name] += cells
        return columns
