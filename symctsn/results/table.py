"""The plain table that a result describes itself as."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, Self

CellValue = Any
"""An int, bool, float, `Estimate` or `None`; a SymPy expression; or a `str`, which is escaped."""

Columns = list[list[CellValue]]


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

    Attributes
    ----------
    heading, legend
        The lines above it and the text below it, for people.
    facts
        What produced it, for JSON.
    records
        The key under which JSON has the rows.
    glance
        A column of probabilities that is also shown as a percentage and a bar.
    hidden
        Columns that are left out for people, but are in CSV and JSON.
    json_only
        Columns that are only in JSON and in a data frame.
    bounds
        Columns of proven bounds: a lower one and an upper one, in turn.
    batches
        For a long table, in place of `rows`: it gives the columns of some rows at a time.
    """

    heading: Sequence[str]
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[CellValue]] = ()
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

    def by_column(self) -> dict[str, list[CellValue]]:
        """The cells of each column."""
        columns: dict[str, list[CellValue]] = {name: [] for name in self.columns}
        for batch in self.in_batches():
            for name, cells in dict(zip(self.columns, batch, strict=True)).items():
                columns[name] += cells
        return columns
