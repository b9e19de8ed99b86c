"""DOT, through pydot. NetworkX's conversion would drop subgraphs, defaults and `dir`."""

import re
from collections.abc import Mapping
from itertools import product
from typing import Any

from symctsn.base.errors import InputError, LimitError
from symctsn.base.text import counted
from symctsn.files.parsers.found import UNDIRECTED, Edge, Found, names_of

MAX_DEPTH = 6
"""Subgraphs, one inside another. Each can double pydot's time."""

_SIGNS = {"tee": "-", "normal": "+", "vee": "+"}
_ID = re.compile(r'"((?:[^"\\]|\\.)*)"|<.*>|[^:]*', re.DOTALL)


def dot(text: str) -> Found:
    """A `tee` is negative, and an arrowhead named `normal` or `vee` positive."""
    from pydot.dot_parser import GraphParser

    depth = 0
    for brace in re.findall(r'"(?:[^"\\]|\\.)*+"|([{}])', text):
        if (depth := depth + (brace == "{") - (brace == "}")) > MAX_DEPTH + 1:
            raise LimitError(f"its subgraphs are nested past the limit of {MAX_DEPTH}")
    graph, *more = GraphParser.parser.parse_string(text, parse_all=True)
    if more:
        raise InputError(f"it holds {len(more) + 1} graphs; save one")
    directed = graph.get_type().lower() == "digraph"
    walk = _Walk("forward" if directed else "none")
    walk.visit(graph.obj_dict, {})
    notes = [] if directed else [UNDIRECTED]
    if walk.hidden:
        notes.append(f"skipped {counted(walk.hidden, 'invisible edge')}")
    if walk.headless and directed:
        notes.append(f"read {counted(walk.headless, 'edge')} with dir=none as running both ways")
    return Found(names_of(walk.nodes), walk.edges, notes)


class _Walk:
    """The nodes and edges of pydot's nested dictionaries, in the order of the file."""

    def __init__(self, direction: str) -> None:
        self._direction = direction
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[Edge] = []
        self.hidden = self.headless = 0
        self._named: dict[str, list[str]] = {}
        self._seen: dict[int, list[str]] = {}

    def visit(self, graph: Mapping[str, Any], defaults: dict[str, str]) -> list[str]:
        """Take in a graph's statements, and give the nodes that it mentions."""
        parts = [each for kind in ("nodes", "edges", "subgraphs") for each in graph[kind].values()]
        mentioned = list(self._named.get(graph["name"], []))
        for part in sorted((p for each in parts for p in each), key=lambda p: p["sequence"]):
            own = {_text(k).lower(): _text(str(v), False) for k, v in part["attributes"].items()}
            if part["type"] == "edge":
                tails, heads = (self._ends(point, defaults) for point in part["points"])
                self._link(tails, heads, defaults | own)
                mentioned += tails + heads
            elif part["type"] != "node":
                mentioned += self.visit(part, defaults)
            elif part["name"].lower() == "edge":
                defaults = defaults | own
            elif part["name"].lower() not in ("node", "graph"):
                mentioned += self._ends(part["name"], defaults)
                self.nodes[mentioned[-1]].update(own)
        mentioned = list(dict.fromkeys(mentioned))
        if graph["name"]:
            self._named[graph["name"]] = mentioned
        return mentioned

    def _ends(self, point: Any, defaults: dict[str, str]) -> list[str]:
        if isinstance(point, str):
            self.nodes.setdefault(name := _text(point), {})
            return [name]
        if id(point) not in self._seen:  # In a chain, one subgraph ends two edges.
            self._seen[id(point)] = self.visit(point, defaults)
        return self._seen[id(point)]

    def _link(self, tails: list[str], heads: list[str], own: dict[str, str]) -> None:
        direction = own.get("dir", self._direction).lower()
        if direction not in ("forward", "back", "both", "none"):
            raise InputError("an edge's dir must be forward, back, both or none")
        if "invis" in own.get("style", "").lower():
            self.hidden += len(tails) * len(heads)
            return
        self.headless += len(tails) * len(heads) * (direction == "none")
        for tail, head in product(tails, heads):
            if direction != "back":
                self.edges.append((tail, head, _signed(own, "arrowhead")))
            if direction == "back" or (direction != "forward" and tail != head):
                self.edges.append((head, tail, _signed(own, "arrowtail")))


def _signed(own: dict[str, str], end: str) -> dict[str, str]:
    """Attributes with a sign, where an arrow's shape or a label such as "+" gives one."""
    label, shape = own.get("label", "").strip(), _SIGNS.get(own.get(end, "").lower())
    sign = shape if shape == "-" else label if label in ("+", "-", "−") else shape
    weighted = sign == "+" and re.match("-|−|inhib|repress", own.get("weight", label).lower())
    return {"sign": "-" if weighted else sign, **own} if sign else own


def _text(identifier: str, port: bool = True) -> str:
    """Without its quotation marks, or the port that may follow a node."""
    found = _ID.match(identifier)
    assert found
    if found[1] is not None:
        return found[1].replace('\\"', '"')
    return found[0] if port else identifier
