"""An architecture, coloured by each element's chances of being ON, OFF and ACTIVE."""

import math
from itertools import accumulate, pairwise

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyArrowPatch, Patch, Wedge

from symctsn.display import canvas
from symctsn.model.architecture import Architecture
from symctsn.questions.elements import ElementProbabilities

Places = list[tuple[float, float]]

_MAX_UPRIGHT, _MAX_PIES = 16, 30


def draw(result: ElementProbabilities, ax: Axes) -> None:
    """The elements stand clockwise from the top: as pies, or if there are many, as a ring."""
    n = (graph := _among(result.architecture, result.names)).n
    places = [(math.sin(math.tau * i / n), math.cos(math.tau * i / n)) for i in range(n)]
    few = n <= _MAX_PIES
    (_pies if few else _ring)(result, graph, places, ax)
    keys = [Patch(color=colour, label=status) for status, colour in canvas.STATUS_COLOURS.items()]
    ax.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    room = 0.3 * (_MAX_UPRIGHT < n <= _MAX_PIES)
    ax.set(xlim=(-1.75, 1.75), ylim=(-1.4 - room, 1.4 + room), aspect="equal")
    ax.set_axis_off()
    key = "labelled with P(ACTIVE)" if few else "in order clockwise from the top"
    title = f"Each element's status{result._settings().caveat}, {key}"
    canvas.entitle(ax, title, result.ensemble)


def _among(graph: Architecture, names: tuple[str, ...]) -> Architecture:
    """The part of a graph between some of its elements."""
    index = {name: position for position, name in enumerate(names)}
    place = {i: index[name] for i, name in enumerate(graph.names) if name in index}
    inside = {(i, j): (place[i], place[j]) for i, j in graph.edges if i in place and j in place}
    signs = {new: graph.signs[old] for old, new in inside.items() if old in graph.signs}
    return Architecture(len(names), inside.values(), names, signs=signs)


def _pies(result: ElementProbabilities, graph: Architecture, places: Places, ax: Axes) -> None:
    radius = min(0.17, 2.2 / graph.n)
    rims = []
    for (across, up), name, chances in zip(places, graph.names, result, strict=True):
        angles = accumulate((360 * float(chance) for chance in chances), initial=90.0)
        for colour, ends in zip(canvas.STATUS_COLOURS.values(), pairwise(angles), strict=True):
            ax.add_patch(Wedge((across, up), radius, *ends, facecolor=colour, zorder=2))
        rims.append(ax.add_patch(Circle((across, up), radius, fill=False, lw=0.6, zorder=3)))
        slanted = graph.n > _MAX_UPRIGHT  # Upright labels would collide at the top and the bottom.
        ax.text(
            across * (1.04 + radius),
            up * (1.04 + radius),
            f"{canvas.literal(name)}: {float(chances.active):.0%}",
            ha="center"
            if abs(across) < 0.1 and not slanted
            else "left"
            if across >= 0
            else "right",
            va="center" if abs(up) < 0.5 or slanted else "bottom" if up > 0 else "top",
            rotation=math.degrees(math.atan(up / (across or 1e-9))) if slanted else 0,
            rotation_mode="anchor",
            fontsize="xx-small" if slanted else "small",
        )
    for source, target in graph.edges:
        inhibits = graph.signs.get((source, target)) == -1
        arrow = FancyArrowPatch(
            places[source],
            places[target],
            patchA=rims[source],
            patchB=rims[target],
            arrowstyle="|-|,widthA=0,widthB=0.4" if inhibits else "-|>",
            shrinkB=5 if inhibits else 2,
            connectionstyle=f"arc3,rad={_bend(source, target, graph.n)}",
            mutation_scale=10 if len(graph.edges) < 40 else 7,
            color="0.35",
            lw=0.9 if len(graph.edges) < 40 else 0.5,
        )
        ax.add_patch(arrow)


def _bend(source: int, target: int, n: int) -> float:
    """In a crowded circle, a short edge bends inward, clear of the elements that it passes."""
    ahead, behind = (target - source) % n, (source - target) % n
    if n < 10 or min(ahead, behind) > n / 4:
        return 0.08
    return 0.8 / ahead**0.8 if ahead < behind else -1.5 / behind


def _ring(result: ElementProbabilities, graph: Architecture, places: Places, ax: Axes) -> None:
    """A stacked bar for each element, and plain lines for the edges."""
    half = 180 / graph.n
    for element, chances in enumerate(result):
        angle = 90 - 2 * half * element
        radii = accumulate((0.35 * float(chance) for chance in chances), initial=1.0)
        for colour, (a, b) in zip(canvas.STATUS_COLOURS.values(), pairwise(radii), strict=True):
            ax.add_artist(
                Wedge((0, 0), b, angle - half, angle + half, width=b - a, color=colour, lw=0.2)
            )
    segments = [(places[source], places[target]) for source, target in graph.edges]
    faintness = min(0.6, max(0.01, 5 / math.sqrt(len(segments) + 1)))
    ax.add_collection(LineCollection(segments, colors="0.2", linewidths=0.4, alpha=faintness))
