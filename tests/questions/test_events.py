"""Events and exact clamps, against the law of every pattern, samples and reference values."""

import json
from dataclasses import replace
from itertools import permutations

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest
from support import agree, by_rounds, circuits, close, damage_circuit, ensembles, ranges

import symctsn as ct

STATUSES = st.sets(st.sampled_from(["ON", "OFF", "ACTIVE"]), min_size=1).map(sorted)


def events(n, **size):
    return st.dictionaries(st.integers(0, n - 1), STATUSES, **size)


def chance(law, *events):
    def allows(pattern):
        return all(pattern[i].upper() in some for event in events for i, some in event.items())

    return sum(value for pattern, value in law.items() if allows(pattern))


@pytest.mark.parametrize(
    ("event", "condition", "expected"),
    [
        ({0: "ON", 1: "OFF"}, {}, "0.32381221469298635858678654588029364"),
        ({2: "ACTIVE", 4: ("ON", "OFF")}, None, "0.17597609206381431775322656989833998"),
        ([(0, ["OFF"])], [(4, ["active"])], "0.32176375423563140322977548265915890"),
    ],
)
@pytest.mark.parametrize("method", ["quadrature", "certified"])
def test_reference_values(event, condition, expected, method):
    edges = [(0, 1), (1, 0), (1, 2), (2, 3), (3, 1), (0, 4), (3, 4)]
    signs = dict(zip(edges, [-1, -1, 1, -1, -1, 1, 0], strict=True))
    graph = ct.Architecture(5, edges, signs=signs, self_loops={0: 1, 3: -1})
    value = ct.event_probability(graph, event, given=condition, digits=35, method=method)
    assert str(value) == expected


@pytest.mark.slow
@settings(max_examples=15)
@given(st.data(), st.integers(2, 4), ensembles(["logistic", "tanh"]))
def test_against_the_law_of_every_pattern(data, n, ensemble):
    pairs = list(permutations(range(n), 2))
    graph = ct.Architecture(n, data.draw(st.just(pairs) | st.sets(st.sampled_from(pairs))))
    event, condition = data.draw(events(n, min_size=1)), data.draw(events(n, max_size=2))
    law = by_rounds(graph, ensemble)
    assert close(ct.event_probability(graph, event, ensemble), chance(law, event), 28)
    if chance(law, condition) == 0:
        with pytest.raises(ct.InputError, match="the condition has probability 0"):
            ct.event_probability(graph, event, ensemble, given=condition)
    else:
        value = ct.event_probability(graph, event, ensemble, given=condition)
        assert close(value, chance(law, event, condition) / chance(law, condition), 28)


@pytest.mark.slow
def test_a_complete_network_follows_from_its_counts():
    """Given U and D, every arrangement of the statuses is as likely as another."""
    n, joint = 25, ct.joint_distribution(25, digits=40)
    expected = sum(p * u * (u - 1) * d for (u, d), p in joint.items()) / (n * (n - 1) * (n - 2))
    assert close(ct.event_probability(n, {(3, 7): "ON", "24": "OFF"}), expected, 29)
    assert ct.event_probability(300, {...: "ACTIVE"}) == ct.probability(300, 300)


@pytest.mark.slow
def test_an_event_in_a_circuit_is_not_a_product():
    cell, event = damage_circuit(), {"p53": "ON", "Mdm2": "ON", "Bax": ("ON", "ACTIVE")}
    exact = ct.event_probability(cell, event)
    columns = [cell.names.index(name) for name in event]
    hits = sum(
        all(row[i].status in event[name] for i, name in zip(columns, event, strict=True))
        for row in ct.classify(ct.draw(cell, count=4000, seed=1))
    )
    assert binomtest(hits, 4000, float(exact)).pvalue > 1e-3
    own = ct.element_probabilities(cell)
    product = own["p53"].on * own["Mdm2"].on * (1 - own["Bax"].off)
    assert binomtest(hits, 4000, float(product)).pvalue < 1e-3


def test_only_the_ancestors_are_solved():
    long = ct.event_probability(ct.Architecture.chain(5000), {1: "ON"}, given={0: "OFF"})
    assert long == ct.event_probability(ct.Architecture.chain(2), {1: "ON"}, given={0: "OFF"})
    assert close(long, 1 - ct.chi("R", off=1, digits=40), 29)
    with pytest.raises(ct.LimitError, match=r"5,000 elements would be solved together.*draw"):
        ct.event_probability(ct.Architecture.chain(5000), {4999: "ON"})


def test_contradictions_are_exact_zeros_and_certainties_are_ones():
    assert ct.event_probability(3, {0: "ON"}, given={0: "OFF"}) is sympy.S.Zero
    assert ct.event_probability(3, {0: "ON", "0": "OFF"}) is sympy.S.Zero
    assert str(ct.event_probability(3, {0: "ON"}, given={0: "ON", 1: "OFF"}, digits=3)) == "1.00"


@pytest.mark.parametrize(
    ("event", "condition", "cause"),
    [
        ({"P35": "ON"}, None, "no element named 'P35'; did you mean 'p53'"),
        ({"p53": "ON"}, {"mdm2": "ON"}, "did you mean 'Mdm2'"),
        ({"p53": "UP"}, None, "unknown status 'UP'; choose from ON, OFF, ACTIVE"),
        ({"p53": True}, None, "unknown status True"),
        ({"p53": ()}, None, "gives no status for 'p53'"),
        ({}, None, "names no element"),
        ("p53", None, "the event must be a mapping"),
        ({17: "ON"}, None, "positions run from 0 to 16"),
        ({"ATM": "ON"}, {"damage": "ON"}, "the condition has probability 0.*damage ON"),
    ],
)
def test_refusals(event, condition, cause):
    ensemble = ct.Ensemble(elements={"damage": {"clamp": "OFF"}})
    with pytest.raises(ct.InputError, match=cause):
        ct.event_probability(damage_circuit(), event, ensemble, given=condition)


def test_the_command(run, refused):
    out = run("probability 4 --event 0=ON --event 1=off,ACTIVE --given 2=ON --bounds --format json")
    (row,) = json.loads(out.out)["results"]
    exact = ct.event_probability(4, {0: "ON", 1: ("OFF", "ACTIVE")}, given={2: "ON"}, digits=50)
    assert (row["event"], row["given"]) == ("0 ON, 1 OFF or ACTIVE", "2 ON")
    assert sympy.Float(row["lower"], 50) < exact < sympy.Float(row["upper"], 50)
    assert "give --event too" in refused("probability 4 --given 0=ON")
    assert "once for a name" in refused("probability 4 --event 0=ON --event 0=OFF")
    assert "again for the next" in refused("probability 4 --event 0=ON,1=ON")
    assert "NAME=STATUS" in refused("probability 4 --event ON")
    for more in ("0", "--bistable", "--tolerance 1e-6", "--elements"):
        assert "one network and no M" in refused(f"probability 4 {more} --event 0=ON")


@pytest.mark.slow
@settings(max_examples=12)
@given(circuits(ranges(8)), st.sampled_from(["ON", "OFF"]), st.booleans())
def test_an_exact_clamp_is_a_huge_bias(circuit, status, bistable):
    graph, base = circuit

    def with_rule(own):
        return replace(base, elements=[*base.elements, (1, own)])

    clamped = with_rule({"clamp": status})
    biased = with_rule({"bias": 999 if status == "ON" else -999})
    laws = (ct.distribution(graph, each, bistable=bistable) for each in (clamped, biased))
    assert agree(*laws, 29)
    own = (ct.element_probabilities(graph, each) for each in (clamped, biased))
    assert all(agree(*pair, 29) for pair in zip(*own, strict=True))


def test_a_clamp_in_a_complete_network_and_in_closed_form():
    """An OFF element sends nothing through the logistic function."""
    off = ct.Ensemble(elements={0: {"clamp": "OFF"}})
    assert list(ct.distribution(4, off)) == [*ct.distribution(3), 0]
    on = ct.Ensemble(self_weight=(-4, 4), elements={1: {"clamp": "ON"}})
    active = (ct.chi_exact(side, on=1, ensemble=ct.Ensemble(self_weight=(-4, 4))) for side in "RL")
    assert ct.probability_exact(2, 1, on) == next(active) - next(active)
    for refused in (lambda e: ct.chi("R", ensemble=e), lambda e: ct.large_n_limit(e)):
        with pytest.raises(ct.InputError, match="not defined for clamped elements"):
            refused(ct.Ensemble(elements={...: {"clamp": "ON"}}))
