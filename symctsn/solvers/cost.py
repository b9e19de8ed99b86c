"""Foresee what the recurrence will cost: the bits that it cancels, and roughly the time.

The constants are fitted to the benchmarks. A wrong guess at the bits costs only a second attempt.
"""

from collections.abc import Sequence
from math import comb

from symctsn.arithmetic.precision import product_seconds
from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.piecewise.lattice import multiply
from symctsn.solvers.components import Group

REMEDY = "ask for one M near N, or for fewer digits, or estimate it with sample"


def spare_bits(budget: int) -> int:
    """Bits lost to cancellation when up to `budget` elements saturate."""
    return 4 * budget + 8


def seconds(groups: Sequence[Group], budget: int, bits: int) -> float:
    """The time for one connected part. A graph with too many patterns is refused."""
    patterns, pairs = {0: 1}, {0: 1}  # Each by the number of saturated elements.
    most = limits.MAX_PATTERNS * min(1, limits.MAX_GROUPS / len(groups))
    for group in groups:
        saturated = range(min(group.size, budget) + 1)
        patterns = multiply(patterns, {k: k + 1 for k in saturated}, budget + 1)
        pairs = multiply(pairs, {k: comb(k + 3, 3) for k in saturated}, budget + 1)
        if len(groups) > 1 and sum(patterns.values()) > most:
            raise LimitError(
                f"a connected part of {sum(group.size for group in groups)} elements is past the "
                f"limit for exact results ({most:.0f} patterns of statuses, enough for any graph "
                "of 10); estimate it with sample"
            )
    product = 2e-7 + 2 * product_seconds(bits + spare_bits(budget))
    return sum(pairs.values()) * product + sum(patterns.values()) * len(groups) * 4e-6
