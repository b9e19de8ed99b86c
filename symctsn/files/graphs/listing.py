"""What a reader gives."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple

UNNAMED = ""
"""The key of a mark whose column has no name."""

SOLE = "?"
"""The key of a table's only other column, if its name says nothing of signs or weights."""


class Entry(NamedTuple):
    """An edge's ends as (from, to), or a lone element. `line` is 0 if it is not known.

    `marks` are its other cells or attributes, by name. Its sign and weight may be among them.
    """

    line: int
    ends: tuple[str, ...]
    marks: Mapping[str, str] = MappingProxyType({})


class SignStyle(Enum):
    """How a file writes its signs."""

    USUAL = auto()
    """As words, or as the signs of numbers."""
    CODES = auto()
    """1 is positive, and 2 negative."""
    PLAIN_ARROWS = auto()
    """Only as ordinary arrows, which need not mean any."""
    RELATIONS = auto()
    """As relations, some of which have no sign."""
    COUNTS = auto()
    """Its weights count synapses, unless some are negative."""


class Listing(NamedTuple):
    """A file's entries, in order."""

    entries: list[Entry]
    style: SignStyle = SignStyle.USUAL
    numbered: bool = False
    """Whole numbers are positions, so that one left out is an isolated element."""
    oriented: bool = False
    """The user's orientation was used."""
    columns: Sequence[str] = ()
    """Headings, each of which gets a note if its column is not used."""
    guessed_columns: bool = False
    """It is a table, and naming its columns could settle a doubt."""


def first_lines(entries: Sequence[Entry]) -> dict[str, int]:
    """Each name, in the order of the file, and the line on which it first stands."""
    lines: dict[str, int] = {}
    for entry in entries:
        for name in entry.ends:
            lines.setdefault(name, entry.line)
    return lines


def mark_names(entries: Sequence[Entry]) -> list[str]:
    """The name of every mark that some entry has."""
    return list(dict.fromkeys(name for entry in entries for name in entry.marks))
