"""The mean boundaries, and the factors of Eq. 7.9, over the network's size (Figures 7 and 8)."""

import operator
from typing import Any

from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.display.canvas import DARK_GREY, LIGHT_GREY
from symctsn.display.plots.curves import label_sizes
from symctsn.model.laws.uniform import Uniform
from symctsn.questions.scaling_results import MeanBoundaries, OneSaturatedFactors, each_size


def draw_boundaries(result: MeanBoundaries, ax: Axes) -> None:
    """⟨l⟩ and ⟨u⟩, with their asymptotes and the range of the biases."""
    boundaries(result, ax)
    _finish(result, ax)


def draw_factors(result: OneSaturatedFactors, ax: Axes, products: bool = False) -> None:
    """The factors of the term in which one element is ON; or the terms, and their sum."""
    factors(result, ax, products)
    ax.set(ylabel="probability", ylim=(-0.03, 1.35), yticks=[0, 0.25, 0.5, 0.75, 1])
    _finish(result, ax)


def boundaries(found: MeanBoundaries, ax: Axes) -> None:
    """The curves of Figure 7."""
    for values, colour, label in (
        (found.upper, "ON", r"$\langle u \rangle$: ON above this bias"),
        (found.lower, "OFF", r"$\langle l \rangle$: OFF below this bias"),
    ):
        _curve(ax, found.n, values, color=canvas.STATUS_COLOURS[colour], lw=2, label=label)
    for values, label in (
        (found.upper_asymptote, "linear asymptotes"),
        (found.lower_asymptote, ""),
    ):
        _curve(ax, found.n, values, "--", color="black", lw=0.8, label=label)
    bias, label = found.ensemble.bias, "bias range"
    lower, upper = map(float, bias.support)
    if not isinstance(bias, Uniform):
        mean, sd = float(bias.mean()), float(bias.variance()) ** 0.5
        lower, upper, label = mean - 2 * sd, mean + 2 * sd, "mean bias ± 2 standard deviations"
    ax.axhspan(lower, upper, fc=LIGHT_GREY, ec=DARK_GREY, lw=0.5, zorder=0, label=label)
    ax.use_sticky_edges = False
    label_sizes(ax)
    ax.set_ylabel(r"bias, $\theta$")


def factors(found: OneSaturatedFactors, ax: Axes, products: bool) -> None:
    """The curves of Figure 8."""
    on, off = found.on, found.off
    if not products:
        lines = [
            (on.length, "-", canvas.ORANGE, "length: the chance that the one is ON"),
            (on.width, "--", "black", "width: the chance that another stays ACTIVE"),
            (on.power, "-", "black", "width$^{N - 1}$"),
        ]
    else:
        product = tuple(map(operator.mul, each_size(on.length), each_size(on.power)))
        lines = [
            (product, ":", canvas.VERMILION, r"length $\times$ width$^{N - 1}$"),
            (on.term, "--", canvas.VERMILION, "$N$ times that: the one is ON"),
            (off.term, "-.", canvas.BLUE, "the same where the one is OFF"),
            (found.probability, "-", "black", "their sum: P($N - 1$ of $N$ ACTIVE)"),
        ]
    for values, dashes, colour, label in lines:
        _curve(ax, found.n, values, dashes, color=colour, label=label)
    label_sizes(ax)


def _curve(ax: Axes, sizes: Any, values: Any, *dashes: str, **style: Any) -> None:
    points = sorted(zip(each_size(sizes), map(float, each_size(values)), strict=True))
    marker = "osD^"[len(ax.lines) % 4] if len(points) == 1 else ""
    ax.plot(*zip(*points, strict=True), *dashes, marker=marker, **style)


def _finish(result: MeanBoundaries | OneSaturatedFactors, ax: Axes) -> None:
    canvas.entitle(ax, *result._table().heading)
    ax.legend(fontsize="small")
