"""Edges in brackets, as Python prints them: `(0, 1)`, or `[('a', 'b', -0.5), ...]`."""

import re
from collections.abc import Iterator

from symctsn.base.errors import quote
from symctsn.files import table
from symctsn.files.graphs import headless, lines
from symctsn.files.graphs.limits import SHORT_LINE
from symctsn.files.graphs.listing import Listing
from symctsn.files.graphs.options import Options
from symctsn.files.graphs.rows import SplitLine
from symctsn.files.source import Source

_TEXT = r"""'[^']*+'|"[^"]*+\""""
_TOKEN = re.compile(
    rf"""\{{\s*+(?:['"]\w+['"]:[^{{}}]*+)?\}}|{_TEXT}|[][(){{}}]|[^][(){{}}\s,;]++"""
)
_START = re.compile(r"\s*(?:\w+\s*=\s*)?(?:\w+\((?=\[))?(?=[\[({])")
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_FIRST_PAIR = re.compile(r"[\[({\s]++[^][(){}]+?[,;\s][^])}]+[])}]")
_MAX_DEPTH = 4


def is_list_of_tuples(source: Source, options: Options) -> bool:
    """An opening bracket, and a pair of cells before the first one closes.

    >>> from symctsn.files.source import example
    >>> [is_list_of_tuples(example(text), Options()) for text in ("edges = [(0, 1)]", "(a) b")]
    [True, False]
    """
    text = lines.opening(source)[: SHORT_LINE.most]
    start = _START.match(text)
    return bool(start and _FIRST_PAIR.match(text, start.end()))


def read(source: Source, options: Options) -> Listing:
    """Each innermost group is an edge."""
    rows = list(innermost_groups(source))
    for line, cells, _ in rows:
        if len(cells) not in (2, 3):
            cause = f"{quote(', '.join(cells))} is not an edge"
            raise source.error(f"{cause}; write (from, to) or (from, to, weight)", line)
    return headless.from_rows(source, rows, strict=False)


def innermost_groups(source: Source) -> Iterator[SplitLine]:
    """The cells of each innermost group, with its line and any dictionary of attributes."""
    closers: list[str] = []
    row: SplitLine | None = None
    line = 0
    for index, (line, text) in enumerate(lines.statements(source)):
        start = _START.match(text) if index == 0 else None
        if start and start[0].endswith("("):  # As in `array([`.
            closers.append(")")
        for token in _TOKEN.findall(text, start.end() if start else 0):
            if token in _PAIRS and not (row and row.cells) and len(closers) < _MAX_DEPTH:
                closers.append(_PAIRS[token])
                row = SplitLine(line, [], {})
            elif closers and token == closers[-1]:
                closers.pop()
                if row and row.cells:
                    yield row
                row = None
            elif row and token[0] == "{" and len(token) > 1:
                row.attributes.update(lines.attributes(token))
            elif row and token[0] in "'\"":
                row.cells.append(table.tidy(token[1:-1]))
            elif row and not re.search(r"[][(){}<>=|&!:]", token):
                row.cells.append(table.tidy(token))
            else:
                cause = f"{quote(token)} is out of place; write each edge as (from, to)"
                raise source.error(cause, line)
    if closers:
        raise source.error("a bracket is never closed; the file may be cut short", line)
