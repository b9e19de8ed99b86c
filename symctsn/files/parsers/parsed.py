"""What a parser gives."""

import re
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

UNDIRECTED = "each undirected edge is read as running both ways"

ARROWHEAD = "<arrowhead>"
"""The attribute that says how an edge's end is drawn, in a format that draws."""

NO_HEAD, ARROW, OTHER_HEAD, BAR, DEFAULT_BAR = "none", "arrow", "other", "bar", "default bar"
"""Its values. An `ARROW` is an ordinary head that the file asks for by name."""

Edge = tuple[Hashable, Hashable, dict[str, str]]


class Parsed(NamedTuple):
    """Each node's name by its key; the edges between keys, with their attributes; and notes."""

    names: Mapping[Any, str]
    edges: list[Edge]
    notes: list[str]


def edges_by_arrowheads(edge: Edge, at_source: str, at_target: str) -> list[Edge]:
    """An edge toward each end of a drawn line that has an arrowhead.

    >>> edges_by_arrowheads(("a", "b", {}), at_source=BAR, at_target=NO_HEAD)
    [('b', 'a', {'<arrowhead>': 'bar'})]
    """
    source, target, attributes = edge
    ends = dict.fromkeys([(source, target, at_target), (target, source, at_source)])
    return [
        (start, end, {**attributes, ARROWHEAD: head})
        for start, end, head in ends
        if head != NO_HEAD
    ]


def both_ways(edge: Edge) -> list[Edge]:
    """The edges that an undirected line stands for."""
    source, target, attributes = edge
    return [edge] if source == target else [edge, (target, source, attributes)]


def choose_names(nodes: Mapping[Any, Mapping[str, Any]]) -> dict[Any, str]:
    """The nodes' keys; or if those only count, their names or labels, provided that all differ.

    >>> choose_names({"n0": {"label": "p53"}, "n1": {"label": "Mdm2"}})
    {'n0': 'p53', 'n1': 'Mdm2'}
    >>> choose_names({"p53": {"label": "guardian"}, "Mdm2": {}})
    {'p53': 'p53', 'Mdm2': 'Mdm2'}
    """
    keys_only_count = len({re.sub(r"-?\d+$", "#", str(key)) for key in nodes}) == 1
    for attribute in ("name", "label"):
        if keys_only_count and any(attribute in node for node in nodes.values()):
            labels = {key: str(node.get(attribute, key)).strip() for key, node in nodes.items()}
            if len(set(labels.values()) - {""}) == len(nodes):
                return labels
    return {key: str(key) for key in nodes}
