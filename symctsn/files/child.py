"""Run a library's parser in a child process, where no file can crash or stall the caller's.

Compiled parsers overflow their stacks on deep nesting, abort when memory runs out, and cannot be
interrupted. Only bytes and JSON pass between the processes.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.progress import waiting

MAX_SECONDS = 15
"""Time for a parser, with `SECONDS_PER_MIB` more for each MiB that it is given."""

SECONDS_PER_MIB = 5

MAX_BYTES = 3 << 29
"""Memory for a parser, besides its stack."""

_STACK = 1 << 29  # Published SBML files need hundreds of megabytes.
_START = "import sys; sys.path[:] = sys.argv[2:]; from {} import _serve; _serve(sys.argv[1])"


def run(
    parser: Callable[..., bytes],
    data: bytes,
    *arguments: object,
    seconds_per_mib: float = SECONDS_PER_MIB,
) -> bytes:
    """`parser(data, *arguments)`, for a function of a module that is quick to import.

    Whatever goes wrong there is an `InputError` here.
    """
    seconds = MAX_SECONDS + seconds_per_mib * len(data) / 2**20
    with tempfile.TemporaryDirectory() as name, waiting("reading"):
        folder = Path(name)
        (folder / "data").write_bytes(data)
        (folder / "call").write_text(json.dumps([parser.__module__, parser.__name__, arguments]))
        try:
            subprocess.run(
                [sys.executable, "-c", _START.format(__name__), name, *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"},
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise LimitError(f"reading it took past the limit of {seconds:.0f} seconds") from None
        if (folder / "answer").exists():
            return (folder / "answer").read_bytes()
        if (folder / "refusal").exists():
            past_limit, cause = json.loads((folder / "refusal").read_text())
            raise (LimitError if past_limit else InputError)(cause)
    raise LimitError("it is damaged, too large or too deeply nested for its parser, which stopped")


def _serve(folder: str) -> None:
    with contextlib.suppress(ImportError, OSError, ValueError):  # Not every system has limits.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_BYTES + _STACK,) * 2)
    with contextlib.suppress(ValueError):
        threading.stack_size(_STACK if os.name == "posix" else _STACK // 4)
    thread = threading.Thread(target=_answer, args=[Path(folder)])  # Only for its deep stack.
    thread.start()
    thread.join()


def _answer(folder: Path) -> None:
    try:
        module, name, arguments = json.loads((folder / "call").read_text())
        parser = getattr(import_module(module), name)
        kind, data = "answer", parser((folder / "data").read_bytes(), *arguments)
    except BaseException as error:  # A panic in Rust is no `Exception`.
        past_limit = isinstance(error, LimitError | MemoryError | RecursionError)
        kind, data = "refusal", json.dumps([past_limit, _cause(error)]).encode()
    (folder / "part").write_bytes(data)
    (folder / "part").rename(folder / kind)


def _cause(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"reading it needs memory past the limit of {MAX_BYTES >> 20} MiB; split it"
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    if isinstance(error, ImportError):
        package = (error.name or "symctsn").partition(".")[0].replace("_", "-")
        return (
            f"its parser is missing ({quote(error, 80)}); run 'pip install {package}', which may "
            "need a compiler on this platform, or export an edge list"
        )
    said = quote(error, 160)
    return f"it is malformed or cut short, or has a feature that is not read ({said}); mend it"
