"""The readers of graphs, in the order in which they are asked."""

import re
from collections.abc import Callable
from typing import NamedTuple

from symctsn.base import numbers
from symctsn.base.errors import LimitError
from symctsn.files.graphs import arrows, edge_list, lists, markup, matrix, rules, sif, tuples
from symctsn.files.graphs.lines import opening
from symctsn.files.graphs.listing import Hints, Listing
from symctsn.files.source import Source

MAX_LINES = 2_000_000
"""Lines of a graph's file."""


class Reader(NamedTuple):
    """`claims` tells whether a file is positively of this format, by its suffix and content.

    A format is `declared` if its files open with its name.
    """

    title: str
    claims: Callable[[Source, Hints], bool]
    read: Callable[[Source, Hints], Listing]
    declared: bool = False


READERS = {
    "graphml": Reader("GraphML", markup.is_graphml, markup.read_graphml, declared=True),
    "sbml": Reader("SBML-qual", markup.is_sbml, markup.read_sbml, declared=True),
    "gml": Reader("GML", markup.is_gml, markup.read_gml, declared=True),
    "dot": Reader("DOT", markup.is_dot, markup.read_dot, declared=True),
    "aeon": Reader("an AEON model", rules.is_aeon, rules.read_aeon),
    "booleannet": Reader("BooleanNet rules", rules.is_booleannet, rules.read_booleannet),
    "bnet": Reader("bnet rules", rules.is_bnet, rules.read_bnet),
    "racipe": Reader("a RACIPE topology", edge_list.is_racipe, edge_list.read_racipe),
    "sif": Reader("SIF", sif.claims, sif.read),
    "arrows": Reader("a list of arrows", arrows.claims, arrows.read),
    "matrix": Reader("a matrix", matrix.claims, matrix.read),
    "tuples": Reader("a list of tuples", tuples.claims, tuples.read),
    "lists": Reader("lists of targets", lists.claims, lists.read),
    "edges": Reader("an edge list", edge_list.claims, edge_list.read),
}

_CONVERT = "save it as GraphML, SIF or an edge list"
_FOREIGN = {
    r"\A\s*(?:<.*)?<sbml\b": "SBML without the qual package; export a logical model as SBML-qual",
    r"\A\s*(?:<.*)?<gxl\b": "GINML; export it from GINsim as SBML-qual",
    r"\A\s*(?:<.*)?<gexf\b": f"GEXF; {_CONVERT}",
    r"\A\s*<(?:!doctype )?html\b": "a web page; download the raw file",
    r"\A\s*<[?!\w]": f"XML of another kind; {_CONVERT}",
    r"\Aversion https://git-lfs": "a Git LFS pointer; download the file that it stands for",
    r'\A\s*(?:\[\s*)?\{\s*"': f"JSON; if it holds a network, classify it, and else {_CONVERT}",
    r"^\*(?:vertices|network)\b": f"Pajek's format; {_CONVERT}",
    r"\A%%matrixmarket": "Matrix Market; read it with SciPy, for Architecture.from_adjacency",
    r"^node\s+\S+\s*\{": "a MaBoSS model; convert it to bnet or SBML-qual",
    r"^\.v \d+\s*$": "truth tables (cnet); convert them to bnet or SBML-qual",
    r"\A(?:dl\s+n\s*=|nodedef>)": f"UCINET's or GUESS's format; {_CONVERT}",
    r"^\w+:[ \t]*\n[ \t]*(?:- |[ \t]\w+:)": f"YAML; {_CONVERT}",
}


def reader_named(name: object) -> Reader:
    """The reader that a user names."""
    return READERS[numbers.choice(name, "graph format", READERS)]


def reader_for(source: Source, hints: Hints) -> Reader:
    """The first reader that claims a file. With none, a refusal says what the file looks like."""
    if len(source.lines) > MAX_LINES:
        raise source.error(f"it is past the limit of {MAX_LINES:,} lines", kind=LimitError)
    flags, start = re.IGNORECASE | re.MULTILINE | re.DOTALL, opening(source)
    foreign = next((what for sign, what in _FOREIGN.items() if re.search(sign, start, flags)), None)
    for reader in READERS.values():
        if (reader.declared or not foreign) and reader.claims(source, hints):
            return reader
    if foreign:
        raise source.error(f"it looks like {foreign}")
    raise edge_list.objection(source)
