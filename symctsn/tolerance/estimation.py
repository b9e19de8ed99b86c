"""The way from an ensemble to probabilities that are good to an absolute error."""

import math
from collections.abc import Sequence

import numpy as np
import sympy
from flint import arb

from symctsn.arithmetic.balls import power, tight
from symctsn.arithmetic.precision import working_precision
from symctsn.base import limits
from symctsn.base.errors import InputError, PrecisionError
from symctsn.model import description
from symctsn.model.architecture import Architecture
from symctsn.model.element import Element, element_of
from symctsn.model.ensemble import Ensemble
from symctsn.results.estimate import unit
from symctsn.sigmoids.sigmoid import require_doubles
from symctsn.solvers.plan import Job
from symctsn.tolerance import passage
from symctsn.tolerance.chances import Rates
from symctsn.tolerance.extended import Array

# Shares of the tolerance. Half of it is for the rounding to decimals, and the rest for doubles.
_FOR_RATES = 0.15
_FOR_CUTS = 0.002  # Before they are amplified.
_FINEST_RATES = 3e-17  # To aim lower costs time, and gains nothing in doubles.
_BITS = 96


class Estimation:
    """Answers as an `Enclosure` does, but with points, not balls. It refuses too much work at once.

    Any sum of one job's probabilities is within half the tolerance of the truth. So what
    underflows is harmless, whatever a user has told NumPy to do about that.
    """

    @np.errstate(under="ignore")
    def __init__(
        self, jobs: Sequence[Job], ensemble: Ensemble, places: int, bistable: bool
    ) -> None:
        element = next(iter([lone_element(job.network, ensemble) for job in jobs]))
        require_doubles(element.sigmoid)
        self._tolerance, self._share = unit(places), sympy.S.One
        self._spare = _FOR_CUTS * self._tolerance
        if bistable:
            self._share, element = element.bistable()
        self.seconds, self._rates = 0.0, dict[Job, Rates]()
        limits.check_time(sum(passage.seconds(job.n, job.budget) for job in jobs))
        for job in sorted({*jobs}, key=lambda job: -job.n):
            goal = max(_FOR_RATES * self._tolerance / job.n, _FINEST_RATES)
            self._rates[job] = rates = Rates(
                element, job.n - 1, depth := min(job.budget, job.n - 1)
            )
            depth = passage.reach(job.n, depth, rates.ceiling, self._spare)
            on, off = (min(passage.surely(job.n, f, self._spare), depth // 2) for f in rates.floors)
            self.seconds += rates.plan((on, off), depth, goal) + passage.seconds(job.n, depth)
            limits.check_time(self.seconds)

    def by_active(self, job: Job, wanted: Sequence[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m. That of none is what the others leave."""
        depth = min(job.budget, job.n - 1)
        chances = self._solve(job, depth)[::-1]
        found = {job.n - k: float(chances.trace(k - depth)) for k in range(depth + 1)}
        found[0] = max(1 - math.fsum(found.values()), 0)
        return dict(zip(wanted, self._scaled([found[m] for m in wanted], job), strict=True))

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF), where it is not negligible. Of millions of pairs, most are."""
        chances = self._solve(job, job.n)
        places = np.nonzero(chances)
        values = self._scaled(chances[places].tolist(), job)
        return dict(zip(zip(*(each.tolist() for each in places), strict=True), values, strict=True))

    @np.errstate(under="ignore")
    def _solve(self, job: Job, depth: int) -> Array:
        rates, error = self._rates[job].table()
        error += 2 * self._spare / job.n  # The process may stop before the start of the table.
        chances, error = passage.first_passage(job.n, rates, error, depth, self._spare)
        if not error <= self._tolerance / 2:
            reach = math.ceil(math.log10(3 * error)) if error < 1 else 0
            remedy = (
                f"give a tolerance of 1e{reach} or more"
                if reach < 0
                else "ask about a smaller network"
            )
            raise PrecisionError(
                f"at N = {job.n} the error of doubles may reach {2 * error:.1e} for this ensemble, "
                f"which is past the tolerance; {remedy}"
            )
        return chances

    def _scaled(self, values: list[float], job: Job) -> list[arb]:
        with working_precision(_BITS):
            factor, zero = power(tight(self._share), job.n), arb(0)
            return [(factor * min(value, 1)).mid() if value else zero for value in values]


def lone_element(network: int | Architecture, ensemble: Ensemble) -> Element:
    """The one kind of element of a network that a tolerance serves. Any other is refused."""
    if isinstance(network, Architecture) and (
        len(network.edges) < network.n * (network.n - 1) or description.signs(network)
    ):
        raise InputError(
            "a tolerance is for complete networks, whose couplings may be thinned by a "
            f"connectivity, and not for {network}; leave it out, or use sample"
        )
    try:
        return element_of(ensemble, "a tolerance")
    except InputError:
        raise InputError(
            "a tolerance is for elements that are all alike, but this ensemble has laws for some "
            "elements or couplings; leave it out, or use sample"
        ) from None
