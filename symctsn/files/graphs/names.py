"""What may be an element's name, where nothing but its shape says that it is one."""

import re
from collections.abc import Collection, Sequence

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs.listing import Entry, first_lines
from symctsn.files.source import Source

NOUN = (
    "(?:node|neuron|cell|unit|element|vertex|root|id|index|idx|name|gene|protein|symbol|species"
    "|region|area|label|interactor|participant|body)"
)
"""What an element may be called in general, as in `source_node` or `Gene 1`."""

NAME_THE_FORMAT = "name the file's format with --graph-format"

_NOTHING = re.compile(r"[!-/:-@\[-`{-~]+|#?(?i:n/a)")
_INDEX = re.compile(r"(?<=\w)(?:\[\w+\]| ?\((?![-+−]|\d*\.\d)[^()!&|=<>]+\))(?<! \(\d\))")
_SYNTAX = re.compile(
    r"[][(){}<>!&|~^¬∧∨⇒]|.=|^\*|\*.|:$|: |--|\s[-+/]\s|^\.\D|^\$.*:|^(?:[-+•]|\d+[.)])\s"
)
_LOGIC = re.compile(r"\b(?:and|or|not|xor)\b|\s[&|]\s|^!", re.IGNORECASE)


def is_syntax(name: str) -> bool:
    """Whether a name holds operators, brackets or markup. An index or a qualifier is none.

    >>> [is_syntax(name) for name in ("Ca2+", "x[1]", "AVA (left)", "p & q", "(0", "b (0.5)")]
    [False, False, False, True, True, True]
    """
    return not name.isalnum() and _SYNTAX.search(_INDEX.sub("", name)) is not None


def check(source: Source, entries: Sequence[Entry], strict: bool) -> None:
    """Refuse what cannot be a name. If `strict`, so is any unquoted sign of another format."""
    lines = first_lines(entries)
    for name, line in lines.items():
        if name and not _is_element(name, lines):
            cause = f"{quote(name)} is not an element; give a name, or a whole number from 0"
            raise source.error(f"{cause}, and one edge a line", line)
        doubtful = strict and (is_syntax(name) or is_formula(name, lines))
        if doubtful and f'"{name}"' not in source.lines[line - 1].replace('""', '"'):
            cause = f"{quote(name)} looks like a rule or markup, not a name"
            raise source.error(f"{cause}; put it in double quotes, or {NAME_THE_FORMAT}", line)
    _check_count(source, entries, lines)
    _check_lone(source, entries, strict)


def _is_element(name: str, names: Collection[str]) -> bool:
    if cells.is_number(name):
        number = cells.value(name)
        return number >= 0 and number.is_integer() and not re.search(r"[.,]\d{3}$", name)
    stem, _, tail = name.rpartition(" ")
    weighted = cells.is_number(tail) and (stem in names or cells.is_number(stem))
    return not weighted and not _NOTHING.fullmatch(name)


def is_formula(name: str, names: Collection[str]) -> bool:
    """Such as `not p`, `p or q` and `-p`, where p is an element."""
    parts = _LOGIC.split(name) if " " in name else re.split(r"^[-+!]", name)
    return len(parts) > 1 and any(part.strip() in names for part in parts)


def _check_count(source: Source, entries: Sequence[Entry], names: Collection[str]) -> None:
    shape = [len(entry.ends) for entry in entries[:2]]
    if shape == [1, 2] and all(map(cells.is_number, names)):
        (lone,) = entries[0].ends
        if cells.value(lone) > max(cells.value(name) for e in entries[1:] for name in e.ends):
            cause = f"{lone} may be the number of elements, or one of them"
            raise source.error(f"{cause}; remove the line, or move it last", entries[0].line)


def _check_lone(source: Source, entries: Sequence[Entry], strict: bool) -> None:
    """Refuse a lone name that is more likely a broken edge."""
    linked = {name for entry in entries if len(entry.ends) == 2 for name in entry.ends}
    seen: set[str] = set()
    alone = []
    for line, ends, _ in entries:
        if len(ends) == 2:
            seen.update(ends)
        elif ends[0] in seen:
            cause = f"{quote(ends[0])} has edges above, so this line lacks its other end"
            raise source.error(f"{cause}; add it, or remove the line", line)
        elif ends[0] not in linked:
            text = source.lines[line - 1].strip()
            is_cell = '"' in text or (text[-1] in ",;" and line != entries[0].line)
            parts = re.split(r"\W+", ends[0])
            joined = strict and parts[1:] and all(parts) and (not linked or set(parts) <= linked)
            if (joined or re.search(r"[\s,;]", ends[0])) and not is_cell:
                cause = f"{quote(ends[0])} may be a title, or an edge with another separator"
                raise source.error(f"{cause}; put # before it, or quote it if it is a name", line)
            alone.append(ends[0])
    if alone:
        source.note(f"read as isolated elements, with no edge: {listed(alone)}")
