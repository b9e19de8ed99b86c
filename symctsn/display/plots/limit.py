"""The shares in the limit of large N: for one ensemble, and as one of its laws widens."""

from collections.abc import Iterable
from itertools import pairwise

from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.base.numbers import IntegerLike
from symctsn.display import canvas
from symctsn.display.scales import Heights, brief
from symctsn.questions.limit.result import LargeNLimit
from symctsn.ranges.transitions.result import LimitCurve, read_sizes

_STATUSES = ("ON", "OFF", "ACTIVE")
_LINES = {
    "ON": {"color": canvas.STATUS_COLOURS["ON"], "linestyle": "-"},
    "OFF": {"color": canvas.STATUS_COLOURS["OFF"], "linestyle": "--"},
    "ACTIVE": {"color": "black", "linestyle": "-"},  # Its own yellow is too pale for a line.
}
_SIZE_COLOURS = (canvas.GREEN, canvas.PURPLE, canvas.ORANGE, canvas.SKY)
_JUMPS_NAMED = 4


def draw(result: LargeNLimit, ax: Axes) -> None:
    """A bar for each share."""
    shares = result.on, result.off, result.active
    colours = [canvas.STATUS_COLOURS[status] for status in _STATUSES]
    bars = ax.bar(_STATUSES, [*map(float, shares)], color=colours, edgecolor="0.3", linewidth=0.6)
    ax.bar_label(bars, [brief(share, min(result.digits, 4)) for share in shares], padding=2)
    ax.set_ylim(0, 1.08)
    ax.set_ylabel("share of the elements")
    canvas.entitle(ax, *result._table().heading)


def draw_curve(
    result: LimitCurve,
    ax: Axes,
    sizes: IntegerLike | Iterable[IntegerLike] = (),
    log: bool = False,
) -> None:
    """The three shares, broken at each jump; and the mean ACTIVE share of some finite sizes."""
    finite = {n: result._of_size(n) for n in read_sizes(sizes, result.degree)}
    canvas.resize(ax, 8.5, 4.4)
    heights, scales = Heights(ax, log), [*map(float, result.scales)]
    marker = "o" if len(scales) == 1 else ""
    for status, shares in zip(_STATUSES, (result.on, result.off, result.active), strict=True):
        for start, end in pairwise([0, *result._after_jumps, len(scales)]):
            label = "" if start else status
            heights.plot(
                scales[start:end], shares[start:end], label=label, marker=marker, **_LINES[status]
            )
    for index, jump in enumerate(result.jumps):
        label = f"jump at {float(jump):.6g}"
        if len(result.jumps) > _JUMPS_NAMED:
            label = "" if index else "jumps"
        ax.axvline(float(jump), color="0.4", linestyle=":", linewidth=1.2, label=label)
    for index, (n, points) in enumerate(finite.items()):
        style = canvas.nth_style(index) | {"color": _SIZE_COLOURS[index % len(_SIZE_COLOURS)]}
        places, means = zip(*points, strict=True)
        heights.plot(
            places, means, label=f"ACTIVE, N = {n}", linewidth=0.6, markersize=3.5, **style
        )

    ax.margins(x=0)
    if not heights.log:
        ax.set_ylim(-0.03, 1.03)
    ax.set_xlabel(f"{result._scale_name}, about {numbers.plain(result._family.law.core.centre)}")
    ax.set_ylabel("share of the elements")
    canvas.entitle(ax, *result._heading())
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
