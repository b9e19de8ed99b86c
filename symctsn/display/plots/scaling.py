"""The mean boundaries, and the factors of Eq. 7.9, over the network's size (Figures 7 and 8)."""

import operator
from typing import Any

from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.display.canvas import DARK_GREY, LIGHT_GREY
from symctsn.display.plots.axis_labels import bias_label
from symctsn.display.plots.curves import label_sizes
from symctsn.display.scales import Heights
from symctsn.model.laws.uniform import Uniform
from symctsn.questions.scaling_results import MeanBoundaries, OneSaturatedFactors, each_size
from symctsn.questions.settings import Settings


def draw_boundaries(result: MeanBoundaries, ax: Axes) -> None:
    """⟨l⟩ and ⟨u⟩, with their asymptotes and the range of the biases."""
    boundaries(result, ax)
    canvas.entitle(ax, *result._table().heading)
    ax.legend(fontsize="small")


def draw_factors(
    result: OneSaturatedFactors, ax: Axes, products: bool = False, log: bool = False
) -> None:
    """The factors of the term in which one element is ON; or the terms, and their sum."""
    canvas.resize(ax, 9.5, 4.4)
    factors(result, ax, products, log)
    caveat = Settings(result.ensemble, 0, result.method).caveat
    canvas.entitle(ax, f"The factors of P(N−1 of N ACTIVE{caveat}), in Eq. 7.9", result.ensemble)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, labelspacing=1)


def boundaries(found: MeanBoundaries, ax: Axes) -> None:
    """The curves of Figure 7."""
    heights = Heights(ax, log=False)
    for values, colour, label in (
        (found.upper, "ON", r"$\langle u \rangle$: ON above this bias"),
        (found.lower, "OFF", r"$\langle l \rangle$: OFF below this bias"),
    ):
        _curve(heights, found.n, values, color=canvas.STATUS_COLOURS[colour], lw=2, label=label)
    for values, label in (
        (found.upper_asymptote, "linear asymptotes"),
        (found.lower_asymptote, ""),
    ):
        _curve(heights, found.n, values, "--", color="black", lw=0.8, label=label)
    bias, label = found.ensemble.bias, "bias range"
    lower, upper = map(float, bias.support)
    if not isinstance(bias, Uniform):
        mean, sd = float(bias.mean()), float(bias.variance()) ** 0.5
        lower, upper, label = mean - 2 * sd, mean + 2 * sd, "mean bias ± 2 standard deviations"
    ax.axhspan(lower, upper, fc=LIGHT_GREY, ec=DARK_GREY, lw=0.5, zorder=0, label=label)
    ax.use_sticky_edges = False
    label_sizes(ax)
    ax.set_ylabel(bias_label(found.ensemble))


def factors(found: OneSaturatedFactors, ax: Axes, products: bool, log: bool = False) -> None:
    """The curves of Figure 8, each named in words and as in Eq. 7.9."""
    on, off, heights = found.on, found.off, Heights(ax, log)
    length, width = f"1 - {_chi('R', 0, 0)}", f"{_chi('R', 1, 0)} - {_chi('L', 1, 0)}"
    power = f"({width})^{{N - 1}}"
    if not products:
        lines = [
            (on.length, "-.", canvas.VERMILION, "length: the one is ON", length),
            (on.width, "--", "black", "width: another stays ACTIVE", width),
            (on.power, "-", "black", "width$^{N - 1}$: all the others do", power),
        ]
    else:
        product = tuple(map(operator.mul, each_size(on.length), each_size(on.power)))
        both = rf"({length})\,{power}"
        other = rf"{_chi('L', 0, 0)}\,({_chi('R', 0, 1)} - {_chi('L', 0, 1)})^{{N - 1}}"
        total = r"P(\tilde{\mathcal{R}}_{N - 1}^N)"
        lines = [
            (product, ":", canvas.VERMILION, r"length $\times$ width$^{N - 1}$", both),
            (on.term, "--", canvas.VERMILION, "$N$ times that: one is ON", rf"N \times {both}"),
            (off.term, "-.", canvas.BLUE, "likewise: one is OFF", rf"N \times {other}"),
            (found.probability, "-", "black", "their sum: $N - 1$ are ACTIVE", total),
        ]
    for values, dashes, colour, words, symbols in lines:
        _curve(heights, found.n, values, dashes, color=colour, label=f"{words}\n${symbols}$")
    label_sizes(ax)
    ax.set_ylabel("probability")
    if not heights.log:
        ax.set_ylim(-0.03, 1.03)


def _chi(side: str, on: int, off: int) -> str:
    """The paper's χ in a network of N, some of whose other elements are ON and OFF."""
    return rf"{{}}_{side}^N\chi_{off}^{on}"


def _curve(heights: Heights, sizes: Any, values: Any, *dashes: str, **style: Any) -> None:
    points = sorted(dict(zip(each_size(sizes), each_size(values), strict=True)).items())
    marker = "osD^"[len(heights.ax.lines) % 4] if len(points) == 1 else ""
    places, values = zip(*points, strict=True)
    heights.plot(places, values, *dashes, marker=marker, **style)
