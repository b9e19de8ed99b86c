"""Figures 2 and A1: the scaled boundaries F, and the area that they integrate."""

import math

import numpy as np
import sympy
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import working_precision
from symctsn.base import numbers
from symctsn.display import canvas
from symctsn.display.canvas import DARK_GREY, LIGHT_GREY
from symctsn.display.figures.labels import has_approximation, short
from symctsn.display.plots.axis_labels import bias_label, input_label
from symctsn.element.boundary_values import boundary_values
from symctsn.element.methods.gaussian import Gaussian
from symctsn.model.element import usual_element
from symctsn.model.ensemble import Ensemble, effective_sigmoid
from symctsn.model.interval import Interval
from symctsn.model.status import Inputs
from symctsn.sigmoids.fold_doubles import fold_values
from symctsn.sigmoids.sides import SIDES

_INPUTS = 160
_WEIGHTS = 1001
_BITS = 24


def scaled(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure 2. Both panels cover every input at which either F changes."""
    side, weights = SIDES[panel], _spread(ensemble.self_weight.support, _WEIGHTS)
    sigmoid = effective_sigmoid(ensemble)
    levels = np.array([fold_values(each, sigmoid, weights).value for each in SIDES])
    lower, upper = map(float, ensemble.bias.support)
    inputs = _spread((levels.min() - upper, levels.max() - lower), _INPUTS, margin=0.12)
    points = [sympy.Rational(point) for point in inputs.tolist()]
    exact = [float(value) for value in boundary_values(side, ensemble, points, _BITS)]
    ax.plot(inputs, exact, color="black", label="exact")
    if has_approximation(ensemble):
        rough = [_approximate(side, ensemble, point) for point in points]
        ax.plot(
            inputs,
            rough,
            "--",
            color=canvas.VERMILION,
            label="piecewise-linear approximation of the fold",
        )
    ax.set(xlabel=input_label(ensemble), ylabel=f"$F_{side}(x)$", ylim=(-0.03, 1.03))
    ax.set_title(f"the chance that the element is {('not ON', 'OFF')[panel]}")


def area(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure A1, at an input x that centres the curve on the rectangle."""
    side, sigmoid = SIDES[panel], effective_sigmoid(ensemble)
    (first, last), (lower, upper) = (
        map(float, r.support) for r in (ensemble.self_weight, ensemble.bias)
    )
    inside, around = (_spread((first, last), _WEIGHTS, margin) for margin in (0, 0.1))
    fold = fold_values(side, sigmoid, inside).value
    places = 1 - math.floor(math.log10(np.ptp(fold) + upper - lower or 1))
    shift = round(float(fold.min() + fold.max() - lower - upper) / 2, places)
    curve, whole = fold - shift, fold_values(side, sigmoid, around).value - shift

    box = Rectangle((first, lower), last - first, upper - lower, fc=LIGHT_GREY, ec=DARK_GREY)
    ax.add_patch(box).set_label("self-weight and bias ranges")
    height = curve.clip(lower, upper)
    ax.fill_between(inside, lower, height, color=DARK_GREY, lw=0, label="the share that is $F(x)$")
    ax.plot(around, whole, color="black", label=r"$\tilde I(w) - x$")
    for letter, level, way in (("A", upper, 1), ("B", lower, -1)):
        for weight in _crossings(inside, curve, level):
            label = "$A$ and $B$: at the bias bounds, clipped"
            ax.plot(weight, level, "o", color=canvas.VERMILION, label=label * (way > 0))
            # Each letter stands outside the rectangle, on the side away from the curve.
            across = way if np.interp(weight, around, np.gradient(whole)) <= 0 else -way
            name, step = f"${letter}_{side}$", (10 * across, 10 * way)
            ax.annotate(
                name, (weight, level), step, textcoords="offset points", ha="center", va="center"
            )
    point = numbers.rational(shift, "x")
    (share,) = boundary_values(side, ensemble, [point], _BITS)
    ax.margins(x=0, y=0.12)
    ax.locator_params(nbins=7, steps=[1, 2, 5, 10])
    ax.set(xlabel="self-weight, $w$", ylabel=bias_label(ensemble))
    ax.set_title(f"at $x$ = {short(point)}, $F_{side}(x)$ = {float(share):.3g}")


def _approximate(side: str, ensemble: Ensemble, point: sympy.Rational) -> float:
    """F̂. It is χ̂ of an element with no other input than a constant."""
    shifted, alone = usual_element(ensemble)._replace(input=Interval(point, point)), Inputs(0, 0, 0)
    with working_precision(64):
        return float(Gaussian(shifted, [alone]).chi(side, alone))


def _crossings(weights: Doubles, curve: Doubles, level: float) -> list[float]:
    """Where a curve passes a level; if it never does, the end at which it comes nearer."""
    gap = curve - level
    before = np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0))
    if not before.size:
        falls_to_it = abs(gap[-1]) < abs(gap[0]) or (gap[-1] == gap[0] and gap[0] > 0)
        return [float(weights[-1 if falls_to_it else 0])]
    step = gap[before] / (gap[before] - gap[before + 1])
    return list(weights[before] + step * (weights[1] - weights[0]))


def _spread(ends: tuple[float, float], count: int, margin: float = 0) -> Doubles:
    """Even points over an interval, and a share of its width beyond each end."""
    start, end = map(float, ends)
    beyond = margin * (end - start or 10 * max(abs(end), 1))
    return np.linspace(start - beyond, end + beyond, count)
