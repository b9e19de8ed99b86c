"""The first-passage equation on one square of counts (u, d).

A block needs Σ Q(c′)·K(c′, c) over the counts c′ of earlier blocks, where

    K(c′, c) = Poisson(u − u′; N·(x − x′)) · Poisson(d − d′; N·(y − y′))

Poisson laws add. So if x and y are nowhere higher in the earlier block than in the later, K is a
convolution of three such laws: up to the rates at the earlier block's top corner, across to those
at the later one's bottom corner, and on to c. Each is a matrix product of positive terms. Between
blocks whose rates overlap, K is formed for every pair of counts.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from symctsn.tolerance.long_doubles import Array, matmul
from symctsn.tolerance.poisson import exp_in_place, log_poisson, poisson, poisson_upper_bound


class _Pairs(NamedTuple):
    """Along one axis, each pair of a place in a block and one in a source that is not after it.

    They are sorted by the first, and `starts` says where each run of equal ones starts.
    """

    own: Array
    source: Array
    starts: Array


class CountBlock:
    """A square of counts from `start`, and the `rates` x and y at each. Both rise along both axes.

    `low` and `high` are the rates at its first and last corners. Once it is solved, `q` holds Q at
    its counts, for each of some right-hand sides. What it cuts from the end of a Poisson law
    changes no Q by more than `tail`.
    """

    q: Array

    def __init__(self, n: int, start: tuple[int, int], rates: Array, tail: float) -> None:
        self.n, self.start, self.rates, self.side = n, start, rates, rates.shape[-1]
        self.low, self.high, self._tail = rates[:, 0, 0], rates[:, -1, -1], tail

    def solve(self, right_sides: Array, inside: Array) -> None:
        """Find `q` at the counts that are `inside`, by forward substitution.

        The `right_sides` have had the terms of earlier blocks taken off.
        """
        # The counts are numbered row by row, which makes K a triangular matrix.
        rows, columns = self._pairs_with(self)
        later = rows.own[:, None] * self.side + columns.own
        earlier = rows.source[:, None] * self.side + columns.source
        kernel = np.zeros((self.side**2, self.side**2))
        kernel[later, earlier] = self._kernel(self)
        q = (right_sides * inside).reshape(len(right_sides), -1).T.copy()
        for c in np.flatnonzero(inside).tolist():
            q[c] -= kernel[c, :c] @ q[:c]
        self.q = q.T.reshape(right_sides.shape)

    def terms_from(self, below: list["CountBlock"], overlapping: list["CountBlock"]) -> Array:
        """Σ Q(c′)·K(c′, c) at each of its counts c, over the c′ of some solved blocks.

        Those that are `below` have `high` rates no greater than its `low` ones.
        """
        terms = self._terms_by_convolution(below) if below else np.zeros(())
        for source in overlapping:
            terms = terms + self._terms_by_pairs(source)
        return terms

    def _terms_by_pairs(self, source: "CountBlock") -> Array:
        rows, columns = self._pairs_with(source)
        terms = source.q[:, rows.source][:, :, columns.source] * self._kernel(source)
        return np.add.reduceat(np.add.reduceat(terms, columns.starts, 2), rows.starts, 1)

    def _terms_by_convolution(self, sources: list["CountBlock"]) -> Array:
        # The last of the three steps: from its own lowest rates on to each of its counts.
        rises = self.rates - self.low[:, None, None]
        last_u, last_d = self._poisson_laws(rises, self._tail, backwards=True)

        # The middle step gathers the sources at those rates, by counts back from its last corner.
        gathered = np.zeros((len(sources[0].q), last_u.shape[1], last_d.shape[1]))
        across_u = self._across(sources, 0, last_u.shape[1])
        across_d = self._across(sources, 1, last_d.shape[1])
        for source, along_u, along_d in zip(sources, across_u, across_d, strict=True):
            _, rows, columns = source._at_top_corner.shape
            moved_in_d = matmul(source._at_top_corner, along_d[:columns].copy())
            gathered += matmul(along_u[:rows].copy().T, moved_in_d)

        terms = (matmul(last_u, gathered) * last_d).sum(2)
        return np.asarray(terms.reshape(-1, self.side, self.side))

    @cached_property
    def _at_top_corner(self) -> Array:
        """The first step: its own Q carried up to its `high` rates, by counts from its `start`."""
        tail = self._tail / max(abs(self.q).sum(), 1000 * self._tail)
        rises = self.high[:, None, None] - self.rates
        along_u, along_d = self._poisson_laws(rises, tail, backwards=False)
        return matmul(along_u.T * self.q.reshape(len(self.q), 1, -1), along_d)

    def _across(self, sources: list["CountBlock"], axis: int, width: int) -> Array:
        """Along one axis, each source's matrix for the step from its `high` rate to this `low` one.

        Entry [i, j] leads from i counts after the source's start to j before this block's end. It
        depends only on i + j, so the rows are windows on one Poisson law.
        """
        gaps = np.array([self.start[axis] - source.start[axis] for source in sources])
        means = self.n * (self.low[axis] - np.array([source.high[axis] for source in sources]))
        height = max(source._at_top_corner.shape[1 + axis] for source in sources)
        counts = gaps[:, None] + self.side - 1 - np.arange(width + height - 1)
        return sliding_window_view(poisson(counts, means[:, None]), width, axis=1)

    def _poisson_laws(self, rises: Array, tail: float, backwards: bool) -> list[Array]:
        """For u and for d, a matrix whose row for each count is a Poisson law of mean N·rise.

        The law starts at that count's own place, measured from the block's start, or `backwards`
        from its end.
        """
        places = np.arange(self.side)
        if backwards:
            places = places[::-1]
        place_by_axis = places[:, None, None], places[None, :, None]
        laws = []
        for means, place in zip(self.n * rises, place_by_axis, strict=True):
            width = self.side + min(poisson_upper_bound(means.max(), tail / 2), self.n)
            laws.append(poisson(np.arange(width) - place, means[..., None]).reshape(-1, width))
        return laws

    def _pairs_with(self, source: "CountBlock") -> tuple[_Pairs, _Pairs]:
        """The pairs of rows, and of columns."""
        gap_u, gap_d = self.start[0] - source.start[0], self.start[1] - source.start[1]
        return _pairs(self.side, min(gap_u, self.side)), _pairs(self.side, min(gap_d, self.side))

    def _kernel(self, source: "CountBlock") -> Array:
        """K from a source, for each pair of rows and each pair of columns."""
        rows, columns = self._pairs_with(source)
        means = self.rates[:, :, columns.own][:, rows.own]
        means -= source.rates[:, :, columns.source][:, rows.source]
        means *= self.n
        more_on = self.start[0] - source.start[0] + rows.own - rows.source
        more_off = self.start[1] - source.start[1] + columns.own - columns.source
        logs = log_poisson(more_on[:, None], means[0])
        logs += log_poisson(more_off, means[1])
        return exp_in_place(logs)


@cache
def _pairs(side: int, gap: int) -> _Pairs:
    """For a source that starts `gap` counts before the block."""
    own, source = np.nonzero(np.tri(side, side, gap))
    return _Pairs(own, source, np.searchsorted(own, np.arange(side)))
