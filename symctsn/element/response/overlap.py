"""The integral over those self-weights whose threshold falls within a part of the bias's law.

A normal part may have nearly all of its mass in a small share of that range. So the range is halved
until each panel is known from the values at its ends, or so even that a Gauss rule can take it.
"""

from collections.abc import Iterable, Sequence
from functools import partial

from flint import arb, arb_poly, ctx

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import AdaptiveGauss, legendre
from symctsn.element.response.parts import Course, Part, Point, Split, mass_between
from symctsn.sigmoids.fold_balls import NOT_CONVERGED

_MAX_PANELS = 20_000
_MAX_HALVINGS = 600  # In one integral.
_GROWTH = 1.26  # Of one Gauss rule over the last.
_TOO_FAR = (
    "a chance lies too far out in a tail of these laws for its digits to be found; "
    "widen the normal laws, or move them nearer to the others"
)


class Overlap:
    """The integral of `bias.split(T + drive)`, over a panel of thresholds from `start` up to `end`.

    `least` has a lower bound on each of its three values.
    """

    def __init__(self, course: Course, bias: Part, drive: arb, start: Point, end: Point) -> None:
        self._course, self._bias, self._drive = course, bias, drive
        self._start, self._end = start, end
        levels = start.level, end.level
        self._biases = [level + drive if level.is_finite() else level for level in levels]
        mass = mass_between(start.split, end.split)
        first, last = map(bias.split, self._biases)
        least_density, most_density = bias.density_bounds(*self._biases)
        least = first.below, last.above, least_density
        most = last.below, first.above, most_density
        self.least = [mass * value for value in least]
        self._most = [mass * value for value in most]

    def is_known(self, errors: Sequence[arb]) -> bool:
        """Whether its bounds are within some errors, as far as the precision can tell."""
        gaps = (most - least for least, most in zip(self.least, self._most, strict=True))
        return all(gap.abs_lower() <= error for gap, error in zip(gaps, errors, strict=True))

    def is_even(self) -> bool:
        """Whether a Gauss rule is sure to see all of its mass."""
        in_weight = self._course.part.is_even(self._start.place, self._end.place)
        return in_weight and self._bias.is_even(*self._biases)

    def halves(self) -> list["Overlap"]:
        """Two panels that make up this one."""
        middle = self._course.between(self._start, self._end)
        half = partial(Overlap, self._course, self._bias, self._drive)
        return [half(self._start, middle), half(middle, self._end)]

    def integral(self, errors: Sequence[arb]) -> list[arb]:
        """Its three values, to within some errors."""
        if self.is_known(errors):
            return [least.union(most) for least, most in zip(self.least, self._most, strict=True)]

        def nodes_needed(_integrals: arb_poly, differences: arb_poly, size: int) -> int:
            # More nodes cannot close the part of a difference that is rounding.
            agree = all(differences[k].abs_lower() <= error for k, error in enumerate(errors))
            return 0 if agree else size

        gauss = AdaptiveGauss(self._rule, nodes_needed, ctx.prec / 6, 48 + ctx.prec // 2, _GROWTH)
        lower, upper = sorted((self._start.variable, self._end.variable), key=arb.mid)
        integrals = gauss.integrate(lower, upper, Budget(_MAX_HALVINGS, NOT_CONVERGED))
        return [integrals[k] for k in range(len(errors))]

    def _rule(self, start: arb, end: arb, size: int) -> arb_poly:
        middle, half, integrals = (start + end) / 2, (end - start) / 2, arb_poly()
        for node, weight in legendre(size, ctx.prec):
            level, density = self._course.level_and_density(middle + half * node)
            integrals += arb_poly([*self._bias.split(level + self._drive)]) * (density * weight)
        return integrals * half


def add_up(closed: Iterable[Sequence[arb]], overlaps: Sequence[Overlap]) -> Split:
    """The sum of some closed forms and some overlaps. Each value has a relative accuracy."""
    known, budget = _sum(closed), Budget(_MAX_PANELS, _TOO_FAR)
    finished: list[Overlap] = []
    errors: list[arb] = []
    while overlaps:
        budget.spend(len(overlaps))
        bounds = [known, *(panel.least for panel in (*finished, *overlaps))]
        sizes = _sum([value.abs_lower() for value in bound] for bound in bounds)
        errors = [size.lower() * arb(2) ** -ctx.prec for size in sizes]
        halves = []
        for panel in overlaps:
            if panel.is_known(errors) or panel.is_even():
                finished.append(panel)
            else:
                halves += panel.halves()
        overlaps = halves
    return _sum([known, *(panel.integral(errors) for panel in finished)])


def _sum(splits: Iterable[Sequence[arb]]) -> Split:
    below = above = density = arb(0)
    for split in splits:
        below, above, density = below + split[0], above + split[1], density + split[2]
    return Split(below, above, density)
