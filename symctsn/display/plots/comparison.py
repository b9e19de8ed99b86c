"""A population's counts of ACTIVE neurons, beside those that chance would give."""

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.text import counted
from symctsn.display import canvas
from symctsn.empirical.comparison import Comparison


def draw(result: Comparison, ax: Axes) -> None:
    """Two bars for each M. A line spans the counts that chance gives 95% of the time or more."""
    from scipy.stats import binom  # Slow to load, and no other picture needs it.

    m = np.arange(len(result))
    chances = np.array([float(row.probability) for row in result])
    chances[chances < 1e-200] = 0  # SciPy's quantiles overflow near the end of the doubles.
    observed = [row.observed for row in result]
    lower, upper = binom.interval(0.95, result.count, chances)
    keys = [
        ax.bar(m - 0.2, observed, 0.4, color=canvas.VERMILION, label="observed"),
        ax.bar(m + 0.2, chances * result.count, 0.4, color=canvas.SKY, label="by chance"),
        ax.vlines(m + 0.2, lower, upper, "black", lw=1, label="its 95% range"),
    ]
    canvas.whole_ticks(ax.xaxis, ax.yaxis)
    ax.set(xlabel="ACTIVE neurons, $M$", ylabel="networks")
    ax.set(xlim=(-0.7, result.n + 0.7), ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.legend(handles=keys, loc="upper center", ncols=3, fontsize="small", frameon=False)
    networks = counted(result.count, "network")
    title = f"M of {result.n} ACTIVE in {networks}, against chance"
    canvas.entitle(ax, title, result.ensemble)
