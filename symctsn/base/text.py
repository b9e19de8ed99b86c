"""Counts, lists and aligned columns for a terminal. Users' text stays text."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat, starmap
from typing import Any

from symctsn.base.errors import quote


def printable(text: str) -> str:
    r"""Text with its control characters written out, so that it cannot steer a terminal.

    >>> print(printable("a\x1b[31m\n"))
    a\x1b[31m\n
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "number"), counted(15, "number")
    ('1 number', '15 numbers')
    """
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few of some names or line numbers, for a message."""
    shown = list(items)
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(map(quote, shown[:most])) + more


def aligned(
    columns: Sequence[str], rows: Iterable[Sequence[object]], right: Collection[int] = ()
) -> str:
    """Columns under their headings, never cut short. Those in `right` are aligned to the right."""
    cells = [list(map(str, column)) for column in zip(columns, *rows, strict=True)]
    return "\n".join(padded(cells, list(map(widest, cells)), right))


def widest(cells: Iterable[str]) -> int:
    """The width on a terminal of the widest of some texts."""
    plain = _is_plain(cells := list(cells))
    return max(map(len, cells) if plain else map(_width, map(printable, cells)), default=0)


def padded(
    columns: Iterable[Iterable[Any]], widths: Sequence[int], right: Collection[int] = ()
) -> Iterator[str]:
    """The lines of some columns of text, which have these widths."""

    def column(index: int, cells: Iterable[str]) -> Iterator[str]:
        pad, width = str.rjust if index in right else str.ljust, widths[index]
        if _is_plain(cells := list(cells)):
            return map(pad, cells, repeat(width))
        return (pad(cell, width + len(cell) - _width(cell)) for cell in map(printable, cells))

    return map(str.rstrip, map("  ".join, zip(*starmap(column, enumerate(columns)), strict=True)))


def _is_plain(cells: Sequence[str]) -> bool:
    return all(map(str.isascii, cells)) and all(map(str.isprintable, cells))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
