"""A piecewise polynomial; the density of an input; and the two functions that χ integrates."""

from itertools import pairwise
from typing import Any
from weakref import WeakSet

import numpy as np
import sympy
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D

from symctsn.arithmetic.doubles import Doubles
from symctsn.arithmetic.precision import to_float
from symctsn.base.errors import LimitError
from symctsn.display import arrows, canvas
from symctsn.display.plots.axis_labels import input_label
from symctsn.display.scales import Heights
from symctsn.element.boundary_values import boundary_values
from symctsn.element.inputs import total_input
from symctsn.model.element import element_of
from symctsn.model.laws.law import Law, refuse_symbols
from symctsn.piecewise.density import Density
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.questions.chi import Chi
from symctsn.questions.density import NamedDensity

_DASHES = ("-", "--", "-.", ":")  # For the densities on one axes, whose colours may look alike.
_curves: WeakSet[Line2D] = WeakSet()
_LEAST_MASS = 1e-6
_LEAST_HEIGHT, _MOST_HEIGHT = 1e-300, 1e300
_MOST_NARROW = 10  # Stretches between knots, from each end, that get points of their own.


def draw(result: Density, ax: Axes, log: bool = False, **style: Any) -> None:
    """Draw the curve, and an arrow for each point mass that is not too small to matter."""
    landmarks, atoms, heights = result._landmarks(), result.atoms, Heights(ax, log)
    if not (heights.log or isinstance(result, PiecewisePolynomial)):
        atoms = {at: mass for at, mass in atoms.items() if float(mass) > _LEAST_MASS}
    points = _points(np.unique([*landmarks, *map(float, atoms)] or [0.0]), heights.log)
    values = (_of_any_size if heights.log else _in_doubles)(result, points)
    earlier = sum(line in _curves for line in ax.lines)
    style = {"linestyle": _DASHES[earlier % len(_DASHES)]} | normalize_kwargs(style, Line2D)
    _curves.add(line := heights.plot(points, values, **style))
    arrows.draw(ax, atoms, line.get_color())
    ax.set(xlabel="$x$", ylabel="density" if arrows.has_curve(ax) else "mass")


def _points(knots: Doubles, log: bool) -> Doubles:
    """Where to evaluate. A logarithm keeps off the knots, at which it may fall without end."""
    margin = 0.08 * (np.ptp(knots) or 12.0)
    points = grid_over(knots[0] - margin, knots[-1] + margin, knots)
    if log:
        points = points[abs(points[:, None] - knots).min(axis=1) > margin / 1000]
    narrow = [(a, b) for a, b in pairwise(knots) if b - a < margin]
    finer = (
        np.linspace(*ends, 60)[1:-1] for ends in narrow[:_MOST_NARROW] + narrow[-_MOST_NARROW:]
    )
    return np.unique(np.concatenate([points, *finer]))


def _in_doubles(result: Density, points: Doubles) -> Any:
    values = result.lambdify()(points)
    peak = np.abs(values).max()
    vanished = not peak and isinstance(result, PiecewisePolynomial) and result.pieces
    if vanished or not peak < _MOST_HEIGHT:
        raise LimitError(
            "this function's values are past the range of doubles, so it cannot be drawn; "
            "give log=True (--log), or scale it"
        )
    return values


def _of_any_size(result: Density, points: Doubles) -> Any:
    exact, pairs = result.lambdify("mpmath"), zip(points, result.lambdify()(points), strict=True)
    return [y if _LEAST_HEIGHT < abs(y) < _MOST_HEIGHT else exact(x) for x, y in pairs]


def draw_law(result: Law, ax: Axes, log: bool = False, **style: Any) -> None:
    """A law's density, under its name."""
    refuse_symbols(result._symbols)
    draw(result.density, ax, log, **style)
    canvas.entitle(ax, result)


def draw_named(result: NamedDensity, ax: Axes, log: bool = False) -> None:
    """ρ, or a function of the appendix, under a title that says what it is of."""
    subject = result.subject
    draw(subject.density, ax, log)
    title = f"${subject.latex}$ for {subject.of}"
    if subject.ensemble is None:
        ax.set_ylabel("value")  # Its integral need not be 1.
    else:
        ax.set_xlabel(input_label(subject.ensemble))
        title += f"\n{canvas.literal(str(subject.ensemble))}"
    ax.set_title(title, wrap=True)


def draw_integrand(result: Chi, ax: Axes, log: bool = False) -> None:
    """ρ against the left axis, and F against the right."""
    side, (ensemble, digits, *_) = result.side, result.settings
    draw(total_input(side, element_of(ensemble, "chi"), result.cell), ax, log, color=canvas.BLUE)
    ax.set_xlabel(input_label(ensemble))
    ax.set_ylabel(rf"density $\rho_{side}(x)$", color=canvas.BLUE)
    points = np.linspace(*ax.get_xlim(), 121).tolist()
    values = boundary_values(side, ensemble, map(sympy.Rational, points), bits=20)
    twin = ax.twinx()
    Heights(twin, log).plot(points, values, "--", color=canvas.VERMILION)
    twin.set_ylabel(f"boundary $F_{side}(x)$, dashed", color=canvas.VERMILION)
    if not log:
        twin.set_ylim(-0.05, 1.05)
    twin.spines.right.set_visible(True)
    prefix = "1 - " if result.complement else ""
    formula = rf"{prefix}\chi_{side} = {prefix}\int F\,\rho\,dx"
    value = f"${formula}$ = {to_float(result.ball, min(digits, 6))}"
    ax.set_title(f"{value}{result.settings.caveat}\n{canvas.literal(str(ensemble))}", wrap=True)


def grid_over(start: float, end: float, knots: Doubles, points: int = 600) -> Doubles:
    """An even grid, with a point just either side of each knot so that jumps are upright."""
    knots, step = knots[(start < knots) & (knots < end)], 1e-10 * (end - start)
    return np.unique(np.concatenate([np.linspace(start, end, points), knots - step, knots + step]))
