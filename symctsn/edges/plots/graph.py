"""An architecture, with each element a pie of its chances of being ON, OFF and ACTIVE."""

import math

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Patch, Wedge

from symctsn.edges import canvas
from symctsn.model.architecture import Architecture
from symctsn.network.results import ElementProbabilities, caveat

_MAX_LABELS = 40
_MAX_ARROWS = 2000


def draw(result: ElementProbabilities, ax: Axes) -> None:
    """The elements stand on a circle, in order, with names and chances of ACTIVE outside it."""
    graph = result.architecture
    radius = min(0.17, 0.8 * math.pi / max(graph.n, 2) * 0.9)
    places = _circle(graph)
    pies = []
    for (across, up), name, chances in zip(places, graph.names, result, strict=True):
        start = 90.0
        for status, chance in zip(canvas.STATUS_COLOURS, chances, strict=True):
            end = start + 360 * float(chance)
            colour = canvas.STATUS_COLOURS[status]
            ax.add_patch(Wedge((across, up), radius, start, end, facecolor=colour, zorder=2))
            start = end
        pies.append(ax.add_patch(Wedge((across, up), radius, 0, 360, fill=False, lw=0.6, zorder=3)))
        if graph.n <= _MAX_LABELS:
            ax.text(
                across * (1.05 + radius),
                up * (1.05 + radius),
                f"{canvas.literal(name)}: {float(chances.active):.0%}",
                ha=("right", "center", "left")[(across > -0.1) + (across > 0.1)],
                va=("top", "center", "bottom")[(up > -0.5) + (up > 0.5)],
                fontsize="small",
            )
    if len(graph.edges) > _MAX_ARROWS:  # Too dense for arrowheads to be seen.
        ends = [point for i, j in graph.edges for point in (places[i], places[j], (math.nan,) * 2)]
        ax.plot(*zip(*ends, strict=True), color="0.6", lw=0.1, zorder=1)
    else:
        for source, target in graph.edges:
            arrow = FancyArrowPatch(
                places[source],
                places[target],
                patchA=pies[source],
                patchB=pies[target],
                arrowstyle="-|>",
                connectionstyle="arc3,rad=0.08",
                mutation_scale=10,
                color="0.35",
                lw=0.9 if len(graph.edges) < 40 else 0.5,
            )
            ax.add_patch(arrow)
    keys = [Patch(color=colour, label=status) for status, colour in canvas.STATUS_COLOURS.items()]
    ax.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    ax.set(xlim=(-1.75, 1.75), ylim=(-1.4, 1.4), aspect="equal")
    ax.set_axis_off()
    title = f"Each element's status, labelled with P(ACTIVE){caveat(result.method)}"
    ax.set_title(f"{title}\n{canvas.literal(str(result.ensemble))}", wrap=True)


def _circle(graph: Architecture) -> list[tuple[float, float]]:
    angles = (2 * math.pi * element / graph.n for element in range(graph.n))
    return [(math.sin(angle), math.cos(angle)) for angle in angles]
