"""Ctrl-C, which Python raises between any two steps, even inside code that mishandles it."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

Press = Callable[[], object]
"""What one Ctrl-C usually does, which is to raise `KeyboardInterrupt`."""

_HEARD: list[Press] = []


@contextmanager
def put_off() -> Iterator[None]:
    """Keep Ctrl-C until the block ends, unless it is pressed twice."""
    waiting: list[Press] = []

    def keep(press: Press) -> None:
        if waiting:
            waiting.pop()()
        else:
            waiting.append(press)

    try:
        with _intercepted(keep):
            yield
    finally:
        if waiting:
            waiting.pop()()


@contextmanager
def heeded() -> Iterator[None]:
    """Make Ctrl-C end the block, even if a library swallows it or raises another error for it.

    Matplotlib and NumPy do both at times. The block then ends at its next `check`.
    """

    def hear(press: Press) -> None:
        _HEARD.append(press)
        press()

    try:
        with _intercepted(hear):
            yield
    finally:
        try:
            check()
        finally:
            _HEARD.clear()


def check() -> None:
    """Act again on a Ctrl-C that a `heeded` block has outlived."""
    if _HEARD:
        _HEARD[0]()


@contextmanager
def _intercepted(handle: Callable[[Press], None]) -> Iterator[None]:
    """Pass each Ctrl-C to `handle`, where Python would otherwise have acted on it."""
    usual = signal.getsignal(signal.SIGINT)
    if not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: handle(partial(usual, *arguments)))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
