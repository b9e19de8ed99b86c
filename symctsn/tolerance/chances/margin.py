"""The margin T − B of one side: the element saturates if the sum of its inputs, X, is below it.

Values of the bias B or of the threshold T that settle this whatever X is are taken out, so that a
wide law does not lengthen the Fourier series.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy
from flint import arb

from symctsn.arithmetic.balls import ball, tight
from symctsn.element.inputs import signed_bias
from symctsn.element.threshold import Arc, Plateau, Ramp, Stretch, Threshold
from symctsn.model.element import Element
from symctsn.piecewise.normal import segments_of
from symctsn.piecewise.segments import parts_within
from symctsn.tolerance.chances.decay import DecayBound
from symctsn.tolerance.chances.exact import FormulaLaw
from symctsn.tolerance.chances.measures import (
    ChebyshevPanel,
    PanelMeasure,
    density_of,
    measure_of,
    panels_along,
    panels_of,
    without_tails,
)
from symctsn.tolerance.long_doubles import DOUBLE_EPSILON, Array

HISTOGRAM_ERROR = 0.02
"""How far a probability that is read from the margin's histogram may be off."""

_BINS = 256
_RULES_PER_PANEL = 16  # So that no node of the histogram has much of the mass.

# A bias is smooth if its transform is this small, at so many turns across its whole range.
_SMOOTH_TRANSFORM, _SMOOTH_TURNS = 1e-20, 50


@dataclass(frozen=True)
class Margin:
    """The parts of the laws of B and T for which X matters."""

    bias: PanelMeasure
    threshold: PanelMeasure
    bias_decay: DecayBound
    certain: Any
    """The chance of the other values of B and T for which the element surely saturates."""

    @property
    def rounding(self) -> float:
        """A bound on the rounding in any value of T − B that is taken from doubles."""
        ends = self.bias.low, self.bias.high, self.threshold.low, self.threshold.high
        return 8 * DOUBLE_EPSILON * max(map(abs, ends))

    @cached_property
    def histogram(self) -> tuple[Array, Array]:
        """A rough law of T − B: some evenly spaced levels, and their masses.

        T and −B are each rounded up, so a level may be too high by two steps.
        """
        bias, threshold = self.bias, self.threshold
        width = (bias.high - bias.low) + (threshold.high - threshold.low)
        step = max(width / _BINS, 1e-200)

        def binned(distances: Array, masses: Array) -> Array:
            return np.bincount(np.ceil(distances / step).clip(0, _BINS).astype(int), masses, 1)

        b, b_masses = np.array(bias.nodes(0, _RULES_PER_PANEL), float)
        t, t_masses = np.array(threshold.nodes(0, _RULES_PER_PANEL), float)
        masses = np.convolve(binned(bias.high - b, b_masses), binned(t - threshold.low, t_masses))
        return threshold.low - bias.high + step * np.arange(len(masses)), masses


def margin_of(side: str, element: Element, low: float, high: float) -> Margin:
    """The margin for an X from `low` to `high`, at the working precision."""
    self_weight = FormulaLaw(element.self_weight.density, cut_tails=True)
    stretches = Threshold(side, element._replace(self_weight=self_weight)).stretches
    levels = [float(end.ball) for stretch in stretches for end in (stretch.low, stretch.high)]

    # A bias below this window always saturates the element, and one above it never does.
    law = signed_bias(side, element)
    segments = without_tails(segments_of(law))
    start, end = _window(min(levels) - high, max(levels) - low)
    whole = measure_of(law.atoms, segments)
    width = whole.high - whole.low
    if width:
        transform = DecayBound(law.atoms, segments)(np.array(_SMOOTH_TURNS / width))
        if transform < _SMOOTH_TRANSFORM:  # A cut would spoil its quick decay, so it stays whole.
            start, end = _window(whole.low, whole.high)
    atoms_below = {place: mass for place, mass in law.atoms.items() if place < start}
    atoms_inside = {place: mass for place, mass in law.atoms.items() if start <= place <= end}
    segments_inside = parts_within(segments, start, end)
    bias_below = measure_of(atoms_below, parts_within(segments, -sympy.oo, start))
    bias = measure_of(atoms_inside, segments_inside)

    # With the biases that are left, a threshold above this window always saturates it.
    start, end = _window(bias.low + low, bias.high + high)
    threshold = _threshold_between(stretches, start, end)
    threshold_above = _threshold_between(stretches, end, sympy.oo)

    certain = bias_below.mass + bias.mass * threshold_above.mass
    return Margin(bias, threshold, DecayBound(atoms_inside, segments_inside), certain)


def _window(low: float, high: float) -> tuple[sympy.Rational, sympy.Rational]:
    """A range that is a little wider, by an odd amount, so that no law has a knot at its ends."""
    room = (high - low) / 97 + max(abs(low), abs(high), 1e-100) * 1e-9
    return sympy.Rational(low - room), sympy.Rational(high + room)


def _threshold_between(
    stretches: Iterable[Stretch], start: sympy.Expr, end: sympy.Expr
) -> PanelMeasure:
    """The law of T from one level to another."""
    low, high = ball(start), ball(end)
    atoms: list[tuple[arb, arb]] = []
    panels: list[ChebyshevPanel] = []
    for stretch in stretches:
        if stretch.high.ball.mid() < low or stretch.low.ball.mid() >= high:
            continue
        if isinstance(stretch, Plateau):
            atoms.append((stretch.low.ball, tight(stretch.mass)))
        elif isinstance(stretch, Arc):
            panels += _panels_of_arc(stretch, low, high)
        elif isinstance(stretch, Ramp):
            part = stretch.density.within(start, end)
            if part is not None:
                panels += panels_of(part)
    return PanelMeasure(atoms, panels)


def _panels_of_arc(arc: Arc, low: arb, high: arb) -> list[ChebyshevPanel]:
    """The law of T between two levels along the fold, in a variable in which that is smooth."""
    fold, density = arc.fold, density_of(arc.weights)
    ends = arc.bottom.parameter.ball, arc.top.parameter.ball

    def level_and_density(variable: arb) -> tuple[arb, arb]:
        parameter, parameter_slope = fold.parameter_at(variable)
        weight, weight_slope = fold.weight(parameter)
        return fold.level(parameter)[0], density(weight) * weight_slope * parameter_slope

    start = fold.crossing(low, *ends) if arc.low.ball < low else ends[0]
    end = fold.crossing(high, *ends) if arc.high.ball > high else ends[1]
    return panels_along(level_and_density, fold.variable_at(start), fold.variable_at(end))
