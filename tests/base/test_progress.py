import threading

import pytest

from symctsn.base import progress


@pytest.mark.parametrize(("outer", "shown"), [([1], ["inner"]), ([1, 2], ["outer"])])
def test_the_bar_goes_to_the_outermost_loop_of_several_items(monkeypatch, outer, shown):
    bar = progress._bar()
    monkeypatch.setattr(progress, "_on_terminal", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", -1)
    monkeypatch.setattr(progress, "_bar", lambda: bar)
    for _ in progress.track(outer, "outer"):
        assert list(progress.track(range(3), "inner")) == [0, 1, 2]
    assert [task.description for task in bar.tasks] == shown


def test_work_with_no_steps_shows_a_bar_once_it_has_lasted(monkeypatch):
    bar, started = progress._bar(counted=False), threading.Event()
    monkeypatch.setattr(progress, "_on_terminal", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(progress, "_bar", lambda counted: bar)
    monkeypatch.setattr(bar, "start", started.set)
    with progress.waiting("closed form"):
        assert started.wait(60)
    assert [task.description for task in bar.tasks] == ["closed form"]
    assert not progress._SHOWING.locked()
