"""Find a table's header, and what each of its columns holds."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.files import table
from symctsn.files.networks.parameters import SINGULAR, WORDS
from symctsn.files.source import Source, Unfinished

MAX_LINE = 1 << 25
"""Characters in a line of a table with named columns."""

MAX_COLUMNS = 2_000_000
"""Columns of such a table."""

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
_WORDED = re.compile(r"[bgtwτθ]", re.IGNORECASE)  # How the parameters' names start.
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
    commented: bool


class Layout(NamedTuple):
    """The positions of each parameter's columns, and of the networks' labels.

    With `arrows` the weights are listed [from][to], and otherwise as their indices are written.
    `others` are the weights that do not join two neurons.
    """

    neurons: list[str]
    positions: dict[str, list[int]]
    label: int | None
    arrows: bool
    others: list[Column]


def find_header(source: Source) -> Header | None:
    """The line that names the most parameters. It may be a comment, as NumPy writes it."""
    return max(_candidates(source), key=lambda h: (len(h.columns), not h.commented), default=None)


def check_whole(source: Source, line: int, count: int = 0) -> None:
    """Refuse a line of a table that is too long to hold, or whose `count` of cells is too high."""
    if isinstance(line, Unfinished) or count > MAX_COLUMNS:
        limit = f"{MAX_LINE >> 20} MiB, or {MAX_COLUMNS:,} columns"
        cause = f"the line is past the limit for a table, {limit}"
        raise source.error(f"{cause}; save so large a network as .npz or .ns", line, LimitError)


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
    strays = {c.position: c for c in columns if any(spelling(k) not in neurons for k in c.keys)}
    columns = [column for column in columns if column.position not in strays]
    found = {(c.kind, tuple(map(spelling, c.keys))): c.position for c in columns}
    for column in columns:
        if (last := found[column.kind, tuple(map(spelling, column.keys))]) != column.position:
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
    others = [column for column in strays.values() if column.kind == "weights"]
    return Layout(list(neurons.values()), positions, label, arrows, others)


def is_complete(source: Source, header: Header) -> bool:
    """Whether the columns name whole networks."""
    try:
        read_layout(source, header)
    except InputError:
        return False
    return True


def _candidates(source: Source) -> Iterator[Header]:
    for line, text in table.opening(table.filled(source, longest=MAX_LINE), MAX_LINE):
        for separator in table.SEPARATORS if _WORDED.search(text) else ():
            names = table.trimmed(table.split(table.uncommented(text), separator))
            whole = len(names) <= MAX_COLUMNS and not isinstance(line, Unfinished)
            tried = names if whole else names[: 1 << 14]
            columns = [c for i, name in enumerate(tried) if (c := _column(i, name))]
            kinds = {column.kind for column in columns}
            numbered = sum(column.keys[0].isdecimal() for column in columns)
            if numbered > 1 or ("biases" in kinds and kinds - set(WORDS)):
                check_whole(source, line, len(names))
                yield Header(line, separator, names, columns, table.is_comment(text))


def _column(position: int, name: str) -> Column | None:
    for kind, pattern in _PATTERNS if len(name) <= _LONGEST_NAME and _WORDED.match(name) else ():
        if match := pattern.fullmatch(name):
            keys = tuple(map(sys.intern, match.groups()))  # There may be millions, of few kinds.
            return Column(position, kind, keys[:: -1 if kind == "backward" else 1])
    return None


@lru_cache(maxsize=1 << 12)
def spelling(key: str) -> str:
    """One spelling of a neuron's key."""
    return str(int(key)) if key.isdecimal() and len(key) <= _LONGEST_NAME else key.casefold()


def _neurons(columns: list[Column]) -> dict[str, str]:
    """The neurons' keys, with their names as written.

    A key that only sends (`w_AS->1`) is a sensor, and a word in one place alone (`bias_mean`)
    is no neuron.
    """
    own = {spelling(c.keys[0]): c.keys[0] for c in columns if c.kind != "weights"}
    own |= {spelling(c.keys[0]): c.keys[0] for c in columns if c.kind == "biases"}
    links = [column.keys for column in columns if column.kind == "weights"]
    roles = Counter(key for end in (0, 1) for key in {spelling(keys[end]) for keys in links})
    receivers = {spelling(keys[1]): keys[1] for keys in links}
    neurons = {
        key: key if key.isdecimal() else own.get(key, name)
        for key, name in (own | receivers).items()
        if key.isdecimal() or roles[key] + (key in own) > 1
    }
    if all(map(str.isdecimal, neurons)):
        return {key: key for key in sorted(neurons, key=int)}
    return neurons
