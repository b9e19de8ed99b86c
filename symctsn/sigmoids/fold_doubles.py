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

from symctsn.arithmetic import chebyshev
from symctsn.arithmetic.balls import ball, compile_balls
from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import Undecided, decide
from symctsn.base.errors import PrecisionError
from symctsn.piecewise.terms import x
from symctsn.sigmoids.sigmoid import Sigmoid, branch, logistic_rate, require_doubles

_TERMS = 22  # Of a Chebyshev series.
_CONVERGED = 2e-15  # The most that its last two coefficients may be, relative to its values.
_NARROWEST = 2.0**-40  # The least width of a panel, relative to its position.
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
    return _branch_in_doubles(sigmoid, side).values(weights)


class _BranchInDoubles:
    """One side of one sigmoid's fold. Its series are fitted as they are first needed."""

    def __init__(self, sigmoid: Sigmoid, side: str) -> None:
        require_doubles(sigmoid)
        self._sigmoid, self._branch = sigmoid, branch(sigmoid, side)
        self._direction = 1 if side == "L" else -1  # In which s leaves the inflection.
        self._limit = sigmoid.upper if side == "L" else sigmoid.lower
        self._critical = float(sigmoid.critical_weight)
        # The range of s over which the sigmoid rises, and the usual size of a remainder.
        self._width = self._critical * float(sigmoid.upper - sigmoid.lower)
        self._scale = self._width + abs(float(sigmoid.inflection))
        self._line = float(self._branch.corner), float(self._branch.saturated_output)
        self._logistic_rate = float(logistic_rate(sigmoid) or 0)  # 0 for any other family.
        self._origin = float(self._branch.origin)
        from_limit = self._branch.output - self._limit
        self._output_and_slope = compile_balls([x], [from_limit, self._branch.slope])
        self._series = cache(self._fit)

    def values(self, weights: Doubles) -> FoldValues:
        """The branch at some self-weights. Up to w* it is a straight line."""
        corner, rail = self._line
        value, size = corner - rail * weights, abs(corner) + abs(rail * weights)
        above = np.flatnonzero(weights > self._critical)
        linear = float(self._limit) * weights[above]
        remainder = self._remainder((weights[above] - self._critical) / self._critical)
        value[above] = remainder - self._origin - linear
        size[above] = _FIT_ERROR * (abs(remainder) + self._scale) + abs(linear)
        return FoldValues(value, size)

    def _remainder(self, excess: Doubles) -> Doubles:
        if self._logistic_rate:
            s = 2 * np.arcsinh(np.sqrt(excess))  # Its size, for the logistic function itself.
            return np.asarray(self._direction * (s + 1 + np.exp(-s)) / self._logistic_rate)
        remainder = np.empty_like(excess)
        _, octaves = np.frexp(excess)
        for octave in np.unique(octaves).tolist():
            inside = np.flatnonzero(octaves == octave)
            remainder[inside] = self._on_panel(2.0 ** (octave - 1), 2.0**octave, excess[inside])
        return remainder

    def _on_panel(self, start: float, end: float, excess: Doubles) -> Doubles:
        """The remainder within one panel, which is halved wherever its series does not converge."""
        if not excess.size:
            return excess
        series = self._series(start, end)
        if series is not None:
            return np.asarray(series(excess))
        if end - start < _NARROWEST * end:
            raise PrecisionError(
                f"the fold of this sigmoid is not smooth near the self-weight "
                f"{self._critical * (1 + start):g}; give a sigmoid with one inflection"
            )
        middle = (start + end) / 2
        remainder, left = np.empty_like(excess), excess < middle
        remainder[left] = self._on_panel(start, middle, excess[left])
        remainder[~left] = self._on_panel(middle, end, excess[~left])
        return remainder

    def _fit(self, start: float, end: float) -> Chebyshev | None:
        """The Chebyshev series of the remainder on a panel, or None if it has not converged."""
        points = np.array([float(point) for point in chebyshev.points(_TERMS)])
        nodes = start + (end - start) * (1 + points) / 2
        values = np.array(decide(lambda: [self._exactly(node) for node in nodes.tolist()]))
        # Without their mean the values are small, and so is the rounding in the fit.
        mean = float(values.mean())
        terms = chebyshev.interpolate(values - mean).astype(float)
        terms[0] += mean
        has_converged = abs(terms[-2:]).max() <= _CONVERGED * (abs(mean) + self._scale)
        return Chebyshev(terms, domain=[start, end]) if has_converged else None

    def _exactly(self, excess: float) -> float:
        """The remainder at one point. It is stationary in s, so s needs only half the digits."""
        from scipy.optimize import brentq

        weight = ball(self._sigmoid.critical_weight) * (1 + arb(excess))
        middle = ball(self._sigmoid.inflection)
        end = ball(self._branch.end) if self._branch.end.is_finite else None

        def parameter(distance: float) -> arb:
            """s, from the inflection at a distance of 0 to the branch's end at infinity."""
            if end is None:
                return middle + self._direction * self._width * arb(distance).expm1()
            return end + (middle - end) * arb(-distance).exp()

        def log_loop_gain(distance: float) -> float:
            """log(w·ξ′(s)), which is 0 on the fold."""
            _, slope = self._output_and_slope(parameter(distance))
            value = (weight * slope).log()
            return _as_double(value, abs(float(value)) + excess / (1 + excess))

        far = math.sqrt(min(excess, 1)) / 4
        while log_loop_gain(far) > 0:
            far *= 2
        s = parameter(brentq(log_loop_gain, 0, far, xtol=1e-14 * far, rtol=1e-12, maxiter=500))
        from_limit, _ = self._output_and_slope(s)
        remainder = s - weight * from_limit
        return _as_double(remainder, abs(float(remainder)) + self._scale)


_branch_in_doubles = lru_cache(maxsize=64)(_BranchInDoubles)


def _as_double(value: arb, size: float) -> float:
    """A ball as a double, if its radius is below the rounding of a number of the given size."""
    if not (value.is_finite() and value.rad() < size * 2.0**-56):
        raise Undecided
    return float(value)
