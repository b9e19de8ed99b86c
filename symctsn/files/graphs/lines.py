"""Lines and cells, as the readers of graphs share them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from symctsn.files import table
from symctsn.files.graphs.limits import LONG_LINE, SHORT_LINE, Limit
from symctsn.files.source import Source

_REMARK = re.compile(r"\s(?:#(?!\d)|//)[^\"]*+$")
_DICTIONARY = re.compile(r"\s\{(?:'[^{]*(?:\{.*)?)?\}\s*$")
_ATTRIBUTE = re.compile(r"""(?<!\w)(\w++)['"]?\s*+[:=]\s*+(?:np\.\w+\()?['"]?([^\s,;'"\])}]+)""")
_OPENING = 1 << 16

_EARLY_SEMICOLON = re.compile(r"^[^\t\n;,]*+(?:,[^\t\n;,]*+)?\t*+;", re.MULTILINE)
_SEPARATING_COMMA = re.compile(r"^(?![ \t]*[^\s,]+[ \t]+[^\s,]+[ \t]+[-+]?\d+,\d).*,", re.MULTILINE)
_TAB_THAT_MATTERS = re.compile(r"^\t|^(?=.*\t).*\S +\S", re.MULTILINE)  # Not as a space would do.
_INDENTED_PAIR = re.compile(r"^\t+\S+\s+\S+$", re.MULTILINE)


def opening(source: Source) -> str:
    """The start of the text, from the first line that is no comment."""
    lines = (text[:_OPENING] for _, text in islice(table.content(source), table.SEARCHED))
    return "\n".join(lines)[:_OPENING]


def statements(source: Source, longest: Limit | None = None) -> Iterator[table.Line]:
    """Each line that is not blank or a comment, less any comment at its end."""
    for number, text in table.content(source):
        if longest:
            longest.check(len(text), source, number)
        yield number, without_remark(text)


def sample(source: Source) -> list[table.Line]:
    """The start of the first statements: enough to recognise a format by."""
    first = islice(table.content(source), table.SEARCHED)
    return [(number, without_remark(text[: SHORT_LINE.most])) for number, text in first]


def commented_headers(source: Source) -> list[table.Line]:
    """Each early comment that stands just above a statement, less its mark."""
    start = islice(table.filled(source), table.SEARCHED)
    return [
        (number, table.uncommented(text[: LONG_LINE.most]))
        for (number, text), (_, below) in pairwise(start)
        if table.is_comment(text) and not table.is_comment(below)
    ]


def without_remark(text: str) -> str:
    """A line less a comment at its end."""
    marked = ("#" in text or "//" in text) and not table.is_comment(text)
    return _REMARK.sub("", text) if marked else text


def without_dictionary(text: str) -> tuple[str, str]:
    """A line less the attributes that NetworkX writes at its end, and those."""
    may_have_one = "{" in text and len(text) <= SHORT_LINE.most
    match = _DICTIONARY.search(text) if may_have_one else None
    return (text[: match.start()], match[0]) if match else (text, "")


def attributes(text: str) -> dict[str, str]:
    """The pairs in `weight=2, sign="-"` or `{'weight': 2}`."""
    return {key.lower(): value for key, value in _ATTRIBUTE.findall(text)}


def unquoted(text: str) -> str:
    """A line with a plain word in place of each quoted one."""
    return re.sub(r'"[^"]*"', "name", text) if '"' in text else text


def guess_separator(lines: Iterable[table.Line]) -> str:
    r"""The separator of rows of names, which may hold spaces, and of numbers.

    A comma may be a decimal mark, and a later cell may hold a list with semicolons.

    >>> rows = ["a;b;0,5", "a b 0,5", "a,b,+,123;456", "left eye\tb"]
    >>> [guess_separator([(1, row)]) for row in rows]
    [';', ' ', ',', '\t']
    """
    texts = [text[: SHORT_LINE.most] for _, text in islice(lines, 10 * table.SEARCHED)]
    text = "\n".join(unquoted(line.rstrip(",; \t")) for line in texts)
    if _EARLY_SEMICOLON.search(text):
        return ";"
    if ";" in text and "\t" in text:
        return "\t"
    if _SEPARATING_COMMA.search(text):
        return "\t" if all("\t" in line for line in text.split("\n") if "," in line) else ","
    if _TAB_THAT_MATTERS.search(text):
        return table.SPACE if _INDENTED_PAIR.search(text) else "\t"
    return next((mark for mark in ";," if texts and texts[0].endswith(mark * 2)), table.SPACE)
