"""Φ for connectivity k/N, with which the numbers of ON, OFF and ACTIVE senders are Poisson.

If a Poisson count n has mean λ, the derivative of E[f(n)] by λ is E[f(n + 1)] − E[f(n)]. So an
entry of J is k times what a chance gains if one more sender is saturated, and not ACTIVE.
"""

from collections.abc import Collection, Sequence

import sympy
from flint import arb, arb_mat, ctx

from symctsn.arithmetic.balls import ball
from symctsn.element.inputs import contributions
from symctsn.model.element import Element
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.terms import at_most
from symctsn.questions.limit.poisson_table import PoissonTable
from symctsn.questions.limit.step import (
    ACTIVE,
    BEND_MARGIN,
    OFF,
    ON,
    STATUSES,
    Image,
    Pair,
    ShareMap,
    Shares,
    SlopeBounds,
    moved,
)
from symctsn.sigmoids.sides import SIDES, SIGN

_NONE = 3  # In place of the status of one more sender.

# A table allows for means that are greater than the present ones, by a factor and by a term.
_SLACK, _SETTLED_SLACK, _LEAST_MEAN = 2, 1.01, 1e-9


class SparseMap(ShareMap):
    """Φ is smooth everywhere, since it is a mixture of constants with Poisson weights."""

    def __init__(self, element: Element, degree: sympy.Rational) -> None:
        self._element, self._degree = element, degree
        self._table: PoissonTable | None = None
        # For ON and OFF, the law of what a sender of each status adds in favour of that status.
        self._added = [contributions(side, element, -SIGN[side]) for side in SIDES]
        # Senders that add the same are counted together, and those that add nothing not at all.
        effects = list(zip(*self._added, strict=True))
        nothing = (point_mass(sympy.S.Zero),) * 2
        self._counted_as = [
            _NONE if effect == nothing else effects.index(effect) for effect in effects
        ]
        zero = sympy.S.Zero
        self._may_help = [
            [not at_most(law.support[1], zero) for law in laws] for laws in self._added
        ]
        self._may_hinder = [
            [not at_most(zero, law.support[0]) for law in laws] for laws in self._added
        ]

    def at(self, shares: Shares) -> Image:
        degree, means = ball(self._degree), [arb(0) for _ in range(_NONE + 1)]
        for status, share in enumerate(shares):
            means[self._counted_as[status]] += degree * share
        table = self._table_for(means)
        sums = table.mean_chances(means[:_NONE])
        senders = [status for status in STATUSES if not (degree * shares[status]).is_zero()]

        def chances(one_more: int) -> list[arb]:
            column = _NONE if one_more == _NONE else self._counted_as[one_more]
            in_table = [sums[status][column] for status in STATUSES]
            zeros = self._impossible([value.is_zero() for value in in_table], senders, one_more)
            rest = arb(0).union(table.left_out)
            return [arb(0) if zeros[status] else in_table[status] + rest for status in STATUSES]

        image, with_active = chances(_NONE), chances(ACTIVE)
        largest = max(STATUSES, key=lambda status: image[status].mid())
        slopes = arb_mat(2, 2)
        for sender in (ON, OFF):
            gains = [new - old for new, old in zip(chances(sender), with_active, strict=True)]
            if largest != ACTIVE:  # Its own difference may cancel.
                gains[largest] = -(gains[ACTIVE] + gains[1 - largest])
            for status in (ON, OFF):
                if self._added[status][sender] != self._added[status][ACTIVE]:
                    slopes[status, sender] = degree * gains[status]
        return Image(image, slopes)

    def smooth_fraction(self, shares: Shares, box: Pair) -> arb:
        """No Poisson mean moves by much more than half of its standard deviation."""
        degree, fraction = ball(self._degree), arb(1)
        for share, change in zip(shares, (*box, box[ON] + box[OFF]), strict=True):
            if degree * change > 0:
                allowed = (1 + (degree * share).abs_lower().sqrt()) / 2
                fraction = fraction.min((allowed / (degree * change)).lower())
        return fraction

    def slope_bounds(
        self, shares: Shares, box: Pair, at_start: Image, at_end: Image
    ) -> SlopeBounds:
        """A slope bends by about as much as its value at the centre differs from the corners'."""
        corners = [at_start, at_end]
        if not (box[ON].is_zero() or box[OFF].is_zero()):
            sides = (box[ON], arb(0)), (arb(0), box[OFF])
            corners += [self.at(moved(shares, side)) for side in sides]
        centre = self.at(moved(shares, [side / 2 for side in box]))
        least, most = arb_mat(2, 2), arb_mat(2, 2)
        for entry in ((0, 0), (0, 1), (1, 0), (1, 1)):
            values = [corner.slopes[entry] for corner in corners]
            bend = centre.slopes[entry] - sum(values) / len(values)
            margin = BEND_MARGIN * bend.abs_lower()
            least[entry] = (min(value.lower() for value in values) - margin).lower().max(0)
            most[entry] = (max(value.upper() for value in values) + margin).upper()
        return SlopeBounds(least, most)

    def _table_for(self, means: Sequence[arb]) -> PoissonTable:
        """A table is made again only if the means or the precision have outgrown it."""
        table, degree = self._table, float(self._degree)
        counted = [status for status in STATUSES if self._counted_as[status] == status]
        wanted = {status: min(float(means[status].mid()), degree) for status in counted}
        is_precise = table is not None and table.bits >= ctx.prec
        if table and is_precise and all(wanted[s] <= (table.greatest[s] or 0) for s in counted):
            return table
        # The means still move while the precision stays. Once it is raised they have settled.
        slack = _SLACK if is_precise else _SETTLED_SLACK
        greatest = [
            min(slack * wanted[status] + _LEAST_MEAN, degree) if status in wanted else None
            for status in STATUSES
        ]
        self._table = PoissonTable(self._element, greatest, degree)
        return self._table

    def _impossible(
        self, not_in_table: list[bool], senders: Collection[int], one_more: int
    ) -> list[bool]:
        """Which statuses have no chance at all, given which have none at the counts in the table.

        Any number of some `senders` may be present, and `one_more`.
        """
        helped = [any(helps[sender] for sender in senders) for helps in self._may_help]
        hindered = [any(hinders[sender] for sender in senders) for hinders in self._may_hinder]
        # ON or OFF is impossible if it is so with few inputs, and more of them cannot help.
        impossible = [not_in_table[status] and not helped[status] for status in (ON, OFF)]
        # ACTIVE is impossible if it is so with few inputs, and one of the next two holds.
        # Either an element with no inputs is ON or OFF, and no sender can undo that.
        stays_saturated = all(not_in_table[status] or not hindered[status] for status in (ON, OFF))
        # Or no sender is ACTIVE, and there is no room between the two boundaries.
        has_no_gap = ACTIVE not in (*senders, one_more) and self._boundaries_coincide()
        return [*impossible, not_in_table[ACTIVE] and (stays_saturated or has_no_gap)]

    def _boundaries_coincide(self) -> bool:
        """Whether saturated inputs leave an element ACTIVE only at one sum, which has no mass."""
        element, (weight,) = self._element, self._element.weights
        at_cusp = set(element.self_weight.support) == {element.sigmoid.critical_weight}
        has_masses = element.bias.masses and any(place != 0 for place in weight.masses)
        return at_cusp and element.input.half_width == 0 and not has_masses
