"""The signs of a graph's edges, and the self-loops that it lists."""

import math
import re
from collections.abc import Container, Mapping, Sequence
from enum import Flag
from numbers import Integral, Real
from typing import Any

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.frozen import Frozen

Edge = tuple[int, int]


class Sign(Flag):
    """What is said of an edge's sign. Several statements about one edge are joined by `|`.

    >>> (Sign.NEGATIVE | Sign.UNKNOWN).number, (Sign.NEGATIVE | Sign.POSITIVE).number
    (-1, 0)
    """

    UNKNOWN = 0
    POSITIVE = 1
    NEGATIVE = 2
    BOTH = 3

    @property
    def number(self) -> int:
        """1, −1, or 0 for an unsigned edge."""
        if self is Sign.POSITIVE:
            return 1
        return -1 if self is Sign.NEGATIVE else 0


# The words that mean each sign. A verb may have an ending, as in "inhibits" or "inhibitory".
_ENDING = r"(?:e?[sd]?|ion|ing|or|ory|er|ation|atory|ive)(?: (?:activity|expression|quantity))?"
_NOUN = r"(?: (?:regulation|influence|effect))?"
_WORDS = {
    Sign.POSITIVE: rf"\+|-+>|→|\+ve|pos|plus|positive{_NOUN}|act|exc|up|induction"
    rf"|(?:activat|excit|stimulat|promot|induc|enhanc|increas|up ?regulat){_ENDING}",
    Sign.NEGATIVE: rf"[-−–]|-+\||⊣|-ve|neg|minus|negative{_NOUN}|inh|rep|down"
    rf"|(?:inhibit|repress|suppress|decreas|down ?regulat){_ENDING}",
    Sign.BOTH: r"\+/?-|-/?\+|±|dual|both|mixed|ambiguous",
    Sign.UNKNOWN: r"|[-+]?\?|unknown|unsigned|none|n/?a",
}


def sign_of(mark: object) -> Sign:
    """The sign of a number, or the one that a word such as "+" or "inhibits" means."""
    if mark is None:
        return Sign.UNKNOWN
    if isinstance(mark, float) or (isinstance(mark, Real) and not math.isfinite(mark)):
        return _sign_of_number(float(mark))
    if isinstance(mark, str):
        word = re.sub(r"(?<=[a-z])[-_ ](?=[a-z])", " ", mark.strip().lower())
        for sign, spellings in _WORDS.items():
            if re.fullmatch(spellings, word):
                return sign
    try:
        return _sign_of_number(numbers.rational(mark, "a sign"))
    except InputError:
        raise InputError(
            f"{quote(mark)} is not a sign; give a number, + or -, or a word such as inhibits"
        ) from None


def _sign_of_number(number: Any) -> Sign:
    if number > 0:
        return Sign.POSITIVE
    return Sign.NEGATIVE if number < 0 else Sign.UNKNOWN


def signed_links(
    links: Sequence[Sequence[int]], signs: Sequence[Sign] | None, self_loops: object
) -> dict[str, Any]:
    """The `signs` and `self_loops` of an architecture, from links that may be repeated.

    A link with two opposite signs is unsigned. An unknown sign leaves a known one as it is.
    """
    are_listed = numbers.choice(self_loops, "self_loops", ("all", "listed")) == "listed"
    joined = {(i, j): Sign.UNKNOWN for i, j in links if i == j}
    if signs:
        for (i, j), sign in zip(links, signs, strict=True):
            joined[i, j] = joined[i, j] | sign if (i, j) in joined else sign
    loops = {i: sign.number for (i, j), sign in joined.items() if i == j}
    return {
        "signs": {(i, j): sign.number for (i, j), sign in joined.items() if i != j},
        "self_loops": loops if are_listed else None,
    }


def read_signs(value: object, edges: Container[Edge], names: Sequence[str]) -> Frozen[Edge, int]:
    """A user's signs, without those that are 0."""
    if not isinstance(value, Mapping | None):
        raise InputError(f"signs must map edges to signs, as in {{(2, 0): -1}}, not {quote(value)}")
    if not value:
        return Frozen({})
    signs, index = {}, _index(names)
    for key, sign in value.items():
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(f"a key of signs must be an edge (from, to), not {quote(key)}")
        edge: Any = tuple(map(index.get, key))
        if edge[0] is not None and edge[0] == edge[1]:
            raise InputError(f"{quote(key)} is a self-loop; give its sign in self_loops")
        if edge not in edges:
            raise InputError(f"there is a sign for {quote(key)}, which is not an edge")
        signs[edge] = _sign(sign, key)
    return Frozen({edge: signs[edge] for edge in sorted(signs) if signs[edge] != 0})


def read_self_loops(value: object, names: Sequence[str]) -> Frozen[int, int] | None:
    """A user's self-loops, with their signs. A plain list of elements has none."""
    if value is None:
        return None
    if not numbers.is_several(value):
        raise InputError(
            f"self_loops must map elements to signs, as in {{0: 1}}, not {quote(value)}"
        )
    entries = value.items() if isinstance(value, Mapping) else ((key, 0) for key in value)
    loops, index = {}, _index(names)
    for key, sign in entries:
        is_name_or_position = isinstance(key, str | Integral) and not isinstance(key, bool)
        if not is_name_or_position or key not in index:
            raise InputError(f"there is a self-loop for {quote(key)}, which is not an element")
        loops[index[key]] = _sign(sign, key)
    return Frozen(dict(sorted(loops.items())))


def _index(names: Sequence[str]) -> dict[object, int]:
    """Each element's position, which is looked up by its name or by the position itself."""
    return {key: position for position, name in enumerate(names) for key in (position, name)}


def _sign(value: object, of: object) -> int:
    if not isinstance(value, Real) or isinstance(value, bool) or value not in (1, -1, 0):
        raise InputError(f"the sign of {quote(of)} must be 1, -1 or 0, not {quote(value)}")
    return int(float(value))
