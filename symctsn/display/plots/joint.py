"""The joint law of the ON and OFF counts, as a heat map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.display.scales import Colours
from symctsn.questions.joint import JointDistribution


def draw(law: Mapping[tuple[int, int], Any], ax: Axes, title: str = "", log: bool = False) -> None:
    """One cell for each pair of counts."""
    n = max(on for on, _ in law)
    grid = np.full((n + 1, n + 1), np.nan)
    colours, (ons, offs) = Colours(ax, log), np.transpose([*law])
    grid[offs, ons] = colours(law.values())
    colours.key(ax.imshow(grid, origin="lower", cmap="viridis", norm=colours.norm(grid)), ax)
    canvas.whole_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel="elements ON, $U$", ylabel="elements OFF, $D$")
    own = law._table().heading if isinstance(law, JointDistribution) else []
    canvas.entitle(ax, *title.splitlines() or own)
