"""The cores that this process may use, and FLINT's threads on them."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_MAX_THREADS = 4  # Only the products of matrices are shared, and each is short.


def usable_cores() -> int:
    """Those that the system lets it run on."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1


@contextmanager
def threads(worthwhile: bool) -> Iterator[None]:
    """Let FLINT use several cores for a block inside `working_precision`. No result changes.

    A worker keeps to one, since the others have workers too. The threads end with the block.
    """
    if not worthwhile or multiprocessing.parent_process() is not None:
        yield
        return
    before = ctx.threads
    try:
        ctx.threads = min(usable_cores(), _MAX_THREADS)
        yield
    finally:
        ctx.threads = before
