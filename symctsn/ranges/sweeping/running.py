"""Where a sweep's tasks run, and how their results come back."""

import multiprocessing
import queue
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from itertools import chain, islice
from typing import Any

from symctsn.arithmetic.cores import usable_cores
from symctsn.base import interrupts, numbers
from symctsn.base.errors import InputError, SymctsnError, quote
from symctsn.ranges.sweeping import cluster
from symctsn.ranges.sweeping.processes import local_processes
from symctsn.ranges.sweeping.tasks import RowTexts, Task, compute

MAX_WORKERS = 256
"""Local processes."""

Runner = Callable[[Iterator[Task]], Generator[RowTexts, None, None]]
"""Gives each task's rows as soon as it ends. Closing it abandons the tasks that are left."""

_ATTEMPTS = 3  # Sets of local workers in turn that may die before one task ends.
_WATCH_SECONDS = 0.5  # With no result for so long, check that a cluster still has workers.
_QUEUE_LENGTH = 1024  # Tasks that a user's executor holds at once.


@contextmanager
def chosen_runner(
    workers: object, executor: Any, scheduler: object, most_tasks: int
) -> Iterator[Runner]:
    """The runner that a user chose. A user's own executor is left open."""
    if sum(choice is not None for choice in (workers, executor, scheduler)) > 1:
        raise InputError("workers, an executor and a scheduler exclude each other; give just one")
    if scheduler is not None:
        with cluster.connected(scheduler) as client:
            yield _on_dask(client, client.get_executor(pure=False))
    elif executor is None:
        wanted = min(usable_cores(), MAX_WORKERS) if workers is None else workers
        count = numbers.whole(wanted, "workers", least=1, most=MAX_WORKERS)
        yield partial(_on_processes, min(count, most_tasks))
    elif isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(f"give a concurrent.futures executor, not {quote(executor)}")
    elif hasattr(executor, "get_executor"):  # A Dask client.
        yield _on_dask(executor, executor.get_executor(pure=False))
    elif hasattr(getattr(executor, "_client", None), "get_executor"):  # A Dask client's executor.
        yield _on_dask(executor._client, executor)
    else:
        yield partial(_on_executor, executor, _QUEUE_LENGTH, lambda: None)


def _on_dask(client: Any, executor: Executor) -> Runner:
    """Dask cancels tasks one message at a time, so a short queue keeps Ctrl-C prompt."""
    workers = cluster.Workers(client)
    return partial(_on_executor, executor, 64 + 2 * workers.threads, workers.check)


def _on_executor(
    executor: Executor, queue_length: int, check_workers: Callable[[], None], tasks: Iterator[Task]
) -> Generator[RowTexts, None, None]:
    """Run tasks on an executor that is not ours. If the sweep stops, cancel those that are left."""
    pending: dict[Future[RowTexts], Task] = {}
    try:
        yield from _completed(executor, queue_length, check_workers, tasks, pending)
    except (BrokenExecutor, CancelledError) as error:
        raise _lost(quote(error, 120) or "a task was cancelled") from error
    finally:
        for future in pending:
            future.cancel()


def _on_processes(count: int, tasks: Iterator[Task]) -> Generator[RowTexts, None, None]:
    """One worker's death breaks them all. Fresh ones then take up the tasks that had not ended."""
    if count == 1 or multiprocessing.current_process().daemon:  # A daemon may start no others.
        yield from map(compute, tasks)
        return
    deaths: Counter[int] = Counter()  # By the first row of the oldest task that they cut short.
    while (first := next(tasks, None)) is not None:
        if deaths[first.rows[0]] == _ATTEMPTS:
            raise _lost(f"they died {_ATTEMPTS} times on one task, perhaps for lack of memory")
        pending: dict[Future[RowTexts], Task] = {}
        tasks = chain([first], tasks)
        with suppress(BrokenExecutor), local_processes(count) as executor:
            yield from _completed(executor, 4 * count, lambda: None, tasks, pending)
        tasks = chain(pending.values(), tasks)
        oldest = next(iter(pending.values()), first)
        deaths[oldest.rows[0]] += 1


def _completed(
    executor: Executor,
    queue_length: int,
    check_workers: Callable[[], None],
    tasks: Iterator[Task],
    pending: dict[Future[RowTexts], Task],
) -> Iterator[RowTexts]:
    """The rows of each task, as it ends.

    Up to `queue_length` tasks are submitted at a time. Each stays in `pending` until it has given
    its rows, so that after a failure the caller knows which to cancel, or to run again.
    """
    ended: queue.SimpleQueue[Future[RowTexts]] = queue.SimpleQueue()
    while True:
        for task in islice(tasks, queue_length - len(pending)):
            unsent: Future[RowTexts] = Future()
            pending[unsent] = task  # It is pending even if the executor refuses it.
            # Ctrl-C inside an executor can leave a lock held, and its threads waiting for ever.
            with interrupts.deferred():
                future = executor.submit(compute, task)
                pending[future] = pending.pop(unsent)
                future.add_done_callback(ended.put)
            if not ended.empty():
                break
        if not pending:
            return
        try:
            future = ended.get(timeout=_WATCH_SECONDS)
        except queue.Empty:
            check_workers()
            continue
        yield future.result()
        del pending[future]


def _lost(cause: str) -> SymctsnError:
    return SymctsnError(
        f"the workers were lost ({cause}); run the same sweep again, "
        "which goes on from any rows saved"
    )
