"""One file being read: its bytes, its text, and the errors and notes that name it."""

import codecs
import os
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from symctsn.base.errors import InputError, LimitError, SymctsnWarning, quote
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
    b"\x93NUMPY": "is a lone .npy array; save weights and biases together with numpy.savez",
    b"\xd0\xcf\x11\xe0": "is a spreadsheet; save it as CSV",
    b"PK\x03\x04": "is a spreadsheet or an archive; save it as CSV, or unpack it",
    **{
        bytes([0x80, protocol]): "is a pickle, which is never loaded; save it as .npz or JSON"
        for protocol in range(2, 6)
    },
}
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_BLOCK = 1 << 20


class Source:
    """A file, read once, so that a pipe serves as well."""

    def __init__(self, path: FilePath, encoding: str | None = None) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"give the path of one file, not {quote(path)}")
        self.path = Path(path)
        self.notes: list[str] = []
        self._encoding = encoding
        self.data = self._read()

    @cached_property
    def lines(self) -> list[str]:
        """The lines of text, whatever their ends and encoding. This releases `data`."""
        for magic, cause in _FOREIGN.items():
            if self.data.startswith(magic):
                raise self.error(f"the file {cause}")
        text, self.data = self._decode(), b""
        text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise self.error("a NUL byte shows that this is not text; save it as UTF-8", line)
        if not text or text.isspace():
            raise self.error("the file is empty; save it again")
        return (_FENCE.sub("", text) if "```" in text else text).split("\n")

    def replace(self, text: bytes) -> None:
        """Stand for some UTF-8 text, such as a sheet's, in place of the file's bytes."""
        self.data, self._encoding = text, "utf-8"

    def error(
        self, cause: str, line: int | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        """An error that names the file and the line."""
        return kind(self._placed(cause, line))

    def note(self, message: str, line: int | None = None) -> None:
        """Keep a caveat, to be raised as a warning if the file is accepted."""
        self.notes.append(self._placed(message, line))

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

    def _read(self) -> bytes:
        blocks: list[bytes] = []
        try:
            with self.path.open("rb") as file:
                size = os.fstat(file.fileno()).st_size
                while size <= MAX_FILE_BYTES and (block := file.read(_BLOCK)):
                    blocks.append(block)
                    size = max(size, (len(blocks) - 1) * _BLOCK + len(block))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise self.error(f"cannot read it ({cause}); check the path") from None
        if size > MAX_FILE_BYTES:
            cause = f"the file is past the limit of {MAX_FILE_BYTES >> 20} MiB; split it"
            raise self.error(cause, kind=LimitError)
        return b"".join(blocks)

    def _decode(self) -> str:
        encoding = _wide_encoding(self.data) or self._encoding
        try:
            return self.data.decode(encoding or "utf-8")
        except UnicodeError:
            if encoding:
                cause = f"the file is cut short, or is not {encoding}; save it as UTF-8"
                raise self.error(cause) from None
        except (LookupError, TypeError, ValueError):
            cause = f"unknown encoding {quote(encoding)}; give one such as cp1251 or shift_jis"
            raise InputError(cause) from None
        self.note("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8")
        return self.data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark, or UTF-16 by the zero bytes of its ASCII."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(min(len(data), 4096) / 4, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
