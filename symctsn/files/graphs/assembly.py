"""From any reader's entries to an architecture, with a note for whatever is not used."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import count, islice
from typing import NamedTuple

from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import counted, listed
from symctsn.files import cells
from symctsn.files.graphs import marks
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry, Listing, first_lines
from symctsn.files.source import Source
from symctsn.model.architecture import Architecture
from symctsn.model.signs import signed_links


class Use(NamedTuple):
    """The user's choices."""

    n: int | None
    signed: bool
    self_loops: str
    skip_zero: bool


def assemble(source: Source, listing: Listing, use: Use) -> tuple[Architecture, str]:
    """The graph, and the counts of what the file has."""
    index, names = _elements(source, listing, use.n)
    edges = [entry for entry in listing.entries if len(entry.ends) == 2]
    columns = dict.fromkeys(name for edge in edges for name in edge.marks)
    weight, column = marks.weight_column(columns), marks.sign_column(edges, columns, listing.codes)
    if (numeric := column if weight is None else weight) is not None:
        edges = _settle_zeros(source, edges, numeric, use.skip_zero)
    signs = _signs(source, listing, edges, column, use.signed)
    taken = {weight, column if any(signs or ()) else None}
    if column == SOLE:
        taken.update(listing.columns)
    source.note_ignored("column", [name for name in listing.columns if name not in taken])
    links = [(index[first], index[second]) for _, (first, second), _ in edges]
    if repeats := len(links) - len(set(links)):
        source.note(f"{counted(repeats, 'repeated edge')} counted once")
    held = signed_links(links, signs, "listed")
    loops = {names[i] for i in held["self_loops"]}
    signed = sum(map(abs, [*held["signs"].values(), *held["self_loops"].values()]))
    if use.signed:
        _note_unsigned(source, edges, signs or [], listing.plain)
        if column == weight and len(columns) > 1 and min(signs or [0]) > 0:
            source.note(f"the signs are those of {quote(column)}, and so are all positive")
    _note_unused(source, signed * (not use.signed), sorted(loops) * (use.self_loops == "all"))
    with source.blamed():
        used = signed_links(links, signs if use.signed else None, use.self_loops)
        graph = Architecture(len(names), links, names, **used)
    found = [
        counted(graph.n, "element"),
        counted(len(graph.edges), "edge"),
        counted(signed, "sign") + " (not used)" * bool(signed and not use.signed),
        counted(len(loops), "self-loop") + " (not used)" * bool(loops and use.self_loops == "all"),
    ]
    return graph, ", ".join(found)


def _settle_zeros(source: Source, edges: list[Entry], weight: str, skip: bool) -> list[Entry]:
    zeros = {m for m in {edge.marks.get(weight, "") for edge in edges} if cells.value(m) == 0}
    if skip:
        return [edge for edge in edges if edge.marks.get(weight) not in zeros]
    if idle := [edge for edge in edges if edge.marks.get(weight) in zeros]:
        source.note(
            f"a weight of 0 still counts as an edge, in {counted(len(idle), 'row')} "
            f"({marks.places(idle)}); --skip-zero drops them"
        )
    return edges


def _signs(
    source: Source, listing: Listing, edges: list[Entry], column: str | None, wanted: bool
) -> list[int] | None:
    """Signs that are not wanted are only counted, so a fault in them stops nothing."""
    if listing.plain and not wanted:
        return None
    try:
        return marks.read_signs(source, edges, column, listing.codes)
    except InputError:
        if wanted:
            raise
    if column is None:
        return None
    if column == UNNAMED:
        source.note("ignored the cell beside each edge's ends, which is not always a sign")
    known = [marks.sign(edge.marks.get(column, "")) for edge in edges]
    return [sign or 0 for sign in known] if None in known else None


def _note_unsigned(source: Source, edges: list[Entry], signs: list[int], plain: bool) -> None:
    seen: dict[tuple[str, ...], int] = {}
    pairs = list(zip(edges, signs, strict=True))
    if both := [edge for edge, sign in pairs if seen.setdefault(edge.ends, sign) != sign]:
        source.note(f"read as unsigned, since it is given with both signs: {marks.places(both)}")
    if unsigned := [edge for edge, sign in pairs if not sign]:
        source.note(f"read as unsigned, since it has no one sign: {marks.places(unsigned)}")
    if plain and edges:
        source.note("every arrow is read as positive; write -| for a negative one")


def _note_unused(source: Source, signs: int, loops: Sequence[str]) -> None:
    """One note for the signs and the self-loops that the options leave out."""
    held, ways = [], []
    if signs:
        held.append(counted(signs, "sign"))
        ways.append("--signed (signed=True) applies the signs")
    if loops:
        held.append(f"a self-loop on {listed(loops)}")
        ways.append(
            "--self-loops listed (self_loops='listed') gives no other element a self-weight"
        )
    if held:
        source.note(f"the file has {', and '.join(held)}, not used here; {', and '.join(ways)}")


def _elements(source: Source, listing: Listing, n: int | None) -> tuple[dict[str, int], list[str]]:
    """The position of each name in the file, and the names of all the elements."""
    lines = first_lines(listing.entries)
    if not lines and n is None:
        raise source.error("there are no edges or elements; list one edge a line, as 'a,b'")
    if "" in lines:
        raise source.error("an end of the edge is empty; name both, from and to", lines[""])
    if listing.numbered and all(math.isfinite(cells.value(name)) for name in lines):
        index, names = _numbered(source, lines, n)
    else:
        index, names = _named(source, list(lines), n)
    if n is not None and n < len(names):
        cause = f"the file has {len(names)} elements, not {n}; leave N out, or give {len(names)}"
        raise source.error(f"{cause} or more")
    return index, names


def _numbered(
    source: Source, lines: dict[str, int], n: int | None
) -> tuple[dict[str, int], list[str]]:
    """Elements numbered from 0 if there is a 0, and else from 1."""
    numbers = {name: int(cells.value(name)) for name in lines}
    start = 1 if numbers and 0 not in numbers.values() else 0
    for name, number in numbers.items():
        if number - start >= limits.MAX_GRAPH:
            cause = f"element {quote(name)} is past the limit of {limits.MAX_GRAPH} elements"
            raise source.error(f"{cause}; renumber, or use names", lines[name], LimitError)
    used = set(numbers.values())
    size = max(used, default=-1) + 1 - start
    if n is None and (unused := [i for i in range(start, start + size) if i not in used]):
        source.note(f"numbering from {start} leaves these elements isolated: {listed(unused)}")
    names = [str(start + i) for i in range(max(size, n or 0))]
    return {name: number - start for name, number in numbers.items()}, names


def _named(source: Source, names: list[str], n: int | None) -> tuple[dict[str, int], list[str]]:
    """Elements in the order of their first mention, or of their numbers."""
    if all(map(str.isdecimal, names)):
        names.sort(key=lambda name: (len(name), name))
    index = {name: position for position, name in enumerate(names)}
    spellings = Counter(name.casefold() for name in names)
    if alike := [name for name in names if spellings[name.casefold()] > 1]:
        source.note(f"names that differ only in letter case are kept apart: {listed(alike)}")
    spare = (name for k in count(1) if (name := f"unnamed{k}") not in index)
    return index, [*names, *islice(spare, max((n or 0) - len(names), 0))]
