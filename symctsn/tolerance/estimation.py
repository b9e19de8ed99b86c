"""From an ensemble to probabilities that are good to an absolute error."""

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
from symctsn.tolerance import first_passage
from symctsn.tolerance.chances.rates import Rates
from symctsn.tolerance.long_doubles import Array

# Shares of the tolerance. The package's docstring says where the rest of it goes.
_SHARE_FOR_RATES = 0.15
_SHARE_FOR_DROPPED_TERMS = 0.002

_FINEST_RATES = 3e-17  # To aim lower costs time, and gains nothing in doubles.
_BITS = 96  # For the factor of `bistable`, which may be too small for a double.


class Estimation:
    """Answers some jobs to a tolerance of 10^(−places). It refuses too much work at once.

    Making it plans the work, and `seconds` is a rough time. Any sum of one job's probabilities is
    within half the tolerance of the truth, by an error that is partly estimated. So what underflows
    is harmless, whatever a user has told NumPy to do about that. The answers are balls of radius 0.
    """

    @np.errstate(under="ignore")
    def __init__(
        self, jobs: Sequence[Job], ensemble: Ensemble, places: int, bistable: bool
    ) -> None:
        for job in jobs:  # Each network is checked. They all have the same element.
            element = lone_element(job.network, ensemble)
        require_doubles(element.sigmoid)
        self._tolerance = unit(places)
        self._negligible = _SHARE_FOR_DROPPED_TERMS * self._tolerance
        self._bistable_chance = sympy.S.One
        if bistable:
            self._bistable_chance, element = element.bistable()

        limits.check_time(sum(first_passage.seconds(job.n, job.max_saturated) for job in jobs))
        self.seconds = 0.0
        self._rates: dict[Job, Rates] = {}
        for job in sorted(set(jobs), key=lambda job: -job.n):  # The likeliest refusal comes first.
            self.seconds += self._plan(job, element)
            limits.check_time(self.seconds)

    def by_active(self, job: Job, wanted: Sequence[int]) -> dict[int, arb]:
        """P(exactly m ACTIVE) for each wanted m. That of none is what the others leave."""
        depth = min(job.max_saturated, job.n - 1)
        # Upside down, the counts with u + d = k lie on a diagonal.
        flipped = np.flipud(self._solve(job, depth))
        law = {job.n - k: float(flipped.trace(k - depth)) for k in range(depth + 1)}
        law[0] = max(1 - math.fsum(law.values()), 0)
        return dict(zip(wanted, self._as_balls([law[m] for m in wanted], job), strict=True))

    def by_counts(self, job: Job) -> dict[tuple[int, int], arb]:
        """P(u ON and d OFF), where it is not negligible. Of millions of pairs, most are."""
        law = self._solve(job, job.n)
        on, off = np.nonzero(law)
        counts = zip(on.tolist(), off.tolist(), strict=True)
        return dict(zip(counts, self._as_balls(law[on, off].tolist(), job), strict=True))

    def _plan(self, job: Job, element: Element) -> float:
        """Choose at which counts a job needs the rates, and how to get them. Return its time."""
        n, negligible = job.n, self._negligible
        max_depth = min(job.max_saturated, n - 1)
        rates = self._rates[job] = Rates(element, n - 1, max_depth)
        depth = first_passage.depth_not_passed(n, max_depth, rates.ceiling, negligible)
        on, off = (
            min(first_passage.count_reached(n, floor, negligible), depth // 2)
            for floor in rates.floors
        )
        goal = max(_SHARE_FOR_RATES * self._tolerance / n, _FINEST_RATES)
        return rates.plan((on, off), depth, goal) + first_passage.seconds(n, depth)

    @np.errstate(under="ignore")
    def _solve(self, job: Job, depth: int) -> Array:
        """P(u ON and d OFF) at [u, d], for u + d ≤ `depth`."""
        rates, rate_error = self._rates[job].table()
        rate_error += 2 * self._negligible / job.n  # The process may stop before the table starts.
        law, error = first_passage.solve(job.n, rates, rate_error, depth, self._negligible)
        if error <= self._tolerance / 2:
            return law
        exponent = math.ceil(math.log10(3 * error)) if error < 1 else 0
        if exponent < 0:
            remedy = f"give a tolerance of 1e{exponent} or more"
        else:
            remedy = "ask about a smaller network"
        raise PrecisionError(
            f"at N = {job.n} the error of doubles may reach {2 * error:.1e} for this ensemble, "
            f"which is past the tolerance; {remedy}"
        )

    def _as_balls(self, probabilities: list[float], job: Job) -> list[arb]:
        """Some probabilities, times the chance that all elements are bistable if that is asked."""
        with working_precision(_BITS):
            factor, zero = power(tight(self._bistable_chance), job.n), arb(0)
            return [(factor * min(value, 1)).mid() if value else zero for value in probabilities]


def lone_element(network: int | Architecture, ensemble: Ensemble) -> Element:
    """The one kind of element of a network that a tolerance serves. Any other is refused."""
    if isinstance(network, Architecture):
        is_complete = len(network.edges) >= network.n * (network.n - 1)
        if not is_complete or description.signs(network):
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
