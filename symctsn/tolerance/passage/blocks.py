"""A square of cells (u, d), and the two ways in which one passes its terms on to a later one.

The kernel is Poisson(u − u′; N·(x − x′)) · Poisson(d − d′; N·(y − y′)). Poisson laws add. So if
x and y are nowhere higher in one block than in another, the kernel is a convolution of three: up
to the first block's top corner, across to the other's bottom corner, and on to each cell. Each is
a matrix product of positive terms. Between other blocks it is formed for every pair of cells.
"""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from symctsn.tolerance.extended import Array, product
from symctsn.tolerance.poisson import exponentials, log_poisson, poisson, poisson_reach


class Block:
    """`rates` are x and y on its cells, which start at the counts `start`. Both rise along both.

    Once it is solved, `values` holds its cells' unknowns, for each of some right-hand sides. What
    it cuts from the end of a Poisson law changes no unknown by more than `tail`.
    """

    values: Array

    def __init__(self, n: int, start: tuple[int, int], rates: Array, tail: float) -> None:
        self.n, self.start, self.rates, self.side = n, start, rates, rates.shape[-1]
        self.low, self.high, self._tail = rates[:, 0, 0], rates[:, -1, -1], tail

    def solve(self, sides: Array, inside: Array) -> None:
        """Find `values` at the cells `inside`, when earlier blocks have had their say."""
        (rows, earlier_rows, _), (columns, earlier_columns, _) = self._pairs_with(self)
        kernel = np.zeros((self.side**2,) * 2)
        targets = rows[:, None] * self.side + columns
        kernel[targets, earlier_rows[:, None] * self.side + earlier_columns] = self._kernel(self)
        found = (sides * inside).reshape(len(sides), -1).T.copy()
        for cell in np.flatnonzero(inside).tolist():
            found[cell] -= kernel[cell, :cell] @ found[:cell]
        self.values = found.T.reshape(sides.shape)

    def from_near(self, source: "Block") -> Array:
        """The terms that any earlier block gives to each cell."""
        (_, rows, row_starts), (_, columns, column_starts) = self._pairs_with(source)
        terms = source.values[:, rows][:, :, columns] * self._kernel(source)
        return np.add.reduceat(np.add.reduceat(terms, column_starts, 2), row_starts, 1)

    def from_below(self, sources: list["Block"]) -> Array:
        """The same from some blocks whose `high` rates are at most its `low` ones."""
        down, along = self._spread(self.rates - self.low[:, None, None], self._tail, backwards=True)
        field = np.zeros((len(sources[0].values), down.shape[1], along.shape[1]))
        longest = np.max([source._outgoing.shape[1:] for source in sources], axis=0)
        across = []
        for axis, width in enumerate(field.shape[1:]):
            gaps = np.array([self.start[axis] - source.start[axis] for source in sources])
            means = self.n * (self.low[axis] - np.array([source.high[axis] for source in sources]))
            counts = gaps[:, None] + self.side - 1 - np.arange(width + longest[axis] - 1)
            across.append(sliding_window_view(poisson(counts, means[:, None]), width, axis=1))
        for source, left, right in zip(sources, *across, strict=True):
            _, rows, columns = source._outgoing.shape
            field += product(
                left[:rows].copy().T, product(source._outgoing, right[:columns].copy())
            )
        return np.asarray((product(down, field) * along).sum(2).reshape(-1, self.side, self.side))

    @cached_property
    def _outgoing(self) -> Array:
        """Its terms at its top corner's rates, at the counts from its `start` on."""
        tail = self._tail / max(abs(self.values).sum(), 1000 * self._tail)
        down, along = self._spread(self.high[:, None, None] - self.rates, tail, backwards=False)
        return product(down.T * self.values.reshape(len(self.values), 1, -1), along)

    def _spread(self, gaps: Array, tail: float, backwards: bool) -> Iterator[Array]:
        """On each axis, a Poisson law for each cell: on from it, or back from the block's end."""
        offsets = np.arange(self.side)[:: -1 if backwards else 1, None]
        for means, offset in zip(self.n * gaps, (offsets[:, None], offsets), strict=True):
            width = self.side + min(poisson_reach(means.max(), tail / 2), self.n)
            yield poisson(np.arange(width) - offset, means[..., None]).reshape(-1, width)

    def _pairs_with(self, source: "Block") -> list[tuple[Array, Array, Array]]:
        gaps = (min(a - b, self.side) for a, b in zip(self.start, source.start, strict=True))
        return [_pairs(self.side, gap) for gap in gaps]

    def _kernel(self, source: "Block") -> Array:
        """For each pair of rows, and of columns, in which the source's is not the later."""
        (rows, earlier_rows, _), (columns, earlier_columns, _) = self._pairs_with(source)
        means = self.rates[:, :, columns][:, rows]
        means -= source.rates[:, :, earlier_columns][:, earlier_rows]
        means *= self.n
        found = log_poisson(
            (self.start[0] - source.start[0] + rows - earlier_rows)[:, None], means[0]
        )
        found += log_poisson(self.start[1] - source.start[1] + columns - earlier_columns, means[1])
        return exponentials(found)


@cache
def _pairs(side: int, gap: int) -> tuple[Array, Array, Array]:
    """Places in two blocks `gap` apart, the second not the later; and where each run starts."""
    later, earlier = np.nonzero(np.tri(side, side, gap))
    return later, earlier, np.searchsorted(later, np.arange(side))
