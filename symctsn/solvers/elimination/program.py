"""The arithmetic of an elimination, as a program for a stack of factors.

A factor here is only an array with a value for each row. It holds small integers until some
element's chances are multiplied in, and from then on objects of the ring.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from symctsn.base.progress import track
from symctsn.model.status import Chances
from symctsn.solvers.elimination.rows import Array, ranges, row_keys
from symctsn.solvers.rings import Ring
from symctsn.solvers.solver import Cell, ChanceTable

_BATCH = 2048  # Products that are held at once, before they are summed.


class PushEdge(NamedTuple):
    """Push the factor of an edge, whose `values` are 1 and −1."""

    values: Array


class PushChances(NamedTuple):
    """Push the factor of an element. Row 3·k + s is its chance of the status s at `cells[k]`."""

    element: int
    cells: list[Cell]

    def values(self, table: ChanceTable) -> Array:
        """The value of each row."""
        return _objects([chance for cell in self.cells for chance in table[cell]])


class Contract(NamedTuple):
    """Replace the top two factors by their contraction.

    Product p is first[first_rows[p]] · second[second_rows[p]] · z^shifts[p]. Row r of the result
    is the sum of the products from starts[r] up to starts[r + 1].
    """

    first_rows: Array
    second_rows: Array
    shifts: Array
    starts: Array
    seconds: float
    """Its estimated time, at 30 digits."""
    truncates: bool
    """Whether its polynomials may have more coefficients than the question needs."""
    is_lazy: bool = False
    """Whether its rows need not be stored, since an element's chances are applied to them next."""

    @property
    def products_per_row(self) -> Array:
        """How many products each row of the result sums."""
        return np.diff(self.starts, append=len(self.first_rows))


Instruction = PushEdge | PushChances | Contract


class Program(NamedTuple):
    """Instructions that leave one factor with one row: the sum over all patterns.

    That is a polynomial in z, of which the first `length` coefficients are wanted. The program
    holds about so many `bytes` at once.
    """

    instructions: Sequence[Instruction]
    length: int
    bytes: float

    @property
    def seconds(self) -> float:
        """A rough time, at 30 digits."""
        return sum(map(_seconds, self.instructions))

    @property
    def cells(self) -> set[Cell]:
        """Where it needs an element's chances."""
        pushes = (step for step in self.instructions if isinstance(step, PushChances))
        return {cell for push in pushes for cell in push.cells}

    def law(self, table: ChanceTable, ring: Ring) -> list[Any]:
        """The coefficients of the sum. Zeros at the end may be left out."""
        stack: list[Array | _LazyFactor] = []
        for step in _with_progress(self.instructions):
            if isinstance(step, PushEdge):
                stack.append(step.values)
            elif isinstance(step, PushChances):
                stack.append(_objects([ring.constant(chance) for chance in step.values(table)]))
            else:
                factor = _LazyFactor(step, stack[-2], stack[-1], ring, self.length)
                stack[-2:] = [factor if step.is_lazy else factor.all_rows()]
        (last_factor,) = stack
        (total,) = last_factor[np.array([0])]
        return ring.coefficients(total)

    def marginals(self, table: ChanceTable, ring: Ring) -> dict[int, Chances]:
        """Each element's final chances, by differentiating the sum in reverse mode.

        Every term of the sum has just one of an element's chances. So the terms with a given one
        add up to that chance times the derivative of the sum with respect to it.
        """
        steps = _with_progress([*self.instructions, *reversed(self.instructions)])
        stack: list[Array] = []
        operands: list[tuple[Array, Array]] = []
        for _ in self.instructions:  # The forward pass keeps the operands of each contraction.
            step = next(steps)
            if isinstance(step, PushEdge):
                stack.append(step.values)
            elif isinstance(step, PushChances):
                stack.append(step.values(table))
            else:
                operands.append((stack[-2], stack[-1]))
                stack[-2:] = [_LazyFactor(step, *operands[-1], ring, self.length).all_rows()]

        # The backward pass has a stack of derivatives, one in place of each factor.
        gradients, marginals = [_objects([ring.number(1)])], {}
        for step in steps:
            gradient = gradients.pop()
            if isinstance(step, Contract):
                gradients += _operand_gradients(step, gradient, *operands.pop(), ring)
            elif isinstance(step, PushChances):
                by_cell_and_status = (gradient * step.values(table)).reshape(-1, 3)
                marginals[step.element] = Chances(*by_cell_and_status.sum(axis=0))
        return marginals


def _seconds(step: Instruction) -> float:
    return step.seconds if isinstance(step, Contract) else 0


def _with_progress(steps: Sequence[Instruction]) -> Iterator[Instruction]:
    """Each step in turn, with a bar that moves by the estimated time."""
    elapsed = np.cumsum([_seconds(step) for step in steps])
    percents = np.linspace(0, elapsed[-1], 101)[1:-1]
    cuts = np.searchsorted(elapsed, percents, "right").tolist()
    for start, end in track(list(pairwise([0, *cuts, len(steps)])), "elimination, in percent"):
        yield from steps[start:end]


class _LazyFactor:
    """The result of a contraction. A row is computed when it is asked for, and is not kept."""

    def __init__(
        self,
        step: Contract,
        first: "Array | _LazyFactor",
        second: "Array | _LazyFactor",
        ring: Ring,
        length: int,
    ) -> None:
        self._step, self._first, self._second = step, first, second
        self._ring, self._length = ring, length
        self._products_per_row = step.products_per_row

    def __getitem__(self, rows: Array) -> Array:
        distinct_rows, places = np.unique(rows, return_inverse=True)
        batches = self._batches(distinct_rows)
        return np.concatenate([self._compute(batch) for batch in batches])[places]

    def all_rows(self) -> Array:
        """The whole factor."""
        batches = self._batches(np.arange(len(self._products_per_row)))
        return np.concatenate([self._compute(batch) for batch in track(batches, "products")])

    def _batches(self, rows: Array) -> list[Array]:
        batch_of_row = self._products_per_row[rows].cumsum() // _BATCH
        return np.split(rows, np.flatnonzero(np.diff(batch_of_row)) + 1)

    def _compute(self, rows: Array) -> Array:
        step, counts = self._step, self._products_per_row[rows]
        products = ranges(step.starts[rows], counts)
        first_rows, second_rows = step.first_rows[products], step.second_rows[products]
        first, second = self._first[first_rows], self._second[second_rows]
        shifts = step.shifts[products]
        if shifts.any():
            if _is_in_ring(second):
                second = self._shifted(second, second_rows, shifts)
            else:
                first = self._shifted(first, first_rows, shifts)
        sums = np.add.reduceat(_multiply(first, second), counts.cumsum() - counts)
        if step.truncates:
            return _objects([self._ring.truncated(value, self._length) for value in sums])
        return sums

    def _shifted(self, values: Array, rows: Array, shifts: Array) -> Array:
        """Each value times z^shift. That makes a copy, so it is done once for a row and a shift."""
        keys = row_keys([rows, shifts], len(rows))
        _, distinct, places = np.unique(keys, return_index=True, return_inverse=True)
        shifted = map(self._ring.shifted, values[distinct], shifts[distinct].tolist())
        return _objects(list(shifted))[places]


def _operand_gradients(
    step: Contract, gradient: Array, first: Array, second: Array, ring: Ring
) -> tuple[Array, Array]:
    """The derivatives by each row of a contraction's operands, from those by its own rows."""
    by_first = np.full(len(first), ring.number(0), object)
    by_second = np.full(len(second), ring.number(0), object)
    row_of_product = np.repeat(np.arange(len(gradient)), step.products_per_row)
    for start in track(range(0, len(row_of_product), _BATCH), "products"):
        batch = slice(start, start + _BATCH)
        by_product = gradient[row_of_product[batch]]
        first_rows, second_rows = step.first_rows[batch], step.second_rows[batch]
        # A factor of integers holds no chance, so its derivatives are not needed.
        if _is_in_ring(first):
            np.add.at(by_first, first_rows, _multiply(by_product, second[second_rows]))
        if _is_in_ring(second):
            np.add.at(by_second, second_rows, _multiply(by_product, first[first_rows]))
    return by_first, by_second


def _multiply(first: Array, second: Array) -> Array:
    """`first * second`. Integers are mostly ±1, and then need no product in the ring."""
    if _is_in_ring(first) == _is_in_ring(second):
        return np.asarray(first * second)
    values, integers = (first, second) if _is_in_ring(first) else (second, first)
    products = values.copy()
    negated, scaled = integers == -1, abs(integers) != 1
    products[negated] = -values[negated]
    products[scaled] = values[scaled] * integers[scaled].astype(object)
    return products


def _is_in_ring(factor: Array) -> bool:
    """Whether it holds objects of the ring, and not integers."""
    return bool(factor.dtype == object)


def _objects(values: Sequence[Any]) -> Array:
    """An array of the values as they are. `np.array` would unpack a polynomial."""
    return np.fromiter(values, object, len(values))
