"""Sampling and classification."""

from harness import case


def _sampling(count, sigmoid="logistic"):
    from symctsn import Ensemble, sample

    ensemble = Ensemble(sigmoid=sigmoid)
    return lambda: sample(10, ensemble, count=count, seed=1)


@case("Sample 10⁵ networks, N = 10")
def sample_tenth():
    return _sampling(10**5)


@case("Sample 10⁶ networks, N = 10, in the same memory", seconds=10, megabytes=150)
def sample_million():
    return _sampling(10**6)


@case("Sample 10⁶ networks, N = 10, erf", seconds=10)
def sample_million_erf():
    return _sampling(10**6, "erf")


@case("Sample 10⁴ networks on a graph of 302 elements and 2200 edges")
def sample_graph():
    import random
    from itertools import permutations

    from symctsn import Architecture, sample

    graph = Architecture(302, random.Random(1).sample(list(permutations(range(302), 2)), 2200))
    return lambda: sample(graph, count=10**4, seed=1).elements


def _classifying(cascade):
    import numpy as np

    from symctsn import Network, classify

    random = np.random.default_rng(1)
    weights, biases = random.uniform(-10, 10, (1000, 1000)), random.uniform(-10, 10, 1000)
    if cascade:  # Each neuron is forced ON only by the one before it.
        weights, biases = weights / 10**4 + 9 * np.eye(1000, k=-1), [5] + [-4] * 999

    def work():
        result = classify(Network(weights, biases, orientation="to-from"))
        assert result[-1].round == (1000 if cascade else None)

    return work


@case("Classify one network of 1000 neurons", seconds=1)
def classify_thousand():
    return _classifying(cascade=False)


@case("Classify one dense network of 1000 neurons that saturate in 1000 rounds", seconds=1)
def classify_cascade():
    return _classifying(cascade=True)
