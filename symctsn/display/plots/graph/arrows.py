"""Edges as ink: an arrowhead for activation, a T-bar for inhibition, a hollow head for neither."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.path import Path

from symctsn.display.plots.graph.geometry import Array, clearance, xy


class _Kind(NamedTuple):
    """How edges of one sign look. A head's corners are given from its tip, for an edge along +1."""

    name: str
    colour: str
    fill: str
    head: tuple[complex, ...]


_STANDOFF = 1.0  # Between a head and its card.
_ARROW = (0, -6 + 2.5j, -6 - 2.5j)
_BAR = (-2, -2 + 4j, -3.2 + 4j, -3.2 - 4j, -2 - 4j)
_KINDS = {
    1: _Kind("activation", "0.2", "0.2", _ARROW),
    -1: _Kind("inhibition", "#AA3377", "#AA3377", _BAR),
    0: _Kind("unsigned", "0.42", "white", _ARROW),
}


def draw(
    ax: Axes, paths: Array, centres: Array, sizes: Array, signs: Array, page: complex
) -> list[Line2D]:
    """Draw edges, the fainter the more they crowd the page, and give a key for each kind.

    `centres` and `sizes` hold a pair for each edge: those of its source's card and its target's.
    """
    ink, keys = abs(paths[:, -1] - paths[:, 0]).sum() / (page.real * page.imag), []
    faint = {"lw": 0.85 if ink < 0.04 else 0.65, "alpha": 0.2 / np.clip(ink, 0.2, 4)}
    for sign, kind in _KINDS.items():
        if (own := signs == sign).any():
            dashes = "--" if sign == 0 and signs.any() else "-"
            _draw_kind(ax, paths[own], centres[own], sizes[own], kind, ls=dashes, **faint)
            keys.append(_key(kind, ls=dashes, lw=0.85))
    return keys


def _draw_kind(
    ax: Axes, paths: Array, centres: Array, sizes: Array, kind: _Kind, **line: Any
) -> None:
    """Cut paths where they leave one card and where their heads would touch the other."""
    leaving = clearance(paths - centres[:, :1], sizes[:, :1])
    headings = np.exp(1j * np.angle(np.gradient(paths, axis=1)))
    corners = (paths + headings * corner - centres[:, 1:] for corner in {0, *kind.head})
    arriving = np.min([clearance(each, sizes[:, 1:]) for each in corners], axis=0) - _STANDOFF
    paths = _cut(paths[:, ::-1], leaving[:, ::-1])[:, ::-1]
    tips = _cut(paths, arriving)[:, -1:]
    depth = -min(corner.real for corner in kind.head)
    shafts = _cut(paths, np.where(arriving > 0, abs(paths - tips), 0) - depth)
    heading = np.exp(1j * np.angle(tips - shafts[:, -1:]))
    lines = LineCollection(list(xy(shafts)), colors=kind.colour, gid=kind.name, zorder=2, **line)
    heads = PolyCollection(xy(tips + heading * kind.head), fc=kind.fill, ec=kind.colour, lw=0.6)
    heads.set(gid=f"{kind.name} heads", zorder=2.5, alpha=lines.get_alpha())
    ax.add_collection(lines)
    ax.add_collection(heads)


def _cut(paths: Array, level: Array) -> Array:
    """Paths that stop where `level` last falls through 0. Later points stand there too."""
    rows, points = np.arange(len(paths))[:, None], np.arange(paths.shape[1])
    last = np.where(level[:, :-1] > 0, points[:-1], 0).max(1, keepdims=True)
    before, after = level[rows, last], level[rows, last + 1]
    share = (before / np.maximum(before - after, 1e-9)).clip(0, 1)
    return np.where(
        points > last, (1 - share) * paths[rows, last] + share * paths[rows, last + 1], paths
    )


def _key(kind: _Kind, **line: Any) -> Line2D:
    """A short edge, for a legend."""
    corners = np.array([*kind.head, kind.head[0]])
    head = xy(corners - corners.real.mean() + 6.5)
    style: dict[str, Any] = {"marker": Path(head, closed=True), "ms": 2 * head.max(), "mew": 0.6}
    return Line2D([], [], color=kind.colour, mfc=kind.fill, label=kind.name, **style, **line)
