"""Boolean rules. An edge is an input that a rule depends on, signed by the way that it does."""

import re
from collections.abc import Iterable, Iterator

from symctsn.base import limits
from symctsn.base.errors import LimitError, quote
from symctsn.base.text import listed
from symctsn.files import table
from symctsn.files.graphs import foreign, lines
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.listing import Entry, Hints, Listing
from symctsn.files.source import Source

MAX_RULE = 1 << 21
"""Characters in one rule."""

MAX_DEPTH = 10_000
"""Brackets and negations of a rule, one inside another."""

_NAME = r"""[^\s!~¬&|^∧∨()=<>,;:?*#"'\[\]{}]++"""
_TOKEN = re.compile(rf"{_NAME}|&&|\|\||<=>|=>|\S")
_WORDS = {
    "!": "! ~ ¬ not",
    "&": "& && ∧ and",
    "|": "| || ∨ or",
    "^": "^ xor",
    "true": "1 true",
    "false": "0 false",
    **{same: same for same in ("(", ")", "=>", "<=>")},
}
_MEANING = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_HEADER = re.compile(r'[\s"]*targets["\s]*[,;\t]["\s]*(?:factors|functions)\b', re.IGNORECASE)
_TITLES = re.compile(
    r'[\s"]*(?:target|gene|node|variable|component)s?["\s]*[,;\t]["\s]*'
    r'(?:factor|function|rule|formula|expression|regulator)s?[\s",;]*',
    re.IGNORECASE,
)
_BNET = re.compile(rf'\s*+"?({_NAME})"?\s*?[,;\t][\s"]*+(.*?)(?<![\s",;])[\s",;]*+')
_STARRED = re.compile(rf"\s*+(?:\d+\s*:\s*)?({_NAME})\s*+(\*?)\s*+=(?!>)\s*+(.*)")
_INITIAL = re.compile(
    rf"\s*+((?:{_NAME}\s*+=\s*+)+)(?:true|false|random|[01]|\(.*\))\s*", re.IGNORECASE
)
_AEON = re.compile(r"^(?:\$\w+\s*:|\w+\s*-[>|?]\?\s*\w+\s*$)", re.MULTILINE)

Rule = tuple[int, str, str]
"""A line, its variable, and the formula."""


def is_bnet(source: Source, hints: Hints) -> bool:
    """The suffix or the header; or one rule for each variable, and an operator among them."""
    texts = [text for _, text in lines.sample(source)]
    if source.path.suffix.lower() == ".bnet" or any(_HEADER.match(text) for text in texts[:5]):
        return True
    rules = [found for text in texts if (found := _BNET.fullmatch(text))]
    if len(rules) < len(texts) or len({rule[1] for rule in rules}) < len(rules):
        return False
    formulas = [rule[2] for rule in rules if '"' not in rule[0]]
    logical = any(re.search(r"^[!(]|\s[&|]|&", formula) for formula in formulas)
    targets = {rule[1] for rule in rules}
    logical |= any("|" in each and targets & {*each.split("|")} for each in formulas)
    plain = not any(re.search(r"[,;\t]|-[|>]", each) for each in formulas)
    return logical and plain and bool(_TITLES.fullmatch(texts[0]) or not find_header(source))


def read_bnet(source: Source, hints: Hints) -> Listing:
    """Lines `target, formula`, under the header `targets, factors` or with none."""
    rules: list[Rule] = []
    for line, text in _statements(source):
        if not rules and _TITLES.fullmatch(text):
            continue
        if not (found := _BNET.fullmatch(text)) or "," in found[2]:
            cause = f"{quote(text)} is not a rule; write one formula for each variable"
            raise source.error(f"{cause}, as 'a, b & !c'", line)
        rules.append((line, found[1], found[2]))
    return _dependencies(source, rules, [])


def is_booleannet(source: Source, hints: Hints) -> bool:
    """A line `name* = formula`; or only lines `name = formula`, with an operator among them."""
    found = [_STARRED.match(text[: lines.MAX_LINE]) for _, text in table.content(source)]
    if any(each and each[2] for each in found):
        return True
    logic = re.compile(r"[!&|]|\b(?:and|or|not)\b", re.IGNORECASE)
    return all(found) and any(each and logic.search(each[3]) for each in found)


def read_booleannet(source: Source, hints: Hints) -> Listing:
    """Rules `name* = formula`. Beside those, `name = True` only gives a first value."""
    found = [(line, text, _STARRED.match(text)) for line, text in _statements(source)]
    starred = any(rule and rule[2] for *_, rule in found)
    rules, others = [], []
    for line, text, rule in found:
        if rule and bool(rule[2]) == starred:
            rules.append((line, rule[1], rule[3]))
        elif initial := _INITIAL.fullmatch(text):
            others += re.findall(_NAME, initial[1])
        else:
            raise source.error(f"{quote(text)} is not a rule; write it as 'a* = b and not c'", line)
    return _dependencies(source, rules, others)


def is_aeon(source: Source, hints: Hints) -> bool:
    """The suffix, a line `$name: formula`, or an arrow that only this format has."""
    named = source.path.suffix.lower() == ".aeon"
    return named or any(_AEON.match(text.lstrip()) for _, text in table.content(source))


def read_aeon(source: Source, hints: Hints) -> Listing:
    """Regulations and rules. A variable with no rule keeps the regulators that are declared."""
    names: dict[str, str] = {}

    def code(word: re.Match[str]) -> str:  # The library takes ASCII alone.
        if (name := word[0]).lower() in ("true", "false"):
            return name.lower()
        coded = "".join(c if c.isascii() else f"__u{ord(c)}__" for c in name)
        names[coded] = name
        return coded

    text = re.sub(r"[\w{}]+", code, "\n".join(text for _, text in _statements(source)))
    found = foreign.parse(source, "aeon", text)
    variables = {entry.ends[0] for entry in found}
    lone = [Entry(0, (name,)) for coded, name in names.items() if coded in variables]
    return Listing(
        [*lone, *(e._replace(ends=tuple(map(names.__getitem__, e.ends))) for e in found)]
    )


def _statements(source: Source) -> Iterator[table.Line]:
    for line, text in table.content(source):
        text = text.partition("#")[0]
        if len(text) > MAX_RULE:
            raise source.error(
                f"the rule is past the limit of {MAX_RULE:,} characters", line, LimitError
            )
        if len(text) > MAX_DEPTH and _depth(text) > MAX_DEPTH:
            raise source.error(
                f"the rule is nested past the limit of {MAX_DEPTH:,}", line, LimitError
            )
        if text.strip():
            yield line, table.tidy(text)


def _depth(formula: str) -> int:
    depth = deepest = 0
    for run in re.findall(r"[()]|(?:[!~¬]\s*+|(?i:not)\s++)++", formula):
        depth += (run == "(") - (run == ")")
        deepest = max(deepest, depth + len(re.findall(r"[!~¬tT]", run)))
    return deepest


def _dependencies(source: Source, rules: list[Rule], others: Iterable[str]) -> Listing:
    """The library takes one spelling of the operators, and only plain names. So each variable goes
    to it by a number, in the order of mention, which also keeps its decision diagrams small."""
    lines_of: dict[str, int] = {}
    for line, name, _ in rules:
        if name.casefold() in _MEANING and not name.isdecimal():
            raise source.error(f"{quote(name)} is a word of the rules, not a variable", line)
        if lines_of.setdefault(name, line) != line:
            cause = f"{quote(name)} has a rule on line {lines_of[name]} already; keep one"
            raise source.error(cause, line)
    known, codes = {*lines_of, *others}, dict[str, str]()

    def code(token: str, line: int) -> str:
        if token in codes:
            return codes[token]
        if token.casefold() in _MEANING and token not in known:
            return _MEANING[token.casefold()]
        if token not in known and not _is_input(token, known):
            cause = f"{quote(token)} is no variable or Boolean operator; use only !, & and |"
            raise source.error(f"{cause}, or not, and and or", line)
        if len(codes) == limits.MAX_GRAPH:
            raise source.error(
                f"it is past the limit of {limits.MAX_GRAPH} elements", line, LimitError
            )
        return codes.setdefault(token, f"v{len(codes):05}")

    coded = [
        (line, " ".join(code(token, line) for token in _TOKEN.findall(formula)), code(name, line))
        for line, name, formula in rules
    ]
    found = foreign.parse(source, "bnet", "\n".join(f"{n}:{v},{f}" for n, f, v in coded))
    names = {number: name for name, number in codes.items()}
    edges = [
        Entry(lines_of[names[ends[1]]], (names[ends[0]], names[ends[1]]), given)
        for _, ends, given in found
        if len(ends) == 2
    ]
    if idle := [name for name in dict.fromkeys(others) if name not in codes]:
        source.note(f"read as isolated elements, with only a first value: {listed(idle)}")
    return Listing([*(Entry(0, (name,)) for name in [*lines_of, *codes, *idle]), *edges])


def _is_input(token: str, known: set[str]) -> bool:
    """A name with no rule. `Ca2+` and `IL-6` are names, but not `a+b` or `2`."""
    parts = re.split(r"[-+/]", token)
    formula = len(parts) > 1 and (not parts[0] or all(part in known for part in parts))
    named = re.fullmatch(_NAME, token) and re.search(r"[^\W\d]", token)
    return bool(named) and not formula and token.casefold() != "random"
