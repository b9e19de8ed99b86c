"""The two functions whose product χ integrates."""

import numpy as np
import sympy
from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.element.boundaries import boundary_values
from symctsn.model.ensemble import Ensemble
from symctsn.piecewise.polynomial import PiecewisePolynomial


def draw(side: str, density: PiecewisePolynomial, ensemble: Ensemble, ax: Axes) -> None:
    """ρ against the left axis, and F against the right."""
    density.plot(ax, color=canvas.BLUE)
    ax.set_xlabel("input from the other elements, $x$")
    ax.set_ylabel(rf"density $\rho_{side}(x)$", color=canvas.BLUE)
    points = np.linspace(*ax.get_xlim(), 121).tolist()
    values = boundary_values(side, ensemble, map(sympy.Rational, points), bits=20)
    twin = ax.twinx()
    twin.plot(points, [float(value) for value in values], "--", color=canvas.VERMILION)
    twin.set_ylabel(f"boundary $F_{side}(x)$, dashed", color=canvas.VERMILION)
    twin.set_ylim(-0.05, 1.05)
    twin.spines.right.set_visible(True)
