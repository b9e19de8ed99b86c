"""The rows of an edge list, as cells or as entries."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from symctsn.base.errors import InputError, quote
from symctsn.files import table
from symctsn.files.graphs import advice, lines
from symctsn.files.graphs.header import Header
from symctsn.files.graphs.limits import LONG_LINE
from symctsn.files.graphs.listing import Entry
from symctsn.files.source import Source


class SplitLine(NamedTuple):
    """A line's number, its cells, and the attributes that NetworkX writes at its end."""

    line: int
    cells: list[str]
    attributes: dict[str, str]


def split_rows(source: Source, separator: str, after: int = 0) -> list[SplitLine]:
    """The rows past a line, without their comments and their empty last cells."""
    attributes: dict[int, dict[str, str]] = {}

    def texts() -> Iterator[table.Line]:
        for number, text in table.filled(source, after):
            if not table.is_comment(text):
                LONG_LINE.check(len(text), source, number)
                text, dictionary = lines.without_dictionary(lines.without_remark(text))
                attributes[number] = lines.attributes(dictionary) if dictionary else {}
            yield number, text

    rows = []
    for line, cells in table.rows(source, texts(), separator):
        if cells := table.trimmed([table.tidy(cell) for cell in cells]):
            rows.append(SplitLine(line, cells, attributes.pop(line)))
    return rows


def entries_under(source: Source, header: Header, columns: Mapping[str, int]) -> list[Entry]:
    """Each row's ends, with the cells of some columns as its marks. A lone cell is an element."""
    width, entries = len(header.cells), []
    rows = split_rows(source, _separator_below(source, header), header.line)
    first_cell = 1 if _have_row_numbers(rows, width) else 0
    for line, cells, _ in rows:
        cells = cells[first_cell:]
        if cells == header.cells:
            source.note("skipped a repeat of the header", line)
        elif len(cells) > width:
            cause = f"{len(cells)} cells under a header of {width}"
            raise source.error(f"{cause}; quote names that hold a separator", line)
        elif sum(map(bool, cells)) == 1:
            if len(cells) - 1 in header.ends or header.separator not in source.lines[line - 1]:
                entries.append(Entry(line, (cells[-1],)))
            else:
                source.note("skipped a row that has neither end", line)
        else:
            cells += [""] * (width - len(cells))
            ends = cells[header.ends[0]], cells[header.ends[1]]
            entries.append(Entry(line, ends, {name: cells[i] for name, i in columns.items()}))
    _pass_title(source, header, {name for entry in entries for name in entry.ends})
    return entries


def _separator_below(source: Source, header: Header) -> str:
    r"""Under a header of tabs, rows may be separated by spaces.

    >>> from symctsn.files.source import example
    >>> _separator_below(example("from\tto\na b\nb\tc"), Header(1, "\t", ["from", "to"], (0, 1)))
    ' '
    """
    if header.separator != "\t":
        return header.separator
    below = (text for number, text in lines.statements(source) if number > header.line)
    shapes = {(len(text.split()), text.strip().count("\t") + 1) for text in below}
    words_fill_rows = all(words in (1, len(header.cells)) for words, _ in shapes)
    tabs_are_too_few = any(words > cells for words, cells in shapes)
    return table.SPACE if words_fill_rows and tabs_are_too_few else "\t"


def _have_row_numbers(rows: list[SplitLine], width: int) -> bool:
    """R gives each row a number, and no heading to their column.

    >>> _have_row_numbers([SplitLine(2, ["1", "a", "b"], {})], width=2)
    True
    """
    return all(
        len(row.cells) > width and row.cells[0] == str(number) for number, row in enumerate(rows, 1)
    )


def _pass_title(source: Source, header: Header, elements: set[str]) -> None:
    """Say which lines stand above the header. One that names an element may be an edge."""
    opening = islice(table.content(source), table.SEARCHED)
    above = [(number, text) for number, text in opening if number < header.line]
    for number, text in above:
        row = table.trimmed(table.split(text, header.separator))
        if len(row) <= len(header.cells) and (shared := elements.intersection(row) - {""}):
            raise header_in_doubt(source, header, min(shared), number)
    table.note_title(source, above)


def header_in_doubt(source: Source, header: Header, element: str, line: int) -> InputError:
    """The refusal of a header that may be an edge."""
    cause = (
        f"line {header.line} reads as a header, yet {quote(element)} is an element; if it is an "
        "edge, put the header 'from,to' on the first line"
    )
    return advice.ambiguous(source, cause, line)
