"""Foresee how many bits the recurrence will cancel, from how fast the chances rise.

The k-th element to saturate costs log₂(m/ln 2) bits, where m counts the earlier steps at which its
chance was about as high. That is k itself for weak couplings, and stays near 3 for strong ones.
A normal curve stands in for each sum. A wrong guess costs only time.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.table_cost import rough
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.normal import Formula, segments_of
from symctsn.sigmoids.sides import SIDES, SIGN
from symctsn.sigmoids.sigmoid import branch

# How fast earlier steps cease to count, fitted to a range of ensembles to err on the high side. In
# a tail, the true chance rises faster than a normal curve's.
_FORGETTING, _IN_A_TAIL = 1.6, 2.8


def bits_cancelled(element: Element, cell: Counts, n: int, budget: int) -> int:
    """As `budget` of n elements saturate, each with the inputs of the `cell`, or n − 1 of them."""
    worst = 0.0
    for side in SIDES:
        bits, memory, before = 0.0, 0.0, math.inf
        for now in _log_chances(side, element, cell, n, budget):
            rate = _IN_A_TAIL if now < -3 else _FORGETTING
            memory = 1 + memory * math.exp(rate * min(0.0, before - now))
            bits, before = bits + math.log2(memory / math.log(2)), now
        worst = max(worst, bits)
    return math.ceil(worst + budget / 6)


def _log_chances(side: str, element: Element, cell: Counts, n: int, budget: int) -> Iterator[float]:
    """log P(Y < T), as one element after another saturates on this side."""
    half, (mean, variance) = branch(element.sigmoid, side), _moments(signed_bias(side, element))
    lower, upper = map(rough, element.self_weight.core)
    mean -= SIGN[side] * (rough(half.corner) - rough(half.rail) * (lower + upper) / 2)
    variance += (rough(half.rail) * (upper - lower)) ** 2 / 12
    laws, drift, widening = contributions(side, element, SIGN[side]), 0.0, 0.0
    for at in range(0, len(cell), 3):
        count = sum(cell[at : at + 3]) * min(1, (n - 1) / (sum(cell) or 1))
        saturated, active = _moments(laws[at + SIDES.index(side)]), _moments(laws[at + 2])
        mean, variance = mean + count * active[0], variance + count * active[1]
        drift += count / n * (saturated[0] - active[0])
        widening += count / n * (saturated[1] - active[1])
    for k in range(budget):
        z = (mean + k * drift) / math.sqrt(2 * max(variance + k * widening, 1e-200))
        yield math.log(math.erfc(z) / 2) if z < 25 else -(min(z, 1e100) ** 2)


@lru_cache(maxsize=64)
def _moments(law: Formula) -> tuple[float, float]:
    """The mean and the variance. The law's own are simplified, which can take very long."""
    atoms, segments = law.atoms.items(), segments_of(law)
    mean, square = (
        sum(map(rough, [*(mass * at**k for at, mass in atoms), *(s.moment(k) for s in segments)]))
        for k in (1, 2)
    )
    return mean, max(0.0, square - mean**2)
