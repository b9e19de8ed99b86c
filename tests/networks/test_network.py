"""`Network` and `Population`, and the dynamics."""

import pickle

import numpy as np
import pytest
import sympy
from CTRNN import CTRNN
from matplotlib.figure import Figure
from scipy.sparse import csr_array

import symctsn as ct
from symctsn.networks.network import Population

GOOD = {"weights": [[1, 2], [3, 4]], "biases": [5, 6], "orientation": "from-to"}


def test_weights_are_stored_to_from():
    assert ct.Network(**GOOD).weights.tolist() == [[1, 3], [2, 4]]
    assert ct.Network(**GOOD) == ct.Network(
        csr_array([[1, 3], [2, 4]]), [5, 6], orientation="to-from"
    )
    assert ct.Network(**GOOD) != ct.Network(**GOOD, gains=2)


@pytest.mark.parametrize("orientation", ["from-to", "to-from"])
def test_arrays_are_private_copies_and_stay_read_only(orientation):
    weights = np.eye(2)
    made = ct.Network(weights, [0, 0], orientation=orientation)
    weights[0, 0] = 9
    copied = pickle.loads(pickle.dumps(made))
    assert (made.weights[0, 0], copied, hash(copied)) == (1, made, hash(made))
    for version in (made, copied):
        arrays = (
            version.weights,
            version.biases,
            version.gains,
            version.time_constants,
            version.inputs,
        )
        assert not any(array.flags.writeable for array in arrays)
    with pytest.raises(AttributeError):
        made.biases = weights[0]


@pytest.mark.parametrize(
    ("inputs", "rows"),
    [
        (None, [[0, 0], [0, 0]]),
        ((0, 10), [[0, 10], [0, 10]]),
        (np.array([[0, 1], [2, 3]]), [[0, 1], [2, 3]]),
        ({2: ("-1/2", 3)}, [[0, 0], [-0.5, 3]]),
    ],
)
def test_ways_to_give_inputs(inputs, rows):
    assert ct.Network(**GOOD, inputs=inputs).inputs.tolist() == rows


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"orientation": None}, "'from-to' if .* 'to-from' if"),
        ({"weights": [[1, 2], [3]]}, "equal length"),
        ({"weights": [[1, 2, 3], [4, 5, 6]]}, "square"),
        ({"weights": np.zeros((0, 0))}, "square"),
        ({"weights": [[1, 2], [np.nan, 4]]}, r"finite, not nan at index \[1, 0\]"),
        ({"weights": [[1, 2j], [3, 4]]}, "real numbers"),
        ({"weights": [[1, 1e60], [3, 4]]}, "at most 1e.50"),
        ({"biases": [1, 2, 3]}, "one for each neuron"),
        ({"biases": None}, "real numbers"),
        ({"biases": ["a", "b"]}, "real numbers"),
        ({"time_constants": [1, 0]}, "above 0"),
        ({"gains": [1, np.inf]}, "finite"),
        ({"names": ["a", "a"]}, "named 'a'"),
        ({"names": "ab"}, "must be a list"),
        ({"names": ["a"]}, "give 2"),
        ({"inputs": [(0, 1)] * 3}, "3 input intervals for 2"),
        ({"inputs": [(0, 1), (2, 1)]}, "of '2' .* reversed"),
        ({"inputs": {"x": (0, 1)}}, "no neuron is named"),
    ],
)
def test_refusals(fault, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Network(**{**GOOD, **fault})


def test_a_population_is_a_sequence_of_its_networks():
    weights, biases = np.arange(12).reshape(3, 2, 2), np.arange(6).reshape(3, 2)
    shared = {"orientation": "from-to", "gains": [2, 3], "names": ["a", "b"]}
    population = Population(weights, biases, time_constants=biases + 1, **shared)
    networks = [
        ct.Network(weights[i], biases[i], time_constants=biases[i] + 1, name=i + 1, **shared)
        for i in range(3)
    ]
    assert list(population) == networks
    assert list(population[::-2]) == networks[::-2]
    assert pickle.loads(pickle.dumps(population)) == population
    with pytest.raises(ct.InputError, match="stack of square matrices"):
        Population(**GOOD)
    with pytest.raises(ct.InputError, match="give 3"):
        Population(weights, biases, labels=["one"], **shared)


def test_an_object_of_the_ctrnn_package_moves_as_it_does_there():
    random, theirs = np.random.default_rng(1), CTRNN(3, step_size=1e-3)
    theirs.weights = csr_array(random.uniform(-6, 6, (3, 3)))
    theirs.biases, theirs.taus, theirs.gains = [-1, 0.5, 1], [0.5, 1, 2], [1, -0.7, 1.5]
    theirs.outputs = np.array([0.2, 0.5, 0.9])
    ours, drive = ct.Network.from_ctrnn(theirs), [0.3, 0, -1]
    path = ours.simulate(3, start=theirs.states, drive=drive)
    assert path.outputs[0] == pytest.approx([0.2, 0.5, 0.9])
    for _ in range(3000):
        theirs.euler_step(drive)
    assert path.states[-1] == pytest.approx(theirs.states, abs=3e-3)
    assert ct.classify(theirs) == ct.classify(ours)
    assert ct.classify([theirs])[0].statuses == ct.classify(ours).statuses
    with pytest.raises(ct.InputError, match="CTRNN package"):
        ct.Network.from_ctrnn(ours)


def test_uncoupled_neurons_relax_exponentially_however_stiff():
    times = np.array([1e-7, 1, 30])
    free = ct.Network(
        np.zeros((3, 3)), [0, 1, 2], orientation="to-from", time_constants=times, inputs=(1, 3)
    )
    path = free.simulate(10, start=-1, sigmoid="tanh", points=21)
    assert path.states == pytest.approx(2 - 3 * np.exp(-path.times[:, None] / times), abs=1e-7)
    assert path.outputs == pytest.approx(np.tanh(path.states + np.arange(3)))


def test_a_failed_integration_is_an_error():
    with pytest.raises(ct.PrecisionError, match="tolerance"):
        ct.Network(**GOOD, time_constants=[1e-320, 1]).simulate(1)


def test_a_short_pulse_is_not_stepped_over():
    latch = ct.Network([[12]], [-6], orientation="to-from")
    assert latch.simulate(200).outputs[-1, 0] < 0.01
    assert latch.simulate(200, drive=lambda t: 20.0 * (150 < t < 151)).outputs[-1, 0] > 0.99


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", ["hill:100", sympy.exp(ct.x) / (1 + sympy.exp(ct.x))], ids=str)
def test_outputs_reach_the_rails_where_the_formula_overflows(sigmoid):
    pair = ct.Network(np.zeros((2, 2)), [-1e5, 1e5], orientation="to-from")
    assert pair.simulate(1, sigmoid=sigmoid).outputs[-1].tolist() == [0, 1]


@pytest.mark.slow
def test_neurons_labelled_with_a_wide_margin_end_near_their_rails():
    random, ends = np.random.default_rng(4), {"ON": [], "OFF": []}
    for _ in range(40):
        weights, biases = random.uniform(-5, 5, (3, 3)), random.uniform(-15, 15, 3)
        gains = random.choice([-1.5, 1, 2], 3)
        network = ct.Network(weights, biases, orientation="to-from", gains=gains)
        last = network.simulate(40, start=random.uniform(-20, 20, 3), points=2).outputs[-1]
        for neuron, output in zip(ct.classify(network), last, strict=True):
            if neuron.margin > 2:
                ends[neuron.status].append(output)
    assert max(ends["OFF"]) < 0.05
    assert min(ends["ON"]) > 0.95


def test_a_trajectory_prints_and_plots_its_outputs():
    path = ct.Network(**GOOD, names=["_a", "$b$"]).simulate(1, start=[-5, -9])
    assert " 0.5 " in repr(path)
    ax = ct.plot(path, Figure().add_subplot())
    assert np.array_equal([line.get_ydata() for line in ax.lines[-2:]], path.outputs.T)
    assert [label.get_text() for label in ax.get_legend().get_texts()] == ["_a", r"\$b\$"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"duration": 0}, "above 0"),
        ({"duration": 1e9}, "past the limit"),
        ({"points": 1}, "2 or more"),
        ({"points": 10**9}, "past the limit"),
        ({"start": [1, 2, 3]}, "starting states"),
        ({"drive": lambda t: np.nan if t > 0.5 else 0}, "drive must be finite"),
    ],
)
def test_simulation_refusals(options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Network(**GOOD).simulate(**{"duration": 1, **options})
