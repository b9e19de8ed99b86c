"""Each element's chances: on the graph, or as bars if the graph is too large to draw."""

import numpy as np
from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.display import canvas
from symctsn.display.plots import graph
from symctsn.questions.elements import MAX_LISTED, ElementProbabilities

_NAMED_AT_EACH_END = 15
_BAND = 12  # The height, in bars, that the elements between the two ends share.
_STACKED = ("ACTIVE", "ON", "OFF")


def draw(result: ElementProbabilities, ax: Axes, kind: str | None = None) -> None:
    """The `kind` is "graph" or "bars". By default it is the graph, if there is room for names."""
    usual = "graph" if len(result) <= MAX_LISTED else "bars"
    if numbers.choice(usual if kind is None else kind, "kind", ("graph", "bars")) == "graph":
        graph.draw(result, ax)
    else:
        _draw_bars(result, ax)


def _draw_bars(result: ElementProbabilities, ax: Axes) -> None:
    """Sorted by the chance of ACTIVE. Those between the two ends are squeezed into a band."""
    ranked, end = result._ranked(), _NAMED_AT_EACH_END
    if len(result) <= 2 * end + _BAND:  # There is room for each element's own bar.
        ranked = [[element] for alike in ranked for element in alike]
    heights, is_named = np.ones(len(ranked)), np.ones(len(ranked), bool)
    if len(ranked) > 2 * end + _BAND:
        sizes = np.array([len(alike) for alike in ranked[end:-end]])
        heights[end:-end], is_named[end:-end] = _BAND * sizes / sizes.sum(), False
    borders = np.concatenate([[0], heights.cumsum()]) - 0.5
    middles = borders[:-1] + heights / 2

    # One outline for each status is far quicker than thousands of bars, and has no seams.
    starts = np.zeros(len(ranked))
    for status in _STACKED:
        ends = starts + [float(getattr(result[alike[0]], status.lower())) for alike in ranked]
        stairs = ax.stairs(ends, borders, baseline=starts, orientation="horizontal", fill=True)
        stairs.set(color=canvas.STATUS_COLOURS[status], label=status, linewidth=0)
        starts = ends
    ax.hlines(np.unique([borders[:-1][is_named], borders[1:][is_named]]), 0, 1, "white", lw=1.5)

    places = [*middles[is_named]]
    names = [result._label(ranked[row]) for row in np.flatnonzero(is_named)]
    if not is_named.all():
        places.append(end + (_BAND - 1) / 2)
        names.append(f"{sizes.sum():,} others")
    canvas.name_rows(ax, places, names, round(heights.sum()))
    is_sample = result.method == "sampling"
    ax.set(xlim=(0, 1), xlabel="share of networks" if is_sample else "probability")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    canvas.entitle(ax, f"Each element's status{result._settings().caveat}", result.ensemble)
