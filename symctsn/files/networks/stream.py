"""Beer's C++ stream: N, then N time constants, N biases, N gains and N × N weights, [from][to]."""

from collections.abc import Iterator
from itertools import chain

from symctsn.base.errors import LimitError, quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.parameters import MAX_NEURONS, SINGULAR, Block, populations
from symctsn.files.networks.request import Request
from symctsn.files.networks.run import Run
from symctsn.files.source import Source, Unfinished
from symctsn.model.network import Population

_ORDER = ("time_constants", "biases", "gains", "weights")


def claims(request: Request) -> bool:
    """Whether the file is named `.ns`, or starts with a lone N and then a line of N numbers."""
    if ".ns" in map(str.lower, request.source.path.suffixes):
        return True
    lines = table.opening(table.content(request.source, longest=table.PIECE))
    numeric = (text.replace(";", " ").split() for _, text in lines if cells.mostly_numbers(text))
    return next(numeric, None) == [str(len(next(numeric, [])) or "")] != ["1"]


def read(request: Request) -> Iterator[Population]:
    """The one network at the start of the file."""
    request.refuse_declaration("an .ns stream")
    source = request.source
    orientation = source.orientation(request.orientation, "from-to", "an .ns stream always has")
    start = cells.skip_title(source)
    separator = cells.find_separator(table.content(source, start, table.PIECE), request.decimal)
    separator = table.SPACE if separator == "\t" else separator
    shape, reader = _Shape(source), cells.Numbers(source, request.decimal)
    rows = shape.watch(table.rows(source, table.content(source, start, table.PIECE), separator))
    line, words = first = next(rows)
    n, run = _size(source, "".join(words[:1]), line), Run(chain([first], rows), reader)
    needed = 1 + 3 * n + n * n
    run.numbers(1, lambda _: "the size")
    parts, lines = {}, []
    for kind in _ORDER:
        count, name = n * n if kind == "weights" else n, SINGULAR[kind] + " {}"
        parts[kind] = run.numbers(count, name.format)[None]
        lines.append(run.line)
    surplus = run.take(cells.AT_ONCE)
    after = run.line_of(0) if surplus else None
    run.skip()
    shape.check(n, surplus=run.taken - needed)
    reader.settle()
    if run.taken < needed:
        cause = f"the file ends after {run.taken:,} of the {needed:,} numbers that N = {n} needs"
        raise source.error(f"{cause}; it is cut short, or is not a network", run.line)
    if separator == ",":
        reader.check_unsplit(surplus, 0, line)
    if surplus:
        noun = "more number" if all(map(cells.is_number, surplus)) else "more word"
        source.note(f"ignored {counted(run.taken - needed, noun)} after the network", after)
    return populations(source, [Block(parts, lines[:1])], orientation)


def _size(source: Source, word: str, line: int) -> int:
    size = cells.value(word)
    if size > MAX_NEURONS:
        cause = f"the size {quote(word)} is past the limit of {MAX_NEURONS} neurons"
        raise source.error(f"{cause}; check that this is a network", line, LimitError)
    if not (size >= 1 and size.is_integer()):
        cause = f"a network starts with its size, a whole number, not {quote(word)}"
        raise source.error(f"{cause}; if this is a trajectory, give the network's file", line)
    return int(size)


class _Shape:
    """White space is free, but two shapes show that the numbers are not what they seem."""

    def __init__(self, source: Source) -> None:
        self._source, self._count = source, 0
        self._first: list[tuple[int, int]] = []  # The first lines, with their widths.
        self._even = True  # Whether all lines but the last have one width.

    def watch(self, rows: Iterator[table.Row]) -> Iterator[table.Row]:
        """The rows, trimmed."""
        width, odd = 0, False
        for line, row in rows:
            width += len(row := table.trimmed(row))
            if not isinstance(line, Unfinished):
                if self._count < MAX_NEURONS + 4:
                    self._first.append((line, width))
                self._count, self._even = self._count + 1, self._even and not odd
                width, odd = 0, width != self._first[0][1]
            yield line, row

    def check(self, n: int, surplus: int) -> None:
        """Refuse a trajectory, and one ragged line."""
        (start, width), *usual = self._first[: n + 4]
        if (
            self._even
            and self._count > 1
            and (surplus >= width > 1 or n == width == 1 < surplus - 4)
        ):
            cause = f"{self._count} rows of {counted(width, 'number')} are a trajectory or a table"
            raise self._source.error(f"{cause}, not a network; give the network's file", start)
        odd = [(line, count) for line, count in usual if count != n]
        if width == 1 and len(usual) == n + 3 and len(odd) == 1:
            line, count = odd[0]
            if count % n and (count < n or line != usual[-1][0]):
                cause = f"{counted(count, 'number')} where the other lines have {n}"
                remedy = "the line is ragged or cut short, so mend it"
                raise self._source.error(f"{cause}; {remedy}", line)
