"""Progress for long work: on stderr, on a terminal only, and only after a second."""

import multiprocessing
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from symctsn.base import interrupts

if TYPE_CHECKING:
    from rich.progress import Progress

Item = TypeVar("Item")

_DELAY = 1.0  # Seconds before a bar appears.


def track(items: Iterable[Item], label: str, total: int | None = None) -> Iterator[Item]:
    """Yield `items`, showing a bar once the loop has run for a second.

    A single item has no progress to show, so it leaves the bar to the loops inside it.
    """
    if total is None and isinstance(items, Sized):
        total = len(items)
    if total == 1 or not _on_terminal():
        yield from _until_interrupted(items)
        return
    task = _Task(label, total, done=0)
    with _DISPLAY.showing(task):
        for done, item in enumerate(_until_interrupted(items)):
            task.done = done
            _DISPLAY.refresh()
            yield item


@contextmanager
def advancing(label: str, total: int | None) -> Iterator[Callable[[int], None]]:
    """The same bar, for steps of uneven size. The block calls its function with each size."""
    if not _on_terminal():
        yield lambda _: interrupts.check()
        return
    task = _Task(label, total, done=0)

    def advance(step: int) -> None:
        interrupts.check()
        task.done = (task.done or 0) + step
        _DISPLAY.refresh()

    with _DISPLAY.showing(task):
        yield advance


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Show a moving bar after a second, for work that has no steps to count.

    If a loop around it is still at its first item, that loop's bar is the one that appears.
    """
    if not _on_terminal():
        yield
        return
    with _DISPLAY.showing(_Task(label)), _DISPLAY.on_a_timer():
        yield


@dataclass(eq=False)
class _Task:
    """A running loop, with a count of the items `done`; or a wait, which has no count."""

    label: str
    total: int | None = None
    done: int | None = None

    @property
    def count(self) -> str:
        return "" if self.done is None else f"{self.done}/{self.total or '?'}"


class _Display:
    """The one bar. It shows the outermost running loop, or else the outermost wait."""

    def __init__(self) -> None:
        self._tasks: list[_Task] = []
        self._bar: Progress | None = None
        self._shown: _Task | None = None
        self._due = 0.0
        self._lock, self._timer_running = threading.RLock(), threading.Lock()

    @contextmanager
    def showing(self, task: _Task) -> Iterator[None]:
        """Count a task as running during a block. The bar goes when the last task ends."""
        with self._lock:
            if not self._tasks:
                self._due = time.monotonic() + _DELAY
            self._tasks.append(task)
        try:
            yield
        finally:
            with self._lock:
                self._tasks.remove(task)
                if self._bar and not self._tasks:
                    self._bar.stop()
                    self._bar = self._shown = None
                elif task is self._shown:
                    self.refresh()

    @contextmanager
    def on_a_timer(self) -> Iterator[None]:
        """Bring up the bar when it is due, even if the block never calls `refresh`."""
        if self._bar or not self._timer_running.acquire(blocking=False):
            yield
            return
        timer = threading.Timer(self._due - time.monotonic(), self._draw)
        try:
            timer.start()
            yield
        finally:
            self._timer_running.release()
            timer.cancel()
            timer.join()

    def refresh(self) -> None:
        """Bring the bar up to date, if it is due."""
        if time.monotonic() > self._due:
            self._draw()

    def _draw(self) -> None:
        with self._lock:
            is_new = self._bar is None
            if self._bar is None:
                self._bar = _bar()
                self._bar.add_task("", count="")
            loops = (task for task in self._tasks if task.done is not None)
            self._shown = task = next(loops, self._tasks[0])
            (row,) = self._bar.tasks  # One row serves every task, so that its clock runs on.
            row.description, row.total, row.completed = task.label, task.total, task.done or 0
            row.fields["count"] = task.count
            if is_new:
                self._bar.start()


_DISPLAY = _Display()


def _until_interrupted(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        interrupts.check()
        yield item


def _on_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty() and multiprocessing.parent_process() is None)


def _bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[count]}", style="progress.download"),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
