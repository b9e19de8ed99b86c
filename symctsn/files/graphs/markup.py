"""Formats that open with their own name: GraphML, SBML-qual, GML and DOT."""

import re

from symctsn.files import table
from symctsn.files.graphs import foreign
from symctsn.files.graphs.lines import opening
from symctsn.files.graphs.listing import Hints, Listing
from symctsn.files.source import Source

_PROLOG = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]*+\[.*?\])?[^>]*+>)*+"
_FLAGS = re.IGNORECASE | re.DOTALL
_STRING = r'"[^"]*+"'


def is_graphml(source: Source, hints: Hints) -> bool:
    return re.match(rf"{_PROLOG}<(?:\w+:)?graphml\b", opening(source), _FLAGS) is not None


def is_sbml(source: Source, hints: Hints) -> bool:
    qualitative = any("qualitativeSpecies" in line for line in source.lines)
    return qualitative and re.match(rf"{_PROLOG}<sbml\b", opening(source), _FLAGS) is not None


def is_gml(source: Source, hints: Hints) -> bool:
    start = rf"\s*+(?:(?!graph\b)\w++\s++(?:{_STRING}|[\d.]++)\s++)*+graph\s*+\["
    return re.match(start, opening(source), _FLAGS) is not None


def is_dot(source: Source, hints: Hints) -> bool:
    start = rf"(?:\s++|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:{_STRING}|[\w.]++)?\s*+\{{"
    return re.match(start, opening(source), _FLAGS) is not None


def read_graphml(source: Source, hints: Hints) -> Listing:
    return Listing(foreign.parse(source, "graphml", _xml(source)))


def read_sbml(source: Source, hints: Hints) -> Listing:
    return Listing(foreign.parse(source, "sbml", _xml(source)))


def read_gml(source: Source, hints: Hints) -> Listing:
    """NetworkX takes keys in lower case only, and repeated edges only in a multigraph."""
    text = "\n".join(line for _, line in table.content(source))
    text = re.sub(rf"({_STRING}|\b(?:INF|NAN)\b)|[A-Z]+", lambda m: m[1] or m[0].lower(), text)
    text = re.sub(rf"({_STRING})|\bgraph\s*\[", lambda m: m[1] or "graph [ multigraph 1 ", text)
    return Listing(foreign.parse(source, "gml", text))


def read_dot(source: Source, hints: Hints) -> Listing:
    return Listing(foreign.parse(source, "dot", "\n".join(source.lines)))


def _xml(source: Source) -> str:
    """The text, which is decoded already, less its declaration."""
    text = "\n".join(source.lines)
    if found := re.search(
        r"<!ENTITY|<!DOCTYPE[^>]{0,200}(?:SYSTEM|PUBLIC|\[)|/XInclude", text, _FLAGS
    ):
        cause = "XML entities and external references are never followed; remove them"
        raise source.error(cause, text.count("\n", 0, found.start()) + 1)
    return re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
