"""Edges in brackets, as Python prints them: `(0, 1)`, or `[('a', 'b', -0.5), ...]`."""

import re
from collections.abc import Iterator

from symctsn.base.errors import quote
from symctsn.files import table
from symctsn.files.graphs import edge_list, lines
from symctsn.files.graphs.listing import Hints, Listing
from symctsn.files.source import Source

_TEXT = r"""'[^']*+'|"[^"]*+\""""
_TOKEN = re.compile(
    rf"""\{{\s*+(?:['"]\w+['"]:[^{{}}]*+)?\}}|{_TEXT}|[][(){{}}]|[^][(){{}}\s,;]++"""
)
_START = re.compile(r"\s*(?:\w+\s*=\s*)?(?:\w+\((?=\[))?(?=[\[({])")
_PAIRS = {"(": ")", "[": "]", "{": "}"}


def claims(source: Source, hints: Hints) -> bool:
    """An opening bracket, and a pair of cells before the first one closes."""
    start = lines.opening(source)[: lines.MAX_LINE]
    found = _START.match(start)
    return bool(
        found and re.match(r"[\[({\s]++[^][(){}]+?[,;\s][^])}]+[])}]", start[found.end() :])
    )


def read(source: Source, hints: Hints) -> Listing:
    """Each innermost group is an edge."""
    found = list(rows(source))
    for line, row, _ in found:
        if len(row) not in (2, 3):
            cause = (
                f"{quote(', '.join(row))} is not an edge; write (from, to) or (from, to, weight)"
            )
            raise source.error(cause, line)
    return edge_list.bare(source, found, hints._replace(named=True))


def rows(source: Source) -> Iterator[edge_list.Row]:
    """The cells of each innermost group, with its line and any dictionary of attributes."""
    opened: list[str] = []
    row: edge_list.Row | None = None
    line = 0
    for index, (line, text) in enumerate(lines.statements(source)):
        start = _START.match(text) if index == 0 else None
        opened += ")" * bool(start and start[0].endswith("("))
        for token in _TOKEN.findall(text, start.end() if start else 0):
            if token in _PAIRS and not (row and row[1]) and len(opened) < 4:
                opened.append(_PAIRS[token])
                row = line, [], {}
            elif opened and token == opened[-1]:
                opened.pop()
                if row and row[1]:
                    yield row
                row = None
            elif row and token[0] == "{" and token[1:]:
                row[2].update(lines.attributes(token))
            elif row and (token[0] in "'\"" or not re.search(r"[][(){}<>=|&!:]", token)):
                row[1].append(table.tidy(token[1:-1] if token[0] in "'\"" else token))
            else:
                cause = f"{quote(token)} is out of place; write each edge as (from, to)"
                raise source.error(cause, line)
    if opened:
        raise source.error("a bracket is never closed; the file may be cut short", line)
