"""Counts, lists and aligned columns for a terminal. Users' text stays text."""

import difflib
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat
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
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def percentage(confidence: float) -> str:
    """A level of confidence, with no digit lost.

    >>> percentage(0.95), percentage(0.9999)
    ('95%', '99.99%')
    """
    return f"{100 * confidence:.14g}%"


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few of some names or line numbers, for a message."""
    shown = list(items)
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(map(quote, shown[:most])) + more


def nearest(name: object, options: Iterable[str]) -> str:
    """A question that offers the option most like a name, in any letter case; or "" if none is.

    >>> nearest("P35", ["Mdm2", "p53"])
    "did you mean 'p53'?"
    """
    by_folded = {option.casefold(): option for option in options}
    near = difflib.get_close_matches(str(name)[:100].casefold(), by_folded, 1)
    return f"did you mean {quote(by_folded[near[0]])}?" if near else ""


def aligned(
    columns: Sequence[str], rows: Iterable[Sequence[object]], right: Collection[int] = ()
) -> str:
    """Columns under their headings, never cut short. Those in `right` are aligned to the right."""
    cells = [list(map(str, column)) for column in zip(columns, *rows, strict=True)]
    return "\n".join(padded(cells, list(map(widest, cells)), right))


def widest(cells: Iterable[str]) -> int:
    """The width on a terminal of the widest of some texts."""
    cells = list(cells)
    if _is_plain(cells):
        return max(map(len, cells), default=0)
    return max(_width(printable(cell)) for cell in cells)


def padded(
    columns: Iterable[Iterable[Any]], widths: Sequence[int], right: Collection[int] = ()
) -> Iterator[str]:
    """The lines of some columns of text, which have these widths."""
    filled = [
        _padded_column(list(cells), widths[index], to_right=index in right)
        for index, cells in enumerate(columns)
    ]
    lines = map("  ".join, zip(*filled, strict=True))
    return map(str.rstrip, lines)


def _padded_column(cells: list[str], width: int, to_right: bool) -> Iterator[str]:
    pad = str.rjust if to_right else str.ljust
    if _is_plain(cells):
        return map(pad, cells, repeat(width))
    # `pad` counts characters, and some of these are not one column wide.
    return (pad(cell, width + len(cell) - _width(cell)) for cell in map(printable, cells))


def _is_plain(cells: Sequence[str]) -> bool:
    """Whether every character prints as itself, one column wide."""
    return all(map(str.isascii, cells)) and all(map(str.isprintable, cells))


def _width(text: str) -> int:
    """The columns that some printable text takes on a terminal."""
    return len(text) if text.isascii() else sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    is_wide = unicodedata.east_asian_width(character) in ("W", "F")
    return 2 if is_wide else 1
