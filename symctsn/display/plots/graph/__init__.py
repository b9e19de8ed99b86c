"""An architecture, laid out by its structure and coloured by each element's chances.

`by_graphviz` gives a `layout`, or where it cannot, `by_networkx` does. `cards` and `arrows` draw
the elements and the edges, and `frame` fits the whole to the axes.
"""

import random
from collections.abc import Sequence
from itertools import permutations
from typing import Any

import networkx as nx
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from symctsn.arithmetic.doubles import Doubles
from symctsn.display import canvas, subplots
from symctsn.display.plots.graph import arrows, by_graphviz, by_networkx, cards, frame
from symctsn.display.plots.graph.layout import Block, Edge, Layout
from symctsn.model.architecture import links_of
from symctsn.questions.elements import ElementProbabilities

# What can still be read, as judged by eye.
_MAX_NAMED = 150  # Elements.
_MAX_COMPLETE = 10  # A larger complete block gets a note in place of its edges.
_MAX_DRAWN = 10_000  # Edges.
_MIN_FONT, _MIN_SUBPLOT_FONT = 4.0, 5.5  # A subplot may yet shrink, as its neighbours are drawn.

_BOX_STYLE: dict[str, Any] = {"facecolor": "#EAEFF4", "edgecolor": "#A9B6C4"}


def draw(result: ElementProbabilities, ax: Axes) -> None:
    """Draw the graph. Elements that share a cycle share a shaded box."""
    signs = _signs(result)
    blocks = sorted(map(sorted, nx.strongly_connected_components(_graph(len(result), signs))))
    signs, edge_notes = _without_clutter(signs, blocks)
    layout, font = _choose_layout(ax, _graph(len(result), signs), blocks, result.names)

    earlier_artists = set(ax.get_children())
    keys: list[Artist] = [
        Patch(color=colour, label=status) for status, colour in canvas.STATUS_COLOURS.items()
    ]
    keys += arrows.draw(ax, layout, signs)
    if layout.boxes:
        cards.draw_rounded(ax, layout.boxes, zorder=1, gid="blocks", **_BOX_STYLE)
        keys.append(Patch(label="joined by cycles", linewidth=0.6, **_BOX_STYLE))
    cards.draw(ax, result, layout.centres, font)
    artists = [artist for artist in ax.get_children() if artist not in earlier_artists]

    if signs and not layout.avoids_cards:
        edge_notes.append("Edges may pass behind elements.")
    frame.fit(ax, layout.bounds, artists, keys, _element_notes(result, font) + edge_notes)
    canvas.entitle(ax, f"Each element's status{result._settings().caveat}", result.ensemble)


def _signs(result: ElementProbabilities) -> dict[Edge, int]:
    """The sign of each edge and listed self-loop among a result's elements, numbered as in it."""
    signs = links_of(result.architecture)
    if not result._chosen:
        return signs
    position = {element: index for index, element in enumerate(result._chosen)}
    return {
        (position[source], position[target]): sign
        for (source, target), sign in signs.items()
        if source in position and target in position
    }


def _graph(element_count: int, signs: dict[Edge, int]) -> nx.DiGraph:
    graph = nx.empty_graph(element_count, nx.DiGraph)
    graph.add_edges_from(signs)
    return graph


def _without_clutter(
    signs: dict[Edge, int], blocks: list[Block]
) -> tuple[dict[Edge, int], list[str]]:
    """The edges that are worth drawing, and notes that tell of the others."""
    shown, notes = dict(signs), []
    for block in blocks:
        if len(block) > _MAX_COMPLETE and _is_complete_and_unsigned(block, signs):
            for edge in permutations(block, 2):
                del shown[edge]
    if len(shown) < len(signs):
        notes.append("A box drawn without edges of its own is a complete network.")
    if len(shown) > _MAX_DRAWN:
        notes.append(f"Only {_MAX_DRAWN:,} of {len(shown):,} edges are drawn, picked at random.")
        shown = dict(random.Random(0).sample(list(shown.items()), _MAX_DRAWN))
    return shown, notes


def _is_complete_and_unsigned(block: Block, signs: dict[Edge, int]) -> bool:
    return all(signs.get(edge) == 0 for edge in permutations(block, 2))


def _choose_layout(
    ax: Axes, graph: nx.DiGraph, blocks: list[Block], names: Sequence[str]
) -> tuple[Layout, float | None]:
    """The first layout and font in which the names can be read, or else a layout without them."""
    if len(names) <= _MAX_NAMED:
        least = _MIN_SUBPLOT_FONT if subplots.has_neighbours(ax) else _MIN_FONT
        for lay_out, font, least_font in [
            (_lay_out, cards.FONT, least),
            (_lay_out, cards.LARGE_FONT, _MIN_FONT),
            (by_networkx.lay_out, cards.LARGE_FONT, _MIN_FONT),  # Its rows waste the least room.
        ]:
            layout = lay_out(graph, blocks, cards.measure(names, font))
            if font * frame.make_room(ax, layout.bounds, has_names=True) >= least_font:
                return layout, font
    layout = _lay_out(graph, blocks, cards.measure(names, font=None))
    frame.make_room(ax, layout.bounds, has_names=False)
    return layout, None


def _lay_out(graph: nx.DiGraph, blocks: list[Block], sizes: Doubles) -> Layout:
    return by_graphviz.lay_out(graph, blocks, sizes) or by_networkx.lay_out(graph, blocks, sizes)


def _element_notes(result: ElementProbabilities, font: float | None) -> list[str]:
    """What a reader must know of the elements, beyond the legend's keys."""
    notes, shown, total = [], len(result), result.architecture.n
    if font == cards.FONT:
        meaning = "how often it was ACTIVE" if result.method == "sampling" else "P(ACTIVE)"
        notes.append(f"Under each name is {meaning}.")
    if font is None:
        notes.append("There is no room for names.")
    if result.architecture.self_loops is None:
        notes.append("Every element has a self-weight (not drawn).")
    if shown < total:
        notes.append(f"Shown: {shown:,} of {total:,} elements, and the edges among them.")
    return notes
