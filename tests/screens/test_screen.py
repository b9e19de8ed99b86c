"""Screens, against a plain loop over changed circuits, and against the networks that are drawn."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from support import circuits, close, damage_circuit, ranges

import symctsn as ct
from symctsn.networks.means import Totals


def by_loop(graph, ensemble, change, target):
    """The mean of M after a change and the difference, from whole distributions, with no clamp."""
    before = ct.distribution(graph, ensemble, digits=70).mean()
    if change == "cut":
        after = ct.distribution(graph.without(edges=[target]), ensemble, digits=70).mean()
        return after, after - before
    rule = (target, {"bias": 999 if change == "ON" else -999})
    biased = replace(ensemble, elements=[*ensemble.elements, rule])
    after = ct.distribution(graph, biased, digits=70).mean()
    own = ct.event_probability(graph, {target: "ACTIVE"}, ensemble, digits=70)
    return after, after - (before - own)


@pytest.mark.slow
@settings(max_examples=10)
@given(circuits(ranges(8), most=3), st.sampled_from(["OFF", "ON", "cut"]), st.booleans())
def test_against_a_plain_loop(circuit, change, center_crossing):
    graph, ensemble = circuit
    ensemble = replace(ensemble, couplings=(), center_crossing=center_crossing)
    rows = ct.screen(graph, ensemble, change=change, digits=15)
    edges = [(graph.names[i], graph.names[j]) for i, j in graph.edges]
    assert [row.target for row in rows] == (edges if change == "cut" else list(graph.names))
    for row in rows:
        mean, difference = by_loop(graph, ensemble, change, row.target)
        assert close(row.mean_active, mean, 14)
        assert close(row.difference, difference, 14) or max(abs(difference), row.difference) < 1e-40


@pytest.mark.slow
@pytest.mark.parametrize("center_crossing", [False, True])
@pytest.mark.parametrize("change", ["OFF", "ON", "cut"])
def test_a_sample_holds_the_exact_values(change, center_crossing):
    cell = damage_circuit().without(["Bcl2", "Bax", "Casp3", "CycD", "CycE", "growth", "p21"])
    ensemble = ct.Ensemble(bias=(-6, 6), center_crossing=center_crossing)
    drawn = ct.screen(cell, ensemble, change=change, count=6000, seed=1, confidence=0.9999)
    for exact, row in zip(ct.screen(cell, ensemble, change=change, digits=8), drawn, strict=True):
        assert row.target == exact.target
        assert row.mean_interval[0] < exact.mean_active < row.mean_interval[1]
        assert row.difference_interval[0] <= exact.difference <= row.difference_interval[1]


def test_every_row_changes_the_networks_that_sample_counts():
    graph, asked = ct.Architecture.chain(3), {"count": 300, "seed": 5}
    rows, before = ct.screen(graph, change="ON", **asked), ct.sample(graph, **asked).elements
    assert rows.baseline == pytest.approx(before.mean())
    for row in rows:
        clamped = ct.Ensemble(elements={row.target: {"clamp": "ON"}})
        after = ct.sample(graph, clamped, **asked).elements.mean()
        assert row.mean_active == pytest.approx(after)
        assert row.difference == pytest.approx(after - before.mean() + before[row.target].active)
    assert (rows[2].difference, rows[2].difference_interval) == (0, (0, 0))


@pytest.mark.parametrize("chance", [0.002, 0.03, 0.5])
def test_an_interval_covers_about_as_often_as_it_claims(chance):
    generator, covered = np.random.default_rng(1), 0
    for _ in range(400):
        totals = Totals()
        totals.add(generator.binomial(2, chance, 300))
        lower, upper = totals.interval(0.9, 0, 2)
        covered += lower <= 2 * chance <= upper
    assert covered > 345


def test_a_cut_keeps_the_laws_of_other_edges_and_may_have_its_own():
    graph = ct.Architecture.chain(3)
    rows = ct.screen(graph, ct.Ensemble(couplings={(0, 1): 7, (1, 2): (0, 3)}), change="cut")
    rest = ct.distribution(graph.without(edges=[(0, 1)]), ct.Ensemble(couplings={(1, 2): (0, 3)}))
    assert rows["0", "1"].mean_active == rest.mean()


@pytest.mark.slow
@pytest.mark.parametrize("change", ["ON", "cut"])
def test_only_interchangeable_elements_share_a_row(change):
    graph = ct.Architecture.layered([2, 3], recurrent=[1])
    ensemble = ct.Ensemble(elements={4: {"bias": (-2, 7)}})
    for row in ct.screen(graph, ensemble, change=change, digits=15):
        assert close(row.difference, by_loop(graph, ensemble, change, row.target)[1], 14)


def test_a_complete_network():
    rows = ct.screen(4)
    assert {row.mean_active for row in rows} == {ct.distribution(3).mean()}
    assert ct.screen(3, change="cut")[:] == ct.screen(ct.Architecture.complete(3), change="cut")[:]


def test_a_difference_that_is_zero():
    """It is exact if nothing is downstream. If terms cancel, it is only bounded, and says so."""
    silent = ct.Ensemble(elements={0: {"clamp": "OFF"}})
    cut, last = ct.screen(ct.Architecture.chain(2), silent, change="cut"), ct.screen(2, silent)[1]
    assert last.difference is sympy.S.Zero
    assert (cut[0].difference, cut[0].difference.error) == (0, 1e-60)
    assert "< 1e-60" in repr(cut)
    assert ct.screen(2, silent)[0].difference is sympy.S.Zero  # It was clamped so already.


def test_a_tiny_difference_has_its_digits():
    weak = ct.Ensemble(weight=(0, "1e-25"), self_weight=0)
    (row,) = ct.screen(ct.Architecture.chain(2), weak, change="cut", digits=12)
    # The sender is ACTIVE a fifth of the time, and then widens the ACTIVE biases by its weight.
    assert close(row.difference, -sympy.Rational(1, 5) * sympy.Rational("0.5e-25") / 20, 11)


@pytest.mark.slow
def test_its_table_picture_and_pickle():
    rows = ct.screen(damage_circuit(), digits=6)
    assert pickle.loads(pickle.dumps(rows)) == rows
    assert list(rows.to_frame().columns) == ["element", "mean_active", "difference"]
    ax = rows.plot(Figure().add_subplot())
    names = [label.get_text() for label in ax.get_yticklabels()]
    widths = [bar.get_width() for bar in ax.containers[0]]
    assert widths == pytest.approx([float(rows[name].difference) for name in names])
    assert (names[0], widths) == ("p53", sorted(widths, key=abs, reverse=True))
    with pytest.raises(ct.InputError, match="did you mean 'p53'"):
        rows["P53"]
    many = ct.screen(ct.Architecture.chain(70), count=20, seed=1)
    assert "the 30 largest differences of 70" in repr(many)
    assert len(many.plot(Figure().add_subplot()).containers[0]) == 40


@pytest.mark.slow
def test_the_command(run, refused):
    record = json.loads(run("screen 2 --change cut --count 50 --seed 3 --format json").out)
    expected = ct.screen(2, change="cut", count=50, seed=3)
    assert (record["seed"], record["baseline"]) == (3, expected.baseline)
    first = record["results"][0]
    assert (first["from"], first["to"], first["lower"]) == ("0", "1", expected[0][4][0])
    assert (
        str(ct.screen(2, change="ON", digits=5)[0].difference)
        in run("screen 2 --change on --digits 5").out
    )
    assert "choose from OFF, ON, cut" in refused("screen 2 --change delete")
    assert "give a count too" in refused("screen 2 --seed 1")
    assert "one or the other" in refused("screen 2 --count 9 --digits 5")
    assert "none to cut" in refused("screen 1 --change cut")
    assert "--count" in refused("screen 900")
    assert "smaller count" in refused("screen 300 --count 100000")
