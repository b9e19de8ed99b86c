"""A table with named columns, and a network in each row."""

from collections.abc import Iterator
from itertools import accumulate, takewhile
from operator import itemgetter

import numpy as np

from symctsn.base.errors import quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.header import Header, Layout, read_layout
from symctsn.files.networks.parameters import population
from symctsn.files.source import Source
from symctsn.model.network import Population

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median", "std", "sd"}


def read(
    source: Source, header: Header, orientation: str | None, decimal: str | None
) -> Population:
    """The networks below a header."""
    layout = read_layout(source, header)
    if layout.arrows:
        orientation = source.orientation(orientation, "from-to", "the columns' arrows fix")
    else:
        orientation = source.orientation(orientation)
    _pass_title(source, header)
    used = [position for positions in layout.positions.values() for position in positions]
    labels: list[str] = []
    lines, values = cells.Numbers(source, decimal).read_rows(
        _rows(source, header, layout, used, labels),
        lambda column: f"the cell under {quote(header.names[used[column]])}",
    )
    if not lines:
        raise source.error("there are no rows below the header; add a network", header.line)
    read = {*used, layout.label}
    ignored = [name for i, name in enumerate(header.names) if name and i not in read]
    source.note_ignored("column", ignored)
    ends = list(accumulate(map(len, layout.positions.values())))
    parts = dict(zip(layout.positions, np.split(values, ends[:-1], axis=1), strict=True))
    named = labels if any(labels) else None
    if named:
        named = [label or f"line {line}" for label, line in zip(labels, lines, strict=True)]
    return population(source, parts, lines, orientation, names=layout.neurons, labels=named)


def _pass_title(source: Source, header: Header) -> None:
    above = list(takewhile(lambda line: line[0] < header.line, table.content(source)))
    for line, text in above:
        row = table.trimmed(table.split(text, header.separator))
        if len(row) >= min(len(header.columns), 4) and cells.mostly_numbers(text):
            cause = f"a row of numbers stands above the header on line {header.line}"
            raise source.error(f"{cause}; move it below, or remove it", line)
    table.note_title(source, above)


def _rows(
    source: Source, header: Header, layout: Layout, used: list[int], labels: list[str]
) -> Iterator[table.Row]:
    """The `used` cells of each row. The rows' labels are added to `labels`."""
    width, pick = len(header.names), itemgetter(*used)
    spare = sorted(set(range(width)) - set(used))
    folded = [name.casefold() for name in header.names]

    def is_data(row: list[str]) -> bool:  # Its label starts with a comment mark.
        return 0 in spare and len(row) >= width and all(map(cells.is_number, pick(row)))

    usual, line, row = 0, 0, [""] * width
    lines = table.filled(source, header.line)
    for line, row in table.rows(source, lines, header.separator, is_data):
        usual = usual or len(row)
        # If the last column may be empty, one more comma may be a decimal mark that shifts the row.
        shifted = len(row) > max(usual, width) and header.separator == "," and width - 1 in spare
        if len(row) != width and (len(row) < width or shifted or any(map(str.strip, row[width:]))):
            raise source.error(_ragged(len(row), header), line)
        if row[used[0]].strip().casefold() == folded[used[0]]:
            if [table.tidy(cell).casefold() for cell in row[:width]] != folded:
                raise source.error("a second header has other columns; split the file", line)
            source.note("skipped a repeat of the header", line)
            continue
        if layout.label is not None:
            labels.append(table.tidy(row[layout.label]))
        yield line, list(pick(row))
    if spare and (word := row[spare[0]].strip()).casefold() in _SUMMARIES:
        raise source.error(f"the row {quote(word)} looks like a summary; remove or rename it", line)


def _ragged(count: int, header: Header) -> str:
    width = len(header.names)
    cause = f"{counted(count, 'cell')} where the header has {width}"
    if count < width:
        return f"{cause}; the row is ragged or cut short, so mend or remove it"
    if header.separator == ",":
        return f"{cause}; mend the ragged row, and with decimal commas separate by semicolons"
    return f"{cause}; mend the ragged row, and quote any text that holds the separator"
