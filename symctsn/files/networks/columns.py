"""A table with named columns, and a network in each row."""

from collections.abc import Iterator
from itertools import accumulate, chain, takewhile
from operator import itemgetter

import numpy as np

from symctsn.base.errors import quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks import sensors, stream
from symctsn.files.networks.header import (
    MAX_LINE,
    Header,
    Layout,
    check_whole,
    is_complete,
    read_layout,
    spelling,
)
from symctsn.files.networks.parameters import Block, populations
from symctsn.files.networks.request import Request
from symctsn.files.source import Source
from symctsn.model.network import Population

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median", "std", "sd"}


def claims(request: Request) -> bool:
    """Whether a header names the columns. Above bare genes or a stream it may be only a legend."""
    if (header := request.header) is None:
        return False
    if header.commented:
        return not request.declared and not stream.claims(request)
    return not request.declared or is_complete(request.source, header)


def read(request: Request) -> Iterator[Population]:
    """The networks below a header."""
    request.refuse_declaration("a table with named columns")
    source, header = request.source, request.header
    assert header is not None
    layout = read_layout(source, header)
    fixed = "from-to" if layout.arrows else None
    orientation = source.orientation(request.orientation, fixed, "the columns' arrows fix")
    _pass_title(source, header)
    links = _sensor_links(request, header, layout, orientation)
    blocks = _blocks(request, header, layout, links)
    return populations(source, blocks, orientation, names=layout.neurons)


def _sensor_links(
    request: Request, header: Header, layout: Layout, orientation: str
) -> dict[int, tuple[int, list[float]]]:
    """By position, the receiver and the interval of each weight from a sensor that is in use."""
    places = {spelling(name): i for i, name in enumerate(layout.neurons)}
    found: dict[str, list[tuple[int, int]]] = {}
    names: dict[str, str] = {}
    for position, _, keys in layout.others:
        sender, receiver = keys if orientation == "from-to" else keys[::-1]
        if spelling(receiver) in places:
            name = names.setdefault(spelling(sender), sender)
            found.setdefault(name, []).append((position, places[spelling(receiver)]))
    links: dict[int, tuple[int, list[float]]] = {}
    for name, ends in sensors.chosen(request, found).items():
        if len({receiver for _, receiver in found[name]}) < len(found[name]):
            cause = f"two columns hold the same weight from {quote(name)}; remove one"
            raise request.source.error(cause, header.line)
        links |= {position: (receiver, ends) for position, receiver in found[name]}
    return links


def _blocks(
    request: Request, header: Header, layout: Layout, links: dict[int, tuple[int, list[float]]]
) -> Iterator[Block]:
    source, n = request.source, len(layout.neurons)
    used = [*chain.from_iterable(layout.positions.values()), *links]
    ends = list(accumulate(map(len, layout.positions.values())))
    receivers, intervals = [i for i, _ in links.values()], [each for _, each in links.values()]
    labels: list[str] = []
    lines, labelled = None, False
    for lines, values in cells.Numbers(source, request.decimal).read_rows(
        _rows(source, header, layout, used, labels),
        lambda column: f"the cell under {quote(header.names[used[column]])}",
    ):
        *parts, strengths = np.split(values, ends, axis=1)
        named = None
        if labelled := labelled or any(labels):
            named = [label or f"line {line}" for label, line in zip(labels, lines, strict=True)]
        labels.clear()
        sensed = sensors.sensed(n, receivers, intervals, strengths) if links else None
        yield Block(dict(zip(layout.positions, parts, strict=True)), lines, named, sensed=sensed)
    if lines is None:
        raise source.error("there are no rows below the header; add a network", header.line)
    read = {*used, layout.label}
    ignored = [name for i, name in enumerate(header.names) if name and i not in read]
    source.note_ignored("column", ignored)


def _pass_title(source: Source, header: Header) -> None:
    lines = table.content(source, longest=MAX_LINE)
    above = list(takewhile(lambda line: line[0] < header.line, lines))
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
    lines = table.filled(source, header.line, MAX_LINE)
    for line, row in table.rows(source, lines, header.separator, is_data):
        check_whole(source, line)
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
        yield line, pick(row)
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
