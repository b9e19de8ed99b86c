"""Foresee how many bits the recurrence of Eq. 7.8 will cancel, from how fast the chances rise.

Let the elements saturate one at a time. Each makes the next likelier to saturate. The k-th costs
log₂(m/ln 2) bits, where m counts the steps so far at which the chance was about as high as it is
now. That is k itself for weak couplings, and stays near 3 for strong ones.

The chances are guessed by taking an element's total input to be normal. A wrong guess costs only
time, since the precision rises until the result is right.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.methods.moments.table_cost import rough
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.sigmoids.sides import SIDES, SIGN
from symctsn.sigmoids.sigmoid import branch

# If the chance rises by a factor r, the earlier steps count r to this power less. The powers were
# fitted to a range of ensembles, to err on the high side. In a tail, the true chance rises faster
# than a normal curve's.
_DECAY = 1.6
_DECAY_IN_A_TAIL = 2.8
_TAIL = -3  # The logarithm of the chance at which a tail starts.

_ELEMENTS_PER_EXTRA_BIT = 6  # A margin.


def bits_cancelled(element: Element, cell: Counts, n: int, saturated: int) -> int:
    """The bits lost as some of n elements saturate, if each has the inputs of the `cell`."""
    worst = 0.0
    for side in SIDES:
        bits = 0.0
        similar_steps = 0.0  # The m above.
        previous = math.inf
        for log_chance in _log_chances(side, element, cell, n, saturated):
            decay = _DECAY_IN_A_TAIL if log_chance < _TAIL else _DECAY
            rise = max(0.0, log_chance - previous)
            similar_steps = 1 + similar_steps * math.exp(-decay * rise)
            bits += math.log2(similar_steps / math.log(2))
            previous = log_chance
        worst = max(worst, bits)
    return math.ceil(worst + saturated / _ELEMENTS_PER_EXTRA_BIT)


def _log_chances(side: str, element: Element, cell: Counts, n: int, steps: int) -> Iterator[float]:
    """The logarithm of the chance of saturating on a side, once k = 0, 1, … elements have.

    `mean` and `variance` are those of how far the element falls short of saturating.
    """
    # With no inputs: the bias, and the straight part of the fold's branch over the self-weights.
    mean, variance = _mean_and_variance(signed_bias(side, element))
    line = branch(element.sigmoid, side)
    lower, upper = map(rough, element.self_weight.core)
    mean -= SIGN[side] * (rough(line.corner) - rough(line.saturated_output) * (lower + upper) / 2)
    variance += (rough(line.saturated_output) * (upper - lower)) ** 2 / 12

    # All inputs start ACTIVE, and each step saturates one n-th of them. For each law of weights,
    # the cell has three counts, and `laws` has what an ON, an OFF and an ACTIVE input adds.
    laws = contributions(side, element, SIGN[side])
    share_kept = min(1, (n - 1) / max(sum(cell), 1))  # An element has at most n − 1 inputs.
    mean_step = variance_step = 0.0
    for start in range(0, len(cell), 3):
        inputs = sum(cell[start : start + 3]) * share_kept
        saturated_mean, saturated_variance = _mean_and_variance(laws[start + SIDES.index(side)])
        active_mean, active_variance = _mean_and_variance(laws[start + 2])
        mean += inputs * active_mean
        variance += inputs * active_variance
        mean_step += inputs / n * (saturated_mean - active_mean)
        variance_step += inputs / n * (saturated_variance - active_variance)

    for k in range(steps):
        yield _log_chance_below_zero(mean + k * mean_step, variance + k * variance_step)


def _log_chance_below_zero(mean: float, variance: float) -> float:
    """For a normal law. The constants only keep it within the range of doubles."""
    z = mean / math.sqrt(2 * max(variance, 1e-200))
    return math.log(math.erfc(z) / 2) if z < 25 else -(min(z, 1e100) ** 2)


@lru_cache(maxsize=64)
def _mean_and_variance(law: ExactDensity) -> tuple[float, float]:
    """In doubles. The law's own methods simplify their answers, which can take very long."""
    segments = segments_of(law)

    def moment(k: int) -> float:
        parts = [mass * point**k for point, mass in law.atoms.items()]
        parts += [segment.moment(k) for segment in segments]
        return sum(map(rough, parts))

    mean = moment(1)
    return mean, max(0.0, moment(2) - mean**2)
