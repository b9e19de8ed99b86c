"""What a reader is told, and what it gives."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

UNNAMED = ""
"""The key of a mark whose column has no name."""

SOLE = "?"
"""The key of a table's only other column, if its name says nothing of signs or weights."""


class Hints(NamedTuple):
    """The user's `orientation`, and whether they `named` the format, which ends any doubt of it."""

    orientation: str | None
    named: bool


class Entry(NamedTuple):
    """An edge's ends as (from, to), or a lone element. `line` is 0 if it is not known.

    `marks` are its other cells or attributes, by name. Its sign and weight may be among them.
    """

    line: int
    ends: tuple[str, ...]
    marks: Mapping[str, str] = MappingProxyType({})


class Listing(NamedTuple):
    """A file's entries, in order.

    If it is `numbered`, whole numbers are positions, so that one left out is an isolated element.
    With `codes`, 1 is positive and 2 negative. If it is `plain`, its signs are only those of
    ordinary arrows, which need not mean any. It is `oriented` if the user's orientation was used.
    Each of its `columns` gets a note if it is not used.
    """

    entries: list[Entry]
    numbered: bool = False
    codes: bool = False
    plain: bool = False
    oriented: bool = False
    columns: Sequence[str] = ()


def first_lines(entries: Sequence[Entry]) -> dict[str, int]:
    """Each name, in the order of the file, and the line on which it first stands."""
    lines: dict[str, int] = {}
    for entry in entries:
        for name in entry.ends:
            lines.setdefault(name, entry.line)
    return lines
