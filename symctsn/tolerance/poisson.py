"""Poisson and binomial chances for whole arrays, with none of the cancellation of log k!."""

import math
from functools import cache

import numpy as np
from flint import arb

from symctsn.arithmetic.precision import working_precision
from symctsn.tolerance.extended import Array, Long, to_long


def log_poisson(counts: Array, means: Array) -> Array:
    """log(λᵏ·e^(−λ)/k!) in the type of the `means`; −∞ for a negative count.

    It is taken from its peak at λ = k, so its error is about |λ − k| units of rounding.

    >>> np.exp(log_poisson(np.array([-1, 0, 2]), np.array(3.0))).round(4).tolist()
    [0.0, 0.0498, 0.224]
    """
    peaks = _peaks(max(int(counts.max(initial=0)).bit_length(), 7), means.dtype.char)
    divisors = np.maximum(counts, 1).astype(means.dtype)
    ratios = means / divisors
    found = np.maximum(ratios, 1e-300)
    np.log(found, out=found)
    found *= counts > 0
    ratios -= counts > 0
    found -= ratios
    found *= divisors
    found += peaks[np.maximum(counts, -1)]
    return np.asarray(found)


def poisson(counts: Array, means: Array) -> Array:
    """λᵏ·e^(−λ)/k!."""
    return exponentials(log_poisson(counts, means))


def exponentials(logs: Array) -> Array:
    """Their exponentials, in place. None is below 1e-90, since underflow is slow."""
    return np.asarray(np.exp(np.maximum(logs, -207, out=logs), out=logs))


def binomial(trials: Array, counts: Array, chance: Array) -> Array:
    """The chance of some counts of successes: two Poisson counts, given their sum."""
    both = log_poisson(counts, trials * chance) + log_poisson(
        trials - counts, trials * (1 - chance)
    )
    return np.asarray(np.exp(both - log_poisson(trials, trials.astype(chance.dtype))))


def poisson_reach(mean: float, tail: float) -> int:
    """A count that is exceeded with a chance of at most `tail`, by Chernoff's bound."""
    depth, mean = -math.log(tail), max(mean, 1e-300)
    count = mean + math.sqrt(2 * mean * depth) + depth
    for _ in range(4):  # Newton's method, which stays above the root.
        count = (depth + count - mean) / math.log(count / mean)
    return math.ceil(count)


@cache
def _peaks(bits: int, kind: str) -> Array:
    """log(kᵏ·e^(−k)/k!) for each k of so many bits, and last −∞."""
    with working_precision(128):
        found = [to_long(k * arb(k).log() - k - arb(k + 1).lgamma()) for k in range(1, 1 << bits)]
    return np.array([0, *found, -np.inf], Long).astype(kind)
