"""Boolean rules. An edge is an input that a rule depends on, signed by the way that it does."""

import re
from collections.abc import Iterable, Iterator

from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files import table
from symctsn.files.graphs import foreign, limits, lines
from symctsn.files.graphs.header import find_header
from symctsn.files.graphs.listing import Entry, Listing
from symctsn.files.graphs.options import Options
from symctsn.files.source import Source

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
_FUNCTIONS = {"all": "&", "any": "|"}
_CALL = re.compile(r"\b(?:all|any)\s*\(", re.IGNORECASE)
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


def is_bnet(source: Source, options: Options) -> bool:
    r"""The suffix or the header; or one rule for each variable, and an operator among them.

    >>> from symctsn.files.source import example
    >>> texts = ("a, b & !c\nb, a", "a, any(b, c)\nb, a", "a, b\nb, a")
    >>> [is_bnet(example(text), Options()) for text in texts]
    [True, True, False]
    """
    texts = [text for _, text in lines.sample(source)]
    if source.path.suffix.lower() == ".bnet" or any(_HEADER.match(text) for text in texts[:5]):
        return True
    rules = [rule for text in texts if (rule := _BNET.fullmatch(text))]
    targets = {rule[1] for rule in rules}
    if len(targets) < len(texts):
        return False
    formulas = [rule[2] for rule in rules if '"' not in rule[0] or _CALL.match(rule[2])]
    if not any(_has_operator(formula, targets) for formula in formulas):
        return False
    without_calls = [formula for formula in formulas if not _CALL.search(formula)]
    if any(re.search(r"[,;\t]|-[|>]", formula) for formula in without_calls):
        return False
    return bool(_TITLES.fullmatch(texts[0]) or not find_header(source))


def _has_operator(formula: str, targets: set[str]) -> bool:
    """A bare `|` is one only between variables, since an identifier may hold it too.

    >>> _has_operator("a|b", {"a", "b"}), _has_operator("sp|P04637", {"a", "b"})
    (True, False)
    """
    joins_targets = "|" in formula and not targets.isdisjoint(formula.split("|"))
    return bool(re.search(r"^[!(]|\s[&|]|&", formula) or _CALL.search(formula) or joins_targets)


def read_bnet(source: Source, options: Options) -> Listing:
    """Lines `target, formula`, under the header `targets, factors` or with none."""
    rules: list[Rule] = []
    for line, text in _statements(source):
        if not rules and _TITLES.fullmatch(text):
            continue
        rule = _BNET.fullmatch(text)
        if not rule or "," in _tokens(rule[2]):
            cause = f"{quote(text)} is not a rule; write one formula for each variable"
            raise source.error(f"{cause}, as 'a, b & !c', with no function but all and any", line)
        rules.append((line, rule[1], rule[2]))
    return _dependencies(source, rules, [])


def _tokens(formula: str) -> list[str]:
    """A formula's names and operators, with BoolNet's `all` and `any` written out.

    >>> "".join(_tokens("all(a | b, !any(c, d))"))
    '((a|b)&(!((c)|(d))))'
    """
    tokens: list[str] = []
    operators: list[str | None] = []  # For each open bracket, what its commas stand for.
    for token in _TOKEN.findall(formula):
        if token == "(":
            operators.append(_FUNCTIONS.get(tokens[-1].casefold()) if tokens else None)
            if operators[-1]:
                tokens[-1] = "("
        elif token == ")" and operators and operators.pop():
            tokens.append(")")
        if token == "," and operators and operators[-1]:
            tokens += [")", operators[-1], "("]
        else:
            tokens.append(token)
    return tokens


def is_booleannet(source: Source, options: Options) -> bool:
    r"""A line `name* = formula`; or only lines `name = formula`, with an operator among them.

    >>> from symctsn.files.source import example
    >>> [is_booleannet(example(text), Options()) for text in ("a* = b", "a = not b", "size = 3")]
    [True, True, False]
    """
    rules = [_STARRED.match(text[: limits.SHORT_LINE.most]) for _, text in table.content(source)]
    if any(rule and rule[2] for rule in rules):
        return True
    logic = re.compile(r"[!&|]|\b(?:and|or|not)\b", re.IGNORECASE)
    return all(rules) and any(rule and logic.search(rule[3]) for rule in rules)


def read_booleannet(source: Source, options: Options) -> Listing:
    """Rules `name* = formula`. Beside those, `name = True` only gives a first value."""
    statements = [(line, text, _STARRED.match(text)) for line, text in _statements(source)]
    starred = any(rule and rule[2] for *_, rule in statements)
    rules, others = [], []
    for line, text, rule in statements:
        if rule and bool(rule[2]) == starred:
            rules.append((line, rule[1], rule[3]))
        elif initial := _INITIAL.fullmatch(text):
            others += re.findall(_NAME, initial[1])
        else:
            raise source.error(f"{quote(text)} is not a rule; write it as 'a* = b and not c'", line)
    return _dependencies(source, rules, others)


def is_aeon(source: Source, options: Options) -> bool:
    """The suffix, a line `$name: formula`, or an arrow that only this format has.

    >>> from symctsn.files.source import example
    >>> [is_aeon(example(text), Options()) for text in ("$a: !b", "a ->? b", "a -> b")]
    [True, True, False]
    """
    named = source.path.suffix.lower() == ".aeon"
    return named or any(_AEON.match(text.lstrip()) for _, text in table.content(source))


def read_aeon(source: Source, options: Options) -> Listing:
    """Regulations and rules. A variable with no rule keeps the regulators that are declared."""
    names: dict[str, str] = {}

    def code(word: re.Match[str]) -> str:  # The library takes ASCII alone.
        if (name := word[0]).lower() in ("true", "false"):
            return name.lower()
        coded = "".join(c if c.isascii() else f"__u{ord(c)}__" for c in name)
        names[coded] = name
        return coded

    text = re.sub(r"[\w{}]+", code, "\n".join(text for _, text in _statements(source)))
    entries = foreign.parse(source, "aeon", text)
    variables = {entry.ends[0] for entry in entries}
    in_file_order = [Entry(0, (name,)) for coded, name in names.items() if coded in variables]
    decoded = [entry._replace(ends=tuple(names[end] for end in entry.ends)) for entry in entries]
    return Listing(in_file_order + decoded)


def _statements(source: Source) -> Iterator[table.Line]:
    for line, text in table.content(source):
        text = text.partition("#")[0]
        limits.RULE.check(len(text), source, line)
        if len(text) > limits.RULE_DEPTH.most:
            limits.RULE_DEPTH.check(_depth(text), source, line)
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
        if token not in known and not _can_be_input(token, known):
            cause = f"{quote(token)} is no variable or Boolean operator; use only !, & and |"
            raise source.error(f"{cause}, or not, and and or", line)
        limits.ELEMENTS.check(len(codes) + 1, source, line)
        return codes.setdefault(token, f"v{len(codes):05}")

    coded = [
        (line, " ".join(code(token, line) for token in _tokens(formula)), code(name, line))
        for line, name, formula in rules
    ]
    entries = foreign.parse(source, "bnet", "\n".join(f"{n}:{v},{f}" for n, f, v in coded))
    names = {number: name for name, number in codes.items()}
    edges = [
        Entry(lines_of[names[ends[1]]], (names[ends[0]], names[ends[1]]), marks)
        for _, ends, marks in entries
        if len(ends) == 2
    ]
    if idle := [name for name in dict.fromkeys(others) if name not in codes]:
        source.note(f"read as isolated elements, with only a first value: {listed(idle)}")
    return Listing([*(Entry(0, (name,)) for name in [*lines_of, *codes, *idle]), *edges])


def _can_be_input(token: str, known: set[str]) -> bool:
    """Whether a word that has no rule of its own is a name.

    >>> [_can_be_input(token, {"a", "b"}) for token in ("Ca2+", "IL-6", "a+b", "2", "Random")]
    [True, True, False, False, False]
    """
    parts = re.split(r"[-+/]", token)
    formula = len(parts) > 1 and (not parts[0] or all(part in known for part in parts))
    named = re.fullmatch(_NAME, token) and re.search(r"[^\W\d]", token)
    return bool(named) and not formula and token.casefold() != "random"
