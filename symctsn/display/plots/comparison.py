"""A population's counts of ACTIVE neurons, beside those that chance would give."""

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.text import counted
from symctsn.display import canvas
from symctsn.display.scales import Heights
from symctsn.networks.comparison import Comparison


def draw(result: Comparison, ax: Axes, log: bool = False) -> None:
    """Two counts for each M. A line spans those that chance gives 95% of the time or more."""
    from scipy.stats import binom  # Slow to load, and no other picture needs it.

    m = np.arange(len(result))
    chances = np.array([float(row.probability) for row in result])
    chances[chances < 1e-200] = 0  # SciPy's quantiles overflow near the end of the doubles.
    observed = [row.observed for row in result]
    lower, upper = binom.interval(0.95, result.count, chances)
    heights, expected = Heights(ax, log), [row.probability * result.count for row in result]
    keys = [
        heights.counts(m - 0.2, observed, 0.4, color=canvas.VERMILION, label="observed"),
        heights.counts(
            m + 0.2, expected, 0.4, "D", "exact zeros", color=canvas.SKY, label="by chance"
        ),
        heights.intervals(m + 0.2, lower, upper, "its 95% range"),
    ]
    canvas.whole_ticks(ax.xaxis, *[ax.yaxis] * (not heights.log))
    canvas.span(ax, -0.7, result.n + 0.7)
    ax.set(xlabel="ACTIVE neurons, $M$", ylabel="networks")
    heights.legend_above(handles=keys)
    networks = counted(result.count, "network")
    title = f"M of {result.n} ACTIVE in {networks}, against chance"
    canvas.entitle(ax, title, result.ensemble)
