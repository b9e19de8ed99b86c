"""Lines such as `a -> b -| c`, `b <- a`, `a <-> b` and `a -> b (0.5)`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symctsn.base.errors import quote
from symctsn.files import cells, table
from symctsn.files.graphs import lines, marks, names
from symctsn.files.graphs.header import find_header, named_ends
from symctsn.files.graphs.limits import SHORT_LINE
from symctsn.files.graphs.listing import Entry, Listing, SignStyle
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source

_ARROW = re.compile(r"([<|]-++[>|]?|(?<!-)-++[>|?]|[↔→←⟶⟵⊣⊢])")
_FORWARD = {">": "+", "→": "+", "⟶": "+", "↔": "+", "|": "-", "⊣": "-", "?": "?"}
_BACKWARD = {"<": "+", "←": "+", "⟵": "+", "↔": "+", "|": "-", "⊢": "-"}
_ARROW_IN_THIRD_CELL = re.compile(r"\S+?[\s,;]+\S+?[\s,;]+-+[>|?][\s,;]*")
_SEVERAL_NAMES = re.compile(r'[^"]*[,;\t].*|[^"]* \d+ .*')
_TAIL = re.compile(
    r"(?P<name>.*?\S)\s*(?:\[(?P<square>.*)\]|\(([^()]*)\)|:\s*([^\s:]+)"
    r"|(?<![\s,;])[\s,;]+(?P<bare>\S+))"
)
_QUOTED = "\0"  # No text holds it.


class _Statement(NamedTuple):
    """`names` has one more than `arrows`. The last may still end in a weight."""

    line: int
    names: list[str]
    arrows: list[str]


class _Tail(NamedTuple):
    """A last name, and the marks after it. `motor 2` may be a name, and `motor -2` may not."""

    name: str
    marks: dict[str, str]
    may_be_name: bool = False


def is_list_of_arrows(source: Source, options: Options) -> bool:
    """An arrow stands between names, and is not a cell of a table.

    >>> from symctsn.files.source import example
    >>> [is_list_of_arrows(example(text), Options()) for text in ("a -| b", "a,b,-|")]
    [True, False]
    """
    texts = [text for _, text in table.content(source) if _ARROW.search(lines.unquoted(text))]
    texts = [
        text for text in map(lines.without_remark, texts[: table.SEARCHED]) if _ARROW.search(text)
    ]
    return not all(map(_ARROW_IN_THIRD_CELL.fullmatch, texts)) and not find_header(source)


def read(source: Source, options: Options) -> Listing:
    """A T-bar is negative and `-?` unsigned. Any other has its weight's sign, or is positive."""
    statements = [_split(*line) for line in lines.statements(source, SHORT_LINE)]
    if _opens_with_header(statements):
        source.note("skipped as a header", statements.pop(0).line)
    entries, style = [], SignStyle.PLAIN_ARROWS
    for (line, ends, arrows), tail in zip(
        statements, _settle_tails(source, statements), strict=True
    ):
        ends = [*ends[:-1], tail.name]
        for name in filter(_SEVERAL_NAMES.fullmatch, ends):
            raise source.error(f"{quote(name)} is not one name; write each edge as 'a -> b'", line)
        ends = [name.strip('"') for name in ends]
        if not arrows:
            entries.append(Entry(line, (ends[0],)))
        column = marks.guess_sign_column([Entry(line, (), tail.marks)]) if tail.marks else None
        for pair, sign in _links(ends, arrows):
            if sign != "+" or column is not None:
                style = SignStyle.USUAL
            if sign == "+" and column is not None:
                sign = marks.symbol(tail.marks[column])
            entries.append(Entry(line, pair, {**tail.marks, "sign": sign}))
    names.check(source, entries, strict=not options.trusts_names)
    return Listing(entries, style, numbered=True)


def _opens_with_header(statements: Sequence[_Statement]) -> bool:
    """The first line names the ends, in words that name no element.

    >>> _opens_with_header([_split(1, "from -> to"), _split(2, "a -> b")])
    True
    """
    first = statements[0].names if statements else []
    later = {name for statement in statements[1:] for name in statement.names}
    return len(first) == 2 and named_ends(first) is not None and later.isdisjoint(first)


def _split(line: int, text: str) -> _Statement:
    quoted = iter(re.findall(r'"[^"]*"', text))
    parts = _ARROW.split(re.sub(r'"[^"]*"', _QUOTED, text))
    whole = (re.sub(_QUOTED, lambda _: next(quoted), part) for part in parts[::2])
    return _Statement(line, [table.tidy(part.strip(" \t,;")) for part in whole], parts[1::2])


def _links(ends: list[str], arrows: list[str]) -> Iterator[tuple[tuple[str, str], str]]:
    for left, arrow, right in zip(ends, arrows, ends[1:], strict=False):
        if arrow[-1] in _FORWARD:
            yield (left, right), _FORWARD[arrow[-1]]
        if arrow[0] in _BACKWARD:
            yield (right, left), _BACKWARD[arrow[0]]


def _settle_tails(source: Source, statements: Sequence[_Statement]) -> list[_Tail]:
    """Each statement's last name, apart from any weight, sign or attributes after it."""
    known = set()
    for _, ends, arrows in statements:
        known.update(ends[:-1] if arrows else ends)
    tails = [_split_tail(statement.names[-1], known) for statement in statements]
    known.update(tail.name for tail in tails if not tail.may_be_name)
    edges = [pair for pair in zip(statements, tails, strict=True) if pair[0].arrows]
    doubtful = [(statement, tail) for statement, tail in edges if tail.may_be_name]
    if not doubtful:
        return tails
    if not _doubtful_tails_are_marks(source, edges, known):
        return [
            _Tail(statement.names[-1], {}) if tail.may_be_name else tail
            for statement, tail in zip(statements, tails, strict=True)
        ]
    if all(tail.may_be_name or not tail.marks for _, tail in edges):
        statement, tail = doubtful[0]
        reading = f"read {quote(statement.names[-1])} as {quote(tail.name)} and a weight or a sign"
        source.note(f"{reading}; put it in double quotes if it is one name", statement.line)
    return tails


def _split_tail(text: str, known: set[str]) -> _Tail:
    """A last name and what follows it, unless the file has used all of it as a name.

    >>> _split_tail("motor (-0.5)", set())
    _Tail(name='motor', marks={'weight': '-0.5'}, may_be_name=False)
    >>> _split_tail("Cdk 2", set()).may_be_name, _split_tail("Cdk 2", {"Cdk 2"}).name
    (True, 'Cdk 2')
    """
    parts = None if text in known or text.endswith('"') else _TAIL.fullmatch(text)
    if not parts:
        return _Tail(text, {})
    name, rest = parts["name"].rstrip(" \t,;"), parts[parts.lastindex or 0].strip()
    gap, is_bare = text[len(name)], parts["bare"] is not None
    if "=" in rest:
        attributes = lines.attributes(rest)
        is_barred = "tee" in attributes.get("arrowhead", "")
        return _Tail(name, {"sign": "-", **attributes} if is_barred else attributes)
    if cells.is_number(rest):
        like_an_index = gap in "[(" or (gap == " " and is_bare)
        return _Tail(name, {"weight": rest}, may_be_name=like_an_index and rest.isdecimal())
    if marks.is_sign(rest):
        return _Tail(name, {"sign": rest}, may_be_name=is_bare and rest.isalpha())
    if parts["square"] is not None and gap.isspace():
        return _Tail(name, {"type": rest})
    return _Tail(text, {})


def _doubtful_tails_are_marks(
    source: Source, edges: Sequence[tuple[_Statement, _Tail]], known: set[str]
) -> bool:
    r"""Whether the whole numbers or words after some last names are no part of those names.

    >>> from symctsn.files.source import example
    >>> def targets(text):
    ...     return [entry.ends[1] for entry in read(example(text), Options()).entries]
    >>> targets("a -> b 2\nb -> c 5")  # b is known by itself.
    ['b', 'c']
    >>> targets("Neuron 1 -> Neuron 2")  # Other names end in a number.
    ['Neuron 2']
    >>> targets("a -> b 2\nc -> d -5")  # Another line surely has a weight.
    ['b', 'd']
    >>> targets("a -> motor 1\na -> motor 2")  # As weights, they would repeat an edge.
    ['motor 1', 'motor 2']
    """
    doubtful = [(statement, tail) for statement, tail in edges if tail.may_be_name]
    on_every_line = len(doubtful) == len(edges)
    if any(tail.name in known or tail.name.isdecimal() for _, tail in doubtful):
        return True
    if any(re.search(r"[ \[(]\d+[\])]?$", name) for name in known):
        return False
    if any(tail.marks and not tail.may_be_name for _, tail in edges):
        return True
    if any("sign" in tail.marks for _, tail in doubtful):
        return on_every_line
    if any(re.fullmatch(names.NOUN, tail.name.casefold()) for _, tail in doubtful):
        return False
    edges_if_marks = {(statement.names[-2], tail.name) for statement, tail in doubtful}
    if len(edges_if_marks) < len({tuple(statement.names[-2:]) for statement, _ in doubtful}):
        return False
    numbers = defaultdict(set)
    for statement, tail in doubtful:
        numbers[tail.name].add(cells.value(tail.marks["weight"]))
        may_count = numbers[tail.name] in ({0, 1}, {1, 2})
        if len(numbers[tail.name]) > 1 and (may_count or not on_every_line):
            cause = f"{quote(statement.names[-1])} may be a name, or a name and a weight"
            remedy = "quote the names, or write weights as ': 2'"
            raise source.error(f"{cause}; {remedy}", statement.line)
    return on_every_line
