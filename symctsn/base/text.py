"""Counts, lists and aligned columns for a terminal. Users' text stays text."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence

from symctsn.base.errors import quote

_BAR_WIDTH = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"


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
    lines = [[printable(str(cell)) for cell in row] for row in (columns, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(index: int, cell: str) -> str:
        gap = " " * (widths[index] - _width(cell))
        return gap + cell if index in right else cell + gap

    return "\n".join("  ".join(map(padded, range(len(line)), line)).rstrip() for line in lines)


def glance(probability: float) -> str:
    """A probability as a percentage and a bar.

    >>> glance(0.25)
    ' 25.0% █████'
    """
    full, part = divmod(round(8 * _BAR_WIDTH * min(max(probability, 0), 1)), 8)
    return f"{probability:6.1%} {'█' * full}{_EIGHTHS[part]}".rstrip()


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
