"""Turn cells into numbers. A comma that could mean two things is refused."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.files import table
from symctsn.files.source import Source

Place = Callable[[int], tuple[int, str]]
"""From the index of a cell to its line, and what it holds."""

DECIMALS = {"point": ".", "comma": ","}

LARGEST = 10.0**limits.MAX_EXPONENT

AT_ONCE = 1 << 17
"""Cells, or numbers, that are held as Python objects at one time."""

_BYTES_AT_ONCE = 1 << 25
_NUMBER = re.compile(
    r"[-+−]?(?:(?:\d++[.,]?\d*+|[.,]\d++)(?:(?:e|\*\^)[-+−]?\d++)?|(?a:nan|inf|infinity))",
    re.IGNORECASE,
)
_DECIMAL_COMMA = re.compile(r"[-+−]?\d++,\d++(?:[eE][-+−]?\d++)?")
_GROUPED = re.compile(r"\s*[-+−]?[1-9]\d{0,2},\d{3}\s*")
_ADVICE = "give the decimal mark (--decimal point or comma)"


def is_number(cell: str) -> bool:
    """Whether a cell is written as a number, finite or not."""
    return _NUMBER.fullmatch(cell.strip()) is not None


def value(cell: str) -> float:
    """A cell's number, with either decimal mark; NaN if it has none."""
    return float(_standard(cell.strip())) if is_number(cell) else math.nan


def mostly_numbers(text: str) -> bool:
    """Whether a line is data, perhaps faulty, and not a title."""
    words = re.findall(r'[^\s,;"\[\]{}]+', text[:4096])
    return 2 * sum(map(is_number, words)) > len(words)


def skip_title(source: Source) -> int:
    """The number of lines above the first line of numbers, with a note if any has words."""
    searched = list(table.opening(table.content(source, longest=table.PIECE)))
    for index, (line, text) in enumerate(searched):
        if mostly_numbers(text):
            table.note_title(source, searched[:index])
            return line - 1
    raise source.error("found no line of numbers; give a file that holds a network")


def find_separator(lines: Iterable[table.Line], decimal: str | None) -> str:
    """The separator of lines of bare numbers. Commas separate unless all can be decimal marks."""
    sample = "\n".join(text for _, text in table.opening(lines))
    if ";" in sample:
        return ";"
    commas = [word for word in sample.split() if "," in word]
    if commas and (decimal == "point" or not all(map(_is_decimal_comma, commas))):
        return ","
    return "\t" if "\t" in sample and not re.search(r"\S +\S", sample) else table.SPACE


class Numbers:
    """Reads the numbers of one file, and holds them all to one decimal mark."""

    def __init__(self, source: Source, decimal: str | None) -> None:
        self._source = source
        self._declared = decimal
        self._first: dict[str, tuple[int, str]] = {}  # Each mark's first line and cell.
        self._comma_is_decimal = decimal == "comma"

    def read(self, cells: Sequence[str], place: Place) -> Doubles:
        """Finite doubles, or an error that names the first cell at fault."""
        text = "\0".join(cells)
        standard = _standard(text)
        try:
            words = cells if standard == text else standard.split("\0")
            values = np.fromiter(map(float, words), float, len(cells))
            sound = "_" not in text and (abs(values) <= LARGEST).all()
        except ValueError:
            sound = False
        if not sound:
            values = np.array([*map(value, cells)])
            if faulty := np.flatnonzero(~(abs(values) <= LARGEST)).tolist():
                raise self._fault(cells[faulty[0]].strip(), *place(faulty[0]))
        for name, mark in DECIMALS.items():
            if mark in text and name not in self._first:
                index = text.count("\0", 0, text.index(mark))
                self._first[name] = place(index)[0], cells[index].strip()
        if "," in text and not self._comma_is_decimal:
            self._comma_is_decimal = not all(_GROUPED.fullmatch(c) for c in cells if "," in c)
        return values

    def read_rows(
        self, rows: Iterable[table.Row], name: Callable[[int], str]
    ) -> Iterator[tuple[list[int], Doubles]]:
        """Rows of one width in blocks, of two rows at least: their line numbers, and their matrix.

        `name` describes a column.
        """
        remaining = iter(rows)
        for line, cells in remaining:
            lines, width, cells = [line], len(cells), list(cells)
            full = self._source.streamed + _BYTES_AT_ONCE
            for line, more in islice(remaining, 1 + AT_ONCE // width):
                lines.append(line)
                cells += more
                if self._source.streamed > full:
                    break

            def place(index: int, lines: list[int] = lines, width: int = width) -> tuple[int, str]:
                return lines[index // width], name(index % width)

            yield lines, self.read(cells, place).reshape(-1, width)
        self.settle()

    def settle(self) -> None:
        """Refuse what was read, if its marks leave any number in doubt."""
        for name, (line, cell) in self._first.items():
            if self._declared not in (None, name):
                cause = f"{quote(cell)} has a {name}, but the decimal mark is a {self._declared}"
                raise self._source.error(f"{cause}; remove any thousands separators", line)
        if "comma" not in self._first:
            return
        line, cell = self._first["comma"]
        if "point" in self._first:
            other_line, other = self._first["point"]
            cause = f"{quote(cell)} has a comma, but {quote(other)} on line {other_line} a point"
            raise self._source.error(f"{cause}; use one decimal mark, and none for thousands", line)
        if not self._comma_is_decimal:
            cause = f"the comma in {quote(cell)} may mark decimals or thousands"
            raise self._source.error(f"{cause}; remove it, or {_ADVICE}", line)

    def check_unsplit(self, cells: Sequence[str], needed: int, line: int) -> None:
        """Refuse surplus cells between commas, if they may be the halves of decimal numbers."""
        marked = self._first or any("." in cell for cell in cells)
        if len(cells) > needed and not marked and self._declared != "point":
            cause = "these commas may be decimal marks as well as separators"
            raise self._source.error(f"{cause}; separate by semicolons, or {_ADVICE}", line)

    def _fault(self, cell: str, line: int, what: str) -> InputError:
        if not cell:
            return self._source.error(f"{what} is empty; fill in its number", line)
        if math.isfinite(value(cell)):
            cause = f"{what} is {quote(cell)}, past the limit; give at most {LARGEST:g} in size"
            return self._source.error(cause, line, LimitError)
        fault = "not finite" if is_number(cell) else "not a number"
        cause = f"{what} is {quote(cell)}, which is {fault}; write a plain number such as -1234.5"
        return self._source.error(cause, line)


def _is_decimal_comma(word: str) -> bool:
    return _DECIMAL_COMMA.fullmatch(word.strip('"')) is not None


def _standard(text: str) -> str:
    """Numbers as Python writes them. `*^` is Mathematica's exponent."""
    return text.replace(",", ".").replace("−", "-").replace("*^", "e")
