"""A plan as arithmetic: sums of products over arrays, in any ring, forward and backward."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from symctsn.base.progress import track
from symctsn.model.status import Chances
from symctsn.solvers.elimination.rows import Rows, packed, runs
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import Cell, ChanceTable

_AT_ONCE = 2048  # Products, which are held until they are summed.


class Signs(NamedTuple):
    """An edge's table, of 1s and −1s."""

    values: Rows


class Own(NamedTuple):
    """An element's table: entry 3·k + s is its chance of the status s at `cells[k]`."""

    element: int
    cells: list[Cell]


class Step(NamedTuple):
    """Join the two latest tables. The products from one of the `starts` to the next are one row.

    Each is first raised by one of the `shifts` in degree.
    """

    first: Rows
    second: Rows
    shifts: Rows
    starts: Rows
    seconds: float
    overruns: bool  # Whether its polynomials may be longer than is asked for.
    passing: bool = False  # Whether an element's chances come next, which need each row only once.


class Program(NamedTuple):
    """Tables and steps, for a stack. It holds about so many `bytes` at once.

    Its law is the first `length` coefficients of a polynomial.
    """

    work: Sequence[Signs | Own | Step]
    length: int
    bytes: float

    @property
    def seconds(self) -> float:
        """A rough time, at 30 digits."""
        return sum(map(_seconds, self.work))

    @property
    def cells(self) -> set[Cell]:
        """Where it needs an element's chances."""
        return {cell for work in self.work if isinstance(work, Own) for cell in work.cells}

    def law(self, table: ChanceTable, ring: Ring) -> list[Any]:
        """The coefficients. Zeros at the end may be left out."""
        stack: list[Rows | _Sums] = []
        for work in _tracked(self.work):
            if isinstance(work, Signs):
                stack.append(work.values)
            elif isinstance(work, Own):
                stack.append(_array([*map(ring.constant, _own(work, table))]))
            else:
                sums = _Sums(work, stack[-2], stack[-1], ring, self.length)
                stack[-2:] = [sums if work.passing else sums.whole()]
        return ring.coefficients(stack[0][np.array([0])][0])

    def shares(self, table: ChanceTable, ring: Ring) -> dict[int, Chances]:
        """Each element's chances. The total is linear in each table, so they are its slopes."""
        stack: list[Rows] = []
        taken: list[tuple[Rows, Rows]] = []
        slopes, found = [_array([ring.number(1)])], {}
        for index, work in enumerate(_tracked([*self.work, *reversed(self.work)])):
            if index >= len(self.work):
                slope = slopes.pop()
                if isinstance(work, Step):
                    slopes += _backward(work, slope, *taken.pop(), ring)
                elif isinstance(work, Own):
                    parts = (slope * _own(work, table)).reshape(-1, 3)
                    found[work.element] = Chances(*parts.sum(axis=0))
            elif isinstance(work, Step):
                taken.append((stack[-2], stack[-1]))
                stack[-2:] = [_Sums(work, *taken[-1], ring, self.length).whole()]
            else:
                stack.append(_own(work, table) if isinstance(work, Own) else work.values)
        return found


def _seconds(work: Signs | Own | Step) -> float:
    return work.seconds if isinstance(work, Step) else 0


def _tracked(work: Sequence[Signs | Own | Step]) -> Iterator[Signs | Own | Step]:
    """Each item once, with a bar that moves by the estimated time."""
    ends = np.cumsum([*map(_seconds, work)])
    cuts = np.searchsorted(ends, np.linspace(0, ends[-1], 101)[1:-1], "right").tolist()
    for start, end in track([*pairwise([0, *cuts, len(work)])], "elimination, in percent"):
        yield from work[start:end]


class _Sums:
    """The table that a step makes. A row is computed when it is asked for, and is not kept."""

    def __init__(
        self,
        step: Step,
        first: "Rows | _Sums",
        second: "Rows | _Sums",
        ring: Ring,
        length: int,
    ) -> None:
        self._step, self._first, self._second = step, first, second
        self._ring, self._length = ring, length
        self._counts = np.diff(step.starts, append=len(step.first))

    def __getitem__(self, rows: Rows) -> Rows:
        wanted, places = np.unique(rows, return_inverse=True)
        return np.concatenate([*map(self._some, self._batches(wanted))])[places]

    def whole(self) -> Rows:
        """Every row."""
        batches = self._batches(np.arange(len(self._counts)))
        return np.concatenate([*map(self._some, track(batches, "products"))])

    def _batches(self, rows: Rows) -> list[Rows]:
        numbers = self._counts[rows].cumsum() // _AT_ONCE
        return np.split(rows, np.flatnonzero(np.diff(numbers)) + 1)

    def _some(self, rows: Rows) -> Rows:
        step, counts = self._step, self._counts[rows]
        pairs = runs(step.starts[rows], counts)
        i, j, shifts = step.first[pairs], step.second[pairs], step.shifts[pairs]
        first, second = self._first[i], self._second[j]
        if shifts.any():  # A shift makes a copy, so it is made once for each entry that needs it.
            entries, values = (j, second) if second.dtype == object else (i, first)
            keys = packed([entries, shifts], len(i))
            _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
            raised = map(self._ring.shifted, values[firsts], shifts[firsts].tolist())
            values[:] = _array([*raised])[places]
        products = _products(first, second)
        sums = np.add.reduceat(products, counts.cumsum() - counts)
        if step.overruns:
            return _array([self._ring.truncated(each, self._length) for each in sums])
        return sums


def _backward(step: Step, slope: Rows, first: Rows, second: Rows, ring: Ring) -> list[Rows]:
    found = [np.full(len(each), ring.number(0), object) for each in (first, second)]
    row_of = np.repeat(np.arange(len(slope)), np.diff(step.starts, append=len(step.first)))
    for start in track(range(0, len(row_of), _AT_ONCE), "products"):
        pairs = slice(start, start + _AT_ONCE)
        own, i, j = slope[row_of[pairs]], step.first[pairs], step.second[pairs]
        if first.dtype == object:
            np.add.at(found[0], i, _products(own, second[j]))
        if second.dtype == object:
            np.add.at(found[1], j, _products(own, first[i]))
    return found


def _products(first: Rows, second: Rows) -> Rows:
    """Tables of edges alone hold small integers, mostly 1, which need no product."""
    if (first.dtype == object) == (second.dtype == object):
        return np.asarray(first * second)
    values, whole = (first, second) if first.dtype == object else (second, first)
    values = values.copy()
    values[whole == -1] = -values[whole == -1]
    other = abs(whole) != 1
    values[other] = values[other] * whole[other].astype(object)
    return values


def _own(work: Own, table: ChanceTable) -> Rows:
    return _array([chance for cell in work.cells for chance in table[cell]])


def _array(values: Sequence[Any]) -> Rows:
    return np.fromiter(values, object, len(values))
