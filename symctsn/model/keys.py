"""The keys by which a user chooses elements: names, positions, several of them, or all."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from numbers import Integral
from types import EllipsisType
from typing import Any, TypeAlias

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
from symctsn.base.numbers import IntegerLike
from symctsn.base.text import listed, nearest

Key: TypeAlias = tuple[int | str, ...] | EllipsisType
"""Some elements, by position or by name; or all of them."""

KeyLike: TypeAlias = IntegerLike | str | Iterable[IntegerLike | str] | EllipsisType
"""What a user may give for a key: a name, a position from 0, several of them, or `...` for all."""


class ElementFinder:
    """Finds a network's elements by their names or positions."""

    def __init__(self, names: Sequence[str]) -> None:
        self.n, self._names = len(names), names
        self._index = {name: position for position, name in enumerate(self._names)}

    def __call__(self, key: Key) -> Sequence[int]:
        """The positions of a key's elements, each once."""
        if key is ...:
            return range(self.n)
        return list(dict.fromkeys(map(self._position, key)))

    def one(self, value: object) -> int:
        """The position of a user's single element."""
        return self._position(_read_element(numbers.unwrapped(value)))

    def all_of(self, value: object) -> Sequence[int]:
        """The positions of a user's elements, of which there may be none."""
        given = list(value) if numbers.is_several(value) else [value]
        return [*map(self.one, given)]

    def _position(self, item: int | str) -> int:
        if isinstance(item, str):
            if item not in self._index:
                remedy = nearest(item, self._names) or f"it has {listed(self._names)}"
                raise InputError(f"the network has no element named {quote(item)}; {remedy}")
            return self._index[item]
        if item >= self.n:
            raise InputError(
                f"the network has no element {quote(item)}; positions run from 0 to {self.n - 1}"
            )
        is_name_of_another = self._index.get(str(item), item) != item
        if is_name_of_another:
            warnings.warn(
                f"the key {item} is a position, that of {quote(self._names[item])}; for the "
                f'element named {item}, write "{item}"',
                SymctsnWarning,
                stacklevel=2,
            )
        return item


def entries(value: object, name: str, example: str) -> Iterator[tuple[Any, Any]]:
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


def key_source(key: Key) -> str:
    """A key as Python source."""
    if key is ...:
        return "..."
    if len(key) == 1:
        return repr(key[0])
    return repr(_as_range(key) or key)


def key_records(**keys: Key) -> dict[str, Any]:
    """Keys for JSON and TOML, where the key for all is left out."""
    return {name: list(key) for name, key in keys.items() if key is not ...}


def spoken(key: Key) -> str:
    """A key in words."""
    if key is ...:
        return "all"
    run = _as_range(key)
    return f"{run[0]}–{run[-1]}" if run else listed(key)
