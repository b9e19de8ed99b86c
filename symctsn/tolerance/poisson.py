"""Poisson and binomial chances for whole arrays, with none of the cancellation of log k!."""

import math
from functools import cache

import numpy as np
from flint import arb

from symctsn.arithmetic.precision import working_precision
from symctsn.tolerance.long_doubles import Array, Long, to_long

_LEAST_LOG = -207  # That of 1e-90. Products of smaller numbers underflow, which is slow.


def log_poisson(counts: Array, means: Array) -> Array:
    """log(λᵏ·e^(−λ)/k!) in the type of the `means`; −∞ for a negative count.

    It is its peak at λ = k, plus k·(log r − (r − 1)) with r = λ/k. So its error is about |λ − k|
    units of rounding. For k = 0 it is just −λ.

    >>> np.exp(log_poisson(np.array([-1, 0, 2]), np.array(3.0))).round(4).tolist()
    [0.0, 0.0498, 0.224]
    """
    peaks = _log_peaks(max(int(counts.max(initial=0)).bit_length(), 7), means.dtype.char)
    is_positive = counts > 0
    divisors = np.maximum(counts, 1).astype(means.dtype)
    ratios = means / divisors
    # Most of the time of a large network is spent here, so the arrays are changed in place.
    logs = np.maximum(ratios, 1e-300)
    np.log(logs, out=logs)
    logs *= is_positive
    ratios -= is_positive
    logs -= ratios
    logs *= divisors
    logs += peaks[np.maximum(counts, -1)]
    return np.asarray(logs)


def poisson(counts: Array, means: Array) -> Array:
    """λᵏ·e^(−λ)/k!, or 1e-90 if that is more."""
    return exp_in_place(log_poisson(counts, means))


def exp_in_place(logs: Array) -> Array:
    """Replace some logarithms by their exponentials, but by none below 1e-90."""
    np.maximum(logs, _LEAST_LOG, out=logs)
    return np.asarray(np.exp(logs, out=logs))


def binomial(trials: Array, counts: Array, chance: Array) -> Array:
    """The chance of some counts of successes, as that of two Poisson counts given their sum."""
    successes = log_poisson(counts, trials * chance)
    failures = log_poisson(trials - counts, trials * (1 - chance))
    total = log_poisson(trials, trials.astype(chance.dtype))
    return np.asarray(np.exp(successes + failures - total))


def poisson_upper_bound(mean: float, tail: float) -> int:
    """A count that is exceeded with a chance of at most `tail`, by Chernoff's bound."""
    exponent, mean = -math.log(tail), max(mean, 1e-300)
    count = mean + math.sqrt(2 * mean * exponent) + exponent
    for _ in range(4):  # Newton's method, which stays above the root.
        count = (exponent + count - mean) / math.log(count / mean)
    return math.ceil(count)


@cache
def _log_peaks(bits: int, dtype: str) -> Array:
    """log(kᵏ·e^(−k)/k!) for each k of so many bits; and −∞ at the index −1."""
    with working_precision(128):
        peaks = [to_long(k * arb(k).log() - k - arb(k + 1).lgamma()) for k in range(1, 1 << bits)]
    return np.array([0, *peaks, -np.inf], Long).astype(dtype)
