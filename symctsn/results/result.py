"""What every result can do, given its description as a table."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.pickles import stored
from symctsn.results.formats import data_frame, render
from symctsn.results.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Item = TypeVar("Item")


@stored
class Result(ABC):
    """What every result can do. It also prints as a table, in a notebook too, and pickles.

    All are immutable, but the list from `curves` and the dict from `joint_distribution`.
    """

    __slots__ = ()

    @abstractmethod
    def _table(self) -> Table:
        """All of it."""

    def _summary(self) -> Table:
        """What it prints, where all of it would be too much."""
        return self._table()

    def __repr__(self) -> str:
        return render(self._summary(), "table")

    def _repr_html_(self) -> str | None:
        return render(self._summary(), "html")

    def to_frame(self, *, exact: bool = False) -> Any:
        """The result as a table for pandas, which the `pandas` extra installs.

        Parameters
        ----------
        exact : bool, default False
            Keep the SymPy numbers. Otherwise they become doubles, with proven bounds rounded
            outwards, and a warning if a value is too small for one.

        Returns
        -------
        pandas.DataFrame
            It has the columns of the command line's JSON.
        """
        return data_frame(self._table(), numbers.flag(exact, "exact"))

    def to_csv(self) -> str:
        """The result as CSV.

        Returns
        -------
        str
            The text of the file, with every digit, and any proven bounds.
        """
        return render(self._table(), "csv", bounds=True) + "\n"

    def to_json(self) -> str:
        """The result as JSON.

        Returns
        -------
        str
            The text of the file: the rows, and what produced them.
        """
        return render(self._table(), "json") + "\n"

    def to_latex(self) -> str:
        """The result as a table in LaTeX.

        Returns
        -------
        str
            A `tabular`, with every digit, and any proven bounds.
        """
        return render(self._table(), "latex", bounds=True) + "\n"

    @documented
    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the result's picture.

        Parameters
        ----------
        ax
        **options
            Those that `symctsn.plot` lists for this kind of result.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.
        """
        from symctsn.display.plots.registry import plot

        return plot(self, ax, **options)


class SequenceResult(Result, Sequence[Item]):
    """A result that is also a sequence, whose items may have names."""

    @abstractmethod
    def _items(self) -> Sequence[Item]: ...

    def _position(self, name: str) -> int:
        raise TypeError(f"the items of a {type(self).__name__} have no names; give a position")

    def __len__(self) -> int:
        return len(self._items())

    @overload
    def __getitem__(self, key: int | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> Sequence[Item]: ...
    def __getitem__(self, key: Any) -> Any:
        return self._items()[self._position(key) if isinstance(key, str) else key]
