"""Each element's chances: on the graph, or as bars if the graph is too large to draw."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.display import canvas
from symctsn.display.plots import graph
from symctsn.questions.elements import MAX_LISTED, ElementProbabilities

_NAMED_AT_EACH_END = 15
_BAND = 12  # The height, in bars, that the elements between the two ends share.
_COLOURS = canvas.STATUS_COLOURS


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
    places = list(range(len(ranked)))
    between: list[list[int]] = []
    if len(ranked) > 2 * end + _BAND:
        between, ranked = ranked[end:-end], ranked[:end] + ranked[-end:]
        places = [*range(end), *range(end + _BAND, 2 * end + _BAND)]
    rows = places[-1] + 1

    for status, starts, ends in _stacked(result, ranked):
        ax.barh(places, ends - starts, left=starts, color=_COLOURS[status], label=status)
    names = [result._label(alike) for alike in ranked]
    if between:
        counts = np.cumsum([0, *map(len, between)])
        borders = end - 0.4 + (_BAND - 0.2) * counts / counts[-1]
        # One outline for each status is far quicker than thousands of bars, and has no seams.
        for status, starts, ends in _stacked(result, between):
            band = ax.stairs(ends, borders, baseline=starts, orientation="horizontal", fill=True)
            band.set(color=_COLOURS[status], linewidth=0)
        places.append(end + _BAND // 2)
        names.append(f"{counts[-1]:,} others")

    canvas.name_rows(ax, places, names, rows)
    is_sample = result.method == "sampling"
    ax.set(xlim=(0, 1), xlabel="share of networks" if is_sample else "probability")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    canvas.entitle(ax, f"Each element's status{result._settings().caveat}", result.ensemble)


def _stacked(
    result: ElementProbabilities, rows: list[list[int]]
) -> Iterator[tuple[str, Doubles, Doubles]]:
    """Each status, with where its part of each row starts and ends. ACTIVE is on the left."""
    starts = np.zeros(len(rows))
    for status in ("ACTIVE", "ON", "OFF"):
        ends = starts + [float(getattr(result[alike[0]], status.lower())) for alike in rows]
        yield status, starts, ends
        starts = ends
