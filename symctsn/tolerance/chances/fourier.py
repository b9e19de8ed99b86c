"""The chance that Z = X + B − T is negative, from the Fourier series of a square wave.

If |Z| < L, it is 1/2 − Σ over odd k of 2/(π·k) · Im E[e^(iπ·k·Z/L)]. That converges fast where
many inputs move the sum. The terms in which `few` do are put right by the exact method.
"""

import math
from itertools import product

import numpy as np

from symctsn.tolerance.chances.parts import Exactly, as_inputs
from symctsn.tolerance.chances.series import Series
from symctsn.tolerance.chances.sums import TAIL, Sums, Way
from symctsn.tolerance.extended import DOUBLE_EPSILON, EPSILON, TURN, Array, Long
from symctsn.tolerance.poisson import binomial

_FEW = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 26, 34, 44, 58, 76, 100)
_COUNTS = np.geomspace(8, 400_000, 120).astype(int)


class ByFourier(Way):
    """It takes the cheapest pair of a length of series and a count of few inputs."""

    def __init__(self, sums: Sums, goal: float) -> None:
        super().__init__(sums, goal)
        self._parts = bias, threshold = sums.margin.bias, sums.margin.threshold
        ends = sums.low + bias.low - threshold.high, sums.high + bias.high - threshold.low
        single = (end for each in sums.measures for end in (each.low, each.high))
        span = max(*map(abs, (*ends, *single)), 1e-100) + sums.margin.blur
        self._step = Long(1 / (1.01 * span))
        self._exactly: Exactly | None = None
        self._most = sums.corners.max(0) * (sums.shares > 0)
        frequencies = (_COUNTS + 0.5) * float(self._step)
        decays = np.minimum([decay(frequencies) for decay in sums.decays], 1)
        shares = sums.shares.astype(float)[:, None]
        logs = np.log(np.maximum(1 - shares + shares * decays, 1e-300))
        whole = np.exp((sums.corners @ logs).max(0))
        outside = sums.margin.bias_decay(frequencies) * float(threshold.mass)
        best = math.inf
        for few in _FEW:
            if (dear := self._exact_seconds(few)) > best:
                break
            errors = outside * np.minimum(whole, decays.max(0) ** few * self._chance_of(few))
            if errors[at := int(np.argmax(errors <= goal))] <= goal:
                count = int(_COUNTS[at]) if errors[at] else 0
                if (seconds := dear + self._series_seconds(count, few)) < best:
                    best, self._few, self._count, self._cut = seconds, few, count, errors[at]
        if best < math.inf:
            self.seconds = self._series_seconds(self._count, self._few)
            if self._few:
                self._cells = self._cells_with(self._few)
                self._exactly = Exactly(
                    sums.side, *as_inputs(sums.element, sums.side, sums.laws, self._cells)
                )
                self.seconds += self._exactly.seconds

    def table(self) -> tuple[Array, float]:
        sums, step = self.sums, self._step
        series = Series(sums.measures, sums.shares, step / 2, step, self._count)
        doubt = self._fill(series)
        found, error = series.table(sums.inputs, sums.start, sums.depth, self.goal)
        if self._exactly is not None:
            values, radius = self._exactly.values()
            error += radius + self._correct(found, series, values)
        return found, error + doubt + self._cut + (sums.inputs + 4) * TAIL

    def _chance_of(self, count: int) -> float:
        """A bound on the chance that at least so many inputs move."""
        inputs, share = np.array([self.sums.inputs]), np.array(float(self.sums.shares.max()))
        if not share:
            return float(not count)
        return float(binomial(inputs, np.arange(count, inputs[0] + 1), share).sum())

    def _cells_with(self, few: int) -> list[tuple[int, ...]]:
        counts = product(*(range(min(few, most + 1)) for most in self._most.tolist()))
        return [cell for cell in counts if sum(cell) < few and sum(cell) <= self.sums.inputs]

    def _box(self, few: int) -> int:
        return math.prod(min(few, most + 1) for most in self._most.tolist())

    def _exact_seconds(self, few: int) -> float:
        """Only to choose by. Inputs with the same law share their cells."""
        laws = {law for law, most in zip(self.sums.laws, self._most, strict=True) if most}
        cells = math.comb(few + len(laws) - 1, len(laws)) if few else 0
        each = 1e-4 * (1 + few**2 / 100) if self.sums.element.is_polynomial else 5e-2
        return 0.004 * few + cells * each + 1e-5 * self._box(few)

    def _series_seconds(self, count: int, few: int) -> float:
        frequency = count * float(self._step)
        nodes = sum(each.node_count(frequency) for each in self._parts)
        nodes += 20 * sum(each.node_count(frequency) for each in {*self.sums.measures})
        each = 1e-5 + 1e-7 * self.sums.depth + 1e-8 * self._box(few) + 3e-10 * nodes
        return float(count * each + 2e-7 * nodes * math.sqrt(count) + 3e-4 * self.sums.depth)

    def _fill(self, series: Series) -> float:
        """Give a series its coefficients, in doubles where those will do. Return their error."""
        bias, threshold = self._parts
        step, odd = self._step, 2 * np.arange(self._count) + 1
        series.constant = self.sums.margin.certain + bias.mass * threshold.mass / 2
        # Where few inputs move, the exact method takes away any error of a coefficient.
        moving = abs(series.moving[self._most > 0]).max(0, initial=0).astype(float)
        weights = np.minimum(series.largest(self.sums.corners), moving**self._few) * 2 / np.pi / odd
        doubts, count = np.zeros(self._count), self._count
        for kind, unit in ((float, DOUBLE_EPSILON), (Long, EPSILON)):
            (b, b_noise), (t, t_noise) = (
                each.transform(step / 2, step, count, kind) for each in (bias, threshold)
            )
            series.coefficients[:count] = 4j / (TURN * odd[:count]) * b * t.conj()
            b, t = abs(b).astype(float), abs(t).astype(float)
            noise, both = b * t_noise + t * b_noise, b * t
            phases = 2 * np.pi * series.frequencies[:count] * (bias.size + threshold.size)
            own = 4 * unit * (noise + both) + EPSILON * phases * np.minimum(noise + both, b + t) / 2
            doubts[:count] = weights[:count] * own
            count = int((np.cumsum(doubts[::-1]) > self.goal).sum())
        return float(doubts.sum()) + 16 * EPSILON

    def _correct(self, found: Array, series: Series, values: Array) -> float:
        """Put exact `values` in place of the series where few inputs move. Return the error."""
        sums, cells = self.sums, np.array(self._cells).T
        sizes = cells.max(1) + 1
        on, off, active = (
            np.cumprod([np.ones_like(each), *[each] * (size - 1)], axis=0)
            for each, size in zip(series.moving, sizes, strict=True)
        )
        gaps = np.zeros(sizes, Long)
        gaps[tuple(cells)] = values - series.constant
        columns = active.conj().view(Long)
        for u, d in {*zip(*cells[:2].tolist(), strict=True)}:
            length = min(self._few, sums.inputs + 1) - u - d
            terms = series.coefficients * on[u] * off[d]
            gaps[u, d, :length] -= columns[:length] @ terms.view(Long)
        trials = np.arange(sums.inputs + 1)[:, None]
        on, off, active = (
            binomial(trials, np.arange(size), np.array(share))
            for size, share in zip(sizes, sums.shares, strict=True)
        )
        for total in range(sums.depth + 1):
            mixed, u = gaps @ active[sums.inputs - total], np.arange(total + 1)
            found[u, total - u] += (on[: total + 1] @ mixed * off[total::-1]).sum(1)
        return EPSILON * (self._few + 16) * (1 + float(abs(series.coefficients).sum()))
