"""The least fixed point of Φ, to a relative accuracy in each share, and what follows from J."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from symctsn.arithmetic.precision import Undecided, bits_for, is_settled, settle, working_precision
from symctsn.base.errors import PrecisionError
from symctsn.questions.limit.ascent import Ascent
from symctsn.questions.limit.step import (
    ACTIVE,
    OFF,
    ON,
    STATUSES,
    TIE_BITS,
    Image,
    ShareMap,
    Shares,
    only_rows,
    resolvent,
    spectral_radius,
    times,
)

SHARES = ("on", "off", "active")

AT_KINK = "the limit is at a kink or a jump of F, where the slope has no single value"
CRITICAL = "the amplification is 1, so the spread of M grows faster than √N"

_FIRST_BITS = 64
_ROUGH_ERROR = 1e-10
_MAX_EXTRA_BITS = 4096
_MAX_NEWTON_STEPS = 80
_ERROR_MARGIN = 64  # Times Newton's step. That is 1/m of the error, at a root of order m.


class Answer(NamedTuple):
    """Balls by name, of which some may be missing; and then the reason for that."""

    balls: dict[str, arb]
    reason: str | None = None


class FixedPoint:
    """Its `shares` are found when it is made, to a small absolute error. `answer` has more."""

    def __init__(self, step: ShareMap, digits: int) -> None:
        self._step, self._digits = step, digits
        self._tie: Answer | None = None
        ascent, self._bits = Ascent(step), _FIRST_BITS
        while True:
            with working_precision(self._bits):
                with suppress(Undecided):
                    ascent.climb()
                    self.shares = _newton(step, ascent.shares)
                    if all(share.rad() < _ROUGH_ERROR for share in self.shares):
                        return
                if self._bits >= max(TIE_BITS, 3 * bits_for(digits)):
                    self._tie = _at_tie(step, ascent, digits)
                    self.shares = [self._tie.balls[name] for name in SHARES]
                    return
            self._bits *= 2

    @cached_property
    def amplification(self) -> float:
        """Roughly J's spectral radius; or 0 if it has no value."""
        if self._tie is not None:
            return float(self._tie.balls.get("amplification", 0))
        with working_precision(self._bits), suppress(Undecided):
            return float(spectral_radius(self._step.at(self.shares).slopes))
        return 0

    def settled_shares(self) -> Shares:
        """The shares, good to the digits."""
        if all(is_settled(share, self._digits) for share in self.shares):
            return self.shares
        balls = self.answer(only_shares=True).balls
        return [balls[name] for name in SHARES]

    def answer(self, only_shares: bool = False) -> Answer:
        """The shares, the variance and the amplification, good to the digits."""
        if self._tie is not None:
            return self._tie

        def compute() -> dict[str, arb]:
            if ctx.prec > bits_for(self._digits) + self._bits + _MAX_EXTRA_BITS:
                raise PrecisionError(
                    "a value of this limit is too small to find, or is a zero that cannot be "
                    "proved; change a bound"
                )
            self.shares = _newton(self._step, self.shares)
            balls = dict(zip(SHARES, self.shares, strict=True))
            if only_shares or self._step.is_at_kink(self.shares):
                return balls
            slopes = _slopes_within(self._step, self.shares)
            variance = _variance(self.shares, slopes)
            return balls | {"variance": variance, "amplification": spectral_radius(slopes)}

        balls = settle(compute, self._digits, spare=self._bits - _FIRST_BITS)
        return Answer(balls, None if "variance" in balls else AT_KINK)


def _largest(shares: Shares) -> int:
    return max(STATUSES, key=lambda status: shares[status].mid())


def _completed(shares: Shares, largest: int) -> Shares:
    """The same shares, but that the largest is what the others leave."""
    rest = 1 - sum(shares[status] for status in STATUSES if status != largest)
    return [arb(rest) if status == largest else shares[status] for status in STATUSES]


def _centre(shares: Shares) -> Shares:
    """A point of some balls. A share that may be 0 is tried at 0."""
    return _completed([share.mid() if share > 0 else arb(0) for share in shares], _largest(shares))


def _newton(step: ShareMap, shares: Shares) -> Shares:
    """Newton's method, to the working precision. Its last step is taken as the error.

    The unknowns are the two smaller shares, so that each has a relative accuracy. A share is
    exactly 0 if Φ keeps it so.
    """
    for _ in range(_MAX_NEWTON_STEPS):
        point = _centre(shares)
        largest = _largest(point)
        changes = _newton_step(point, step.at(point), largest)
        shares = [share + change for share, change in zip(point, changes, strict=True)]
        if not all(share.is_finite() for share in shares):
            break
        pairs = list(zip(shares, changes, strict=True))
        if all(abs(change.mid()) <= 4 * share.rad() for share, change in pairs):
            widened = [share + arb(0, change.abs_upper()) for share, change in pairs]
            return _completed(widened, largest)
        shares = _completed(shares, largest)
    raise Undecided


def _newton_step(point: Shares, image: Image, largest: int) -> Shares:
    """The change in each share but the largest."""
    # At [i][j], what status i gains if senders have status j in place of ACTIVE.
    table = [[*row, arb(0)] for row in image.slopes.tolist()]
    table.append([-(on + off) for on, off in zip(*table, strict=True)])
    unknowns = [status for status in STATUSES if status != largest]
    gains = [image.shares[status] - point[status] for status in unknowns]
    slopes = arb_mat(2, 2)
    for row, status in enumerate(unknowns):
        if not (point[status].is_zero() and image.shares[status].is_zero()):
            for column, sender in enumerate(unknowns):
                slopes[row, column] = table[status][sender] - table[status][largest]
    changes = dict(zip(unknowns, times(resolvent(slopes), gains), strict=True))
    return [changes.get(status, arb(0)) for status in STATUSES]


def _slopes_within(step: ShareMap, shares: Shares) -> arb_mat:
    """J, with an error for how far it moves as the shares move by their own errors.

    A zero stays exact, though the limit may be at the very end of a stretch on which F is level.
    """
    point = _centre(shares)
    nudged = [centre + share.rad() for centre, share in zip(point, shares, strict=True)]
    here, near = (step.at(at).slopes for at in (point, _completed(nudged, _largest(point))))
    slopes = [
        slope if slope.is_zero() else slope + arb(0, 4 * (slope - other).abs_upper())
        for slope, other in zip(here.entries(), near.entries(), strict=True)
    ]
    return arb_mat(2, 2, slopes)


def _variance(shares: Shares, slopes: arb_mat) -> arb:
    """Var(M)/N = [1 1]·(1 − J)⁻¹·Σ·(1 − J)⁻ᵀ·[1 1]ᵀ, as a sum of terms that do not cancel.

    It is the variance of how many elements saturate because of one: itself, and all that follow.
    """
    on, off, active = shares
    if active.is_zero():  # Then ON and OFF bring on equally many.
        return arb(0)
    from_on, from_off = times(resolvent(only_rows(slopes, shares)).transpose(), [arb(1), arb(1)])
    gap = from_on - from_off
    return on * off * gap * gap + active * (on * from_on * from_on + off * from_off * from_off)


def _at_tie(step: ShareMap, ascent: Ascent, digits: int) -> Answer:
    """The end of a climb that no precision finishes: at a kink, or where Φ touches the identity."""
    if ascent.remaining is not None:
        errors = [(_ERROR_MARGIN * change).abs_upper() for change in ascent.remaining]
        on, off = (ascent.shares[status] + arb(0, errors[status]) for status in (ON, OFF))
        shares = [on, off, 1 - on - off]
        with suppress(Undecided):
            if shares[ACTIVE].contains(0) and step.at(_centre(shares)).shares[ACTIVE].is_zero():
                shares = [*_completed([on, off, arb(0)], _largest(shares))]
            balls = dict(zip(SHARES, shares, strict=True))
            if all(share.rel_accuracy_bits() >= bits_for(digits) for share in shares):
                if step.has_kink(ascent.shares, errors):
                    return Answer(balls, AT_KINK)
                image = step.at(ascent.shares)
                slack = 1 - spectral_radius(only_rows(image.slopes, image.shares))
                if slack < arb(2) ** -bits_for(digits):
                    return Answer(balls | {"amplification": arb(1)}, CRITICAL)
    raise PrecisionError(
        "this limit did not settle: it lies too near a jump, or hangs on a chance that is too "
        "small to find; change a bound"
    )
