"""DOT, as Graphviz itself reads it: with its scopes, defaults and `strict`."""

import os
import re
import tempfile
from typing import Any

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import counted
from symctsn.files.parsers import parsed
from symctsn.files.parsers.parsed import Edge, Parsed

_STRING_OR_COMMENT = re.compile(
    r'"(?:[^"\\]|\\.)*+"|<(?:[^<>]|<[^<>]*+>)*+>|/\*.*?\*/|(?://|#)[^\n]*+', re.DOTALL
)
_EDGE_DEFAULTS = re.compile(r"\bedge(?=\s*\[)", re.IGNORECASE)
_STDERR = 2


def dot(text: str) -> Parsed:
    """The edges that Graphviz would draw, each with its arrowhead."""
    text = re.sub(r"\bcharset(?=\s*=)", "former_charset", text)  # The text is decoded already.
    graph = _read(text)
    _check_one_graph(text)
    # Graphviz does not say which attributes are defaults. These edges have only their own.
    without_defaults = _read(_EDGE_DEFAULTS.sub("node", text))
    usual_direction = "forward" if graph.is_directed() else "none"
    edges: list[Edge] = []
    invisible = headless = 0
    for line, bare_line in zip(graph.edges(), without_defaults.edges(), strict=True):
        attributes, own = _attributes(line), _attributes(bare_line)
        if "invis" in attributes.get("style", "").lower():
            invisible += 1
            continue
        edge = (str(line[0]), str(line[1]), attributes)
        direction = attributes.get("dir", usual_direction).lower()
        if direction not in ("forward", "back", "both", "none"):
            raise InputError("an edge's dir must be forward, back, both or none")
        at_source = at_target = parsed.NO_HEAD
        if direction in ("forward", "both"):
            at_target = _arrowhead(attributes.get("arrowhead", ""), is_own="arrowhead" in own)
        if direction in ("back", "both"):
            at_source = _arrowhead(attributes.get("arrowtail", ""), is_own="arrowtail" in own)
        drawn = parsed.edges_by_arrowheads(edge, at_source, at_target)
        edges += drawn or _edges_by_direction(edge, direction)
        headless += not drawn
    notes = []
    if headless and graph.is_directed():
        notes.append(
            f"{counted(headless, 'edge')} with no arrowhead: read both ways if dir is none or "
            "both, and else as written. An arrowtail counts only with dir=back or dir=both"
        )
    elif headless:
        notes.append(parsed.UNDIRECTED)
    if invisible:
        notes.append(f"skipped {counted(invisible, 'invisible edge')}")
    nodes = {str(node): _attributes(node) for node in graph.nodes()}
    return Parsed(parsed.choose_names(nodes), edges, notes)


def _read(text: str) -> Any:
    """Graphviz reports a fault only on the standard error, and may still give part of a graph."""
    from pygraphviz import AGraph, DotError

    graph = AGraph()
    with tempfile.TemporaryFile() as file, tempfile.TemporaryFile() as messages:
        file.write(text.encode())
        file.seek(0)
        stderr = os.dup(_STDERR)
        os.dup2(messages.fileno(), _STDERR)
        try:
            graph.read(file)
        except DotError:
            graph = None
        finally:
            os.dup2(stderr, _STDERR)
            os.close(stderr)
        messages.seek(0)
        complaint = messages.readline().decode(errors="replace").partition(": ")[2].strip()
    if "memory exhausted" in complaint:
        raise LimitError("it is nested too deeply for Graphviz")
    if "badly delimited number" in complaint:
        raise InputError(f"Graphviz says {quote(complaint, 160)}; put the name in double quotes")
    if graph is None or "syntax error" in complaint:
        raise InputError(f"it is malformed or cut short ({quote(complaint, 160)}); mend it")
    try:
        graph.nodes()
    except TypeError:
        raise InputError("a node's name is empty or starts with %; rename it") from None
    return graph


def _check_one_graph(text: str) -> None:
    """Graphviz stops at the brace that closes the first graph, and says nothing of the rest."""
    code, depth = _STRING_OR_COMMENT.sub(" ", text), 0
    for brace in re.finditer("[{}]", code):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0 and (rest := code[brace.end() :].strip("; \t\n")):
            raise InputError(f"{quote(rest)} follows the end of the graph; save one graph")


def _attributes(node_or_edge: Any) -> dict[str, str]:
    r"""Those that are set. The label `\N` only stands for the node's name."""
    given = node_or_edge.attr.to_dict()
    return {key.lower(): value.strip() for key, value in given.items() if value not in ("", r"\N")}


def _arrowhead(shape: str, is_own: bool) -> str:
    """What one of Graphviz's arrow shapes shows. It may have several parts, and modifiers.

    >>> [_arrowhead(shape, True) for shape in ("nonetee", "ltee", "vee", "odot", "", "nonenone")]
    ['bar', 'bar', 'arrow', 'other', 'other', 'none']
    """
    shape = shape.lower()
    if "tee" in shape:
        return parsed.BAR if is_own else parsed.DEFAULT_BAR
    if re.fullmatch("(?:none)+", shape):
        return parsed.NO_HEAD
    return parsed.ARROW if shape in ("normal", "vee") else parsed.OTHER_HEAD


def _edges_by_direction(edge: Edge, direction: str) -> list[Edge]:
    """The edges of a line that has no arrowhead."""
    source, target, attributes = edge
    if direction == "forward":
        return [edge]
    return [(target, source, attributes)] if direction == "back" else parsed.both_ways(edge)
