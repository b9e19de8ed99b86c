"""What is tuned: the probability of an event, as a function of the half-width of one law."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import bits_for, working_precision
from symctsn.base import limits
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.questions.enclosure import Question, job_of
from symctsn.questions.probabilities import answer
from symctsn.questions.refusals import suggesting_remedies
from symctsn.questions.settings import Settings
from symctsn.ranges.parameters import about_centre, with_law

SCAN_DIGITS = 12
"""Probabilities that agree to this many digits are equally high, when the highest is sought."""

_TIE_DIGITS = 40  # A probability that matches the target to so many more digits equals it.


@stored
@dataclass(frozen=True)
class Goal:
    """The event that M is among `counts`, and the `target` for its probability.

    A target of `None` asks for the highest probability. `field` names the law of the ensemble that
    is varied.
    """

    network: int | Architecture
    ensemble: Ensemble
    field: str
    counts: range
    target: sympy.Rational | None
    digits: int
    method: str
    bistable: bool

    @property
    def settings(self) -> Settings:
        """Those of the ensemble before it is tuned."""
        return Settings(self.ensemble, self.digits, self.method, self.bistable)

    @property
    def law(self) -> Law:
        """The law that is varied, before it is."""
        given: Law = getattr(self.ensemble, self.field)
        return given

    @property
    def prefers_wide(self) -> bool:
        """Whether the widest range that meets the target is sought, or else the narrowest."""
        return self.field == "bias"

    @property
    def event(self) -> str:
        """The probability in words."""
        n, m = size_of(self.network), self.counts[0]
        if m == n:
            how_many = "all"
        elif len(self.counts) > 1:
            how_many = f"at least {m} of"
        else:
            how_many = f"exactly {m} of"
        return f"P({how_many} {n} ACTIVE{self.settings.caveat})"

    def check_target(self) -> None:
        """Refuse a target that the error of a tolerance hides."""
        if self.target is None:
            return
        if min(self.target, 1 - self.target) < 2 * self.settings.accuracy.margin:
            raise InputError(
                f"a tolerance of 1e-{self.digits} cannot tell the target from 0 or 1; give a "
                "smaller one, or leave it out"
            )

    def at(self, half_width: Fraction) -> Ensemble:
        """The ensemble whose varied range has that half-width."""
        law = about_centre(self.ensemble, self.field, half_width)
        return with_law(self.ensemble, self.field, law)

    def probability(self, half_width: Fraction) -> sympy.Number:
        """The event's probability, by the method and to the digits asked for."""
        settings = self.settings._replace(ensemble=self.at(half_width))
        return settings.accuracy.rounded(self._sum(self.counts, settings))

    def height(self, half_width: Fraction) -> Fraction:
        """The height of the curve that is searched: the probability, to `SCAN_DIGITS`."""
        settings = self._quick_settings(half_width, SCAN_DIGITS)
        return Fraction(settings.accuracy.to_text(self._sum(self.counts, settings)))

    def check_time(self, half_widths: Sequence[Fraction]) -> None:
        """Refuse a scan of the `height` at these, if it would take too long."""
        jobs = [job_of(self.network, self.counts)]
        middle = half_widths[len(half_widths) // 2]
        settings = self._quick_settings(middle, SCAN_DIGITS)
        with suggesting_remedies(jobs, settings, repeats=len(half_widths)):
            limits.check_time(settings.plan(jobs).seconds * len(half_widths))

    def meets(self, half_width: Fraction, height: Fraction) -> bool:
        """Whether the probability, which rounds to `height`, is at least the target."""
        assert self.target is not None
        target = Fraction(self.target.p, self.target.q)
        reached = self.settings.accuracy.with_digits(SCAN_DIGITS).reaches(height, target)
        if reached is not None:
            return reached

        digits = _TIE_DIGITS + len(str(target.denominator))
        probability = self._sum(self.counts, self._quick_settings(half_width, digits))
        with working_precision(2 * bits_for(digits)):
            excess = probability - ball(self.target)
        if excess < 0:
            return False
        if excess >= 0:
            return True
        # The ball holds 0. That counts as a tie, except that nearly certain is not certain.
        return target < 1 or self._is_certain(half_width)

    def _is_certain(self, half_width: Fraction) -> bool:
        """Whether every other M is impossible."""
        n = size_of(self.network)
        if list(self.counts) == [n]:
            return False  # P(all ACTIVE) is a product of chances: if it were 1, it would be exact.
        others = [m for m in range(n + 1) if m not in self.counts]
        if not others:
            return True
        return bool(self._sum(others, self._quick_settings(half_width, 1)).is_zero())

    def _sum(self, counts: Sequence[int], settings: Settings) -> arb:
        """The probability that M is among some counts."""
        (balls,) = answer([Question(self.network, counts)], settings)
        with working_precision(2 * bits_for(settings.digits)):
            return sum(balls.values(), arb(0))

    def _quick_settings(self, half_width: Fraction, digits: int) -> Settings:
        """The quickest way to some digits of a probability at that half-width."""
        ensemble = self.at(half_width)
        accuracy = self.settings.accuracy.with_digits(digits).quickest(ensemble)
        return Settings(ensemble, accuracy.digits, accuracy.method, self.bistable)
