"""Shared settings: seeded, quick property tests, no display, and a way to run the command."""

import os
import signal
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from symctsn.cli import main

os.environ["MPLBACKEND"] = "Agg"

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    """Run `symctsn` in this process. A single string is split at spaces."""

    def call(*arguments):
        words = arguments[0].split() if len(arguments) == 1 else map(str, arguments)
        return Ran(main(list(words)), *capsys.readouterr())

    return call


@pytest.fixture
def press():
    """Press Ctrl-C in this process, and check afterwards that its handler is back in place."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.fixture
def refused(run):
    """Run `symctsn` on bad input, check the form of its refusal, and return the message."""

    def call(*arguments):
        status, out, err = run(*arguments)
        assert (status, out, err.count("\n")) == (2, "", 1), err
        assert err.startswith("symctsn: error: ")
        return err

    return call
