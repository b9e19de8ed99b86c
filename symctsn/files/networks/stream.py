"""Beer's C++ stream: N, then N time constants, N biases, N gains and N × N weights, [from][to]."""

from collections.abc import Iterator
from itertools import chain

from symctsn.base.errors import quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.cell_queue import CellQueue
from symctsn.files.networks.parameters import (
    MAX_NEURONS,
    SINGULAR,
    ParameterRows,
    check_neurons,
    populations,
)
from symctsn.files.networks.request import Request
from symctsn.files.source import Source, Unfinished
from symctsn.networks.network import Population

_ORDER = ("time_constants", "biases", "gains", "weights")
_LINES_ABOVE_WEIGHTS = 4  # The size, the time constants, the biases and the gains.
_MOST_AFTER_ONE_NEURON = 5  # More numbers than this, in a column that starts with 1, are a series.


def is_stream(request: Request) -> bool:
    r"""Whether the file is named `.ns`, or starts with a lone N and then a line of N numbers.

    >>> is_stream(Request.example("2\n1 0.5\n3 -4\n1 1\n0 9\n0 0"))
    True

    N = 1 is no evidence, since a column of genes may start with 1.

    >>> is_stream(Request.example("1\n0.5\n3\n1\n9"))
    False
    """
    if ".ns" in map(str.lower, request.source.path.suffixes):
        return True
    lines = table.opening(table.content(request.source, longest=table.PIECE))
    numeric = (text.replace(";", " ").split() for _, text in lines if cells.mostly_numbers(text))
    size, time_constants = next(numeric, []), next(numeric, [])
    return len(time_constants) > 1 and size == [str(len(time_constants))]


def read(request: Request) -> Iterator[Population]:
    """The one network at the start of the file."""
    request.refuse_order_and_scale("an .ns stream")
    source = request.source
    orientation = source.orientation(request.orientation, "from-to", "an .ns stream always has")
    start = cells.skip_title(source)
    separator = cells.find_separator(table.content(source, start, table.PIECE), request.decimal)
    if separator == "\t":
        separator = table.SPACE
    widths, reader = _LineWidths(source), cells.Numbers(source, request.decimal)
    rows = widths.measure(table.rows(source, table.content(source, start, table.PIECE), separator))

    first_line, words = first_row = next(rows)
    n = _read_size(source, words[0] if words else "", first_line)
    queue = CellQueue(chain([first_row], rows), reader)
    queue.numbers(1, lambda _: "the size")
    parts, last_lines = {}, {}
    for kind in _ORDER:
        count, name = n * n if kind == "weights" else n, SINGULAR[kind] + " {}"
        parts[kind] = queue.numbers(count, name.format)[None]
        last_lines[kind] = queue.line
    surplus = queue.take(cells.AT_ONCE)
    surplus_line = queue.line_of(0) if surplus else None
    queue.skip()

    needed = 1 + 3 * n + n * n
    widths.refuse_trajectory(n, surplus=queue.taken - needed)
    widths.refuse_one_ragged_line(n)
    reader.settle()
    if queue.taken < needed:
        cause = f"the file ends after {queue.taken:,} of the {needed:,} numbers that N = {n} needs"
        raise source.error(f"{cause}; it is cut short, or is not a network", queue.line)
    if separator == ",":
        reader.check_unsplit(surplus, 0, first_line)
    if surplus:
        noun = "more number" if all(map(cells.is_number, surplus)) else "more word"
        ignored = counted(queue.taken - needed, noun)
        source.note(f"ignored {ignored} after the network", surplus_line)
    network = ParameterRows(parts, lines=[last_lines["time_constants"]])
    return populations(source, [network], orientation)


def _read_size(source: Source, word: str, line: int) -> int:
    size = cells.value(word)
    with source.blamed(line):
        check_neurons(size, f"the size {quote(word)}", "check that this is a network")
    if not (size >= 1 and size.is_integer()):
        cause = f"a network starts with its size, a whole number, not {quote(word)}"
        raise source.error(f"{cause}; if this is a trajectory, give the network's file", line)
    return int(size)


class _LineWidths:
    """White space is free, but two shapes show that the numbers are not what they seem."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._count = 0
        self._first_lines: list[tuple[int, int]] = []  # Each one's number and width.
        self._are_equal = True  # Whether all lines but the last have one width.

    def measure(self, rows: Iterator[table.Row]) -> Iterator[table.Row]:
        """The rows, trimmed. They are measured as they pass."""
        width, previous_differs = 0, False
        for line, row in rows:
            row = table.trimmed(row)
            width += len(row)
            if not isinstance(line, Unfinished):
                if self._count < _LINES_ABOVE_WEIGHTS + MAX_NEURONS:
                    self._first_lines.append((line, width))
                self._count += 1
                if previous_differs:
                    self._are_equal = False
                previous_differs = width != self._first_lines[0][1]
                width = 0
            yield line, row

    def refuse_trajectory(self, n: int, surplus: int) -> None:
        r"""Refuse equal rows that go on, by `surplus` numbers, well past the end of a network.

        >>> read(Request.example("1 0.5 0.5\n2 0.6 0.4\n3 0.7 0.3", "states.ns"))
        Traceback (most recent call last):
        symctsn.base.errors.InputError: states.ns, line 1: 3 rows of 3 numbers are a trajectory ...
        """
        if self._count == 1 or not self._are_equal:
            return
        line, width = self._first_lines[0]
        has_spare_row = width > 1 and surplus >= width
        is_series = width == 1 and n == 1 and surplus > _MOST_AFTER_ONE_NEURON
        if has_spare_row or is_series:
            cause = f"{self._count} rows of {counted(width, 'number')} are a trajectory or a table"
            raise self._source.error(f"{cause}, not a network; give the network's file", line)

    def refuse_one_ragged_line(self, n: int) -> None:
        r"""Refuse lines of N numbers with one exception, which would shift every later number.

        >>> read(Request.example("2\n1 1\n3 -4 5\n1 1\n0 9\n0 0"))
        Traceback (most recent call last):
        symctsn.base.errors.InputError: example.txt, line 3: 3 numbers where the other lines ...
        """
        lines = self._first_lines[: _LINES_ABOVE_WEIGHTS + n]
        size_stands_alone = lines[0][1] == 1
        if not size_stands_alone or len(lines) < _LINES_ABOVE_WEIGHTS + n:
            return
        exceptions = [(line, width) for line, width in lines[1:] if width != n]
        if len(exceptions) != 1:
            return
        line, width = exceptions[0]
        holds_whole_rows = width % n == 0
        runs_past_the_end = width > n and line == lines[-1][0]
        if not holds_whole_rows and not runs_past_the_end:
            cause = f"{counted(width, 'number')} where the other lines have {n}"
            raise self._source.error(f"{cause}; the line is ragged or cut short, so mend it", line)
