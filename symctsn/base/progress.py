"""Progress for long work: on stderr, on a terminal only, and only after a second."""

import multiprocessing
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeVar

from symctsn.base import interrupts

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

Item = TypeVar("Item")

_DELAY = 1.0
_SHOWING = threading.Lock()  # Held by the outermost loop; loops inside it stay silent.


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield `items`, showing a bar once the loop has run for a second.

    A single item has no progress to show, so it leaves the bar to the loops inside it.
    """
    single = isinstance(items, Sized) and len(items) == 1
    if single or not _on_terminal() or not _SHOWING.acquire(blocking=False):
        yield from _until_interrupted(items)
        return
    if total is None and isinstance(items, Sized):
        total = len(items)
    with ExitStack() as stack:
        stack.callback(_SHOWING.release)
        start = time.monotonic()
        shown: tuple[Progress, TaskID] | None = None
        for done, item in enumerate(_until_interrupted(items)):
            if shown is None and time.monotonic() - start > _DELAY:
                bar = stack.enter_context(_bar())
                shown = bar, bar.add_task(label, total=total)
            if shown is not None:
                shown[0].update(shown[1], completed=done)
            yield item


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Show a moving bar after a second, for work that has no steps to count."""
    if not _on_terminal() or not _SHOWING.acquire(blocking=False):
        yield
        return
    bar = _bar(counted=False)
    bar.add_task(label, total=None)
    timer = threading.Timer(_DELAY, bar.start)
    try:
        timer.start()
        yield
    finally:
        _SHOWING.release()
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()


def _until_interrupted(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        interrupts.check()
        yield item


def _on_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty() and multiprocessing.parent_process() is None)


def _bar(counted: bool = True) -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        *[progress.MofNCompleteColumn()] * counted,
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
