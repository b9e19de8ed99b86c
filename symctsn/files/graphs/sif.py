"""The simple interaction format: a source, a relation, and one or more targets."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import cells, table
from symctsn.files.graphs import advice, lines, marks, names
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.listing import UNNAMED, Entry, Listing, SignStyle
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source

_ALSO_A_NAME = re.compile(r"up|down|none|both|act|rep|exc|inh|pos|neg", re.IGNORECASE)
_GATE = re.compile(r"and\d+", re.IGNORECASE)


def is_sif(source: Source, options: Options) -> bool:
    """The suffix, unless the rows belie it; or else a known relation between names."""
    rows = [row for _, row in _rows(lines.sample(source)) if len(row) > 2]
    if not rows or find_header(source):
        return False
    if source.path.suffix.lower() == ".sif":
        return not _belie_the_suffix(rows)
    return _have_known_relations(rows)


def _belie_the_suffix(rows: Sequence[list[str]]) -> bool:
    """A `.sif` file may hold chains of arrows, or an edge list with its signs last.

    >>> [_belie_the_suffix([row.split()]) for row in ("a -> b -| c", "a b -1", "1 pr 2")]
    [True, True, False]
    """
    if any(cell in ("->", "-|") for row in rows for cell in row[3:]):
        return True
    related = all(_is_relation(row[1]) for row in rows)
    numbered = all(cells.is_number(row[0]) and not cells.is_number(row[1]) for row in rows)
    signs_come_last = all(len(row) == 3 and marks.is_sign(row[2]) for row in rows)
    return signs_come_last and not related and not numbered


def _have_known_relations(rows: Sequence[list[str]]) -> bool:
    """Every middle cell is a relation, and cannot be a name, a dash or an arrow.

    >>> rows = ("a inhibits b", "a -1 b", "0 1 1", "a - b", "a -> b", "a up b")
    >>> [_have_known_relations([row.split()]) for row in rows]
    [True, True, False, False, False, False]
    """
    relations = {row[1] for row in rows}
    elements = {cell for row in rows for cell in (row[0], *row[2:])}
    if relations <= {"-", "–"} or any(map(_is_syntax, chain(*rows))):
        return False
    if relations & elements or any(map(_ALSO_A_NAME.fullmatch, relations)):
        return False
    may_be_numbered_edges = any(map(cells.is_number, relations)) and any(
        marks.is_sign(row[2]) or cells.is_number(row[0]) for row in rows
    )
    return all(map(_is_relation, relations)) and not may_be_numbered_edges


def read(source: Source, options: Options) -> Listing:
    """An edge from the source to each target. A lone name is an element."""
    entries, rows = [], list(_rows(list(lines.statements(source))))
    relations = dict.fromkeys(row[1] for _, row in rows if len(row) > 1)
    column = UNNAMED if all(map(cells.is_number, relations)) else "relation"
    for line, row in rows:
        if len(row) == 1:
            entries.append(Entry(line, (row[0],)))
        elif len(row) == 2:
            cause = f"{listed(row)} lacks a relation or a target; write 'source relation target'"
            raise source.error(cause, line)
        elif not names.is_numeral(row[0]) and (
            number := next(filter(names.is_numeral, row[3:]), "")
        ):
            cause = (
                f"{quote(number)} may be a weight, or one more target; give it a line of its own"
            )
            raise advice.ambiguous(source, cause, line)
        entries += [Entry(line, (row[0], target), {column: row[1]}) for target in row[2:]]
    edges = [entry for entry in entries if entry.marks]
    names.check(source, edges, strict=False)
    if mutual := list(filter(marks.MUTUAL_RELATION.fullmatch, relations)):
        source.note(
            f"{listed(mutual)} has no direction, and is read as written, from source to target"
        )
    if gates := dict.fromkeys(edge.ends[1] for edge in edges if _GATE.fullmatch(edge.ends[1])):
        source.note(f"read as elements, though named like CellNOpt's AND gates: {listed(gates)}")
    return Listing(entries, SignStyle.RELATIONS)


def _is_syntax(cell: str) -> bool:
    return names.is_syntax(cell) or cell in ("→", "⊣", "-?")


def _is_relation(word: str) -> bool:
    """A sign, or one of the relations that Cytoscape and Pathway Commons use.

    >>> [_is_relation(word) for word in ("-1", "inhibits", "pd", "in-complex-with", "p53", "2")]
    [True, True, True, True, False, False]
    """
    if cells.is_number(word):
        return cells.value(word) in (1, -1, 0)
    return marks.is_unsigned_relation(word) or marks.is_sign_word(word)


def _rows(texts: list[table.Line]) -> Iterator[table.Row]:
    """Where tabs separate, names may hold spaces. A line among them may still have spaces alone."""
    separator = _guess_separator([text for _, text in texts])
    for line, text in texts:
        row, words = [cell for cell in table.split(text, separator) if cell], text.split()
        too_few_tabs = separator == "\t" and len(row) < 3 <= len(words)
        if too_few_tabs and (len(row) == 2 or _is_relation(words[1])):
            row = [table.tidy(word) for word in words]
        if row:
            yield line, row


def _guess_separator(texts: Sequence[str]) -> str:
    """A tab if there is any; or else whatever gives the most rows their three cells.

    >>> _guess_separator(["left eye,inhibits,b", "b,activates,c"])
    ','
    """
    if any("\t" in text.strip() for text in texts):
        return "\t"

    def full_rows(separator: str) -> int:
        rows = (table.trimmed(table.split(text, separator)) for text in texts[: table.SEARCHED])
        return sum(len(row) > 2 for row in rows)

    return max((";", ",", table.SPACE), key=full_rows)
