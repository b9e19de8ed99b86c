"""Ctrl-C ends a command quietly, even inside a library that mishandles it."""

from contextlib import suppress

import pytest

from symctsn.base.progress import track
from symctsn.cli import output


def test_turned_into_another_error(run, press, monkeypatch):
    def emit(*_):
        with suppress(KeyboardInterrupt):
            press()
        raise ValueError("invalid matrix")

    monkeypatch.setattr(output.Output, "emit", emit)
    assert run("probability 1") == (130, "", "")


@pytest.mark.parametrize("steps", [1, 5])
def test_swallowed(run, press, monkeypatch, steps):
    begun = []

    def emit(*_):
        for step in track(range(steps), "work"):
            begun.append(step)
            with suppress(KeyboardInterrupt):
                press()

    with monkeypatch.context() as patch:
        patch.setattr(output.Output, "emit", emit)
        assert (run("probability 1"), begun) == ((130, "", ""), [0])
    assert run("probability 1").status == 0
