"""Find the scales at which the limit jumps, from its values alone.

Over an interval between two scales that were tried, a smooth curve follows the polynomial through
its neighbours on one side or the other. What none of those polynomials explains is the interval's
*apparent jump*. (This is edge detection by polynomial annihilation.) An interval that has one is
halved. Where the curve is continuous, the apparent jump then shrinks away; at a true jump it stays.
"""

import math
from collections.abc import Iterable, Sequence
from decimal import Context
from fractions import Fraction
from functools import cache
from itertools import pairwise

from symctsn.arithmetic.budget import Budget
from symctsn.base.errors import PrecisionError
from symctsn.base.progress import track
from symctsn.questions.limit.fixed_point import FixedPoint
from symctsn.questions.limit.step import OFF, ON
from symctsn.ranges.transitions.family import Family
from symctsn.ranges.transitions.merging import find_merger

SHARE_DIGITS = 6
JUMP_DIGITS = 15

_LEAST_JUMP = 1e-6
_UNEXPLAINED = 0.01  # An apparent jump counts if it is this share of the change over its interval.
_STENCIL = 6  # Scales in one polynomial.
_NARROWEST = Fraction(1, 10 ** (JUMP_DIGITS + 2))  # The relative width of a jump's interval.
_WIDER = 256  # A jump has nearly the same size over an interval that is this many times as wide.
_NEAR_MERGER = 0.85  # An amplification from which Newton's method may find a merger.
_MERGER_WIDTH = Fraction(1, 500)  # The relative width of an interval in which it is tried.
_MAX_SCALES = 20_000

Bracket = tuple[Fraction, Fraction]


class Scan:
    """The `limits` at many scales, and the narrow `jumps` between some of them."""

    def __init__(self, family: Family, scales: Iterable[Fraction]) -> None:
        self._family = family
        self.limits: dict[Fraction, FixedPoint] = {}
        self.jumps: list[Bracket] = []
        self._shares: dict[Fraction, tuple[float, float]] = {}
        self._closed: set[Bracket] = set()
        self._apparent_jump = cache(self._unexplained)
        self._budget = Budget(_MAX_SCALES, "this limit has too many jumps; give a narrower range")
        for scale in track(scales, "scales"):
            self._try(scale)
        self._first_step = min((b - a for a, b in pairwise(sorted(self.limits))), default=0)
        while brackets := self._doubtful():
            for bracket in brackets:
                self._narrow(bracket)
        self.jumps.sort()

    def _try(self, scale: Fraction) -> None:
        self._budget.spend()
        try:
            limit = self.limits[scale] = FixedPoint(self._family.step(scale), SHARE_DIGITS)
        except PrecisionError as error:
            raise PrecisionError(f"at the scale {float(scale):.15g}, {error}") from None
        self._shares[scale] = float(limit.shares[ON]), float(limit.shares[OFF])

    def _change(self, bracket: Bracket) -> float:
        return _distance(*(self._shares[scale] for scale in bracket))

    def _doubtful(self) -> list[Bracket]:
        """The intervals that may hold a jump, and are still to be narrowed."""
        scales, doubtful = sorted(self.limits), []
        for index, bracket in enumerate(pairwise(scales)):
            change = self._change(bracket)
            if change < _LEAST_JUMP or bracket in self._closed:
                continue
            firsts = range(max(index + 2 - _STENCIL, 0), min(index, len(scales) - _STENCIL) + 1)
            stencils = (tuple(scales[first : first + _STENCIL]) for first in firsts)
            least = max(_LEAST_JUMP, _UNEXPLAINED * change)
            if all(self._apparent_jump(stencil, bracket) > least for stencil in stencils):
                doubtful.append(bracket)
        return doubtful

    def _unexplained(self, stencil: Sequence[Fraction], bracket: Bracket) -> float:
        """The jump in a bracket without which the stencil's shares would lie on a polynomial."""
        lower, upper = bracket
        # The weights of the divided difference, which is 0 for a polynomial of lower degree.
        weights: dict[Fraction, Fraction] = {
            scale: Fraction(
                math.prod((upper - lower) / (scale - at) for at in stencil if at != scale)
            )
            for scale in stencil
        }
        of_unit_jump = Fraction(sum(weights[scale] for scale in stencil if scale >= upper))
        of_shares = (
            sum(weight * Fraction(self._shares[scale][status]) for scale, weight in weights.items())
            for status in (ON, OFF)
        )
        return float(max(abs(difference / of_unit_jump) for difference in of_shares))

    def _narrow(self, bracket: Bracket) -> None:
        lower, upper = bracket
        size = upper if lower else self._first_step
        width = (upper - lower) / size
        if width < _NARROWEST and self._keeps_its_size(bracket):
            self.jumps.append(bracket)
            self._closed.add(bracket)
        elif not (width < _MERGER_WIDTH and self._closes_on_merger(bracket)):
            self._try(_decimal_near((lower + upper) / 2, (upper - lower) / 8))

    def _keeps_its_size(self, bracket: Bracket) -> bool:
        """Whether the change has stopped shrinking with the interval. A cube root's goes on."""
        lower, upper = bracket
        reach = _WIDER * (upper - lower)
        near = [scale for scale in self.limits if lower - reach <= scale <= upper + reach]
        return self._change(bracket) > 0.9 * self._change((min(near), max(near)))

    def _closes_on_merger(self, bracket: Bracket) -> bool:
        """Try to find the jump by its equations, and then check the limit on both sides of it."""
        near = max(bracket, key=lambda scale: self.limits[scale].amplification)
        if not _NEAR_MERGER < self.limits[near].amplification < 1:
            return False
        merger = find_merger(self._family, near, self._shares[near], bracket)
        if merger is None:
            return False
        margin = merger.scale * _NARROWEST / 4
        sides = [_decimal_near(merger.scale + sign * margin, margin / 2) for sign in (-1, 1)]
        if not (bracket[0] < sides[0] and sides[1] < bracket[1]):
            return False
        for scale in sides:
            self._try(scale)
        last = sides[bracket.index(near)]
        has_arrived = _distance(self._shares[last], merger.shares) < _LEAST_JUMP
        if has_arrived and self._change((sides[0], sides[1])) > 10 * _LEAST_JUMP:
            self.jumps.append((sides[0], sides[1]))
            # The curve is a square root up to the merger, which no polynomial would explain.
            self._closed |= {self.jumps[-1], (min(near, last), max(near, last))}
        return True


def _distance(first: Sequence[float], second: Sequence[float]) -> float:
    return max(abs(a - b) for a, b in zip(first, second, strict=True))


def _decimal_near(value: Fraction, error: Fraction) -> Fraction:
    """A short decimal within some error of a positive value."""
    digits = math.ceil(math.log10(value / error)) + 1
    return Fraction(Context(prec=digits).divide(value.numerator, value.denominator))
