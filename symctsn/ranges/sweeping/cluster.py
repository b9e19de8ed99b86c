"""Reach an existing Dask cluster, watch its workers, and put its failures in one line."""

import logging
import math
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

from symctsn.base.errors import InputError, SymctsnError, SymctsnWarning, quote
from symctsn.base.version import VERSION

CONNECT_SECONDS = 5
"""How long a scheduler has to answer."""

WAIT_SECONDS = 60
"""How long a sweep waits while the cluster has no workers."""

_REMEDY = "give the address that the scheduler printed, as in tcp://HOST:8786"


@contextmanager
def _reported() -> Iterator[None]:
    """Turn any failure of Dask into an error of one line."""
    try:
        yield
    except (SymctsnError, Warning):
        raise
    except Exception as error:
        raise SymctsnError(
            f"the cluster failed ({type(error).__name__}: {quote(error, 120)}); check that it is "
            "up, with symctsn on its scheduler and workers, and run the same sweep again"
        ) from error


class Workers:
    """A cluster's workers. A task would wait for ever if there were none, or none could load it."""

    @_reported()
    def __init__(self, client: Any) -> None:
        self._client = client
        self._checked: set[str] = set()  # The addresses of those that have this version.
        self._deadline = math.inf  # When to give up, while there are none.
        _require_version("the scheduler", client.run_on_scheduler(_version_probe()))
        self.threads: int = sum(client.nthreads().values())
        self.check()

    @_reported()
    def check(self) -> None:
        """Refuse any new worker that lacks this version, and give up after too long with none."""
        if present := set(self._client.nthreads()):
            self._deadline = math.inf
        elif self._deadline == math.inf:
            self._deadline = time.monotonic() + WAIT_SECONDS
            message = f"the cluster has no workers; waiting up to {WAIT_SECONDS} seconds for some"
            warnings.warn(message, SymctsnWarning, stacklevel=2)
        elif time.monotonic() > self._deadline:
            raise SymctsnError(
                f"the cluster has had no workers for {WAIT_SECONDS} seconds; start some and run "
                "the same sweep again, which goes on from any rows saved"
            )
        if new := present - self._checked:
            versions = self._client.run(_version_probe(), workers=[*new], on_error="ignore")
            for address, version in versions.items():
                _require_version(f"the worker {address}", version)
            self._checked |= versions.keys()


def _version_probe() -> Callable[[], str]:
    """A local function, which Dask sends as code, so that it runs where symctsn is missing."""

    def probe() -> str:
        try:
            return f"symctsn {__import__('symctsn').__version__}"
        except Exception:
            return "no symctsn"

    return probe


def _require_version(holder: str, version: str) -> None:
    if version != f"symctsn {VERSION}":
        raise InputError(
            f"{holder} has {version}; install symctsn {VERSION} on the scheduler and on every "
            "worker, and run the same sweep again"
        )


@contextmanager
def connected(address: object) -> Iterator[Any]:
    """A client of the scheduler at `address`. The cluster is left running afterwards."""
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which is not installed; run pip install 'symctsn[dask]'"
        ) from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler {quote(address)} is no address; {_REMEDY}")
    with _quiet(), closing(_client(distributed, address)) as client, _reported():
        yield client


def _client(distributed: Any, address: str) -> Any:
    """Connect. A client alone would wait for ever on a port that is open but silent."""
    import asyncio

    async def greet() -> None:
        security = distributed.Security().get_connection_args("client")
        async with asyncio.timeout(CONNECT_SECONDS):
            await (await distributed.comm.connect(address, **security)).close()

    try:
        with ThreadPoolExecutor(1) as thread:  # A notebook's own already has an event loop.
            thread.submit(asyncio.run, greet()).result()
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask has no one error for a bad address.
        cause = "does not answer" if isinstance(error, OSError) else "cannot be used"
        raise InputError(
            f"the Dask scheduler at {quote(address, 80)} {cause}; {_REMEDY}"
        ) from error


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep Dask's client from logging the failures that are raised here."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
