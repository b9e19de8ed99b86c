"""The fold's branches Ĩ_R and Ĩ_L in doubles, for whole arrays of self-weights.

Above w* a branch is `s − w·ξ(s)` at the s where `w·ξ′(s) = 1`. It is split into `−limit·w`, with
the limit that ξ nears on that side, and a remainder that grows slowly. The remainder is taken as a
function of the excess `w/w* − 1`, so it loses nothing at the cusp or for a huge w. The logistic
family has it in closed form. For any other sigmoid it is a Chebyshev series on each octave of the
excess, fitted to values in ball arithmetic, so the formula itself is never trusted to doubles.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.polynomial import Chebyshev

from symctsn.arithmetic.balls import ball, compile_balls
from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import Undecided, decide
from symctsn.base.errors import PrecisionError
from symctsn.piecewise.terms import x
from symctsn.sigmoids.sigmoid import Sigmoid, branch, logistic_rate, require_doubles

_DEGREE = 21
_CONVERGED = 2e-15  # The last coefficients of a series, beside the size of its values.
_NARROWEST = 2.0**-40  # A panel's width, beside its position.
_FIT_ERROR = 8  # In units of rounding.


class FoldValues(NamedTuple):
    """A branch's values. Each is right to a few units of rounding in its `size`."""

    value: Doubles
    size: Doubles


def fold_values(side: str, sigmoid: Sigmoid, weights: Doubles) -> FoldValues:
    """Ĩ_R or Ĩ_L at each of a row of self-weights.

    >>> fold_values("R", Sigmoid(), np.array([1, 4, 4.5])).value.round(6).tolist()
    [1.0, -2.0, -2.193147]
    """
    return _half(sigmoid, side).values(weights)


class _Half:
    """One side of one sigmoid's fold. Its series are fitted as they are first needed."""

    def __init__(self, sigmoid: Sigmoid, side: str) -> None:
        require_doubles(sigmoid)
        self._sigmoid, self._branch = sigmoid, branch(sigmoid, side)
        self._way = 1 if side == "L" else -1
        self._limit = sigmoid.upper if side == "L" else sigmoid.lower
        self._critical = float(sigmoid.critical_weight)
        self._width = self._critical * float(sigmoid.upper - sigmoid.lower)
        self._scale = self._width + abs(float(sigmoid.inflection))
        self._line = float(self._branch.corner), float(self._branch.rail)
        self._rate = float(logistic_rate(sigmoid) or 0)
        self._curve = compile_balls([x], [self._branch.output, self._branch.slope])
        self._series = cache(self._fit)

    def values(self, weights: Doubles) -> FoldValues:
        corner, rail = self._line
        value, size = corner - rail * weights, abs(corner) + abs(rail * weights)
        above = np.flatnonzero(weights > self._critical)
        linear = float(self._limit) * weights[above]
        remainder = self._remainder((weights[above] - self._critical) / self._critical)
        value[above] = remainder - linear
        size[above] = _FIT_ERROR * (abs(remainder) + self._scale) + abs(linear)
        return FoldValues(value, size)

    def _remainder(self, excess: Doubles) -> Doubles:
        if self._rate:
            reach = 2 * np.arcsinh(np.sqrt(excess))
            return np.asarray(self._way * (reach + 1 + np.exp(-reach)) / self._rate)
        found, octaves = np.empty_like(excess), np.frexp(excess)[1]
        for octave in np.unique(octaves).tolist():
            inside = np.flatnonzero(octaves == octave)
            found[inside] = self._on_panel(2.0 ** (octave - 1), 2.0**octave, excess[inside])
        return found

    def _on_panel(self, start: float, end: float, excess: Doubles) -> Doubles:
        """Halve the panel wherever its series has not converged."""
        if not excess.size:
            return excess
        if (series := self._series(start, end)) is not None:
            return np.asarray(series(excess))
        if end - start < _NARROWEST * end:
            raise PrecisionError(
                f"the fold of this sigmoid is not smooth near the self-weight "
                f"{self._critical * (1 + start):g}; give a sigmoid with one inflection"
            )
        middle = (start + end) / 2
        found, left = np.empty_like(excess), excess < middle
        found[left] = self._on_panel(start, middle, excess[left])
        found[~left] = self._on_panel(middle, end, excess[~left])
        return found

    def _fit(self, start: float, end: float) -> Chebyshev | None:
        nodes = start + (end - start) * (1 + np.polynomial.chebyshev.chebpts1(_DEGREE + 1)) / 2
        values = np.array(decide(lambda: [self._exactly(node) for node in nodes.tolist()]))
        # Without their mean the values are small, and so is the rounding in the fit.
        mean = float(values.mean())
        series = Chebyshev.fit(nodes, values - mean, _DEGREE, domain=[start, end]) + mean
        neglected = np.abs(series.coef[_DEGREE - 1 :]).max(initial=0)
        return series if neglected <= _CONVERGED * (abs(mean) + self._scale) else None

    def _exactly(self, excess: float) -> float:
        """The remainder at one point. It is stationary in s, so s needs only half the digits."""
        from scipy.optimize import brentq

        weight = ball(self._sigmoid.critical_weight) * (1 + arb(excess))
        middle = ball(self._sigmoid.inflection)
        end = ball(self._branch.end) if self._branch.end.is_finite else None

        def parameter(depth: float) -> arb:
            if end is None:
                return middle + self._way * self._width * arb(depth).expm1()
            return end + (middle - end) * arb(-depth).exp()

        def loop_gain(depth: float) -> float:
            value = (weight * self._curve(parameter(depth))[1]).log()
            return _settled(value, abs(float(value)) + excess / (1 + excess))

        far = math.sqrt(min(excess, 1)) / 4
        while loop_gain(far) > 0:
            far *= 2
        s = parameter(brentq(loop_gain, 0, far, xtol=1e-14 * far, rtol=1e-12, maxiter=500))
        remainder = s - weight * (self._curve(s)[0] - ball(self._limit))
        return _settled(remainder, abs(float(remainder)) + self._scale)


_half = lru_cache(maxsize=64)(_Half)


def _settled(value: arb, size: float) -> float:
    """A ball as a double, if its radius is below the rounding of a number of the given size."""
    if not (value.is_finite() and value.rad() < size * 2.0**-56):
        raise Undecided
    return float(value)
