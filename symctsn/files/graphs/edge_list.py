"""From an edge list's names or numbers to an architecture."""

import re
from collections import Counter
from itertools import count, islice

from symctsn.base import limits
from symctsn.base.errors import LimitError, quote
from symctsn.base.text import counted, listed
from symctsn.files import cells
from symctsn.files.graphs.edge_rows import Entry, read_entries
from symctsn.files.source import Source
from symctsn.model.architecture import Architecture
from symctsn.model.signs import sign_of, signed_links


def read(source: Source, n: int | None, signed: bool, self_loops: str) -> Architecture:
    """The file's graph, with isolated elements added if `n` asks for more."""
    entries = read_entries(source, signed)
    first_lines: dict[str, int] = {}
    for entry in entries:
        for name in entry.ends:
            first_lines.setdefault(name, entry.line)
    if not first_lines and n is None:
        raise source.error("there are no edges or elements; list one edge a line, as 'a,b'")
    for name, line in first_lines.items():
        _check_name(source, name, line, first_lines)
    if all(map(cells.is_number, first_lines)):
        index, names = _numbered(source, entries, first_lines, n)
    else:
        index, names = _named(source, list(first_lines), n)
    if n is not None and n < len(names):
        cause = f"the file has {len(names)} elements, not {n}; leave N out, or give {len(names)}"
        raise source.error(f"{cause} or more")
    edges = [(index[ends[0]], index[ends[1]]) for _, ends, _ in entries if len(ends) == 2]
    if self_loops == "all" and (loops := sorted({i for i, j in edges if i == j})):
        source.note(
            f"the self-loop of {listed(names[i] for i in loops)} adds nothing, because every "
            "element has a self-weight from the ensemble"
        )
    if repeats := len(edges) - len(set(edges)):
        source.note(f"{counted(repeats, 'repeated edge')} counted once")
    signs = _signs(source, [entry for entry in entries if len(entry.ends) == 2]) if signed else None
    if signs and (both := len(set(zip(edges, signs, strict=True))) - len(set(edges))):
        source.note(f"{counted(both, 'edge')} with different signs read as unsigned")
    with source.blamed():
        return Architecture(len(names), edges, names, **signed_links(edges, signs, self_loops))


def _signs(source: Source, entries: list[Entry]) -> list[int]:
    """The sign of each edge, from the first of its other cells."""
    marks = [entry.extras[0] if entry.extras else "" for entry in entries]
    if entries and not any(marks):
        raise source.error("no edge has a sign; give each a third cell, such as 1 or -1")
    if "2" in marks and set(marks) <= {"1", "2"}:
        raise source.error("2 may be a weight, or a code for inhibition; write signs as 1 and -1")
    signs = []
    for entry, mark in zip(entries, marks, strict=True):
        with source.blamed(entry.line):
            signs.append(sign_of(cells.value(mark) if cells.is_number(mark) else mark))
    if unsigned := [entry.line for entry, sign in zip(entries, signs, strict=True) if not sign]:
        source.note(f"read as unsigned, since it has no sign: line {listed(unsigned)}")
    return signs


def _check_name(source: Source, name: str, line: int, names: dict[str, int]) -> None:
    if not name:
        raise source.error("one end of the edge is empty; fill it in", line)
    stem, _, tail = name.rpartition(" ")
    if cells.is_number(name):
        number = cells.value(name)
        sound = number >= 0 and number.is_integer() and not re.search(r"[.,]\d{3}$", name)
    else:
        weighted = cells.is_number(tail) and (stem in names or cells.is_number(stem))
        sound = not weighted and not re.fullmatch(r"[!-/:-@\[-`{-~]+|#?(?i:n/a)", name)
    if not sound:
        cause = f"{quote(name)} is not an element; give a name, or a whole number from 0"
        raise source.error(f"{cause}, and one edge a line", line)


def _numbered(
    source: Source, entries: list[Entry], first_lines: dict[str, int], n: int | None
) -> tuple[dict[str, int], list[str]]:
    """Elements numbered from 0 if there is a 0, and else from 1."""
    numbers = {name: int(cells.value(name)) for name in first_lines}
    start = 1 if numbers and 0 not in numbers.values() else 0
    for name, number in numbers.items():
        if number - start >= limits.MAX_GRAPH:
            cause = f"element {quote(name)} is past the limit of {limits.MAX_GRAPH} elements"
            raise source.error(f"{cause}; renumber, or use names", first_lines[name], LimitError)
    if entries[1:] and len(entries[0].ends) == 1 and len(entries[1].ends) == 2:
        lone = numbers[entries[0].ends[0]]
        if lone > max(numbers[name] for entry in entries[1:] for name in entry.ends):
            cause = f"{lone} may be the number of elements, or one of them"
            raise source.error(f"{cause}; remove the line, or move it last", entries[0].line)
    used = set(numbers.values())
    size = max(used, default=-1) + 1 - start
    if n is None and (unused := [i for i in range(start, start + size) if i not in used]):
        source.note(f"numbering from {start} leaves these elements isolated: {listed(unused)}")
    names = [str(start + i) for i in range(max(size, n or 0))]
    return {name: number - start for name, number in numbers.items()}, names


def _named(source: Source, names: list[str], n: int | None) -> tuple[dict[str, int], list[str]]:
    """Elements in the order of their first mention."""
    index = {name: position for position, name in enumerate(names)}
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        source.note(f"names that differ only in letter case are kept apart: {listed(alike)}")
    spare = (name for k in count(1) if (name := f"unnamed{k}") not in index)
    return index, [*names, *islice(spare, max((n or 0) - len(names), 0))]
