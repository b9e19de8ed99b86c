"""The nodes of Gauss–Legendre rules, from FLINT, at sizes that many panels can share."""

import math
from functools import lru_cache

from flint import arb

from symctsn.arithmetic.precision import working_precision


def rung(size: float, growth: float = 1.26) -> int:
    """The next size on a ladder of even sizes."""
    found = 8
    while found < size:
        found = 2 * math.ceil(found * growth / 2)
    return found


def legendre(size: int, bits: int) -> list[tuple[arb, arb]]:
    """The nodes on [−1, 1] of a rule of even size, each with its weight, good to `bits`."""
    return _legendre(size, -(-bits // 64) * 64)


@lru_cache(maxsize=48)
def _legendre(size: int, bits: int) -> list[tuple[arb, arb]]:
    with working_precision(bits):
        half = [arb.legendre_p_root(size, k, weight=True) for k in range(size // 2)]
        return half + [(-node, weight) for node, weight in half]
