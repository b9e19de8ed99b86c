"""Probabilities as curves over the network's size (section 9)."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.display import canvas
from symctsn.model.ensemble import Ensemble
from symctsn.questions.results import Distribution, caveat

_KINDS = ("dimension", "codimension")
_MARKERS = "osD^vP"


def draw(
    results: Sequence[Distribution], ax: Axes, by: str = "dimension", show: Any = range(6)
) -> None:
    """A curve for each M in `show`; or, by "codimension", for each N − M."""
    by = numbers.choice(by, "kind of curve", _KINDS)
    points = {(each.n, m): value for each in results for m, value in enumerate(each)}
    first = results[0]
    kinds = {(each.ensemble, caveat(each.method, each.bistable)) for each in results}
    if len(kinds) > 1 or len({each.n for each in results}) < len(set(results)):
        raise InputError("curves need one ensemble, and one network of each size; plot them apart")
    several = isinstance(show, Iterable) and not isinstance(show, str)
    counts = [numbers.whole(k, "a count to show") for k in (show if several else [show])]
    if not any(k <= each.n for k in counts for each in results):
        raise InputError("show names no curve; give counts up to the largest N, as in range(4)")
    lines(points, by, counts, ax)
    ax.set_title(_title(first.ensemble, caveat(first.method, first.bistable)), wrap=True)


def chart(
    points: Mapping[tuple[int, int], Any],
    by: str,
    only: int | None,
    ensemble: Ensemble,
    note: str,
    ax: Axes,
) -> None:
    """The one curve named; or, if there is none, a panel of each kind in place of `ax`."""
    if only is not None:
        lines(points, by, [only], ax)
        ax.set_title(_title(ensemble, note), wrap=True)
        return
    figure = ax.get_figure(root=True)
    assert figure is not None
    ax.remove()
    figure.set_size_inches(10, 4.4)
    figure.suptitle(_title(ensemble, note), fontsize="medium", wrap=True)
    for kind, panel in zip(_KINDS, figure.subplots(1, 2), strict=True):
        lines(points, kind, range(6), panel)
        panel.set_title(f"by {kind}")


def lines(points: Mapping[tuple[int, int], Any], by: str, show: Iterable[int], ax: Axes) -> None:
    """Curves through the probabilities given under the keys (N, M)."""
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
    ax.xaxis.set_major_locator(
        MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    )
    ax.set_xlabel("network size, $N$")


def _title(ensemble: Ensemble, note: str) -> str:
    return f"P(M of N ACTIVE{note})\n{canvas.literal(str(ensemble))}"
