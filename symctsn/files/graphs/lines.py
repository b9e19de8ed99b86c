"""Lines and cells, as the readers of graphs share them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from symctsn.base.errors import LimitError
from symctsn.files import table
from symctsn.files.source import Source

MAX_LINE = 1000
"""Characters in a line that holds one edge."""

_REMARK = re.compile(r"\s(?:#(?!\d)|//)[^\"]*+$")
_DICTIONARY = re.compile(r"\s\{(?:'[^{]*(?:\{.*)?)?\}\s*$")
_ATTRIBUTE = re.compile(r"""(?<!\w)(\w++)['"]?\s*+[:=]\s*+(?:np\.\w+\()?['"]?([^\s,;'"\])}]+)""")
_OPENING = 1 << 16


def opening(source: Source) -> str:
    """The start of the text, from the first line that is no comment."""
    lines = (text[:_OPENING] for _, text in islice(table.content(source), table.SEARCHED))
    return "\n".join(lines)[:_OPENING]


def statements(source: Source, most: int | None = None) -> Iterator[table.Line]:
    """Each line that is not blank or a comment, less any comment at its end."""
    for number, text in table.content(source):
        if most and len(text) > most:
            cause = f"the line is past the limit of {most} characters; list one edge a line"
            raise source.error(cause, number, LimitError)
        yield number, without_remark(text)


def sample(source: Source) -> list[table.Line]:
    """The start of the first statements: enough to recognise a format by."""
    first = islice(table.content(source), table.SEARCHED)
    return [(number, without_remark(text[:MAX_LINE])) for number, text in first]


def without_remark(text: str) -> str:
    """A line less a comment at its end."""
    marked = ("#" in text or "//" in text) and not table.is_comment(text)
    return _REMARK.sub("", text) if marked else text


def without_dictionary(text: str) -> tuple[str, str]:
    """A line less the attributes that NetworkX writes at its end, and those."""
    found = _DICTIONARY.search(text) if "{" in text else None
    return (text[: found.start()], found[0]) if found else (text, "")


def attributes(text: str) -> dict[str, str]:
    """The pairs in `weight=2, sign="-"` or `{'weight': 2}`."""
    return {key.lower(): value for key, value in _ATTRIBUTE.findall(text)}


def unquoted(text: str) -> str:
    """A line with a plain word in place of each quoted one."""
    return re.sub(r'"[^"]*"', "name", text) if '"' in text else text


def separator_of(lines: Iterable[table.Line]) -> str:
    """The separator of rows of names, which may hold spaces, and of numbers."""
    texts = [text for _, text in islice(lines, 10 * table.SEARCHED)]
    text = "\n".join(unquoted(each.rstrip(",; \t")) for each in texts)
    if ";" in text:
        return ";" if re.search(r"^[^\t\n]*\t*;", text, re.MULTILINE) else "\t"
    if re.search(r"^(?![ \t]*[^\s,]+[ \t]+[^\s,]+[ \t]+[-+]?\d+,\d).*,", text, re.MULTILINE):
        return "\t" if all("\t" in line for line in text.split("\n") if "," in line) else ","
    if re.search(r"^\t|^(?=.*\t).*\S +\S", text, re.MULTILINE):
        return "\t" if not re.search(r"^\t+\S+\s+\S+$", text, re.MULTILINE) else table.SPACE
    return next((mark for mark in ";," if texts and texts[0].endswith(mark * 2)), table.SPACE)
