"""GraphML and GML, through NetworkX."""

import re
from itertools import pairwise
from typing import Any

from symctsn.base.errors import InputError, quote
from symctsn.files.parsers.found import UNDIRECTED, Edge, Found, names_of
from symctsn.files.parsers.xml_elements import elements


def graphml(text: str) -> Found:
    """NetworkX passes over nested and further graphs in silence, so those are refused."""
    import networkx

    parts = elements(text)
    if (count := sum(tag == "graph" for tag, _ in parts)) != 1:
        raise InputError(f"it holds {count} graphs, nested or in turn; save one, with no groups")
    declared = {own.get("id") for tag, own in parts if tag == "node"}
    ends = {own.get(end) for tag, own in parts if tag == "edge" for end in ("source", "target")}
    if missing := sorted(map(str, ends - declared)):
        raise InputError(f"an edge ends at {quote(missing[0])}, which is not a node; add it")
    # Some programs declare the direction on each edge alone.
    if {own.get("directed") for tag, own in parts if tag == "edge"} == {"true"}:
        text = re.sub(r"""\sedgedefault\s*=\s*["']\w*["']""", "", text)
        text = re.sub(r"<graph(?=[\s>])", '<graph edgedefault="directed"', text)
    text = re.sub(r"""(?<=edgedefault=["'])\w+""", lambda word: word[0].lower(), text)
    graph = networkx.parse_graphml(text, force_multigraph=True)
    if graph.number_of_edges() != sum(tag == "edge" for tag, _ in parts):
        raise InputError("two edges have one id; give each its own")
    _follow_arrows(graph, parts)
    return _found(graph, graph.graph["edge_default"])


def _follow_arrows(graph: Any, parts: list[tuple[str, dict[str, str]]]) -> None:
    """yEd draws an arrowhead at either end of an edge, and a T-bar for inhibition."""
    marked = [(tag, own) for tag, own in parts if tag in ("edge", "Arrows")]
    for (first, edge), (second, heads) in pairwise(marked):
        if (first, second) == ("edge", "Arrows") and graph.is_directed() and "id" in edge:
            ends = edge["source"], edge["target"]
            key = next(key for key in graph[ends[0]][ends[1]] if str(key) == edge["id"])
            own = graph.edges[*ends, key]
            shapes = {ends: heads.get("target", "none"), ends[::-1]: heads.get("source", "none")}
            if drawn := {link: shape for link, shape in shapes.items() if shape != "none"}:
                graph.remove_edge(*ends, key)
                signs = {link: {"sign": "-"} for link, shape in drawn.items() if shape == "t_shape"}
                graph.add_edges_from((*link, key, signs.get(link, {}) | own) for link in drawn)


def gml(text: str) -> Found:
    import networkx

    return _found(networkx.parse_gml(text, label=None), {})


def _found(graph: Any, defaults: dict[str, Any]) -> Found:
    edges: list[Edge] = [
        (first, second, {key: str(value).strip() for key, value in (defaults | own).items()})
        for first, second, own in graph.edges(data=True)
    ]
    names = names_of(
        {key: {k.lower(): v for k, v in own.items()} for key, own in graph.nodes.items()}
    )
    if graph.is_directed():
        return Found(names, edges, [])
    return Found(names, edges + [(j, i, own) for i, j, own in edges if i != j], [UNDIRECTED])
