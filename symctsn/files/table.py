"""Split lines into cells. Every text reader goes through here."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from symctsn.base.text import listed
from symctsn.files.source import Source

SPACE = " "
SEPARATORS = ("\t", ";", ",", SPACE)
"""`SPACE` stands for any run of white space."""

SEARCHED = 200
"""Lines that are not blank among which a header is looked for."""

PIECE = 1 << 20
"""Characters past which a line of bare numbers is read in pieces."""

Line = tuple[int, str]
Row = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

_MOST_LISTED = 10**6
_BLANK = re.compile(r'(?:[\s,;]|"")*+(?:sep=.)?\s*', re.IGNORECASE)
_NUMBERS = re.compile(r"[-+\d\s.,;eE]+")
_COMMENT = re.compile(r"\s*(?:#+(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?)|%+(?=\s|$)|//+)")


def filled(source: Source, after: int = 0, longest: int | None = None) -> Iterator[Line]:
    """The lines past line `after` that hold more than separators, or Excel's `sep=` hint.

    With `longest` the file is streamed, and longer lines come in pieces.
    """
    lines = enumerate(source.lines, 1) if longest is None else source.numbered(longest)
    return (line for line in lines if line[0] > after and not _BLANK.fullmatch(line[1]))


def content(source: Source, after: int = 0, longest: int | None = None) -> Iterator[Line]:
    """The same without comments."""
    return (line for line in filled(source, after, longest) if not is_comment(line[1]))


def opening(lines: Iterable[Line], room: int = 4 * PIECE) -> Iterator[Line]:
    """The lines that are searched, until they have taken up some `room`."""
    for line in islice(lines, SEARCHED):
        yield line
        if (room := room - len(line[1])) < 0:
            return


def is_comment(text: str) -> bool:
    """Whether a line starts with `#`, `% ` or `//`. A spreadsheet's `#N/A` is a cell."""
    return _COMMENT.match(text) is not None


def uncommented(text: str) -> str:
    """A line without its leading comment mark."""
    mark = _COMMENT.match(text)
    return text[mark.end() :] if mark else text


def split(text: str, separator: str) -> list[str]:
    """The cells of a line that may be anything, such as a title: bad quoting is no error."""
    try:
        cells = _quoted(text, iter(()), separator)
    except csv.Error:
        cells = _plain(text, separator)
    return [tidy(cell) for cell in cells]


def rows(
    source: Source,
    lines: Iterable[Line],
    separator: str,
    is_data: Callable[[list[str]], bool] = lambda cells: False,
) -> Iterator[Row]:
    """The cells of each line, still untrimmed.

    Comments are left out, unless `is_data` claims them. One as wide as the rows, with only
    numbers or with no space after its mark, may be a row that was switched off: it gets a note.
    """
    remaining = iter(lines)
    doubtful: list[tuple[int, int]] = []
    claimed: list[int] = []
    width = 0
    for number, text in remaining:
        if is_comment(text):
            cells = split(text, separator)
            if not is_data(cells):
                if not uncommented(text)[:1].isspace() or _NUMBERS.fullmatch(uncommented(text)):
                    doubtful.append((number, len(trimmed(split(uncommented(text), separator)))))
                    del doubtful[_MOST_LISTED:]
                continue
            claimed.append(number)
            del claimed[_MOST_LISTED:]
        if '"' in text:
            try:
                cells = _quoted(text, (text for _, text in remaining), separator)
            except csv.Error:
                cause = "a quotation mark is misplaced or never closed; mend or remove it"
                raise source.error(cause, number) from None
            if any("\n" in cell for cell in cells):
                source.note("a quoted cell runs on over the next line", number)
        else:
            cells = _plain(text, separator)
        width = width or len(trimmed(cells))
        yield number, cells
    if skipped := [number for number, count in doubtful if count == width > 1]:
        source.note(f"skipped as comments, though shaped like rows: line {listed(skipped)}")
    if claimed:
        source.note(f"read as rows, though marked like comments: line {listed(claimed)}")


def trimmed(cells: list[str]) -> list[str]:
    """A row without the empty cells that trailing separators leave."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells if end == len(cells) else cells[:end]


def tidy(cell: str) -> str:
    """A name without surrounding space, and with its accents in one form."""
    return unicodedata.normalize("NFC", cell.strip())


def note_title(source: Source, lines: Iterable[Line]) -> None:
    """Say which lines above the data were passed over."""
    if numbers := [number for number, text in lines if not is_comment(text)]:
        source.note(f"skipped as a title: line {listed(numbers)}")


def _plain(text: str, separator: str) -> list[str]:
    return text.split(None if separator == SPACE else separator)


def _quoted(text: str, following: Iterator[str], separator: str) -> list[str]:
    """A row with quotation marks. An open quote draws on the `following` lines."""

    def prepared(line: str) -> str:
        if separator == SPACE:
            return line.replace("\t", " ").strip() + "\n"
        return re.sub(f'" +(?={separator}|$)', '"', line) + "\n"

    lines = map(prepared, chain([text], following))
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
