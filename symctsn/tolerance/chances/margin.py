"""The bias and the threshold of one side, where the inputs can still decide between them.

With B = ε·θ and its external input, the element saturates if X + B < T. Values of B or T that
settle this whatever X is are taken out, so that a wide law does not lengthen the series.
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
from symctsn.tolerance.chances.decay import Decay
from symctsn.tolerance.chances.measures import (
    Measure,
    Panel,
    density_of,
    finite,
    fit,
    measure,
    panels_of,
)
from symctsn.tolerance.chances.parts import Part
from symctsn.tolerance.extended import DOUBLE_EPSILON, Array


@dataclass(frozen=True)
class Margin:
    """The parts of B and T that are left, and the chance of saturating by the others."""

    bias: Measure
    threshold: Measure
    bias_decay: Decay
    certain: Any

    @property
    def blur(self) -> float:
        """A bound on the rounding in any value of T − B that is taken from doubles."""
        ends = self.bias.low, self.bias.high, self.threshold.low, self.threshold.high
        return 8 * DOUBLE_EPSILON * max(map(abs, ends))

    @cached_property
    def histogram(self) -> tuple[Array, Array]:
        """The law of T − B to within 0.02, each of the two rounded up to some even levels."""
        parts = self.bias, self.threshold
        (b, b_masses), (t, t_masses) = (np.array(each.nodes(0, least=16), float) for each in parts)
        step = max(sum(each.high - each.low for each in parts) / 256, 1e-200)
        b_bins, t_bins = (
            np.bincount(np.ceil(gaps / step).clip(0, 256).astype(int), masses, 1)
            for gaps, masses in ((self.bias.high - b, b_masses), (t - self.threshold.low, t_masses))
        )
        masses = np.convolve(b_bins, t_bins)
        return self.threshold.low - self.bias.high + step * np.arange(len(masses)), masses


def margin(side: str, element: Element, low: float, high: float) -> Margin:
    """For an input from `low` to `high`, at the working precision."""
    own = Part(element.self_weight.density, cut=True)
    stretches = Threshold(side, element._replace(self_weight=own)).stretches
    levels = [float(end.ball) for each in stretches for end in (each.low, each.high)]
    law = signed_bias(side, element)
    segments = finite(segments_of(law))
    whole = measure(law.atoms, segments)
    start, end = _window(min(levels) - high, max(levels) - low)
    width = whole.high - whole.low
    if width and Decay(law.atoms, segments)(np.array(50 / width)) < 1e-20:
        start, end = _window(whole.low, whole.high)  # A cut would spoil its own quick decay.
    atoms = {at: mass for at, mass in law.atoms.items() if start <= at <= end}
    kept = [*filter(None, (segment.within(start, end) for segment in segments))]
    below = measure(
        {at: mass for at, mass in law.atoms.items() if at < start},
        filter(None, (segment.within(-sympy.oo, start) for segment in segments)),
    )
    bias = measure(atoms, kept)
    start, end = _window(bias.low + low, bias.high + high)
    inside, above = _between(stretches, start, end), _between(stretches, end, sympy.oo)
    return Margin(bias, inside, Decay(atoms, kept), below.mass + bias.mass * above.mass)


def _window(low: float, high: float) -> tuple[sympy.Rational, sympy.Rational]:
    """A little wider, with ends that no law has."""
    room = (high - low) / 97 + max(abs(low), abs(high), 1e-100) * 1e-9
    return sympy.Rational(low - room), sympy.Rational(high + room)


def _between(stretches: Iterable[Stretch], start: sympy.Expr, end: sympy.Expr) -> Measure:
    """The law of T from one level to another."""
    atoms, panels, low, high = [], list[Panel](), ball(start), ball(end)
    for stretch in stretches:
        if stretch.high.ball.mid() < low or stretch.low.ball.mid() >= high:
            continue
        if isinstance(stretch, Plateau):
            atoms.append((stretch.low.ball, tight(stretch.mass)))
        elif isinstance(stretch, Arc):
            panels += _along(stretch, low, high)
        elif isinstance(stretch, Ramp) and (part := stretch.density.within(start, end)):
            panels += panels_of(part)
    return Measure(atoms, panels)


def _along(arc: Arc, low: arb, high: arb) -> list[Panel]:
    fold, density = arc.fold, density_of(arc.weights)
    ends = arc.bottom.parameter.ball, arc.top.parameter.ball

    def curve(variable: arb) -> tuple[arb, arb]:
        parameter, speed = fold.parameter_at(variable)
        weight, rate = fold.weight(parameter)
        return fold.level(parameter)[0], density(weight) * rate * speed

    start = fold.crossing(low, *ends) if arc.low.ball < low else ends[0]
    end = fold.crossing(high, *ends) if arc.high.ball > high else ends[1]
    return fit(curve, fold.variable_at(start), fold.variable_at(end))
