"""Find the header of an edge list, and the columns of its two ends."""

import re
from itertools import combinations, permutations, product
from typing import NamedTuple

from symctsn.files import cells, table
from symctsn.files.graphs import databases, lines, marks
from symctsn.files.graphs.limits import SHORT_LINE
from symctsn.files.graphs.names import NOUN
from symctsn.files.source import Source

GENES = {"TF", "SRC", "DST"}
"""Symbols of genes that are also headings."""

_FROM = "from|source|src|pre|presynaptic|sender|origin|start|regulator|tf|transcriptionfactor"
_TO = "to|target|tgt|dst|dest|destination|post|postsynaptic|receiver|end|regulated"
_ENDS = [re.compile(rf"({NOUN}*)(?:{words})(?:pt)?({NOUN}*)") for words in (_FROM, _TO)]
_ORDINAL = re.compile(rf"({NOUN}+|v|col|column|var|preferredname)([0-9]+|[a-z])")
_ORDERS = {("1", "2"), ("0", "1"), ("a", "b")}
_MOST_ABOVE_COUNTED = 5  # Lines of title, above a header that only counts the ends.
_MOST_COUNTED = 20  # Headings among which such ends are sought.


class Header(NamedTuple):
    """The line that names the columns, and where it puts the ends, from and to.

    It is `counted` if it only numbers them, as the labels of a matrix may. In Cytoscape's table,
    the two ends are in one column.
    """

    line: int
    separator: str
    cells: list[str]
    ends: tuple[int, int]
    counted: bool = False


def find_header(source: Source) -> Header | None:
    r"""A line that names the ends, as `from,to` does, or counts them, as `Gene1,Gene2` does.

    >>> from symctsn.files.source import example
    >>> find_header(example("Table 2\nweight;post;pre\n0,5;a;b"))
    Header(line=2, separator=';', cells=['weight', 'post', 'pre'], ends=(2, 1), counted=False)
    """
    if header := _database_header_in_comment(source):
        return header
    for index, (number, text) in enumerate(lines.sample(source)):
        if re.search("->|<-|[→←↔]", text):
            continue
        for separator in table.SEPARATORS:
            headings = table.trimmed(table.split(text, separator))
            if _is_edge(headings):
                continue
            ends = named_ends(headings)
            if ends and not _is_sentence(headings, separator, ends):
                return Header(number, separator, headings, ends)
            if index < _MOST_ABOVE_COUNTED and (ends := _counted_ends(headings)):
                header = Header(number, separator, headings, ends, counted=True)
                if _stands_above_other_names(source, header):
                    return header
            column = databases.cytoscape_name_column(headings)
            if column is not None and separator != table.SPACE:
                return Header(number, separator, headings, (column, column))
    return None


def _database_header_in_comment(source: Source) -> Header | None:
    r"""STRING puts # before its header.

    >>> from symctsn.files.source import example
    >>> _database_header_in_comment(example("#node1\tnode2\tcombined_score\na\tb\t0.9")).cells
    ['node1', 'node2', 'combined_score']
    """
    for (number, text), separator in product(lines.commented_headers(source), table.SEPARATORS):
        headings = table.trimmed(table.split(text, separator))
        ends = named_ends(headings) or _counted_ends(headings)
        if ends and databases.has_known_headings(headings):
            return Header(number, separator, headings, ends)
    return None


def _is_edge(row: list[str]) -> bool:
    """A sign shows a row to be an edge: between any two words, or after the symbols of two genes.

    >>> _is_edge(["TF", "activates", "Target"]), _is_edge(["SRC", "DST", "Repression"])
    (True, True)
    >>> _is_edge(["source", "target", "inhibition"])
    False
    """
    if len(row) < 3 or is_counting(row):
        return False
    return marks.is_definite(row[1]) or (set(row[:2]) <= GENES and marks.is_definite(row[2]))


def _is_sentence(words: list[str], separator: str, ends: tuple[int, int]) -> bool:
    """In a title, the two words stand apart.

    >>> _is_sentence("edges from A to B".split(), " ", (1, 3))
    True
    """
    return separator == table.SPACE and abs(ends[0] - ends[1]) > 1 and len(words) > 3


def named_ends(headings: list[str]) -> tuple[int, int] | None:
    """Where some cells say that the ends are. Of several pairs, it is the first that are alike.

    >>> named_ends(["Target", "Source"]), named_ends(["TF", "Gene"])
    ((1, 0), (0, 1))
    >>> named_ends(["source_id", "source_name", "target_name", "target_id"])
    (0, 3)
    """
    words = [marks.word(heading) for heading in headings]
    starts, ends = (
        {i: match.groups() for i, word in enumerate(words) if (match := pattern.fullmatch(word))}
        for pattern in _ENDS
    )
    if len(starts) == len(ends) == 1:
        return next(iter(starts)), next(iter(ends))
    if words[:2] in (["tf", "gene"], ["regulator", "gene"]) and not ends:
        return 0, 1
    if len(set(words)) < len(words):
        return None
    return next(((i, j) for i, j in product(starts, ends) if starts[i] == ends[j]), None)


def _counted_ends(headings: list[str]) -> tuple[int, int] | None:
    """Where a first and a second of one kind are.

    >>> _counted_ends(["Type", "Gene2", "Gene1"]), _counted_ends(["", "0", "1"])
    ((2, 1), (1, 2))
    """
    if is_counting(headings):
        first = 1 if headings[0] == "" else 0
        return (first, first + 1) if len(headings) > first + 1 else None
    ordinals = [
        (i, match)
        for i, heading in enumerate(headings[:_MOST_COUNTED])
        if (match := _ORDINAL.fullmatch(marks.word(heading)))
    ]
    pairs = permutations(ordinals, 2) if len(headings) > 2 else combinations(ordinals, 2)
    for (i, one), (j, other) in pairs:
        if one[1] == other[1] and (one[2], other[2]) in _ORDERS:
            return i, j
    return None


def is_counting(headings: list[str]) -> bool:
    """Whether some cells are the numbers that pandas gives to columns, after any index."""
    counts = headings[1:] if headings[:1] == [""] else headings
    return bool(counts) and counts == [str(i) for i in range(len(counts))]


def _stands_above_other_names(source: Source, header: Header) -> bool:
    r"""Whether a line that counts the ends is a header, and not an edge between its like.

    >>> from symctsn.files.source import example
    >>> header = Header(1, ",", ["Gene1", "Gene2"], (0, 1))
    >>> _stands_above_other_names(example("Gene1,Gene2\np53,Mdm2"), header)
    True
    >>> _stands_above_other_names(example("Gene1,Gene2\nGene3,Gene4"), header)
    False
    """
    names: set[str] = set()
    for number, text in lines.statements(source):
        row = table.split(text[: SHORT_LINE.most], header.separator)
        if number > header.line:
            names.update(row[i] for i in header.ends if i < len(row))
        elif number < header.line and len(table.trimmed(row)) == len(header.cells):
            return False
    if not names:
        return False
    if ordinal := _ORDINAL.fullmatch(marks.word(header.cells[header.ends[0]])):
        others = (_ORDINAL.fullmatch(marks.word(name)) for name in names)
        return not any(other and other[1] == ordinal[1] for other in others)
    has_index = header.cells[0] == ""
    return has_index or not any(map(cells.is_number, names))
