"""A bound on the size of a law's Fourier transform, which tells where a series may be cut."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import sympy
from flint import arb

from symctsn.arithmetic.balls import ball, tight
from symctsn.piecewise.segments import Segment
from symctsn.tolerance.chances.measures import density_of
from symctsn.tolerance.long_doubles import Array

# The variation of a polynomial is found from so many samples for each degree, and then raised.
_SAMPLES_PER_DEGREE = 16
_SAMPLING_MARGIN = 1.05


class _NormalPart(NamedTuple):
    """A segment as a whole normal curve with some `mass` and `sd`, less two tails."""

    mass: float
    sd: float
    variation_of_tails: float


class _SegmentBound(NamedTuple):
    mass: float
    variation: float
    """How far its density rises and falls in all, from 0 before it to 0 after it."""
    normal: _NormalPart | None

    def at(self, t: Array) -> Array:
        """The bound at some angular frequencies."""
        bound = np.minimum(self.variation / t, self.mass)
        if self.normal is None:
            return bound
        mass, sd, variation_of_tails = self.normal
        as_normal = mass * np.exp(-(np.minimum(sd * t, 1e3) ** 2) / 2) + variation_of_tails / t
        # Only past sd·t = 1 does that fall as fast as 1/t.
        return np.where(sd * t > 1, np.minimum(bound, as_normal), bound)


class DecayBound:
    """A bound on |E[e^(itx)]|, with t = 2π·frequency, for some point masses and finite segments.

    Point masses never decay. A segment's transform is below its variation over t, and a normal
    curve's falls far faster. Each segment's bound is either its mass, or falls at least as fast as
    1/t from there on.
    """

    def __init__(self, atoms: Mapping[sympy.Expr, sympy.Expr], segments: Iterable[Segment]) -> None:
        self._mass_of_atoms = sum(float(tight(mass)) for mass in atoms.values())
        self._segments = [_bound_of(segment) for segment in segments]

    def __call__(self, frequencies: Array) -> Array:
        total = np.full(frequencies.shape, float(self._mass_of_atoms))
        for segment in self._segments:
            total += segment.at(2 * math.pi * frequencies)
        return total


def _bound_of(segment: Segment) -> _SegmentBound:
    density, lower, upper = density_of(segment), ball(segment.lower), ball(segment.upper)
    mass = float(tight(segment.moment(0)))

    def variation(inner_points: list[arb]) -> float:
        values = [float(density(at)) for at in (lower, *inner_points, upper)]
        return float(abs(np.diff([0, *values, 0])).sum())

    if segment.bell is None:
        degree = len(segment.coefficients) - 1
        if degree == 0:
            return _SegmentBound(mass, variation([]), None)
        count = _SAMPLES_PER_DEGREE * degree + 1
        fractions = [(1 - (arb(k) / count).cos_pi()) / 2 for k in range(1, count)]
        samples = [lower + (upper - lower) * fraction for fraction in fractions]
        return _SegmentBound(mass, _SAMPLING_MARGIN * variation(samples), None)

    mean, sd = segment.bell
    if not lower < ball(mean) < upper:  # It lies in one tail, and is monotone.
        return _SegmentBound(mass, variation([]), None)
    variation_of_tails = 2 * (float(density(lower)) + float(density(upper)))
    normal = _NormalPart(float(tight(segment.coefficients[0])), float(sd), variation_of_tails)
    return _SegmentBound(mass, variation([ball(mean)]), normal)
