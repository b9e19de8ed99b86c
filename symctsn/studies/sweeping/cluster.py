"""An existing Dask cluster, as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any
from warnings import warn

from symctsn.foundations.errors import InputError, SymctsnError, SymctsnWarning, quote

CONNECT_SECONDS = 5
"""How long a scheduler has to answer."""


@contextmanager
def connected(address: object) -> Iterator[Executor]:
    """The cluster whose scheduler is at `address`. It is left running afterwards."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which is not installed; run pip install 'symctsn[dask]'"
        ) from None
    remedy = "give the address that the scheduler printed, as in tcp://HOST:8786"
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler {quote(address)} is no address; {remedy}")
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has no one error for a bad address.
        cause = "does not answer" if isinstance(error, OSError) else "cannot be used"
        raise InputError(f"the Dask scheduler at {quote(address, 80)} {cause}; {remedy}") from error
    try:
        if not client.nthreads():
            warn("the cluster has no workers yet; waiting for some", SymctsnWarning, stacklevel=2)
        yield client.get_executor(pure=False)
    except SymctsnError:
        raise
    except Exception as error:
        raise SymctsnError(
            f"the cluster failed ({type(error).__name__}: {quote(error, 120)}); check that it is "
            "running, with symctsn on its scheduler and workers, and run the same sweep again"
        ) from error
    finally:
        client.close()
