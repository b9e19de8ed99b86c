"""The joint law of the ON and OFF counts, as a heat map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas
from symctsn.display.scales import Colours
from symctsn.questions.joint import JointDistribution

_LEAST_CELLS, _MOST_CELLS = 20, 150  # Along a side. With more, one cell is hard to see.
_FAINTEST = 1e-3


def draw(law: Mapping[tuple[int, int], Any], ax: Axes, title: str = "", log: bool = False) -> None:
    """One cell for each pair of counts."""
    n = max(on for on, _ in law)
    grid = np.full((n + 1, n + 1), np.nan)
    colours, (ons, offs) = Colours(ax, log), np.transpose([*law])
    grid[offs, ons] = colours(law.values())
    colours.key(ax.imshow(grid, origin="lower", cmap="viridis", norm=colours.norm(grid)), ax)
    if n > _MOST_CELLS and not log:
        _zoom(ax, grid)
    canvas.whole_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel="elements ON, $U$", ylabel="elements OFF, $D$")
    own = law._table().heading if isinstance(law, JointDistribution) else []
    canvas.entitle(ax, *title.splitlines() or own)


def _zoom(ax: Axes, grid: Doubles) -> None:
    """Show only the cells that have some colour, and ring the likeliest if it is still a speck."""
    coloured = np.argwhere(grid >= _FAINTEST * np.nanmax(grid))
    side = min(max(np.ptp(coloured, axis=0).max() + 5, _LEAST_CELLS), len(grid))
    middle = (coloured.min(0) + coloured.max(0) + 1) // 2
    bottom, left = np.clip(middle - side // 2, 0, len(grid) - side) - 0.5
    ax.set(xlim=(left, left + side), ylim=(bottom, bottom + side))
    if side < len(grid):
        canvas.left_out(ax, f"far cells, under {_FAINTEST:.1%} of the peak")
    if side > _MOST_CELLS:
        off, on = np.unravel_index(np.nanargmax(grid), grid.shape)
        ax.plot(on, off, "o", mfc="none", mec=canvas.VERMILION, ms=10, mew=1.5, clip_on=False)
