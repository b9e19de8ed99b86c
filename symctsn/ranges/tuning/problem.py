"""What is tuned: the probability of an event, as a curve over one range's half-width."""

from dataclasses import dataclass
from fractions import Fraction

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import bits_for, to_float, working_precision
from symctsn.base.pickles import stored
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, altered
from symctsn.questions.enclosure import Job, Solver, size_of
from symctsn.questions.probabilities import enclose
from symctsn.questions.results import caveat
from symctsn.ranges.parameters import about_centre
from symctsn.sigmoids.sigmoid import logistic_rate

SCAN_DIGITS = 12
"""Probabilities that agree to this many digits are equally high, when the highest is sought."""

_TIE_DIGITS = 40


@stored
@dataclass(frozen=True)
class Problem:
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
    def event(self) -> str:
        """The probability in words."""
        n, m = size_of(self.network), self.counts[0]
        share = "all" if m == n else f"{'at least' if len(self.counts) > 1 else 'exactly'} {m} of"
        return f"P({share} {n} ACTIVE{caveat(self.method, self.bistable)})"

    def at(self, half_width: Fraction) -> Ensemble:
        """The ensemble whose varied range has that half-width."""
        ends = about_centre(self.ensemble, self.field, half_width)
        return altered(self.ensemble, **{self.field: ends})

    def probability(self, half_width: Fraction) -> sympy.Number:
        """The event's probability, by the method and to the digits asked for."""
        return to_float(self._sum(self.counts, half_width, self.digits, self.method), self.digits)

    def height(self, half_width: Fraction) -> Fraction:
        """The event's probability to `SCAN_DIGITS`, however small it is."""
        value = self._sum(self.counts, half_width, SCAN_DIGITS)
        return Fraction(str(to_float(value, SCAN_DIGITS)))

    def seconds(self, half_width: Fraction) -> float:
        """The estimated time of one `height`."""
        ensemble, job = (
            self.at(half_width),
            Job(self.network, size_of(self.network) - self.counts[0]),
        )
        method = _quickest(self.method, ensemble)
        return Solver([job], ensemble, SCAN_DIGITS, method, self.bistable).seconds

    def meets(self, half_width: Fraction, height: Fraction) -> bool:
        """Whether the probability, which rounds to `height`, is at least the target."""
        assert self.target is not None
        target = Fraction(self.target.p, self.target.q)
        if abs(height - target) * 10 ** (SCAN_DIGITS - 1) > target:
            return height > target
        digits = _TIE_DIGITS + len(str(target.denominator))
        value = self._sum(self.counts, half_width, digits)
        with working_precision(2 * bits_for(digits)):
            margin = value - ball(self.target)
        if margin < 0 or margin >= 0 or target < 1:
            return not margin < 0
        # Nearly certain is not certain: every other M must be impossible.
        n = size_of(self.network)
        if n in self.counts and len(self.counts) == 1:
            return False
        others = [m for m in range(n + 1) if m not in self.counts]
        return not others or bool(self._sum(others, half_width, 1).is_zero())

    def _sum(
        self, counts: range | list[int], half_width: Fraction, digits: int, method: str = ""
    ) -> arb:
        ensemble = self.at(half_width)
        method = method or _quickest(self.method, ensemble)
        (found,) = enclose([(self.network, counts)], ensemble, digits, method, self.bistable)
        with working_precision(2 * bits_for(digits)):
            return sum(found.values(), arb(0))


def _quickest(method: str, ensemble: Ensemble) -> str:
    """The fastest method that gives the same digits as `method`."""
    closed = method == "quadrature" and logistic_rate(ensemble.sigmoid) is not None
    return "certified" if closed else method
