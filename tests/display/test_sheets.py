"""Whole figures: their layout, for any ensemble, and drawing on a user's axes."""

import matplotlib.pyplot as plt
import pytest
import sympy
from matplotlib.figure import Figure

import symctsn as ct

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::symctsn.SymctsnWarning")]

PANELS = {"1": 2, "2": 2, "3": 9, "4": 1, "5": 2, "6": 5, "7": 5, "8": 2, "A1": 2}


@pytest.mark.parametrize(("name", "count"), PANELS.items())
def test_each_figure_is_fit_to_print(faults, name, count):
    sheet = ct.figure(name)
    assert len(sheet.axes) == count
    assert faults(sheet) == []


@pytest.mark.parametrize(
    ("ensemble", "names"),
    [
        (ct.Ensemble((-3, 2), (-3.7, 8), (0, 6), "hill:3", 0.5), "1A 2B 5B 7E 8B A1A"),
        (ct.Ensemble(sigmoid=1 + sympy.exp(-sympy.exp(-ct.x))), "1B 5A A1B"),
        (ct.Ensemble(sigmoid=ct.Sigmoid("algebraic", gain=1000)), "5"),
        (ct.Ensemble((-2, -2), (-3, -3), (4, 4), connectivity=0.5), "2A 3F 4 6D A1B"),
        (ct.Ensemble((40, 50), (0, 0), (6, 6)), "3A 7A 8A"),
    ],
    ids=["hill", "custom", "steep", "points", "uncoupled"],
)
def test_any_ensemble_can_be_drawn(faults, ensemble, names):
    for name in names.split():
        assert faults(ct.figure(name, ensemble)) == [], name


def test_a_users_axes_are_drawn_on_and_nothing_else_is_touched():
    sheet = Figure(figsize=(3, 3))
    grid = sheet.subplots(2, 2)
    assert ct.figure(8, ax=grid[1]) is sheet
    assert [bool(ax.lines and ax.get_legend()) for ax in grid.flat] == [False, False, True, True]
    assert (sheet.texts, sheet.legends, plt.get_fignums()) == ([], [], [])
    assert sheet.get_size_inches().tolist() == [3, 3]


@pytest.mark.parametrize(
    ("name", "ax", "message"),
    [
        ("9", None, "choose from 1, 2, .* A1"),
        (None, None, "choose from"),
        ("6f", None, "from 6A to 6E"),
        ("4A", None, "give 4$"),
        ("1", Figure().add_subplot(), "takes 2 axes, not 1.* as in 1A"),
        ("1A", Figure(), "must be Matplotlib axes"),
        ("5B", Figure().add_subplot(), "with projection='3d'"),
        ("5A", Figure().add_subplot(projection="3d"), "without projection='3d'"),
    ],
)
def test_bad_names_and_axes_are_refused(name, ax, message):
    with pytest.raises(ct.InputError, match=message):
        ct.figure(name, ax=ax)
    assert plt.get_fignums() == []


def test_curves_follow_dimension_or_codimension():
    found = ct.curves(range(1, 6), digits=5)
    for by, m in (("dimension", lambda n: 2), ("codimension", lambda n: n - 2)):
        (line,) = ct.plot(found, Figure().add_subplot(), by=by, show=[2]).lines
        assert line.get_xydata().tolist() == [[n, float(found[n - 1][m(n)])] for n in range(2, 6)]


@pytest.mark.parametrize(
    ("extra", "show", "message"),
    [
        ([], 9, "names no curve"),
        ([], [-1], "whole number"),
        ([(3, ct.Ensemble(bias=(0, 1)))], 1, "one ensemble"),
        ([(ct.Architecture.chain(2),)], 1, "one network of each size"),
    ],
)
def test_curves_that_would_mislead_are_refused(extra, show, message):
    found = ct.curves([1, 2]) + [ct.distribution(*arguments) for arguments in extra]
    with pytest.raises(ct.InputError, match=message):
        ct.plot(found, Figure().add_subplot(), show=show)
