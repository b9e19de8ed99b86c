"""Libraries' parsers of graphs. These run only in a child process, and import no mathematics."""

import json
from collections.abc import Callable

from symctsn.files.parsers import dot, logical, networkx_graphs, sbml
from symctsn.files.parsers.parsed import Parsed

PARSERS: dict[str, Callable[[str], Parsed]] = {
    "bnet": logical.bnet,
    "aeon": logical.aeon,
    "sbml": sbml.sbml,
    "graphml": networkx_graphs.graphml,
    "gml": networkx_graphs.gml,
    "dot": dot.dot,
}


def parse(data: bytes, form: str) -> bytes:
    """The names, the edges between their positions, and any notes, as JSON."""
    labels, edges, notes = PARSERS[form](data.decode())
    place = {key: position for position, key in enumerate(labels)}
    links = [(place[first], place[second], marks) for first, second, marks in edges]
    return json.dumps([list(labels.values()), links, notes]).encode()
