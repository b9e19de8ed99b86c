"""GraphML and GML, through NetworkX, with the arrowheads that yEd draws.

NetworkX is told that every graph is directed, so that it keeps the order of each edge's ends.
"""

import re
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, tostring

from symctsn.base.errors import InputError, quote
from symctsn.files.parsers import parsed
from symctsn.files.parsers.parsed import Edge, Parsed
from symctsn.files.xml_tree import below, parse_xml

_STRING = r'"[^"]*+"'
_YED_HEADS = {"none": parsed.NO_HEAD, "t_shape": parsed.BAR}


def graphml(text: str) -> Parsed:
    """NetworkX passes over nested and further graphs in silence, so those are refused."""
    import networkx

    root = parse_xml(text)
    if len(graphs := below(root, "graph")) != 1:
        raise InputError(
            f"it holds {len(graphs)} graphs, nested or in turn; save one, with no groups"
        )
    lines = below(root, "edge")
    ends = {line.get(end) for line in lines for end in ("source", "target")}
    if missing := sorted(map(str, ends - {node.get("id") for node in below(root, "node")})):
        raise InputError(f"an edge ends at {quote(missing[0])}, which is not a node; add it")
    usually_directed = graphs[0].get("edgedefault", "").lower() == "directed"
    graphs[0].set("edgedefault", "directed")
    is_directed = []
    for number, line in enumerate(lines):
        line.set("id", str(number))
        is_directed.append(
            line.attrib.pop("directed", str(usually_directed)).lower() in ("true", "1")
        )
    graph = networkx.parse_graphml(tostring(root, encoding="unicode"), force_multigraph=True)
    drawing = _Drawing()
    for source, target, number, data in graph.edges(keys=True, data=True):
        arrows = next((arrows.attrib for arrows in below(lines[number], "Arrows")), {})
        data |= _yed_label(lines[number], "EdgeLabel")
        edge = (source, target, _as_text(graph.graph["edge_default"] | data))
        drawing.add(edge, is_directed[number], arrows.get("source"), arrows.get("target"))
    for node in below(root, "node"):
        graph.nodes[node.get("id")].update(_yed_label(node, "NodeLabel"))
    return drawing.with_nodes(graph.nodes)


def _yed_label(element: Element, tag: str) -> dict[str, str]:
    """The first label that has text. NetworkX takes the first of all, and only of some styles."""
    texts = [label.text for label in below(element, tag) if label.text and label.text.strip()]
    return {"label": texts[0]} if texts else {}


def gml(text: str) -> Parsed:
    """NetworkX takes keys in lower case only, and repeated edges only in a multigraph."""
    import networkx

    def replace_outside_strings(pattern: str, replacement: str, text: str) -> str:
        return re.sub(rf"({_STRING})|{pattern}", lambda match: match[1] or replacement, text)

    text = re.sub(rf"({_STRING}|\b(?:INF|NAN)\b)|[A-Z]+", lambda m: m[1] or m[0].lower(), text)
    text = replace_outside_strings(r"\bdirected\b", "was_directed", text)
    text = replace_outside_strings(r"\bgraph\s*\[", "graph [ directed 1 multigraph 1 ", text)
    graph = networkx.parse_gml(text, label=None)
    drawing = _Drawing()
    for source, target, data in graph.edges(data=True):
        graphics = data.pop("graphics", None)
        at_source, at_target = _gml_arrows(graphics if isinstance(graphics, dict) else {})
        is_directed = bool(graph.graph.get("was_directed"))
        drawing.add((source, target, _as_text(data)), is_directed, at_source, at_target)
    return drawing.with_nodes(graph.nodes)


def _gml_arrows(graphics: Mapping[str, Any]) -> tuple[str | None, str | None]:
    """The shapes at the source and at the target. GML's own `arrow` only says where heads are.

    >>> _gml_arrows({"sourcearrow": "t_shape"}), _gml_arrows({"arrow": "last"})
    (('t_shape', None), (None, 'standard'))
    """
    where = graphics.get("arrow")
    return (
        graphics.get("sourcearrow", "standard" if where in ("first", "both") else None),
        graphics.get("targetarrow", "standard" if where in ("last", "both") else None),
    )


class _Drawing:
    """Gathers a graph's edges. Arrowheads give the direction of a line that has any."""

    def __init__(self) -> None:
        self._edges: list[Edge] = []
        self._notes: set[str] = set()

    def add(self, edge: Edge, is_directed: bool, *shapes: str | None) -> None:
        """Take in one line, with yEd's shapes at its source and at its target."""
        heads = (_YED_HEADS.get((shape or "none").lower(), parsed.OTHER_HEAD) for shape in shapes)
        if drawn := parsed.edges_by_arrowheads(edge, *heads):
            self._edges += drawn
        elif is_directed:
            self._edges.append(edge)
        else:
            self._edges += parsed.both_ways(edge)
            self._notes.add(parsed.UNDIRECTED)

    def with_nodes(self, nodes: Mapping[Any, Mapping[str, Any]]) -> Parsed:
        lowered = {
            key: {name.lower(): value for name, value in _as_text(data).items()}
            for key, data in nodes.items()
        }
        return Parsed(parsed.choose_names(lowered), self._edges, list(self._notes))


def _as_text(data: Mapping[str, Any]) -> dict[str, str]:
    return {key: str(value).strip() for key, value in data.items() if value is not None}
