"""A mapping that cannot change, so that a value which holds one can be hashed."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from symctsn.base.pickles import stored

Key = TypeVar("Key")
Value = TypeVar("Value")


@stored
class Frozen(Mapping[Key, Value]):
    """A copy of a mapping. It prints, and compares, as a dictionary."""

    def __init__(self, entries: Mapping[Key, Value]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, key: Key) -> Value:
        return self._entries[key]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)
