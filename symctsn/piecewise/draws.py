"""Random values from a density, in doubles, by inverse transform sampling.

Each value takes exactly one number that is uniform on [0, 1), so a seed gives the same values
whatever the size of a batch.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import refine_one
from symctsn.piecewise.boxes import box
from symctsn.piecewise.normal import NOTHING, ExactDensity, segments_of
from symctsn.piecewise.segments import Segment

Draw = Callable[[Doubles], Doubles]
"""A map from uniform numbers to values of a law."""

_DOUBLE_BITS = 53


def mixed(parts: Sequence[tuple[Draw, float]], uniforms: Doubles) -> Doubles:
    """Draws from a mixture of some parts, each with its mass.

    [0, 1) is divided among the parts. A uniform number chooses the part in whose interval it
    lies, and its place within that interval is the uniform number for that part.
    """
    ends = np.cumsum([0, *(mass for _, mass in parts)])
    ends /= ends[-1]
    chosen = np.searchsorted(ends, uniforms, side="right") - 1
    values = np.empty(uniforms.shape)
    for index, (part, _) in enumerate(parts):
        inside = chosen == index
        if inside.any():
            places = (uniforms[inside] - ends[index]) / (ends[index + 1] - ends[index])
            values[inside] = part(places.clip(0, 1 - 2.0**-_DOUBLE_BITS))
    return values


def draw(density: ExactDensity, uniforms: Doubles) -> Doubles:
    """Draws from a density of mass 1."""
    return mixed(_parts(density), uniforms)


@lru_cache(maxsize=32)
def _parts(density: ExactDensity) -> list[tuple[Draw, float]]:
    """A density as a mixture of its point masses and its segments."""
    parts: list[tuple[Draw, float]] = []
    for at, mass in density.atoms.items():
        parts.append((partial(np.full_like, fill_value=float(at)), _double(mass)))
    for segment in segments_of(density):
        parts.append((_quantiles(segment), _double(segment.moment(0))))
    return parts


def _quantiles(segment: Segment) -> Draw:
    """The inverse of a segment's distribution function, once it is scaled to a mass of 1."""
    lower, upper = float(segment.lower), float(segment.upper)
    if segment.bell is not None:
        from scipy.stats import truncnorm

        mean, sd = segment.bell
        ends = (float((end - mean) / sd) for end in (segment.lower, segment.upper))
        law = truncnorm(*ends, loc=float(mean), scale=float(sd))
        # The quantile of 0 may be infinite, so 0 is raised to half of the next uniform number.
        return lambda uniforms: law.ppf(uniforms.clip(2.0**-54)).clip(lower, upper)
    if len(segment.coefficients) == 1:
        return lambda uniforms: lower + (upper - lower) * uniforms

    # Any other polynomial is moved to [0, 1], where bisection finds a quantile bit by bit.
    width = segment.upper - segment.lower
    coefficients = segment.moved(1 / width, -segment.lower / width).coefficients
    monomials = (box(sympy.S.Zero, sympy.S.One, k) * c for k, c in enumerate(coefficients))
    density = sum(monomials, NOTHING)
    cdf = (density / density.moment(0)).cdf().lambdify()

    def by_bisection(uniforms: Doubles) -> Doubles:
        quantiles = np.zeros(uniforms.shape)
        for step in 0.5 ** np.arange(1, _DOUBLE_BITS):
            quantiles += np.where(cdf(quantiles + step) <= uniforms, step, 0.0)
        return lower + (upper - lower) * quantiles

    return by_bisection


def _double(value: sympy.Expr) -> float:
    return float(refine_one(lambda: ball(value), _DOUBLE_BITS))
