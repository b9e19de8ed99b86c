"""The JSON format: a network, a list of them, or a document with a format version."""

import json
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from symctsn.base.errors import InputError, quote
from symctsn.files import table
from symctsn.files.networks.parameters import WORDS
from symctsn.files.networks.records import field_named, required, settle_orientation
from symctsn.files.source import Source
from symctsn.model.network import Network

FORMAT_VERSION = 1
"""The newest version of the format that is understood."""

Route = tuple[str | int, ...]
"""The keys and indices that lead to a value."""

_BETWEEN = re.compile(r"[\s,:]*")
_field = lru_cache(maxsize=256)(field_named)


def is_json(source: Source) -> bool:
    """Whether the file is named `.json`, or opens an object or a list of objects."""
    if source.path.suffix.lower() in (".json", ".jsonl"):
        return True
    start = "".join(
        text[:80] for _, (_, text) in zip(range(3), table.content(source), strict=False)
    )
    return re.match(r'\s*(?:\[\s*)?\{\s*"', start) is not None


def read(source: Source, orientation: str | None) -> tuple[Network, ...]:
    """The networks of every JSON value in the file."""
    reader = _Reader(source, orientation)
    found = list(reader.records())
    if not found:
        raise source.error("the file holds no network; add one, with 'weights' and 'biases'")
    names = [source.path.name] if len(found) == 1 else range(1, len(found) + 1)
    networks = tuple(reader.network(*each, name) for each, name in zip(found, names, strict=True))
    source.note_ignored("key", reader.ignored)
    return networks


class _Reader:
    """A route starts with the offset of its top-level value, so that an error can find its line."""

    def __init__(self, source: Source, orientation: str | None) -> None:
        self.source, self.orientation = source, orientation
        self.text = "\n".join("" if table.is_comment(line) else line for line in source.lines)
        self.decoder = json.JSONDecoder(object_pairs_hook=self._object, parse_int=_integer)
        self.ignored: dict[str, None] = {}

    def records(self) -> Iterator[tuple[Route, Any, object]]:
        """Each network's route, its object, and the orientation stated around it."""
        end = 0
        while (start := self._skip(end)) < len(self.text):
            value, end = self._decode(start)
            route: Route = (start,)
            stated = None
            if isinstance(value, dict):
                keys = {key.lower(): key for key in value}
                version = value.pop(keys.pop("format_version", None), FORMAT_VERSION)
                if version not in (FORMAT_VERSION, str(FORMAT_VERSION)):
                    cause = f"format version {quote(version)} is unknown; this release reads"
                    raise self._error(f"{cause} {FORMAT_VERSION}, so upgrade symctsn", route)
                if "networks" not in keys:
                    yield route, value, None
                    continue
                stated = value.pop(keys.get("orientation"), None)
                route, listing = (start, keys["networks"]), value.pop(keys["networks"])
                self.ignored |= dict.fromkeys(value)
                value = listing
            if not isinstance(value, list):
                raise self._error(f"expected a list of networks, not {quote(value)}", route)
            yield from (((*route, index), item, stated) for index, item in enumerate(value))

    def network(self, route: Route, record: Any, stated: object, name: object) -> Network:
        """The network of one object."""
        if not isinstance(record, dict):
            cause = f"a network is an object with 'weights' and 'biases', not {quote(record)}"
            raise self._error(cause, route)
        fields: dict[str, Any] = {}
        for key, value in record.items():
            if (field := _field(key)) is None:
                self.ignored[key] = None
            elif field in fields:
                raise self._error(f"two keys hold the {field}; keep one", (*route, key))
            elif value is not None:
                fields[field] = value
                if field in WORDS:
                    self._check_numbers(value, (*route, key), depth=1 + (field == "weights"))
        stated = fields.pop("orientation", stated)
        orientation = settle_orientation(self.source, self.orientation, stated)
        size = fields.pop("size", None)
        try:
            required(fields)
            network = Network(**{"name": name, **fields}, orientation=orientation)
        except InputError as error:
            raise self._error(str(error), route, type(error)) from None
        if size not in (None, network.n):
            cause = f"the size is {quote(size)}, but the weights are for {network.n} neurons"
            raise self._error(f"{cause}; mend one of them", route)
        return network

    def _check_numbers(self, value: object, route: Route, depth: int) -> None:
        if isinstance(value, list) and depth:
            for index, item in enumerate(value):
                if isinstance(item, list) and len(item) != len(value) and depth == 2:
                    cause = f"this row has {len(item)} weights, in a matrix of {len(value)} rows"
                    raise self._error(f"{cause}; make it square", (*route, index))
                if type(item) is not float or not math.isfinite(item):
                    self._check_numbers(item, (*route, index), depth - 1)
        elif type(value) not in (int, float) or not math.isfinite(value):  # type: ignore[arg-type]
            shown = quote(value) if isinstance(value, str | list | dict) else json.dumps(value)
            raise self._error(f"{shown} is not a finite number; write one, without quotes", route)

    def _decode(self, start: int) -> tuple[Any, int]:
        try:
            return self.decoder.raw_decode(self.text, start)
        except json.JSONDecodeError as error:
            cause = f"the JSON is malformed or cut short at column {error.colno} ({error.msg})"
            raise self.source.error(f"{cause}; mend it", error.lineno) from None
        except RecursionError:
            raise self.source.error("the JSON is nested too deeply to be networks") from None

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if (key := table.tidy(key)) in record:
                raise self.source.error(f"an object has the key {quote(key)} twice; keep one")
            record[key] = _tidy_names(value) if _field(key) in ("name", "names") else value
        return record

    def _error(self, cause: str, route: Route, kind: type[InputError] = InputError) -> InputError:
        at = int(route[0])
        for step in route[1:]:
            at = self._skip(at + 1)
            if isinstance(step, int):
                for _ in range(step):
                    at = self._skip(self._decode(at)[1])
                continue
            while True:
                key, end = self._decode(at)
                at = self._skip(end)
                if table.tidy(key) == step:
                    break
                at = self._skip(self._decode(at)[1])
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in route[1:])
        where = f"{path.removeprefix('.')}: " if path else ""
        return self.source.error(where + cause, self.text.count("\n", 0, at) + 1, kind)

    def _skip(self, at: int) -> int:
        between = _BETWEEN.match(self.text, at)
        return between.end() if between else at


def _integer(digits: str) -> int | float:
    """Python needs quadratic time for a long integer, and no time for the float."""
    return int(digits) if len(digits) < 20 else float(digits)


def _tidy_names(value: object) -> object:
    if isinstance(value, list):
        return [table.tidy(name) if isinstance(name, str) else name for name in value]
    return table.tidy(value) if isinstance(value, str) else value
