"""Local worker processes, from loky, that say nothing and never outlive the calling program."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.context import BaseContext

from symctsn.base import interrupts

_WATCH_SECONDS = 0.1


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    """Workers that are ended with the block, whatever they are doing."""
    import loky

    context = _fork_if_safe()
    if context is None:
        _start_trackers()
    executor = loky.ProcessPoolExecutor(
        count, context=context, initializer=_start_worker, initargs=(os.getpid(),)
    )
    try:
        with interrupts.deferred(), _ctrl_c_blocked():
            executor.submit(int)  # The first task starts them all.
        yield executor
    finally:
        with interrupts.deferred():
            executor.shutdown(kill_workers=True)


def _fork_if_safe() -> BaseContext | None:
    """Forks need not import SymPy again. They are safe on Linux, if there is no other thread."""
    import psutil

    safe = sys.platform == "linux" and psutil.Process().num_threads() == 1
    return get_context("fork") if safe else None


def _start_trackers() -> None:
    """Start the processes that free loky's locks if this one is killed, and keep them quiet.

    They would otherwise start inside `_ctrl_c_blocked`, and unblock the signal.
    """
    if os.name == "posix":
        from multiprocessing import resource_tracker

        from loky.backend import resource_tracker as loky_tracker

        sys.warnoptions.append("ignore:resource_tracker")
        try:
            resource_tracker.ensure_running()
            loky_tracker.ensure_running()
        finally:
            sys.warnoptions.pop()


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """Processes started in the block ignore Ctrl-C, even while they are still loading."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: int) -> None:
    """In a worker: leave Ctrl-C and warnings to the parent, and end when it does."""
    import psutil

    def watch() -> None:
        with suppress(psutil.Error):
            caller = psutil.Process(parent)
            while caller.is_running() and caller.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    threading.Thread(target=watch, daemon=True).start()
