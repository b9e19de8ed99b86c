"""Find a table's header, and what each of its columns holds."""

import re
import sys
from collections.abc import Iterator, Sequence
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
_ARROWS = ("forward", "backward")
_INITIALS = re.compile(r"[bgtwτθ]", re.IGNORECASE)  # How the parameters' names start.
_LABELS = ("name", "network", "label", "id", "run", "seed", "individual", "index", "")
_LONGEST_NAME = 100
_TRIED_IN_OVERLONG_LINE = 1 << 14  # Enough names to tell that it is a header, and so refuse it.


class Column(NamedTuple):
    """A column named like a parameter. `keys` are its neurons, as (from, to) for an arrow.

    A weight's `kind` is at first how it is written: "forward", "backward" or "indexed".
    """

    position: int
    kind: str
    keys: tuple[str, ...]


class ColumnHeader(NamedTuple):
    """The line that names the columns."""

    line: int
    separator: str
    names: list[str]
    columns: list[Column]
    commented: bool


class ColumnRoles(NamedTuple):
    """The positions of each parameter's columns, and of the networks' labels.

    With `arrows` the weights are listed [from][to], and otherwise as their indices are written.
    `other_weights` are those that do not join two neurons, and so may come from sensors.
    """

    neurons: list[str]
    positions: dict[str, list[int]]
    label: int | None
    arrows: bool
    other_weights: list[Column]


def find_header(source: Source) -> ColumnHeader | None:
    r"""The line that names the most parameters. It may be a comment, as NumPy writes it.

    >>> from symctsn.files.source import example
    >>> header = find_header(example("Tuned bias1 and bias2\n# bias1;tau1;w_1->1\n2;1;3"))
    >>> header.line, header.separator, header.commented
    (2, ';', True)
    """

    def merit(header: ColumnHeader) -> tuple[int, bool]:
        return len(header.columns), not header.commented

    return max(_possible_headers(source), key=merit, default=None)


def _possible_headers(source: Source) -> Iterator[ColumnHeader]:
    """Each opening line that could be the header, with each separator that makes it so."""
    for line, text in table.opening(table.filled(source, longest=MAX_LINE), MAX_LINE):
        if not _INITIALS.search(text):
            continue
        for separator in table.SEPARATORS:
            names = table.trimmed(table.split(table.uncommented(text), separator))
            tried = names[:_TRIED_IN_OVERLONG_LINE] if _is_overlong(line, len(names)) else names
            columns = _parameter_columns(tried)
            if _are_enough_for_header(columns):
                check_line_length(source, line, len(names))
                yield ColumnHeader(line, separator, names, columns, table.is_comment(text))


def _parameter_columns(names: Sequence[str]) -> list[Column]:
    """The columns that are named like parameters.

    >>> for column in _parameter_columns(["fitness", "Bias 1", "w_2<-1", "w12"]):
    ...     print(*column)
    1 biases ('1',)
    2 backward ('1', '2')
    3 indexed ('1', '2')
    """
    columns = []
    for position, name in enumerate(names):
        if len(name) > _LONGEST_NAME or not _INITIALS.match(name):
            continue
        for kind, pattern in _PATTERNS:
            if match := pattern.fullmatch(name):
                keys = tuple(map(sys.intern, match.groups()))  # Millions may share a few values.
                columns.append(Column(position, kind, keys[::-1] if kind == "backward" else keys))
                break
    return columns


def _are_enough_for_header(columns: list[Column]) -> bool:
    """Whether there are two numbered parameters, or a bias and a weight. A title may have less.

    >>> _are_enough_for_header(_parameter_columns(["bias_LP", "w_LP->LP"]))
    True
    >>> _are_enough_for_header(_parameter_columns(["Bias study", "gain control"]))
    False
    """
    kinds = {column.kind for column in columns}
    has_weight = not kinds.isdisjoint([*_ARROWS, "indexed"])
    numbered = sum(column.keys[0].isdecimal() for column in columns)
    return numbered > 1 or ("biases" in kinds and has_weight)


def check_line_length(source: Source, line: int, count: int = 0) -> None:
    """Refuse a line of a table that is too long to hold, or whose `count` of cells is too high."""
    if _is_overlong(line, count):
        limit = f"{MAX_LINE >> 20} MiB, or {MAX_COLUMNS:,} columns"
        cause = f"the line is past the limit for a table, {limit}"
        raise source.error(f"{cause}; save so large a network as .npz or .ns", line, LimitError)


def _is_overlong(line: int, count: int) -> bool:
    return isinstance(line, Unfinished) or count > MAX_COLUMNS


def assign_roles(source: Source, header: ColumnHeader) -> ColumnRoles:
    """Decide which column is what. Every neuron needs its bias and all of its weights.

    If any weight has an arrow, then a name such as `w_max_abs` is not taken for a weight.

    >>> from symctsn.files.source import example
    >>> source = example("w_1->1,id,bias1,w_S->1,w_max_abs")
    >>> roles = assign_roles(source, find_header(source))
    >>> roles.positions, roles.label, [column.keys for column in roles.other_weights]
    ({'biases': [2], 'weights': [0]}, 1, [('S', '1')])
    """
    arrows = any(column.kind in _ARROWS for column in header.columns)
    weight_kinds = _ARROWS if arrows else ("indexed",)
    columns = []
    for column in header.columns:
        if column.kind in weight_kinds:
            columns.append(column._replace(kind="weights"))
        elif column.kind in WORDS:
            columns.append(column)
    neurons = _find_neurons(columns)
    if not neurons:
        cause = "the biases and the weights name no neuron in common"
        raise source.error(f"{cause}; use columns such as bias1 and w_1->2", header.line)

    of_neurons, other_weights = [], []
    for column in columns:
        if all(spelling(key) in neurons for key in column.keys):
            of_neurons.append(column)
        elif column.kind == "weights":
            other_weights.append(column)
    with source.blamed(header.line):
        positions = _positions(header, of_neurons, neurons, arrows)
    label = _find_label(header.names)
    return ColumnRoles(list(neurons.values()), positions, label, arrows, other_weights)


def names_whole_networks(source: Source, header: ColumnHeader) -> bool:
    """Whether every neuron has its bias and all of its weights, each in one column."""
    try:
        assign_roles(source, header)
    except InputError:
        return False
    return True


def _positions(
    header: ColumnHeader, columns: list[Column], neurons: dict[str, str], arrows: bool
) -> dict[str, list[int]]:
    """Each parameter's columns, in the order of the neurons. None may be missing or repeated."""

    def meaning(column: Column) -> tuple[str, tuple[str, ...]]:
        return column.kind, tuple(map(spelling, column.keys))

    position_of = {meaning(column): column.position for column in columns}
    for column in columns:
        if (last := position_of[meaning(column)]) != column.position:
            both = f"{quote(header.names[column.position])} and {quote(header.names[last])}"
            raise InputError(f"the columns {both} mean the same; remove one")

    def position(kind: str, keys: tuple[str, ...]) -> int:
        if (kind, keys) not in position_of:
            stem = {"time_constants": "tau", "weights": "w"}.get(kind, SINGULAR[kind])
            name = f"{stem}_" + ("->" if arrows else "_").join(neurons[key] for key in keys)
            cause = f"there is no column for a {SINGULAR[kind]}, such as {quote(name)}"
            raise InputError(f"{cause}; add it")
        return position_of[kind, keys]

    needed = {"biases", "weights", *(column.kind for column in columns)}
    positions = {}
    for kind in WORDS:
        if kind in needed:
            all_keys = product(neurons, repeat=2 if kind == "weights" else 1)
            positions[kind] = [position(kind, keys) for keys in all_keys]
    return positions


def _find_neurons(columns: list[Column]) -> dict[str, str]:
    """The keys that are neurons, with their names as written.

    A number is one, unless it only sends. A word is one if it does two of three things: has a
    parameter of its own, sends, and receives. So `AS` is a sensor here, and `mean` is nothing.

    >>> from symctsn.files.source import example
    >>> source = example("bias_LP,bias_mean,w_lp->lp,w_AS->LP")
    >>> assign_roles(source, find_header(source)).neurons
    ['LP']
    """
    owners = {spelling(c.keys[0]): c.keys[0] for c in columns if c.kind != "weights"}
    # Where the letter case varies, the bias has the name.
    owners |= {spelling(c.keys[0]): c.keys[0] for c in columns if c.kind == "biases"}
    links = [column.keys for column in columns if column.kind == "weights"]
    senders = {spelling(sender) for sender, _ in links}
    receivers = {spelling(receiver): receiver for _, receiver in links}
    neurons = {}
    for key, name in (owners | receivers).items():
        if key.isdecimal():
            neurons[key] = key
        elif sum(key in group for group in (owners, senders, receivers)) >= 2:
            neurons[key] = owners.get(key, name)
    if all(map(str.isdecimal, neurons)):
        return {key: key for key in sorted(neurons, key=int)}
    return neurons


def _find_label(names: list[str]) -> int | None:
    """The column that names the networks. The last resort is pandas' unnamed index.

    >>> _find_label(["", "seed", "Name", "bias1"]), _find_label(["", "bias1"])
    (2, 0)
    """
    folded = [name.casefold() for name in names]
    for word in _LABELS:
        if word in folded:
            return folded.index(word)
    return None


@lru_cache(maxsize=1 << 12)
def spelling(key: str) -> str:
    """One spelling of a neuron's key.

    >>> spelling("01"), spelling("LP")
    ('1', 'lp')
    """
    return str(int(key)) if key.isdecimal() and len(key) <= _LONGEST_NAME else key.casefold()
