"""The remedy for a table in doubt: `--columns`, shown with that table's own headings."""

import shlex
from collections.abc import Sequence

from symctsn.base.errors import InputError
from symctsn.base.text import listed, printable
from symctsn.files import table
from symctsn.files.graphs import lines, marks
from symctsn.files.graphs.header import find_header
from symctsn.files.source import Source

_MOST_LISTED = 12


def ambiguous(source: Source, cause: str, line: int | None) -> InputError:
    """A refusal that ends with how to name the columns."""
    return source.error(f"{cause}; or {name_the_columns(source)}", line)


def name_the_columns(source: Source) -> str:
    r"""How to say which columns to read.

    >>> from symctsn.files.source import example
    >>> print(name_the_columns(example("i,j,J\n0,1,0.5")))
    choose among 'i', 'j', 'J' with --columns FROM,TO[,SIGN], as in --columns i,j
    >>> print(name_the_columns(example("a b c\nb c a")))
    choose among 'a', 'b', 'c' by position with --columns FROM,TO[,SIGN], as in --columns 1,2
    """
    if header := find_header(source):
        first, are_headings = (
            header.cells,
            not any(map(marks.is_sign, _at(header.cells, header.ends))),
        )
        ends = header.ends if header.ends[0] != header.ends[1] else (0, 1)
    else:
        sample = lines.sample(source)
        separator = lines.guess_separator(sample)
        rows = [table.trimmed(table.split(text, separator)) for _, text in sample]
        first, *rest = [row for row in rows if len(row) > 1] or [["", ""]]
        are_headings, ends = _may_be_headings(first, rest), (0, 1)
    headings = _at(first, ends)
    if are_headings and not any("," in heading for heading in headings):
        how, example = "", shlex.quote(",".join(headings))
    else:
        how, example = " by position", f"{ends[0] + 1},{ends[1] + 1}"
    choices = listed(first, _MOST_LISTED)
    option = f"--columns FROM,TO[,SIGN], as in --columns {printable(example)}"
    return f"choose among {choices}{how} with {option}"


def _may_be_headings(first: Sequence[str], rest: Sequence[Sequence[str]]) -> bool:
    """Words that are no signs, and stand nowhere below.

    >>> _may_be_headings(["i", "j"], [["0", "1"]]), _may_be_headings(["a", "b"], [["b", "c"]])
    (True, False)
    """
    below = {cell for row in rest for cell in row}
    return bool(rest) and below.isdisjoint(first) and not any(map(marks.is_sign, first))


def _at(row: Sequence[str], positions: Sequence[int]) -> list[str]:
    return [row[position] for position in positions]
