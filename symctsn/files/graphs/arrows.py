"""Lines such as `a -> b -| c`, `b <- a`, `a <-> b` and `a -> b (0.5)`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from symctsn.base.errors import quote
from symctsn.files import cells, table
from symctsn.files.graphs import lines, marks, names
from symctsn.files.graphs.header import find_header, named_ends
from symctsn.files.graphs.listing import Entry, Hints, Listing
from symctsn.files.source import Source

_ARROW = re.compile(r"([<|]-++[>|]?|(?<!-)-++[>|?]|[↔→←⟶⟵⊣⊢])")
_FORWARD = {">": "+", "→": "+", "⟶": "+", "↔": "+", "|": "-", "⊣": "-", "?": "?"}
_BACKWARD = {"<": "+", "←": "+", "⟵": "+", "↔": "+", "|": "-", "⊢": "-"}
_TAIL = re.compile(r"(.*?\S)\s*(?:\[(.*)\]|\(([^()]*)\)|:\s*([^\s:]+)|(?<![\s,;])[\s,;]+(\S+))")
_QUOTED = "\0"  # No text holds it.


class _Statement(NamedTuple):
    """`names` has one more than `arrows`. The last may still end in a weight."""

    line: int
    names: list[str]
    arrows: list[str]


def claims(source: Source, hints: Hints) -> bool:
    """An arrow between names, where no header says that it is a cell."""
    found = [text for _, text in table.content(source) if _ARROW.search(lines.unquoted(text))]
    found = [
        text for text in map(lines.without_remark, found[: table.SEARCHED]) if _ARROW.search(text)
    ]
    as_cells = all(re.fullmatch(r"\S+?[\s,;]+\S+?[\s,;]+-+[>|?][\s,;]*", text) for text in found)
    return not as_cells and not find_header(source)


def read(source: Source, hints: Hints) -> Listing:
    """A T-bar is negative and `-?` unsigned. Any other has its weight's sign, or is positive."""
    found = [_split(*line) for line in lines.statements(source, lines.MAX_LINE)]
    first, later = found[0].names if found else [], {n for each in found[1:] for n in each.names}
    if len(first) == 2 and named_ends(first) and later.isdisjoint(first):
        source.note("skipped as a header", found.pop(0).line)
    entries, plain = [], True
    for (line, ends, arrows), given in zip(found, _take_tails(source, found), strict=True):
        if odd := [name for name in ends if re.fullmatch(r'[^"]*[,;\t].*|[^"]* \d+ .*', name)]:
            raise source.error(
                f"{quote(odd[0])} is not one name; write each edge as 'a -> b'", line
            )
        ends = [name.strip('"') for name in ends]
        if not arrows:
            entries.append(Entry(line, (ends[0],)))
        column = marks.sign_column([Entry(line, (), given)], given, codes=False)
        for pair, head in _links(ends, arrows):
            sign = given[column] if head == "+" and column is not None else head
            if cells.is_number(sign):  # A weight, and never a code.
                sign = "?+-"[marks.sign(sign) or 0]
            plain &= head == "+" and column is None
            entries.append(Entry(line, pair, {**given, "sign": sign}))
    names.check(source, entries, strict=not hints.named)
    return Listing(entries, numbered=True, plain=plain)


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


def _take_tails(source: Source, found: list[_Statement]) -> list[dict[str, str]]:
    """Take any weight, sign or attributes off each last name."""
    sure = {name for each in found for name in each.names[: len(each.arrows) or 1]}
    tails = [_tail(each.names[-1], sure) if each.arrows else None for each in found]
    lasts = {each.names[-1] for each, tail in zip(found, tails, strict=True) if not tail}
    doubtful = {i: tail for i, tail in enumerate(tails) if tail and tail.may_be_name}
    sure |= lasts | {tail.name for tail in tails if tail and not tail.may_be_name}
    if doubtful and not _are_weights(source, found, tails, sure):
        tails = [None if i in doubtful else tail for i, tail in enumerate(tails)]
    for each, tail in zip(found, tails, strict=True):
        each.names[-1] = tail.name if tail else each.names[-1]
    return [tail.marks if tail else {} for tail in tails]


class _Tail(NamedTuple):
    """A name and the marks after it. `motor 2` may be a name, and `motor -2` may not."""

    name: str
    marks: dict[str, str]
    may_be_name: bool = False


def _tail(text: str, known: set[str]) -> _Tail | None:
    parts = None if text in known or text.endswith('"') else _TAIL.fullmatch(text)
    if not parts:
        return None
    name, rest = parts[1].rstrip(" \t,;"), (parts[parts.lastindex or 0]).strip()
    gap = text[len(name)]
    if "=" in rest:
        given = lines.attributes(rest)
        return _Tail(name, {"sign": "-", **given} if given.get("arrowhead") == "tee" else given)
    if cells.is_number(rest):
        tight = gap in "[(" or (gap == " " and parts[5] is not None)
        return _Tail(name, {"weight": rest}, may_be_name=tight and rest.isdecimal())
    if marks.sign(rest) is not None:
        return _Tail(name, {"sign": rest}, may_be_name=parts[5] is not None and rest.isalpha())
    return _Tail(name, {"type": rest}) if parts[2] is not None and gap.isspace() else None


def _are_weights(
    source: Source, found: list[_Statement], tails: list[_Tail | None], sure: set[str]
) -> bool:
    """Whether the whole numbers or words after some names are marks, and not parts of them."""
    lines_with = [(each, tail) for each, tail in zip(found, tails, strict=True) if each.arrows]
    doubtful = [(each, tail) for each, tail in lines_with if tail and tail.may_be_name]
    if any(tail.name in sure or tail.name.isdecimal() for _, tail in doubtful):
        return True
    if any(re.search(r"[ \[(]\d+[\])]?$", name) for name in sure):
        return False
    if any(tail and not tail.may_be_name for _, tail in lines_with):
        return True
    if any("sign" in tail.marks for _, tail in doubtful):
        return len(doubtful) == len(lines_with)
    pairs = {(each.names[-2], tail.name) for each, tail in doubtful}
    nouns = any(re.fullmatch(names.NOUN, tail.name.casefold()) for _, tail in doubtful)
    if nouns or len(pairs) < len({(e.names[-2], e.names[-1]) for e, _ in doubtful}):
        return False
    numbers = defaultdict(set)
    for each, tail in doubtful:
        numbers[tail.name].add(cells.value(tail.marks["weight"]))
        if len(numbers[tail.name]) > 1 and (
            len(doubtful) < len(lines_with) or numbers[tail.name] in ({0, 1}, {1, 2})
        ):
            cause = f"{quote(each.names[-1])} may be a name, or a name and a weight"
            raise source.error(f"{cause}; quote the names, or write weights as ': 2'", each.line)
    if every := len(doubtful) == len(lines_with):
        source.note("read the number after each last name as a weight; quote a name that has one")
    return every
