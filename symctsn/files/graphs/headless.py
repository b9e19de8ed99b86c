"""An edge list with no header: two ends, and perhaps a sign or a weight.

Many other files have this shape, so most of this module looks for a reason to doubt it.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from symctsn.base.errors import quote
from symctsn.base.text import counted, listed
from symctsn.files import cells, table
from symctsn.files.graphs import advice, databases, lines, marks, names
from symctsn.files.graphs.header import named_ends
from symctsn.files.graphs.limits import SHORT_LINE
from symctsn.files.graphs.listing import UNNAMED, Entry, Listing
from symctsn.files.graphs.names import is_numeral
from symctsn.files.graphs.options import Options
from symctsn.files.graphs.rows import SplitLine, split_rows
from symctsn.files.source import Source

Cells = Sequence[Sequence[str]]
"""The cells of some rows."""


def read(source: Source, options: Options) -> Listing:
    """Each row runs from its first cell to its second, unless a comment above says otherwise."""
    texts = [
        (number, lines.without_dictionary(text)[0])
        for number, text in lines.statements(source, SHORT_LINE)
    ]
    rows = split_rows(source, lines.guess_separator(texts))
    if len(rows) > 1:
        rows = _without_title(source, rows)
    backward = ends_in_comment(source) == (1, 0)
    listing = from_rows(source, rows, not options.trusts_names, backward)
    if not options.trusts_names:
        _check_rows_are_edges(source, rows, options.signed)
    return databases.interpret(source, listing._replace(guessed_columns=True))


def from_rows(
    source: Source, rows: Sequence[SplitLine], strict: bool, backward: bool = False
) -> Listing:
    """The entries of some rows. If `strict`, a name may not look like a rule or markup."""
    entries = []
    for line, row, attributes in rows:
        ends = tuple(reversed(row[:2]) if backward else row[:2])
        entries.append(Entry(line, ends, _further_cells(row) | attributes))
    names.check(source, entries, strict)
    if (surplus := max((len(row.cells) for row in rows), default=0) - 3) > 0:
        source.note(f"ignored {counted(surplus, 'column')} after the first three")
    return Listing(entries, numbered=True)


def _further_cells(row: Sequence[str]) -> dict[str, str]:
    """The cells after the ends, as marks. The third may be written as `weight=2`."""
    if len(row) < 3:
        return {}
    third = lines.attributes(row[2]) if "=" in row[2] else {}
    later = {f"column {position}": cell for position, cell in enumerate(row[3:], 4)}
    return (third or {UNNAMED: row[2]}) | later


def ends_in_comment(source: Source) -> tuple[int, int] | None:
    r"""The order of the ends, if the comment just above the data gives it.

    >>> from symctsn.files.source import example
    >>> ends_in_comment(example("# columns: target source\nb a"))
    (1, 0)
    """
    opening = list(takewhile(table.is_comment, (text for _, text in table.filled(source))))
    comment = opening[-1] if opening else ""
    return named_ends(re.findall(r"\w+", comment.rpartition(":")[2])[:2])


def _without_title(source: Source, rows: list[SplitLine]) -> list[SplitLine]:
    """Settle what the first line is. One that shares no name with the rest is in doubt."""
    (line, first, _), *rest = rows
    ends, elements = first[:2], {name for row in rest for name in row.cells[:2]}
    if elements.intersection(ends) or all(map(cells.is_number, ends)):
        return rows
    numbered = all(map(cells.is_number, elements))
    if numbered and len(first) == 1:
        source.note(f"skipped as a title: line {line}")
        return rest
    texts = [source.lines[row.line - 1] for row in rows if len(row.cells) > 1]
    if numbered or _only_first_lacks_tabs(texts) or _has_word_above_signs([r.cells for r in rows]):
        cause = (
            f"{listed(first)} is a title, or a header with no direction; put # before a title, or "
            "the header 'from,to' or 'to,from' on the first line"
        )
        raise advice.ambiguous(source, cause, line)
    kind = "an edge" if len(ends) == 2 else "an element"
    source.note(
        f"read {listed(ends)} as {kind}; if it is a title or a header, put # before it", line
    )
    return rows


def _only_first_lacks_tabs(texts: Sequence[str]) -> bool:
    r"""A title of two words looks like an edge, until the rows below are seen to have tabs.

    >>> _only_first_lacks_tabs(["Signed report", "a\tb", "b\tc"])
    True
    """
    return len(texts) > 2 and "\t" not in texts[0] and all("\t" in text for text in texts[1:])


def _has_word_above_signs(rows: Cells) -> bool:
    """After the ends, the first row has a word where the others have signs, numbers or nothing.

    >>> _has_word_above_signs([["x", "y", "strength"], ["a", "b", "1"]])
    True
    """
    first, *rest = rows
    signs_below = all(marks.is_sign(cell) for row in rest for cell in row[2:])
    edges_below = any(len(row) > 1 for row in rest)
    return signs_below and edges_below and not all(map(marks.is_sign, first[2:]))


def _check_rows_are_edges(source: Source, rows: Sequence[SplitLine], signed: bool) -> None:
    """Refuse rows whose further cells, or whose shape, show them to be something else."""
    edges = [row for row in rows if len(row.cells) > 1]
    elements = {name for row in rows for name in row.cells[:2]}
    widths = {len(row.cells) for row in edges}
    # Among numbered elements, a further number is in doubt only if the rows differ in length.
    lists_numbers = len(widths) > 1 and all(map(cells.is_number, elements))
    remedy = f"list one edge a line, or {names.NAME_THE_FORMAT}"
    for line, row, _ in edges:
        for cell in _cells_to_examine(row):
            if lists_numbers if cell.isdecimal() else cell in elements:
                cause = f"{quote(cell)} may be a third element; {remedy}"
                raise advice.ambiguous(source, cause, line)
            if _is_stray(cell, widths):
                cause = f"{quote(cell)} is no sign or weight; {remedy}"
                raise advice.ambiguous(source, cause, line)
    if len(edges) > 1 and (other := _other_reading([row.cells for row in edges], signed)):
        raise advice.ambiguous(source, f"this may be {other}; {remedy}", edges[0].line)


def _cells_to_examine(row: Sequence[str]) -> Sequence[str]:
    """Those after the ends. After a word for a sign anything may follow, such as evidence.

    >>> _cells_to_examine(["NazR", "obtA", "?", "[]", "null"])
    ['?']
    """
    return row[2:3] if len(row) > 2 and marks.is_sign_word(row[2]) else row[2:]


def _is_stray(cell: str, widths: set[int]) -> bool:
    """A further cell that is no sign must be a word, in a table whose rows are alike.

    >>> _is_stray("chemical", {3}), _is_stray("chemical", {3, 4}), _is_stray("&", {3})
    (False, True, True)
    """
    is_word = re.match(r"[(\[]?\w", cell) is not None
    return not marks.is_sign(cell) and (len(widths - {2}) > 1 or not is_word)


def _other_reading(rows: Cells, signed: bool) -> str | None:
    """Another kind of file that has the shape of these rows."""
    if _may_be_matrix(rows):
        return "a matrix that is ragged or not square"
    if _may_be_values(rows):
        return "a table of values, or a matrix that is ragged or not square"
    # Four columns before the signs may be two ids and two names, so even the ends are in doubt.
    if (position := _later_column_of_signs(rows)) and (signed or position > 4):
        return f"a table with its signs in column {position}"
    if _may_be_sif(rows):
        return "SIF, with the relation in the middle, which --graph-format sif reads"
    if _may_be_target_lists(rows):
        return "lists of targets, which need a space after the colon"
    if _may_be_rules(rows):
        return "Boolean rules, with a target and then its rule"
    if _may_end_in_weights(rows):
        return "a list whose weights follow a space, and not the separator"
    return None


def _may_be_matrix(rows: Cells) -> bool:
    """Only numbers, in rows that start with 0s and 1s, or start alike too often.

    >>> _may_be_matrix([["0", "1", "0", "0"], ["1", "0", "0", "1"]])
    True
    """
    ends = _column(rows, 0) | _column(rows, 1)
    if not all(map(is_numeral, ends)) or min(map(len, rows)) < 3:
        return False
    pairs = len({(row[0], row[1]) for row in rows})
    binary = {cells.value(end) for end in ends} <= {0, 1}
    if len(rows[0]) > 3:
        return binary or 2 * pairs <= len(rows)
    return binary and len(rows) > 2 and pairs < len(rows)


def _may_be_values(rows: Cells) -> bool:
    """Names and then only numbers, which are more than one to a row, or negative.

    >>> _may_be_values([["a", "3", "5"], ["b", "1", "0"]])
    True
    """
    first, second = _column(rows, 0), _column(rows, 1)
    if any(map(is_numeral, first)) or not all(map(is_numeral, second)):
        return False
    return bool(_column(rows, 2)) or any(cells.value(cell) < 0 for cell in second)


def _may_be_sif(rows: Cells) -> bool:
    """The middle column has words that no other has, and the third has names.

    >>> _may_be_sif([["1", "needs", "2"], ["2", "has", "3"]])
    True
    >>> _may_be_sif([["a", "needs", "b"], ["c", "needs", "d"]])
    True
    """
    first, second, third = (_column(rows, position) for position in range(3))
    if any(map(is_numeral, second)):
        return False
    if any(map(is_numeral, first)):
        return all(map(is_numeral, first)) and bool(first & third)
    are_names = not any(map(marks.is_sign, third))
    return are_names and len(third) > len(second) and first.isdisjoint(second)


def _may_be_target_lists(rows: Cells) -> bool:
    """Each first cell has a colon, and no second one has.

    >>> _may_be_target_lists([["a:b", "c"], ["b:c", "a"]])
    True
    """
    return all(":" in row[0] and ":" not in row[1] for row in rows)


def _may_be_rules(rows: Cells) -> bool:
    """One row for each name, beside another name or a constant.

    >>> _may_be_rules([["p", "q"], ["q", "1"]])
    True
    """
    first, second = _column(rows, 0), _column(rows, 1)
    constants = {name for name in second if name.casefold() in ("0", "1", "true", "false")}
    numerals = set(filter(is_numeral, first | second))
    one_row_each = len(first) == len(rows) and not _column(rows, 2)
    return bool(one_row_each and first & second and constants and numerals <= constants - first)


def _may_end_in_weights(rows: Cells) -> bool:
    """Every row ends in a name and a number, which together start no row.

    >>> _may_end_in_weights([["a", "b 2"], ["b", "c 1"]])
    True
    """
    first = _column(rows, 0)
    splits = [row[1].rpartition(" ") for row in rows]
    if _column(rows, 2) or not all(stem and is_numeral(tail) for stem, _, tail in splits):
        return False
    return first.isdisjoint(_column(rows, 1)) and any(stem in first for stem, _, _ in splits)


def _later_column_of_signs(rows: Cells) -> int | None:
    """The position from 1 of a column of words for signs, if the third has none.

    >>> _later_column_of_signs([["ECK1", "NazR", "ECK2", "obtA", "+"]])
    5
    """
    if any(marks.is_sign_word(cell) or cells.value(cell) < 0 for cell in _column(rows, 2)):
        return None
    for position in range(3, max(map(len, rows))):
        column = _column(rows, position)
        if all(map(marks.is_sign_word, column)) and any(map(marks.is_definite, column)):
            return position + 1
    return None


def _column(rows: Cells, position: int) -> set[str]:
    return {row[position] for row in rows if len(row) > position}
