"""A sample's frequencies, with their intervals and, if they are given, the exact values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.errors import InputError
from symctsn.base.text import percentage
from symctsn.display import canvas
from symctsn.display.plots import elements
from symctsn.display.scales import Heights
from symctsn.networks.agreement import Agreement
from symctsn.networks.sampling import Sample
from symctsn.questions.distribution import Distribution

_MAX_BARS = 40  # With more values of M than this, only the stretch that occurred is shown.


def draw(result: Sample, ax: Axes, exact: Sequence[Any] | None = None, log: bool = False) -> None:
    """A bar for each M, or a point on a logarithmic axis. `exact` adds a marker on each."""
    if exact is not None and len(exact) != result.n + 1:
        raise InputError(f"exact must be a distribution for the sample's N = {result.n}")
    seen, heights = np.flatnonzero(result.counts), Heights(ax, log)
    shown = np.arange(result.n + 1)
    if result.n > _MAX_BARS and seen.size and (exact is None or not heights.log):
        shown = shown[max(seen[0] - 2, 0) : seen[-1] + 3]
    shares, (lower, upper) = np.array(result.probabilities), np.transpose(result.intervals)
    heights.counts(shown, shares[shown], color=canvas.SKY, label="sampled")
    key = f"{percentage(result.confidence)} interval"
    heights.intervals(shown, lower[shown], upper[shown], key)
    if exact is not None:
        values = [exact[m] for m in shown.tolist()]
        label = "exact"
        if isinstance(exact, Distribution) and exact._settings().approximation:
            label = exact.method.capitalize()
        heights.plot(shown, values, "D", color=canvas.VERMILION, ms=4.5, zorder=2.5, label=label)
    canvas.whole_ticks(ax.xaxis)
    ax.set(xlabel="ACTIVE elements, $M$", ylabel="share of networks")
    canvas.span(ax, shown[0] - 0.7, shown[-1] + 0.7)
    heights.legend_above()
    canvas.entitle(ax, *result._table().heading[:2])


def draw_agreement(result: Agreement, ax: Axes, log: bool = False) -> None:
    """The bars with the exact values, or each element's frequencies."""
    if result.elements:
        elements.draw(result.elements, ax)
        canvas.entitle(ax, *result._table().heading)
    else:
        draw(result.sample, ax, result.exact or None, log)
