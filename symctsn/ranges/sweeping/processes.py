"""Local worker processes that ask nothing of the calling program, and never outlive it.

`multiprocessing` either forks, which is unsafe beside threads, or imports the caller's script
again, which needs a `__main__` guard; and its workers linger when their parent is killed. Each of
these workers is a fresh interpreter that answers calls on a pipe, and exits when the pipe closes.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from functools import partial
from typing import Any, ParamSpec, TypeVar

from symctsn.base.errors import SymctsnWarning

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ATTEMPTS = 2
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class LocalProcesses(ThreadPoolExecutor):
    """Each thread passes its calls to a process of its own, and replaces one that dies."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, "symctsn-sweep")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._guard = threading.Lock()
        self._stopped = False

    def submit(
        self, fn: Callable[Arguments, Result], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Result]:
        return super().submit(self._call, pickle.dumps(partial(fn, *args, **kwargs)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the workers at once, whatever they are doing."""
        with self._guard:
            self._stopped = True
            for process in self._processes.values():
                process.kill()
        super().shutdown(cancel_futures=True)
        while self._processes:
            _release(self._processes.popitem()[1])

    def _call(self, message: bytes) -> Any:
        for _ in range(_ATTEMPTS):
            process = self._own_process()
            assert process.stdin is not None
            assert process.stdout is not None
            try:
                pickle.dump(message, process.stdin)
                process.stdin.flush()
                value, error = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                with self._guard:
                    _release(self._processes.pop(threading.get_ident()))
                continue
            if error is not None:
                raise error
            return value
        raise BrokenExecutor("two workers in turn died on one task, perhaps for lack of memory")

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._guard:
            if self._stopped:
                raise BrokenExecutor("the workers were stopped")
            if (thread := threading.get_ident()) not in self._processes:
                self._processes[thread] = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    start_new_session=True,  # Ctrl-C then reaches only the parent.
                )
            return self._processes[thread]


def _release(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with contextlib.suppress(OSError), process:  # Closes the pipes, and waits.
        pass
    process.wait()


def serve() -> None:
    """A worker's whole life. The parent gives the warnings, from the results."""
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    replies = os.fdopen(os.dup(1), "wb")
    sys.stdout, sys.stderr = (open(os.devnull, "w"),) * 2  # noqa: SIM115
    warnings.simplefilter("ignore", SymctsnWarning)

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    reply: tuple[object, Exception | None]
    while True:
        try:
            reply = pickle.loads(calls.get())(), None
        except Exception as error:
            reply = None, error
        replies.write(pickle.dumps(reply))
        replies.flush()
