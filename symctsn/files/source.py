"""One file being read: its bytes, its text, and the errors and notes that name it."""

import codecs
import io
import os
import re
import stat
import warnings
import weakref
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO

from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
from symctsn.base.scratch import scratch
from symctsn.base.text import listed, printable
from symctsn.model.orientation import read_orientation

MAX_FILE_BYTES = 1 << 30
"""Size of a file."""

FilePath = str | os.PathLike[str]

_MARKS = {  # UTF-32's little-endian mark starts with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
_FOREIGN = {
    b"\x1f\x8b": "is compressed; unpack it first",
    b"\x93NUMPY": "is a lone .npy array; save it as CSV",
    b"\xd0\xcf\x11\xe0": "is a spreadsheet; save it as CSV",
    b"PK\x03\x04": "is a spreadsheet or an archive; save it as CSV, or unpack it",
    **{
        bytes([0x80, protocol]): "is a pickle, which is never loaded; save it as .npz or JSON"
        for protocol in range(2, 6)
    },
}
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_CUTS = [  # A bare comma may be a decimal mark, so it comes last.
    re.compile(rf"(?<=[^\s,;])(?:{separator})(?=[^\s,;#%/\]}}])")
    for separator in (r" *+[;\t] *+| *+, ++| ++,? *+", ",")
]
_BLOCK = 1 << 20
_HELD = 1 << 24
_MOST_NOTES = 1000


class Unfinished(int):
    """The number of a long line, on each of its pieces but the last."""


class Source:
    """A file, which may be read again and again, even if it is a pipe.

    `data` and `lines` hold all of it. `text` and `numbered` hold a little at a time, and count
    its bytes in `streamed`.
    """

    def __init__(
        self, path: FilePath, encoding: str | None = None, text: str | None = None
    ) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"give the path of one file, not {quote(path)}")
        self.path = Path(path)
        self.notes: dict[str, None] = {}
        self.streamed = 0
        self._encoding = encoding
        try:
            self._file = self._open() if text is None else io.BytesIO(text.encode())
        except InputError:
            raise
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise self.error(f"cannot read it ({cause}); check the path") from None

    @property
    def size(self) -> int:
        """The number of bytes."""
        return self._file.seek(0, os.SEEK_END)

    @property
    def head(self) -> bytes:
        """The first few thousand bytes."""
        return self._read(0, 4096)

    @cached_property
    def data(self) -> bytes:
        """All of the bytes."""
        return self._read(0, self.size)

    @cached_property
    def lines(self) -> list[str]:
        """The lines of text, whatever their ends and encoding. This releases `data`."""
        vars(self).pop("data", None)
        return _lines("".join(self.text()))

    def text(self) -> Iterator[str]:
        """The text in blocks, with LF for every line end."""
        for magic, cause in _FOREIGN.items():
            if self.head.startswith(magic):
                raise self.error(f"the file {cause}")
        line, blank = 1, True
        for block in self._decoded():
            if (nul := block.find("\0")) >= 0:
                cause = "a NUL byte shows that this is not text; save it as UTF-8"
                raise self.error(cause, line + block.count("\n", 0, nul))
            line, blank = line + block.count("\n"), blank and not block.strip()
            yield block
        if blank:
            raise self.error("the file is empty; save it again")

    def numbered(self, longest: int) -> Iterator[tuple[int, str]]:
        """The lines with their numbers. One far past `longest` is cut after some separators."""
        number, rest = 1, ""
        for block in self.text():
            *lines, rest = _lines(rest + block) if "\n" in block else [rest + block]
            yield from enumerate(lines, number)
            number += len(lines)
            if len(rest) > longest and rest.lstrip().startswith(("#", "% ", "//")):
                rest = rest[:longest]  # A comment.
            elif len(rest) > longest:
                start = max(len(rest) - (1 << 16), longest // 2)
                if not (cut := _CUTS[0].search(rest, start) or _CUTS[1].search(rest, start)):
                    cause = "the line is too long, and is not a row of cells; mend or remove it"
                    raise self.error(cause, number, LimitError)
                yield Unfinished(number), rest[: cut.end()]
                rest = rest[cut.end() :]
        yield number, _lines(rest)[0]

    def replace(self, text: bytes) -> None:
        """Stand for some UTF-8 text, such as a sheet's, in place of the file's bytes."""
        self._file, self._encoding = io.BytesIO(text), "utf-8"
        for held in ("data", "lines"):
            vars(self).pop(held, None)

    def error(
        self, cause: str, line: int | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        """An error that names the file and the line."""
        return kind(self._placed(cause, line))

    def note(self, message: str, line: int | None = None) -> None:
        """Keep a caveat, to be raised as a warning if the file is accepted."""
        if len(self.notes) >= _MOST_NOTES * (1 if line else 2):  # General ones may come last.
            message, line = "there are more caveats than can be listed", None
        self.notes[self._placed(message, line)] = None

    def note_ignored(self, noun: str, names: Collection[str]) -> None:
        """Say which columns, keys or arrays were passed over, if any were."""
        if names:
            self.note(f"ignored the {noun}{'s' * (len(names) > 1)} {listed(names)}")

    def warn(self) -> None:
        """Raise the notes as warnings, at the caller of the public reader."""
        for note in self.notes:
            warnings.warn(note, SymctsnWarning, stacklevel=3)

    @contextmanager
    def blamed(self, line: int | None = None, part: str = "") -> Iterator[None]:
        """Add the file, the line and the `part` at fault to the model's refusals."""
        try:
            yield
        except InputError as error:
            cause = f"{part}: {error}" if part else str(error)
            raise self.error(cause, line, type(error)) from None

    def orientation(self, given: str | None, fixed: str | None = None, by: str = "") -> str:
        """The orientation `fixed` by the file, or else the one `given`. They may not differ."""
        if fixed is None:
            with self.blamed(part="the file does not state its orientation (--orientation)"):
                return read_orientation(given)
        if given not in (None, fixed):
            raise self.error(f"{by} the orientation {fixed}, not {given}; leave the option out")
        return fixed

    def _placed(self, message: str, line: int | None) -> str:
        return printable(f"{self.path}{f', line {line}' if line else ''}: {message}")

    def _open(self) -> IO[bytes]:
        """A large file itself; or a copy of a small one, or of what a pipe gives."""
        file, copy = self.path.open("rb"), scratch(self)
        weakref.finalize(self, file.close)
        status = os.fstat(file.fileno())
        self._check_size(status.st_size)
        if stat.S_ISREG(status.st_mode) and status.st_size > _HELD:
            return file
        with file:
            while block := file.read(_BLOCK):
                self._check_size(copy.tell() + copy.write(block))
        return copy

    def _check_size(self, size: int) -> None:
        if size > MAX_FILE_BYTES:
            cause = f"the file is past the limit of {MAX_FILE_BYTES >> 20} MiB; split it"
            raise self.error(cause, kind=LimitError)

    def _read(self, start: int, count: int) -> bytes:
        self._file.seek(start)
        return self._file.read(count)

    def _decoded(self) -> Iterator[str]:
        encoding, size = _wide_encoding(self.head) or self._encoding, self.size
        try:
            b"text".decode(encoding or "utf-8", "ignore")  # Some codecs are not for text.
            kind = codecs.getincrementaldecoder(encoding or "utf-8")
        except (LookupError, TypeError, ValueError):
            cause = f"unknown encoding {quote(encoding)}; give one such as cp1251 or shift_jis"
            raise InputError(cause) from None
        decoder = io.IncrementalNewlineDecoder(
            kind("strict" if encoding else "surrogateescape"), translate=True
        )
        for start in range(0, size, _BLOCK):
            self.streamed, last = self.streamed + _BLOCK, start + _BLOCK >= size
            try:
                text = decoder.decode(self._read(start, _BLOCK), last).replace("\ufeff", "")
            except UnicodeError:
                cause = f"the file is cut short, or is not {encoding}; save it as UTF-8"
                raise self.error(cause) from None
            if not text.isascii() and re.search("[\udc80-\udcff]", text):
                remedy = "if names look wrong, save it as UTF-8"
                self.note(f"not UTF-8, so read as Windows-1252; {remedy}")
                text = text.translate(_WINDOWS_1252)
            yield text.rstrip("\x1a") if last else text


def example(text: str, name: str = "example.txt") -> Source:
    r"""A file that holds this text, for the examples in the readers' docstrings.

    >>> example("a,b\r\nb,c").lines
    ['a,b', 'b,c']
    """
    return Source(name, text=text)


def _lines(text: str) -> list[str]:
    return (_FENCE.sub("", text) if "```" in text else text).split("\n")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark, or UTF-16 by the zero bytes of its ASCII."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 4, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
