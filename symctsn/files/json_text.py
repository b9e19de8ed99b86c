"""JSON of any size. Python decodes each value that is small; a large one is read as it is used."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.scratch import scratch
from symctsn.files import table
from symctsn.files.source import Source

MAX_KEYS = 2_000_000
"""Keys of one object."""

MAX_STRING = 1 << 26
"""Characters of one string."""

Route = tuple[str | int, ...]
"""The offset of a value at the top, and the keys and indices that lead to one inside it."""

_WINDOWS = (1 << 14, 1 << 22)
"""Characters in which a value is sought: at first, and before it counts as large."""

_MARGIN = 16  # A number or a word may have been cut this near a window's end.
_DEEPEST = 16  # Large values, one inside another.
_SPACE, _BETWEEN = re.compile(r"[ \t\n]*"), re.compile(r"[\s,:]*")
_NO_JSON = re.compile(r"^[^\S\n]*(?:#|%+(?=\s)|//|```).*", re.MULTILINE)


@dataclass(frozen=True, repr=False)
class LargeList:
    """A list whose items are decoded in turn."""

    text: "Json"
    start: int
    length: int

    def __iter__(self) -> Iterator[Any]:
        return (value for _, _, value in self.text.members(self.start))

    def __len__(self) -> int:
        return self.length

    def __repr__(self) -> str:
        return f"a list of {self.length:,} items"


@dataclass(frozen=True, repr=False, eq=False)
class LargeObject(Mapping[str, Any]):
    """An object whose values are decoded when they are asked for."""

    text: "Json"
    offsets: dict[str, int]

    def __getitem__(self, key: str) -> Any:
        return self.text.decode(self.offsets[key])[0]

    def __iter__(self) -> Iterator[str]:
        return iter(self.offsets)

    def __len__(self) -> int:
        return len(self.offsets)

    def __repr__(self) -> str:
        return f"an object of {len(self):,} keys"


LISTS = (list, LargeList)


class Json:
    """A file's text without its comments, copied in ASCII so that any offset can be sought."""

    def __init__(self, source: Source) -> None:
        self._source, self._file = source, scratch(self)
        for block in _uncommented(source):
            if not block.isascii():
                block = re.sub(r"[^\0-\x7f]+", lambda run: json.dumps(run[0])[1:-1], block)
            self._file.write(block.encode())
        self._size, self._start, self._window = self._file.tell(), 0, ""
        self._decoder = json.JSONDecoder(object_pairs_hook=self._object, parse_int=_integer)
        self._lists: dict[int, tuple[LargeList, int]] = {}
        self._end = self._depth = 0

    def values(self) -> Iterator[tuple[Route, Any]]:
        """Each value at the top."""
        end = 0
        while (start := self._skip(end, _BETWEEN)) < self._size:
            value, end = self.decode(start)
            yield (start,), value

    def decode(self, at: int) -> tuple[Any, int]:
        """The value at an offset, and the offset after it."""
        if at in self._lists:
            return self._lists[at]
        first = self._character(at)
        for size in (0, *_WINDOWS, *[MAX_STRING] * (first not in "[{")):
            if size:
                self._load(at, size)
            whole = self._start + len(self._window) >= self._size
            safe = len(self._window) + 1 if whole else len(self._window) - _MARGIN
            try:
                value, end = self._decoder.raw_decode(self._window, at - self._start)
            except json.JSONDecodeError as error:
                if error.pos < safe and (whole or not error.msg.startswith("Unterminated")):
                    raise self._malformed(self._start + error.pos, error.msg) from None
            except RecursionError:
                raise self._too_deep() from None
            else:
                if end < safe:
                    self._window = "" if size == MAX_STRING else self._window
                    return value, self._start + end
        if first not in "[{":
            cause = f"a string is past the limit of {MAX_STRING >> 20} MiB; remove it"
            raise self.error(cause, (at,), LimitError)
        return self._large(at, keyed=first == "{")

    def members(self, at: int) -> Iterator[tuple[Any, int, Any]]:
        """The key or index, the offset and the value of each member of an object or a list."""
        close = "}" if self._character(at) == "{" else "]"
        at = self._skip(at + 1)
        for key in count() if self._character(at) != close else ():
            if close == "}":
                if self._character(at) != '"':
                    raise self._malformed(at, "Expecting a key in double quotes")
                key, at = self.decode(at)
                at = self._after(":", self._skip(at))
            value, end = self.decode(at)
            yield table.tidy(key) if isinstance(key, str) else key, at, value
            if self._character(at := self._skip(end)) == close:
                break
            at = self._after(",", at)
        self._end = at + 1

    def error(self, cause: str, route: Route, kind: type[InputError] = InputError) -> InputError:
        """An error that names a value's line and its route."""
        at = int(route[0])
        for step in route[1:]:
            at = next(offset for key, offset, _ in self.members(at) if key == step)
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in route[1:])
        where = f"{path.removeprefix('.')}: " if path else ""
        return self._source.error(where + cause, self._place(at)[0], kind)

    def _large(self, at: int, keyed: bool) -> tuple[Any, int]:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self._too_deep()
        value: Any
        if keyed:
            value = LargeObject(self, {})
            for key, offset, _ in self.members(at):
                if value.offsets.setdefault(key, offset) != offset:
                    raise self._twice(key)
                if len(value) > MAX_KEYS:
                    cause = f"an object is past the limit of {MAX_KEYS:,} keys; save it as a list"
                    raise self.error(cause, (at,), LimitError)
        else:
            value = LargeList(self, at, sum(1 for _ in self.members(at)))
            self._lists[at] = value, self._end
        self._depth -= 1
        return value, self._end

    def _load(self, at: int, size: int) -> None:
        self._file.seek(at)
        self._start, self._window = at, self._file.read(size).decode()

    def _character(self, at: int) -> str:
        """The one at an offset, which the window then holds; past the end, NUL."""
        if not 0 <= at - self._start < len(self._window):
            self._load(at, _WINDOWS[0])
        return self._window[at - self._start : at - self._start + 1] or "\0"

    def _skip(self, at: int, gap: re.Pattern[str] = _SPACE) -> int:
        while self._character(at) != "\0":
            found = gap.match(self._window, at - self._start)
            assert found is not None
            at = self._start + found.end()
            if found.end() < len(self._window):
                break
        return at

    def _after(self, mark: str, at: int) -> int:
        if self._character(at) != mark:
            raise self._malformed(at, f"Expecting {mark!r} delimiter")
        return self._skip(at + 1)

    def _place(self, at: int) -> tuple[int, int]:
        """The line and the column of an offset."""
        line, before = 1, -1
        for start in range(0, at, _WINDOWS[-1]):
            self._load(start, min(at - start, _WINDOWS[-1]))
            if ends := self._window.count("\n"):
                line, before = line + ends, start + self._window.rindex("\n")
        return line, at - before

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if (key := table.tidy(key)) in record:
                raise self._twice(key)
            record[key] = value
        return record

    def _malformed(self, at: int, fault: str) -> InputError:
        line, column = self._place(at)
        cause = f"the JSON is malformed or cut short at column {column} ({fault})"
        return self._source.error(f"{cause}; mend it", line)

    def _twice(self, key: str) -> InputError:
        return self._source.error(f"an object has the key {quote(key)} twice; keep one")

    def _too_deep(self) -> InputError:
        return self._source.error("the JSON is nested too deeply to be networks")


def _uncommented(source: Source) -> Iterator[str]:
    """The text in blocks, without the lines that are comments or Markdown's fences."""
    start = ""  # It stands for what the present line has had so far.
    for block in source.text():
        text = start + block
        last = text[text.rfind("\n") + 1 :].lstrip()[:3]
        if any(mark in text for mark in ("#", "%", "//", "```")):
            text = _NO_JSON.sub("", text)
        text = text.removeprefix("x") if start == "x" else text
        if last in ("", "%", "/", "`", "``"):  # It may yet be a comment, so it waits.
            start, text = last, text.removesuffix(last)
        else:
            start = "#" if _NO_JSON.match(last + " ") else "x"
        yield text


def _integer(digits: str) -> int | float:
    """Python needs quadratic time for a long integer, and no time for the float."""
    return int(digits) if len(digits) < 20 else float(digits)
