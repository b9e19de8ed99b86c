import threading

import pytest

import symctsn as ct
from symctsn.base import progress


@pytest.fixture
def bar(monkeypatch):
    """The bar that a terminal would get. It draws nothing, and `started` says when it is up."""
    bar = progress._bar()
    bar.started, bar.stopped = threading.Event(), threading.Event()

    def emptied():
        for task in bar.task_ids:
            bar.remove_task(task)
        return bar

    monkeypatch.setattr(progress, "_on_terminal", lambda: True)
    monkeypatch.setattr(progress, "_DELAY", -1)
    monkeypatch.setattr(progress, "_bar", emptied)
    monkeypatch.setattr(bar, "start", bar.started.set)
    monkeypatch.setattr(bar, "stop", bar.stopped.set)
    return bar


@pytest.mark.parametrize(("outer", "shown"), [([1], "inner"), ([1, 2], "outer")])
def test_the_bar_goes_to_the_outermost_loop_of_several_items(bar, outer, shown):
    for _ in progress.track(outer, "outer"):
        assert list(progress.track(range(3), "inner")) == [0, 1, 2]
        assert [task.description for task in bar.tasks] == [shown]
    assert bar.stopped.is_set()


def test_work_with_no_steps_shows_a_bar_once_it_has_lasted(bar):
    threads = threading.active_count()
    with progress.waiting("closed form"):
        assert bar.started.wait(60)
    assert [task.description for task in bar.tasks] == ["closed form"]
    assert bar.stopped.is_set()
    assert threading.active_count() == threads


def test_a_loop_inside_a_wait_shows_its_count_and_then_gives_the_bar_back(bar):
    with progress.waiting("refining"):
        counts = [bar.tasks[0].fields["count"] for _ in progress.track(range(2), "cells")]
        assert counts == ["0/2", "1/2"]
        assert bar.tasks[0].description == "refining"


def test_a_loop_that_is_slow_at_its_first_item_gets_its_bar(bar, monkeypatch):
    monkeypatch.setattr(progress._Display, "refresh", lambda _: None)  # As if none had ended.
    for _ in progress.track(range(2), "sizes"):
        with progress.waiting("refining"):
            assert bar.started.wait(60)
    assert bar.tasks[0].description == "sizes"


@pytest.mark.parametrize("accuracy", [{"digits": 5}, {"tolerance": 1e-3}])
def test_either_route_shows_that_it_is_at_work(bar, accuracy):
    ct.probability(1, 1, **accuracy)
    assert bar.started.is_set()
    assert bar.stopped.is_set()
