"""Figure 1: one element's equilibria against its net input."""

import numpy as np
import sympy
from matplotlib.axes import Axes

from symctsn.display import canvas
from symctsn.display.canvas import LIGHT_GREY
from symctsn.display.figures.labels import short
from symctsn.model.ensemble import Ensemble
from symctsn.sigmoids.doubles import in_doubles
from symctsn.sigmoids.fold_doubles import fold_values

_SELF_WEIGHTS = (sympy.Integer(2), sympy.S.Half)  # In units of w*: 8 and 2 for the logistic.
_POINTS = 4001


def draw(ax: Axes, ensemble: Ensemble, panel: int) -> None:
    """At equilibrium the sigmoid's argument s and the net input I obey I = s − w·ξ(s)."""
    sigmoid = ensemble.sigmoid
    low, high, critical = map(float, (sigmoid.lower, sigmoid.upper, sigmoid.critical_weight))
    weight = float(exact := _SELF_WEIGHTS[panel] * sigmoid.critical_weight)
    left, right = (fold_values(side, sigmoid, np.array([weight])).value[0] for side in "LR")
    unit = (high - low) * critical
    start, end = left - unit, right + 1.25 * unit
    argument = np.linspace(start + weight * low, end + weight * high, _POINTS)
    output = in_doubles(sigmoid).output(argument)
    net = argument - weight * output
    folded = np.gradient(net) < 0

    ax.plot(np.where(folded, np.nan, net), output, color="black", label="stable equilibria")
    if folded.any():
        ax.plot(net[folded], output[folded], "--", color="black", label="unstable equilibria")
        heights = output[folded][[-1, 0]]
    else:
        corners = [start, left, right, end], [low, low, high, high]
        ax.plot(*corners, color=canvas.ORANGE, zorder=1.5, label="piecewise-linear approximation")
        heights = np.array([low, high])
    ax.plot([left, right], heights, "o", color=canvas.BLUE, label="ends of the ACTIVE range")
    least, greatest = right + 0.4 * unit, right + unit
    bottom, top = low - 0.07 * (high - low), high + 0.2 * (high - low)
    rails = [(rail - bottom) / (top - bottom) for rail in (low, high)]
    ax.axvspan(least, greatest, *rails, color=LIGHT_GREY, lw=0, label="range of the net input")

    hat = r"\tilde" * (not folded.any())
    marks = {left: f"${hat} I_L$", right: f"${hat} I_R$"}
    for mark in marks:
        ax.axvline(mark, color=canvas.BLUE, lw=0.7, ls=":")
    marks |= {least: r"$I_{\min}$", greatest: r"$I_{\max}$"}
    ax.secondary_xaxis("top").set_ticks(list(marks), list(marks.values()))
    for status, ends in (("OFF", (start, left)), ("ACTIVE", (left, right)), ("ON", (right, end))):
        ax.text(sum(ends) / 2, (high + top) / 2, status, ha="center", va="center", size="x-small")
    ax.set(xlabel=r"net input, $I = J + \theta$", ylabel="output")
    ax.set_title(f"$w$ = {short(exact)}", y=1, pad=28)
    ax.set(xlim=(start, end), ylim=(bottom, top))
    ax.set_yticks([tick for tick in ax.get_yticks() if bottom < tick < high + (high - low) / 99])
