"""What may be an element's name, where nothing but its shape says that it is one."""

import math
import re
from collections.abc import Collection, Mapping, Sequence

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import cells
from symctsn.files.graphs.listing import Entry, first_lines
from symctsn.files.source import Source

NOUN = (
    "(?:node|neuron|cell|unit|element|vertex|root|id|index|idx|name|gene|protein|symbol|species"
    "|region|area|label|interactor|participant|body)"
)
"""What an element may be called in general, as in `source_node` or `Gene 1`."""

NAME_THE_FORMAT = "name the file's format with --graph-format"

_NOTHING = re.compile(r"[!-/:-@\[-`{-~]+|#?(?i:n/a)")
_INDEX = re.compile(r"(?<=\w)(?:\[\w+\]| ?\((?![-+−]|\d*\.\d)[^()!&|=<>]+\))(?<! \(\d\))")
_SYNTAX = re.compile(
    r"[][(){}<>!&|~^¬∧∨⇒]|.=|^\*|\*.|:$|: |--|\s[-+/]\s|^\.\D|^\$.*:|^(?:[-+•]|\d+[.)])\s"
)
_LOGIC = re.compile(r"\b(?:and|or|not|xor)\b|\s[&|]\s|^!", re.IGNORECASE)
_DATE = re.compile(
    r"\d\d?-(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:-\d+)?"
    r"|\d{4}-\d\d-\d\d(?:[ t]00:00:00)?",
    re.IGNORECASE,
)


def is_numeral(cell: str) -> bool:
    """Whether a cell is a finite number. `nan` is also a gene of the fruit fly."""
    return math.isfinite(cells.value(cell))


def is_syntax(name: str) -> bool:
    """Whether a name holds operators, brackets or markup. An index or a qualifier is none.

    >>> [is_syntax(name) for name in ("Ca2+", "x[1]", "AVA (left)", "p & q", "(0", "b (0.5)")]
    [False, False, False, True, True, True]
    """
    return not name.isalnum() and _SYNTAX.search(_INDEX.sub("", name)) is not None


def is_formula(name: str, names: Collection[str]) -> bool:
    """Whether a name is a rule about other elements.

    >>> [is_formula(name, {"p", "1"}) for name in ("not p", "-p", "salt and pepper", "-1")]
    [True, True, False, False]
    """
    parts = _LOGIC.split(name) if " " in name else re.split(r"^[-+!]", name)
    return len(parts) > 1 and any(part.strip() in names for part in parts) and not is_numeral(name)


def is_date(name: str) -> bool:
    """Whether a name is what a spreadsheet saves as text, once it has taken a gene for a date.

    >>> [is_date(name) for name in ("2-Sep", "2024-03-01", "SEPT2", "Oct-4")]
    [True, True, False, False]
    """
    return _DATE.fullmatch(name) is not None


def check(source: Source, entries: Sequence[Entry], strict: bool) -> None:
    """Refuse what cannot be a name. If `strict`, so is any unquoted sign of another format."""
    lines = first_lines(entries)
    only_numbers = all(map(cells.is_number, lines))
    for name, line in lines.items():
        if name and not _can_be_name(name, lines, only_numbers):
            cause = f"{quote(name)} is not an element; give a name or a whole number"
            raise source.error(f"{cause}, and one edge a line", line)
        doubtful = strict and (is_syntax(name) or is_formula(name, lines))
        if doubtful and f'"{name}"' not in source.lines[line - 1].replace('""', '"'):
            cause = f"{quote(name)} looks like a rule or markup, not a name"
            raise source.error(f"{cause}; put it in double quotes, or {NAME_THE_FORMAT}", line)
    if only_numbers and _opens_with_count(entries):
        cause = f"{entries[0].ends[0]} may be the number of elements, or one of them"
        raise source.error(f"{cause}; remove the line, or move it last", entries[0].line)
    if not only_numbers and (odd := _values_among_names(lines)):
        source.note(f"read as names, though they may be weights or missing values: {listed(odd)}")
    _check_lone_names(source, entries, strict)


def _can_be_name(name: str, names: Collection[str], only_numbers: bool) -> bool:
    """A fraction cannot, nor a name and a weight, nor a missing value among numbers.

    >>> [_can_be_name(name, {"Cdk"}, False) for name in ("Cdk 2", "nan", "-1", "Cdk 0.5", "0.5")]
    [True, True, True, False, False]
    >>> _can_be_name("nan", {"1", "2"}, only_numbers=True)
    False
    """
    if is_numeral(name):
        return cells.value(name).is_integer() and not re.search(r"[.,]\d{3}$", name)
    if cells.is_number(name):
        return not only_numbers
    stem, _, tail = name.rpartition(" ")
    if is_numeral(tail) and (is_numeral(stem) or (stem in names and not tail.isdecimal())):
        return False
    return not _NOTHING.fullmatch(name)


def _values_among_names(names: Mapping[str, int]) -> list[str]:
    """Names such as a row would leave if it lost an end.

    >>> _values_among_names({"a": 1, "7157": 1, "-1": 2, "NaN": 3})
    ['-1', 'NaN']
    """
    return [name for name in names if cells.is_number(name) and not name[0].isdecimal()]


def _opens_with_count(entries: Sequence[Entry]) -> bool:
    """A lone number, above edges between smaller ones.

    >>> _opens_with_count([Entry(1, ("3",)), Entry(2, ("0", "1")), Entry(3, ("1", "2"))])
    True
    """
    if [len(entry.ends) for entry in entries[:2]] != [1, 2]:
        return False
    largest = max(cells.value(name) for entry in entries[1:] for name in entry.ends)
    return cells.value(entries[0].ends[0]) > largest


def _check_lone_names(source: Source, entries: Sequence[Entry], strict: bool) -> None:
    """Refuse a lone name that is more likely a broken edge, or a title."""
    linked = {name for entry in entries if len(entry.ends) == 2 for name in entry.ends}
    linked_above: set[str] = set()
    isolated = []
    for line, ends, _ in entries:
        if len(ends) == 2:
            linked_above.update(ends)
        elif ends[0] in linked_above:
            cause = f"{quote(ends[0])} has edges above, so this line lacks its other end"
            raise source.error(f"{cause}; add it, or remove the line", line)
        elif ends[0] not in linked:
            text = source.lines[line - 1].strip()
            is_cell = '"' in text or (text[-1] in ",;" and line != entries[0].line)
            if _may_be_several_names(ends[0], linked, strict) and not is_cell:
                cause = f"{quote(ends[0])} may be a title, or an edge with another separator"
                raise source.error(f"{cause}; put # before it, or quote it if it is a name", line)
            isolated.append(ends[0])
    if isolated:
        source.note(f"read as isolated elements, with no edge: {listed(isolated)}")


def _may_be_several_names(name: str, linked: set[str], strict: bool) -> bool:
    """It holds a separator; or if `strict`, it joins elements by some other punctuation.

    >>> [_may_be_several_names(name, {"a", "b"}, True) for name in ("c d", "a-b", "IL-6")]
    [True, True, False]
    """
    parts = re.split(r"\W+", name)
    joins_elements = len(parts) > 1 and all(parts) and (not linked or set(parts) <= linked)
    return (strict and joins_elements) or re.search(r"[\s,;]", name) is not None
