"""The certified method: integrals along the fold in closed form, evaluated in balls."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from flint import arb, arb_poly

from symctsn.arithmetic.balls import ball, from_exact, to_exact
from symctsn.arithmetic.series import MomentSeries
from symctsn.element.methods.moments.by_moments import ByMoments
from symctsn.element.symbolic.antiderivatives import Laurent, antiderivatives, require_closed_form
from symctsn.element.threshold import Coefficients
from symctsn.model.element import Element
from symctsn.sigmoids.fold_balls import BallBranch
from symctsn.sigmoids.sigmoid import logistic_rate

_MAX_KEPT = 400  # Longer sequences of polynomials are remade on each use, to spare memory.


class ClosedForm:
    """An `Integral` whose balls are proven enclosures."""

    def __init__(self, fold: BallBranch, series: MomentSeries, coefficients: Coefficients) -> None:
        self._fold, self._series = fold, series
        self._polynomial = arb_poly([ball(coefficient) for coefficient in coefficients])
        self._rate = ball(logistic_rate(fold.sigmoid))
        self._kept = list(self._polynomials()) if series.length <= _MAX_KEPT else None
        # Successive integrals run to the same end.
        self._at_end = lru_cache(maxsize=1)(lambda end: self._at(from_exact(end)))

    def __call__(self, level: arb, start: arb, end: arb) -> arb_poly:
        first, last = (
            self._series.shift(factor, threshold - level)
            for factor, threshold in (self._at(start), self._at_end(to_exact(end)))
        )
        return last - first

    def _at(self, parameter: arb) -> tuple[arb_poly, arb]:
        """Q(t, z), and T."""
        z = (self._rate * parameter).exp()
        values = [
            constant + z * above(z) + below(1 / z) / z
            for below, constant, above in self._kept or self._polynomials()
        ]
        return arb_poly(values), self._fold.level(parameter)[0]

    def _polynomials(self) -> Iterator[Laurent]:
        return islice(antiderivatives(self._fold, self._polynomial), self._series.length)


class Certified(ByMoments):
    """The method whose balls are proven."""

    proven, integrals = True, ClosedForm

    @classmethod
    def check(cls, element: Element) -> None:
        require_closed_form(element, "the certified method", "use the quadrature method")
