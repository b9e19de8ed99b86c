"""Genotypes as text: one in each row, or one in a single column."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.cell_queue import CellQueue
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.parameters import ParameterRows
from symctsn.files.networks.request import Request
from symctsn.files.source import Source, Unfinished
from symctsn.networks.network import Population

_WIDE = 1000
"""Genes past which each row is read on its own, a part at a time."""


def read(request: Request) -> Iterator[Population]:
    """The networks of the lines below any title."""
    genotype = Genotype(request, "found no header with columns such as bias1 and w_1->2")
    start = cells.skip_title(request.source)
    return read_lines(request, genotype, lambda: table.filled(request.source, start, table.PIECE))


def read_lines(
    request: Request, genotype: Genotype, lines: Callable[[], Iterator[table.Line]]
) -> Iterator[Population]:
    """The networks of some lines, which can be listed more than once."""
    source, reader = request.source, cells.Numbers(request.source, request.decimal)
    separator = _find_separator(lines, genotype.length, request.decimal)
    rows = _rows_of_one_width(source, table.rows(source, lines(), separator))
    if (first_row := next(rows, None)) is None:
        raise source.error("found no genes; give a file that holds a genotype")
    line, first_cells = first_row
    rows = chain([first_row], rows)
    if isinstance(line, Unfinished) or len(first_cells) > _WIDE:
        blocks = _one_at_a_time(genotype, reader, rows, is_column=False)
    elif len(first_cells) == 1:
        blocks = _one_at_a_time(genotype, reader, rows, is_column=True)
    else:
        genotype.check_length(len(first_cells), line)
        blocks = _many_at_a_time(genotype, reader, rows)

    def checked_blocks() -> Iterator[ParameterRows]:
        for block in blocks:
            if separator == ",":  # Only the numbers read so far can show the decimal mark.
                reader.check_unsplit(first_cells, genotype.length, line)
            yield block

    return genotype.networks(checked_blocks())


def _find_separator(
    lines: Callable[[], Iterator[table.Line]], needed: int, decimal: str | None
) -> str:
    """The separator. If just two genes are `needed`, `1,5` is both, unless the user says not.

    >>> def lines():
    ...     yield 1, "1,5"
    >>> _find_separator(lines, 2, None), _find_separator(lines, 2, "comma")
    (',', ' ')
    """
    if decimal is None and needed == 2:
        _, first_text = next(lines(), (0, ""))
        if len(first_text.split()) == 1:
            decimal = "point"
    return cells.find_separator(lines(), decimal)


def _many_at_a_time(
    genotype: Genotype, reader: cells.Numbers, rows: Iterator[table.Row]
) -> Iterator[ParameterRows]:
    used = [position for span in genotype.spans.values() for position in span]
    pick = itemgetter(*used)
    part_ends = np.cumsum([len(span) for span in genotype.spans.values()])
    labels: list[str] = []

    def genes() -> Iterator[table.Row]:
        for line, row in rows:
            if genotype.label is not None:
                labels.append(table.tidy(row[genotype.label]))
            yield line, pick(row)

    for lines, values in reader.read_rows(genes(), lambda column: f"gene {used[column] + 1}"):
        parts = zip(genotype.spans, np.split(values, part_ends[:-1], axis=1), strict=True)
        yield ParameterRows(dict(parts), lines, labels.copy() or None)
        labels.clear()


def _one_at_a_time(
    genotype: Genotype, reader: cells.Numbers, rows: Iterator[table.Row], is_column: bool
) -> Iterator[ParameterRows]:
    """Genotypes that fill a long line each, or the one that fills a column."""
    row = next(rows, None)
    while row is not None:
        line = row[0]
        pieces = chain([row], rows) if is_column else _pieces_of_line(row, rows)
        queue = CellQueue(pieces, reader)
        parts, labels = {}, None
        for kind, count in genotype.parts:
            if kind in genotype.spans:
                parts[kind] = queue.numbers(count, partial(_describe_gene, queue.taken))[None]
            elif kind == "id":
                labels = [table.tidy(cell) for cell in queue.take(1)]
            else:
                queue.skip(count)
        queue.skip()
        genotype.check_length(queue.taken, line)
        row = next(rows, None)
        yield ParameterRows(parts, [line], labels, more=row is not None)
    reader.settle()


def _pieces_of_line(first: table.Row, following: Iterator[table.Row]) -> Iterator[table.Row]:
    for line, row in chain([first], following):
        yield line, row
        if not isinstance(line, Unfinished):
            return


def _describe_gene(before: int, number: int) -> str:
    return f"gene {before + number}"


def _rows_of_one_width(source: Source, rows: Iterator[table.Row]) -> Iterator[table.Row]:
    """The rows, trimmed, and without any that numbers the columns. A ragged one is refused."""
    head = [(line, table.trimmed(row)) for line, row in islice(rows, 2)]
    if not head:
        return
    first_line, first_cells = head[0]
    first_width = None
    if len(head) == 2 and _numbers_the_columns(first_cells, below=head[1][1]):
        source.note("skipped a row that numbers the columns", first_line)
        first_width = len(first_cells)
        del head[0]
    width = 0
    for line, row in chain(head, rows):
        row = table.trimmed(row)
        width += len(row)
        if not isinstance(line, Unfinished):
            if first_width is None:
                first_width = width
            if width != first_width:
                cause = f"{counted(width, 'cell')} where line {first_line} has {first_width}"
                raise source.error(f"{cause}; one of them is ragged or cut short, so mend it", line)
            width = 0
        yield line, row


def _numbers_the_columns(row: list[str], below: list[str]) -> bool:
    """Whether the first row is the 0, 1, 2, … that pandas writes. Above whole numbers it is genes.

    >>> _numbers_the_columns(["0", "1", "2"], below=["0.5", "-1", "0.25"])
    True
    >>> _numbers_the_columns(["0", "1", "2"], below=["2", "0", "1"])
    False
    """
    counts_from_zero = all(cell.strip() == str(i) for i, cell in enumerate(row))
    are_whole_below = all(cell.strip().isdecimal() for cell in below)
    return len(row) > 1 and counts_from_zero and not are_whole_below
