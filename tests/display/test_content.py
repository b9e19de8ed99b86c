"""What each figure draws, against the captions and against formulas written out afresh."""

import math
import re
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.special import expit

import symctsn as ct
from symctsn.display.figures import regions, sizes

LOPSIDED = ct.Ensemble(bias=(-9, 5), weight=(-3, 7), self_weight=(-2, 12))
TANH = ct.Ensemble((-3, 2), (-1, 4), (-1, 3), sigmoid="tanh", connectivity=0.6)


def keyed(ax, start):
    """The one artist whose legend entry starts so."""
    handles, labels = ax.get_legend_handles_labels()
    (found,) = (h for h, label in zip(handles, labels, strict=True) if label.startswith(start))
    return found


def points(ax, start):
    return keyed(ax, start).get_xydata().T


def edge(sign, w):
    """The logistic function's Ĩ_L for the sign +1 and Ĩ_R for −1, as section 2 gives them."""
    big = np.maximum(w, 4)
    curved = sign * 2 * np.log((big**0.5 + (big - 4) ** 0.5) / 2)
    curved -= (big + sign * (big * (big - 4)) ** 0.5) / 2
    return np.where(w < 4, -2 if sign > 0 else 2 - w, curved)[()]


@pytest.mark.parametrize(("name", "w"), [("1A", 8), ("1B", 2)])
def test_figure_1_shows_equilibria_of_an_element_that_is_on(panel, name, w):
    ax = panel(name)
    net, output = points(ax, "stable")
    assert np.nanmax(abs(expit(w * output + net) - output)) < 1e-12
    assert points(ax, "ends")[0] == pytest.approx([edge(1, w), edge(-1, w)])
    assert keyed(ax, "range").get_x() > edge(-1, w)
    assert (np.isnan(net) == (w * output * (1 - output) > 1)).mean() > 0.999


@pytest.mark.slow
@pytest.mark.parametrize(("name", "sign"), [("2A", -1), ("2B", 1)])
def test_figure_2_shows_the_mean_clipped_edge(panel, name, sign):
    ax, w = panel(name), np.linspace(-5, 15, 4001)[:, None]
    straight = np.where((w <= 4) == (sign < 0), 2 - w, -2)
    for label, level in (("exact", edge(sign, w)), ("piecewise", straight)):
        inputs, drawn = points(ax, label)
        assert drawn == pytest.approx(((level - inputs + 10) / 20).clip(0, 1).mean(0), abs=3e-4)
        assert (drawn[0], drawn[-1]) == (1, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "ensemble", "mass"), [("3A", None, 1 / 4), ("3E", None, 0), ("3D", TANH, 0.4**3)]
)
def test_figure_3_has_histograms_that_follow_its_curves(panel, name, ensemble, mass):
    ax = panel(name, ensemble)
    bars = keyed(ax, "100,000")
    ends = [bar.get_x() + bar.get_width() for bar in bars]
    sampled = np.cumsum([bar.get_width() * bar.get_height() for bar in bars])
    grid, density = points(ax, "exact")
    exact = np.cumsum(np.diff(grid) * (density[1:] + density[:-1]) / 2)
    assert sampled == pytest.approx(np.interp(ends, grid[1:], exact), abs=0.006)
    assert sampled[-1] == pytest.approx(1 - mass, abs=0.005)
    stated = [float(Fraction(words.split()[1])) for t in ax.texts if (words := t.get_text())]
    assert stated == pytest.approx([mass] if mass else [])


def test_figure_3_has_section_8s_normal_density_on_one_scale(panel):
    first, middle = panel("3A"), panel("3E")
    assert first.get_ylim() == middle.get_ylim()
    grid, drawn = points(middle, "normal")
    mean, variance = 4 * -2.5, 400 / 12 + 4 * 0.5 * 2.5 * 100 / 12
    normal = np.exp(-((grid - mean) ** 2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)
    assert drawn == pytest.approx(normal)


def test_figure_4_has_samples_on_its_curve(panel):
    ax, caption = panel("4"), ct.Ensemble(self_weight=(-5, 15))
    n, exact = points(ax, "exact")
    sampled, shares = points(ax, "share")
    chance = np.interp(sampled, n, exact)
    assert (abs(shares - chance) < 4 * np.sqrt(chance * (1 - chance) / sizes.SAMPLES)).all()
    assert (shares != chance).all()
    for label, method in (("exact", "quadrature"), ("Gaussian", "gaussian")):
        expected = float(ct.probability(7, 7, caption, method=method))
        assert points(ax, label)[1][6] == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["2A", "4"])
def test_an_approximation_that_does_not_apply_is_left_out_with_a_note(panel, name):
    with pytest.warns(ct.SymctsnWarning, match="does not apply to the sigmoid erf"):
        ax = panel(name, ct.Ensemble(sigmoid="erf"))
    assert not any("approximation" in label for label in ax.get_legend_handles_labels()[1])


def test_figure_5_has_the_bounding_box_and_overlap_of_its_caption(panel):
    ax, left = panel("5A"), edge(1, 6)
    assert keyed(ax, "bounding").get_bbox().max == pytest.approx([left, left])
    assert keyed(ax, "its overlap").get_bbox().extents == pytest.approx([left - 1] * 2 + [left] * 2)
    assert len({text.get_text() for text in ax.texts}) == 9


def test_figure_5b_names_each_region_at_a_corner_of_it(panel):
    places = {text.get_text(): text.get_position_3d() for text in panel("5B").texts}
    weights = np.eye(3) * 5 + 1
    for off in ("", "1", "2", "3", "123"):
        place = np.array(places[rf"${{}}^3\mathcal{{Q}}^{{}}_{{{off}}}$"])
        network = ct.Network(weights, place - 0.01, orientation="to-from")
        statuses = ["OFF" if name in off else "ACTIVE" for name in "123"]
        assert list(ct.classify(network).statuses) == statuses


def test_figure_5s_solid_is_a_cube_less_a_corner_and_three_edges():
    cells = regions.Cells(3, ct.Sigmoid())
    sides = np.diff(cells.cuts)
    volumes, side = np.einsum("i,j,k", sides, sides, sides), edge(1, 6) - cells.cuts[0]
    solid = volumes[cells.region(*[ct.Status.OFF] * 3)].sum()
    assert solid == pytest.approx(side**3 - 2**3 - 3 * (side - 2))
    centre = volumes[cells.region(*[ct.Status.ACTIVE] * 3)].sum()
    assert centre == pytest.approx((edge(-1, 6) - edge(1, 6) + 2) ** 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("letter", "ranges"),
    [
        ("A", {}),
        ("B", {"bias": (-5, 5)}),
        ("C", {"bias": (-20, 20)}),
        ("D", {"weight": (-5, 5)}),
        ("E", {"weight": (-20, 20)}),
    ],
)
def test_figures_6_and_7_have_the_ranges_of_their_captions(panel, letter, ranges):
    ensemble, curves, means = ct.Ensemble(**ranges), panel(f"6{letter}"), panel(f"7{letter}")
    five = [float(value) for value in ct.distribution(5, ensemble)]
    at_five = [y for line in curves.lines for n, y in line.get_xydata() if n == 5]
    assert sorted(at_five) == pytest.approx(sorted(five * 2), rel=1e-6)
    assert points(curves, "$M = N - 1")[1][4] == pytest.approx(five[4], rel=1e-6)
    assert points(curves, "$M = 0")[1][4] == pytest.approx(five[0], rel=1e-6)
    upper = float(ct.mean_boundaries(5, ensemble).upper)
    assert points(means, r"$\langle u")[1][4] == pytest.approx(upper, rel=1e-6)
    assert keyed(means, "bias range").get_y() == float(ensemble.bias.lower)


def test_a_users_range_is_scaled_about_its_centre(panel):
    ax = panel("7C", LOPSIDED)
    assert keyed(ax, "bias range").get_bbox().intervaly == pytest.approx([-16, 12])
    assert "[−16, 12]" in ax.get_title()


def test_figure_8_builds_the_curve_from_its_factors(panel):
    factors, products = panel("8A"), panel("8B")
    (n, length), (_, power) = points(factors, "length"), points(factors, "width$")
    assert points(factors, "width:")[1][1:] ** (n[1:] - 1) == pytest.approx(power[1:], rel=1e-5)
    product, on, off, total = (line.get_ydata() for line in products.lines)
    assert product == pytest.approx(length * power, rel=1e-5)
    assert on == pytest.approx(n * product, rel=1e-5)
    assert total == pytest.approx(np.add(on, off), rel=1e-5)
    assert np.round(total, 3)[[0, 3, 10]].tolist() == [0.866, 0.108, 0.234]


def test_figure_8s_legend_gives_each_curve_as_the_paper_writes_it(panel):
    n, caption = 5, ct.Ensemble(bias=(-20, 20))

    def chi(found):
        side, off, on = found[1], int(found[2]), int(found[3])
        return str(ct.chi(side, on, n - 1 - on - off, caption, off=off))

    *curves, total = [*panel("8A").lines, *panel("8B").lines]
    for line in curves:
        formula = re.sub(r"\{\}_(.)\^N\\chi_(.)\^(.)", chi, line.get_label().split("$")[-2])
        for old, new in ((r"\times", "*"), (r"\,", "*"), ("^{N - 1}", "**4"), ("N", "5")):
            formula = formula.replace(old, new)
        assert line.get_ydata()[n - 1] == pytest.approx(float(sympy.S(formula)), rel=1e-5)
    assert r"P(\tilde{\mathcal{R}}_{N - 1}^N)" in total.get_label()


@pytest.mark.parametrize("name", ["A1A", "A1B"])
@pytest.mark.parametrize("ensemble", [None, LOPSIDED, TANH], ids=str)
def test_figure_a1_shades_the_share_that_its_title_gives(panel, name, ensemble):
    ax = panel(name, ensemble)
    across, up = keyed(ax, "the share").get_paths()[0].vertices.T
    area = abs(across @ np.roll(up, 1) - up @ np.roll(across, 1)) / 2
    box = keyed(ax, "self-weight")
    stated = float(ax.get_title().rpartition("=")[2])
    assert area / (box.get_width() * box.get_height()) == pytest.approx(stated, abs=1e-3)


def test_figure_a1_marks_where_the_curve_meets_the_bias_bounds(panel):
    ax = panel("A1A")
    marks = {text.get_text(): text.xy for text in ax.texts}
    for (w, level), bound in ((marks["$A_R$"], 3), (marks["$B_R$"], -3)):
        assert level == bound
        assert np.interp(w, *points(ax, r"$\tilde")) == pytest.approx(bound, abs=1e-3)
