"""The joint law of the ON and OFF counts, as a heat map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.questions.joint import JointDistribution


def draw(law: Mapping[tuple[int, int], Any], ax: Axes, title: str = "") -> None:
    """One cell for each pair of counts."""
    n = max(on for on, _ in law)
    grid = np.full((n + 1, n + 1), np.nan)
    for (on, off), value in law.items():
        grid[off, on] = float(value)
    image = ax.imshow(grid, origin="lower", cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label="probability")
    canvas.whole_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel="elements ON, $U$", ylabel="elements OFF, $D$")
    own = law._table().heading if isinstance(law, JointDistribution) else []
    canvas.entitle(ax, *title.splitlines() or own)
