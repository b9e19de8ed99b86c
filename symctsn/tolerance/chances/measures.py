"""Laws in long doubles, as point masses and panels, and their Fourier transforms by quadrature."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from flint import arb, arb_poly
from numpy.polynomial import chebyshev

from symctsn.arithmetic.balls import ball, tight
from symctsn.arithmetic.budget import Budget
from symctsn.arithmetic.gauss import legendre
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.base.progress import track
from symctsn.piecewise.segments import Segment
from symctsn.piecewise.terms import BY_VALUE
from symctsn.tolerance.extended import EPSILON, Array, Long, product, rotations, to_long

_TERMS = 32  # Of a panel's Chebyshev series.
_NODES = 64  # Of a Gauss rule, which then integrates such a series times a wave of up to…
_TURNS = 12  # …this many turns, to 1e-21.
_MAX_PANELS = 1000
_NEAREST = 1e-200  # A position that is nearer to 0 needs no digits: no series has so fine a wave.
_BELL_REACH = 10  # In standard deviations. Less than 1e-21 of a normal curve lies beyond.
_CHUNK = 512


class Panel(NamedTuple):
    """Chebyshev series, in a parameter from −1 to 1, of a monotone position and of the density."""

    position: Array
    density: Array


class Measure:
    """A law, or a part of one."""

    def __init__(self, atoms: Sequence[tuple[arb, arb]], panels: Sequence[Panel]) -> None:
        self._atoms = np.array([[*map(to_long, atom)] for atom in atoms], Long).reshape(-1, 2).T
        self._panels = panels
        slopes = [abs(chebyshev.chebder(panel.position)).sum() for panel in panels]
        self._spans = 2 * np.array(slopes, float)
        places, masses = self.nodes(0)
        self.mass, self.size = masses.sum(), float(abs(places) @ masses)
        ends = [end for each in panels for end in chebyshev.chebval([-1, 1], each.position)]
        self.low, self.high = (float(f([*self._atoms[0], *ends], default=0)) for f in (min, max))

    def node_count(self, frequency: float) -> float:
        """About how many `nodes` there are."""
        return _NODES * (len(self._panels) + frequency * float(self._spans.sum()) / _TURNS)

    def nodes(self, frequency: float, least: int = 1) -> tuple[Array, Array]:
        """Places and masses that stand for it, in waves of up to so many turns to the unit.

        Each panel has at `least` so many Gauss rules.
        """
        found, (roots, shares) = [self._atoms], _rule()
        for panel, span in zip(self._panels, self._spans, strict=True):
            count = int(frequency * span / _TURNS) + least
            at = ((2 * np.arange(count)[:, None] + 1 - count + roots) / count).ravel()
            masses = chebyshev.chebval(at, panel.density) * np.tile(shares / count, count)
            found.append(np.array([chebyshev.chebval(at, panel.position), masses]))
        places, masses = np.concatenate(found, axis=1)
        return places, masses

    def transform(
        self, first: Any, step: Any, count: int, kind: type = Long, less_one: bool = False
    ) -> tuple[Array, float]:
        """The integrals of e^(2πi·f·x), for f = first + k·step, and the root sum of squares of the
        masses that gave them. `less_one` keeps the digits of a small difference from the mass."""
        places, masses = self.nodes(float(first + step * count))
        width = math.isqrt(count) + 1
        coarse, fine = first + step * width * np.arange(width), step * np.arange(width)
        total = np.zeros((width, width), np.result_type(Long, 1j))
        for start in track(range(0, len(places), _CHUNK), "transforms"):
            at = places[start : start + _CHUNK]
            shares: Array = masses[start : start + _CHUNK].astype(kind)
            a, b = (rotations(np.outer(each, at), kind, less_one) for each in (coarse, fine))
            total += product(a * shares, b.T)
            if less_one:
                total += (a @ shares)[:, None] + b @ shares
        return total.ravel()[:count], math.sqrt(masses @ masses)


def measure(atoms: Mapping[sympy.Expr, sympy.Expr], segments: Iterable[Segment]) -> Measure:
    """Of some point masses and finite segments, at the working precision."""
    panels = [panel for segment in segments for panel in panels_of(segment)]
    return Measure([(ball(at), tight(mass)) for at, mass in atoms.items()], panels)


def finite(segments: Iterable[Segment]) -> list[Segment]:
    """Segments without the negligible tails of their normal curves."""

    def cut(segment: Segment) -> Segment | None:
        if segment.bell is None:
            return segment
        mean, sd = segment.bell
        _, peak, _ = sorted((segment.lower, mean, segment.upper), key=BY_VALUE)
        # Far out in a tail the reach is tiny beside the peak's position, which must stay exact.
        distance = abs(float(tight((peak - mean) / sd)))
        reach = sd * sympy.Rational(_BELL_REACH**2 / (math.hypot(distance, _BELL_REACH) + distance))
        return segment.within(peak - reach, peak + reach)

    return [*filter(None, map(cut, segments))]


def density_of(segment: Segment) -> Callable[[arb], arb]:
    """A segment's formula, in balls."""
    polynomial = arb_poly([*map(tight, segment.coefficients)])
    if segment.bell is None:
        return polynomial
    mean, sd = map(ball, segment.bell)
    scale = polynomial[0] / sd / (2 * arb.pi()).sqrt()
    return lambda at: scale * (-(z := (at - mean) / sd) * z / 2).exp()


def panels_of(segment: Segment) -> list[Panel]:
    """Those of a finite segment."""
    density = density_of(segment)
    return fit(lambda at: (at, density(at)), ball(segment.lower), ball(segment.upper))


def fit(curve: Callable[[arb], tuple[arb, arb]], start: arb, end: arb) -> list[Panel]:
    """Panels for a `curve` that gives a position and a density. Each is halved until it is good."""
    found, pending = list[Panel](), [(start, end)]
    roots, matrix = _interpolation()
    budget = Budget(_MAX_PANELS, "a law of the threshold is not smooth; check that the sigmoid is")
    while pending:
        budget.spend()
        start, end = pending.pop()
        middle, half = (start + end) / 2, (end - start) / 2
        positions, densities = zip(*(curve(middle + half * root) for root in roots), strict=True)
        series, converged = [], True
        for balls, floor in ((positions, _NEAREST), ([each * half for each in densities], 1e-3)):
            if not all(math.isfinite(each) for each in balls):  # Too wide even to be rounded.
                raise Undecided
            centre = balls[_TERMS // 2].mid()
            terms = matrix @ np.array([to_long(each - centre) for each in balls])
            terms[0] += to_long(centre)
            noise = EPSILON * max(float(abs(terms).sum()), floor)
            if not all(each.rad() <= noise / 16 for each in balls):
                raise Undecided
            converged &= abs(terms[-3:]).max() <= noise
            series.append(terms[: np.flatnonzero(abs(terms) > noise / 2).max(initial=1) + 2])
        if converged:
            found.append(Panel(series[0], series[1] * np.sign(series[1][0])))
        else:
            pending += (start, middle), (middle, end)
    return found


@cache
def _rule() -> Array:
    with working_precision(128):
        return np.array([[*map(to_long, node)] for node in legendre(_NODES, 128)]).T


@cache
def _interpolation() -> tuple[list[arb], Array]:
    """Chebyshev's points, and the matrix from values there to the terms of a series."""
    with working_precision(128):
        cosines = [(arb(k) / (2 * _TERMS)).cos_pi() for k in range(4 * _TERMS)]
        table = np.array([*map(to_long, cosines)]) * 2 / _TERMS
    matrix = table[np.outer(np.arange(_TERMS), np.arange(1, 2 * _TERMS, 2)) % (4 * _TERMS)]
    matrix[0] /= 2
    return [each.mid() for each in cosines[1 : 2 * _TERMS : 2]], matrix
