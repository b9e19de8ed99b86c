"""Point masses, as they stand in the finished picture."""

from itertools import combinations

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import symctsn as ct


def lengths(ax):
    """Of each arrow, in pixels from the level of 0 to its tip."""
    ax.figure.draw_without_rendering()
    tips = [text.xy for text in ax.texts if not text.get_text()]
    return [(ax.transData.transform(tip) - ax.transData.transform((0, 0)))[1] for tip in tips]


@pytest.mark.slow
def test_lengths_are_in_proportion_on_one_axes_and_across_panels():
    together, *apart = Figure(figsize=(12, 4)).subplots(1, 3)
    for active, ax in zip((6, 1), apart, strict=True):
        ct.input_density("R", active=active).plot(ax)
        ct.input_density("R", active=active).plot(together)
    assert [line.get_linestyle() for line in together.lines] == ["-", "--"]
    small, large = lengths(together)
    assert large == pytest.approx(32 * small)
    assert lengths(apart[0]) + lengths(apart[1]) == pytest.approx([small, large])


@pytest.mark.slow
def test_figure_3s_arrows_share_a_scale(panel):
    (quarter,), (sixteenth,) = lengths(panel("3A")), lengths(panel("3B"))
    assert quarter == pytest.approx(4 * sixteenth)


@pytest.mark.slow
@pytest.mark.parametrize("log", [False, True])
def test_labels_neither_collide_nor_leave_the_axes(log):
    ax = Figure(figsize=(5, 3)).add_subplot()
    for active in (1, 6, 7, 8):
        ct.input_density("R", active=active).plot(ax, log=log)
    ax.figure.draw_without_rendering()
    labels = [
        text for text in ax.texts if text.get_text().startswith("mass") and text.get_visible()
    ]
    assert [text.get_text() for text in labels] == [f"mass 1/{k}" for k in (2, 64, 128, 256)]
    boxes = [*map(Text.get_window_extent, labels)]
    assert all(ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max) for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize("log", [False, True])
def test_with_no_curve_an_arrow_ends_at_its_mass(log):
    ax = ct.Mixture([(0, "63/64"), (1, "1/64")]).plot(Figure().add_subplot(), log=log)
    tips = [text.xy[1] for text in ax.texts if not text.get_text()]
    assert (tips, ax.get_ylabel()) == (pytest.approx([63 / 64, 1 / 64]), "mass")


def test_several_small_masses_can_be_told_apart():
    law = ct.Mixture([(0, "1/100"), (1, "1/200"), ((2, 3), "197/200")])
    large, small = lengths(ax := law.plot(Figure().add_subplot()))
    assert large == pytest.approx(2 * small)
    assert small > ax.bbox.height / 20


def test_masses_over_a_users_histogram_leave_its_axis_alone():
    ax = Figure().add_subplot()
    ax.hist([0, 0, 1, 1], bins=40, density=True)
    ct.Mixture([(0, "1/2"), (1, "1/2")]).plot(ax)
    assert (ax.get_ylabel(), min(lengths(ax)) > ax.bbox.height / 3) == ("density", True)


def test_labels_that_have_no_line_are_hidden_until_there_is_room():
    figure = Figure(figsize=(5, 1))
    ax = ct.Mixture([(place, "1/8") for place in range(8)]).plot(figure.add_subplot())
    labels = [text for text in ax.texts if text.get_text().startswith("mass")]
    assert sum(label.get_visible() for label in labels) == 3
    figure.set_size_inches(5, 3)
    figure.draw_without_rendering()
    assert sum(label.get_visible() for label in labels) == 8
