"""Fourier transforms E[e^(itX)] in balls, at the frequencies t = h, 3h, 5h, … of a square wave.

Point masses, polynomials and parts of normal curves have closed forms. The fold takes a Gauss rule.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, repeat
from operator import add, mul

from flint import acb, acb_mat, arb, arb_poly, ctx
from gmpy2 import mpq

from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import AdaptiveGauss, legendre
from symctsn.element.methods.tiles.tilted_fold import FoldPanel, TiltedArc, find_panels
from symctsn.element.methods.tiles.tilted_threshold import panel_budget
from symctsn.piecewise.tiles.curves import BallLaw, Curve
from symctsn.piecewise.tiles.taylor import to_ball
from symctsn.sigmoids.fold_balls import NOT_CONVERGED

_MAX_HALVINGS = 200  # In the integral over one panel.
_GROWTH = 1.2  # Of one Gauss rule over the last.

# The first rule on a panel, and the most radians that the fastest wave may turn on one. They were
# tuned for the least time with three normal laws, at N = 10 and 50. It varies little near them.
_NODES_PER_BIT, _NODES_PER_RADIAN = 0.22, 0.2
_MOST_RADIANS = 800


def transform(law: BallLaw, frequencies: Sequence[arb]) -> list[acb]:
    """The transform of a law, at frequencies that are not 0."""
    parts = [
        [mass * _wave(t * to_ball(place)) for t in frequencies] for place, mass in law.atoms.items()
    ]
    for curve in law.curves:
        of_curve = _of_polynomial if curve.is_polynomial else _of_normal_curve
        parts.append(of_curve(curve, frequencies))
    total = [acb(0)] * len(frequencies)
    for part in parts:
        total = list(map(add, total, part))
    return total


def _wave(phase: arb) -> acb:
    return acb(0, phase).exp()


def _of_polynomial(curve: Curve, frequencies: Sequence[arb]) -> list[acb]:
    """By parts, the antiderivative of p·e^(itx) is (p/(it) − p′/(it)² + …)·e^(itx)."""

    def antiderivatives(end: mpq) -> Iterator[acb]:
        derivatives = arb_poly(curve.derivatives(end, curve.polynomial.length()))
        position = to_ball(end)
        for t in frequencies:
            ratio = acb(0, 1 / t)  # This is −1/(it).
            yield -ratio * derivatives(ratio) * _wave(t * position)

    ends = zip(antiderivatives(curve.lower), antiderivatives(curve.upper), strict=True)
    return [at_upper - at_lower for at_lower, at_upper in ends]


def _of_normal_curve(curve: Curve, frequencies: Sequence[arb]) -> list[acb]:
    """Completing the square leaves a difference of two values of erfc.

    They are taken in the tail where they do not cancel.
    """
    direction = -1 if curve.slope > 0 else 1
    scale = to_ball(2 * curve.curvature).sqrt()
    half_area = direction * curve.polynomial[0] * arb.pi().sqrt() / scale
    origin, slope = to_ball(curve.origin), to_ball(curve.slope)
    vertices = [acb(slope, t) / scale for t in frequencies]

    def tails(end: mpq | float) -> list[acb]:
        if math.isinf(end):
            return [acb(2 if direction * end < 0 else 0)] * len(vertices)
        distance = to_ball(end - curve.origin) * scale / 2
        return [(direction * (distance - vertex)).erfc() for vertex in vertices]

    terms = zip(frequencies, vertices, tails(curve.lower), tails(curve.upper), strict=True)
    return [
        half_area * (vertex * vertex + acb(0, t * origin)).exp() * (from_lower - from_upper)
        for t, vertex, from_lower, from_upper in terms
    ]


class FoldTransform:
    """The transform of the part of the threshold that lies on the fold, at t = (2j + 1)·`step`.

    An error in value j will be multiplied by at most `gains[j]`. The sum of those products is held
    to about 2 to minus `bits`, so the highest frequencies need hardly any accuracy.
    """

    def __init__(self, step: arb, gains: Sequence[arb], bits: int) -> None:
        self._step, self._gains, self._bits = step, gains, bits
        self._tolerance = arb(2) ** -bits
        self._highest_frequency = float(step) * 2 * len(gains)

    def of(self, arcs: Sequence[TiltedArc]) -> list[acb]:
        """Its values. Their radii hold the rule's error, and the mass that was left out."""
        panels = find_panels(arcs, mpq(0), arb(1), self._tolerance, self._bits, panel_budget())
        parts = arb_poly()
        for panel in panels.kept:
            parts += self._over(panel)
        count, lost = len(self._gains), arb(0, panels.lost)
        return [acb(parts[j] + lost, parts[count + j] + lost) for j in range(count)]

    def _over(self, panel: FoldPanel) -> arb_poly:
        """The integrals over a panel: all their real parts, and then all their imaginary parts."""
        arc, start, end = panel
        radians = self._highest_frequency * float(abs(end.level - start.level))
        if radians > _MOST_RADIANS:
            middle = arc.between(start, end, arb(0))
            return self._over(panel._replace(end=middle)) + self._over(panel._replace(start=middle))
        first_size = _NODES_PER_BIT * self._bits + _NODES_PER_RADIAN * radians
        gauss = AdaptiveGauss(
            partial(self._rule, arc),
            self._nodes_needed,
            first_size=first_size,
            largest_size=math.ceil(3 * first_size),
            growth=_GROWTH,
        )
        limits = (arc.fold.variable_at(point.parameter) for point in (start, end))
        lower, upper = sorted(limits, key=arb.mid)
        return gauss.integrate(lower, upper, Budget(_MAX_HALVINGS, NOT_CONVERGED))

    def _rule(self, arc: TiltedArc, start: arb, end: arb, size: int) -> arb_poly:
        """Each wave is a long step times a short one, so all the sums are one matrix product."""
        count, middle, half = len(self._gains), (start + end) / 2, (end - start) / 2
        stride = math.isqrt(count - 1) + 1
        long_steps, short_steps = [], []
        for node, weight in legendre(size, ctx.prec):
            parameter, rate = arc.fold.parameter_at(middle + half * node)
            level, density = arc.level_and_density(parameter, arb(0))
            first = _wave(self._step * level)
            mass = density * abs(rate) * weight * half
            short_steps.append(_geometric(first, first * first, stride))
            long_steps.append(_geometric(acb(mass), short_steps[-1][-1] * first, stride))
        sums = acb_mat(long_steps).transpose() * acb_mat(short_steps)
        return arb_poly(sums.real.entries()[:count] + sums.imag.entries()[:count])

    def _nodes_needed(self, _integrals: arb_poly, differences: arb_poly, size: int) -> int:
        # More nodes cannot close the part of a difference that is rounding.
        sizes = map(arb.abs_lower, differences.coeffs())
        error = sum(map(mul, sizes, [*self._gains, *self._gains]), arb(0))
        return size if error > self._tolerance else 0


def _geometric(first: acb, ratio: acb, length: int) -> list[acb]:
    return list(accumulate(repeat(ratio, length - 1), mul, initial=first))
