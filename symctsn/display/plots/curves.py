"""Probabilities as bars over M, or as curves over the network's size (section 9)."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.display import canvas
from symctsn.questions.distribution import Distribution, as_probabilities
from symctsn.questions.probabilities import Probabilities

_KINDS = ("dimension", "codimension")
_MARKERS = "osD^vP"


def draw(
    results: Sequence[Distribution], ax: Axes, by: str = "dimension", show: Any = range(6)
) -> None:
    """A curve for each M in `show`; or, by "codimension", for each N − M."""
    by = numbers.choice(by, "kind of curve", _KINDS)
    if len({each.n for each in results}) < len(set(results)):
        raise InputError("curves need one ensemble, and one network of each size; plot them apart")
    found = as_probabilities(results)
    several = isinstance(show, Iterable) and not isinstance(show, str)
    counts = [numbers.whole(k, "a count to show") for k in (show if several else [show])]
    if not any(k <= each.n for k in counts for each in results):
        raise InputError("show names no curve; give counts up to the largest N, as in range(4)")
    lines(found, by, counts, ax)
    canvas.entitle(ax, found.title, found.settings.ensemble)


def draw_one(result: Distribution, ax: Axes) -> None:
    """One bar for each M."""
    chart(as_probabilities([result]), ax)


def chart(result: Probabilities, ax: Axes) -> None:
    """Bars for one size. For several, the curve of their M; or a panel of each kind for every M."""
    canvas.entitle(ax, result.title, result.settings.ensemble)
    if result.n:
        bars = {m: float(value) for _, m, value, *_ in result.rows}
        ax.bar([*bars], [*bars.values()], color=canvas.BLUE)
        canvas.whole_ticks(ax.xaxis)
        ax.set(xlabel="ACTIVE elements, $M$", ylabel="probability", xlim=(-0.7, result.n + 0.7))
        return
    if result.only:
        lines(result, _KINDS[result.only.from_top], [result.only.k], ax)
        return
    figure = ax.get_figure(root=True)
    assert figure is not None
    canvas.resize(ax, 10, 4.4)
    ax.remove()
    figure.suptitle(ax.get_title(), fontsize="medium", wrap=True)
    for kind, panel in zip(_KINDS, figure.subplots(1, 2), strict=True):
        lines(result, kind, range(6), panel)
        panel.set_title(f"by {kind}")


def lines(result: Probabilities, by: str, show: Iterable[int], ax: Axes) -> None:
    """A curve for each M in `show`, or for each N − M."""
    points = {(n, m): value for n, m, value, *_ in result.rows}
    for index, k in enumerate(show):
        chosen = sorted((n, m) for n, m in points if k == (m if by == "dimension" else n - m))
        if chosen:
            label = f"$M = {k}$" if by == "dimension" else f"$M = N - {k}$" if k else "$M = N$"
            ax.plot(
                [n for n, _ in chosen],
                [float(points[key]) for key in chosen],
                label=label,
                color=canvas.PALETTE[index % len(canvas.PALETTE)],
                marker=_MARKERS[(index + index // len(_MARKERS)) % len(_MARKERS)],
                markersize=3.5,
                markevery=max(1, len(chosen) // 40),
            )
    label_sizes(ax)
    ax.set_ylabel("probability")
    ax.legend()


def label_sizes(ax: Axes) -> None:
    """Make the horizontal axis one of network sizes, with whole numbers for ticks."""
    canvas.whole_ticks(ax.xaxis)
    ax.set_xlabel("network size, $N$")
