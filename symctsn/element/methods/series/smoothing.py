"""What must be known of a sum V before its series is summed: how smooth it is, and where it lies.

A law is *smoothing* if it consists of whole normal curves, and perhaps of a point mass at 0, as for
a coupling that may be absent. The series gives the part of a chance in which at least one draw
comes from such a curve. In the other part, every draw from a smoothing law is 0.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from operator import mul
from typing import NamedTuple

from flint import arb, ctx
from gmpy2 import mpq

from symctsn.arithmetic.budget import Budget
from symctsn.piecewise.normal import ExactDensity
from symctsn.piecewise.tiles.curves import BallLaw, upper_sum
from symctsn.piecewise.tiles.sums import Copies
from symctsn.piecewise.tiles.tails import Tails, Variable
from symctsn.piecewise.tiles.taylor import Point, Rounding

_WHOLE_BITS = 280  # A curve is whole if it lacks less than 2 to minus this, as at ±20 deviations.
_NARROWEST = mpq(1, 10_000)  # Of the extent of the laws. A narrower curve needs too many terms.
_EXTREME_EXTENT = 10**100  # Past this, or its reciprocal, a plan cannot be made in doubles.
_MOST_DOUBLINGS = 32  # Of the tilt. They reach far past the reciprocal of the narrowest curve.
_MOST_PANELS = 2000  # In the search for the threshold's mass at one tilt.
_ROUGH_NATS = 2  # That mass may be wrong by e to this power.

MOST_LOST_BITS = 4000
"""A chance below 2 to minus this is never worth a series."""


class WholeCurves(NamedTuple):
    """The whole normal curves of a law, and its point mass at 0, as a `law` of their own.

    `difference` bounds the mass in which that differs from the true law.
    """

    law: BallLaw
    difference: arb

    @classmethod
    def of(cls, law: BallLaw) -> "WholeCurves":
        """Each curve that holds its mean is made whole, and all else is dropped."""
        curves, differences = [], [mass for place, mass in law.atoms.items() if place != 0]
        for curve in law.curves:
            if curve.is_polynomial or curve.slope != 0:
                differences.append(curve.mass)
                continue
            curves.append(replace(curve, lower=-math.inf, upper=math.inf))
            for lower, upper in ((-math.inf, curve.lower), (curve.upper, math.inf)):
                if lower < upper:
                    tail = replace(curve, lower=lower, upper=upper)
                    differences.append(tail.tilted(mpq(0)).mass)
        atoms = {place: mass for place, mass in law.atoms.items() if place == 0}
        return cls(BallLaw(atoms, curves), upper_sum(*differences))


class SmoothedSum:
    """V = Q plus some copies of each of some `laws`. `variable` makes Q.

    It must be made and asked at a low working precision. Either may raise `Undecided`.

    Attributes
    ----------
    variances
        For the position of each smoothing law, the variance of its narrowest curve.
    """

    def __init__(
        self, laws: Sequence[ExactDensity], variable: Callable[[Rounding], Variable]
    ) -> None:
        self.laws = laws
        self._tails = Tails(laws, variable)
        self.variances: dict[int, float] = {}
        self._may_be_zero: set[int] = set()
        self._whole_bits: dict[int, float] = {}  # For the curves that are cut, far from the mean.
        extent = self._tails.extent
        if not mpq(1, _EXTREME_EXTENT) < extent < _EXTREME_EXTENT:
            return
        positions = Rounding(ctx.prec)
        for index, law in enumerate(laws):
            whole, difference = WholeCurves.of(BallLaw.of(law, positions))
            variance = min((1 / curve.curvature for curve in whole.curves), default=0)
            if difference < arb(2) ** -_WHOLE_BITS and variance > (_NARROWEST * extent) ** 2:
                self.variances[index] = float(variance)
                if whole.atoms:
                    self._may_be_zero.add(index)
                if not difference.is_zero():
                    self._whole_bits[index] = -float(difference.upper().log_base(2))

    def attainable_bits(self, copies: Copies) -> float:
        """The absolute accuracy past which the mass that its curves lack spoils a sum's series."""
        cut = [bits - math.log2(copies[i]) for i, bits in self._whole_bits.items() if copies[i]]
        return min(cut, default=math.inf)

    def least_variance(self, copies: Copies) -> float:
        """A variance that the normal curves in a sum have together, if any is drawn. It is 0 if
        the sum has no smoothing law."""
        variances = {i: variance for i, variance in self.variances.items() if copies[i]}
        sure = [copies[i] * variances[i] for i in variances.keys() - self._may_be_zero]
        return sum(sure) if sure else min(variances.values(), default=0.0)

    def without_curves(self, copies: Copies) -> Copies | None:
        """The sum that is left if every draw from a smoothing law is 0; `None` if one cannot be."""
        if any(copies[i] for i in self.variances.keys() - self._may_be_zero):
            return None
        return tuple(0 if i in self.variances else count for i, count in enumerate(copies))

    def lost_bits(self, table: Collection[Copies], negative: bool) -> dict[Copies, float]:
        """For each sum, about −log₂ of the chance that it is negative, or that it is positive.

        This is Chernoff's bound: P(V < 0) ≤ E[e^(−tilt·V)] for every tilt above 0.
        """
        least, falling = dict.fromkeys(table, 0.0), list(table)
        for _, of_laws, of_q in self._log_masses(1 if negative else -1):
            still_falling = []
            for copies in falling:
                log_bound = of_q + sum(map(mul, copies, of_laws))
                least[copies] = min(least[copies], log_bound)
                if -MOST_LOST_BITS < log_bound < least[copies] + _ROUGH_NATS:
                    still_falling.append(copies)
            falling = still_falling
            if not falling:
                break
        return {copies: -log_bound / math.log(2) for copies, log_bound in least.items()}

    def reach(self, table: Collection[Copies], bits: int) -> float:
        """An L such that, for every sum, P(V ≤ −L) and P(V ≥ L) are below 2 to minus `bits`."""
        nats, corners = bits * math.log(2) + _ROUGH_NATS, _corners(table)
        reaches = []
        for direction in (1, -1):
            least = math.inf
            for tilt, of_laws, of_q in self._log_masses(direction):
                log_bound = of_q + max(sum(map(mul, copies, of_laws)) for copies in corners)
                reach = (log_bound + nats) / abs(tilt)
                if reach > least - abs(reach) / 100:
                    break
                least = reach
            reaches.append(least)
        return max(reaches)

    def _log_masses(self, direction: int) -> Iterator[tuple[float, list[float], float]]:
        """Ever larger tilts of one sign, with log E[e^(−tilt·X)] for the laws and for Q."""
        for doublings in range(_MOST_DOUBLINGS):
            tilt: Point = direction * self._tails.least_tilt * 2**doublings
            budget = Budget(_MOST_PANELS, "the self-weight's mass was not found")
            *of_laws, of_q = map(float, self._tails.log_masses(tilt, budget))
            yield float(tilt), of_laws, of_q


def _corners(table: Collection[Copies]) -> list[Copies]:
    """Fewer entries, among which any linear function of the counts still has its greatest value."""
    last_counts = defaultdict(list)
    for copies in table:
        last_counts[copies[:-1]].append(copies[-1])
    return [(*rest, end(counts)) for rest, counts in last_counts.items() for end in (min, max)]
