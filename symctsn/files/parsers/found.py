"""What a parser gives."""

import re
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

UNDIRECTED = "the graph is undirected, so each edge runs both ways"

Edge = tuple[Hashable, Hashable, dict[str, str]]


class Found(NamedTuple):
    """Each node's name by its key; the edges between keys, with their attributes; and notes."""

    names: Mapping[Any, str]
    edges: list[Edge]
    notes: list[str]


def names_of(nodes: Mapping[Any, Mapping[str, Any]]) -> dict[Any, str]:
    """The nodes' keys; or if those only count, as `n0` and `n1` do, their names or labels."""
    if len({re.sub(r"-?\d+$", "#", str(key)) for key in nodes}) == 1:
        for attribute in ("name", "label"):
            labels = {key: str(own.get(attribute, key)).strip() for key, own in nodes.items()}
            if any(attribute in own for own in nodes.values()) and len(
                {"", *labels.values()}
            ) > len(nodes):
                return labels
    return {key: str(key) for key in nodes}
