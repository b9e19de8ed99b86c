"""Each element's chances in graphs that are too large or too wide to solve whole."""

import json
import pickle
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.stats import binomtest
from support import close, damage_circuit

import symctsn as ct
from symctsn.base import limits
from symctsn.questions import marginals


def organism(regulators, genes, seed):
    """Regulators in layers, with a few loops; and genes that each heed one or two of them."""
    generator = random.Random(seed)
    edges = {(generator.randrange(i), i) for i in range(1, regulators)}
    edges |= {(j, i) for i, j in generator.sample(sorted(edges), 2)}
    for gene in range(regulators, regulators + genes):
        edges |= {(generator.randrange(regulators), gene) for _ in range(2)}
    signs = {edge: generator.choice([1, 1, -1]) for edge in sorted(edges)}
    n = regulators + genes
    return ct.Architecture(n, edges, [f"g{i}" for i in range(n)], signs=signs, self_loops={0: -1})


@pytest.fixture(scope="module")
def large():
    return ct.element_probabilities(organism(5, 1200, seed=1), digits=10)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_portions_give_what_the_whole_does(monkeypatch, seed):
    graph = organism(5, 12, seed)
    ensemble = ct.Ensemble(elements={9: {"bias": (0, 3)}, seed % 17: {"clamp": "ON"}})
    whole = ct.element_probabilities(graph, ensemble)
    with monkeypatch.context() as patch:
        patch.setattr(limits, "MAX_ELEMENTS", 6)
        divided = ct.element_probabilities(graph, ensemble)
    assert list(divided) == list(whole)
    assert divided.mean() == whole.mean() == ct.distribution(graph, ensemble).mean()


@pytest.mark.slow
def test_a_slow_whole_is_divided_only_if_that_is_quicker(monkeypatch):
    expected = [ct.element_probabilities(graph) for graph in (organism(4, 60, 1), damage_circuit())]
    monkeypatch.setattr(marginals, "_WORTH_DIVIDING_SECONDS", 0)
    assert [ct.element_probabilities(each.architecture) for each in expected] == expected


@pytest.mark.slow
def test_past_the_limit_on_n(large):
    graph = large.architecture
    drawn = ct.sample(graph, count=3000, seed=1).elements
    for element in range(0, graph.n, 97):
        assert large[element] == ct.element_probabilities(graph, elements=element, digits=10)[0]
        hits = round(drawn[element].active * 3000)
        assert binomtest(hits, 3000, float(large[element].active)).pvalue > 1e-4
    assert close(large.mean(), sum(chances.active for chances in large), 8)


@pytest.mark.slow
def test_a_long_table_is_sorted_and_folded(large):
    lines = repr(large).splitlines()
    rows = [line for line in lines if line.startswith(("g", "…"))]
    assert len(rows) == 31
    shares = [float(row.split()[-3]) for row in rows if row.startswith("g")]
    assert shares == sorted(shares, reverse=True)
    assert shares[0] == pytest.approx(float(max(chances.active for chances in large)))
    alike = sum(int(row.split()[2]) for row in rows if " alike " in row)
    assert 30 + alike + int(rows[15].split()[1].replace(",", "")) == 1205
    assert f"The mean number ACTIVE is {large.mean()}, of 1,205." in lines
    assert len(large.to_csv().splitlines()) == 1206
    assert json.loads(large.to_json())["mean_active"] == str(large.mean())


@pytest.mark.slow
def test_a_large_graph_is_drawn_as_bars(large):
    ax = large.plot(Figure().add_subplot())
    active, on, off = ax.containers
    names = [label.get_text().split()[0] for label in ax.get_yticklabels()]
    for bars, status in [(active, "active"), (on, "on"), (off, "off")]:
        expected = [float(getattr(large[name], status)) for name in names[: len(bars)]]
        assert [bar.get_width() for bar in bars] == pytest.approx(expected)
    small = ct.element_probabilities(damage_circuit()).plot(Figure().add_subplot(), kind="bars")
    assert {label.get_text() for label in small.get_yticklabels()} == set(damage_circuit().names)


@pytest.mark.slow
def test_a_refusal_names_the_elements_that_are_too_wide():
    generator = random.Random(1)
    knot = {(i, j) for i in range(2, 32) for j in range(2, 32) if generator.random() < 0.4}
    edges = [(0, 1), (1, 2), (1, 34), (31, 32), (31, 33), *knot]
    graph = ct.Architecture(35, edges, [f"g{i}" for i in range(35)])
    named = r"32 elements .*'g2', .*'g33'; for the other 3"
    with pytest.raises(ct.LimitError, match=named) as info:
        ct.element_probabilities(graph)
    error = pickle.loads(pickle.dumps(info.value))
    assert error.elements == graph.names[2:34]
    rest = [name for name in graph.names if name not in error.elements]
    chain = ct.element_probabilities(ct.Architecture.chain(3))
    assert list(ct.element_probabilities(graph, elements=rest)) == list(chain)
    # A clamp cuts what is behind it.
    clamped = ct.Ensemble(elements={"g31": {"clamp": "OFF"}})
    assert ct.element_probabilities(graph, clamped, elements=["g32"])[0] == chain[0]


def test_the_refused_end_of_a_long_chain_is_found(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ELEMENTS", 7)
    graph = ct.Architecture(40, [*pairwise(range(39)), (37, 39)])
    with pytest.raises(ct.LimitError) as info:
        ct.element_probabilities(graph)
    assert info.value.elements == graph.names[7:]


def test_a_result_of_an_earlier_release_has_a_mean_too():
    chances = ct.element_probabilities(ct.Architecture.ring(4), digits=5, elements=[2, 0])
    assert replace(chances, _mean=None).mean() == chances.mean()
    assert close(chances.mean(), ct.distribution(ct.Architecture.ring(4)).mean() / 2, 4)


def test_a_sample_has_an_interval_for_each_chance():
    sample = ct.sample(ct.Architecture.chain(3), count=500, seed=1, confidence=0.9)
    for shares, intervals in zip(sample.elements, sample.elements.intervals, strict=True):
        for share, interval in zip(shares, intervals, strict=True):
            assert interval == pytest.approx(binomtest(round(500 * share), 500).proportion_ci(0.9))
    frame = sample.elements.to_frame()
    assert frame["off_upper"][2] == sample.elements.intervals[2].off[1]
    assert ct.element_probabilities(3).intervals is None


def test_a_percentage_shows_no_digit_that_the_value_lacks():
    assert "26.3%" in repr(ct.element_probabilities(1, digits=3))
    assert "%" not in repr(ct.element_probabilities(1, digits=2))
