"""A screen's differences, as ranked bars."""

import numpy as np
from matplotlib.axes import Axes

from symctsn.base.text import percentage
from symctsn.display import canvas
from symctsn.screens.result import Screen, label

_MAX_BARS = 40


def draw(result: Screen, ax: Axes) -> None:
    """A bar for each change, with the largest on top. A sample's have their intervals."""
    effects = [result[row] for row in result._strongest(_MAX_BARS)]
    places = np.arange(len(effects))
    differences = np.array([float(effect.difference) for effect in effects])
    ax.use_sticky_edges = False  # So that the line at 0 is never the frame.
    ax.barh(places, differences, color=np.where(differences > 0, canvas.ORANGE, canvas.SKY))
    ax.axvline(0, color="black", lw=0.8)
    counted = "elements" if result.change == "cut" else "other elements"
    meaning = f"change in the mean number of {counted} that are ACTIVE"
    if result.confidence:
        lower, upper = np.transpose([effect.difference_interval for effect in effects])
        ax.hlines(places, lower, upper, "black", lw=1)
        meaning += f", with its {percentage(result.confidence)} interval"
    ax.set_xlabel(meaning)
    names = [label(effect.target, arrow="→") for effect in effects]
    canvas.name_rows(ax, places, names, len(effects))
    if len(effects) < len(result):
        canvas.left_out(ax, f"the {len(result) - len(effects):,} smaller differences")
    canvas.entitle(ax, result._title(), result.ensemble)
