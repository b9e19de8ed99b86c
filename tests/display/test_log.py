"""Logarithmic scales. Heights are read off the picture, by its own tick labels."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

import symctsn as ct

pytestmark = pytest.mark.slow

# An element is hardly ever ACTIVE, so P(m) is near 1e-50 to the power m.
WIDE = ct.Ensemble(bias=("-1e50", "1e50"), self_weight=0)
NEVER = ct.Ensemble(bias=(-1, 1), weight=0, self_weight=0)  # Always ACTIVE.


def drawn(result, ax=None, **options):
    return ct.plot(result, ax or Figure().add_subplot(), log=True, **options)


def log10(values):
    return [float(sympy.log(sympy.N(value), 10)) if value > 0 else math.nan for value in values]


def read(ax, heights):
    """The exponents that a reader would take from the labels of the ticks."""
    ticks = ax.get_yticklabels()
    powers = [int(re.fullmatch(r"\$10\^\{(-?\d+)\}\$", tick.get_text())[1]) for tick in ticks]
    pixels = ax.transData.transform([(0, tick.get_position()[1]) for tick in ticks])[:, 1]
    assert sum(ax.bbox.padded(1).containsy(each) for each in pixels) >= 2
    line = np.polyfit(pixels, powers, 1)
    assert np.polyval(line, pixels) == pytest.approx(powers, abs=1e-3)
    found = np.array([ax.transData.transform((0, y))[1] for y in heights])
    assert all(ax.bbox.padded(1).containsy(each) for each in found[np.isfinite(found)])
    return pytest.approx(np.polyval(line, found), abs=1e-3, nan_ok=True)


def curve(ax, index=0):
    return read(ax, ax.lines[index].get_ydata())


def notes(ax):
    return " ".join(text.get_text() for each in ax.figure.axes for text in each.texts)


def test_results_and_a_users_own_data_share_one_scale():
    usual, deep = ct.distribution(4, digits=6), ct.distribution(12, WIDE, digits=6)
    ax = drawn(usual)
    assert ax.get_yscale() == "log"
    assert log10(usual) == curve(ax)
    drawn(deep, ax).plot([1, 2, 3], [0.5, 1e-100, 1e-310])
    usual.plot(ax)
    assert deep[12] < sympy.Float("1e-500")
    assert [log10(usual), log10(deep), log10(usual)] == [curve(ax, i) for i in (0, 1, 3)]
    assert [math.log10(0.5), -100, -310] == curve(ax, 2)
    assert (notes(ax), ax.get_xlim()[1] > 12) == ("", True)
    ax.set_ylim(1e-20, 1)
    assert read(ax, [1e-7]) == [-7]


def test_curves_and_factors_wholly_below_the_doubles():
    laws = ct.curves([10, 11, 12], WIDE, digits=6)
    assert log10(law[-1] for law in laws) == curve(drawn(laws, by="codimension", show=[0]))
    factors = ct.one_saturated_factors([1, 10], WIDE, digits=6)
    assert log10(factors.probability) == curve(drawn(factors, products=True), 3)
    assert notes(drawn(factors)) == ""


def test_what_is_no_small_value_is_left_out_and_named():
    ax = drawn(ct.distribution(2, NEVER))
    assert [math.nan, math.nan, 0] == curve(ax)
    assert notes(ax) == "Not drawn: exact zeros"

    rough, true = ct.distribution(14, tolerance=1e-3), ct.distribution(14, digits=6)
    shown = np.isfinite(drawn(rough, ax).lines[1].get_ydata())
    assert shown.tolist() == [p > 1e-3 for p in true] != [True] * 15
    assert notes(ax) == "Not drawn: exact zeros; values below the error of 0.001"

    ax = drawn(ct.sample(1, count=9, seed=1), exact=[-1e-3, 0.5])
    assert [math.nan, math.log10(0.5)] == curve(ax, 1)
    assert "negative values" in notes(ax)


def test_counts_of_zero_are_not_points():
    sample, exact = ct.sample(8, WIDE, count=50, seed=1), ct.distribution(8, WIDE, digits=6)
    ax = drawn(sample, exact=exact)
    assert ([0] + [math.nan] * 8, log10(exact)) == (curve(ax), curve(ax, 1))
    assert "counts of zero" in notes(ax)

    ax = drawn(ct.compare([ct.Network(np.zeros((8, 8)), [0] * 8, orientation="to-from")] * 3, WIDE))
    assert [math.nan] * 8 + [math.log10(3)] == curve(ax)
    assert log10(3 * p for p in exact) == curve(ax, 1)


def test_an_interval_from_zero_does_not_stretch_the_axis():
    ax = drawn(ct.sample(2, NEVER, count=1000, seed=1))
    low, high = ax.get_ylim()
    assert 1e-4 < low < 3 / 1000 < 1 < high < 10


def test_heat_maps_colour_by_the_exponent():
    law = ct.joint_distribution(8, WIDE, digits=6)
    (image,) = drawn(law).images
    assert log10(law.values()) == read(image.colorbar.ax, [image.get_array()[d, u] for u, d in law])

    swept = ct.sweep(8, WIDE, bias=["1e49", "1e50"], weight=[1, 2], m="N", digits=6, workers=1)
    (mesh,) = drawn(swept, kind="heatmap").collections
    assert log10(swept.probabilities) == read(mesh.colorbar.ax, mesh.get_array().T.ravel())
    assert log10(swept.probabilities[::2]) == curve(drawn(swept))


def test_tunes_curve_keeps_the_values_that_it_searched():
    found = ct.tune(8, WIDE, vary="bias", maximize=True, within=("5e49", "1e50"), digits=6)
    ax = drawn(found)
    assert log10([ct.probability(8, 8, WIDE)]) == read(ax, ax.lines[0].get_ydata()[-1:])
    assert log10([found.probability]) == curve(ax, 1)
    assert float(ax.lines[1].get_label().rpartition("e")[2]) < -308


@pytest.mark.parametrize("width", [Fraction(1, 10**50), Fraction(10**50)])
def test_a_density_past_either_end_of_the_doubles(width):
    ax = drawn(ct.box_power(9, 0, width))
    across, up = ax.lines[0].get_data()
    first = (across > 0) & (across < width)  # There it is x⁸/8!.
    assert 8 * np.log10(across[first]) - math.log10(40320) == read(ax, up[first])
    assert np.isnan(up[across < 0]).all()


@pytest.mark.parametrize("log", ["yes", 10, None])
def test_log_is_true_or_false(log):
    with pytest.raises(ct.InputError, match="log must be True or False"):
        ct.Normal().plot(log=log)


def test_a_picture_with_no_such_scale_refuses_it():
    with pytest.raises(ct.InputError, match="no option 'log'"):
        drawn(ct.mean_boundaries(2))


@pytest.mark.parametrize("limits", [(0.11, 0.19), (0.1, 0.13), (0.0095, 0.0105), (0.004, 0.03)])
def test_a_close_view_has_ticks_that_say_where_they_are(limits):
    ax = ct.distribution(3).plot(Figure().add_subplot(), log=True)
    ax.set_ylim(limits)
    ax.figure.draw_without_rendering()
    texts = [(tick.get_position()[1], tick.get_text()) for tick in ax.get_yticklabels(which="both")]
    shown = [(place, text) for place, text in texts if text and limits[0] <= place <= limits[1]]
    assert len(shown) >= 3
    for place, text in shown:
        factor, power = re.fullmatch(r"\$(?:(.*)\\times)?10\^\{(.*)\}\$", text).groups()
        assert place == pytest.approx(float(f"{factor or 1}e{power}"), rel=1e-9)
