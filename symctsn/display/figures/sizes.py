"""Figures 4, 6, 7 and 8: curves over the network's size."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy
from matplotlib.axes import Axes

from symctsn.base.progress import track
from symctsn.display import canvas
from symctsn.display.figures.labels import has_approximation, interval
from symctsn.display.plots import scaling
from symctsn.display.plots.curves import label_sizes
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.uniform import Uniform
from symctsn.networks.sampling import sample
from symctsn.questions.distribution import curves
from symctsn.questions.enclosure import Question
from symctsn.questions.probabilities import answer
from symctsn.questions.scaling import mean_boundaries, one_saturated_factors
from symctsn.questions.settings import Settings

SIZES = range(1, 21)
SAMPLED_SIZES = (1, 2, 3, 4, 6, 8, 11, 15, 20)
SAMPLES = 10**6

VARIATIONS = (
    (None, 1),
    *((name, factor) for name in ("bias", "weight") for factor in (sympy.S.Half, 2)),
)
"""For each panel of Figures 6 and 7, the range that is scaled about its centre, and by what."""

_DIGITS = 6
_CHANCE = {"ylabel": "probability", "ylim": (-0.03, 1.03)}


def all_active(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure 4."""

    def curve(method: str) -> list[float]:
        found = answer([Question(n, [n]) for n in SIZES], Settings(ensemble, _DIGITS, method))
        return [float(balls[n]) for n, balls in zip(SIZES, found, strict=True)]

    ax.plot(SIZES, curve("quadrature"), color=canvas.BLUE, label="exact")
    if has_approximation(ensemble):
        approximate = curve("gaussian")
        ax.plot(SIZES, approximate, "--", color=canvas.VERMILION, label="Gaussian approximation")
    shares = [
        sample(n, ensemble, count=SAMPLES, seed=n).counts[n] / SAMPLES
        for n in track(SAMPLED_SIZES, "Figure 4, sampling")
    ]
    label = f"share of {SAMPLES:,} random networks"
    ax.plot(SAMPLED_SIZES, shares, "o", color="black", markersize=4, label=label)
    label_sizes(ax)
    ax.set(**_CHANCE | {"ylabel": "P(all $N$ elements ACTIVE)"})


def every_curve(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure 6. Each probability lies on one curve of fixed M, and on one of fixed N − M."""
    _name_variation(ax, ensemble, panel)
    found = curves(SIZES, ensemble, digits=_DIGITS)
    chance = {(each.n, m): float(value) for each in found for m, value in enumerate(each)}

    def line(keys: Iterable[tuple[int, int]], **style: Any) -> None:
        kept = [key for key in keys if key in chance]
        ax.plot([n for n, _ in kept], [chance[key] for key in kept], **style)

    named: list[dict[str, Any]] = [
        {"label": "$M = N$", "color": canvas.BLUE, "lw": 2.2, "zorder": 4},
        {"label": "$M = N - 1$", "color": canvas.VERMILION, "lw": 1.5, "zorder": 4},
        {"label": r"$M = N - k$, for each $k \geq 2$"},
    ]
    for k in range(SIZES[-1]):
        style = {"color": "black", "lw": 0.7, "zorder": 3} | (named[k] if k < len(named) else {})
        line(((n, n - k) for n in SIZES), **style)
    named = [{"label": "$M = 0$", "lw": 1.8, "ls": "--"}, {"label": r"each fixed $M \geq 1$"}]
    for m in range(SIZES[-1]):
        style = {"color": "0.65", "lw": 0.7} | (named[m] if m < len(named) else {})
        line(((n, m) for n in SIZES), **style)
    label_sizes(ax)
    ax.set(**_CHANCE)


def boundaries(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure 7."""
    _name_variation(ax, ensemble, panel)
    found = mean_boundaries(SIZES[:15], ensemble, digits=_DIGITS)
    scaling.boundaries(found, ax)


def factors(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """Figure 8."""
    found = one_saturated_factors(SIZES, ensemble, digits=_DIGITS)
    scaling.factors(found, ax, products=panel == 1)
    ax.set_title(("the factors, with one element ON", "the products of the factors")[panel])


def varied(ensemble: Ensemble, panel: int) -> Ensemble:
    """The ensemble of a panel of Figure 6 or 7."""
    name, factor = VARIATIONS[panel]
    if name is None:
        return ensemble
    law = getattr(ensemble, name)
    return replace(ensemble, **{name: law.widened(law.core.half_width * factor)})


def _name_variation(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """A title that says how a panel's own ensemble differs from the nominal one."""
    name, factor = VARIATIONS[panel]
    if name is None:
        ax.set_title("nominal ranges")
        return
    law = getattr(ensemble, name)
    shown = interval(law) if isinstance(law, Uniform) else law
    ax.set_title(f"{name} {'halved' if factor < 1 else 'doubled'}: {shown}")
