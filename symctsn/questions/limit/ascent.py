"""Climb from all ACTIVE towards the least fixed point x* of Φ, and never pass it.

Plain iteration does so, since Φ rises. But it is slow where the amplification is near 1, and
Newton's method may leap to a higher fixed point. So let x ≤ x*, and let L be a lower bound on J
over a box from x to x + h. Then x + v ≤ x* too, for the least solution of

    v = min(h, Φ(x) − x + L·v)

With Newton's step for h, this converges as fast as Newton's method. Where the amplification is
above 1, it crosses the whole box at once.
"""

from flint import arb, arb_mat, ctx

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.precision import Undecided
from symctsn.questions.limit.step import (
    ACTIVE,
    OFF,
    ON,
    Image,
    Pair,
    ShareMap,
    Shares,
    SlopeBounds,
    moved,
    only_rows,
    resolvent,
    spectral_radius,
    times,
)

_MAX_STEPS = 20_000
_PLAIN_STEPS = 2  # After these, a share that is still 0 can start only at a landmark.
_LOST_BITS = 12  # In one evaluation of Φ.
_LEAST_SIGNAL = 8  # A gain that is not this many times its error shows no way on.
_CONTRACTION = 1 / 8  # Of Newton's method, which is left to finish once it is this quick.
_MOST_OF_STEP = 0.75  # It is trusted only if the box holds this much of its step.
_NEARLY_ALL = 1 - 2**-20


class Ascent:
    """The climb so far. It can go on at a higher precision, from the same `shares`.

    `remaining` is Newton's step from there, or `None` if the amplification is not below 1.
    """

    def __init__(self, step: ShareMap) -> None:
        self._step = step
        self.shares: Shares = arb(0), arb(0), arb(1)
        self.remaining: Pair | None = None
        self._steps_taken = 0
        self._longest = arb(1)  # The longest box to try. A long one has loose bounds on J.
        self._budget = Budget(_MAX_STEPS, "the search for the limit did not converge")

    def climb(self) -> None:
        """Go on until Newton's method is sure to finish. It may raise `Undecided` before that."""
        while True:
            self._budget.spend()
            self.shares = moved(self.shares, (arb(0), arb(0)))  # ACTIVE, at this precision.
            image = self._step.at(self.shares)
            if image.shares[ON].is_zero() and image.shares[OFF].is_zero():
                return
            gains = [image.shares[status] - self.shares[status] for status in (ON, OFF)]
            advance = [gain.lower() for gain in gains]
            is_plain = self._steps_taken < _PLAIN_STEPS
            if not is_plain:
                leap = self._leap(image, gains)
                if leap is None:
                    return
                if not any(gain > _LEAST_SIGNAL * gain.rad() for gain in gains):
                    raise Undecided
                advance = [plain.max(far) for plain, far in zip(advance, leap, strict=True)]
            if not self._advance(advance, gains) and not is_plain:
                raise Undecided
            self._steps_taken += 1

    def _advance(self, advance: Pair, gains: Pair) -> bool:
        """Move, and say whether that was by more than rounding.

        It falls short by a little, so that a share never lands exactly on a kink, and so that what
        is left to gain stands out from the error of the `gains`.
        """
        rounding = arb(2) ** (_LOST_BITS - ctx.prec)
        old = self.shares[:ACTIVE]
        targets = [
            (share + change) * (1 - rounding) - 4 * _LEAST_SIGNAL * gain.rad()
            for share, change, gain in zip(old, advance, gains, strict=True)
        ]
        new = [max(share, target.lower()) for share, target in zip(old, targets, strict=True)]
        self.shares = new[ON], new[OFF], 1 - new[ON] - new[OFF]
        return any(after > before * (1 + rounding) for before, after in zip(old, new, strict=True))

    def _leap(self, image: Image, gains: Pair) -> Pair | None:
        """A safe step that is longer than the plain one; or `None` if Newton's method will do."""
        step, shares = self._step, self.shares
        slopes = only_rows(image.slopes, image.shares)
        amplification = spectral_radius(slopes)
        is_stable = amplification < 1
        # Beyond 1, a shift just above the amplification gives the direction of escape.
        shift = 1 if is_stable else (amplification.upper() * (1 + 2**-10)).mid()
        direction = times(resolvent(slopes, shift), gains)
        self.remaining = direction if is_stable else None
        direction = [side.upper().max(0) for side in direction]
        length = direction[ON] + direction[OFF]
        if not length.is_finite():
            raise Undecided
        if length.is_zero():
            return None if is_stable else direction

        fraction = (self._longest.min(shares[ACTIVE] * _NEARLY_ALL) / length).lower()
        fraction = fraction.min(1) if is_stable else fraction
        fraction *= step.smooth_fraction(shares, [side * fraction for side in direction])
        box = [(side * fraction).lower().max(0) for side in direction]
        at_end = step.at(moved(shares, box))
        bounds = step.slope_bounds(shares, box, image, at_end)
        bounds = SlopeBounds(*(only_rows(bound, at_end.shares) for bound in bounds))
        is_within_reach = is_stable and fraction > _MOST_OF_STEP and _contracts(bounds)
        if is_within_reach and not step.has_kink(shares, [2 * side for side in direction]):
            return None

        leap = _least_solution([gain.lower() for gain in gains], bounds.least, box)
        tried, gained = box[ON] + box[OFF], leap[ON] + leap[OFF]
        # Try a longer box after crossing half of this one. Otherwise try about the geometric mean
        # of the box and the part that was crossed. This affects speed alone.
        if 2 * gained >= tried:
            self._longest = self._longest.max(4 * tried).mid()
        elif gained > 0:
            self._longest = (1.4 * (tried * gained).sqrt()).mid()
        return leap


def _contracts(bounds: SlopeBounds) -> bool:
    """Whether J varies so little that each of Newton's steps gains several bits."""
    least, most = bounds
    if not spectral_radius(most) < 1:
        return False
    return bool(spectral_radius(resolvent(most) * (most - least)) < _CONTRACTION)


def _least_solution(gains: Pair, slopes: arb_mat, box: Pair) -> Pair:
    """A lower bound on the least v, from 0 to `box`, with v = gains + slopes·v or at an end."""

    def alone(status: int, other: arb) -> arb:
        """One share's solution, if that of the other is given."""
        gain = (gains[status] + slopes[status, 1 - status] * other).lower()
        if gain <= 0:
            return arb(0)
        if slopes[status, status] >= 1:
            return box[status]
        return min(box[status], (gain / (1 - slopes[status, status])).lower())

    on = alone(ON, alone(OFF, arb(0)))
    if on > 0 and alone(OFF, on) > 0:  # They raise each other, until they balance or one stops.
        amplification = spectral_radius(slopes)
        if amplification < 1:
            on = max(on, min(alone(ON, box[OFF]), times(resolvent(slopes), gains)[ON].lower()))
        elif amplification >= 1:
            on = alone(ON, box[OFF])
    return on, alone(OFF, on)
