"""The simple interaction format: a source, a relation, and one or more targets."""

import re
from collections.abc import Iterator
from itertools import chain

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import cells, table
from symctsn.files.graphs import lines, marks, names
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.listing import UNNAMED, Entry, Hints, Listing
from symctsn.files.source import Source

_MUTUAL = re.compile(
    r"pp|binds?|binding|(?:interacts|in.complex|reacts)(?:.with)?|neighbor.of", re.I
)
_DIRECTED = re.compile(r"pd|regulates|(?:de)?phosphorylates|controls(?:-.*)?", re.IGNORECASE)


def claims(source: Source, hints: Hints) -> bool:
    """The suffix, unless the signs come last; or else a known relation between names."""
    rows = [row for _, row in _rows(lines.sample(source)) if len(row) > 2]
    if not rows or find_header(source):
        return False
    related = [_is_relation(row[1]) for row in rows]
    if source.path.suffix.lower() == ".sif":
        chained = any(cell in ("->", "-|") for row in rows for cell in row[3:])
        last = all(len(row) == 3 and marks.sign(row[2]) is not None for row in rows)
        numbered = all(cells.is_number(row[0]) and not cells.is_number(row[1]) for row in rows)
        return not chained and (all(related) or numbered or not last)
    if {row[1] for row in rows} <= {"-", "–"} or any(map(_is_syntax, chain(*rows))):
        return False  # `a - b` is an undirected edge to some, and arrows have their own reader.
    if any(re.fullmatch(r"(?i:up|down|none|both|act|rep|exc|inh|pos|neg)", row[1]) for row in rows):
        return False  # These are as likely to be names.
    words = not any(cells.is_number(row[1]) for row in rows)
    named = not any(marks.sign(row[2]) is not None or cells.is_number(row[0]) for row in rows)
    elements = {cell for row in rows for cell in (row[0], *row[2:])}
    return all(related) and (named or words) and not any(row[1] in elements for row in rows)


def read(source: Source, hints: Hints) -> Listing:
    """An edge from the source to each target. A lone name is an element."""
    entries, rows = [], list(_rows(list(lines.statements(source))))
    relations = dict.fromkeys(row[1] for _, row in rows if row[1:])
    column = UNNAMED if all(map(cells.is_number, relations)) else "relation"
    for line, row in rows:
        if len(row) == 2:
            cause = f"{listed(row)} lacks a relation or a target; write 'source relation target'"
            raise source.error(cause, line)
        if not cells.is_number(row[0]) and (odd := [*filter(cells.is_number, row[3:])]):
            cause = f"{quote(odd[0])} may be a weight, or one more target"
            raise source.error(f"{cause}; name the columns in a header", line)
        entries += [Entry(line, (row[0], end), {column: row[1]}) for end in row[2:]]
        entries += [Entry(line, (row[0],))] * (len(row) == 1)
    edges = [entry for entry in entries if entry.marks]
    names.check(source, edges, strict=False)
    if mutual := [*filter(_MUTUAL.fullmatch, relations)]:
        source.note(
            f"{listed(mutual)} has no direction, and is read as written, from source to target"
        )
    if gates := {e.ends[1]: 0 for e in edges if re.fullmatch(r"(?i:and)\d+", e.ends[1])}:
        source.note(f"read as elements, though named like CellNOpt's AND gates: {listed(gates)}")
    return Listing(entries)


def _is_syntax(cell: str) -> bool:
    return names.is_syntax(cell) or cell in ("→", "⊣", "-?")


def _is_relation(word: str) -> bool:
    if cells.is_number(word):
        return cells.value(word) in (1, -1, 0)
    worded = _MUTUAL.fullmatch(word) or _DIRECTED.fullmatch(word)
    return bool(worded or (word and marks.sign(word) is not None))


def _rows(texts: list[table.Line]) -> Iterator[table.Row]:
    """Where tabs separate, names may hold spaces. A line among them may still have spaces alone."""
    separator = "\t" if any("\t" in text.strip() for _, text in texts) else table.SPACE
    if separator == table.SPACE:
        start = texts[: table.SEARCHED]
        most = {
            each: sum(len(table.trimmed(table.split(text, each))) > 2 for _, text in start)
            for each in (";", ",", table.SPACE)
        }
        separator = max(most, key=most.__getitem__)
    for line, text in texts:
        row = [cell for cell in table.split(text, separator) if cell]
        if len(row) < 3 and len(words := text.split()) > 2 and separator == "\t":
            row = [*map(table.tidy, words)] if len(row) == 2 or _is_relation(words[1]) else row
        if row:
            yield line, row
