"""X, the sum of an element's inputs on one side, for a whole triangle of counts (u, d).

The bounds here are Chernoff's: P(X ≥ a) ≤ E[e^(tX)]·e^(−ta) for any t > 0, and the best of some t
is taken. The *cumulant* log E[e^(tX)] is linear in the counts, so it is greatest at a corner of
the triangle.
"""

import math

import numpy as np
import sympy

from symctsn.arithmetic.balls import tight
from symctsn.element.inputs import contributions
from symctsn.model.element import Element
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import NOTHING, ExactDensity, segments_of
from symctsn.sigmoids.sides import SIGN
from symctsn.tolerance.chances.decay import DecayBound
from symctsn.tolerance.chances.margin import HISTOGRAM_ERROR, margin_of
from symctsn.tolerance.chances.measures import measure_of, without_tails
from symctsn.tolerance.long_doubles import Array, Long, to_long

TAIL = 1e-21
"""The chance that the sum is outside its range, at each end."""

_TRIAL_T = np.geomspace(1e-3, 30, 40)  # In units of 1 over the most that one input can add.


class InputSum:
    """The sum of so many `inputs`, of which at most `depth` are saturated.

    Make it at the working precision. These have an entry for an ON, an OFF and an ACTIVE input:

    nonzero    the chance that it adds anything
    laws       the law of what it then adds, times ε
    measures   that law in long doubles
    decays     a bound on that law's transform

    `margin` has the bias and the threshold with which the sum is compared.
    """

    def __init__(self, side: str, element: Element, inputs: int, depth: int) -> None:
        self.side, self.element, self.inputs = side, element, inputs
        whole_laws = contributions(side, element, SIGN[side])
        most_inputs = depth, depth, inputs
        used = [law if most else NOTHING for law, most in zip(whole_laws, most_inputs, strict=True)]
        # Two statuses often have the same law, and then share all that is made from it.
        parts = {law: _nonzero_part(law) for law in dict.fromkeys(used)}
        self.nonzero = np.array([to_long(tight(parts[law][0])) for law in used], Long)
        self.laws = [parts[law][1] for law in used]
        measures, decays = {}, {}
        for law in dict.fromkeys(self.laws):
            segments = without_tails(segments_of(law))
            measures[law] = measure_of(law.atoms, segments)
            decays[law] = DecayBound(law.atoms, segments)
        self.measures = [measures[law] for law in self.laws]
        self.decays = [decays[law] for law in self.laws]

        self._supports = np.array([(min(law.low, 0), max(law.high, 0)) for law in self.measures])
        self._t = _TRIAL_T / (abs(self._supports).max() or 1)
        self._cumulants_down = self._cumulants(-self._t)
        self._cumulants_up = self._cumulants(self._t)
        self.restrict(depth)
        self.margin = margin_of(side, element, self.low, self.high)

    def restrict(self, depth: int, start: tuple[int, int] = (0, 0)) -> None:
        """Keep to the triangle of counts from `start` to a depth, and bound the sum there.

        This sets its `corners`, and the range of the sum from `low` to `high`.
        """
        self.depth, self.start, self.corners = depth, start, self._corners(depth, *start)
        by_support = abs(self.corners @ self._supports).max(0)
        by_chernoff = [
            (((self.corners @ cumulants).max(0) - math.log(TAIL)) / self._t).min()
            for cumulants in (self._cumulants_down, self._cumulants_up)
        ]
        below, above = np.clip(by_chernoff, 0, by_support).tolist()
        self.low, self.high = -below, above

    def ceiling(self, depth: int) -> float:
        """About the most that the chance of saturating can be within a depth, and rarely less."""
        levels, masses = self.margin.histogram
        cumulant = (self._corners(depth) @ self._cumulants_down).max(0)
        log_below_level = (cumulant + np.outer(levels, self._t)).min(1).clip(None, 0)
        return float(self.margin.certain + masses @ np.exp(log_below_level))

    def floor(self) -> float:
        """No more than the chance of saturating when every input is ACTIVE."""
        levels, masses = self.margin.histogram
        step = levels[1] - levels[0] if len(levels) > 1 else 0
        lowest_levels = levels - 2 * step - self.margin.rounding
        _, _, of_active = self._cumulants_up
        cumulant = self.inputs * of_active
        log_above_level = (cumulant - np.outer(lowest_levels, self._t)).min(1).clip(None, 0)
        chance = float(self.margin.certain - masses @ np.expm1(log_above_level))
        return max(chance - HISTOGRAM_ERROR, 0)

    def _corners(self, depth: int, on: int = 0, off: int = 0) -> Array:
        """The counts of ON, OFF and ACTIVE at each corner of the triangle that starts at some."""
        corners = (on, off), (depth - off, off), (on, depth - on)
        return np.array([(u, d, self.inputs - u - d) for u, d in corners])

    def _cumulants(self, t: Array) -> Array:
        """log E[e^(tx)] at some t, for the x that one input of each status adds."""
        means_less_one = []
        for measure in self.measures:
            places, masses = np.array(measure.nodes(0), float)
            means_less_one.append(np.expm1(np.outer(t, places)) @ masses)
        return np.asarray(np.log1p(self.nonzero.astype(float)[:, None] * means_less_one))


def _nonzero_part(law: ExactDensity) -> tuple[sympy.Expr, ExactDensity]:
    """The chance of a value other than 0; and the law given that, or nothing if it cannot be."""
    mass_at_zero = law.atoms.get(sympy.S.Zero, 0)
    rest = law + point_mass(sympy.S.Zero) * -mass_at_zero
    if rest == NOTHING:
        return sympy.S.Zero, rest
    chance = rest.moment(0)
    return chance, rest * (1 / chance)
