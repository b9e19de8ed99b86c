"""Seeded Monte Carlo against the exact methods, which share only the model with it."""

import subprocess
import sys

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

import symctsn as ct
from symctsn import Architecture, Ensemble, Sigmoid

pytestmark = pytest.mark.slow

COUNT = 40_000
UNLIKELY = 1e-6  # For each of some thousand counts.

LOPSIDED = {"bias": (-7, 4), "weight": (-3, 5), "self_weight": (-2, 9)}
NARROW = {"bias": (-5, 4), "weight": (-1, 2), "self_weight": (-1, 5)}
KITE = Architecture(5, [(0, 1), (1, 2), (2, 0), (2, 3), (3, 2), (0, 3)])

RANGES = {
    "nominal": {},
    "paper": {"self_weight": (-5, 15)},
    "lopsided": LOPSIDED,
    "excitatory": {"weight": (1, 4), "bias": (-14, 2)},
    "inhibitory": {"weight": (-4, "-1/3"), "bias": (-3, 12)},
    "uncoupled": {"weight": (0, 0)},
    "one weight": {"weight": (-2.5, -2.5)},
    "one bias": {"bias": (-3, -3), "weight": (-3, 3)},
    "no self-weight": {"self_weight": (0, 0)},
    "at the cusp": {"self_weight": (4, 4), "weight": (-3, 3)},
    "just past the cusp": {"self_weight": (4, 4.001), "bias": (-2.001, -2), "weight": (0, 0)},
    "on the fold": {"self_weight": (9, 9)},
    "huge self-weights": {"self_weight": (1e6, 1e12), "bias": (-40, -10)},
    "always ON": {"bias": (40, 50)},
    "huge weights": {"weight": (-1e30, 1e30), "connectivity": 0.3},
}
TIES = {
    "flat edge": {"bias": (-2, -2), "self_weight": (0, 0), "weight": (0.1, 0.1)},
    "flat edge, any self-weight": {"bias": (-2, -2), "weight": (-1, 1), "connectivity": 0.5},
    "cusp": {"bias": (-2, -2), "self_weight": (4, 4), "weight": (-1, 1)},
    "tenths above": {"bias": (2.3, 2.3), "self_weight": (0, 0), "weight": (-0.1, -0.1)},
    "tenths below": {"bias": (-2.3, -2.3), "self_weight": (-1, 1), "weight": (0.1, 0.1)},
    "thirds": {"bias": ("-8/3", "-8/3"), "self_weight": (1, 1), "weight": ("1/3", "1/3")},
    "tanh": {
        "bias": (0.9, 0.9),
        "self_weight": (0.3, 0.3),
        "weight": (0.1, 0.1),
        "sigmoid": "tanh",
    },
    "on a curved fold": {
        "bias": ("27/64", "27/64"),
        "self_weight": ("125/64", "125/64"),
        "weight": (-1, 1),
        "sigmoid": "algebraic",
    },
}
SIGMOIDS = [
    "tanh",
    "erf",
    "arctan",
    "algebraic",
    "hill:2",
    "hill:3.5",
    Sigmoid("logistic", gain="5/2"),
    Sigmoid("erf", gain=0.4),
    Sigmoid(sympy.exp(-sympy.exp(-ct.x))),
    Sigmoid(ct.x / (1 + abs(ct.x)) + sympy.Rational(1, 2)),
    Sigmoid(1 + 1 / (1 + sympy.exp(1 - ct.x))),
]


def assert_drawn_from(counts, chances, count=COUNT):
    for hits, chance in zip(counts, chances, strict=True):
        assert binomtest(hits, count, float(chance)).pvalue > UNLIKELY, (counts, list(chances))


def assert_agree(network, ensemble, count=COUNT, **options):
    drawn = ct.sample(network, ensemble, count=count, seed=11, **options)
    assert_drawn_from(drawn.counts, ct.distribution(network, ensemble, digits=9, **options), count)
    return drawn


@pytest.mark.parametrize("name", RANGES)
def test_ranges(name):
    assert_agree(4, Ensemble(**RANGES[name]))


@pytest.mark.parametrize("n", [1, 2, 10])
def test_sizes(n):
    assert_agree(n, None)


@pytest.mark.parametrize("connectivity", [1, 0.6])
@pytest.mark.parametrize("name", TIES)
def test_ties_are_active_on_both_routes(name, connectivity):
    assert_agree(4, Ensemble(**{"connectivity": connectivity, **TIES[name]}), count=5000)


@pytest.mark.parametrize("sigmoid", SIGMOIDS, ids=str)
def test_sigmoids(sigmoid):
    assert_agree(3, Ensemble(**NARROW, sigmoid=sigmoid))


@pytest.mark.parametrize("connectivity", [0, 0.3])
def test_sparse(connectivity):
    assert_agree(6, Ensemble(**LOPSIDED, connectivity=connectivity))


@pytest.mark.parametrize(
    ("graph", "ensemble"),
    [
        (Architecture(3), Ensemble()),
        (Architecture.chain(4), Ensemble(weight=(0, 12))),
        (Architecture.star(5, "in"), Ensemble(**LOPSIDED)),
        (Architecture.layered([3, 2, 2], recurrent=[1]), Ensemble()),
        (KITE, Ensemble(**LOPSIDED, connectivity=0.7)),
        (KITE, Ensemble(**NARROW, sigmoid="tanh", connectivity=0.5)),
        (KITE, Ensemble(**NARROW, sigmoid="arctan")),
        (Architecture.ring(4), Ensemble(**LOPSIDED, sigmoid="hill:2", connectivity=0.8)),
    ],
)
def test_architectures_and_each_element(graph, ensemble):
    drawn = assert_agree(graph, ensemble)
    exact = ct.element_probabilities(graph, ensemble, digits=9)
    for shares, chances in zip(drawn.elements, exact, strict=True):
        assert_drawn_from([round(share * COUNT) for share in shares], chances)


@pytest.mark.parametrize(
    ("network", "ensemble"),
    [
        (3, Ensemble(self_weight=(-5, 15))),
        (3, Ensemble(self_weight=(4, 4))),
        (3, Ensemble(self_weight=(4, 12))),
        (2, Ensemble(self_weight=(-5, 3))),
        (KITE, Ensemble(**NARROW, sigmoid="erf", connectivity=0.5)),
    ],
)
def test_bistable(network, ensemble):
    assert_agree(network, ensemble, bistable=True)


halves = st.integers(-12, 12).map(lambda k: k / 2)
ranges = st.tuples(halves, halves).map(sorted) | halves.map(lambda end: (end, end))


@given(ranges, ranges, ranges, st.sampled_from(["logistic", "tanh"]), st.sampled_from([1, 0.5]))
def test_any_ranges(bias, weight, self_weight, sigmoid, connectivity):
    assert_agree(3, Ensemble(bias, weight, self_weight, sigmoid, connectivity), count=10_000)


def test_the_check_notices_a_small_change_of_ensemble():
    drawn = ct.sample(4, Ensemble(bias=(-11, 11)), count=COUNT, seed=11)
    with pytest.raises(AssertionError):
        assert_drawn_from(drawn.counts, ct.distribution(4))


def test_sampling_loads_nothing_of_the_exact_route():
    program = "import sys, symctsn; symctsn.sample(3, count=9); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "symctsn.networks.saturation" in loaded
    exact = ("symctsn.element", "symctsn.solvers", "symctsn.questions")
    assert not [name for name in loaded if name.startswith(exact)]
