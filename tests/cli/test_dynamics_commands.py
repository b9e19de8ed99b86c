"""`sample --save`, `classify --equilibria` and `portraits`."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import symctsn as ct

pytestmark = pytest.mark.slow

OPTIONS = "--sigmoid tanh --gain 1/3 --sigmoid-range 0 2 --input 0 1 --connectivity 0.8"
ENSEMBLE = ct.Ensemble(sigmoid=ct.Sigmoid("tanh", "1/3", (0, 2)), input=(0, 1), connectivity=0.8)
LONE = '{"weights": [[%s]], "biases": [%s]}'


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["nets.npz", "nets.JSON"])
@pytest.mark.parametrize(("n", "count"), [(3, 40), (1, 1), (40, 200)])
def test_saved_networks_read_back_the_same(run, name, n, count, recwarn):
    ran = run(f"sample {n} --count {count} --seed 4 {OPTIONS} --save {name}")
    assert ran == run(f"sample {n} --count {count} --seed 4 {OPTIONS}")
    assert ct.read_networks(name) == ct.draw(n, ENSEMBLE, count=count, seed=4)
    assert ([path.name for path in Path().iterdir()], len(recwarn)) == ([name], 0)


@pytest.mark.parametrize("name", ["nets.npz", "nets.json"])
def test_a_graphs_names_and_a_fresh_seed_are_saved(run, name):
    Path("edges.csv").write_text("from,to\nα β,=b\n=b,007\n", "utf-8")
    ran = run(f"sample --architecture edges.csv --count 5 --format json --save {name}")
    graph, seed = ct.read_architecture("edges.csv"), json.loads(ran.out)["seed"]
    assert ct.read_networks(name) == ct.draw(graph, count=5, seed=seed)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("3 --save old.csv", ".npz or .json"),
        ("3 --save none/old.npz", "cannot write"),
        ("30 --save old.npz", "give a count of at most"),
        ("3 --count 0 --save old.npz", "count"),
    ],
)
def test_a_refused_save_leaves_the_old_file(refused, arguments, cause):
    Path("old.npz").write_text("old")
    assert cause in refused(f"sample {arguments}")
    assert Path("old.npz").read_text() == "old"


def test_version_1_knows_no_sigmoid_and_a_later_version_is_refused():
    arrays = {"weights": np.ones((2, 1, 1)), "biases": [[0], [1]], "orientation": "to-from"}
    np.savez("old.npz", **arrays, sigmoid="tanh")
    with pytest.warns(ct.SymctsnWarning, match="sigmoid"):
        assert ct.read_networks("old.npz").sigmoid is None
    np.savez("new.npz", **arrays, symctsn_format=3)
    with pytest.raises(ct.InputError, match="upgrade"):
        ct.read_networks("new.npz")


def test_version_2_may_hold_networks_that_differ():
    networks = [{"weights": [[1]], "biases": [0]}, {"weights": np.eye(2).tolist(), "biases": 0}]
    document = {"format_version": 2, "orientation": "to-from", "sigmoid": "erf"}
    Path("nets.json").write_text(json.dumps(document | {"networks": networks}))
    read = ct.read_networks("nets.json")
    assert [(net.n, net.sigmoid) for net in read] == [(n, ct.Sigmoid("erf")) for n in (1, 2)]
    Path("nets.json").write_text(json.dumps(document | {"networks": networks, "sigmoid": "x**3"}))
    with pytest.raises(ct.InputError, match=r"nets\.json.*sigmoid"):
        ct.read_networks("nets.json")
    nameless = {"networks": networks, "sigmoid": None, "sigmoid_gain": 2}
    Path("nets.json").write_text(json.dumps(document | nameless))
    with pytest.raises(ct.InputError, match="needs the name"):
        ct.read_networks("nets.json")


def test_classify_adds_the_counts_to_each_row(run):
    Path("nets.jsonl").write_text("\n".join(LONE % pair for pair in [(6, -3), (4, -2), (1, 9)]))
    command = "classify nets.jsonl --orientation to-from --equilibria"
    lines = [line.split()[:3] for line in run(command).out.splitlines()[2:6]]
    assert lines == [
        ["network", "equilibria", "stable"],
        ["1", "3", "2"],
        ["2", "undecided", "undecided"],
        ["3", "1", "1"],
    ]
    records = json.loads(run(f"{command} --format json --at-input 1=-1").out)["results"]
    assert [(row["equilibria"], row["stable"]) for row in records] == [(1, 1)] * 3
    assert json.loads(run(f"{command} --format json").out)["results"][1]["stable"] is None
    rows = csv.DictReader(io.StringIO(run(f"{command} --format csv").out))
    assert [row["stable"] for row in rows] == ["2", "undecided", "1"]


def test_sensors_need_one_value_and_are_not_replaced_in_silence(run, refused):
    Path("s.csv").write_text("bias1,w_1->1,w_S->1\n-3,6,10\n")
    assert "--sensor S 1 1" in refused("portraits s.csv --sensor S 0 1")
    for command in ("portraits", "classify --equilibria"):
        pinned = run(f"{command} s.csv --sensor S 1 1 --format json")
        assert (json.loads(pinned.out)["results"][-1]["stable"], pinned.err) == (1, "")
        replaced = run(f"{command} s.csv --sensor S 1 1 --at-input 0 --format json")
        assert "replaces all that the sensors send" in replaced.err
    (row,) = json.loads(replaced.out)["results"]
    assert (row["stable"], row["status"], row["input_upper"]) == (2, "ACTIVE", 0)


def test_portraits_of_an_ensemble_and_of_its_file_agree(run):
    run(f"sample 3 --count 100 --seed 4 {OPTIONS} --save nets.npz")
    drawn = run(f"portraits 3 --count 100 --seed 4 {OPTIONS} --at-input 1 --format csv")
    assert drawn.out == ct.portraits(3, ENSEMBLE, count=100, seed=4, input=1).to_csv()
    assert run("portraits nets.npz --at-input 1 --format csv --plot census.png") == drawn
    assert Path("census.png").stat().st_size > 0


def test_portraits_reads_a_graph_with_its_orientation(run):
    Path("graph.csv").write_text("0,1,0\n0,0,1\n0,1,0\n")
    options = "--count 20 --seed 1 --starts 2 --time-constant 1 2 --format json"
    ran = run(f"portraits --architecture graph.csv --orientation to-from {options}")
    record = json.loads(ran.out)
    assert record["architecture"]["edges"] == [[1, 0], [1, 2], [2, 1]]
    assert (record["starts"], record["duration"]) == (2, 200)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("portraits 2 --input 0 1", "--at-input"),
        ("portraits 2 --at-input 0=1,0=2", "once for a name"),
        ("portraits 2 --at-input high", "--at-input"),
        ("portraits 2 --scale 16", "--scale says how to read"),
        ("portraits one.ns --count 5", "--count is for drawing"),
        ("portraits one.ns --bias 0 1", "laws are for drawing"),
        ("portraits missing.ns", "missing.ns"),
        ("classify one.ns --equilibria --input 0 1", "--at-input"),
        ("classify one.ns --equilibria --compare", "separately"),
        ("classify one.ns --at-input 1", "only for --equilibria"),
    ],
)
def test_refusals(refused, arguments, cause):
    Path("one.ns").write_text("1\n1\n-3\n1\n6\n")
    assert cause in refused(arguments)
