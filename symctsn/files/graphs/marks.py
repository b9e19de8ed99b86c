"""Which of an edge's other cells are its sign and its weight, and what they say."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from symctsn.base.errors import InputError
from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs.listing import SOLE, UNNAMED, Entry, mark_names
from symctsn.model.signs import Sign, sign_of

_OF = r"(?:edge|interaction|regulation|regulatory|synapse|synaptic|syn|connection)?"
SIGN_HEADING = re.compile(rf"{_OF}(?:signs?|polarity|effect)")
KIND_HEADING = re.compile(
    rf"{_OF}(?:type|kind|mode)|interaction|regulation|relation(?:ship)?|label|mor|function"
    r"|(?:type|mode)of(?:regulation|interaction|action)"
)
WEIGHT_HEADING = re.compile(rf"{_OF}(?:weights?|strength)|w|value")
COUNT_HEADING = re.compile(rf"{_OF}count|synapses|nbr|numberof(?:synapses|connections)")
MUTUAL_RELATION = re.compile(
    r"pp|binds?|binding|(?:interacts|in.complex|reacts)(?:.with)?|neighbor.of", re.IGNORECASE
)
_DIRECTED_RELATION = re.compile(
    r"pd|regulates|(?:de)?phosphorylates|controls(?:-.*)?", re.IGNORECASE
)
_LETTERS = {"E": "+", "I": "-", "": ""}


@lru_cache(maxsize=1024)
def sign(mark: str) -> Sign | None:
    """The sign that a cell means, or `None` if it is no sign."""
    try:
        return sign_of(cells.value(mark) if cells.is_number(mark) else mark)
    except InputError:
        return None


def is_sign(mark: str) -> bool:
    """Whether a cell is a number, is empty, or is a word such as "inhibits" or "unknown"."""
    return sign(mark) is not None


def is_sign_word(mark: str) -> bool:
    """Whether a cell is such a word, or a symbol such as "+"."""
    return bool(mark) and is_sign(mark) and not cells.is_number(mark)


def is_definite(mark: str) -> bool:
    """Whether a cell is positive or negative."""
    return sign(mark) in (Sign.POSITIVE, Sign.NEGATIVE)


def is_unsigned_relation(mark: str) -> bool:
    """Whether a cell is a relation of Cytoscape or Pathway Commons, such as "binds"."""
    return bool(MUTUAL_RELATION.fullmatch(mark) or _DIRECTED_RELATION.fullmatch(mark))


def symbol(mark: str) -> str:
    """A number's sign as a symbol, which cannot be taken for a code. Other marks stay as they are.

    >>> [symbol(mark) for mark in ("2", "-0.5", "0", "inhibits")]
    ['+', '-', '?', 'inhibits']
    """
    if not cells.is_number(mark):
        return mark
    return {Sign.POSITIVE: "+", Sign.NEGATIVE: "-", Sign.UNKNOWN: "?"}[sign_of(cells.value(mark))]


@lru_cache(maxsize=1024)
def word(heading: str) -> str:
    """A column's name, less its case, its punctuation and any number before it, as in `2)`."""
    return re.sub(r"^\d+\)|[\W_]", "", heading).casefold()


def headed(pattern: re.Pattern[str], headings: Collection[str]) -> list[str]:
    """The headings of one sort."""
    return [heading for heading in headings if pattern.fullmatch(word(heading))]


def guess_weight_column(headings: Collection[str]) -> str | None:
    """The mark that is an edge's weight.

    >>> guess_weight_column(["evidence", "syn_count", "Edge weight"])
    'Edge weight'
    """
    unnamed = [key for key in (UNNAMED, SOLE) if key in headings]
    named = [*headed(WEIGHT_HEADING, headings), *headed(COUNT_HEADING, headings)]
    return next(iter([*named, *unnamed]), None)


def guess_sign_column(edges: Sequence[Entry], codes: bool = False) -> str | None:
    """The mark that is an edge's sign. A type comes before a weight only if it holds signs.

    >>> guess_sign_column([Entry(1, ("a", "b"), {"type": "inhibitory", "weight": "3"})])
    'type'
    >>> guess_sign_column([Entry(1, ("a", "b"), {"type": "chemical", "weight": "-3"})])
    'weight'
    """
    headings = mark_names(edges)
    kinds, weight = headed(KIND_HEADING, headings), guess_weight_column(headings)
    candidates = headed(SIGN_HEADING, headings)
    for heading in [*kinds, SOLE]:
        if heading in headings and (codes or _shows_signs(column(edges, heading))):
            candidates.append(heading)
    if weight is not None and weight != SOLE:
        candidates.append(weight)
    # A type that holds no sign is still taken, so that the refusal can say what it does hold.
    candidates += [kind for kind in kinds if kind.casefold() not in ("label", "function")]
    return next(iter(candidates), None)


def _shows_signs(marks: Sequence[str]) -> bool:
    """A word for a sign or a negative number does. Positive numbers could be anything.

    >>> _shows_signs(["1", "2"]), _shows_signs(["1", "-1"]), _shows_signs(["binds", "activates"])
    (False, True, True)
    """
    return any(is_definite(mark) and not cells.value(mark) > 0 for mark in set(marks))


def column(edges: Sequence[Entry], heading: str) -> list[str]:
    """One mark of each edge. E and I are signs only in a named column that holds nothing else.

    >>> column([Entry(1, ("a", "b"), {"type": "E"}), Entry(2, ("b", "a"), {"type": "I"})], "type")
    ['+', '-']
    """
    marks = [edge.marks.get(heading, "") for edge in edges]
    lettered = heading != UNNAMED and {mark.upper() for mark in set(marks)} <= _LETTERS.keys()
    return [_LETTERS[mark.upper()] for mark in marks] if lettered else marks


def places(edges: Sequence[Entry]) -> str:
    """Where some edges are, for a message."""
    if all(edge.line for edge in edges):
        return f"line {listed(dict.fromkeys(edge.line for edge in edges))}"
    return listed(dict.fromkeys(" -> ".join(edge.ends) for edge in edges))
