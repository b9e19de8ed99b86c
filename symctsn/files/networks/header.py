"""Find a table's header, and what each of its columns holds."""

import re
from collections import Counter
from itertools import islice, product
from typing import NamedTuple

from symctsn.base.errors import InputError, quote
from symctsn.files import table
from symctsn.files.networks.parameters import SINGULAR, WORDS
from symctsn.files.source import Source

_GAP = r"[\s_.\-\[(]"
_KEY = r"([^\W_]+(?:_[^\W_]+)*?)"
_OPEN, _CLOSE = rf"(?:{_GAP}+|(?=\d))", r"[\])]?"
_FORWARD = r"[\s_]*(?:-*>|→)[\s_]*|[\s_-]+to[\s_-]+|(?<=\d)to(?=\d)"
_BACKWARD = r"[\s_]*(?:<-*|←)[\s_]*"
_WEIGHT = rf"(?:{WORDS['weights']}){_OPEN}"
_PATTERNS = [
    (kind, re.compile(pattern + _CLOSE, re.IGNORECASE))
    for kind, pattern in [
        ("forward", rf"{_WEIGHT}(?:from{_GAP}*)?{_KEY}(?:{_FORWARD}){_KEY}"),
        ("backward", rf"{_WEIGHT}{_KEY}(?:{_BACKWARD}){_KEY}"),
        ("indexed", rf"{_WEIGHT}([^\W_]+)[\s_.,\-\[\]]+([^\W_]+)"),
        ("indexed", rf"{_WEIGHT}(\d)(\d)"),
        *((kind, rf"(?:{WORDS[kind]}){_OPEN}{_KEY}") for kind in WORDS if kind != "weights"),
    ]
]
_WORDED = re.compile(r"[^0-9 \t,;.eE+-]")
_LABELS = ("name", "network", "label", "id", "run", "seed", "individual", "index", "")
_LONGEST_NAME = 100


class Column(NamedTuple):
    """A column named like a parameter. `keys` are its neurons, as (from, to) for an arrow."""

    position: int
    kind: str
    keys: tuple[str, ...]


class Header(NamedTuple):
    """The line that names the columns."""

    line: int
    separator: str
    names: list[str]
    columns: list[Column]


class Layout(NamedTuple):
    """The positions of each parameter's columns, and of the networks' labels.

    With `arrows` the weights are listed [from][to], and otherwise as their indices are written.
    """

    neurons: list[str]
    positions: dict[str, list[int]]
    label: int | None
    arrows: bool


def find_header(source: Source) -> Header | None:
    """The line that names the most parameters. It may be a comment, as NumPy writes it."""
    found = []
    for line, text in islice(table.filled(source), table.SEARCHED):
        for separator in table.SEPARATORS if _WORDED.search(text) else ():
            names = table.trimmed(table.split(table.uncommented(text), separator))
            columns = [c for i, name in enumerate(names) if (c := _column(i, name))]
            kinds = {column.kind for column in columns}
            numbered = sum(column.keys[0].isdecimal() for column in columns)
            if numbered > 1 or ("biases" in kinds and kinds - set(WORDS)):
                found.append(Header(line, separator, names, columns))
    return max(found, key=lambda h: _rank(source, h), default=None)


def read_layout(source: Source, header: Header) -> Layout:
    """Match the columns to neurons. Every neuron needs its bias and all of its weights."""
    arrows = any(column.kind in ("forward", "backward") for column in header.columns)
    wanted = ("forward", "backward") if arrows else ("indexed",)
    columns = [
        column._replace(kind="weights") if column.kind in wanted else column
        for column in header.columns
        if column.kind in (*wanted, *WORDS)
    ]
    neurons = _neurons(columns)
    columns = [column for column in columns if all(_same(key) in neurons for key in column.keys)]
    found = {(c.kind, tuple(map(_same, c.keys))): c.position for c in columns}
    for column in columns:
        if (last := found[column.kind, tuple(map(_same, column.keys))]) != column.position:
            twins = " and ".join(quote(header.names[i]) for i in (column.position, last))
            raise source.error(f"the columns {twins} mean the same; remove one", header.line)
    if not neurons:
        cause = "the biases and the weights name no neuron in common"
        raise source.error(f"{cause}; use columns such as bias1 and w_1->2", header.line)

    def position(kind: str, keys: tuple[str, ...]) -> int:
        if (kind, keys) not in found:
            stem = {"time_constants": "tau", "weights": "w"}.get(kind, SINGULAR[kind])
            name = f"{stem}_" + ("->" if arrows else "_").join(neurons[key] for key in keys)
            cause = f"there is no column for a {SINGULAR[kind]}, such as {quote(name)}"
            raise source.error(f"{cause}; add it", header.line)
        return found[kind, keys]

    present = {"biases", "weights", *(column.kind for column in columns)}
    positions = {
        kind: [position(kind, keys) for keys in product(neurons, repeat=1 + (kind == "weights"))]
        for kind in WORDS
        if kind in present
    }
    words = [name.casefold() for name in header.names]
    label = next((words.index(word) for word in _LABELS if word in words), None)
    return Layout(list(neurons.values()), positions, label, arrows)


def is_complete(source: Source, header: Header) -> bool:
    """Whether the columns name whole networks."""
    try:
        read_layout(source, header)
    except InputError:
        return False
    return True


def _rank(source: Source, header: Header) -> tuple[int, bool]:
    return len(header.columns), not table.is_comment(source.lines[header.line - 1])


def _column(position: int, name: str) -> Column | None:
    for kind, pattern in _PATTERNS if len(name) <= _LONGEST_NAME else ():
        if match := pattern.fullmatch(name):
            return Column(position, kind, match.groups()[:: -1 if kind == "backward" else 1])
    return None


def _same(key: str) -> str:
    """One spelling of a neuron's key."""
    return str(int(key)) if key.isdecimal() else key.casefold()


def _neurons(columns: list[Column]) -> dict[str, str]:
    """The neurons' keys, with their names as written.

    A key that only sends (`w_AS->1`) is a sensor, and a word in one place alone (`bias_mean`)
    is no neuron.
    """
    own = {_same(c.keys[0]): c.keys[0] for c in columns if c.kind != "weights"}
    own |= {_same(c.keys[0]): c.keys[0] for c in columns if c.kind == "biases"}
    links = [column.keys for column in columns if column.kind == "weights"]
    roles = Counter(key for end in (0, 1) for key in {_same(keys[end]) for keys in links})
    receivers = {_same(keys[1]): keys[1] for keys in links}
    neurons = {
        key: key if key.isdecimal() else own.get(key, name)
        for key, name in (own | receivers).items()
        if key.isdecimal() or roles[key] + (key in own) > 1
    }
    if all(map(str.isdecimal, neurons)):
        return {key: key for key in sorted(neurons, key=int)}
    return neurons
