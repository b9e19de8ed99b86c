"""Beer's C++ stream: N, then N time constants, N biases, N gains and N × N weights, [from][to]."""

from bisect import bisect_right
from itertools import accumulate, islice

from symctsn.base.errors import LimitError, quote
from symctsn.base.text import counted
from symctsn.files import cells, table
from symctsn.files.networks.parameters import MAX_NEURONS, SINGULAR, population
from symctsn.files.source import Source
from symctsn.model.network import Population

_ORDER = ("time_constants", "biases", "gains", "weights")


def is_stream(source: Source) -> bool:
    """Whether the file is named `.ns`, or starts with a lone N and then a line of N numbers."""
    if ".ns" in map(str.lower, source.path.suffixes):
        return True
    lines = islice(table.content(source), table.SEARCHED)
    numeric = [text.split() for _, text in lines if cells.mostly_numbers(text)]
    return len(numeric) > 1 and numeric[0] == [str(len(numeric[1]))] != ["1"]


def read(source: Source, orientation: str | None, decimal: str | None) -> Population:
    """The one network at the start of the file."""
    orientation = source.orientation(orientation, "from-to", "an .ns stream always has")
    start = cells.skip_title(source)
    separator = cells.find_separator(table.content(source, start), decimal)
    separator = table.SPACE if separator == "\t" else separator
    rows = [
        (line, table.trimmed(row))
        for line, row in table.rows(source, table.content(source, start), separator)
    ]
    words = [word for _, row in rows for word in row]
    ends = list(accumulate(len(row) for _, row in rows))
    n = _size(source, words[0], rows[0][0])
    needed = 1 + 3 * n + n * n

    def place(index: int) -> tuple[int, str]:
        part = min((index - 1) // n, 3)
        what = f"{SINGULAR[_ORDER[part]]} {index - part * n}" if index else "the size"
        return rows[bisect_right(ends, index)][0], what

    _check_shape(source, rows, n, surplus=len(words) - needed)
    numbers = cells.Numbers(source, decimal)
    values = numbers.read(words[:needed], place)[1:].reshape(1, -1)
    numbers.settle()
    if len(words) < needed:
        cause = f"the file ends after {len(words):,} of the {needed:,} numbers that N = {n} needs"
        raise source.error(f"{cause}; it is cut short, or is not a network", rows[-1][0])
    if separator == ",":
        numbers.check_unsplit(words, needed, rows[0][0])
    if surplus := words[needed:]:
        noun = "more number" if all(map(cells.is_number, surplus)) else "more word"
        source.note(f"ignored {counted(len(surplus), noun)} after the network", place(needed)[0])
    parts = {
        kind: values[:, i * n : None if i == 3 else (i + 1) * n] for i, kind in enumerate(_ORDER)
    }
    return population(source, parts, [place(1)[0]], orientation)


def _size(source: Source, word: str, line: int) -> int:
    size = cells.value(word)
    if size > MAX_NEURONS:
        cause = f"the size {quote(word)} is past the limit of {MAX_NEURONS} neurons"
        raise source.error(f"{cause}; check that this is a network", line, LimitError)
    if not (size >= 1 and size.is_integer()):
        cause = f"a network starts with its size, a whole number, not {quote(word)}"
        raise source.error(f"{cause}; if this is a trajectory, give the network's file", line)
    return int(size)


def _check_shape(source: Source, rows: list[table.Row], n: int, surplus: int) -> None:
    """White space is free, but two shapes show that the numbers are not what they seem."""
    widths = [len(row) for _, row in rows]
    width = widths[0]
    if len(set(widths[:-1])) == 1 and (surplus >= width > 1 or (n == width == 1 and surplus > 5)):
        cause = f"{len(rows)} rows of {counted(width, 'number')} are a trajectory or a table"
        raise source.error(f"{cause}, not a network; give the network's file", rows[0][0])
    usual = rows[1 : n + 4]
    odd = [(line, len(row)) for line, row in usual if len(row) != n]
    if width == 1 and len(usual) == n + 3 and len(odd) == 1:
        line, count = odd[0]
        if count % n and (count < n or line != usual[-1][0]):
            cause = f"{counted(count, 'number')} where the other lines have {n}"
            raise source.error(f"{cause}; the line is ragged or cut short, so mend it", line)
