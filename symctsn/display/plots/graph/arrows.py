"""Draw edges: an arrowhead for activation, a T-bar for inhibition, a hollow head for neither."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from symctsn.arithmetic.doubles import Doubles
from symctsn.display.plots.graph.layout import HEAD_LENGTH, Edge, Layout, Route


class _Look(NamedTuple):
    """How the edges of one sign are drawn."""

    name: str
    colour: str
    fill: str
    head: Doubles  # Its corners, in points, for a curve that runs rightward and ends at (0, 0).


_ARROW = np.array([(HEAD_LENGTH, 0), (0, 2.5), (0, -2.5)])
_BAR = np.array([(3.2, 4), (2, 4), (2, 0), (0, 0), (2, 0), (2, -4), (3.2, -4)])
_LOOK_OF_SIGN = {
    1: _Look("activation", "0.2", "0.2", _ARROW),
    -1: _Look("inhibition", "#AA3377", "#AA3377", _BAR),
    0: _Look("unsigned", "0.42", "white", _ARROW),
}

# These were chosen by eye. Crowding is the edges' total length over the picture's area, in points.
_LINE_WIDTH, _OUTLINE_WIDTH = 0.8, 0.6
_MAX_OPAQUE_CROWDING, _MIN_OPACITY = 0.2, 0.05


def draw(ax: Axes, layout: Layout, signs: dict[Edge, int]) -> list[Line2D]:
    """Draw the edges, and give a legend's key for each sign that they have."""
    opacity = _opacity(layout)
    keys = []
    for sign, look in _LOOK_OF_SIGN.items():
        routes = [route for edge, route in layout.routes.items() if signs[edge] == sign]
        if not routes:
            continue
        dashes = "--" if sign == 0 and any(signs.values()) else "-"
        line: dict[str, Any] = {"linestyle": dashes, "linewidth": _LINE_WIDTH}
        curves = PathCollection([_curve(route) for route in routes], **line)
        curves.set(facecolor="none", edgecolor=look.colour, alpha=opacity, gid=look.name, zorder=2)
        heads = PolyCollection([_head(route, look) for route in routes], linewidth=_OUTLINE_WIDTH)
        heads.set(facecolor=look.fill, edgecolor=look.colour, alpha=opacity)
        heads.set(gid=f"{look.name} heads", zorder=3.5)
        ax.add_collection(curves)
        ax.add_collection(heads)
        keys.append(_key(look, **line))
    return keys


def _opacity(layout: Layout) -> float:
    """Edges are the fainter the more they crowd the picture."""
    length = sum(math.dist(route.controls[0], route.tip) for route in layout.routes.values())
    crowding = length / float(layout.bounds.width * layout.bounds.height)
    if crowding <= _MAX_OPAQUE_CROWDING:
        return 1.0
    return max(_MAX_OPAQUE_CROWDING / crowding, _MIN_OPACITY)


def _curve(route: Route) -> Path:
    return Path(route.controls, [Path.MOVETO] + [Path.CURVE4] * (len(route.controls) - 1))


def _head(route: Route, look: _Look) -> Doubles:
    """The corners of an edge's head, which starts where the curve ends and points to the tip."""
    end = route.controls[-1]
    angle = math.atan2(route.tip[1] - end[1], route.tip[0] - end[0])
    cos, sin = math.cos(angle), math.sin(angle)
    corners: Doubles = end + look.head @ [(cos, sin), (-sin, cos)]
    return corners


def _key(look: _Look, **line: Any) -> Line2D:
    """A short edge for a legend. Its head is a marker, moved to the right end of the line."""
    corners = np.vstack([look.head, look.head[0]]) + np.array([HEAD_LENGTH - 1, 0])
    key = Line2D([], [], color=look.colour, label=look.name, **line)
    key.set(marker=Path(corners, closed=True), markersize=2 * corners.max())
    key.set(markerfacecolor=look.fill, markeredgewidth=_OUTLINE_WIDTH)
    return key
