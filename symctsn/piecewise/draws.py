"""Random values from a density, in doubles. Each takes one number that is uniform on [0, 1)."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np
import sympy

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import refine_one
from symctsn.piecewise.boxes import box
from symctsn.piecewise.normal import NOTHING, Formula, segments_of
from symctsn.piecewise.segments import Segment

Draw = Callable[[Doubles], Doubles]

_HALVINGS = 53


def mixed(parts: Sequence[tuple[Draw, float]], shares: Doubles) -> Doubles:
    """A number chooses a part, and its place within that part's share draws from the part."""
    ends = np.cumsum([0, *(share for _, share in parts)])
    ends /= ends[-1]
    chosen, values = np.searchsorted(ends, shares, side="right") - 1, np.empty(shares.shape)
    for index, (part, _) in enumerate(parts):
        if (inside := chosen == index).any():
            places = (shares[inside] - ends[index]) / (ends[index + 1] - ends[index])
            values[inside] = part(places.clip(0, 1 - 2.0**-53))
    return values


def draw(density: Formula, shares: Doubles) -> Doubles:
    """Draws from a density of mass 1."""
    return mixed(_parts(density), shares)


@lru_cache(maxsize=32)
def _parts(density: Formula) -> list[tuple[Draw, float]]:
    points: list[tuple[Draw, sympy.Expr]] = [
        (partial(np.full_like, fill_value=float(at)), m) for at, m in density.atoms.items()
    ]
    curves = [(_quantiles(segment), segment.moment(0)) for segment in segments_of(density)]
    return [(part, _double(mass)) for part, mass in (*points, *curves)]


def _quantiles(segment: Segment) -> Draw:
    lower, upper = float(segment.lower), float(segment.upper)
    if segment.bell is not None:
        from scipy.stats import truncnorm

        mean, sd = segment.bell
        ends = (float((end - mean) / sd) for end in segment[:2])
        law = truncnorm(*ends, loc=float(mean), scale=float(sd))
        return lambda shares: law.ppf(shares.clip(2.0**-54)).clip(lower, upper)
    if len(segment.coefficients) == 1:
        return lambda shares: lower + (upper - lower) * shares
    width = segment.upper - segment.lower
    unit = segment.moved(1 / width, -segment.lower / width).coefficients
    curve = sum((box(sympy.S.Zero, sympy.S.One, k) * c for k, c in enumerate(unit)), NOTHING)
    cdf = (curve / curve.moment(0)).cdf().lambdify()

    def bisected(shares: Doubles) -> Doubles:
        found = np.zeros(shares.shape)
        for step in 0.5 ** np.arange(1, _HALVINGS):
            found += step * (cdf(found + step) <= shares)
        return lower + (upper - lower) * found

    return bisected


def _double(value: sympy.Expr) -> float:
    return float(refine_one(lambda: ball(value), 53))
