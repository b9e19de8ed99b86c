"""The file of a sweep: CSV that grows by whole rows, and that the same sweep can go on with.

Each line names the format's version, its sweep and its row, and ends with a checksum. A file is
written to only if every line of it is an unchanged row of this very sweep. The one thing ever
discarded is the unfinished last line that an interrupted write leaves.
"""

import contextlib
import csv
import io
import os
import re
import shutil
import stat
import sys
import tempfile
import warnings
import weakref
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from symctsn.base.errors import InputError, SymctsnWarning, quote
from symctsn.ranges.sweeping.grid import Grid
from symctsn.ranges.sweeping.result import ROWS, Row

# A line is the tag, the row's number, the fields of a `Row`, and the checksum.
_PROBABILITY_COLUMN = 2 + Row._fields.index("probability")  # The same in every version.
_TAG = re.compile(rb'"?v(\d{1,9})-([0-9a-f]{16})"?[,;\t]')  # Also as a spreadsheet saves it.
_NUMBER = re.compile(rb"-?\d+\.?\d*(e[-+]\d{1,9})?")
_LONGEST_LINE = 1 << 20

_OPEN: "weakref.WeakSet[io.FileIO]" = weakref.WeakSet()


class SweepFile:
    """A locked file, and the probabilities `saved` in it, by row."""

    def __init__(self, path: Path, stream: io.FileIO, grid: Grid) -> None:
        self._path, self._stream, self._grid = path, stream, grid
        self._tag = f"v{grid.format}-{grid.fingerprint}"
        self._header = f"sweep,row,{','.join(ROWS[grid.format]._fields)},check\n".encode()
        self.saved: dict[int, str] = {}
        self._in_order = True
        self._length = 0  # Of the whole lines, in bytes.
        with open(stream.fileno(), "rb", closefd=False) as reader:
            reader.seek(0)
            self._read(iter(lambda: reader.readline(_LONGEST_LINE), b""))
        if self._length < os.fstat(stream.fileno()).st_size:
            stream.truncate(self._length)
        if not self._length:
            self._append(self._header)

    def add(self, rows: Mapping[int, str]) -> None:
        """Save those of some rows that are not saved yet."""
        new = {row: value for row, value in rows.items() if row not in self.saved}
        self._append(b"".join(self._line(row, value) for row, value in new.items()))
        for row, value in new.items():
            self._keep(row, value)

    def finish(self) -> None:
        """Put the rows in order. The file is replaced in one step, or not at all."""
        with _reported(self._path):
            os.fsync(self._stream.fileno())
            if self._in_order:
                return
            target = self._path.resolve()
            handle, name = tempfile.mkstemp(".tmp", ".sweep-", target.parent)
            try:
                with open(handle, "wb") as copy:
                    copy.write(self._header)
                    copy.writelines(self._line(*item) for item in sorted(self.saved.items()))
                    copy.flush()
                    os.fsync(handle)
                shutil.copymode(target, name)
                if sys.platform == "win32":  # There an open file cannot be replaced.
                    self._stream.close()
                os.replace(name, target)
            finally:
                Path(name).unlink(missing_ok=True)

    def _line(self, row: int, probability: str) -> bytes:
        buffer = io.StringIO()
        cells = [self._tag, row, *self._grid.cells(row, probability)]
        csv.writer(buffer, lineterminator="").writerow(cells)
        body = buffer.getvalue().encode()
        return b"%s,c%08x\n" % (body, zlib.crc32(body))

    def _keep(self, row: int, probability: str) -> None:
        if row != len(self.saved):
            self._in_order = False
        self.saved[row] = probability

    def _append(self, data: bytes) -> None:
        """Write some lines. If that is cut short, the whole ones stay."""
        with _reported(self._path):
            try:
                rest = memoryview(data)
                while rest:
                    rest = rest[self._stream.write(rest) :]
            except BaseException:
                with contextlib.suppress(OSError):
                    # Ask the file: Ctrl-C can come between a write and the count of its bytes.
                    written = data[: os.fstat(self._stream.fileno()).st_size - self._length]
                    self._stream.truncate(self._length + written.rfind(b"\n") + 1)
                raise
        self._length += len(data)

    def _read(self, lines: Iterator[bytes]) -> None:
        """Keep the rows that the file holds, and refuse it if it holds anything else."""
        header = next(lines, b"")
        if header != self._header:
            if self._header.startswith(header):  # It is empty, or was cut short in its header.
                return
            raise self._refusal(next(lines, b""), 1)
        self._length = len(header)
        for number, line in enumerate(lines, 2):
            parsed = self._parse(line)
            if parsed is not None:
                self._keep(*parsed)
                self._length += len(line)
            elif not self._is_unfinished(line):
                raise self._refusal(line, number)

    def _parse(self, line: bytes) -> tuple[int, str] | None:
        """A line's row and probability, if it is just what this sweep would write for them."""
        cells = line.split(b",")
        if len(cells) <= _PROBABILITY_COLUMN or not self._is_row_number(cells[1]):
            return None
        row, value = int(cells[1]), cells[_PROBABILITY_COLUMN]
        if not _NUMBER.fullmatch(value):
            return None
        probability = self.saved.get(row, value.decode())
        return (row, probability) if line == self._line(row, probability) else None

    def _is_row_number(self, cell: bytes) -> bool:
        return cell.isdigit() and len(cell) < 10 and int(cell) < len(self._grid)

    def _is_unfinished(self, line: bytes) -> bool:
        """Whether a line is the start of a row and ends the file. A power cut may add zeros."""
        if line.endswith(b"\n") or len(line) == _LONGEST_LINE:
            return False
        start, tag = line.rstrip(b"\0"), f"{self._tag},".encode()
        if not start.startswith(tag):
            return tag.startswith(start)
        cells = start.split(b",")
        if len(cells) == 2:
            return not cells[1] or cells[1].isdigit()
        if not self._is_row_number(cells[1]):
            return False
        value = cells[_PROBABILITY_COLUMN] if len(cells) > _PROBABILITY_COLUMN else b""
        return self._line(int(cells[1]), value.decode("ascii", "replace")).startswith(start)

    def _refusal(self, line: bytes, number: int) -> InputError:
        """Why a file with this line is not ours to write to."""
        tag = _TAG.match(line)
        if tag and int(tag[1]) not in ROWS:
            cause = f"is in version {int(tag[1])} of the sweep format, which is not known here"
        elif tag and tag[2].decode() != self._grid.fingerprint:
            cause = "holds a different sweep"
        elif tag or number > 1:
            cause = f"was changed at line {number} since the sweep wrote it, as by a spreadsheet"
        else:
            cause = "exists and is not a sweep's file"
        return InputError(f"{_name(self._path)} {cause}; it is left as it is, so name another file")


@contextlib.contextmanager
def opened(path: Path, grid: Grid) -> Iterator[SweepFile]:
    """Create a sweep's file, or take up what it holds. No other run can use it meanwhile."""
    with contextlib.ExitStack() as stack:
        try:
            while True:
                if path.exists() and not stat.S_ISREG(path.stat().st_mode):
                    raise InputError(f"{_name(path)} is not an ordinary file; name a CSV file")
                stream = stack.enter_context(io.FileIO(path, "a+"))
                _OPEN.add(stream)
                _lock(stream, path)
                # A run that was just finishing may have put a new file in this one's place.
                if os.path.samestat(os.fstat(stream.fileno()), path.stat()):
                    break
            file = SweepFile(path, stream, grid)
        except OSError as error:
            raise InputError(
                f"cannot write {_name(path)}: {error.strerror}; choose a file in a writable folder"
            ) from None
        yield file


def _lock(stream: io.FileIO, path: Path) -> None:
    """Take a lock that the system gives up when this process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(0)
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(
            f"another sweep is writing {_name(path)}; wait for it to end, or name another file"
        ) from None
    except OSError as error:
        warnings.warn(
            f"{_name(path)} cannot be locked ({error.strerror}); run one sweep on it at a time",
            SymctsnWarning,
            stacklevel=2,
        )


@contextlib.contextmanager
def _reported(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write {_name(path)}: {error.strerror}; mend that and run the same sweep "
            "again, which goes on from the rows saved"
        ) from None


def _name(path: Path) -> str:
    return quote(str(path), width=200)


def _close_inherited() -> None:
    """Keep an executor's forked workers from holding a lock after the sweep has ended."""
    for stream in list(_OPEN):
        stream.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_close_inherited)
