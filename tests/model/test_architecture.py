import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import symctsn as ct
from symctsn import Architecture


def test_the_named_shapes():
    assert Architecture.chain(3).edges == ((0, 1), (1, 2))
    assert Architecture.ring(3).edges == ((0, 1), (1, 2), (2, 0))
    assert Architecture.ring(1).edges == ()
    assert Architecture.star(3).edges == ((0, 1), (0, 2), (1, 0), (2, 0))
    assert Architecture.star(3, "in").edges == ((1, 0), (2, 0))
    assert Architecture.layered([1, 2], recurrent=[1]).edges == ((0, 1), (0, 2), (1, 2), (2, 1))
    assert len(Architecture.complete(5).edges) == 20


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_array])
def test_a_matrix_needs_its_orientation(kind):
    matrix = kind([[1, -0.5], [0, 0]])
    assert Architecture.from_adjacency(matrix, "from-to").edges == ((0, 1),)
    assert Architecture.from_adjacency(matrix, "to-from").edges == ((1, 0),)
    with pytest.raises(ct.InputError, match=r"from-to.*to-from"):
        Architecture.from_adjacency(matrix)


def test_networkx_graphs():
    directed = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "b")])
    directed.add_node("alone")
    assert Architecture.from_networkx(directed) == Architecture(3, [(0, 1)], ["a", "b", "alone"])
    assert Architecture.from_networkx(nx.star_graph(3)) == Architecture.star(4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Architecture(0), "whole number"),
        (lambda: Architecture(10**9), "limit"),
        (lambda: Architecture(2, [(0, 2)]), "from 0 to 1"),
        (lambda: Architecture(2, [(0, -1)]), "from 0 to 1"),
        (lambda: Architecture(2, [(0, 0.5)]), "from 0 to 1"),
        (lambda: Architecture(2, [0, 1]), "pair"),
        (lambda: Architecture(2, names=["a", "a"]), "different names"),
        (lambda: Architecture.complete(5000), "edges"),
        (lambda: Architecture.layered([2, 2], recurrent=[2]), "no layer 2"),
        (lambda: Architecture.from_adjacency([[0, 1]], "from-to"), "square"),
        (lambda: Architecture.from_adjacency([[np.nan]], "from-to"), "finite"),
        (lambda: Architecture.from_networkx({}), "NetworkX"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()
