"""Probabilities as curves over the network's size (section 9)."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.display import canvas
from symctsn.display.plots import distribution
from symctsn.display.scales import Heights
from symctsn.questions.distribution import Distribution, as_probabilities
from symctsn.questions.probabilities import Probabilities

_KINDS = ("dimension", "codimension")


def draw(
    results: Sequence[Distribution],
    ax: Axes,
    by: str = "dimension",
    show: Any = range(6),
    log: bool = False,
) -> None:
    """A curve for each M in `show`; or, by "codimension", for each N − M."""
    by = numbers.choice(by, "kind of curve", _KINDS)
    if len({each.n for each in results}) < len(set(results)):
        raise InputError("curves need one ensemble, and one network of each size; plot them apart")
    found = as_probabilities(results)
    several = numbers.is_several(show)
    counts = [numbers.whole(k, "a count to show") for k in (show if several else [show])]
    if not any(k <= each.n for k in counts for each in results):
        raise InputError("show names no curve; give counts up to the largest N, as in range(4)")
    lines(found, by, counts, ax, log)
    canvas.entitle(ax, found.title, found.settings.ensemble)


def chart(result: Probabilities, ax: Axes, log: bool = False) -> None:
    """One size's distribution. For several, the curve of their M; or two panels for every M."""
    if result.n:
        distribution.chart(result, ax, log)
        return
    canvas.entitle(ax, result.title, result.settings.ensemble)
    if result.only:
        lines(result, _KINDS[result.only.from_top], [result.only.k], ax, log)
        return
    figure = ax.get_figure(root=True)
    assert figure is not None
    canvas.resize(ax, 10, 4.4)
    ax.remove()
    figure.suptitle(ax.get_title(), fontsize="medium", wrap=True)
    for kind, panel in zip(_KINDS, figure.subplots(1, 2), strict=True):
        lines(result, kind, range(6), panel, log)
        panel.set_title(f"by {kind}")


def lines(result: Probabilities, by: str, show: Iterable[int], ax: Axes, log: bool) -> None:
    """A curve for each M in `show`, or for each N − M."""
    points = {(n, m): value for n, m, value, *_ in result.rows}
    for index, k in enumerate(show):
        chosen = sorted((n, m) for n, m in points if k == (m if by == "dimension" else n - m))
        if chosen:
            label = f"$M = {k}$" if by == "dimension" else f"$M = N - {k}$" if k else "$M = N$"
            Heights(ax, log).plot(
                [n for n, _ in chosen],
                [points[key] for key in chosen],
                label=label,
                markersize=3.5,
                markevery=max(1, len(chosen) // 40),
                **canvas.nth_style(index),
            )
    label_sizes(ax)
    ax.set_ylabel("probability")
    ax.legend()


def label_sizes(ax: Axes) -> None:
    """Make the horizontal axis one of network sizes, with whole numbers for ticks."""
    canvas.whole_ticks(ax.xaxis)
    ax.set_xlabel("network size, $N$")
