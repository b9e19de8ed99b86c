"""Draw a piecewise polynomial."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy
from matplotlib.axes import Axes

from symctsn.piecewise.doubles import Array, in_doubles
from symctsn.piecewise.pieces import Piece

_POINTS = 600


def draw(
    pieces: Sequence[Piece],
    atoms: Mapping[sympy.Expr, sympy.Expr],
    ax: Axes | None,
    style: Mapping[str, Any],
) -> Axes:
    """Draw the curve, and an arrow for each point mass.

    A mass and a density have different units, so the largest arrow is scaled to stand a little
    above the curve, and each is labelled with its mass.
    """
    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    ends = [end for piece in pieces for end in piece[:2] if end is not sympy.oo]
    points = _grid(np.array([float(knot) for knot in (*ends, *atoms)] or [0.0]))
    values = in_doubles(pieces)(points)
    (line,) = ax.plot(points, values, **style)
    height = 1.2 * np.abs(values).max() or 1.0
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
    return ax


def _grid(knots: Array) -> Array:
    """An even grid, with a point just either side of each knot so that jumps are upright."""
    margin = 0.08 * (np.ptp(knots) or 12.0)
    even = np.linspace(knots.min() - margin, knots.max() + margin, _POINTS)
    return np.unique(np.concatenate([even, knots - 1e-9 * margin, knots + 1e-9 * margin]))
