"""Φ for weights w/N, with which an element's least and greatest inputs become constants.

Let P and M be the means of a weight's positive and negative parts, times the sigmoid's range. An
ACTIVE sender takes whichever output hinders saturation. One that saturates gives up that choice,
so the drives of `element.response` rise with the shares u and d that are ON and OFF:

    drive on side R = its value with all ACTIVE + P·u + M·d
    drive on side L = its value with all ACTIVE + M·u + P·d
"""

from functools import lru_cache

import sympy
from flint import arb, arb_mat, ctx

from symctsn.arithmetic.balls import Real, ball, expanded, midpoint, nearest_fraction
from symctsn.arithmetic.precision import Undecided
from symctsn.element.methods.supports import Supports
from symctsn.element.response import response
from symctsn.element.response.parts import Split
from symctsn.model.element import Element
from symctsn.model.interval import Interval
from symctsn.piecewise.maps import split_at
from symctsn.questions.limit.step import (
    ACTIVE,
    BEND_MARGIN,
    OFF,
    ON,
    TIE_BITS,
    Image,
    Pair,
    ShareMap,
    Shares,
    SlopeBounds,
)
from symctsn.sigmoids.sides import SIDES

_SHORT_OF_KINK = 1 - 2**-20


class DenseMap(ShareMap):
    """Side R gives the share that is ON, and side L the share that is OFF."""

    def __init__(self, element: Element) -> None:
        self._element, (weight,) = element, element.weights
        low, high = element.sigmoid.lower, element.sigmoid.upper
        below, above = split_at(weight.density, sympy.S.Zero)
        negative = -element.connectivity * below.moment(1)
        positive = element.connectivity * above.moment(1)
        self._starts = low * positive - high * negative, low * negative - high * positive
        alike, opposite = (high - low) * positive, (high - low) * negative
        self._rates = (alike, opposite), (opposite, alike)
        self._is_balanced = expanded(alike - opposite) == 0

    def at(self, shares: Shares) -> Image:
        drives = [self._drive(status, shares) for status in (ON, OFF)]
        on, off = (self._split(status, drives[status]) for status in (ON, OFF))
        active = on.above - off.below if on.below.mid() > off.below.mid() else off.above - on.below
        if active.contains(0) and self._is_never_active(shares, drives):
            active = arb(0)
        slopes = [
            [_ball(rate) * split.density for rate in rates]
            for split, rates in zip((on, off), self._rates, strict=True)
        ]
        return Image((on.below, off.below, active), arb_mat(slopes))

    def smooth_fraction(self, shares: Shares, box: Pair) -> arb:
        """The box stops short of the first kink, and of the second landmark."""
        fraction = arb(1)
        for status in (ON, OFF):
            side = response(SIDES[status], self._element)
            start, rise = self._drive(status, shares).ball, self._rise(status, box)
            kinks = [kink for kink in side.kinks if not kink < start]
            landmarks = [landmark for landmark in side.landmarks if landmark > start]
            for stop in kinks[:1] + landmarks[1:2] if rise > 0 else []:
                fraction = fraction.min(((stop - start) / rise * _SHORT_OF_KINK).lower().max(0))
        return fraction

    def slope_bounds(
        self, shares: Shares, box: Pair, at_start: Image, at_end: Image
    ) -> SlopeBounds:
        """A slope bends by about as much as its mean differs from that of its two ends."""
        least, most = arb_mat(2, 2), arb_mat(2, 2)
        for status in (ON, OFF):
            rise = self._rise(status, box)
            gain = at_end.shares[status] - at_start.shares[status]
            for sender in (ON, OFF):
                first, last = at_start.slopes[status, sender], at_end.slopes[status, sender]
                margin = arb(0)
                if rise > 0:
                    mean = _ball(self._rates[status][sender]) * gain / rise
                    margin = BEND_MARGIN * (mean - (first + last) / 2).abs_lower()
                least[status, sender] = (first.min(last) - margin).lower().max(0)
                most[status, sender] = (first.max(last) + margin).upper()
        return SlopeBounds(least, most)

    def has_kink(self, shares: Shares, box: Pair) -> bool:
        for status in (ON, OFF):
            start, rise = self._drive(status, shares).ball, self._rise(status, box)
            kinks = response(SIDES[status], self._element).kinks
            if not rise.is_zero() and any(map(start.union(start + rise).overlaps, kinks)):
                return True
        return False

    def is_at_kink(self, shares: Shares) -> bool:
        if not any(self._rates[ON]):  # With no couplings, the shares do not move the drives.
            return False
        return any(
            response(SIDES[status], self._element).is_at_kink(self._drive(status, shares))
            for status in (ON, OFF)
        )

    def _split(self, status: int, drive: Real) -> Split:
        """One side's response. Round bounds can put the limit exactly on a smooth landmark."""
        side = response(SIDES[status], self._element)
        try:
            return side.at(drive)
        except Undecided:
            is_at_kink = any(kink.overlaps(drive.ball) for kink in side.kinks)
            if ctx.prec < TIE_BITS or is_at_kink:
                raise
            return side.at(Real(drive.ball, nearest_fraction(drive.ball)))

    def _rise(self, status: int, change: Pair) -> arb:
        """What some saturated senders add to a drive."""
        of_on, of_off = map(_ball, self._rates[status])
        return of_on * change[ON] + of_off * change[OFF]

    def _drive(self, status: int, shares: Shares) -> Real:
        """It has an exact form if it does not depend on a share that is between 0 and 1."""
        start, rates = self._starts[status], self._rates[status]
        if self._is_balanced and shares[ACTIVE].is_zero():
            return Real.of(expanded(start + rates[ON]))
        terms = [(rates[sender], shares[sender]) for sender in (ON, OFF)]
        terms = [(rate, share) for rate, share in terms if rate != 0 and not share.is_zero()]
        if all(share == 1 for _, share in terms):
            return Real.of(expanded(start + sum(rate for rate, _ in terms)))
        return Real(_ball(start) + self._rise(status, shares))

    def _is_never_active(self, shares: Shares, drives: list[Real]) -> bool:
        """Whether the supports prove that no element is ACTIVE."""
        least, opposite = drives
        if least.exact is not None and opposite.exact is not None:
            inputs = least.exact, -opposite.exact
        elif shares[ACTIVE].is_zero():  # The two inputs are then one number.
            inputs = midpoint(least.ball), midpoint(least.ball)
        else:
            inputs = midpoint(least.ball.lower()), -midpoint(opposite.ball.lower())
        external = self._element.input
        total = Interval(external.lower + inputs[0], external.upper + inputs[1])
        return Supports(self._element._replace(input=total, weights=())).never_active(())


def _ball(constant: sympy.Expr) -> arb:
    """The mean of a normal part is slow to enclose, so it is kept."""
    return _ball_at(constant, ctx.prec)


@lru_cache(maxsize=64)
def _ball_at(constant: sympy.Expr, _bits: int) -> arb:
    return ball(constant)
