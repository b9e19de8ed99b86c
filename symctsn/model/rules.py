"""An ensemble's laws for some elements, or for some couplings."""

from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple, TypeAlias

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.model.clamp import Clamp, read_clamp
from symctsn.model.interval import Interval, read_interval
from symctsn.model.keys import Key, KeyLike, entries, key_records, key_source, read_key, spoken
from symctsn.model.laws.law import Law
from symctsn.model.laws.reading import LawLike, read_law

OWN = ("bias", "self_weight", "input", "clamp")
"""What an element may have of its own."""


@stored
class ElementRule(NamedTuple):
    """What the elements of a key have of their `own`, as pairs of a name and a value."""

    which: Key
    own: tuple[tuple[str, Any], ...]

    @property
    def clamps(self) -> bool:
        """Whether it gives a clamp."""
        return "clamp" in dict(self.own)

    def __str__(self) -> str:
        values = (f"{name.replace('_', '-')} {value}" for name, value in self.own)
        return f"{spoken(self.which)}: {', '.join(values)}"

    def source(self) -> str:
        """An entry of `elements`, as Python source."""
        values = (f"{name!r}: {value.source()}" for name, value in self.own)
        return f"{key_source(self.which)}: {{{', '.join(values)}}}"

    def record(self) -> dict[str, Any]:
        """For JSON and TOML."""
        return key_records(which=self.which) | {name: value.record() for name, value in self.own}


@stored
class CouplingRule(NamedTuple):
    """The law of the couplings whose `ends` are in two keys, from and to."""

    ends: tuple[Key, Key]
    weight: Law

    def __str__(self) -> str:
        return f"from {spoken(self.ends[0])} to {spoken(self.ends[1])}: weight {self.weight}"

    def source(self) -> str:
        """An entry of `couplings`, as Python source."""
        return f"({', '.join(map(key_source, self.ends))}): {self.weight.source()}"

    def record(self) -> dict[str, Any]:
        """For JSON and TOML."""
        ends = dict(zip(("from", "to"), self.ends, strict=True))
        return key_records(**ends) | {"weight": self.weight.record()}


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
    for key, own in entries(value, "elements", '{"touch": {"bias": -5}}'):
        which = read_key(key)
        given = dict(entries(own, f"the entry for {spoken(which)}", '{"bias": -5}'))
        numbers.known_keys(given, OWN, f"the entry for {spoken(which)}")
        pairs = tuple((name, _read_own(name, given[name])) for name in OWN if name in given)
        rules.append(ElementRule(which, pairs))
    return tuple(rules)


def read_couplings(value: object) -> tuple[CouplingRule, ...]:
    """A user's `couplings`: a mapping, or its pairs."""
    rules = []
    for key, law in entries(value, "couplings", "{(0, 1): (0, 5)}"):
        if not isinstance(key, tuple | list) or len(key) != 2:
            raise InputError(f"a key of couplings must be a pair (from, to), not {quote(key)}")
        ends = read_key(key[0]), read_key(key[1])
        rules.append(CouplingRule(ends, read_law(law, "weight", symbolic=True)))
    return tuple(rules)


def _read_own(name: str, value: object) -> Law | Interval | Clamp:
    if name == "clamp":
        return read_clamp(value)
    if name == "input":
        return read_input(value)
    return read_law(value, name.replace("_", "-"), symbolic=True)
