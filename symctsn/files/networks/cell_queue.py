"""Cells that run on from line to line, and may be too many to hold as text."""

from bisect import bisect_right
from collections.abc import Callable, Iterator

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.progress import track
from symctsn.files import cells, table


class CellQueue:
    """The cells of some rows, in order. `taken` counts them, and `line` is the last one's."""

    def __init__(self, rows: Iterator[table.Row], reader: cells.Numbers) -> None:
        self.taken = self.line = 0
        self._rows, self._reader = rows, reader
        self._left: list[str] = []  # What has not been taken of the present row.
        # For each row that the last `take` drew on: where its cells end, and its line.
        self._row_ends: list[int] = []
        self._lines: list[int] = []

    def take(self, count: int) -> list[str]:
        """The next cells; fewer if the rows end."""
        words: list[str] = []
        self._row_ends, self._lines = [], []
        while (room := count - len(words)) > 0:
            if not self._left:
                if (row := next(self._rows, None)) is None:
                    break
                self.line, self._left = row
            words += self._left[:room]
            self._left = self._left[room:]
            self._row_ends.append(len(words))
            self._lines.append(self.line)
        self.taken += len(words)
        return words

    def line_of(self, index: int) -> int:
        """The line of one of the cells that were last taken."""
        return self._lines[bisect_right(self._row_ends, index)]

    def numbers(self, count: int, name: Callable[[int], str]) -> Doubles:
        """The next numbers; fewer if the rows end. `name` describes one, counting from 1."""
        values = np.empty(count)
        for first in track(range(0, count, cells.AT_ONCE), "batches of numbers"):
            wanted = min(count - first, cells.AT_ONCE)
            words = self.take(wanted)

            def place(index: int, first: int = first) -> tuple[int, str]:
                return self.line_of(index), name(first + index + 1)

            values[first : first + len(words)] = self._reader.read(words, place)
            if len(words) < wanted:
                return values[: first + len(words)]
        return values

    def skip(self, count: float = np.inf) -> None:
        """Pass over some cells, or all that are left."""
        end = self.taken + count
        while self.take(int(min(end - self.taken, cells.AT_ONCE))):
            pass
