"""`classify`, against Eq. 2.1 in exact fractions and against the dynamics' own symmetries."""

import pickle
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import symctsn as ct
from symctsn.display.plots import classification
from symctsn.networks import couplings
from symctsn.networks.network import Population


def columns(result):
    return result._table().by_column()


def network(weights, biases, **options):
    return ct.Network(weights, biases, orientation="to-from", **options)


def random_population(size, n, seed=0, **options):
    random = np.random.default_rng(seed)
    weights, biases = random.uniform(-8, 8, (size, n, n)), random.uniform(-12, 12, (size, n))
    return Population(weights, biases, orientation="to-from", **options)


def by_definition(weights, biases, inputs, low, corner):
    """Status, l, u and round, for self-weights below w* and rails at `low` and 1."""
    outputs = {"ON": [1], "OFF": [low], "ACTIVE": [low, 1]}
    statuses, rounds = ["ACTIVE"] * len(biases), [None] * len(biases)
    for step in count(1):
        neurons = []
        for i, row in enumerate(weights):
            terms = [[w * o for o in outputs[statuses[j]]] for j, w in enumerate(row) if j != i]
            lower = -corner - low * row[i] - sum(map(max, terms)) - inputs[i][1]
            upper = corner - row[i] - sum(map(min, terms)) - inputs[i][0]
            status = "ON" if biases[i] > upper else "OFF" if biases[i] < lower else "ACTIVE"
            rounds[i] = rounds[i] or (None if status == "ACTIVE" else step)
            neurons.append((status, lower, upper, rounds[i]))
        if statuses == (statuses := [neuron[0] for neuron in neurons]):
            return neurons


def tenths(least, most):
    return st.integers(least, most).map(lambda k: Fraction(k, 10))


@pytest.mark.slow
@settings(max_examples=150)
@given(st.data(), st.integers(1, 5), st.sampled_from([("logistic", 0, 2), ("tanh", -1, 1)]))
def test_decimals_are_classified_as_exact_fractions_are(data, n, kind):
    def row(values, size=n):
        return st.lists(values, min_size=size, max_size=size)

    sigmoid, low, corner = kind
    weights = data.draw(row(row(tenths(-4, 4))))
    biases = [b + corner * (1 if b > 0 else -1) for b in data.draw(row(tenths(-8, 8)))]
    inputs = data.draw(row(row(tenths(-1, 1), 2).map(sorted)))
    result = ct.classify(network(weights, biases, inputs=inputs), sigmoid=sigmoid)
    expected = by_definition(weights, biases, inputs, low, corner)
    for neuron, bias, (status, lower, upper, step) in zip(result, biases, expected, strict=True):
        margin = max(bias - upper, lower - bias)
        assert (neuron.status, neuron.round, np.sign(neuron.margin)) == (
            status,
            step,
            np.sign(margin),
        )
        assert neuron[2:5] == pytest.approx((lower, upper, margin), abs=1e-12)


def test_rounding_does_not_break_a_tie_and_a_real_difference_does():
    def status(bias):
        return ct.classify(network([[0] * 3, [0] * 3, [0.1, 0.2, 0]], [9, 9, bias]))[2]

    assert (status(1.7).status, status(1.7).margin, status(1.7).upper) == ("ACTIVE", 0, 1.7)
    assert status(1.7 + 1e-13).status == "ON"
    assert (status(-2.3).status, status(-2.3 - 1e-13).status) == ("ACTIVE", "OFF")


def test_a_huge_weight_from_an_off_neuron_hides_nothing():
    result = ct.classify(network([[0, 0], [-1e40, 0]], [-9, 2.001]))
    assert result.statuses == ("OFF", "ON")
    assert (result[1].upper, result[1].round) == (2, 2)


def test_boundaries_on_the_fold_are_the_papers():
    w, root = 9, np.sqrt(9 * 5)
    log = 2 * np.log((np.sqrt(w) + np.sqrt(w - 4)) / 2)
    (neuron,) = ct.classify(network([[w]], [-4]))
    assert (neuron.lower, neuron.upper) == pytest.approx(
        (log - (w + root) / 2, -log - (w - root) / 2)
    )


def test_a_cascade_takes_a_round_for_each_neuron():
    result = ct.classify(network(9 * np.eye(300, k=-1), [5] + [-4] * 299))
    assert [(neuron.status, neuron.round) for neuron in result] == [
        ("ON", k + 1) for k in range(300)
    ]


def test_orientation_matters():
    weights, biases = [[0, 9], [0, 0]], [3, -4]
    assert ct.classify(ct.Network(weights, biases, orientation="from-to")).statuses == ("ON", "ON")
    assert ct.classify(network(weights, biases)).statuses == ("ON", "OFF")


@pytest.mark.parametrize("sigmoid", ["logistic", "arctan"])
def test_a_gain_on_every_neuron_is_a_gain_on_the_sigmoid(sigmoid):
    plain, steep = random_population(60, 3), random_population(60, 3, gains=2.5)
    ours = columns(ct.classify(steep, sigmoid=sigmoid, inputs=(-1, 2)))
    theirs = columns(ct.classify(plain, sigmoid=ct.Sigmoid(sigmoid, 2.5), inputs=(-1, 2)))
    assert (ours["status"], ours["round"]) == (theirs["status"], theirs["round"])
    assert ours["lower"] + ours["upper"] == pytest.approx(theirs["lower"] + theirs["upper"])


def test_negative_gains_mirror_the_network():
    """tanh(−s) = −tanh(s): negate the gains and the weights, and ON and OFF change places."""
    plain = random_population(200, 3)
    mirrored = Population(-plain.weights, plain.biases, orientation="to-from", gains=-1)
    ours, theirs = (
        columns(ct.classify(member, sigmoid="tanh", inputs=(-1, 2))) for member in (mirrored, plain)
    )
    swap = {"ON": "OFF", "OFF": "ON", "ACTIVE": "ACTIVE"}
    assert set(ours["status"]) == set(swap)
    assert ours["status"] == [swap[status] for status in theirs["status"]]
    for name in ("lower", "upper", "margin"):
        assert ours[name] == pytest.approx(theirs[name])


@pytest.mark.parametrize("gain", [0.0, -0.0])
def test_a_neuron_of_zero_gain_stays_at_the_sigmoid_of_zero(gain):
    lone = network([[7]], [50], gains=[gain])
    assert ct.classify(lone)[0][1:5] == ("ACTIVE", -np.inf, np.inf, -np.inf)
    assert (ct.classify(lone, sigmoid="hill")[0].status) == "OFF"
    assert ct.classify(lone, sigmoid="hill")[0].margin == np.inf


def test_inputs_override_in_order():
    sensors = network(np.zeros((3, 3)), [-5] * 3, names=["a", "b", "c"], inputs={"c": (8, 9)})
    assert ct.classify(sensors).statuses == ("OFF", "OFF", "ON")
    assert ct.classify(sensors, inputs=(0, 10)).active == 3
    assert ct.classify(sensors, input_of={"a": (0, 10)}).statuses == ("ACTIVE", "OFF", "ON")
    result = ct.classify(sensors, inputs=("0", "10"), input_of={"b": (0, "1/2")})
    assert [neuron.input for neuron in result] == [(0, 10), (0, 0.5), (0, 10)]
    assert result["b"].status is ct.Status.OFF


def test_many_networks_give_what_each_gives_alone(monkeypatch):
    monkeypatch.setattr(couplings, "BATCH_VALUES", 50)
    big, small = random_population(11, 4), random_population(3, 2, names=["u", "v"])
    driven = network([[1]], [-5], inputs=(0, 9), name="driven")
    result = ct.classify(iter([small[0], big, driven, big[3], small[:0], small[1:], small[2]]))
    alone = [
        ct.classify(member) for member in (small[0], *big, driven, big[3], *small[1:], small[2])
    ]
    assert list(result) == alone
    assert result.active.tolist() == [member.active for member in alone]
    assert list(result[15:2:-3]) == alone[15:2:-3]
    assert result[-1] == alone[-1]
    rows = [(c.name, n.name, n.status, n.bias, *n[2:6], *n.input) for c in alone for n in c]
    assert list(zip(*columns(result).values(), strict=True)) == rows
    assert columns(alone[1]) == columns(result[1:2])


def test_no_networks_give_an_empty_result():
    result = ct.classify([])
    assert (len(result), result.active.tolist(), columns(result)["status"]) == (0, [], [])
    assert "0 networks" in repr(result)


def test_results_are_values_and_names_stay_text():
    one = ct.classify(network([[0]], [3], names=["<b>\x1b"]))
    many = ct.classify(random_population(5, 2))
    assert pickle.loads(pickle.dumps((one, many))) == (one, many)
    assert "\x1b" not in repr(one)
    assert "<b>" not in one._repr_html_()
    assert "5 networks<br>External input assumed: [0, 0]" in many._repr_html_()


def test_plots_show_the_ranges_and_the_tallies():
    many = ct.classify(random_population(20, 3))
    ax = ct.plot(many[0], Figure().add_subplot())
    spans = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in ax.patches]
    assert np.array(spans) == pytest.approx(np.array([neuron[2:4] for neuron in many[0]]))
    classification.draw(many, ax := Figure().add_subplot())
    assert sum(bar.get_width() for bar in ax.containers[2]) == many.active.sum()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"input_of": {"S1": (0, 1)}}, "no neuron is named 'S1'; the names are '1', '2'"),
        ({"input_of": [(0, 1)]}, "must map names"),
        ({"inputs": (1, 0)}, "reversed"),
        ({"inputs": 3}, "must be a pair"),
        ({"inputs": (0, float("inf"))}, "finite"),
        ({"sigmoid": "relu"}, "unknown sigmoid"),
        ({"networks": "best.ns"}, "read_networks"),
        ({"networks": np.eye(2)}, "not a network"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.classify(**{"networks": network(np.eye(2), [0, 0]), **options})


def test_a_mask_chooses_networks_and_their_classifications():
    weights = np.random.default_rng(0).uniform(-9, 9, (40, 3, 3))
    population = ct.Population(weights, weights[:, 0], orientation="from-to")
    classified = ct.classify(population)
    mask = classified.active == 3
    assert 0 < mask.sum() < 40
    for chosen in (mask, mask.tolist(), np.flatnonzero(mask)):
        assert list(population[chosen]) == [n for n, k in zip(population, mask, strict=True) if k]
        assert classified[chosen] == ct.classify(population[chosen])
        assert set(classified[chosen].active) == {3}
    assert len(population[~np.ones(40, bool)]) == len(classified[[]].to_frame()) == 0
    for whole in (population, classified):
        with pytest.raises(ct.InputError, match="mask has 39 entries"):
            whole[mask[1:]]
        with pytest.raises(ct.InputError, match="boolean mask or by positions"):
            whole[[0.5]]


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", ["logistic", "tanh"])
def test_a_large_network_gives_in_parts_what_it_gives_whole(sigmoid, monkeypatch):
    random = np.random.default_rng(3)
    weights = random.integers(-3, 4, (20, 30, 30)) * (random.random((20, 30, 30)) < 0.2)
    biases, gains = random.integers(-9, 10, (20, 30)), random.choice([-1, 0, 1, 2], (20, 30))
    networks = ct.Population(weights, biases, gains=gains, orientation="from-to")
    whole = ct.classify(networks, sigmoid=sigmoid)
    assert max(neuron.round or 0 for network in whole for neuron in network) > 3
    monkeypatch.setattr(couplings, "BATCH_VALUES", 100)
    assert ct.classify(networks, sigmoid=sigmoid) == whole
    assert ct.classify(list(networks), sigmoid=sigmoid) == whole
