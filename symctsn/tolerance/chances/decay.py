"""A bound on the size of a law's Fourier transform."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
import sympy
from flint import arb

from symctsn.arithmetic.balls import ball, tight
from symctsn.piecewise.segments import Segment
from symctsn.tolerance.chances.measures import density_of
from symctsn.tolerance.extended import Array

_SAMPLES = 16  # For each degree of a polynomial, to find how far it rises and falls.


class Decay:
    """Point masses never decay. Any segment does as its variation over t, and a bell far faster.

    Each part's bound is either its mass, or falls at least as fast as 1/t from there on.
    """

    def __init__(self, atoms: Mapping[sympy.Expr, sympy.Expr], segments: Iterable[Segment]) -> None:
        self._atoms = sum(float(tight(mass)) for mass in atoms.values())
        self._parts = [*map(_part, segments)]

    def __call__(self, frequencies: Array) -> Array:
        total, t = np.full(frequencies.shape, float(self._atoms)), 2 * math.pi * frequencies
        for mass, variation, rims, height, sd in self._parts:
            bell = np.where(
                sd * t > 1, height * np.exp(-(np.minimum(sd * t, 1e3) ** 2) / 2) + rims / t, np.inf
            )
            total += np.minimum(np.minimum(variation / t, bell), mass)
        return total


def _part(segment: Segment) -> tuple[float, float, float, float, float]:
    """Its mass and variation; and if it is a bell less two tails, theirs, its factor and its sd."""
    density, (lower, upper) = density_of(segment), map(ball, segment[:2])
    mass, height, sd, slack = float(tight(segment.moment(0))), 0.0, 0.0, 1.0
    if segment.bell is None:
        count = _SAMPLES * (len(segment.coefficients) - 1) + 1
        shares = [(1 - (arb(k) / count).cos_pi()) / 2 for k in range(1, count)]
        inner, slack = [lower + (upper - lower) * share for share in shares], 1 + 0.05 * (count > 1)
    elif inner := [mean for mean in [ball(segment.bell[0])] if lower < mean < upper]:
        height, sd = float(tight(segment.coefficients[0])), float(segment.bell[1])
    values = [0, *(float(density(at)) for at in (lower, *inner, upper)), 0]
    return mass, slack * float(abs(np.diff(values)).sum()), 2 * (values[1] + values[-2]), height, sd
