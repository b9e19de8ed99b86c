"""JSON: a network, a list of them, or a document with a format version; or exports, or genes."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from symctsn.base.errors import InputError, quote
from symctsn.files import cells, table
from symctsn.files.json_text import LISTS, Json, LargeList, Route
from symctsn.files.networks import json_genes, neat
from symctsn.files.networks.json_genes import is_listing, listing, unwrapped
from symctsn.files.networks.parameters import WORDS, check_neurons
from symctsn.files.networks.records import field_named, required, settle_orientation
from symctsn.files.networks.request import Request
from symctsn.model.network import Network
from symctsn.model.parameters import Owned

FORMAT_VERSION = 1
"""The newest version of the format that is understood."""

Entry = tuple[Route, Any, object]
"""A network's route, its value, and the orientation stated around it."""

_OPENS = re.compile(r'\s*(?:\[\s*)?\{\s*"(?![^"]*"\s*,)')  # Wolfram's lists have no colons.
_MOST_IGNORED = 10_000


def claims(request: Request) -> bool:
    """Whether the file is named `.json`, or opens an object or a list of objects."""
    if request.source.path.suffix.lower() in (".json", ".jsonl"):
        return True
    lines = filter(str.strip, next(request.source.text()).split("\n"))
    starts = (line[:80] for line in lines if not table.is_comment(line) and line[:3] != "```")
    return _OPENS.match("".join(islice(starts, 3))) is not None


def read(request: Request) -> Iterator[Sequence[Network]]:
    """The networks of every JSON value in the file."""
    reader = _Reader(request)
    entries = reader.entries()
    if not (first := list(islice(entries, 2))):
        raise request.source.error(
            "the file holds no network; add one, with 'weights' and 'biases'"
        )
    if is_listing(first[0][1]):
        yield from json_genes.read(request, reader.text, (e[:2] for e in chain(first, entries)))
    else:
        request.refuse_declaration("JSON with named fields")
        yield from reader.batches(chain(first, entries), lone=len(first) == 1)
    request.source.note_ignored("key", reader.ignored)


class _Reader:
    def __init__(self, request: Request) -> None:
        self.request, self.text = request, Json(request.source)
        self.ignored: dict[str, None] = {}

    def entries(self) -> Iterator[Entry]:
        """Each network, or genotype, of the file."""
        for route, value in self.text.values():
            stated = None
            route, value = unwrapped(self.request, route, value)
            if isinstance(value, Mapping) and not is_listing(value):
                keys = {key.lower(): key for key in value}
                if "format_version" in keys and not neat.is_export(value):
                    self._check_version(value[keys.pop("format_version")], route)
                if "networks" not in keys:
                    yield route, value, None
                    continue
                stated = value[keys.pop("orientation")] if "orientation" in keys else None
                route, value = (*route, keys["networks"]), value[keys.pop("networks")]
                self._ignore(keys.values())
            if not is_listing(value):
                raise self.text.error(f"expected a list of networks, not {quote(value)}", route)
            for index, (key, item) in enumerate(listing(self.text, route, value)):
                if not index and not isinstance(item, (Mapping, *LISTS)):
                    yield route, value, stated  # One genotype.
                    break
                yield *unwrapped(self.request, (*route, key), item), stated

    def batches(self, entries: Iterable[Entry], lone: bool) -> Iterator[tuple[Network, ...]]:
        """The entries' networks."""
        held, size = [], 0
        for number, entry in enumerate(entries, 1):
            held.append(self._network(*entry, self.request.source.path.name if lone else number))
            size += 20 + held[-1].weights.size + len(held[-1].name or "")
            if size > cells.AT_ONCE:
                yield tuple(held)
                held, size = [], 0
        if held:
            yield tuple(held)

    def _network(self, route: Route, record: Any, stated: object, name: object) -> Network:
        source = self.request.source
        if not isinstance(record, Mapping):
            cause = f"a network is an object with 'weights' and 'biases', not {quote(record)}"
            raise self.text.error(cause, route)
        if neat.is_export(record):
            source.orientation(self.request.orientation, "from-to", "its connections fix")
            return neat.network(self.request, record, name)
        fields = self._fields(route, record)
        stated = fields.pop("orientation", stated)
        orientation = settle_orientation(source, self.request.orientation, stated)
        size = fields.pop("size", None)
        try:
            required(fields)
            network = Network(**{"name": name, **fields}, orientation=orientation)
        except InputError as error:
            raise self.text.error(str(error), route, type(error)) from None
        if size not in (None, network.n):
            cause = f"the size is {quote(size)}, but the weights are for {network.n} neurons"
            raise self.text.error(f"{cause}; mend one of them", route)
        return network

    def _fields(self, route: Route, record: Mapping[str, Any]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key in record:
            if (field := field_named(key)) is None:
                if len(route) > 1 or key.lower() != "format_version":
                    self._ignore([key])
            elif field in fields:
                raise self.text.error(f"two keys hold the {field}; keep one", (*route, key))
            elif isinstance(value := record[key], LargeList):
                fields[field] = self._large(value, (*route, key), field)
            elif value is not None:
                fields[field] = _tidy_names(value) if field in ("name", "names") else value
                if field in WORDS:
                    self._check_numbers(value, (*route, key), depth=1 + (field == "weights"))
        return fields

    def _large(self, rows: LargeList, route: Route, field: str) -> Owned:
        """A matrix of weights, filled a row at a time."""
        if field != "weights":
            raise self.text.error(f"{rows} is too long to be the {field}; mend it", route)
        with self.request.source.blamed():
            check_neurons(n := len(rows))
        matrix = np.empty((n, n))
        for index, row in enumerate(rows):
            self._check_row(row if isinstance(row, LISTS) else [], n, (*route, index))
            self._check_numbers(row, (*route, index), depth=1)
            matrix[index] = row
        return matrix.view(Owned)

    def _check_numbers(self, value: object, route: Route, depth: int) -> None:
        if isinstance(value, list) and depth:
            for index, item in enumerate(value):
                if depth == 2 and isinstance(item, list):
                    self._check_row(item, len(value), (*route, index))
                if type(item) is not int and (type(item) is not float or not math.isfinite(item)):
                    self._check_numbers(item, (*route, index), depth - 1)
        elif type(value) not in (int, float) or not math.isfinite(value):  # type: ignore[arg-type]
            shown = json.dumps(value) if isinstance(value, float | bool | None) else quote(value)
            raise self.text.error(
                f"{shown} is not a finite number; write one, without quotes", route
            )

    def _check_row(self, row: list[Any] | LargeList, n: int, route: Route) -> None:
        if len(row) != n:
            cause = f"this row has {len(row)} weights, in a matrix of {n} rows"
            raise self.text.error(f"{cause}; make it square", route)

    def _check_version(self, version: object, route: Route) -> None:
        if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
            cause = f"format version {quote(version)} is unknown; this release reads"
            raise self.text.error(f"{cause} {FORMAT_VERSION}, so upgrade symctsn", route)

    def _ignore(self, keys: Iterable[str]) -> None:
        self.ignored |= dict.fromkeys(islice(keys, _MOST_IGNORED - len(self.ignored)))


def _tidy_names(value: object) -> object:
    if isinstance(value, list):
        return [table.tidy(name) if isinstance(name, str) else name for name in value]
    return table.tidy(value) if isinstance(value, str) else value
