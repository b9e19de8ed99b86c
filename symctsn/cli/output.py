"""Where a command's words go: results to stdout, notes to stderr, pictures to a file."""

import contextlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from symctsn.base.errors import InputError
from symctsn.base.progress import waiting
from symctsn.base.text import printable
from symctsn.display import canvas

if TYPE_CHECKING:
    from symctsn.results.result import Result
    from symctsn.results.table import Table

FORMS = ("table", "csv", "json", "latex")


def note(message: str) -> None:
    """One line on stderr."""
    print(f"symctsn: {printable(message)}", file=sys.stderr)


def show(result: object) -> None:
    """A result on stdout. If the reader has gone, the command still goes on to save its plot."""
    show_lines([str(result)])


def show_lines(lines: Iterable[str]) -> None:
    """The same for a result that comes a line at a time."""
    try:
        sys.stdout.writelines(line + "\n" for line in lines)
        sys.stdout.flush()
    except BrokenPipeError:
        _point_stdout_nowhere()


def discard_output() -> None:
    """Keep Python from complaining, as it exits, about output that it cannot flush."""
    try:
        sys.stdout.flush()
    except OSError:
        _point_stdout_nowhere()


def _point_stdout_nowhere() -> None:
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@runtime_checkable
class HasEquations(Protocol):
    """A result whose LaTeX is a table, and then some equations."""

    def _typeset(self) -> "tuple[Table, str]": ...


class Output:
    """A command's `--format`, `--plot`, `--bounds` and `--log`, checked before any work."""

    def __init__(
        self, form: str, plot: Path | None = None, bounds: bool = False, log: bool = False
    ) -> None:
        from symctsn.base import numbers

        self.form = numbers.choice(form, "format", FORMS)
        self._plot, self._bounds = plot, bounds
        self._options = {"log": True} if log else {}
        if plot is not None:
            canvas.check_picture(plot)
        elif log:
            raise InputError("--log sets the scale of a picture; give --plot FILE too")

    def check_elements(self) -> None:
        """Refuse what the picture of `--elements` does not take."""
        if self._options:
            raise InputError("--log is not for --elements, whose picture is a graph; leave it out")

    def emit(self, result: "Result", **picture: object) -> None:
        """Print a result; and if that was asked for, draw it with any options of its `picture`."""
        equations = ""
        with waiting("writing"):
            if self.form == "latex" and isinstance(result, HasEquations):
                table, equations = result._typeset()
            else:
                table = result._summary() if self.form == "table" else result._table()
        self.show(table)
        if equations:
            show(equations)
        self.draw(result, **picture)

    def show(self, table: "Table") -> None:
        """Print a table. CSV has no heading, so stderr tells what changes its meaning."""
        from symctsn.results.formats import lines

        if self.form == "csv" and table.facts.get("approximation") and "seed" not in table.facts:
            note(f"note: these values are the {table.facts['method'].capitalize()} approximation")
        if self.form == "csv" and table.facts.get("ensemble", {}).get("center_crossing"):
            note("note: each bias is an offset from its center-crossing value")
        written: Iterable[str] = lines(table, self.form, self._bounds)
        if not table.batches:
            with waiting("writing"):  # SymPy takes seconds to print a long closed form.
                written = list(written)
        show_lines(written)

    def draw(self, result: "Result", **picture: object) -> None:
        """Write a result's picture, if one was asked for."""
        if self._plot is not None:
            with canvas.styled():
                figure = canvas.new_figure()
                result.plot(canvas.sole_axes(figure), **self._options, **picture)
                canvas.save(figure, self._plot)
