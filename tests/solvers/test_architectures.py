from itertools import permutations
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import by_rounds, close, ensembles

import symctsn as ct
from symctsn import Architecture

pytestmark = pytest.mark.slow

SKEWED = ct.Ensemble((-5, 4), (-2, 3), (-3, 6), "tanh", connectivity="0.7")


@st.composite
def graphs(draw, largest):
    n = draw(st.integers(2, largest))
    return Architecture(n, draw(st.sets(st.sampled_from(list(permutations(range(n), 2))))))


@settings(max_examples=12)
@given(graphs(4), st.one_of(st.just(SKEWED), ensembles(["logistic", "tanh"])))
def test_against_playing_the_rounds(graph, ensemble):
    law = by_rounds(graph, ensemble)
    for m, value in enumerate(ct.distribution(graph, ensemble)):
        expected = sum(p for pattern, p in law.items() if pattern.count("active") == m)
        assert close(value, expected, 28)
        assert ct.probability(graph, m, ensemble, method="certified") == value
    for i, chances in enumerate(ct.element_probabilities(graph, ensemble)):
        for status, value in chances._asdict().items():
            assert close(value, sum(p for pattern, p in law.items() if pattern[i] == status), 28)


@settings(max_examples=10)
@given(graphs(6), st.randoms(use_true_random=False))
def test_relabelling_changes_nothing(graph, random):
    label = random.sample(range(graph.n), graph.n)
    other = Architecture(graph.n, [(label[i], label[j]) for i, j in graph.edges])
    assert list(ct.distribution(graph, SKEWED)) == list(ct.distribution(other, SKEWED))


@pytest.mark.parametrize(
    "graph",
    [
        Architecture.layered([2, 3, 2], recurrent=[1]),
        Architecture.layered([1, 6], recurrent=[1]),
        Architecture.star(7),
        Architecture.complete(6),
    ],
    ids=["agent", "lopsided", "star", "complete"],
)
def test_counting_a_group_equals_listing_its_elements(graph, monkeypatch):
    from symctsn.solvers import plan
    from symctsn.solvers.components import Component, Group

    grouped = ct.joint_distribution(graph, SKEWED), ct.probability(graph, graph.n - 3, SKEWED)
    singles = [Group(1, tuple((i, 0) for i, j in graph.edges if j == k)) for k in range(graph.n)]
    monkeypatch.setattr(plan, "components_of", lambda *_: [Component(tuple(singles), [])])
    assert (
        ct.joint_distribution(graph, SKEWED),
        ct.probability(graph, graph.n - 3, SKEWED),
    ) == grouped


def test_a_complete_graph_is_the_papers_network():
    assert list(ct.distribution(Architecture.complete(15))) == list(ct.distribution(15))


def test_an_empty_graph_is_binomial():
    p = ct.probability(1, 1, digits=50)
    for m, value in enumerate(ct.distribution(Architecture(60))):
        assert close(value, comb(60, m) * p**m * (1 - p) ** (60 - m), 29)


def test_disconnected_parts_are_solved_apart():
    rings = Architecture(40, [(i, i // 4 * 4 + (i + 1) % 4) for i in range(40)])
    one = ct.distribution(Architecture.ring(4), digits=40)
    assert close(ct.distribution(rings)[1], 10 * one[1] * one[0] ** 9, 29)


def test_the_common_agent_is_solved_by_counts():
    chances = ct.element_probabilities(Architecture.layered([7, 5, 2], recurrent=[1]))
    assert chances[0].active == ct.probability(1, 1)  # A sensor has no inputs.
    assert close(sum(chances[13]), 1, 29)


def test_every_element_of_a_large_ring_is_active():
    right, left = (ct.chi(side, active=1, digits=40) for side in "RL")
    assert close(ct.probability(Architecture.ring(302), 302), (right - left) ** 302, 29)
