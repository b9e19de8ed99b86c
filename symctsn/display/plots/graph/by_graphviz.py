"""Lay a graph out with Graphviz, which is told only numbers and sizes, and never a name."""

import json
import subprocess
import sys
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.transforms import Bbox

from symctsn.arithmetic.doubles import Doubles
from symctsn.display.plots.graph.layout import (
    BOX_MARGIN,
    HEAD_LENGTH,
    POINTS_PER_INCH,
    Block,
    Layout,
    Route,
)

# `circo` makes a circle. With more elements it is about 20 inches across, even for short names.
# The edges are those of a ring that runs both ways, and about those of a complete network of 11.
_MAX_CIRCO_ELEMENTS, _MAX_CIRCO_EDGES = 60, 120

# `dot` makes layers. Its time follows the number of layers that the edges span, in all. On 142
# published circuits, and on random and dense graphs, it took at most 1.5 s up to this span, and
# often over 4 s at twice that. A picture of more elements is too wide to read.
_MAX_DOT_ELEMENTS, _MAX_DOT_SPAN = 400, 3000

# A layout is refused if it is longer than a page, in points, and also thinner than this ratio.
_PAGE_LENGTH, _MAX_ASPECT = 720, 5

_MAX_SECONDS = 10  # For a graph that is within the limits, and stalls Graphviz all the same.

_GRAPHVIZ_HEAD_LENGTH = 10  # In points, at arrowsize=1.

# Graphviz's attributes. The gaps were chosen by eye, and are in inches but for `pack`.
# `nslimit` and `mclimit` cut the passes that `dot` makes. See graphviz.org/doc/info/attrs.html.
_SMALL_CIRCLE = "layout=circo, splines=true, mindist=0.6"
_LARGE_CIRCLE = "layout=circo, splines=true, mindist=0.2"
_MAX_SMALL_CIRCLE = 12  # Elements.
_LAYERS = "layout=dot, nodesep=0.2, pack=20, packmode=array, nslimit=2, mclimit=0.5"
_DOWNWARD = f"{_LAYERS}, ranksep=0.36"
_RIGHTWARD = f"{_LAYERS}, ranksep=0.6, rankdir=LR"

# pygraphviz runs Graphviz inside the calling process. There it cannot be interrupted, it stops
# every other thread, it prints its warnings, and a crash takes Python with it. So a child calls it.
_CHILD = """
import sys
sys.path[:] = sys.argv[1:]
import pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.read())
sys.stdout.buffer.write(graph.draw(prog=graph.graph_attr["layout"], format="json0"))
"""


def lay_out(graph: nx.DiGraph, blocks: list[Block], sizes: Doubles) -> Layout | None:
    """Graphviz's layout. It is None if Graphviz is missing, fails, or does not suit the graph."""
    for attributes in _suitable_attributes(graph):
        try:
            layout = _read(_run(_in_dot_language(graph, blocks, sizes, attributes)))
        except (OSError, subprocess.SubprocessError):  # It is missing, or crashed or stalled.
            return None
        except (KeyError, ValueError):  # Its answer is not whole, as when it has lost an edge.
            return None
        if not _is_long_and_thin(layout.bounds):
            return layout
    return None


def _suitable_attributes(graph: nx.DiGraph) -> list[str]:
    """The ways to lay a graph out, best first.

    A large graph has none: `neato` and `sfdp` cannot keep a block in a box, and `fdp` is too slow.
    """
    elements, edges = graph.number_of_nodes(), graph.number_of_edges()
    fits_circo = elements <= _MAX_CIRCO_ELEMENTS and edges <= _MAX_CIRCO_EDGES
    if fits_circo and _is_round(graph):
        return [_SMALL_CIRCLE if elements <= _MAX_SMALL_CIRCLE else _LARGE_CIRCLE]
    if elements <= _MAX_DOT_ELEMENTS and _total_span(graph) <= _MAX_DOT_SPAN:
        return [_DOWNWARD, _RIGHTWARD]
    return []


def _is_round(graph: nx.DiGraph) -> bool:
    """Whether the graph is one block, in the shape of a ring, a star or a complete network."""
    if len(graph) < 3 or not nx.is_strongly_connected(graph):
        return False
    degrees = {len(set(nx.all_neighbors(graph, element)) - {element}) for element in graph}
    ring, star, complete = {2}, {1, len(graph) - 1}, {len(graph) - 1}
    return degrees in (ring, star, complete)


def _total_span(graph: nx.DiGraph) -> int:
    """About how many layers the edges will span, in all.

    Like `dot`, this breaks the cycles by turning round the edges that a depth-first search finds
    to lead back.
    """
    finish = {element: turn for turn, element in enumerate(nx.dfs_postorder_nodes(graph))}
    downward = [
        (source, target) if finish[source] > finish[target] else (target, source)
        for source, target in graph.edges
        if source != target
    ]
    layers = nx.topological_generations(nx.DiGraph(downward))
    depth = {element: index for index, layer in enumerate(layers) for element in layer}
    return sum(depth[lower] - depth[upper] for upper, lower in downward)


def _is_long_and_thin(bounds: Bbox) -> bool:
    short_side, long_side = sorted(bounds.size)
    return bool(long_side > max(_PAGE_LENGTH, _MAX_ASPECT * short_side))


def _in_dot_language(
    graph: nx.DiGraph, blocks: list[Block], sizes: Doubles, attributes: str
) -> str:
    lines = [
        f"graph [{attributes}]",
        'node [label="", fixedsize=true]',
        f"edge [arrowsize={HEAD_LENGTH / _GRAPHVIZ_HEAD_LENGTH}]",
    ]
    for element, (width, height) in enumerate(sizes / POINTS_PER_INCH):
        shape = "circle" if width == height else "box"
        lines.append(f"{element} [shape={shape}, width={width:.3f}, height={height:.3f}]")
    for number, block in enumerate(blocks):
        if len(block) > 1:
            members = " ".join(map(str, block))
            lines.append(f"subgraph cluster{number} {{ margin={BOX_MARGIN}; {members} }}")
    lines += [f"{source} -> {target}" for source, target in graph.edges]
    return "digraph {\n" + "\n".join(lines) + "\n}"


def _run(dot_text: str) -> Any:
    """Graphviz's answer. The child finds pygraphviz on our own path, so it can skip `site`."""
    command = [sys.executable, "-S", "-c", _CHILD, *map(str, sys.path)]
    child = subprocess.run(
        command, input=dot_text.encode(), capture_output=True, timeout=_MAX_SECONDS, check=True
    )
    return json.loads(child.stdout)


def _read(answer: Any) -> Layout:
    """A layout from Graphviz's JSON, whose list of objects has the clusters and then the nodes."""
    objects, cluster_count = answer["objects"], answer["_subgraph_cnt"]
    clusters, nodes = objects[:cluster_count], objects[cluster_count:]
    centres = np.empty((len(nodes), 2))
    for node in nodes:
        centres[int(node["name"])] = _numbers(node["pos"])
    routes = {}
    for edge in answer.get("edges", []):
        source, target = (int(objects[edge[end]]["name"]) for end in ("tail", "head"))
        tip, *controls = map(_numbers, edge["pos"].removeprefix("e,").split())
        routes[source, target] = Route(np.array(controls), tip)
    bounds = Bbox.from_extents(*_numbers(answer["bb"]))
    if answer["layout"] == "circo":  # It knows nothing of clusters, but it is given only one block.
        bounds = bounds.padded(BOX_MARGIN)
        boxes = [bounds]
    else:
        boxes = [Bbox.from_extents(*_numbers(cluster["bb"])) for cluster in clusters]
    return Layout(centres, routes, boxes, bounds, avoids_cards=True)


def _numbers(text: str) -> Doubles:
    return np.array(text.split(","), float)
