"""Formats that open with their own name: GraphML, SBML-qual, GML and DOT."""

import re

from symctsn.files import table
from symctsn.files.graphs import drawings, foreign
from symctsn.files.graphs.lines import opening
from symctsn.files.graphs.listing import Entry, Listing, mark_names
from symctsn.files.graphs.options import Options
from symctsn.files.parsers.parsed import ARROWHEAD
from symctsn.files.source import Source

_PROLOG = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]*+\[.*?\])?[^>]*+>)*+"
_FLAGS = re.IGNORECASE | re.DOTALL
_REFERENCE = re.compile(r"<!ENTITY|<!DOCTYPE[^>]{0,200}(?:SYSTEM|PUBLIC|\[)|/XInclude", _FLAGS)
_STRING = r'"[^"]*+"'


def is_graphml(source: Source, options: Options) -> bool:
    """Its root element is `graphml`."""
    return re.match(rf"{_PROLOG}<(?:\w+:)?graphml\b", opening(source), _FLAGS) is not None


def is_sbml(source: Source, options: Options) -> bool:
    """Its root element is `sbml`, and it has the species of the qual package."""
    qualitative = any("qualitativeSpecies" in line for line in source.lines)
    return qualitative and re.match(rf"{_PROLOG}<sbml\b", opening(source), _FLAGS) is not None


def is_gml(source: Source, options: Options) -> bool:
    r"""It opens with `graph [`, after any keys and their values.

    >>> from symctsn.files.source import example
    >>> is_gml(example('Creator "yFiles"\ngraph\n['), Options())
    True
    """
    start = rf"\s*+(?:(?!graph\b)\w++\s++(?:{_STRING}|[\d.]++)\s++)*+graph\s*+\["
    return re.match(start, opening(source), _FLAGS) is not None


def is_dot(source: Source, options: Options) -> bool:
    """It opens with `graph` or `digraph`, and a brace.

    >>> from symctsn.files.source import example
    >>> is_dot(example('/* Figure 2 */ strict digraph "my circuit" {'), Options())
    True
    """
    start = rf"(?:\s++|/\*.*?\*/)*+(?:strict\s++)?(?:di)?graph\b\s*+(?:{_STRING}|[\w.]++)?\s*+\{{"
    return re.match(start, opening(source), _FLAGS) is not None


def read_graphml(source: Source, options: Options) -> Listing:
    return _with_any_arrowheads(source, foreign.parse(source, "graphml", _xml(source)), options)


def read_sbml(source: Source, options: Options) -> Listing:
    return Listing(foreign.parse(source, "sbml", _xml(source)))


def read_gml(source: Source, options: Options) -> Listing:
    text = "\n".join(line for _, line in table.content(source))
    return _with_any_arrowheads(source, foreign.parse(source, "gml", text), options)


def read_dot(source: Source, options: Options) -> Listing:
    entries = foreign.parse(source, "dot", "\n".join(source.lines))
    return Listing(drawings.with_signs(source, entries, options, layout_weights=True))


def _with_any_arrowheads(source: Source, entries: list[Entry], options: Options) -> Listing:
    """A file from yEd is a drawing. In any other, the attributes are like a table's columns."""
    if ARROWHEAD in mark_names(entries):
        entries = drawings.with_signs(source, entries, options)
    return Listing(entries)


def _xml(source: Source) -> str:
    """The text, which is decoded already, less its declaration."""
    text = "\n".join(source.lines)
    if reference := _REFERENCE.search(text):
        cause = "XML entities and external references are never followed; remove them"
        raise source.error(cause, text.count("\n", 0, reference.start()) + 1)
    return re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
