"""What the user says about a graph's file."""

from collections.abc import Sequence
from typing import NamedTuple

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, quote
from symctsn.files import table
from symctsn.model.orientation import read_orientation

Column = str | int
"""A heading, or a position from 1."""


class Options(NamedTuple):
    """The arguments of `read_architecture`. Every reader is given them once they are `checked`."""

    n: int | None = None
    encoding: str | None = None
    signed: bool = False
    self_loops: str = "all"
    graph_format: str | None = None
    orientation: str | None = None
    sheet: str | int | None = None
    skip_zero: bool = False
    columns: Sequence[Column] | None = None

    def checked(self) -> "Options":
        """The same, each in one spelling. A value that is not valid is refused."""
        return self._replace(
            n=None
            if self.n is None
            else numbers.whole(self.n, "N", least=1, most=limits.MAX_GRAPH),
            signed=numbers.flag(self.signed, "signed"),
            self_loops=numbers.choice(self.self_loops, "self_loops", ("all", "listed")),
            orientation=None if self.orientation is None else read_orientation(self.orientation),
            skip_zero=numbers.flag(self.skip_zero, "skip_zero"),
            columns=None if self.columns is None else _read_columns(self.columns),
        )

    @property
    def trusts_names(self) -> bool:
        """Whether the user has said what the file is, so that a name's shape raises no doubt."""
        return self.graph_format is not None or self.columns is not None


def _read_columns(value: object) -> list[Column]:
    """Two or three columns. A whole number is a position, even if it is given as text.

    >>> _read_columns('TF, "gene, by name",5')
    ['TF', 'gene, by name', 5]
    """
    given = table.split(value, ",") if isinstance(value, str) else value
    columns = []
    if numbers.is_several(given) and not isinstance(given, set | frozenset | dict):
        columns = [_read_column(column) for column in given]
    if len(columns) not in (2, 3):
        raise InputError(
            "columns must be FROM,TO or FROM,TO,SIGN, each a heading or a position from 1, "
            f"not {quote(value)}"
        )
    return columns


def _read_column(column: object) -> Column:
    if isinstance(column, str) and column.strip() and not column.strip().isdecimal():
        return table.tidy(column)
    return numbers.whole(column, "a column's position", least=1)
