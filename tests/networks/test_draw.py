"""`draw` gives the networks that `sample` counts, with all that they need."""

import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given
from scipy import stats
from support import circuits, polynomial_laws

import symctsn as ct


@pytest.mark.slow
@given(circuits(polynomial_laws()))
def test_they_classify_as_the_sample_counts_them(circuit):
    graph, ensemble = circuit
    networks = ct.draw(graph, ensemble, count=200, seed=7, time_constant=(1, 2))
    counts = np.bincount(ct.classify(networks).active, minlength=graph.n + 1)
    assert tuple(counts) == ct.sample(graph, ensemble, count=200, seed=7).counts


def test_the_weights_lie_on_the_edges_with_their_signs():
    graph = ct.Architecture(
        3, [(2, 0), (0, 1)], "abc", signs={(2, 0): -1, (0, 1): 1}, self_loops={}
    )
    networks = ct.draw(graph, count=50, seed=1)
    assert networks.names == ("a", "b", "c")
    assert (np.sign(networks.weights) == [[0, 0, -1], [1, 0, 0], [0, 0, 0]]).all()


@pytest.mark.slow
def test_time_constants_and_the_count_disturb_no_other_draw():
    plain = ct.draw(20, count=3000, seed=1)
    timed = ct.draw(20, count=2000, seed=1, time_constant=stats.lognorm(1))
    assert np.array_equal(plain.weights[:2000], timed.weights)
    assert (plain.time_constants == 1).all()
    assert stats.kstest(timed.time_constants.ravel(), stats.lognorm(1).cdf).pvalue > 0.001
    assert abs(np.corrcoef(timed.time_constants.ravel(), timed.biases.ravel())[0, 1]) < 0.02
    assert timed[:5] == ct.draw(20, count=5, seed=1, time_constant=stats.lognorm(1))


@pytest.mark.slow
def test_they_keep_their_sigmoid_and_inputs():
    sigmoid = ct.Sigmoid("tanh", "1/3", range=(0, 2))
    ensemble = ct.Ensemble(sigmoid=sigmoid, elements={1: {"input": (2, 4)}})
    networks = pickle.loads(pickle.dumps(ct.draw(2, ensemble, count=100, seed=1)))
    one = networks[10:][0]
    assert (one.sigmoid, one.inputs.tolist(), one.name) == (sigmoid, [[0, 0], [2, 4]], "11")
    bare = ct.Network(one.weights, one.biases, orientation="to-from")
    assert np.array_equal(
        one.simulate(1).states, bare.simulate(1, drive=[0, 3], sigmoid=sigmoid).states
    )
    assert ct.classify(one, sigmoid=ensemble) == ct.classify(one)
    with warnings.catch_warnings(action="error"):
        observed = tuple(row.observed for row in ct.compare(networks, ensemble))
    assert observed == ct.sample(2, ensemble, count=100, seed=1).counts
    with pytest.raises(ct.InputError, match="fixes its sigmoid as tanh from 0 to 2"):
        ct.classify(networks, sigmoid="erf")


@pytest.mark.parametrize("law", [0, (-1, 1), ct.Normal(5, 1), ct.Mixture([(0, 0.5), (1, 0.5)])])
def test_a_time_constant_that_may_not_be_positive_is_refused(law):
    with pytest.raises(ct.InputError, match="above 0"):
        ct.draw(2, count=50, seed=1, time_constant=law)


def test_too_many_to_hold_are_refused():
    with pytest.raises(ct.LimitError, match="give a count of at most 9796"):
        ct.draw(100)
