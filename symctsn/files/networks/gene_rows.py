"""Genotypes as text: one in each row, or one in a single column."""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.parameters import Block
from symctsn.files.networks.request import Request
from symctsn.files.networks.run import Run
from symctsn.files.source import Source, Unfinished
from symctsn.model.network import Population

_WIDE = 1000
"""Genes past which each row is read on its own, a part at a time."""


def claims(request: Request) -> bool:
    """Whatever has a line of numbers may be genes. They are read only if the user says so."""
    return True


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
    # A row of two genes such as "1,5" is not a lone number, unless the user says so.
    pair = genotype.length == 2 and len(next(lines(), (0, ""))[1].split()) == 1
    separator = cells.find_separator(lines(), request.decimal or ("point" if pair else None))
    rows = _even_rows(source, table.rows(source, lines(), separator))
    if (row := next(rows, None)) is None:
        raise source.error("found no genes; give a file that holds a genotype")
    (line, first), rows = row, chain([row], rows)
    column = len(first) == 1 and not isinstance(line, Unfinished)
    if column or len(first) > _WIDE or isinstance(line, Unfinished):
        blocks = _wide(genotype, reader, rows, column)
    else:
        genotype.check_length(len(first), line)
        blocks = _narrow(genotype, reader, rows)

    def unsplit(block: Block) -> Block:
        if separator == ",":
            reader.check_unsplit(first, genotype.length, line)
        return block

    return genotype.networks(map(unsplit, blocks))


def _narrow(
    genotype: Genotype, reader: cells.Numbers, rows: Iterator[table.Row]
) -> Iterator[Block]:
    used = [position for span in genotype.spans.values() for position in span]
    pick, labels = itemgetter(*used), []
    ends = np.cumsum([len(span) for span in genotype.spans.values()])

    def genes() -> Iterator[table.Row]:
        for line, row in rows:
            if genotype.label is not None:
                labels.append(table.tidy(row[genotype.label]))
            yield line, pick(row)

    for lines, values in reader.read_rows(genes(), lambda column: f"gene {used[column] + 1}"):
        parts = zip(genotype.spans, np.split(values, ends[:-1], axis=1), strict=True)
        yield Block(dict(parts), lines, labels[:] or None)
        labels.clear()


def _wide(
    genotype: Genotype, reader: cells.Numbers, rows: Iterator[table.Row], column: bool
) -> Iterator[Block]:
    def pieces(row: table.Row) -> Iterator[table.Row]:
        yield row
        while (column or isinstance(row[0], Unfinished)) and (row := next(rows, (0, [])))[0]:
            yield row

    row = next(rows, None)
    while row:
        line, run, parts, labels = row[0], Run(pieces(row), reader), {}, None
        for kind, count in genotype.parts:
            if kind in genotype.spans:
                before = run.taken
                parts[kind] = run.numbers(count, lambda i: f"gene {before + i}")[None]  # noqa: B023
            elif kind == "id":
                labels = [*map(table.tidy, run.take(1))]
            else:
                run.skip(count)
        run.skip()
        genotype.check_length(run.taken, line)
        row = next(rows, None)
        yield Block(parts, [line], labels, more=row is not None)
    reader.settle()


def _even_rows(source: Source, rows: Iterator[table.Row]) -> Iterator[table.Row]:
    """Rows of one width, less the column numbers that pandas writes above them."""
    head = [(line, table.trimmed(row)) for line, row in islice(rows, 2)]
    first_line, first = head[0] if head else (0, [])
    usual, width = None, 0
    counting = all(cell.strip() == str(i) for i, cell in enumerate(first))
    if counting and len(first) > 1 and not all(cell.strip().isdecimal() for cell in head[-1][1]):
        source.note("skipped a row that numbers the columns", head.pop(0)[0])
        usual = len(first)
    for line, row in chain(head, rows):
        width += len(row := table.trimmed(row))
        if not isinstance(line, Unfinished):
            if width != (usual := width if usual is None else usual):
                cause = f"{counted(width, 'cell')} where line {first_line} has {usual}"
                raise source.error(f"{cause}; one of them is ragged or cut short, so mend it", line)
            width = 0
        yield line, row
