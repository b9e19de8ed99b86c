"""Which of an edge's other cells are its sign and its weight, and what they say."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry
from symctsn.files.source import Source
from symctsn.model.signs import sign_of

_OF = r"(?:edge|interaction|regulation|regulatory|synapse|synaptic|syn|connection)?"
_SIGN = re.compile(rf"{_OF}(?:signs?|polarity|effect)")
_KIND = re.compile(
    rf"{_OF}(?:type|kind|mode)|interaction|regulation|relation(?:ship)?|label|mor|function"
)
_LETTERS = {"E": "+", "I": "-", "": ""}
_WEIGHT = re.compile(rf"{_OF}(?:weights?|strength|count)|w|value|synapses|nbr")


@lru_cache(maxsize=1024)
def sign(mark: str) -> int | None:
    """The sign that a cell means, or `None` if it is no sign."""
    try:
        return sign_of(cells.value(mark) if cells.is_number(mark) else mark)
    except InputError:
        return None


def word(name: str) -> str:
    """A column's name, less its case, its punctuation and any number before it, as in `2)`."""
    return re.sub(r"^\d+\)|[\W_]", "", name).casefold()


def weight_column(names: Collection[str]) -> str | None:
    """The mark that is an edge's weight."""
    return next(
        iter(_matching(_WEIGHT, names)), next((n for n in (UNNAMED, SOLE) if n in names), None)
    )


def sign_column(edges: Sequence[Entry], names: Collection[str], codes: bool) -> str | None:
    """The mark that is an edge's sign. A type comes before a weight only if it holds signs."""
    kinds, weight = _matching(_KIND, names), weight_column(names)
    weight = None if weight == SOLE else weight
    telling = [
        name
        for name in [*kinds, *{SOLE}.intersection(names)]
        if codes or any(sign(m) and not cells.value(m) > 0 for m in {*_column(edges, name)})
    ]
    weights = [] if weight is None else [weight]
    last = [name for name in kinds if name.casefold() not in ("label", "function")]
    return next(iter([*_matching(_SIGN, names), *telling, *weights, *last]), None)


def read_signs(
    source: Source, edges: Sequence[Entry], column: str | None, codes: bool
) -> list[int]:
    """The sign of each edge. A word that is no sign, or numbers that may be codes, are refused."""
    marks = _column(edges, column) if column is not None else []
    if edges and not any(marks):
        raise source.error(
            "no edge has a sign; give each a third cell such as 1 or -1, or a column named "
            "'sign' or 'weight', or leave out --signed"
        )
    values = {cells.value(mark) for mark in set(marks) if cells.is_number(mark)} - {0}
    if codes and not values <= {1, -1}:
        if odd := [
            e for e, m in zip(edges, marks, strict=True) if cells.value(m) in values - {1, 2}
        ]:
            cause = f"{quote(odd[0].marks[column or UNNAMED])} is not one of RACIPE's codes"
            raise source.error(f"{cause}; give 1 to activate, or 2 to inhibit", odd[0].line)
        marks = ["-" if cells.value(mark) == 2 else mark for mark in marks]
    elif 2 in values and _may_be_codes(column or UNNAMED, values):
        raise source.error(
            "2 may be a weight, or a code for inhibition; write signs as 1 and -1, name the column "
            "'weight', or for RACIPE's codes give --graph-format racipe"
        )
    for edge, mark in zip(edges, marks, strict=True):
        if sign(mark) is None:
            with source.blamed(edge.line, "" if edge.line else " -> ".join(map(quote, edge.ends))):
                sign_of(mark)
    return [sign(mark) or 0 for mark in marks]


def places(edges: Sequence[Entry]) -> str:
    """Where some edges are, for a message."""
    if all(edge.line for edge in edges):
        return f"line {listed(dict.fromkeys(edge.line for edge in edges))}"
    return listed(" -> ".join(edge.ends) for edge in edges)


def _column(edges: Sequence[Entry], name: str) -> list[str]:
    """E and I are signs only in a named column that holds nothing else."""
    marks = [edge.marks.get(name, "") for edge in edges]
    lettered = name != UNNAMED and {mark.upper() for mark in set(marks)} <= _LETTERS.keys()
    return [_LETTERS[mark.upper()] for mark in marks] if lettered else marks


def _may_be_codes(column: str, values: set[float]) -> bool:
    if column == UNNAMED:
        return values <= {1, 2}
    return not _matching(_WEIGHT, [column]) and values <= set(range(1, 10))


def _matching(pattern: re.Pattern[str], names: Collection[str]) -> list[str]:
    return [name for name in names if pattern.fullmatch(word(name))]
