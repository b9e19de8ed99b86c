"""A graph for NetworkX, and a graph with parts taken out."""

import networkx
import pytest
from hypothesis import given
from support import circuits, damage_circuit, ranges

import symctsn as ct


def read_back(graph, like):
    loops = "all" if like.self_loops is None else "listed"
    return ct.Architecture.from_networkx(graph, signed=True, self_loops=loops)


@given(circuits(ranges()))
def test_networkx_gives_the_graph_back(circuit):
    graph, _ = circuit
    assert read_back(graph.to_networkx(), graph) == graph


def test_without_agrees_with_networkx():
    cell = damage_circuit()
    edges = [("Mdm2", "p53"), ("E2F", "E2F"), ("ATM", "Chk2")]
    expected = cell.to_networkx()
    assert isinstance(expected, networkx.DiGraph)
    expected.remove_edges_from(edges)
    expected.remove_nodes_from(["ATM", "damage"])
    assert cell.without(elements=["ATM", 0], edges=edges) == read_back(expected, cell)
    assert cell.without("ATM") == cell.without([1])
    assert cell.without() == cell


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"elements": ["b2"]}, "no element named 'b2'; did you mean 'b'"),
        ({"elements": range(3)}, "would leave no element"),
        ({"edges": [("b", "a")]}, "no edge from 'b' to 'a'; there is one the other way"),
        ({"edges": [("a", "a")]}, "only where they are listed"),
        ({"edges": ("a", "b")}, r"pairs \(from, to\), but one is 'a'"),
        ({"edges": 3}, "a list of pairs"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Architecture(3, [(0, 1), (1, 2)], "abc").without(**arguments)
