"""The joint law of the ON and OFF counts, as a heat map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symctsn.display import canvas


def draw(law: Mapping[tuple[int, int], Any], ax: Axes, title: str = "") -> None:
    """One cell for each pair of counts."""
    n = max(on for on, _ in law)
    grid = np.full((n + 1, n + 1), np.nan)
    for (on, off), value in law.items():
        grid[off, on] = float(value)
    image = ax.imshow(grid, origin="lower", cmap="viridis")
    ax.figure.colorbar(image, ax=ax, label="probability")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="elements ON, $U$", ylabel="elements OFF, $D$")
    ax.set_title(canvas.literal(title).replace("\\n", "\n"), wrap=True)
