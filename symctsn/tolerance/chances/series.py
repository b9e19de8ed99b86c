"""Sum a Fourier series whose terms are products of powers, for a whole triangle of counts."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from symctsn.base.progress import track
from symctsn.tolerance.chances.measures import PanelMeasure
from symctsn.tolerance.long_doubles import (
    DOUBLE_EPSILON,
    EPSILON,
    TWO_PI,
    Array,
    Long,
    complex_log1p,
    exp_turns,
    matmul,
)

_UNITS = 4  # Of rounding, in a term and in its share of the sum.

# In a bound on a term, log |φ| is taken as no less than this. A smaller φ is known only to an
# absolute error, and not to a relative one.
_LEAST_LOG_SIZE = -0.7


class FourierSeries:
    """constant + Re Σ over k of coefficients[k] · φ_ON(f)^u · φ_OFF(f)^d · φ_ACTIVE(f)^a.

    The `count` frequencies are f = first + k·step. Each φ is the transform of what one input adds:
    with its chance of being `nonzero` that is a draw from its measure, and otherwise 0.
    `transforms` are those of the measures alone. The caller sets `constant` and `coefficients`.
    """

    def __init__(
        self, measures: Sequence[PanelMeasure], nonzero: Array, first: Any, step: Any, count: int
    ) -> None:
        of_distinct = {
            measure: measure.transform(first, step, count, minus_mass=True)[0]
            for measure in set(measures)
        }
        minus_one = np.array([of_distinct[measure] for measure in measures])
        self.transforms = 1 + minus_one
        self.frequencies = (first + step * np.arange(count)).astype(float)
        self.constant, self.coefficients = Long(0), np.zeros(count, minus_one.dtype)
        self._log_phi = complex_log1p(nonzero[:, None] * minus_one)
        self._log_sizes = self._log_phi.real.astype(float).clip(_LEAST_LOG_SIZE, 0)
        # For each status, how fast the phase of φ can turn with the frequency.
        absolute_means = nonzero * [measure.absolute_moment for measure in measures]
        self._phase_slopes = absolute_means.astype(float) * float(TWO_PI)

    def largest_powers(self, corners: Array) -> Array:
        """At each frequency, a bound on the product of powers at any counts within some corners."""
        return np.asarray(np.exp((corners @ self._log_sizes).max(0)))

    def table(
        self, inputs: int, start: tuple[int, int], depth: int, goal: float
    ) -> tuple[Array, float]:
        """The sums at [u, d], from `start` to u + d = depth, with the rest ACTIVE; and their error.

        The first terms are summed in long doubles, the next in doubles, and the last are left out.
        Each of those two savings adds at most `goal` to the error.
        """
        table, worst_error = np.zeros((depth + 1, depth + 1), Long), 0.0
        coefficient_sizes = abs(self.coefficients).astype(float)
        for on, off in track(list(_rectangles(*start, depth - sum(start))), "χ"):
            corners = np.array(
                [(u, d, inputs - u - d) for u in (on[0], on[-1]) for d in (off[0], off[-1])]
            )
            term_sizes = coefficient_sizes * self.largest_powers(corners)
            tails = np.append(np.cumsum(term_sizes[::-1])[::-1], 0)  # Of the terms from each on.
            end = int(np.argmax(tails <= goal))
            first_double = min(int(np.argmax(tails * _UNITS * DOUBLE_EPSILON <= goal)), end)

            sums: Any = self.constant
            if first_double > 0:
                sums = sums + self._sums(inputs, on, off, slice(first_double), Long)
            if end > first_double:
                sums = sums + self._sums(inputs, on, off, slice(first_double, end), float)
            table[on[0] : on[-1] + 1, off[0] : off[-1] + 1] = sums

            rounding = _UNITS * (EPSILON * (1 + tails[0]) + DOUBLE_EPSILON * tails[first_double])
            phases = (corners @ self._phase_slopes).max() * (term_sizes @ self.frequencies)
            worst_error = max(worst_error, tails[end] + rounding + EPSILON * phases)
        return table, float(worst_error)

    def _sums(self, inputs: int, on: Array, off: Array, terms: slice, dtype: type) -> Array:
        """The sum of some terms on a rectangle of counts, as one matrix product.

        The counts of ON, OFF and ACTIVE are split into a part for the row and one for the column.
        No part is negative, so no power is above 1.
        """
        of_rows = np.array([on, np.zeros_like(on), inputs - on - off[-1]]).T
        of_columns = np.array([np.zeros_like(off), off, off[-1] - off]).T
        rows = self._powers(of_rows, terms, dtype)
        rows *= self.coefficients[terms].astype(rows.dtype)
        columns = self._powers(of_columns, terms, dtype)
        # Re(a·b) is the dot product of a and the conjugate of b, each seen as two real numbers.
        return matmul(rows.view(dtype), columns.conj().view(dtype).T)

    def _powers(self, counts: Array, terms: slice, dtype: type) -> Array:
        """The product of powers of the φ, for each row of counts and each of some terms."""
        logs = self._log_phi[:, terms]
        sizes = np.exp((counts @ logs.real).astype(dtype))
        return np.asarray(sizes * exp_turns(counts @ (logs.imag / TWO_PI), dtype))


def _rectangles(on: int, off: int, extent: int) -> Iterator[tuple[Array, Array]]:
    """Rectangles that fill the triangle from (on, off) to `extent` more saturated inputs.

    Each is given as its u and its d. The largest one leaves two smaller triangles.
    """
    if extent >= 0:
        half = extent // 2
        yield on + np.arange(half + 1), off + np.arange(extent - half + 1)
        yield from _rectangles(on + half + 1, off, extent - half - 1)
        yield from _rectangles(on, off + extent - half + 1, half - 1)
