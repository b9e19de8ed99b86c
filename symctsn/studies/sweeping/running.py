"""Where a sweep's tasks run, and how their results come back."""

import os
import queue
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from typing import Any

from symctsn.foundations import numbers
from symctsn.foundations.errors import InputError, SymctsnError, quote
from symctsn.studies.sweeping import cluster
from symctsn.studies.sweeping.processes import LocalProcesses
from symctsn.studies.sweeping.tasks import Task, compute

MAX_WORKERS = 256
"""Local processes."""

_AHEAD = 1024  # Tasks that are submitted and not yet back.

Found = dict[int, str]


def place(
    workers: object, executor: Any, scheduler: object, blocks: int
) -> AbstractContextManager[Executor | None]:
    """The executor that a user chose, or `None` for this process. A user's own is left open."""
    if sum(choice is not None for choice in (workers, executor, scheduler)) > 1:
        raise InputError("workers, an executor and a scheduler exclude each other; give just one")
    if scheduler is not None:
        return cluster.connected(scheduler)
    if hasattr(executor, "get_executor"):  # A Dask client, whose own futures are of another kind.
        return nullcontext(executor.get_executor(pure=False))
    if executor is not None:
        if isinstance(executor, type) or not hasattr(executor, "submit"):
            raise InputError(f"give a concurrent.futures executor, not {quote(executor)}")
        return nullcontext(executor)
    count = numbers.whole(
        _cores() if workers is None else workers, "workers", least=1, most=MAX_WORKERS
    )
    return LocalProcesses(count) if min(count, blocks) > 1 else nullcontext()


def results(tasks: Iterator[Task], executor: Executor | None) -> Generator[Found, None, None]:
    """Each task's rows, as soon as it ends. Closing this cancels the tasks that are waiting."""
    if executor is None:
        yield from map(compute, tasks)
        return
    pending: set[Future[Found]] = set()
    ended: queue.SimpleQueue[Future[Found]] = queue.SimpleQueue()
    try:
        while True:
            for task in islice(tasks, _AHEAD - len(pending)):
                pending.add(future := executor.submit(compute, task))
                future.add_done_callback(ended.put)
                if not ended.empty():
                    break
            if not pending:
                return
            pending.remove(future := ended.get())
            yield future.result()
    except (BrokenExecutor, CancelledError) as error:
        raise SymctsnError(
            f"the workers were lost ({quote(error, 120) or 'a task was cancelled'}); "
            "run the same sweep again, which goes on from any rows saved"
        ) from error
    finally:
        for future in pending:
            future.cancel()


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MAX_WORKERS)
