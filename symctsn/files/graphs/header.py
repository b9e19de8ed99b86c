"""Find the header of an edge list, and the columns of its two ends."""

import re
from itertools import combinations, permutations, product
from typing import NamedTuple

from symctsn.files import cells, table
from symctsn.files.graphs import marks
from symctsn.files.graphs.lines import MAX_LINE, sample, statements
from symctsn.files.graphs.names import NOUN
from symctsn.files.source import Source

_FROM = "from|source|src|pre|presynaptic|sender|origin|start|regulator|tf|transcriptionfactor"
_TO = "to|target|tgt|dst|dest|destination|post|postsynaptic|receiver|end|regulated"
_ENDS = [re.compile(rf"({NOUN}*)(?:{words})(?:pt)?({NOUN}*)") for words in (_FROM, _TO)]
_ORDINAL = re.compile(rf"({NOUN}+|v|col|column|var)([0-9]+|[a-z])")
_ORDERS = {("1", "2"), ("0", "1"), ("a", "b")}


class Header(NamedTuple):
    """The line that names the columns, and where it puts the ends, from and to.

    It is `counted` if it only numbers them, as the labels of a matrix may.
    """

    line: int
    separator: str
    cells: list[str]
    ends: tuple[int, int]
    counted: bool = False


def find_header(source: Source) -> Header | None:
    """A line that names the ends, as `from,to` does, or counts them, as `Gene1,Gene2` does."""
    for index, (number, text) in enumerate(sample(source)):
        for separator in () if re.search("->|<-|[→←↔]", text) else table.SEPARATORS:
            names = table.trimmed(table.split(text, separator))
            if len(names) > 2 and marks.sign(names[1]) and not is_counting(names):
                continue  # As in `TF activates Target`.
            ends = named_ends(names)
            # In a title such as "edges from A to B", the two words stand apart.
            if ends and (
                separator != table.SPACE or abs(ends[0] - ends[1]) == 1 or len(names) == 3
            ):
                return Header(number, separator, names, ends)
            if index < 5 and (ends := _counted_ends(names)):
                header = Header(number, separator, names, ends, counted=True)
                if _heads_other_names(source, header):
                    return header
    return None


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """Where some cells say that the ends are, in words such as `source` and `target`."""
    words = list(map(marks.word, names))
    starts, ends = (
        [(i, found.groups()) for i, word in enumerate(words) if (found := end.fullmatch(word))]
        for end in _ENDS
    )
    if len(starts) == len(ends) == 1:
        return starts[0][0], ends[0][0]
    if words[:2] in (["tf", "gene"], ["regulator", "gene"]) and not ends:
        return 0, 1
    # Of source_id, source_name, target_id and target_name, the first two that are alike.
    alike = ((i, j) for (i, own), (j, other) in product(starts, ends) if own == other)
    return next(alike, None) if len(set(words)) == len(words) else None


def _counted_ends(names: list[str]) -> tuple[int, int] | None:
    if is_counting(names) and len(names) > 1 + (names[0] == ""):
        return (1, 2) if names[0] == "" else (0, 1)
    found = [
        (i, m) for i, name in enumerate(names[:20]) if (m := _ORDINAL.fullmatch(marks.word(name)))
    ]
    for (i, first), (j, second) in (permutations if names[2:] else combinations)(found, 2):
        if first[1] == second[1] and (first[2], second[2]) in _ORDERS:
            return i, j
    return None


def is_counting(names: list[str]) -> bool:
    """Whether some cells are the numbers that pandas gives to columns, after any index."""
    counts = names[1:] if names[:1] == [""] else names
    return bool(counts) and counts == [str(i) for i in range(len(counts))]


def _heads_other_names(source: Source, header: Header) -> bool:
    """`Gene1,Gene2` is an edge, if Gene1 or Gene3 is an element; and `0,1` is one among numbers."""
    own = _ORDINAL.fullmatch(marks.word(header.cells[header.ends[0]]))
    first, names = True, set[str]()
    for number, text in statements(source):
        row = table.split(text[:MAX_LINE], header.separator)
        if number > header.line:
            names.update(row[i] for i in header.ends if i < len(row))
        elif number < header.line and len(table.trimmed(row)) == len(header.cells):
            first = False
    if own:
        alike = (_ORDINAL.fullmatch(marks.word(name)) for name in names)
        return first and bool(names) and not any(each and each[1] == own[1] for each in alike)
    return first and bool(names) and (not header.cells[0] or not any(map(cells.is_number, names)))
