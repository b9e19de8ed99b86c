"""A distribution of M, as bars."""

from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from symctsn.display import canvas
from symctsn.model.ensemble import Ensemble
from symctsn.questions.results import Distribution, caveat


def draw(result: Distribution, ax: Axes) -> None:
    """One bar for each M."""
    note = caveat(result.method, result.bistable)
    bars(dict(enumerate(result)), result.n, result.ensemble, note, ax)


def bars(values: Mapping[int, Any], n: int, ensemble: Ensemble, note: str, ax: Axes) -> None:
    """Bars for the given values of M."""
    ax.bar(list(values), [float(value) for value in values.values()], color=canvas.BLUE)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(xlabel="ACTIVE elements, $M$", ylabel="probability", xlim=(-0.7, n + 0.7))
    ax.set_title(f"P(M of {n} ACTIVE{note})\n{canvas.literal(str(ensemble))}", wrap=True)
