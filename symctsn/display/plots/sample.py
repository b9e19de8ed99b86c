"""A sample's frequencies, with their intervals and, if they are given, the exact values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.errors import InputError
from symctsn.display import canvas
from symctsn.display.plots import graph
from symctsn.empirical.agreement import Agreement
from symctsn.empirical.sampling import Sample, level
from symctsn.questions.distribution import Distribution

_MAX_BARS = 40  # With more values of M than this, only the stretch that occurred is shown.


def draw(result: Sample, ax: Axes, exact: Sequence[Any] | None = None) -> None:
    """A bar for each M. `exact`, a distribution, adds a marker on each."""
    if exact is not None and len(exact) != result.n + 1:
        raise InputError(f"exact must be a distribution for the sample's N = {result.n}")
    seen = np.flatnonzero(result.counts)
    shown = np.arange(result.n + 1)
    if result.n > _MAX_BARS and seen.size:
        shown = shown[max(seen[0] - 2, 0) : seen[-1] + 3]
    shares, (lower, upper) = np.array(result.probabilities), np.transpose(result.intervals)
    ax.bar(shown, shares[shown], color=canvas.SKY, label="sampled")
    ax.vlines(shown, lower[shown], upper[shown], "black", lw=1, label=f"{level(result)} interval")
    if exact is not None:
        values = [float(exact[m]) for m in shown.tolist()]
        label = "exact"
        if isinstance(exact, Distribution) and exact._settings().approximation:
            label = exact.method.capitalize()
        ax.plot(shown, values, "D", color=canvas.VERMILION, ms=4.5, zorder=1.5, label=label)
    canvas.whole_ticks(ax.xaxis)
    ax.set(xlabel="ACTIVE elements, $M$", ylabel="share of networks")
    ax.set(xlim=(shown[0] - 0.7, shown[-1] + 0.7), ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.legend(loc="upper center", ncols=3, fontsize="small", frameon=False)
    canvas.entitle(ax, *result._table().heading[:2])


def draw_agreement(result: Agreement, ax: Axes) -> None:
    """The bars with the exact values, or the graph with each element's frequencies."""
    if result.elements:
        graph.draw(result.elements, ax)
        canvas.entitle(ax, *result._table().heading)
    else:
        draw(result.sample, ax, result.exact or None)
