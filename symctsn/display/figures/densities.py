"""Figure 3: the law of the least input, beside samples and the normal approximation."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import arrows, canvas
from symctsn.display.plots.axis_labels import input_label
from symctsn.display.plots.density import grid_over
from symctsn.element.inputs import input_density
from symctsn.model.ensemble import NO_INPUT, Ensemble, effective_sigmoid
from symctsn.piecewise.polynomial import PiecewisePolynomial

COUNTS = tuple(product((0, 1, 3), (2, 4, 8)))
"""U and A for each panel. No input is OFF."""

SAMPLES = 10**5

_BINS = 48
_POINTS = 800
_DEVIATIONS = 3.5  # Shown either side of the mean.


def draw(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """One panel, on the vertical scales of all nine."""
    on, active = COUNTS[panel]
    every = [_curves(*counts, ensemble) for counts in COUNTS]
    peaks = [curve.max() for each in every for curve in each[2:] if curve is not None]
    top, (law, grid, exact, normal) = 1.2 * max(peaks, default=1.0), every[panel]
    if exact is not None:
        drawn = _least_inputs(on, active, ensemble, np.random.default_rng(panel))
        ends = float(law.pieces[0].lower), float(law.pieces[-1].upper)
        # A density with pieces has no point mass but at 0, where no coupling contributes.
        counts, bins = np.histogram(drawn[drawn != 0], _BINS, ends)
        heights = counts / SAMPLES / np.diff(bins)
        bars = ax.bar(bins[:-1], heights, np.diff(bins), align="edge", fc="0.78", ec="w", lw=0.4)
        bars.set_label(f"{SAMPLES:,} samples")
        ax.plot(grid, exact, color="black", lw=1.3, label="exact")
    if normal is not None:
        ax.plot(grid, normal, "--", color=canvas.VERMILION, label="normal approximation")
    ax.set(xlabel=input_label(ensemble, "least input"), ylabel=r"density, $\rho_R^{U,A}(x)$")
    ax.set(
        xlim=(grid[0], grid[-1]),
        ylim=(-0.04 * top, top),
        title=f"$U = {on}$ ON, $A = {active}$ ACTIVE",
    )
    if law.atoms:
        largest = max(float(mass) for each in every for mass in each.law.atoms.values())
        arrows.draw(ax, law.atoms, canvas.BLUE, full=largest)
        ax.plot([], [], "-^", color=canvas.BLUE, label="point mass, to a scale of its own")


class _Curves(NamedTuple):
    """A law, and its density and normal approximation on a grid. Either may not exist."""

    law: PiecewisePolynomial
    grid: Doubles
    exact: Doubles | None
    normal: Doubles | None


@lru_cache(maxsize=2 * len(COUNTS))
def _curves(on: int, active: int, ensemble: Ensemble) -> _Curves:
    law = input_density("R", on, active, replace(ensemble, input=NO_INPUT))
    mean, deviation = float(law.mean()), float(law.variance()) ** 0.5
    grid = _grid(law, mean, deviation)
    exact = law.lambdify()(grid) if law.pieces else None
    normal = None
    if deviation:
        normal = np.exp(-(((grid - mean) / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))
    return _Curves(law, grid, exact, normal)


def _grid(law: PiecewisePolynomial, mean: float, deviation: float) -> Doubles:
    """Points over the bulk of the law and its point masses, and just either side of each knot."""
    start, end = (mean + way * _DEVIATIONS * deviation for way in (-1, 1))
    start, end = min([start, *map(float, law.atoms)]), max([end, *map(float, law.atoms)])
    margin = 0.05 * (end - start) or max(abs(mean), 1.0)
    knots = np.array([float(knot) for piece in law.pieces for knot in piece[:2]])
    return grid_over(start - margin, end + margin, knots, _POINTS)


def _least_inputs(on: int, active: int, ensemble: Ensemble, rng: np.random.Generator) -> Doubles:
    """Draw weights, and add up the least that each input can contribute through its own."""
    weights = ensemble.weight.draw(rng.random((on + active, SAMPLES)))
    weights *= rng.random(weights.shape) < float(ensemble.connectivity)
    sigmoid = effective_sigmoid(ensemble)
    low, high = (float(rail) * weights for rail in (sigmoid.lower, sigmoid.upper))
    total: Doubles = high[:on].sum(axis=0) + np.minimum(low, high)[on:].sum(axis=0)
    return total
