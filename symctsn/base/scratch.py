"""Room for bytes that may be too many for memory."""

import weakref
from tempfile import SpooledTemporaryFile
from typing import IO

_HELD = 1 << 26  # Bytes that stay in memory, before the file moves to disk.


def scratch(owner: object) -> IO[bytes]:
    """An empty file with no name, which lasts as long as its owner. A small one stays in memory."""
    file = SpooledTemporaryFile(_HELD)  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file
