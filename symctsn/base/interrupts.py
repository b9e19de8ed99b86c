"""Ctrl-C, which Python raises between any two steps, even inside code that mishandles it."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

Press = Callable[[], object]
"""What one Ctrl-C usually does, which is to raise `KeyboardInterrupt`."""

_PRESSES: list[Press] = []
"""Each Ctrl-C since the present `enforced` block began."""


@contextmanager
def deferred() -> Iterator[None]:
    """Delay Ctrl-C until the block ends, unless it is pressed twice."""
    waiting: list[Press] = []

    def keep(press: Press) -> None:
        if waiting:
            first_press = waiting.pop()
            first_press()
        else:
            waiting.append(press)

    try:
        with _intercepted(keep):
            yield
    finally:
        if waiting:
            press = waiting.pop()
            press()


@contextmanager
def enforced() -> Iterator[None]:
    """Make Ctrl-C end the block, even if a library swallows it or raises another error for it.

    Matplotlib and NumPy do both at times. The block then ends at its next `check`.
    """

    def remember(press: Press) -> None:
        _PRESSES.append(press)
        press()

    try:
        with _intercepted(remember):
            yield
    finally:
        try:
            check()
        finally:
            _PRESSES.clear()


def check() -> None:
    """Raise a Ctrl-C again, if a library swallowed it inside a `enforced` block."""
    if _PRESSES:
        _PRESSES[0]()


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
