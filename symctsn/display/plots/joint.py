"""The joint law of the ON and OFF counts, as a heat map."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas
from symctsn.display.scales import Colours
from symctsn.questions.joint import JointDistribution

_LEAST_CELLS, _MOST_CELLS = 20, 150  # Along a side. With more, one cell is hard to see.
_FAINTEST = 1e-3
_BATCH = 100_000  # Cells that are converted at once, of up to 12 million.


def draw(law: Mapping[tuple[int, int], Any], ax: Axes, title: str = "", log: bool = False) -> None:
    """One cell for each pair of counts."""
    n = max(on for on, _ in law)
    grid, colours, cells = np.full((n + 1, n + 1), np.nan), Colours(ax, log), iter(law.items())
    while batch := dict(islice(cells, _BATCH)):
        ons, offs = np.transpose([*batch])
        grid[offs, ons] = colours(batch.values())
    bottom, left, side = _coloured_square(grid) if n > _MOST_CELLS and not log else (0, 0, n + 1)
    shown = grid[bottom : bottom + side, left : left + side]
    extent = left - 0.5, left + side - 0.5, bottom - 0.5, bottom + side - 0.5
    image = ax.imshow(
        shown, origin="lower", extent=extent, cmap="viridis", norm=colours.norm(shown)
    )
    colours.key(image, ax)
    if side <= n:
        canvas.left_out(ax, f"far cells, under {_FAINTEST:.1%} of the peak")
    if side > _MOST_CELLS and not log:  # The likeliest cell is a speck, so it gets a ring.
        off, on = np.unravel_index(np.nanargmax(shown), shown.shape)
        ring: dict[str, Any] = {"mfc": "none", "mec": canvas.VERMILION, "ms": 10, "clip_on": False}
        ax.plot(left + on, bottom + off, "o", **ring)
    canvas.whole_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel="elements ON, $U$", ylabel="elements OFF, $D$")
    own = law._table().heading if isinstance(law, JointDistribution) else []
    canvas.entitle(ax, *title.splitlines() or own)


def _coloured_square(grid: Doubles) -> tuple[int, int, int]:
    """The first row and column, and the side, of a square around the cells that have colour."""
    coloured = np.argwhere(grid >= _FAINTEST * np.nanmax(grid))
    side = min(max(np.ptp(coloured, axis=0).max() + 5, _LEAST_CELLS), len(grid))
    middle = (coloured.min(0) + coloured.max(0) + 1) // 2
    bottom, left = np.clip(middle - side // 2, 0, len(grid) - side)
    return bottom, left, side
