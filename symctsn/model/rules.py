"""An ensemble's laws for some elements, or some couplings, and the keys that say which."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from numbers import Integral, Number
from types import EllipsisType
from typing import Any, NamedTuple, TypeAlias

import sympy

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import IntegerLike
from symctsn.base.pickles import stored
from symctsn.base.text import listed
from symctsn.model.clamp import Clamp, read_clamp
from symctsn.model.interval import Interval, read_interval
from symctsn.model.laws.law import Law
from symctsn.model.laws.reading import LawLike, read_law

Key: TypeAlias = tuple[int | str, ...] | EllipsisType
"""Some elements, by position or by name; or all of them."""

KeyLike: TypeAlias = IntegerLike | str | Iterable[IntegerLike | str] | EllipsisType
"""What a user may give for a key: a name, a position from 0, several of them, or `...` for all."""

OWN = ("bias", "self_weight", "input", "clamp")
"""What an element may have of its own."""


@stored
class ElementRule(NamedTuple):
    """What the elements of a key have of their `own`, as pairs of a name and a value."""

    which: Key
    own: tuple[tuple[str, Any], ...]

    def __str__(self) -> str:
        values = (f"{name.replace('_', '-')} {value}" for name, value in self.own)
        return f"{spoken(self.which)}: {', '.join(values)}"

    def source(self) -> str:
        """An entry of `elements`, as Python source."""
        values = (f"{name!r}: {value.source()}" for name, value in self.own)
        return f"{_source(self.which)}: {{{', '.join(values)}}}"

    def record(self) -> dict[str, Any]:
        """For JSON and TOML."""
        return _key_records(which=self.which) | {name: value.record() for name, value in self.own}


@stored
class CouplingRule(NamedTuple):
    """The law of the couplings whose `ends` are in two keys, from and to."""

    ends: tuple[Key, Key]
    weight: Law

    def __str__(self) -> str:
        return f"from {spoken(self.ends[0])} to {spoken(self.ends[1])}: weight {self.weight}"

    def source(self) -> str:
        """An entry of `couplings`, as Python source."""
        return f"({', '.join(map(_source, self.ends))}): {self.weight.source()}"

    def record(self) -> dict[str, Any]:
        """For JSON and TOML."""
        ends = dict(zip(("from", "to"), self.ends, strict=True))
        return _key_records(**ends) | {"weight": self.weight.record()}


# The keys of a mapping are `Any`, since a checker would demand exactly the union that is written.
# An element's own values are `object`, which is what it infers for {"bias": 0, "input": (0, 1)}.

ElementsLike: TypeAlias = (
    Mapping[Any, Mapping[str, object]]
    | Sequence[tuple[KeyLike, Mapping[str, object]] | ElementRule]
)
"""From each `KeyLike` to some of "bias", "self_weight", "input" and "clamp"; or such pairs."""

CouplingsLike: TypeAlias = Mapping[Any, LawLike] | Sequence[tuple[tuple[KeyLike, KeyLike], LawLike]]
"""From pairs (from, to) of `KeyLike` to laws; or a list of such entries."""


def read_input(value: object) -> Interval:
    """A user's interval of external input. A number is an input that never changes."""
    constant = isinstance(value, str | Number | sympy.Expr)
    return read_interval((value, value) if constant else value, "the input", symbolic=True)


def read_elements(value: object) -> tuple[ElementRule, ...]:
    """A user's `elements`: a mapping, or its pairs."""
    rules = []
    for key, own in _entries(value, "elements", '{"touch": {"bias": -5}}'):
        which = read_key(key)
        given = dict(_entries(own, f"the entry for {spoken(which)}", '{"bias": -5}'))
        numbers.known_keys(given, OWN, f"the entry for {spoken(which)}")
        pairs = tuple((name, _read_own(name, given[name])) for name in OWN if name in given)
        rules.append(ElementRule(which, pairs))
    return tuple(rules)


def read_couplings(value: object) -> tuple[CouplingRule, ...]:
    """A user's `couplings`: a mapping, or its pairs."""
    rules = []
    for key, law in _entries(value, "couplings", "{(0, 1): (0, 5)}"):
        if not isinstance(key, tuple | list) or len(key) != 2:
            raise InputError(f"a key of couplings must be a pair (from, to), not {quote(key)}")
        ends = read_key(key[0]), read_key(key[1])
        rules.append(CouplingRule(ends, read_law(law, "weight", symbolic=True)))
    return tuple(rules)


def spoken(key: Key) -> str:
    """A key in words."""
    if key is ...:
        return "all"
    run = _as_range(key)
    return f"{run[0]}–{run[-1]}" if run else listed(key)


def _read_own(name: str, value: object) -> Law | Interval | Clamp:
    if name == "clamp":
        return read_clamp(value)
    if name == "input":
        return read_input(value)
    return read_law(value, name.replace("_", "-"), symbolic=True)


def _entries(value: object, name: str, example: str) -> Iterator[tuple[Any, Any]]:
    """The keys and values of a mapping, or of a list of pairs. `None` has none."""
    if value is None:
        return

    def refusal() -> InputError:
        return InputError(f"{name} must be a mapping, as in {example}, not {quote(value)}")

    pairs = value.items() if isinstance(value, Mapping) else value
    if not numbers.is_several(pairs):
        raise refusal()
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise refusal()
        yield pair[0], pair[1]


def read_key(value: object) -> Key:
    """The key that a user's `KeyLike` stands for, with each element once."""
    if value is ...:
        return ...
    given = value if numbers.is_several(value) else [numbers.unwrapped(value)]
    items = [*islice(given, limits.MAX_GRAPH + 1)]
    if len(items) > limits.MAX_GRAPH:
        raise LimitError(f"a key may name at most {limits.MAX_GRAPH} elements; use ... for all")
    if not items:
        raise InputError(f"the key {quote(value)} names no element")
    return tuple(dict.fromkeys(map(_read_element, items)))


def _read_element(item: object) -> int | str:
    if isinstance(item, str):
        return str(item)
    if isinstance(item, Integral) and not isinstance(item, bool) and int(item) >= 0:
        return int(item)
    raise InputError(
        f"{quote(item)} is not an element; give a name, a position from 0, a tuple or "
        "range of them, or ... for all"
    )


def _as_range(key: tuple[int | str, ...]) -> range | None:
    """The key as a range, if it is three or more positions in a row."""
    if len(key) < 3 or not isinstance(key[0], int):
        return None
    run = range(key[0], key[0] + len(key))
    return run if key == tuple(run) else None


def _source(key: Key) -> str:
    """A key as Python source."""
    if key is ...:
        return "..."
    if len(key) == 1:
        return repr(key[0])
    return repr(_as_range(key) or key)


def _key_records(**keys: Key) -> dict[str, Any]:
    """Keys for JSON and TOML, where the key for all is left out."""
    return {name: list(key) for name, key in keys.items() if key is not ...}
