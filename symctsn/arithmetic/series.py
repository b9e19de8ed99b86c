"""Moments as truncated power series: ∫ e^(t·y) holds ∫ yᵏ/k! as its coefficient of tᵏ.

Moving the origin of y by δ multiplies the series by e^(t·δ), which is the Taylor shift of every
moment at once.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, repeat
from operator import mul

from flint import arb, arb_mat, arb_poly


class MomentSeries:
    """Makes and shifts series of `length` coefficients, at the working precision."""

    def __init__(self, length: int) -> None:
        self.length = length
        self._exp = arb_poly([1 / arb.fac_ui(k) for k in range(length + 1)])

    def exp(self, rate: arb) -> arb_poly:
        """e^(t·rate)."""
        return self._exp(arb_poly([0, rate])).truncate(self.length)

    def exp_sum(self, weights: Sequence[arb], rates: Sequence[arb]) -> arb_poly:
        """Σ weight·e^(t·rate). A power is a short step times a long one, so that all the sums of
        powers are one matrix product."""
        stride = math.isqrt(self.length - 1) + 1
        short_steps = [
            list(accumulate(repeat(rate, stride - 1), mul, initial=arb(1))) for rate in rates
        ]
        long_steps = [
            list(accumulate(repeat(powers[-1] * rate, stride - 1), mul, initial=weight))
            for weight, rate, powers in zip(weights, rates, short_steps, strict=True)
        ]
        power_sums = (arb_mat(long_steps).transpose() * arb_mat(short_steps)).entries()
        return arb_poly(list(map(mul, power_sums[: self.length], self._exp.coeffs())))

    def exp_integral(self, end: arb, times: int = 1) -> arb_poly:
        """The integral of e^(t·y) for y from 0 to `end`, taken some number of `times`."""
        longer = self._exp if times == 1 else MomentSeries(self.length + times - 1)._exp
        return longer(arb_poly([0, end])).right_shift(times)

    def shift(self, series: arb_poly, distance: arb) -> arb_poly:
        """The moments of y + `distance`."""
        return (series * self.exp(distance)).truncate(self.length)
