"""The curve that `tune` searched, with its target and the range that it chose."""

from matplotlib.axes import Axes
from matplotlib.ticker import StrMethodFormatter

from symctsn.base import numbers
from symctsn.display import canvas
from symctsn.display.scales import Heights, brief
from symctsn.ranges.parameters import law_name, option_name, scale_name
from symctsn.ranges.tuning.result import Tuning

_LINEAR_SPAN = 300  # A curve that reaches this many times its first step gets a logarithmic axis.


def draw(result: Tuning, ax: Axes, log: bool = False) -> None:
    """The probability against the half-width, between the limits of the search."""
    goal = result._problem
    ends = getattr(result.ensemble, goal.field)
    heights, (widths, values) = Heights(ax, log, result.error), zip(*result._curve(), strict=True)
    heights.plot(widths, values, color=canvas.BLUE)
    if goal.target is not None:
        label = f"target {float(goal.target):g}{'' if result.met else ', out of reach'}"
        ax.axhline(float(goal.target), color="0.4", linestyle="--", linewidth=1, label=label)
    label = f"{option_name(goal.field)} {ends}: {brief(result.probability, 4)}"
    chosen = [float(result.half_width)], [result.probability]
    heights.plot(*chosen, "o", color=canvas.VERMILION, label=label, clip_on=False, zorder=3)
    linear = 1 / float(result.ensemble.sigmoid.gain)
    if widths[-1] > _LINEAR_SPAN * max(widths[0], linear):
        ax.set_xscale("symlog", linthresh=linear, linscale=0.4, subs=range(2, 10))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.margins(x=0)
    if not heights.log:
        ax.set_ylim(bottom=float(min(0, *values)))
    middle = numbers.plain(goal.law.core.centre)
    ax.set_xlabel(f"{scale_name(goal.law)} of the {law_name(goal.law, goal.field)}, about {middle}")
    ax.set_ylabel("probability")
    canvas.entitle(ax, goal.event, result.ensemble)
    ax.legend()
