"""GraphML and GML, through NetworkX."""

import re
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
    return _found(graph, graph.graph["edge_default"])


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
