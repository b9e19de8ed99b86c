"""The readers of graphs, in the order in which they are asked. The list of formats is closed."""

import re
from collections.abc import Callable
from typing import NamedTuple

from symctsn.base import numbers
from symctsn.base.errors import quote
from symctsn.files.graphs import (
    advice,
    arrows,
    edge_list,
    lists,
    markup,
    matrix,
    rules,
    sif,
    tuples,
)
from symctsn.files.graphs.lines import opening
from symctsn.files.graphs.listing import Listing
from symctsn.files.graphs.names import NAME_THE_FORMAT
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source


class Reader(NamedTuple):
    """`claims` tells whether a file is positively of this format, by its suffix and content.

    A format is `declared` if its files open with its name, and `has_columns` if it is a table.
    """

    title: str
    claims: Callable[[Source, Options], bool]
    read: Callable[[Source, Options], Listing]
    declared: bool = False
    has_columns: bool = False


READERS = {
    "graphml": Reader("GraphML", markup.is_graphml, markup.read_graphml, declared=True),
    "sbml": Reader("SBML-qual", markup.is_sbml, markup.read_sbml, declared=True),
    "gml": Reader("GML", markup.is_gml, markup.read_gml, declared=True),
    "dot": Reader("DOT", markup.is_dot, markup.read_dot, declared=True),
    "aeon": Reader("an AEON model", rules.is_aeon, rules.read_aeon),
    "booleannet": Reader("BooleanNet rules", rules.is_booleannet, rules.read_booleannet),
    "bnet": Reader("bnet rules", rules.is_bnet, rules.read_bnet),
    "racipe": Reader(
        "a RACIPE topology", edge_list.is_racipe, edge_list.read_racipe, has_columns=True
    ),
    "sif": Reader("SIF", sif.is_sif, sif.read),
    "arrows": Reader("a list of arrows", arrows.is_list_of_arrows, arrows.read),
    "matrix": Reader("a matrix", matrix.is_matrix, matrix.read),
    "tuples": Reader("a list of tuples", tuples.is_list_of_tuples, tuples.read),
    "lists": Reader("lists of targets", lists.is_lists_of_targets, lists.read),
    "edges": Reader("an edge list", edge_list.is_edge_list, edge_list.read, has_columns=True),
}

_EDGE_LIST = "an edge list, with one 'from,to,sign' a line"
_OTHER_FORMATS = {
    r"\A\s*(?:<.*)?<sbml\b": f"SBML without the qual package; export SBML-qual, or {_EDGE_LIST}",
    r"\A\s*(?:<.*)?<gxl\b": f"GINML; from GINsim, export SBML-qual, or {_EDGE_LIST}",
    r"\A\s*(?:<.*)?<gexf\b": f"GEXF; from Gephi's data laboratory, export {_EDGE_LIST}",
    r"\A\s*<(?:!doctype )?html\b": f"a web page; download the raw file, or {_EDGE_LIST}",
    r"\A\s*<[?!\w]": f"XML of another kind; from the program that made it, export {_EDGE_LIST}",
    r"\Aversion https://git-lfs": "a Git LFS pointer; download the file that it stands for",
    r'\A\s*(?:\[\s*)?\{\s*"': f"JSON; if it holds a network, classify it; else write {_EDGE_LIST}",
    r"^\*(?:vertices|network)\b": f"Pajek's format; with networkx.read_pajek, write {_EDGE_LIST}",
    r"\A%%matrixmarket": f"Matrix Market; read it with scipy.io.mmread, and write {_EDGE_LIST}",
    r"^node\s+\S+\s*\{": f"a MaBoSS model; convert it to bnet, or write {_EDGE_LIST}",
    r"^\.v \d+\s*$": f"truth tables (cnet); convert them to bnet, or write {_EDGE_LIST}",
    r"\A(?:dl\s+n\s*=|nodedef>)": f"UCINET's or GUESS's format; from Gephi, export {_EDGE_LIST}",
    r"^\w+:[ \t]*\n[ \t]*(?:- |[ \t]\w+:)": f"YAML; write {_EDGE_LIST}",
}


def choose_reader(source: Source, options: Options) -> Reader:
    """The reader that the user names, or else the first that claims the file."""
    if options.graph_format is None:
        reader = _first_to_claim(source, options)
    else:
        reader = READERS[numbers.choice(options.graph_format, "graph format", READERS)]
    if options.columns and not reader.has_columns:
        raise source.error(f"--columns is for an edge list, not for {reader.title}; leave it out")
    return reader


def _first_to_claim(source: Source, options: Options) -> Reader:
    """If no reader claims a file, the refusal says what it looks like."""
    for reader in READERS.values():
        if reader.declared and reader.claims(source, options):
            return reader
    if other := _other_format(source):
        raise source.error(f"it looks like {other}")
    if options.columns:
        return READERS["racipe" if edge_list.is_racipe(source, options) else "edges"]
    for reader in READERS.values():
        if not reader.declared and reader.claims(source, options):
            return reader
    line, cell = edge_list.first_cell_with_syntax(source) or (None, "")
    cause = (
        f"no reader of graphs knows it: {quote(cell)} looks like a rule or markup, not a name; "
        f"export {_EDGE_LIST}, or if it is a name, put it in double quotes or {NAME_THE_FORMAT}"
    )
    raise advice.ambiguous(source, cause, line)


def _other_format(source: Source) -> str | None:
    r"""A format that is not read, and what to do about it.

    >>> from symctsn.files.source import example
    >>> _other_format(example("a:\n  - b"))
    "YAML; write an edge list, with one 'from,to,sign' a line"
    """
    start, flags = opening(source), re.IGNORECASE | re.MULTILINE | re.DOTALL
    matches = (what for pattern, what in _OTHER_FORMATS.items() if re.search(pattern, start, flags))
    return next(matches, None)
