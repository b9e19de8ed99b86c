"""The interface of `sample`: seeds, intervals, memory and refusals."""

import pickle
import tracemalloc

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.stats import binomtest

import symctsn as ct
from symctsn.networks import couplings


def test_a_seed_repeats_its_result_and_another_does_not():
    first = ct.sample(4, count=2000, seed=5)
    assert first == ct.sample("4", count="2e3", seed=np.int64(5))
    assert first.counts != ct.sample(4, count=2000, seed=6).counts


def test_a_fresh_seed_is_reported():
    first, second = ct.sample(4, count=2000), ct.sample(4, count=2000)
    assert first.seed != second.seed
    assert ct.sample(4, count=2000, seed=first.seed) == first


@pytest.mark.slow
@pytest.mark.parametrize("bistable", [False, True])
def test_the_size_of_a_batch_changes_nothing(monkeypatch, bistable):
    options = {"count": 300, "seed": 0, "bistable": bistable}
    ensemble = ct.Ensemble(self_weight=(0, 12), connectivity=0.5)
    whole = ct.sample(3, ensemble, **options)
    monkeypatch.setattr(couplings, "BATCH_VALUES", 25)
    assert ct.sample(3, ensemble, **options) == whole


def test_a_complete_architecture_draws_the_same_networks():
    graph = ct.Architecture.complete(5)
    by_graph, by_size = (ct.sample(n, count=999, seed=2) for n in (graph, 5))
    assert (by_graph.counts, by_graph.elements) == (by_size.counts, by_size.elements)


@pytest.mark.parametrize("confidence", [0.95, 0.5, 0.999])
@pytest.mark.parametrize("ensemble", [None, ct.Ensemble(bias=(40, 50))])
def test_intervals_are_exact_binomial(ensemble, confidence):
    result = ct.sample(3, ensemble, count=200, seed=1, confidence=confidence)
    assert sum(result.counts) == result.count == 200
    for hits, share, interval in zip(
        result.counts, result.probabilities, result.intervals, strict=True
    ):
        assert share == hits / 200
        assert interval == pytest.approx(binomtest(hits, 200).proportion_ci(confidence), rel=1e-8)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_count():
    def peak(count):
        tracemalloc.start()
        try:
            ct.sample(10, count=count, seed=1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(100_000) < 1.3 * peak(5000)


def test_a_large_graph_has_the_chances_of_its_parts():
    pairs = ct.Architecture(302, [(i, i + 1) for i in range(0, 302, 2)])
    result = ct.sample(pairs, count=2000, seed=3)
    shares = np.array(result.elements).reshape(151, 2, 3).mean(axis=0)
    exact = np.array(ct.element_probabilities(ct.Architecture.chain(2)), float)
    assert shares == pytest.approx(exact, abs=0.004)
    assert np.dot(result.probabilities, range(303)) == pytest.approx(151 * shares[:, 2].sum())


def test_bistable_has_no_element_frequencies():
    assert ct.sample(2, count=10, bistable=True).elements is None


def test_a_difference_below_doubles_is_warned_of():
    bias = "2.00000000000000000001"
    with pytest.warns(ct.SymctsnWarning, match="counted as ties"):
        ct.sample(1, ct.Ensemble(bias=(bias, bias), self_weight=(0, 0)), count=10)


def test_the_result_is_a_value():
    result = ct.sample(ct.Architecture.ring(3), count=50, seed=7)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "seed 7" in repr(result)
    assert f">{result.counts[3]}</td>" in result._repr_html_()
    with pytest.raises(AttributeError):
        result.count = 1


def test_the_plot_shows_the_frequencies_and_the_exact_values():
    result, exact = ct.sample(3, count=50, seed=7), ct.distribution(3)
    ax = ct.plot(result, Figure().add_subplot(), exact=exact)
    assert tuple(bar.get_height() for bar in ax.patches) == result.probabilities
    assert list(ax.lines[0].get_ydata()) == [float(value) for value in exact]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 0}, "N must be"),
        ({"n": 10**9}, "at most 4000"),
        ({"count": 0}, "count must be"),
        ({"count": 2.5}, "count must be"),
        ({"count": 10**400}, "past the limit"),
        ({"seed": -1}, "seed must be"),
        ({"seed": "abc"}, "seed must be"),
        ({"seed": np.random.default_rng(0)}, "seed must be"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"confidence": float("nan")}, "finite"),
        ({"bistable": "no"}, "True or False"),
        ({"ensemble": (-1, 1)}, "Ensemble"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.sample(**{"n": 3, **arguments})


CASCADE = ct.Ensemble(bias=-5, weight=(9, 10), self_weight=0, elements={0: {"bias": (-10, 10)}})


@pytest.mark.slow
def test_a_long_table_folds_what_was_never_drawn():
    drawn = ct.sample(ct.Architecture.chain(421), CASCADE, count=1000, seed=1)
    lines = repr(drawn).splitlines()
    assert len(lines) < 10
    assert any(line.split()[:4] == ["1", "to", "420", "0"] for line in lines)
    assert len(drawn.to_csv().splitlines()) == 423


@pytest.mark.slow
def test_wider_batches_draw_the_same_networks(monkeypatch):
    graph = ct.Architecture.chain(421)
    wide = ct.sample(graph, CASCADE, count=1500, seed=1)
    monkeypatch.setattr("symctsn.networks.draws._WIDER", 1)
    assert ct.sample(graph, CASCADE, count=1500, seed=1) == wide


@pytest.mark.slow
def test_a_long_cascade_lowers_the_count_that_is_allowed():
    def most(ensemble):
        with pytest.raises(ct.LimitError) as refusal:
            ct.sample(ct.Architecture.chain(3000), ensemble, count=10**12)
        return int(str(refusal.value).split("at most ")[1].split()[0])

    assert 4 * most(CASCADE) < most(ct.Ensemble())


def test_the_mean_is_that_of_the_networks():
    laws = ct.Ensemble(self_weight=(0, 10))
    networks = ct.draw(2, laws, count=500, seed=1)
    active = ct.classify(networks).active
    assert ct.sample(2, laws, count=500, seed=1).mean() == pytest.approx(active.mean(), rel=1e-14)
    is_bistable = (networks.weights.diagonal(axis1=1, axis2=2) > 4).all(axis=1)
    bistable = ct.sample(2, laws, count=500, seed=1, bistable=True)
    assert bistable.mean() == pytest.approx(active[is_bistable].mean(), rel=1e-14)
    with pytest.raises(ct.InputError, match="has no mean"):
        ct.sample(2, ct.Ensemble(self_weight=0), count=5, bistable=True).mean()


@pytest.mark.slow
def test_the_interval_of_the_mean_covers_and_is_narrow():
    law = ct.distribution(3, digits=8)
    ends = np.array([ct.sample(3, count=5000, seed=seed).mean_interval() for seed in range(30)])
    assert ((ends[:, 0] < float(law.mean())) & (float(law.mean()) < ends[:, 1])).sum() >= 26
    normal_width = 2 * 1.96 * (float(law.variance()) / 5000) ** 0.5
    assert np.ptp(ends, axis=1) == pytest.approx(normal_width, rel=0.05)
    assert ct.sample(3, count=1).mean_interval() == (0, 3)


def test_the_interval_of_the_mean_allows_for_what_was_never_drawn():
    rare = ct.Ensemble(bias=ct.Mixture([(0, "999/1000"), (50, "1/1000")]), self_weight=0)
    result = ct.sample(1, rare, count=100, seed=2)
    lower, upper = result.mean_interval()
    assert result.counts == (0, 100)
    assert lower < 0.999 < upper == 1
