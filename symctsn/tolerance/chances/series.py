"""Sum a Fourier series whose terms are products of powers, for a whole triangle of counts."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from symctsn.base.progress import track
from symctsn.tolerance.chances.measures import Measure
from symctsn.tolerance.extended import (
    DOUBLE_EPSILON,
    EPSILON,
    TURN,
    Array,
    Long,
    logarithms,
    product,
    rotations,
)

_UNITS = 4  # Of rounding, in a term and in its share of the sum.


class Series:
    """`constant` + Re Σ over k of coefficient · Π over statuses of φ(first + k·step)^count.

    Each φ is the transform of what an input adds: with the chance in `shares` it is drawn from one
    of the `inputs`, and otherwise it is 0.
    """

    def __init__(
        self, inputs: Sequence[Measure], shares: Array, first: Any, step: Any, count: int
    ) -> None:
        found = {each: each.transform(first, step, count, less_one=True)[0] for each in {*inputs}}
        less_one = np.array([found[each] for each in inputs])
        self.moving = 1 + less_one
        self.frequencies = (first + step * np.arange(count)).astype(float)
        self.constant, self.coefficients = Long(0), np.zeros(count, less_one.dtype)
        self._logs = logarithms(shares[:, None] * less_one)
        self._falls = self._logs.real.astype(float).clip(-0.7, 0)
        self._sizes = (shares * [each.size for each in inputs]).astype(float) * float(TURN)

    def largest(self, corners: Array) -> Array:
        """A bound on each product of powers, for all the counts within some corners."""
        return np.asarray(np.exp((corners @ self._falls).max(0)))

    def table(
        self, inputs: int, start: tuple[int, int], depth: int, goal: float
    ) -> tuple[Array, float]:
        """The sums at [u, d], from `start` to u + d = depth, with the rest ACTIVE; and their error.

        Each rectangle of counts is a matrix product. Its first terms are in long doubles, the next
        in doubles, and the last are left out. Each of those two adds at most `goal` to the error.
        """
        found, worst = np.zeros((depth + 1,) * 2, Long), 0.0
        sizes = abs(self.coefficients).astype(float)
        for on, off in track([*_rectangles(*start, depth - sum(start))], "χ"):
            corners = np.array([(u, d, inputs - u - d) for u in on[[0, -1]] for d in off[[0, -1]]])
            terms = sizes * self.largest(corners)
            tails = np.append(np.cumsum(terms[::-1])[::-1], 0)
            end = int(np.argmax(tails <= goal))
            middle = min(int(np.argmax(tails * _UNITS * DOUBLE_EPSILON <= goal)), end)
            down = np.array([on, 0 * on, inputs - on - off[-1]]).T
            along = np.array([0 * off, off, off[-1] - off]).T
            total: Any = self.constant
            for part, kind in ((slice(middle), Long), (slice(middle, end), float)):
                if part.stop > (part.start or 0):
                    rows = self._powers(down, part, kind)
                    rows *= self.coefficients[part].astype(rows.dtype)
                    columns = self._powers(along, part, kind).conj()
                    total = total + product(rows.view(kind), columns.view(kind).T)
            found[on[0] : on[-1] + 1, off[0] : off[-1] + 1] = total
            phases = (corners @ self._sizes).max() * (terms @ self.frequencies)
            rounding = _UNITS * (EPSILON * (1 + tails[0]) + DOUBLE_EPSILON * tails[middle])
            worst = max(worst, tails[end] + rounding + EPSILON * phases)
        return found, float(worst)

    def _powers(self, counts: Array, part: slice, kind: type) -> Array:
        logs = self._logs[:, part]
        sizes = np.exp((counts @ logs.real).astype(kind))
        return np.asarray(sizes * rotations(counts @ (logs.imag / TURN), kind))


def _rectangles(on: int, off: int, depth: int) -> Iterator[tuple[Array, Array]]:
    """Rectangles that fill the triangle with a corner at (on, off)."""
    if depth >= 0:
        half = depth // 2
        yield on + np.arange(half + 1), off + np.arange(depth - half + 1)
        yield from _rectangles(on + half + 1, off, depth - half - 1)
        yield from _rectangles(on, off + depth - half + 1, half - 1)
