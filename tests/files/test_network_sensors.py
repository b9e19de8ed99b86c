"""Sensors, in tables and in neat-python's exports."""

import json
import math
import pickle

import numpy as np
import pytest

import symctsn as ct
from symctsn import read_networks

TABLE = (
    "bias1,bias2,w_1->1,w_1->2,w_2->1,w_2->2,w_eye->1,w_EYE->2,w_ear->2,w_2->leg\n"
    "3,-4,0,9,0,0,-8,0,1,7\n3,-4,0,9,0,0,2,0.5,-1,7\n"
)
ACTIVATIONS = {
    "sigmoid": lambda z: 1 / (1 + math.exp(-5 * z)),
    "tanh": lambda z: math.tanh(2.5 * z),
}
NODES = {7: (0.6, 2.0), 0: (-0.3, -0.5), 3: (0.1, 1.0)}  # A bias, and a response.
LINKS = {(-1, 7): 0.25, (7, 0): 0.4, (0, 3): -0.3, (3, 3): 0.2, (3, 7): 0.1, (-2, 3): 1.0}


def export(activations=("sigmoid",) * 3, nodes=NODES, links=LINKS, **more):
    def node(key, kind, activation, bias=0.0, response=1.0):
        functions = {"activation": activation, "aggregation": "sum"}
        named = {role: {"name": name, "custom": False} for role, name in functions.items()}
        return {"id": key, "type": kind, "bias": bias, "response": response, **named}

    listed = [node(k, "hidden", a, *nodes[k]) for k, a in zip(nodes, activations, strict=True)]
    connections = [
        {"from": a, "to": b, "weight": w, "enabled": True} for (a, b), w in links.items()
    ]
    document = {
        "format_version": "1.0",
        "network_type": "ctrnn",
        "nodes": listed + [node(key, "input", "identity") for key in (-1, -2)],
        "connections": [*connections, {"from": 0, "to": 7, "weight": 99, "enabled": False}],
    }
    return json.dumps(document | more, indent=1)


def test_each_network_widens_its_own_inputs(saved, noted):
    sensors = {"Eye": (0, 1), "ear": (-1, 2)}
    networks, notes = noted(read_networks, saved(TABLE), sensors=sensors)
    assert notes.endswith("ignored the column 'w_2->leg'")
    assert networks.sensed.tolist() == [[[-8, 0], [-1, 2]], [[0, 2], [-2, 1.5]]]
    assert pickle.loads(pickle.dumps(networks[1:]))[0] == networks[1]
    assert noted(read_networks, saved(TABLE))[0] != networks
    assert ct.classify(networks).active.tolist() == [2, 0]
    for found in (
        ct.classify(networks, inputs=(1, 2), input_of={"2": (0, 10)})[1],
        ct.classify(networks[1], inputs=(1, 2), input_of={"2": (0, 10)}),
    ):
        assert [neuron.input for neuron in found] == [(1, 4), (-2, 11.5)]
    with pytest.warns(ct.SymctsnWarning, match="2 of 2 networks have external inputs"):
        assert [row.observed for row in ct.compare(networks)] == [1, 0, 1]


@pytest.mark.parametrize(("way", "column"), [("from-to", "w_S_1"), ("to-from", "w_1_S")])
def test_the_orientation_tells_a_sensor_from_a_motor(way, column, saved):
    path = saved(f"bias1,w_1_1,{column}\n0,0,3\n")
    assert read_networks(path, orientation=way, sensors={"S": (1, 2)}).sensed.tolist() == [[[3, 6]]]


def test_the_option(saved, run, refused):
    given = ["classify", saved(TABLE), "--format", "csv"]
    assert "'eye', 'ear' as 0; give an interval with --sensor" in run(*given).err
    ran = run(*given, "--sensor", "eye", "0", "1", "--sensor", "ear", "0", "0", "--input", "0", "1")
    assert "--sensor" not in ran.err
    assert ran.out.splitlines()[1].endswith(",-8.0,1.0")
    assert "its sensors are 'eye', 'ear'" in refused(*given, "--sensor", "leg", "0", "1")
    assert "twice" in refused(*given, "--sensor", "eye", "0", "1", "--sensor", "EYE", "0", "1")
    assert "reversed" in refused(*given, "--sensor", "eye", "1", "0")
    assert "it has none" in refused(
        "classify", saved("1 1 0 1 0", "a.ns"), "--sensor", "a", "0", "1"
    )
    ran = run("classify", saved(export(), "a.json"), "--sensor", "-1", "-1", "1")
    assert "[-0.5, 0.5] for '7'" in ran.out
    assert "'-2' as 0" in ran.err


@pytest.mark.parametrize(
    "activations", [["sigmoid"] * 3, ["tanh"] * 3, ["tanh", "sigmoid", "tanh"]], ids="-".join
)
def test_an_export_settles_where_its_own_rule_does(activations, saved, noted):
    values = dict.fromkeys(NODES, 0.0) | {-1: -0.8, -2: 0.1}
    for _ in range(500):
        for (key, (bias, response)), name in zip(NODES.items(), activations, strict=True):
            total = sum(values[a] * weight for (a, b), weight in LINKS.items() if b == key)
            values[key] = ACTIVATIONS[name](bias + response * total)
    sensors = {-1: (-0.8, -0.8), "-2": (0, 0.2)}
    (network,), notes = noted(read_networks, saved(export(activations), "a.json"), sensors=sensors)
    outputs = network.simulate(100, points=2).outputs[-1]
    if mixed := len(set(activations)) > 1:
        outputs = np.where(np.array(activations) == "tanh", 2 * outputs - 1, outputs)
    assert outputs == pytest.approx([values[key] for key in NODES], rel=1e-6)
    assert (network.names, "rewritten" in notes) == (("7", "0", "3"), mixed)


@pytest.mark.filterwarnings("ignore::symctsn.SymctsnWarning")
def test_a_tanh_export_keeps_its_sigmoid_and_has_its_gain_once(saved, run, refused):
    """Node 1 is OFF, so gives −1 to node 2. Were it logistic, it would give 0."""
    path = saved(export(["tanh"] * 2, {1: (-1, 1), 2: (0, 1)}, {(1, 2): -0.5}), "a.json")
    (network,), tanh = read_networks(path), ct.Sigmoid("tanh", 2.5)
    expected = ct.classify(
        ct.Network(network.weights, [-1, 0], orientation="to-from"), sigmoid=tanh
    )
    assert expected.statuses == ("OFF", "ON")
    for sigmoid in ("logistic", "tanh", tanh):
        found = ct.classify(network, sigmoid=sigmoid)
        assert [n.upper for n in found] == pytest.approx([n.upper for n in expected])
    comparison = ct.compare(network)
    assert (comparison.ensemble.sigmoid, comparison[0].observed) == (tanh, 1)
    ran = run("classify", path, "--gain", "2.5")
    assert ("Sigmoid: tanh" in ran.out, "multiplies" in ran.err) == (True, False)
    for options in (["--gain", "2"], ["--sigmoid", "erf"], ["--gain", "2", "--compare"]):
        ran = run("classify", path, *options)
        assert (ran.status, "fixes its sigmoid as tanh with gain 2.5" in ran.err) == (2, True)
    plain = ct.Network(network.weights, [-1, 0], orientation="to-from", gains=2.5)
    assert ct.classify([network, plain]).active.tolist() == [0, 1]
    with pytest.raises(ct.InputError, match="different sigmoids"):
        ct.compare([network, plain])


def test_what_an_export_leaves_out_gets_a_note(saved, noted):
    content = export(links=LINKS | {(42, 0): 9.0}, network_type="Recurrent")
    (network,), notes = noted(read_networks, saved(content, "a.txt"))
    assert network.weights[1].tolist() == [-0.2, 0, 0]
    assert "from '42', which the nodes omit" in notes
    assert "discrete time" in notes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"sigmoid"', '"relu"', "node 7 has the activation 'relu'"),
        ('"sum"', '"product"', "node 7 has the aggregation 'product'"),
        ('"custom": false', '"custom": true', "custom activation 'sigmoid'"),
        ('"ctrnn"', '"iznn"', "'iznn' is not sigmoidal"),
        ('"1.0"', '"2.0"', "version '2.0'"),
        ('"id": 0', '"id": 7', "two nodes"),
        ('"to": 7', '"to": -2', "no neuron"),
        ("0.6", "NaN", "a bias is nan"),
        ("true", '"false"', "without quotes"),
    ],
)
def test_a_faulty_export_is_refused(old, new, cause, saved, refusal):
    assert cause in refusal(read_networks, saved(export().replace(old, new, 1), "a.json"))
