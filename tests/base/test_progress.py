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
