"""Laws for some elements and couplings, signs, and listed self-loops."""

import json
import pickle

import networkx as nx
import pytest

import symctsn as ct

REFLEX = ct.Architecture(3, [(0, 1), (1, 2)], ["touch", "relay", "motor"])
SIGNED = ct.Architecture(3, [(0, 1), (1, 2)], signs={(0, 1): 1, (1, 2): -1}, self_loops={2: -1})


def test_a_key_is_a_name_a_position_or_several():
    def chances(key):
        ensemble = ct.Ensemble(elements={key: {"bias": 40}})
        return [float(chances.on) == 1 for chances in ct.element_probabilities(REFLEX, ensemble)]

    assert chances("relay") == chances(1) == [False, True, False]
    assert chances(range(2)) == chances(("touch", 1)) == [True, True, False]
    assert chances(...) == [True] * 3


def test_a_coupling_runs_from_its_first_key_to_its_second():
    ensemble = ct.Ensemble(0, 0, 0, elements={0: {"bias": 9}}, couplings={(0, 1): -9})
    assert [cell for cell, p in ct.joint_distribution(2, ensemble).items() if p] == [(1, 1)]


def test_signs_come_from_a_matrix_and_from_networkx():
    matrix = [[0, 2.5, 0], [0, 0, -1], [0, 0, -3]]
    graph = nx.DiGraph([(0, 1, {"weight": 2.5}), (1, 2, {"sign": "-"}), (2, 2, {"sign": -1})])
    options = {"signed": True, "self_loops": "listed"}
    assert ct.Architecture.from_adjacency(matrix, "from-to", **options) == SIGNED
    assert ct.Architecture.from_networkx(graph, **options) == SIGNED
    assert ct.Architecture.from_adjacency(matrix, "to-from", **options).signs[2, 1] == -1
    plain = ct.Architecture.chain(3)
    assert ct.Architecture.from_adjacency(matrix, "from-to") == plain
    assert ct.Architecture.from_networkx(graph) == plain


def test_an_element_with_no_listed_self_loop_has_no_self_weight():
    listed = ct.distribution(ct.Architecture(3, REFLEX.edges, self_loops={}))
    assert list(listed) == list(ct.distribution(REFLEX, ct.Ensemble(self_weight=0)))


def test_rules_and_signs_are_kept_in_pickles_source_and_json():
    ensemble = ct.Ensemble(
        ct.Normal().clipped(-3, None),
        input=(0, 1),
        elements={range(3): {"bias": 1}},
        couplings={(0, ...): ct.Mixture([(0, "1/3"), ((1, 2), "2/3")])},
    )
    names = {name: getattr(ct, name) for name in ("Architecture", "Ensemble", "Mixture", "Normal")}
    for value in (ensemble, SIGNED):
        assert pickle.loads(pickle.dumps(value)) == value == eval(repr(value), names)
    record = json.loads(ct.distribution(SIGNED, ensemble, digits=3).to_json())
    assert record["architecture"]["signs"] == [1, -1]
    assert record["architecture"]["self_loops"] == [[2, -1]]
    assert record["ensemble"]["input"] == ["0", "1"]
    assert record["ensemble"]["elements"] == [{"which": [0, 1, 2], "bias": ["1", "1"]}]


@pytest.mark.parametrize("question", [ct.distribution, ct.sample])
@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"elements": {"tuch": {"bias": 0}}}, "no element named 'tuch'"),
        ({"elements": {3: {"bias": 0}}}, "no element 3"),
        ({"elements": {0: {"bais": 0}}}, "'bais'.*'bias'"),
        ({"elements": {-1: {"bias": 0}}}, "-1 is not an element"),
        ({"couplings": {("motor", "touch"): 0}}, "no coupling from 'motor' to 'touch'"),
        ({"couplings": {(1, 1): 0}}, "a self-loop takes its law from self_weight"),
        ({"couplings": {0: 0}}, "must be a pair"),
        ({"input": (1, 0)}, "reversed"),
    ],
)
def test_a_rule_that_does_not_fit_is_refused(question, rules, cause):
    with pytest.raises(ct.InputError, match=cause):
        question(REFLEX, ct.Ensemble(**rules))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"signs": {(1, 0): -1}}, r"sign for \(1, 0\), which is not an edge"),
        ({"signs": {(0, 1): 2}}, "must be 1, -1 or 0"),
        ({"signs": {(0, 0): 1}}, "give its sign in self_loops"),
        ({"self_loops": {2: 1}}, "2, which is not an element"),
    ],
)
def test_a_sign_that_does_not_fit_is_refused(options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Architecture(2, [(0, 1)], **options)
