"""A census, against exact probabilities, one network at a time, and `simulate`."""

import io
import json
import pickle

import numpy as np
import pytest
from scipy.stats import binomtest

import symctsn as ct
from symctsn.base import limits

pytestmark = pytest.mark.slow


def network(weights, biases=None, **more):
    """By default it is center-crossing."""
    biases = -np.sum(weights, axis=1) / 2 if biases is None else biases
    return ct.Network(weights, biases, orientation="to-from", **more)


CUSP, HOPF = network([[4]]), network([[4, -2], [2, 4]])
SWITCH, OSCILLATOR = network([[0, -8], [-8, 0]]), network([[4.5, 1], [-1, 4.5]])


@pytest.mark.parametrize("sigmoid", ["logistic", "tanh", "hill:3"])
def test_one_element_agrees_with_the_exact_probability(sigmoid):
    ensemble = ct.Ensemble(sigmoid=sigmoid)
    census = ct.portraits(1, ensemble, count=100_000, seed=1, confidence=0.999)
    lower, upper = census.intervals[2]
    assert lower < ct.probability(1, 1, ensemble, bistable=True, digits=8) < upper
    assert census.counts[2] == ct.sample(1, ensemble, seed=1, bistable=True).counts[1]
    assert (census.counts[0], census.undecided) == (0, 0)


@pytest.mark.parametrize(
    ("graph", "ensemble"),
    [
        (4, ct.Ensemble(sigmoid=ct.Sigmoid("tanh", "1/3"), input=(0, 2))),
        (ct.Architecture.layered([2, 3, 2], recurrent=[1]), ct.Ensemble(self_weight=(0, 16))),
        (30, ct.Ensemble(connectivity=0.03)),
    ],
    ids=["complete", "layers", "sparse"],
)
def test_it_counts_the_networks_of_draw_as_equilibria_does(graph, ensemble):
    drawing = {"count": 30, "seed": 2, "time_constant": (0.5, 10)}
    census = ct.portraits(graph, ensemble, input=0, **drawing)
    networks = ct.draw(graph, ensemble, **drawing)
    one_by_one = [ct.equilibria(net, input=0).stable.count(True) for net in networks]
    assert len(set(one_by_one)) > 1
    assert census.stable.tolist() == one_by_one == ct.portraits(networks, input=0).stable.tolist()
    assert census.active.tolist() == ct.classify(networks).active.tolist()


def test_the_figures_of_five_elements():
    census = ct.portraits(5, count=4000, seed=1, time_constant=(0.5, 10))
    assert sum(census.probabilities[2:]) == pytest.approx(0.14, abs=0.02)
    assert census.probabilities[0] == pytest.approx(0.011, abs=0.005)
    assert [part.count for part in census.by_m.values()] == [
        *ct.sample(5, count=4000, seed=1).counts
    ]
    assert sum(census.by_m[5].probabilities[2:]) == pytest.approx(0.18, abs=0.03)


def test_undecided_networks_are_apart_and_widen_the_intervals():
    census = ct.portraits([SWITCH, CUSP, OSCILLATOR, HOPF, SWITCH])
    assert census.stable.tolist() == [2, -1, 0, -1, 2]
    assert (census.counts, census.undecided, census.moving, census.seed) == (
        (1, 0, 2),
        2,
        None,
        None,
    )
    for hits, (lower, upper) in zip(census.counts, census.intervals, strict=True):
        assert lower == pytest.approx(binomtest(hits, 5).proportion_ci().low)
        assert upper == pytest.approx(binomtest(hits + 2, 5).proportion_ci().high)
    assert (census.by_m[1].counts, census.by_m[1].undecided) == ((), 1)
    assert "undecided" in repr(census)


def test_runs_see_a_cycle_beside_a_stable_equilibrium():
    # The third element is bistable, and when it is high it holds the oscillator still.
    weights = np.array([[4.5, 1, 20], [-1, 4.5, 20], [0, 0, 20]])
    both = network(weights, [-2.75, -1.75, -10])
    census = ct.portraits([both, SWITCH, OSCILLATOR, CUSP], starts=20, seed=1)
    assert (census.stable.tolist(), census.moving.tolist()) == ([1, 2, 0, -1], [1, 0, 1, 0])
    assert np.ptp(both.simulate(300, start=[3, 2, 0]).outputs[500:, 0]) > 0.3
    assert "estimate" in repr(census)
    assert "200 times the largest time constant" in repr(census)


def test_runs_disturb_no_draw_and_repeat_for_a_seed():
    plain = ct.portraits(3, count=200, seed=3)
    first, second = (ct.portraits(3, count=200, seed=3, starts=2) for _ in range(2))
    assert first == second
    assert first.stable.tolist() == plain.stable.tolist()
    assert first.moving[first.stable == 0].all()
    assert first.moving.mean() < 0.05


def test_m_is_for_an_interval_that_holds_the_input():
    lone = network([[6]], [-9])
    assert [
        (c.active[0], c.stable[0]) for c in (ct.portraits(lone), ct.portraits(lone, input=6))
    ] == [
        (0, 1),
        (1, 2),
    ]


def test_a_batch_with_too_many_equilibria_is_split(monkeypatch):
    networks = [network(8 * np.eye(3))] * 20 + [network(8 * np.eye(5))]
    monkeypatch.setattr(limits, "MAX_STATES", 200)
    with pytest.warns(ct.SymctsnWarning, match="1 network counted as undecided") as caught:
        assert ct.portraits(networks).stable.tolist() == [8] * 20 + [-1]
    assert caught[0].filename == __file__


def test_too_much_work_is_refused(monkeypatch):
    with pytest.raises(ct.LimitError, match=r"minutes; give about [\d,]+ networks"):
        ct.portraits(10, count=10**7, seed=1)
    with pytest.raises(ct.LimitError, match="limit of 1000 for starts"):
        ct.portraits(network(np.eye(2), time_constants=[1, 1e4]), starts=1)
    monkeypatch.setattr(limits, "BRIEF_SEARCH_SECONDS", 0.02)
    with pytest.raises(ct.LimitError, match="240 couplings"):
        ct.portraits(30, seed=1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 2, "ensemble": ct.Ensemble(input=(0, 1))}, "name its value"),
        ({"n": 2, "sigmoid": "tanh"}, "give it to the ensemble"),
        ({"n": 2, "starts": -1}, "starts"),
        ({"n": [SWITCH], "count": 3}, "count is for drawing"),
        ({"n": "nets.npz"}, "read_networks"),
        ({"n": []}, "no networks"),
        ({"n": [2, 3]}, "not a network"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.portraits(**arguments)


def test_its_formats_picture_and_pickle():
    from matplotlib.figure import Figure

    census = ct.portraits(2, count=500, seed=1, time_constant=(1, 2))
    record = json.loads(census.to_json())
    overall = [row for row in record["results"] if row["m"] == "all"]
    assert [row["count"] for row in overall] == [*census.counts]
    assert (record["seed"], record["time_constant"]) == (1, ["1", "2"])
    assert pickle.loads(pickle.dumps(census)) == census
    bars = census.plot(Figure().add_subplot()).containers
    heights = {bar.get_label(): [patch.get_height() for patch in bar] for bar in bars}
    assert heights["1"] == [part.probabilities[1] for part in (census, *census.by_m.values())]
    for result in (census.by_m[2], ct.portraits(CUSP)):
        result.plot(Figure().add_subplot(), log=True).figure.savefig(io.BytesIO())
