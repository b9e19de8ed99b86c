"""Each element, and the targets that it feeds: `a: b, c`."""

import re

from symctsn.base.errors import quote
from symctsn.files import cells, table
from symctsn.files.graphs import lines, names
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.listing import Entry, Hints, Listing
from symctsn.files.source import Source

_LIST = re.compile(r'\s*+("[^"]*"|[^:,;"{]+?)\s*+:(\s.*)?')


def claims(source: Source, hints: Hints) -> bool:
    """Most lines open with a name, a colon and a space."""
    listed = [_LIST.fullmatch(text) is not None for _, text in lines.sample(source)]
    return 2 * sum(listed) > len(listed) and not find_header(source)


def read(source: Source, hints: Hints) -> Listing:
    """Commas separate the targets, or spaces if the file has no comma."""
    found = []
    for line, text in lines.statements(source, 100 * lines.MAX_LINE):
        if not (parts := _LIST.fullmatch(text)):
            raise source.error(f"{quote(text)} is not a list; write it as 'a: b, c'", line)
        found.append(
            (
                line,
                table.tidy(parts[1].strip('"')),
                (parts[2] or "").strip(" \t,;").removeprefix("[").removesuffix("]"),
            )
        )
    heads = {head for _, head, _ in found}
    marks = [mark for mark in ";," if any(mark in lines.unquoted(rest) for *_, rest in found)]
    entries = []
    for line, head, rest in found:
        targets = [rest] if rest in heads else table.split(rest, [*marks, table.SPACE][0])
        for target in filter(None, targets):
            spaced = " " in target and target not in heads and f'"{target}"' not in rest
            odd = cells.is_number(target) != cells.is_number(head) or target.lower() in (
                "and",
                "or",
                "not",
            )
            if (spaced or odd) and target not in heads and not hints.named:
                cause = f"{quote(target)} may not be an element; give it a line of its own"
                raise source.error(
                    f"{cause}, as {quote(target + ':')}, or {names.NAME_THE_FORMAT}", line
                )
            entries.append(Entry(line, (head, target)))
    names.check(source, entries, strict=not hints.named)
    return Listing([*entries, *(Entry(line, (head,)) for line, head, _ in found)], numbered=True)
