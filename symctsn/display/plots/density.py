"""A piecewise polynomial; the density of an input; and the two functions that χ integrates."""

from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from matplotlib.axes import Axes

from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import to_float
from symctsn.base.errors import LimitError
from symctsn.display import canvas
from symctsn.element.boundaries import boundary_values
from symctsn.element.inputs import total_input
from symctsn.model.element import element_of
from symctsn.model.laws.law import Law, refuse_symbols
from symctsn.piecewise.density import Density
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.questions.chi import Chi
from symctsn.questions.density import NamedDensity

_INPUT = "input from the other elements, $x$"
_LEAST_MASS = 1e-6
_MOST_HEIGHT = 1e300
_MOST_NARROW = 20  # Stretches between knots that get points of their own.


def draw(result: Density, ax: Axes, **style: Any) -> None:
    """Draw the curve, and an arrow for each point mass that is not too small to see.

    A mass and a density have different units, so the largest arrow is scaled to stand a little
    above the curve, and each is labelled with its mass.
    """
    landmarks, atoms = result._landmarks(), result.atoms
    if not isinstance(result, PiecewisePolynomial):
        atoms = {at: mass for at, mass in atoms.items() if float(mass) > _LEAST_MASS}
    knots = np.unique([*landmarks, *map(float, atoms)] or [0.0])
    margin = 0.08 * (np.ptp(knots) or 12.0)
    points = grid_over(knots.min() - margin, knots.max() + margin, knots)
    narrow = [np.linspace(a, b, 60) for a, b in pairwise(knots) if b - a < margin]
    points = np.unique(np.concatenate([points, *narrow[:_MOST_NARROW]]))
    values = result.lambdify()(points)
    peak = np.abs(values).max()
    vanished = not peak and isinstance(result, PiecewisePolynomial) and result.pieces
    if vanished or not peak < _MOST_HEIGHT:
        raise LimitError(
            "this function's values are past the range of doubles, so it cannot be drawn; "
            "scale it, or use a range nearer 1 in width"
        )
    (line,) = ax.plot(points, values, **style)
    height = 1.2 * peak or 1.0
    largest = max((abs(float(mass)) for mass in atoms.values()), default=1.0)
    for position, mass in atoms.items():
        foot, tip = (float(position), 0.0), (float(position), height * float(mass) / largest)
        arrow = {"arrowstyle": "-|>", "color": line.get_color(), "lw": 2, "shrinkA": 0}
        ax.annotate("", tip, xytext=foot, arrowprops=arrow, annotation_clip=False)
        label = str(mass) if len(str(mass)) <= 9 else f"{float(mass):.3g}"
        ax.annotate(f"mass {label}", tip, (0, 2), textcoords="offset points", ha="center")
        ax.update_datalim([(tip[0], 1.08 * tip[1])])
    ax.autoscale_view()
    ax.set(xlabel="$x$", ylabel="density")


def draw_law(result: Law, ax: Axes, **style: Any) -> None:
    """A law's density, under its name."""
    refuse_symbols(result._symbols)
    draw(result.density, ax, **style)
    canvas.entitle(ax, result)


def draw_named(result: NamedDensity, ax: Axes) -> None:
    """ρ, or a function of the appendix, under a title that says what it is of."""
    subject = result.subject
    draw(subject.density, ax)
    title = f"${subject.latex}$ for {subject.of}"
    if subject.ensemble is None:
        ax.set_ylabel("value")  # Its integral need not be 1.
    else:
        ax.set_xlabel(_INPUT)
        title += f"\n{canvas.literal(str(subject.ensemble))}"
    ax.set_title(title, wrap=True)


def draw_integrand(result: Chi, ax: Axes) -> None:
    """ρ against the left axis, and F against the right."""
    side, (ensemble, digits, *_) = result.side, result.settings
    draw(total_input(side, element_of(ensemble, "chi"), result.cell), ax, color=canvas.BLUE)
    ax.set_xlabel(_INPUT)
    ax.set_ylabel(rf"density $\rho_{side}(x)$", color=canvas.BLUE)
    points = np.linspace(*ax.get_xlim(), 121).tolist()
    values = boundary_values(side, ensemble, map(sympy.Rational, points), bits=20)
    twin = ax.twinx()
    twin.plot(points, [float(value) for value in values], "--", color=canvas.VERMILION)
    twin.set_ylabel(f"boundary $F_{side}(x)$, dashed", color=canvas.VERMILION)
    twin.set_ylim(-0.05, 1.05)
    twin.spines.right.set_visible(True)
    value = rf"$\chi_{side} = \int F\,\rho\,dx$ = {to_float(result.ball, min(digits, 6))}"
    ax.set_title(f"{value}{result.settings.caveat}\n{canvas.literal(str(ensemble))}", wrap=True)


def grid_over(start: float, end: float, knots: Doubles, points: int = 600) -> Doubles:
    """An even grid, with a point just either side of each knot so that jumps are upright."""
    knots, step = knots[(start < knots) & (knots < end)], 1e-10 * (end - start)
    return np.unique(np.concatenate([np.linspace(start, end, points), knots - step, knots + step]))
