"""Quick figures, and a check that a figure is fit to print."""

from itertools import combinations

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Annotation, Text
from mpl_toolkits.mplot3d.proj3d import proj_transform

import symctsn as ct
from symctsn.display.figures import sizes


@pytest.fixture(autouse=True)
def less_work(monkeypatch):
    monkeypatch.setattr(sizes, "SAMPLES", 4000)
    monkeypatch.setattr(sizes, "SIZES", range(1, 13))
    monkeypatch.setattr(sizes, "SAMPLED_SIZES", (1, 2, 5, 12))
    yield
    plt.close("all")


@pytest.fixture
def panel():
    """Draw one panel on new axes, and return those."""

    def draw(name, ensemble=None):
        ax = Figure().add_subplot(projection="3d" if name == "5B" else None)
        ct.figure(name, ensemble, ax=ax)
        return ax

    return draw


def labels_of(ax):
    return [text for text in ax.texts if text.get_text() and text.get_visible()]


def box_of(artist):
    """That of a label's words, without any line that leads from it."""
    if isinstance(artist, Annotation):
        return Text.get_window_extent(artist)
    if hasattr(artist, "get_position_3d"):  # Only as it is drawn does it know its place.
        place = proj_transform(*artist.get_position_3d(), artist.axes.M)[:2]
        artist = artist.axes.text2D(*place, artist.get_text(), ha="center", va="center")
    return artist.get_window_extent()


@pytest.fixture
def faults():
    """What is wrong with a sheet: a missing label, or text that overlaps or runs off the page."""

    def find(sheet):
        sheet.draw_without_rendering()
        found = [] if sheet.legends else ["no legend"]
        texts = [*sheet.texts, *sheet.legends]
        for ax in sheet.axes:
            found += [] if ax.get_xlabel() and ax.get_ylabel() else ["an axis has no label"]
            texts += [ax.title, ax.xaxis.label, ax.yaxis.label, *labels_of(ax)]
        boxes = [(text, box_of(text)) for text in texts]
        page = sheet.bbox.padded(1)
        found += [
            f"{text} is cut off"
            for text, box in boxes
            if not (page.contains(*box.min) and page.contains(*box.max))
        ]
        found += [
            f"{a} meets {b}"
            for (a, one), (b, other) in combinations(boxes, 2)
            if one.width and other.width and one.overlaps(other)
        ]
        keys = [legend.get_window_extent() for legend in sheet.legends]
        return found + [
            "a legend covers a panel" for key in keys for ax in sheet.axes if key.overlaps(ax.bbox)
        ]

    return find
