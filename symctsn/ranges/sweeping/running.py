"""Where a sweep's tasks run, and how their results come back."""

import os
import queue
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, nullcontext
from itertools import islice
from typing import Any, NamedTuple

from symctsn.base import interrupts, numbers
from symctsn.base.errors import InputError, SymctsnError, SymctsnWarning, quote
from symctsn.ranges.sweeping import cluster
from symctsn.ranges.sweeping.processes import LocalProcesses
from symctsn.ranges.sweeping.tasks import Task, compute

MAX_WORKERS = 256
"""Local processes."""

Found = dict[int, str]


class Pool(NamedTuple):
    """An executor, or `None` for this process; and how many tasks it is given at a time."""

    executor: Executor | None
    ahead: int = 1024


@contextmanager
def place(workers: object, executor: Any, scheduler: object, points: int) -> Iterator[Pool]:
    """The pool that a user chose. A user's own executor is left open."""
    if sum(choice is not None for choice in (workers, executor, scheduler)) > 1:
        raise InputError("workers, an executor and a scheduler exclude each other; give just one")
    if scheduler is not None:
        with cluster.connected(scheduler) as client:
            yield _dask_pool(client)
    elif isinstance(executor, type) or not (executor is None or hasattr(executor, "submit")):
        raise InputError(f"give a concurrent.futures executor, not {quote(executor)}")
    elif executor is not None:
        yield _dask_pool(executor) if hasattr(executor, "get_executor") else Pool(executor)
    else:
        wanted = _cores() if workers is None else workers
        count = min(numbers.whole(wanted, "workers", least=1, most=MAX_WORKERS), points)
        with LocalProcesses(count) if count > 1 else nullcontext() as local:
            yield Pool(local)


def results(tasks: Iterator[Task], pool: Pool) -> Generator[Found, None, None]:
    """Each task's rows, as soon as it ends. Closing this cancels the tasks that are waiting."""
    executor, ahead = pool
    if executor is None:
        yield from map(compute, tasks)
        return
    pending: set[Future[Found]] = set()
    ended: queue.SimpleQueue[Future[Found]] = queue.SimpleQueue()
    try:
        while True:
            for task in islice(tasks, ahead - len(pending)):
                # Ctrl-C inside an executor can leave a lock held, and its threads waiting for ever.
                with interrupts.put_off():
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


def _dask_pool(client: Any) -> Pool:
    """Dask cancels tasks one message at a time, so a short queue keeps Ctrl-C prompt."""
    if not (threads := sum(client.nthreads().values())):
        warnings.warn("the cluster has no workers; waiting for some", SymctsnWarning, stacklevel=2)
    return Pool(client.get_executor(pure=False), 64 + 2 * threads)


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MAX_WORKERS)
