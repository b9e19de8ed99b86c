"""The chance that Z = X + B − T is negative, from the Fourier series of a square wave.

If |Z| < L, that chance is

    1/2 − Σ over odd k of 2/(π·k) · Im E[e^(iπ·k·Z/L)]

The series converges fast where many inputs add something to X, since each smooths its law. But an
input may add nothing, so each chance is a binomial mixture over how many do. In the terms of that
mixture with fewer than `few` nonzero inputs, the exact method takes the place of the series.
"""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from symctsn.tolerance.chances.exact import ExactChances
from symctsn.tolerance.chances.input_sum import TAIL, InputSum
from symctsn.tolerance.chances.series import FourierSeries
from symctsn.tolerance.chances.way import Way
from symctsn.tolerance.long_doubles import DOUBLE_EPSILON, EPSILON, TWO_PI, Array, Long
from symctsn.tolerance.poisson import binomial

# The values of `few`, and the lengths of the series, among which it chooses.
_FEW = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 58, 76, 100)
_LENGTHS = np.geomspace(8, 400_000, 120).astype(int)

# The times are empirical. They decide only that choice, the way, and refusals.
# Of the exact method:
_SECONDS_PER_FEW = 0.004
_SECONDS_PER_POLYNOMIAL_CELL, _SECONDS_PER_NORMAL_CELL = 1e-4, 5e-2
_FEW_THAT_DOUBLE_A_CELL = 10
_SECONDS_PER_CORRECTION = 1e-5
# Of one term of the series:
_SECONDS_PER_TERM = 1e-5
_SECONDS_PER_TERM_AND_ROW = 1e-7
_SECONDS_PER_TERM_AND_CORRECTION = 1e-8
_SECONDS_PER_TERM_AND_NODE = 3e-10
# Of the rest of the series:
_SECONDS_PER_WAVE_AND_NODE = 2e-7
_SECONDS_PER_ROW = 3e-4
_LONG_DOUBLE_SLOWDOWN = 20  # The inputs' transforms are always in long doubles.


class _Choice(NamedTuple):
    """A value of `few`, a length of the series, and a bound on the terms that are then cut."""

    few: int
    length: int
    tail: float


class ByFourier(Way):
    """It takes the quickest pair of a length of the series and a value of `few`."""

    def __init__(self, total: InputSum, goal: float) -> None:
        super().__init__(total, goal)
        bias, threshold = total.margin.bias, total.margin.threshold
        ends_of_z = total.low + bias.low - threshold.high, total.high + bias.high - threshold.low
        ends_of_inputs = [end for measure in total.measures for end in (measure.low, measure.high)]
        largest = max(abs(end) for end in (*ends_of_z, *ends_of_inputs, 1e-100))
        # The frequencies are k/2L for odd k. So their step is 1/L, and the first is half of that.
        self._step = Long(1 / (1.01 * (largest + total.margin.rounding)))
        # For each status, the most inputs that can be nonzero.
        self._most_nonzero = np.where(total.nonzero > 0, total.corners.max(0), 0)

        choice = self._choose()
        if choice is None:
            return
        self._few, self._length, self._tail = choice
        self.seconds = self._series_seconds(self._length, self._few)
        if self._few:
            self._draws = self._counts_below(self._few)
            self._exact = ExactChances.of_draws(total.side, total.element, total.laws, self._draws)
            self.seconds += self._exact.seconds

    def table(self) -> tuple[Array, float]:
        total, step = self.total, self._step
        series = FourierSeries(total.measures, total.nonzero, step / 2, step, self._length)
        coefficient_error = self._set_coefficients(series)
        table, error = series.table(total.inputs, total.start, total.depth, self.goal)
        if self._few:
            exact_values, exact_error = self._exact.values()
            self._add_corrections(table, self._corrections(series, exact_values))
            size_of_series = 1 + float(abs(series.coefficients).sum())
            error += exact_error + EPSILON * (self._few + 16) * size_of_series
        return table, error + coefficient_error + self._tail + (total.inputs + 4) * TAIL

    def _choose(self) -> _Choice | None:
        """The quickest choice whose tail is within the goal, if there is any."""
        total = self.total
        # Bounds on the transforms at the end of each length. Their product bounds its tail.
        frequencies = (_LENGTHS + 0.5) * float(self._step)
        of_margin = total.margin.bias_decay(frequencies) * float(total.margin.threshold.mass)
        of_nonzero_input = np.minimum([decay(frequencies) for decay in total.decays], 1)
        nonzero = total.nonzero.astype(float)[:, None]
        of_input = np.maximum(1 - nonzero + nonzero * of_nonzero_input, 1e-300)
        of_sum = np.exp((total.corners @ np.log(of_input)).max(0))

        best, best_seconds = None, math.inf
        for few in _FEW:
            exact_seconds = self._exact_seconds(few)
            if exact_seconds > best_seconds:
                break
            of_sum_of_many = of_nonzero_input.max(0) ** few * self._chance_of_at_least(few)
            tails = of_margin * np.minimum(of_sum, of_sum_of_many)
            long_enough = np.flatnonzero(tails <= self.goal)
            if long_enough.size == 0:
                continue
            tail = tails[long_enough[0]]
            length = int(_LENGTHS[long_enough[0]]) if tail else 0
            seconds = exact_seconds + self._series_seconds(length, few)
            if seconds < best_seconds:
                best, best_seconds = _Choice(few, length, tail), seconds
        return best

    def _chance_of_at_least(self, count: int) -> float:
        """A bound on the chance that at least so many inputs are nonzero."""
        inputs, chance = self.total.inputs, float(self.total.nonzero.max())
        if chance == 0:
            return 1.0 if count == 0 else 0.0
        counts = np.arange(count, inputs + 1)
        return float(binomial(np.array([inputs]), counts, np.array(chance)).sum())

    def _shape_below(self, few: int) -> list[int]:
        """For each status, how many values below `few` its count of nonzero inputs can take."""
        return [min(few, most + 1) for most in self._most_nonzero.tolist()]

    def _counts_below(self, few: int) -> list[tuple[int, ...]]:
        """The counts of nonzero ON, OFF and ACTIVE inputs that add up to less than `few`."""
        most = min(few - 1, self.total.inputs)
        box = product(*(range(size) for size in self._shape_below(few)))
        return [counts for counts in box if sum(counts) <= most]

    def _exact_seconds(self, few: int) -> float:
        """A time to choose by, without planning the exact method."""
        # Inputs with the same law share their cells.
        laws = {law for law, most in zip(self.total.laws, self._most_nonzero, strict=True) if most}
        cells = math.comb(few + len(laws) - 1, len(laws)) if few else 0
        if self.total.element.is_polynomial:
            per_cell = _SECONDS_PER_POLYNOMIAL_CELL * (1 + few**2 / _FEW_THAT_DOUBLE_A_CELL**2)
        else:
            per_cell = _SECONDS_PER_NORMAL_CELL
        corrections = math.prod(self._shape_below(few))
        return _SECONDS_PER_FEW * few + cells * per_cell + _SECONDS_PER_CORRECTION * corrections

    def _series_seconds(self, length: int, few: int) -> float:
        total, frequency = self.total, length * float(self._step)
        nodes = total.margin.bias.node_count(frequency)
        nodes += total.margin.threshold.node_count(frequency)
        input_nodes = sum(measure.node_count(frequency) for measure in set(total.measures))
        nodes += _LONG_DOUBLE_SLOWDOWN * input_nodes
        per_term = (
            _SECONDS_PER_TERM
            + _SECONDS_PER_TERM_AND_ROW * total.depth
            + _SECONDS_PER_TERM_AND_CORRECTION * math.prod(self._shape_below(few))
            + _SECONDS_PER_TERM_AND_NODE * nodes
        )
        waves = _SECONDS_PER_WAVE_AND_NODE * nodes * math.sqrt(length)
        return float(length * per_term + waves + _SECONDS_PER_ROW * total.depth)

    def _set_coefficients(self, series: FourierSeries) -> float:
        """Give a series the transforms of B and −T, and the factors of the square wave.

        All are first taken in doubles. Then the leading ones, whose rounding would pass the goal,
        are taken again in long doubles. It returns the error that they bring to the sum.
        """
        margin, step = self.total.margin, self._step
        bias, threshold = margin.bias, margin.threshold
        series.constant = margin.certain + bias.mass * threshold.mass / 2
        k = 2 * np.arange(self._length) + 1

        # What multiplies the error of each product of transforms. Where few inputs are nonzero,
        # the exact method takes that error away.
        of_nonzero_input = abs(series.transforms[self._most_nonzero > 0]).max(0, initial=0)
        of_sum_of_many = of_nonzero_input.astype(float) ** self._few
        of_sum = np.minimum(series.largest_powers(self.total.corners), of_sum_of_many)
        gains = of_sum * 2 / np.pi / k

        errors, count = np.zeros(self._length), self._length
        for dtype, epsilon in ((float, DOUBLE_EPSILON), (Long, EPSILON)):
            b, b_noise = bias.transform(step / 2, step, count, dtype)
            t, t_noise = threshold.transform(step / 2, step, count, dtype)
            series.coefficients[:count] = 4j / (TWO_PI * k[:count]) * b * t.conj()

            b_size, t_size = abs(b).astype(float), abs(t).astype(float)
            rounded = b_size * t_noise + t_size * b_noise + b_size * t_size
            moments = bias.absolute_moment + threshold.absolute_moment
            phases = 2 * np.pi * series.frequencies[:count] * moments
            phase_error = EPSILON * phases * np.minimum(rounded, b_size + t_size) / 2
            errors[:count] = gains[:count] * (4 * epsilon * rounded + phase_error)
            count = int((np.cumsum(errors[::-1]) > self.goal).sum())
        return float(errors.sum()) + 16 * EPSILON

    def _corrections(self, series: FourierSeries, exact_values: Array) -> Array:
        """The exact chance less the series, with [u, d, a] nonzero inputs of the three statuses.

        It is 0 where those are not few.
        """
        draws = np.array(self._draws)
        shape = draws.max(0) + 1
        on, off, active = map(_powers, series.transforms, shape)
        corrections = np.zeros(shape, Long)
        corrections[tuple(draws.T)] = exact_values - series.constant
        # Re(a·b) is the dot product of a and the conjugate of b, each seen as two real numbers.
        active_as_reals = active.conj().view(Long)
        for u, d in {(u, d) for u, d, _ in self._draws}:
            end = min(self._few, self.total.inputs + 1) - u - d
            terms = series.coefficients * on[u] * off[d]
            corrections[u, d, :end] -= active_as_reals[:end] @ terms.view(Long)
        return corrections

    def _add_corrections(self, table: Array, corrections: Array) -> None:
        """Add to each chance the mean correction, over how many of its inputs are nonzero."""
        total = self.total
        # For each status, at [i, j], the chance that j of i such inputs are nonzero.
        trials = np.arange(total.inputs + 1)[:, None]
        on, off, active = (
            binomial(trials, np.arange(size), np.array(chance))
            for size, chance in zip(corrections.shape, total.nonzero, strict=True)
        )
        for saturated in range(total.depth + 1):
            mean_over_active = corrections @ active[total.inputs - saturated]
            u = np.arange(saturated + 1)
            d = saturated - u
            table[u, d] += (on[u] @ mean_over_active * off[d]).sum(1)


def _powers(values: Array, count: int) -> Array:
    """The first few powers of some values, from the 0th, as rows."""
    factors = [np.ones_like(values)] + [values] * (count - 1)
    return np.cumprod(factors, axis=0)
