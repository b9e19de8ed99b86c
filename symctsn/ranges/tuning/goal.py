"""What is tuned: the probability of an event, as a curve over one law's scale, its half-width."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import bits_for, working_precision
from symctsn.base import limits
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.element.methods import with_proof
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.questions.enclosure import job_of
from symctsn.questions.routes import advised, answer, route
from symctsn.questions.settings import Settings
from symctsn.ranges.parameters import about_centre

SCAN_DIGITS = 12
"""Probabilities that agree to this many digits are equally high, when the highest is sought."""

_TIE_DIGITS = 40


@stored
@dataclass(frozen=True)
class Goal:
    """The event that M is among `counts`, and the `target` for it; `None` asks for the most."""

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
    def event(self) -> str:
        """The probability in words."""
        n, m = size_of(self.network), self.counts[0]
        share = "all" if m == n else f"{'at least' if len(self.counts) > 1 else 'exactly'} {m} of"
        return f"P({share} {n} ACTIVE{self.settings.caveat})"

    def check_target(self) -> None:
        """Refuse a target that the error of a tolerance hides."""
        if (
            self.settings.error
            and self.target
            and min(self.target, 1 - self.target) * 10**self.digits < 2
        ):
            raise InputError(
                f"a tolerance of 1e-{self.digits} cannot tell the target from 0 or 1; give a "
                "smaller one, or leave it out"
            )

    def at(self, half_width: Fraction) -> Ensemble:
        """The ensemble whose varied range has that half-width."""
        law: Any = about_centre(self.ensemble, self.field, half_width)
        return replace(self.ensemble, **{self.field: law})

    def probability(self, half_width: Fraction) -> sympy.Number:
        """The event's probability, by the method and to the digits asked for."""
        settings = self.settings._replace(ensemble=self.at(half_width))
        return settings.rounded(self._sum(self.counts, settings))

    def height(self, half_width: Fraction) -> Fraction:
        """The event's probability to `SCAN_DIGITS`, however small it is; or to the tolerance."""
        settings = self._quickly(half_width, SCAN_DIGITS)
        value = settings.rounded(self._sum(self.counts, settings))
        return Fraction(value.decimal if settings.error else str(value))

    def check_time(self, half_widths: Sequence[Fraction]) -> None:
        """Refuse a scan of the `height` at these, if it would take too long."""
        jobs = [job_of(self.network, self.counts)]
        settings = self._quickly(half_widths[len(half_widths) // 2], SCAN_DIGITS)
        with advised(jobs, settings, repeats=len(half_widths)):
            limits.check_time(route(jobs, settings).seconds * len(half_widths))

    def meets(self, half_width: Fraction, height: Fraction) -> bool:
        """Whether the probability, which rounds to `height`, is at least the target."""
        assert self.target is not None
        target = Fraction(self.target.p, self.target.q)
        if self.settings.error:
            return height - Fraction(1, 10**self.digits) >= target
        if abs(height - target) * 10 ** (SCAN_DIGITS - 1) > target:
            return height > target
        digits = _TIE_DIGITS + len(str(target.denominator))
        value = self._sum(self.counts, self._quickly(half_width, digits))
        with working_precision(2 * bits_for(digits)):
            margin = value - ball(self.target)
        if margin < 0 or margin >= 0 or target < 1:
            return not margin < 0
        # Nearly certain is not certain: every other M must be impossible.
        n = size_of(self.network)
        if n in self.counts and len(self.counts) == 1:
            return False
        others = [m for m in range(n + 1) if m not in self.counts]
        return not others or bool(self._sum(others, self._quickly(half_width, 1)).is_zero())

    def _sum(self, counts: Sequence[int], settings: Settings) -> arb:
        (found,) = answer([(self.network, counts)], settings)
        with working_precision(2 * bits_for(settings.digits)):
            return sum(found.values(), arb(0))

    def _quickly(self, half_width: Fraction, digits: int) -> Settings:
        """A proven method needs no quadrature, so it is the quickest way to the same digits."""
        ensemble = self.at(half_width)
        if self.settings.error:
            return self.settings._replace(ensemble=ensemble)
        return Settings(ensemble, digits, with_proof(self.method, ensemble), self.bistable)
