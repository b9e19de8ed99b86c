"""Decide exactly, from the supports, when an element cannot be ACTIVE.

No precision would tell 1 − on − off from a very small number, so this zero needs a proof.
"""

from dataclasses import replace
from functools import cache
from itertools import product

import sympy

from symctsn.arithmetic.balls import Real
from symctsn.element.inputs import contributions, signed_bias
from symctsn.element.threshold import Threshold
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Inputs
from symctsn.piecewise.polynomial import terms_of
from symctsn.piecewise.terms import in_order
from symctsn.sigmoids.sides import SIDES, SIGN


class Supports:
    """Answers for one ensemble, at the working precision of its making."""

    def __init__(self, ensemble: Ensemble) -> None:
        self._ensemble = ensemble
        self._thresholds = {side: Threshold(side, ensemble) for side in SIDES}
        self._dense = replace(ensemble, connectivity=1)
        self._never_given = cache(self._never_if_present)

    def never_active(self, cell: Inputs) -> bool:
        """Whether an element with these inputs is ACTIVE with probability zero."""
        if any(self._saturates(side, cell, self._ensemble) for side in SIDES):
            return True
        if self._ensemble.sigmoid.lower == 0:
            cell = cell._replace(off=0)
        chance = self._ensemble.connectivity
        ranges = [
            range(count if chance == 1 else 0, (count if chance else 0) + 1) for count in cell
        ]
        return all(self._never_given(Inputs(*present)) for present in product(*ranges))

    def _never_if_present(self, cell: Inputs) -> bool:
        """With every coupling present, an element that can be both ON and OFF is ACTIVE in
        between, unless its two boundaries coincide. A zero due to a gap in a law goes unproved."""
        if any(self._saturates(side, cell, self._dense) for side in SIDES):
            return True
        ensemble = self._dense
        at_cusp = set(ensemble.self_weight.support) == {ensemble.sigmoid.critical_weight}
        if not at_cusp or (cell.active and any(ensemble.weight.support)):
            return False
        laws = contributions("L", ensemble)
        spread = any(count and not law.atoms for count, law in zip(cell, laws, strict=True))
        return spread or not ensemble.bias.masses

    def _saturates(self, side: str, cell: Inputs, ensemble: Ensemble) -> bool:
        """Whether the threshold almost surely beats the greatest ε·(θ + X)."""
        greatest, has_mass = sympy.S.Zero, True
        laws = signed_bias(side, ensemble), *contributions(side, ensemble, SIGN[side])
        for count, law in zip((1, *cell), laws, strict=True):
            if count:
                end = in_order(term.knot for term in terms_of(law))[-1]
                greatest += count * end
                has_mass &= end in law.atoms
        return self._thresholds[side].always_above(Real.of(greatest), has_mass)
