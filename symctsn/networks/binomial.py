"""Exact inference on a count of successes: its confidence interval, and a two-sided test."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
import sympy
from flint import arb
from scipy.special import betainccinv, betaincinv

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import to_float, working_precision

_BITS = 192  # Far more than six digits need, after the large logarithms of factorials cancel.
_SAME = 1e-15  # Outcomes whose chances differ by less than this share are equally likely.
_NEGLIGIBLE = 1e-25  # A tail is summed until a term is below this share of the sum.


def intervals(
    counts: Sequence[int], trials: int, confidence: float
) -> tuple[tuple[float, float], ...]:
    """Clopper and Pearson's interval for each count. It covers at least as often as it claims.

    >>> [round(end, 4) for end in intervals([0], 10, 0.95)[0]]
    [0.0, 0.3085]
    """
    hits, tail = np.array(counts, float), (1 - confidence) / 2
    lower = np.where(hits > 0, betaincinv(np.maximum(hits, 1), trials - hits + 1, tail), 0)
    upper = np.where(hits < trials, betainccinv(hits + 1, np.maximum(trials - hits, 1), tail), 1)
    return tuple(zip(lower.tolist(), upper.tolist(), strict=True))


def p_value(
    count: int, trials: int, success: sympy.Number, failure: sympy.Number, digits: int = 6
) -> sympy.Number:
    """The chance of a count no likelier than this one, however far below the range of doubles.

    The chance of `failure` is given apart, since 1 − `success` may have no digits left.

    >>> p_value(2000, 2000, sympy.Rational(1, 2), sympy.Rational(1, 2))
    1.74196e-602
    """
    if success == 0 or failure == 0:
        certain_count = 0 if success == 0 else trials
        return to_float(arb(1 if count == certain_count else 0), digits)
    with working_precision(_BITS):
        p, q = (ball(sympy.Rational(chance)) for chance in (success, failure))

        def chance_of(k: int) -> arb:
            log_ways = arb(trials + 1).lgamma() - arb(k + 1).lgamma() - arb(trials - k + 1).lgamma()
            return (log_ways + k * p.log() + (trials - k) * q.log()).exp()

        def tail(outward: range) -> arb:
            """The chances fall along `outward`. Add those at or below the observed one."""
            first = bisect_left(outward, True, key=lambda k: chance_of(k) < observed)
            total = arb(0)
            for k in outward[first:]:
                term = chance_of(k)
                total += term
                if term < total * _NEGLIGIBLE:
                    break
            return total

        observed = chance_of(count) * (1 + arb(_SAME))
        mode = min(int((trials + 1) * sympy.Rational(success)), trials)
        return to_float(tail(range(mode, -1, -1)) + tail(range(mode + 1, trials + 1)), digits)
