"""Reach an existing Dask cluster, and put its failures in one line."""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any

from symctsn.base.errors import InputError, SymctsnError, quote

CONNECT_SECONDS = 5
"""How long a scheduler has to answer."""

_REMEDY = "give the address that the scheduler printed, as in tcp://HOST:8786"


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
    with _quiet(), closing(_client(distributed, address)) as client:
        try:
            yield client
        except SymctsnError:
            raise
        except Exception as error:
            raise SymctsnError(
                f"the cluster failed ({type(error).__name__}: {quote(error, 120)}); check that it "
                "is up, with symctsn on its scheduler and workers, and run the same sweep again"
            ) from error


def _client(distributed: Any, address: str) -> Any:
    """Connect. A client alone would wait for ever on a port that is open but silent."""
    import asyncio

    async def greet() -> None:
        security = distributed.Security().get_connection_args("client")
        async with asyncio.timeout(CONNECT_SECONDS):
            await (await distributed.comm.connect(address, **security)).close()

    try:
        with ThreadPoolExecutor(1) as aside:  # A notebook's own thread already has an event loop.
            aside.submit(asyncio.run, greet()).result()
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
