"""Laws in long doubles, as point masses and panels, and their Fourier transforms by quadrature.

A law's formula is evaluated only in balls, at the few points of a Chebyshev fit. The fit then
gives it at the many nodes that a fine wave needs.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import arb, arb_poly
from numpy.polynomial.chebyshev import chebder, chebval

from symctsn.arithmetic import chebyshev
from symctsn.arithmetic.balls import ball, tight
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import legendre
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.base.progress import track
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import BY_VALUE
from symctsn.tolerance.long_doubles import EPSILON, Array, Long, exp_turns, matmul, to_long

# A Gauss rule of so many nodes integrates a Chebyshev series of so many terms, times a wave of so
# many turns, to 1e-21.
_NODES, _TERMS, _TURNS = 64, 32, 12

_MAX_PANELS = 1000
_LEAST_POSITION = 1e-200  # One that is nearer to 0 needs no digits: no series has so fine a wave.
_LEAST_MASS = 1e-3  # A panel with less needs only the absolute accuracy of one with this much.
_NORMAL_REACH = 10  # In standard deviations. Less than 1e-21 of a normal curve lies beyond.
_NODES_AT_ONCE = 512


class ChebyshevPanel(NamedTuple):
    """A smooth stretch of a law, as two Chebyshev series in a parameter from −1 to 1.

    The `position` is monotone, and the `density` is the mass for each unit of the parameter.
    """

    position: Array
    density: Array


class PanelMeasure:
    """A law, or a part of one: some point masses, each as (place, mass), and some panels.

    It has a `mass` in all, and lies from `low` to `high`. `absolute_moment` is its integral of |x|.
    """

    def __init__(self, atoms: Sequence[tuple[arb, arb]], panels: Sequence[ChebyshevPanel]) -> None:
        atom_places = [to_long(place) for place, _ in atoms]
        self._atoms = np.array([atom_places, [to_long(mass) for _, mass in atoms]], Long)
        self._panels = panels
        # How long each panel would be, if its position moved at its greatest speed throughout.
        speeds = [abs(chebder(panel.position)).sum() for panel in panels]
        self._spans = 2 * np.array(speeds, float)
        places, masses = self.nodes(0)
        self.mass, self.absolute_moment = masses.sum(), float(abs(places) @ masses)
        ends = atom_places + [end for panel in panels for end in chebval([-1, 1], panel.position)]
        self.low, self.high = float(min(ends, default=0)), float(max(ends, default=0))

    def node_count(self, frequency: float) -> float:
        """About how many `nodes` there are."""
        return _NODES * (len(self._panels) + frequency * float(self._spans.sum()) / _TURNS)

    def nodes(self, frequency: float, least_rules: int = 1) -> tuple[Array, Array]:
        """Places and masses that stand for it, in integrals of waves of up to some frequency.

        Each panel is divided among as many Gauss rules as that needs, and at least `least_rules`.
        """
        roots, weights = _gauss_rule()
        parts = [self._atoms]
        for panel, span in zip(self._panels, self._spans, strict=True):
            rules = int(frequency * span / _TURNS) + least_rules
            centres = 2 * np.arange(rules)[:, None] + 1 - rules
            parameters = ((centres + roots) / rules).ravel()
            masses = chebval(parameters, panel.density) * np.tile(weights / rules, rules)
            parts.append(np.array([chebval(parameters, panel.position), masses]))
        places, masses = np.concatenate(parts, axis=1)
        return places, masses

    def transform(
        self, first: Any, step: Any, count: int, dtype: type = Long, minus_mass: bool = False
    ) -> tuple[Array, float]:
        """Its integrals of e^(2πi·f·x), at the `count` frequencies f = first + k·step.

        With `minus_mass` its mass is taken off each, in a way that keeps the digits of a small
        difference. Also given is the root sum of squares of the nodes' masses, to which the
        rounding is in proportion.
        """
        places, masses = self.nodes(float(first + step * count))
        # Each f is a coarse frequency plus a fine one, with about √count of each. So the wave is a
        # product of two, and the sum over the nodes is a matrix product.
        width = math.isqrt(count) + 1
        coarse, fine = first + step * width * np.arange(width), step * np.arange(width)
        integrals = np.zeros((width, width), np.result_type(Long, 1j))
        for start in track(range(0, len(places), _NODES_AT_ONCE), "transforms"):
            batch = slice(start, start + _NODES_AT_ONCE)
            weights: Array = masses[batch].astype(dtype)
            a = exp_turns(np.outer(coarse, places[batch]), dtype, minus_one=minus_mass)
            b = exp_turns(np.outer(fine, places[batch]), dtype, minus_one=minus_mass)
            integrals += matmul(a * weights, b.T)
            if minus_mass:  # (1 + a)(1 + b) − 1 = ab + a + b
                integrals += (a @ weights)[:, None] + b @ weights
        return integrals.ravel()[:count], math.sqrt(masses @ masses)


def measure_of(atoms: Mapping[sympy.Expr, sympy.Expr], segments: Iterable[Segment]) -> PanelMeasure:
    """The measure of some point masses and finite segments, at the working precision."""
    panels = [panel for segment in segments for panel in panels_of(segment)]
    return PanelMeasure([(ball(place), tight(mass)) for place, mass in atoms.items()], panels)


def without_tails(segments: Iterable[Segment]) -> list[Segment]:
    """Finite segments, from which the negligible tails of normal curves have been cut."""
    parts = (segment if segment.bell is None else _near_its_peak(segment) for segment in segments)
    return [part for part in parts if part is not None]


def _near_its_peak(segment: Segment) -> Segment | None:
    """The part of a normal segment in which its density is not negligible beside its highest."""
    assert segment.bell is not None
    mean, sd = segment.bell
    _, peak, _ = sorted((segment.lower, mean, segment.upper), key=BY_VALUE)
    # Far out in a tail the reach is tiny beside the peak's position, which must stay exact.
    distance = abs(float(tight((peak - mean) / sd)))
    deviations = _NORMAL_REACH**2 / (math.hypot(distance, _NORMAL_REACH) + distance)
    reach = sd * sympy.Rational(deviations)
    return segment.within(peak - reach, peak + reach)


def density_of(segment: Segment) -> Callable[[arb], arb]:
    """A segment's formula, in balls."""
    polynomial = arb_poly([tight(coefficient) for coefficient in segment.coefficients])
    if segment.bell is None:
        return polynomial
    mean, sd = map(ball, segment.bell)
    height = polynomial[0] / sd / (2 * arb.pi()).sqrt()

    def normal_curve(x: arb) -> arb:
        z = (x - mean) / sd
        return height * (-z * z / 2).exp()

    return normal_curve


def panels_of(segment: Segment) -> list[ChebyshevPanel]:
    """The panels of a finite segment."""
    density = density_of(segment)
    return panels_along(lambda x: (x, density(x)), ball(segment.lower), ball(segment.upper))


def panels_along(
    curve: Callable[[arb], tuple[arb, arb]], start: arb, end: arb
) -> list[ChebyshevPanel]:
    """The panels of a law whose position and density are a `curve` of some variable.

    The variable's range is halved until both series have converged on every part of it.
    """
    panels, pending = [], [(start, end)]
    budget = Budget(_MAX_PANELS, "a law of the threshold is not smooth; check that the sigmoid is")
    while pending:
        budget.spend()
        start, end = pending.pop()
        middle, half = (start + end) / 2, (end - start) / 2
        samples = [curve(middle + half * point) for point in chebyshev.points(_TERMS)]
        position = _series([place for place, _ in samples], _LEAST_POSITION)
        density = _series([value * half for _, value in samples], _LEAST_MASS)
        if position is None or density is None:
            pending += (start, middle), (middle, end)
        else:  # The density comes out negative if the variable runs backwards.
            panels.append(ChebyshevPanel(position, density * np.sign(density[0])))
    return panels


def _series(values: list[arb], least_size: float) -> Array | None:
    """The Chebyshev series through some values, or None if it has not converged to its rounding.

    It raises `Undecided` if the balls are too wide to tell.
    """
    if not all(math.isfinite(value) for value in values):
        raise Undecided
    # Without a central value the others are small, and so is the rounding in the fit.
    centre = values[_TERMS // 2].mid()
    terms = chebyshev.interpolate(np.array([to_long(value - centre) for value in values]))
    terms[0] += to_long(centre)
    rounding = EPSILON * max(float(abs(terms).sum()), least_size)
    if not all(value.rad() <= rounding / 16 for value in values):
        raise Undecided
    has_converged = abs(terms[-3:]).max() <= rounding
    if not has_converged:
        return None
    last_needed = np.flatnonzero(abs(terms) > rounding / 2).max(initial=1)
    return terms[: last_needed + 2]


@cache
def _gauss_rule() -> Array:
    """Its nodes on [−1, 1], and their weights."""
    with working_precision(128):
        rule = [(to_long(node), to_long(weight)) for node, weight in legendre(_NODES, 128)]
    return np.array(rule).T
