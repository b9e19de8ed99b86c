"""The threshold as the last variable of a tiled sum: its moments on any interval, under any tilt.

Its point masses and straight stretches are a law like any other. On the fold it is integrated by
Gauss–Legendre quadrature, over the panels that `tilted_fold.py` finds.
"""

from collections import defaultdict
from functools import cache, partial

import sympy
from flint import arb, arb_poly, ctx
from gmpy2 import mpq

from symctsn.arithmetic.balls import Real, tight
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import AdaptiveGauss, legendre
from symctsn.arithmetic.precision import refine_one
from symctsn.element.methods.tiles.tilted_fold import FoldPanels, TiltedArc, find_panels
from symctsn.element.threshold import Arc, Plateau, Ramp, Threshold
from symctsn.model.element import Element
from symctsn.piecewise.tiles.convolution import convolve
from symctsn.piecewise.tiles.curves import MAX_EXPONENT_CHANGE, BallLaw, Curve, Kernel, upper_sum
from symctsn.piecewise.tiles.tails import Variable
from symctsn.piecewise.tiles.taylor import (
    MAX_TILE_SDS,
    Accuracy,
    Point,
    Rounding,
    to_ball,
    to_point,
)
from symctsn.piecewise.tiles.tiling import MomentMeasure, Norms, Tiling, merged
from symctsn.sigmoids.fold_balls import NOT_CONVERGED

_MAX_PANELS = 20_000  # In the search for the self-weight's mass, at one tilt.
_MAX_HALVINGS = 200  # In one integral.
_GROWTH = 1.26  # Of one Gauss rule over the last.
_ERROR_GROWTH = 2**32  # Of an error in the moments, as a polynomial is carried across its tile.
_FEW_MOMENTS = 8

# How much the log of the density may change over a panel: for a rough mass, and for a Gauss rule.
_ROUGH_CHANGE, _INTEGRABLE_CHANGE = 3, 40


class SignedThreshold(Variable):
    """Q = `sign`·T, at the working precision of its making: a `straight` part, and some `arcs`."""

    def __init__(self, side: str, element: Element, sign: int, positions: Rounding) -> None:
        def position(level: Real) -> Point:
            return sign * (to_point(level.ball) if level.exact is None else positions(level.exact))

        atoms: dict[Point, arb] = defaultdict(arb)
        curves, self.arcs = [], []
        for stretch in Threshold(side, element).stretches:
            if isinstance(stretch, Plateau):
                atoms[position(stretch.low)] += tight(stretch.mass)
            elif isinstance(stretch, Ramp):
                curves.append(
                    Curve.of(stretch.density.moved(sympy.S(sign), sympy.S.Zero), positions)
                )
            elif isinstance(stretch, Arc):
                levels = position(stretch.low), position(stretch.high)
                self.arcs.append(
                    TiltedArc(stretch, sign, levels, Curve.of(stretch.weights, positions))
                )
        self.straight = BallLaw(dict(atoms), curves)

    @property
    def least(self) -> tuple[Point, arb]:
        lowest = min(self.places)
        return lowest, self.straight.atoms.get(lowest, arb(0))

    @property
    def places(self) -> list[Point]:
        origins = [curve.origin for curve in self.straight.curves]
        ends = [level for arc in self.arcs for level in arc.levels]
        return [*self.straight.places, *origins, *ends]

    def mass(self, tilt: Point, budget: Budget) -> arb:
        straight = self.straight.tilted(tilt)
        return find_panels(self.arcs, tilt, straight.mass, arb(1) / 16, _ROUGH_CHANGE, budget).mass

    def measure(self, tilt: Point, accuracy: Accuracy) -> MomentMeasure:
        straight = self.straight.tilted(tilt)
        panels = find_panels(
            self.arcs, tilt, straight.mass, accuracy.share, _INTEGRABLE_CHANGE, panel_budget()
        )
        return _TiltedLaw(straight, panels, tilt, accuracy)


def panel_budget() -> Budget:
    """For one search for the panels that are to be integrated."""
    return Budget(_MAX_PANELS, "the quadrature along the fold did not find the self-weight's mass")


class _TiltedLaw(MomentMeasure):
    """The law of Q times e^(−tilt·Q). Its density may have no bound.

    A part whose mass is below the tolerance is left out, and counted in the `error`.
    """

    def __init__(
        self, straight: BallLaw, panels: FoldPanels, tilt: Point, accuracy: Accuracy
    ) -> None:
        self._panels, self._tilt, self._accuracy = panels.kept, to_ball(tilt), accuracy
        self._tolerance = panels.mass * accuracy.share
        self.atoms = {at: mass for at, mass in straight.atoms.items() if not mass < self._tolerance}
        curves = [curve for curve in straight.curves if not curve.mass < self._tolerance]
        kernel = Kernel(BallLaw({}, curves), accuracy)
        self._tilings = [_tiled(stencil.curve, accuracy) for stencil in kernel.curves]

        spans = [span for tiling in self._tilings for span in tiling.spans]
        for _, start, end in self._panels:
            spans.append((min(start.level, end.level), max(start.level, end.level)))
        self.spans = merged(spans)

        on_fold = [
            panel.mass_at(panel.start.log_density.max(panel.end.log_density) + 1)
            for panel in self._panels
        ]
        self.size = Norms(upper_sum(straight.mass, panels.mass, *on_fold), arb.pos_inf())
        lost = [mass for at, mass in straight.atoms.items() if at not in self.atoms]
        lost += [curve.mass for curve in straight.curves if curve.mass < self._tolerance]
        lost += [tiling.error.mass for tiling in self._tilings]
        self.error = Norms(upper_sum(panels.lost, kernel.lost_mass, *lost), arb(0))
        self._remembered = cache(self._moments)

    def moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        """Only two orders are ever computed, so that most calls find their answer remembered."""
        order = _FEW_MOMENTS if order <= _FEW_MOMENTS else self._accuracy.order
        return self._remembered(start, end, anchor, order)

    def _moments(self, start: Point, end: Point, anchor: Point, order: int) -> arb_poly:
        moments = sum(
            (tiling.moments(start, end, anchor, order) for tiling in self._tilings), arb_poly()
        )
        # On a tile, a function's k-th derivative is at most this, times its peak.
        width = to_ball(max(end - anchor, anchor - start))
        derivatives = [
            (MAX_TILE_SDS**k * arb.fac_ui(k).sqrt()).max(MAX_EXPONENT_CHANGE**k) / width**k
            for k in range(order)
        ]
        for arc, first, last in self._panels:
            if start < max(first.level, last.level) and min(first.level, last.level) < end:
                gauss = AdaptiveGauss(
                    partial(self._rule, arc, to_ball(anchor), order),
                    partial(self._nodes_needed, derivatives),
                    first_size=self._accuracy.bits / 6,
                    largest_size=48 + self._accuracy.bits // 2,
                    growth=_GROWTH,
                )
                limits = [
                    arc.fold.variable_at(arc.crossing(level, first, last)) for level in (start, end)
                ]
                lower, upper = sorted(limits, key=arb.mid)
                moments += gauss.integrate(lower, upper, Budget(_MAX_HALVINGS, NOT_CONVERGED))
        return moments

    def _rule(
        self, arc: TiltedArc, anchor: arb, order: int, start: arb, end: arb, size: int
    ) -> arb_poly:
        """The moments of `anchor` − Q, by the rule with `size` nodes."""
        series, middle, half = self._accuracy.series(order), (start + end) / 2, (end - start) / 2
        moments = arb_poly()
        for node, weight in legendre(size, ctx.prec):
            parameter, rate = arc.fold.parameter_at(middle + half * node)
            level, density = arc.level_and_density(parameter, self._tilt)
            moments += series.exp(anchor - level) * (density * abs(rate) * weight * half)
        return moments

    def _nodes_needed(
        self, derivatives: list[arb], _moments: arb_poly, differences: arb_poly, size: int
    ) -> int:
        """An error in a moment matters in proportion to the derivative that it will multiply."""
        pairs = zip(differences.coeffs(), derivatives, strict=False)
        # More nodes cannot close the part of a difference that is rounding.
        error = upper_sum(
            *(difference.abs_lower() * derivative for difference, derivative in pairs)
        )
        return size if error * _ERROR_GROWTH > self._tolerance else 0


def _tiled(curve: Curve, accuracy: Accuracy) -> Tiling:
    """A curve on tiles, as its convolution with a point mass at 0."""
    return convolve(
        Tiling.point(mpq(0), accuracy), Kernel(BallLaw({}, [curve]), accuracy), accuracy
    )


def mean_threshold(side: str, element: Element) -> arb:
    """E[T], at the working precision."""

    def compute() -> arb:
        threshold = SignedThreshold(side, element, 1, Rounding(ctx.prec))
        law = threshold.measure(mpq(0), Accuracy(ctx.prec - 16, 0))
        mean = sum((mass * to_ball(at) for at, mass in law.atoms.items()), arb(0))
        for start, end in law.spans:
            moments = law.moments(start, end, start, 2)
            mean += moments[0] * to_ball(start) - moments[1]
        places = [1, *law.atoms, *(end for span in law.spans for end in span)]
        furthest = to_ball(mpq(max(map(abs, places))))
        return mean + arb(0, upper_sum(4 * law.error.mass * furthest))

    return refine_one(compute, ctx.prec, 16)
