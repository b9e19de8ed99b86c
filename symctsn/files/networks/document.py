"""JSON: a network, a list of them, or a document with a format version; or exports, or genes."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from symctsn.base.errors import InputError, quote
from symctsn.files import cells, table
from symctsn.files.json_text import LISTS, Json, LargeList, Route
from symctsn.files.networks import json_genes, neat
from symctsn.files.networks.json_genes import is_listing, listing, unwrap_genes
from symctsn.files.networks.parameters import WORDS, check_neurons
from symctsn.files.networks.records import (
    SIGMOID_KEYS,
    check_required,
    field_named,
    read_stated_sigmoid,
    read_version,
    settle_orientation,
)
from symctsn.files.networks.request import Request
from symctsn.networks.network import Network, gathered
from symctsn.networks.parameters import Owned
from symctsn.sigmoids.sigmoid import Sigmoid

_OPENS = re.compile(r'\s*(?:\[\s*)?\{\s*"(?![^"]*"\s*,)')  # Wolfram's lists have no colons.
_MOST_IGNORED = 10_000
_NETWORK_OVERHEAD = 20  # What a network adds to a batch besides its weights, counted in numbers.


class _Shared(NamedTuple):
    """What a document states for all of its networks. Version 1 has only the orientation."""

    version: int = 1
    orientation: object = None
    names: Any = None
    inputs: Any = None
    sigmoid: Sigmoid | None = None


class _Entry(NamedTuple):
    """A network or a genotype: where it is, its value, and what is stated around it."""

    route: Route
    value: Any
    shared: _Shared = _Shared()


def is_json(request: Request) -> bool:
    r"""Whether the file is named `.json`, or opens an object or a list of objects.

    >>> is_json(Request.example('// The best\n[\n{"weights": [[3]], "biases": [2]}]'))
    True

    This is Wolfram's list, with a name before the genes:

    >>> is_json(Request.example('{"best", 0.5, -0.2}'))
    False
    """
    if request.source.path.suffix.lower() in (".json", ".jsonl"):
        return True
    lines = filter(str.strip, next(request.source.text()).split("\n"))
    starts = (line[:80] for line in lines if not (table.is_comment(line) or line.startswith("```")))
    return _OPENS.match("".join(islice(starts, 3))) is not None


def read(request: Request) -> Iterator[Sequence[Network]]:
    """The networks of every JSON value in the file. The first shows whether they are genes."""
    reader = _Reader(request)
    remaining = reader.entries()
    if not (head := list(islice(remaining, 2))):
        cause = "the file holds no network; add one, with 'weights' and 'biases'"
        raise request.source.error(cause)
    entries = chain(head, remaining)
    if is_listing(head[0].value):
        rows = ((entry.route, entry.value) for entry in entries)
        yield from json_genes.read(request, reader.text, rows)
    else:
        request.refuse_order_and_scale("JSON with named fields")
        yield from reader.batches(entries, is_alone=len(head) == 1)
    request.source.note_ignored("key", reader.ignored)


class _Reader:
    def __init__(self, request: Request) -> None:
        self.request, self.text = request, Json(request.source)
        self.ignored: dict[str, None] = {}

    def entries(self) -> Iterator[_Entry]:
        """Decide which of the file's values are its networks, or its genotypes.

        >>> def entries(text):
        ...     return [entry.value for entry in _Reader(Request.example(text)).entries()]
        >>> entries("[1, 2]"), entries("[[1, 2], [3, 4]]"), entries('{"networks": [{"w": 3}]}')
        ([[1, 2]], [[1, 2], [3, 4]], [{'w': 3}])
        """
        for route, value in self.text.values():
            route, value = unwrap_genes(self.request, route, value)
            if isinstance(value, Mapping) and not is_listing(value):
                yield from self._entries_of_object(route, value)
            else:
                yield from self._entries_of_list(route, value, _Shared())

    def _entries_of_object(self, route: Route, record: Mapping[str, Any]) -> Iterator[_Entry]:
        """The networks that a document lists, or else the object as one network."""
        keys = {key.lower(): key for key in record}
        version = 1
        if "format_version" in keys and not neat.is_export(record):
            stated_version = record[keys.pop("format_version")]
            with self._blamed(route):
                version = read_version(stated_version)
        if "networks" not in keys:
            if version > 1:
                cause = f"a file of format version {version} has a list named 'networks'; add one"
                raise self.text.error(cause, route)
            yield _Entry(route, record)
            return
        key = keys.pop("networks")
        known = (
            ["orientation"] if version == 1 else ["orientation", "names", "inputs", *SIGMOID_KEYS]
        )
        stated = {name: record[keys.pop(name)] for name in known if name in keys}
        self._ignore(keys.values())
        with self._blamed(route):
            sigmoid = read_stated_sigmoid(version, stated)
        names = _tidy_names(stated.get("names"))
        shared = _Shared(version, stated.get("orientation"), names, stated.get("inputs"), sigmoid)
        yield from self._entries_of_list((*route, key), record[key], shared)

    def _entries_of_list(self, route: Route, value: Any, shared: _Shared) -> Iterator[_Entry]:
        """The items of a list. One that starts with a plain value is itself a genotype."""
        if not is_listing(value):
            raise self.text.error(f"expected a list of networks, not {quote(value)}", route)
        for index, (key, item) in enumerate(listing(self.text, route, value)):
            if index == 0 and not isinstance(item, (Mapping, *LISTS)):
                yield _Entry(route, value, shared)
                return
            item_route, item = unwrap_genes(self.request, (*route, key), item)
            yield _Entry(item_route, item, shared)

    def batches(self, entries: Iterable[_Entry], is_alone: bool) -> Iterator[Sequence[Network]]:
        """The entries' networks. Unnamed ones are numbered, or if alone take the file's name."""
        batch: list[Sequence[Network]] = []
        size = 0
        for number, entry in enumerate(entries, 1):
            is_population = entry.shared.version > 1
            name = self.request.source.path.name if is_alone and not is_population else number
            network = self._network(entry, name)
            batch.append(network._alone() if is_population else [network])
            size += _NETWORK_OVERHEAD + network.weights.size + len(network.name or "")
            if size > cells.AT_ONCE:
                yield gathered(batch)
                batch, size = [], 0
        if batch:
            yield gathered(batch)

    def _network(self, entry: _Entry, name: object) -> Network:
        source, route, record = self.request.source, entry.route, entry.value
        if not isinstance(record, Mapping):
            cause = f"a network is an object with 'weights' and 'biases', not {quote(record)}"
            raise self.text.error(cause, route)
        if neat.is_export(record):
            source.orientation(self.request.orientation, "from-to", "its connections fix")
            return neat.network(self.request, record, name)
        fields = self._fields(route, record)
        stated = fields.pop("orientation", entry.shared.orientation)
        orientation = settle_orientation(source, self.request.orientation, stated)
        size = fields.pop("size", None)
        fields = {"name": name, "names": entry.shared.names, "inputs": entry.shared.inputs} | fields
        with self._blamed(route):
            check_required(fields)
            network = Network(**fields, orientation=orientation)
        if size not in (None, network.n):
            cause = f"the size is {quote(size)}, but the weights are for {network.n} neurons"
            raise self.text.error(f"{cause}; mend one of them", route)
        return network._with(sigmoid=entry.shared.sigmoid) if entry.shared.sigmoid else network

    def _fields(self, route: Route, record: Mapping[str, Any]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key in record:
            if (field := field_named(key)) is None:
                is_file_version = len(route) == 1 and key.lower() == "format_version"
                if not is_file_version:
                    self._ignore([key])
            elif field in fields:
                raise self.text.error(f"two keys hold the {field}; keep one", (*route, key))
            elif isinstance(value := record[key], LargeList):
                fields[field] = self._large_matrix(value, (*route, key), field)
            elif value is not None:
                fields[field] = _tidy_names(value) if field in ("name", "names") else value
                if field in WORDS:
                    self._check_numbers(value, (*route, key), depth=2 if field == "weights" else 1)
        return fields

    def _large_matrix(self, rows: LargeList, route: Route, field: str) -> Owned:
        """A matrix of weights, filled a row at a time."""
        if field != "weights":
            raise self.text.error(f"{rows} is too long to be the {field}; mend it", route)
        n = len(rows)
        with self.request.source.blamed():
            check_neurons(n)
        matrix = np.empty((n, n))
        for index, row in enumerate(rows):
            self._check_row(row if isinstance(row, LISTS) else [], n, (*route, index))
            self._check_numbers(row, (*route, index), depth=1)
            matrix[index] = row
        return matrix.view(Owned)

    def _check_numbers(self, value: object, route: Route, depth: int) -> None:
        """Refuse all but finite numbers, in lists that are nested up to `depth` deep."""
        if isinstance(value, list) and depth:
            if _are_finite_numbers(value):
                return
            for index, item in enumerate(value):
                if depth == 2 and isinstance(item, list):
                    self._check_row(item, len(value), (*route, index))
                self._check_numbers(item, (*route, index), depth - 1)
        elif not _are_finite_numbers([value]):
            shown = json.dumps(value) if isinstance(value, float | bool | None) else quote(value)
            raise self.text.error(
                f"{shown} is not a finite number; write one, without quotes", route
            )

    def _check_row(self, row: list[Any] | LargeList, n: int, route: Route) -> None:
        if len(row) != n:
            cause = f"this row has {len(row)} weights, in a matrix of {n} rows"
            raise self.text.error(f"{cause}; make it square", route)

    @contextmanager
    def _blamed(self, route: Route) -> Iterator[None]:
        """Add the line and the route to a refusal."""
        try:
            yield
        except InputError as error:
            raise self.text.error(str(error), route, type(error)) from None

    def _ignore(self, keys: Iterable[str]) -> None:
        self.ignored |= dict.fromkeys(islice(keys, _MOST_IGNORED - len(self.ignored)))


def _are_finite_numbers(values: list[Any]) -> bool:
    """JSON's `true` is no number, though Python's is an `int`."""
    return {int, float}.issuperset(map(type, values)) and all(map(math.isfinite, values))


def _tidy_names(value: object) -> object:
    if isinstance(value, list):
        return [table.tidy(name) if isinstance(name, str) else name for name in value]
    return table.tidy(value) if isinstance(value, str) else value
