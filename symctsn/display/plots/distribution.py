"""The probability of each M, for one network."""

import math
from typing import Any

from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.display.scales import Heights, brief
from symctsn.questions.distribution import Distribution, as_probabilities
from symctsn.questions.probabilities import Probabilities
from symctsn.questions.surroundings import surroundings

_MOST_MARKERS = 60
_LEAST_REST = 1e-3  # A smaller remainder is lost in the rounding of the rest.


def draw(result: Distribution, ax: Axes, log: bool = False) -> None:
    """A bar for each M. A logarithmic axis has no foot for bars to stand on, so it has points."""
    chart(as_probabilities([result]), ax, log)


def chart(result: Probabilities, ax: Axes, log: bool) -> None:
    """The same from rows. If they have only one M, it is marked among the others."""
    n, heights = result.rows[0][0], Heights(ax, log)
    law = surroundings(result) if result.only else {m: value for _, m, value, *_ in result.rows}
    if heights.log:
        style: dict[str, Any] = canvas.nth_style(len(ax.lines))
        values = [law.get(m, math.nan) for m in range(min(law), n + 1)]
        heights.plot(
            range(min(law), n + 1), values, lw=1, ms=4 if len(law) <= _MOST_MARKERS else 2, **style
        )
    else:
        heights.counts([*law], law.values(), color=canvas.BLUE)
        if not any(law.values()) and len(ax.containers) == 1:
            ax.set_ylim(0, 1, auto=None)
    if result.only:
        _mark(result, heights)
    unknown = {*range(n + 1)} - law.keys()
    start = _shade(result, law, max(unknown) + 1, ax) if unknown else 0
    canvas.whole_ticks(ax.xaxis)
    room = max(0.7, (n - start) / 80)
    canvas.span(ax, start - room, n + room)
    ax.set(xlabel="ACTIVE elements, $M$", ylabel="probability")
    canvas.entitle(ax, result.title, result.settings.ensemble)
    if result.only:
        ax.legend(fontsize="small", frameon=True, framealpha=1, edgecolor="0.5")


def _mark(result: Probabilities, heights: Heights) -> None:
    """A line through the whole picture, so that it is found however small the value."""
    ((_, m, value, *_),) = result.rows
    text = f"= {brief(value, 4)}".replace("= <", "<")
    line: dict[str, Any] = {"color": "black", "ls": "--", "lw": 1}
    heights.ax.axvline(m, **line)
    diamond = {"marker": "D", "ms": 8, "mfc": canvas.ORANGE, "clip_on": False, "zorder": 3}
    heights.plot([m], [value], label=f"P($M$ = {m}) {text}", **line, **diamond)


def _shade(result: Probabilities, law: dict[int, Any], end: int, ax: Axes) -> int:
    """Hatch the unknown counts, which are below `end`. Return the least count to show."""
    label = "other " * (min(law) < end) + f"$M$ < {end}: not computed"
    if not (result.settings.bistable or result.settings.approximation):
        rest = 1 - sum(map(float, law.values()))
        error = max(_LEAST_REST, 10 * float(result.settings.accuracy.margin))
        about = f"about {rest:.{1 + (rest > 10 * error)}g}"
        label += f";\ntogether {about if rest > error else f'under {2 * error:g}'}"
    ax.axvspan(-end, end - 0.5, fc="none", ec="0.7", hatch="//", lw=0, zorder=0, label=label)
    span = result.rows[0][0] + 1 - min(law)
    return 0 if min(law) <= 2 * span else min(law) - max(span // 2, 2)
