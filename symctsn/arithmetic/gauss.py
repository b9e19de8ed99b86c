"""Adaptive Gauss–Legendre quadrature, of a whole series of integrals at once.

The error is taken to be the whole difference between two rules, which overstates that of the finer.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.precision import working_precision

_SMALLEST_RULE = 8


class AdaptiveGauss(NamedTuple):
    """Grows the rule until two sizes agree, and halves the panel if that takes too many nodes.

    >>> def rule(start, end, size):  # The integral of eˣ, as a series of one term.
    ...     middle, half = (start + end) / 2, (end - start) / 2
    ...     terms = (weight * (middle + half * node).exp() for node, weight in legendre(size, 64))
    ...     return arb_poly([half * sum(terms)])
    >>> def nodes_needed(integrals, differences, size):
    ...     return 0 if abs(differences[0]) < 1e-12 else size
    >>> gauss = AdaptiveGauss(rule, nodes_needed, first_size=8, largest_size=20, growth=1.25)
    >>> gauss.integrate(arb(0), arb(1), Budget(10, "too hard"))[0].str(10, radius=False)
    '1.718281828'
    """

    rule: Callable[[arb, arb, int], arb_poly]
    """The integrals from a start to an end, by the rule with some number of nodes."""

    nodes_needed: Callable[[arb_poly, arb_poly, int], float]
    """Given the integrals, their differences from the coarser rule's, and its size: 0 if they are
    accurate enough, and else a guess at the size that is."""

    first_size: float
    largest_size: int
    growth: float
    """The ratio of one size to the last."""

    def integrate(self, start: arb, end: arb, halvings: Budget) -> arb_poly:
        """The integrals over a panel. Each one's error is in its radius."""
        size = self._size_from(self.first_size)
        coarse = self.rule(start, end, size)
        while (finer_size := self._size_from(size + 1)) <= self.largest_size:
            fine = self.rule(start, end, finer_size)
            differences = fine - coarse
            integrals = fine + arb_poly([arb(0, abs(gap.mid())) for gap in differences.coeffs()])
            needed = self.nodes_needed(integrals, differences, size)
            if not needed:
                return integrals
            if needed > self.largest_size:
                break
            size = self._size_from(max(needed, finer_size))
            coarse = fine if size == finer_size else self.rule(start, end, size)
        halvings.spend()
        middle = ((start + end) / 2).mid()
        return self.integrate(start, middle, halvings) + self.integrate(middle, end, halvings)

    def _size_from(self, least: float) -> int:
        """The next in one sequence of even sizes, so that many panels share their nodes."""
        size = _SMALLEST_RULE
        while size < least:
            size = 2 * math.ceil(size * self.growth / 2)
        return size


def legendre(size: int, bits: int) -> list[tuple[arb, arb]]:
    """The nodes on [−1, 1] of a rule of even size, each with its weight, good to `bits`."""
    return _legendre(size, 64 * math.ceil(bits / 64))


@lru_cache(maxsize=48)
def _legendre(size: int, bits: int) -> list[tuple[arb, arb]]:
    with working_precision(bits):
        half = [arb.legendre_p_root(size, k, weight=True) for k in range(size // 2)]
        return half + [(-node, weight) for node, weight in half]
