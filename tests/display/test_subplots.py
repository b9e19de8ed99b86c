"""Plots stay legible on a user's subplots, and at large N."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import symctsn as ct

pytestmark = pytest.mark.slow

NAMES = ["sensor", "first", "second", "command", "motor"]
CIRCUIT = ct.Architecture(5, [(0, 1), (1, 2), (2, 3), (3, 1), (3, 4)], NAMES)


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].astype(int)


@pytest.fixture(params=[None, "constrained"])
def panels(request):
    figure = Figure(layout=request.param)
    results = [
        ct.distribution(10, digits=3),
        ct.element_probabilities(CIRCUIT, digits=3),
        ct.joint_distribution(4, digits=3),
        ct.sample(4, count=1000, seed=1),
    ]
    axes = [result.plot(ax) for result, ax in zip(results, figure.subplots(2, 2).flat, strict=True)]
    pixels(figure)
    return axes


def test_titles_keep_off_each_other_and_off_other_axes(panels):
    titles = [ax.title.get_window_extent() for ax in panels]
    assert not any(a.overlaps(b) for a, b in combinations(titles, 2))
    assert not any(title.overlaps(ax.bbox) for title in titles for ax in panels)
    sheet = panels[0].figure.bbox
    assert all(sheet.contains(*title.p0) and sheet.contains(*title.p1) for title in titles)


def test_a_small_graph_keeps_names_that_can_be_read(panels):
    sizes = {text.get_text(): text.get_fontsize() for text in panels[1].texts}
    assert min(sizes[name] for name in NAMES) > 5


@pytest.mark.parametrize("dpi", [50, 100])
def test_the_one_bar_of_a_large_network_can_be_seen(dpi):
    ax = ct.distribution(1000, tolerance=1e-8).plot(Figure(dpi=dpi).add_subplot())
    red, _, blue = np.moveaxis(pixels(ax.figure), 2, 0)
    assert (blue - red > 60).sum(axis=0).max() > 0.8 * ax.bbox.height


def test_the_one_cell_of_a_large_joint_law_can_be_seen():
    ax = ct.joint_distribution(400, tolerance=1e-6).plot(Figure().add_subplot())
    assert ax.get_xlim() == ax.get_ylim() == (-0.5, 19.5)


def test_a_lone_panel_is_headed_by_the_ranges_that_it_shows():
    figure = ct.figure("7C")
    assert "bias [−20, 20]" in figure.get_suptitle()
    assert "[−20, 20]" in figure.axes[0].get_title()
