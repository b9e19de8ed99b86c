"""An architecture, laid out by its structure and coloured by each element's chances.

`layout` places the elements, by `blocks`, `seating` and `layers`. `routes` finds the edges' paths,
over the `tolls`. `cards` and `arrows` draw those, and `frame` fits the whole to the axes.
"""

from itertools import chain
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from symctsn.display import canvas, subplots
from symctsn.display.plots.graph import arrows, cards, frame, routes
from symctsn.display.plots.graph.geometry import Array, xy
from symctsn.display.plots.graph.layout import Layout, lay_out
from symctsn.questions.elements import ElementProbabilities

_MAX_NAMED = 150  # Elements.
_MIN_FONT, _MIN_SUBPLOT_FONT = 4.0, 5.5  # A subplot may yet shrink, as its neighbours are drawn.
# The font of the names, and the gap between cards. The first whose names can be read is used.
_STYLES = (
    (cards.FONT, 26 + 28j),
    (cards.FONT, 20 + 15j),
    (cards.LARGE_FONT, 20 + 15j),
    (0, 20 + 20j),
)
_MAX_COMPLETE = 10  # The edges of a larger complete block are told, and not drawn.
_MAX_ROUTED, _MAX_DRAWN = 400, 10_000  # Edges.
_SHADE: dict[str, Any] = {"facecolor": "#EAEFF4", "edgecolor": "#A9B6C4", "linewidth": 0.6}


def draw(result: ElementProbabilities, ax: Axes) -> None:
    """Flow runs down the page, and elements that share a cycle share a shaded box."""
    edges, signs = _edges(result)
    n, looped = len(result), edges[:, 0] == edges[:, 1]
    beside = routes.LOOP * np.isin(range(n), edges[looped])
    for font, gap in _STYLES if n <= _MAX_NAMED else _STYLES[-1:]:
        sizes = cards.measure(result.names, font) if font else np.full(n, cards.DISC)
        layout = lay_out(sizes + beside, edges[~looped], gap)
        crowded = font == cards.FONT and subplots.has_neighbours(ax)
        least = _MIN_SUBPLOT_FONT if crowded else _MIN_FONT
        if font * frame.make_room(ax, layout.size, named=font > 0) >= least:
            break
    centres, before = layout.centres - beside / 2, set(ax.get_children())
    complete = _complete_size(layout.block, edges, signs)
    shown, notes = _shown(complete)
    keys: list[Artist] = [Patch(color=c, label=s) for s, c in canvas.STATUS_COLOURS.items()]
    routed = len(shown) <= _MAX_ROUTED and n <= _MAX_NAMED
    paths = _paths(layout, centres, sizes, edges[shown], complete[shown] > 3, routed)
    keys += arrows.draw(
        ax, paths, centres[edges[shown]], sizes[edges[shown]], signs[shown], layout.size
    )
    if len(shown) and not routed:
        notes.append("Edges may pass behind elements.")
    if layout.boxes:
        boxes = cards.outlines(*np.transpose([*layout.boxes.values()]))
        ax.add_collection(PolyCollection(xy(boxes), zorder=1, gid="blocks", **_SHADE))
        keys.append(Patch(label="joined by cycles", **_SHADE))
    cards.draw_pies(ax, centres, sizes, result)
    if font:
        active = [cards.percentage(chances, result.method == "sampling") for chances in result]
        cards.draw_labels(ax, centres, sizes, result.names, active if font == cards.FONT else None)
    drawn = [each for each in ax.get_children() if each not in before]
    frame.fit(ax, layout.size, drawn, keys, _notes(result, font) + notes)
    canvas.entitle(ax, f"Each element's status{result._settings().caveat}", result.ensemble)


def _edges(result: ElementProbabilities) -> tuple[Array, Array]:
    """The edges and listed self-loops among a result's elements, and their signs."""
    graph = result.architecture
    loops = {(i, i): sign for i, sign in (graph.self_loops or {}).items()}
    pairs, signs = [*graph.edges, *loops], {**graph.signs, **loops}
    place = np.full(graph.n, -1)
    place[list(result._chosen or range(graph.n))] = range(len(result))
    edges = place[np.fromiter(chain.from_iterable(pairs), int).reshape(-1, 2)]
    kept = (edges >= 0).all(1)
    return edges[kept], np.array([signs.get(pair, 0) for pair in pairs], int)[kept]


def _complete_size(block: Array, edges: Array, signs: Array) -> Array:
    """For each edge of a block that is complete and unsigned, that block's size. For others, 0."""
    counts, (home, away) = np.bincount(block), block[edges.T]
    plain = (home == away) & (edges[:, 0] != edges[:, 1]) & (signs == 0)
    complete = np.bincount(home[plain], minlength=len(counts)) == counts * (counts - 1)
    return np.where(plain & complete[home], counts[home], 0)


def _shown(complete: Array) -> tuple[Array, list[str]]:
    """The edges that are worth their ink, and what to say of the others."""
    shown, notes = np.flatnonzero(complete <= _MAX_COMPLETE), []
    if len(shown) < len(complete):
        notes.append("A box drawn without edges of its own is a complete network.")
    if len(shown) > _MAX_DRAWN:
        notes.append(f"Only {_MAX_DRAWN:,} of {len(shown):,} edges are drawn, picked at random.")
        shown = np.random.default_rng(0).choice(shown, _MAX_DRAWN, replace=False)
    return shown, notes


def _paths(
    layout: Layout, centres: Array, sizes: Array, edges: Array, paired: Array, routed: bool
) -> Array:
    """A row of points for each edge or self-loop."""
    looped = edges[:, 0] == edges[:, 1]
    paths, links = np.empty((len(edges), routes.POINTS), complex), edges[~looped]
    paths[looped] = routes.loops(centres[edges[looped, 0]], sizes[edges[looped, 0]])
    if routed:
        paths[~looped] = routes.routed(
            layout, centres, sizes, links, paired[~looped], paths[looped]
        )
    else:
        paths[~looped] = routes.straight(centres, links)
    return paths


def _notes(result: ElementProbabilities, font: float) -> list[str]:
    """What a reader must know of the elements, beyond the legend."""
    graph = result.architecture
    figure = "how often it was ACTIVE" if result.method == "sampling" else "P(ACTIVE)"
    notes = [f"Under each name is {figure}."] if font == cards.FONT else []
    if not font:
        notes.append("There is no room for names.")
    if graph.self_loops is None:
        notes.append("Every element has a self-weight (not drawn).")
    if len(result) < graph.n:
        notes.append(f"Shown: {len(result):,} of {graph.n:,} elements, and the edges among them.")
    return notes
