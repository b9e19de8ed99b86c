"""Whole networks with any laws, signs and inputs, against references, sampling and identities."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, permutations

import mpmath
import numpy as np
import pytest
import scipy.stats
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_laws import CASES, THREE_PARTS
from support import agree, circuits, close, ensembles, normal_laws, polynomial_laws

import symctsn as ct

NORMAL = ct.Ensemble(ct.Normal(), ct.Normal(), ct.Normal())
DALE = CASES["Dale's law"][1]


def within_sampling_error(network, ensemble, bistable):
    exact = ct.distribution(network, ensemble, digits=4, bistable=bistable)
    drawn = ct.sample(
        network, ensemble, count=20_000, seed=7, confidence=1 - 1e-6, bistable=bistable
    )
    pairs = zip(exact, drawn.intervals, strict=True)
    return all(lower <= float(p) <= upper for p, (lower, upper) in pairs)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_reference_distributions(name):
    network, ensemble, expected = CASES[name]
    assert agree(ct.distribution(network, ensemble, digits=33), expected, 32)
    if "normal" not in name:
        proven = ct.distribution(network, ensemble, digits=33, method="certified")
        assert agree(proven, expected, 32)


@pytest.mark.slow
@settings(max_examples=40)
@given(circuits(polynomial_laws()), st.booleans())
def test_polynomial_laws_agree_with_sampling(circuit, bistable):
    assert within_sampling_error(*circuit, bistable)


@pytest.mark.slow
@settings(max_examples=12)
@given(circuits(normal_laws() | polynomial_laws(), most=3), st.booleans())
def test_normal_laws_agree_with_sampling(circuit, bistable):
    assert within_sampling_error(*circuit, bistable)


def test_the_comparison_with_sampling_can_fail():
    drawn = ct.sample(3, replace(NORMAL, input=(0, 1)), count=20_000, seed=7, confidence=1 - 1e-6)
    assert ct.probability(3, 3, NORMAL, digits=4) < drawn.intervals[3][0]


@pytest.mark.slow
@given(ensembles(("logistic", "tanh", "erf")))
def test_a_range_is_the_mixture_of_its_halves(ensemble):
    def halved(lower, upper):
        middle = (lower + upper) / 2
        return ct.Mixture([((lower, middle), "1/2"), ((middle, upper), "1/2")])

    laws = {name: halved(*getattr(ensemble, name)) for name in ("bias", "weight", "self_weight")}
    assert list(ct.distribution(3, replace(ensemble, **laws))) == list(ct.distribution(3, ensemble))


@pytest.mark.slow
def test_a_normal_law_is_the_mixture_of_its_halves():
    law = ct.Normal(1, 2)
    halves = ct.Mixture([(law.truncated(None, 1), "1/2"), (law.truncated(1, None), "1/2")])
    whole, parted = (ct.Ensemble(shared, shared, shared) for shared in (law, halves))
    assert list(ct.distribution(2, whole)) == list(ct.distribution(2, parted))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "point"), [("bias", -1), ("weight", 3), ("self_weight", 6)])
def test_a_narrow_normal_law_tends_to_its_point(name, point):
    """By symmetry the difference is of the order of the variance."""
    limit = ct.distribution(2, ct.Ensemble(**{name: point}), digits=20)
    for places in (2, 7):
        law = ct.Normal(point, Fraction(1, 10**places))
        near = ct.distribution(2, ct.Ensemble(**{name: law}), digits=20)
        assert agree(near, limit, 2 * places)
        assert name == "weight" or not agree(near, limit, 2 * places + 5)


def test_a_sign_folds_its_law():
    edges = list(permutations(range(3), 2))
    graph = ct.Architecture(3, edges, signs=dict.fromkeys(edges, -1))
    folded = ct.Mixture([((-2, 0), "1/2"), ((-6, -2), "1/2")])
    signed = ct.distribution(graph, ct.Ensemble(weight=(-2, 6)))
    assert list(signed) == list(ct.distribution(3, ct.Ensemble(weight=folded)))


def test_a_constant_input_is_a_shift_of_the_bias():
    shifted = ct.distribution(3, ct.Ensemble(bias=(-7, 13)))
    assert list(ct.distribution(3, ct.Ensemble(input=3))) == list(shifted)


def test_elements_with_equal_laws_merge_into_groups():
    """Apart, 12 elements would have 3¹² patterns, which is past the limit."""
    ensemble = ct.Ensemble(couplings={(range(9), ...): (0, 5), (range(9, 12), ...): (-12, 0)})
    assert within_sampling_error(12, ensemble, False)


def test_a_later_rule_overrides_an_earlier_one():
    rules = {"elements": {0: {"bias": 3}, ...: {"bias": (-4, 4)}}}
    rules["couplings"] = {(0, 1): 5, (..., ...): THREE_PARTS}
    plain = ct.Ensemble((-4, 4), THREE_PARTS)
    assert list(ct.distribution(3, ct.Ensemble(**rules))) == list(ct.distribution(3, plain))


def test_every_question_about_a_network_takes_rules():
    expected = CASES["Dale's law"][2]
    joint = ct.joint_distribution(4, DALE)
    by_count = [sum(p for cell, p in joint.items() if sum(cell) == 4 - m) for m in range(5)]
    assert agree(by_count, expected, 28)
    assert agree(ct.curves([4, 5], DALE)[0], expected, 29)
    lower, upper = ct.probability_bounds(4, 2, DALE, digits=12)
    assert lower < float(expected[2]) < upper
    mean = sum(chances.active for chances in ct.element_probabilities(4, DALE))
    assert close(mean, ct.distribution(4, DALE).mean(), 28)


@pytest.mark.slow
@pytest.mark.parametrize("ensemble", [NORMAL, ct.Ensemble(weight=THREE_PARTS, input=(-1, 2))])
def test_the_factors_of_one_saturated_element_take_any_law(ensemble):
    factors = ct.one_saturated_factors(3, ensemble, digits=15)
    assert close(factors.probability, ct.probability(3, 2, ensemble, digits=15), 14)


def test_mean_boundaries_take_a_normal_self_weight_and_an_input():
    ensemble = ct.Ensemble(self_weight=ct.Normal(3, 2), input=(-1, 2))
    means = ct.mean_boundaries(1, ensemble, digits=15)
    for side, value, outside in (("R", means.upper, -1), ("L", means.lower, 2)):
        branch = sympy.lambdify(ct.w, ct.fold_edge(side, "logistic"), "mpmath")
        mean = mpmath.quad(lambda w, f=branch: f(w) * mpmath.npdf(w, 3, 2), [-20, 4, 10, 26])
        assert close(value + outside, mean, 12)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("mean_boundaries", (4,)),
        ("one_saturated_factors", (4,)),
        ("chi", ("R", 1, 1)),
        ("input_density", ("R", 1, 1)),
        ("boundary", ("R",)),
    ],
)
def test_what_needs_like_elements_refuses_rules_by_name(name, arguments):
    with pytest.raises(ct.InputError, match=f"^{name} is defined for elements that are all alike"):
        getattr(ct, name)(*arguments, DALE)


@pytest.mark.parametrize("method", ["certified", "gaussian"])
def test_a_method_that_cannot_take_a_law_names_one_that_can(method):
    with pytest.raises(ct.InputError, match="use the quadrature method"):
        ct.distribution(3, NORMAL, method=method)


def test_another_law_of_scipy_serves_only_for_sampling():
    foreign, tent = scipy.stats.triang(0.5, -6, 12), ct.box_power(2, -3, 3) / 36
    drawn = ct.sample(3, ct.Ensemble(weight=foreign), count=20_000, seed=1, confidence=0.9999)
    exact = ct.distribution(3, ct.Ensemble(weight=tent))
    assert all(a < p < b for p, (a, b) in zip(exact, drawn.intervals, strict=True))
    with pytest.raises(ct.InputError, match=r"triang.* serves only for sample"):
        ct.distribution(3, ct.Ensemble(weight=foreign))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "digits", "ensemble"),
    [(30, 2000, NORMAL), (150, 30, ct.Ensemble(weight=ct.Normal().truncated(-3, 3)))],
)
def test_too_much_work_with_normal_laws_is_refused(n, digits, ensemble):
    with pytest.raises(ct.LimitError, match="past the limit of 30 minutes"):
        ct.distribution(n, ensemble, digits=digits)


@pytest.mark.slow
def test_a_histogram_of_weights_with_no_common_grid_is_taken():
    counts, ends = np.histogram(np.random.default_rng(0).normal(0, 3, 1000), 25)
    bins = zip(pairwise(ends), counts.tolist(), strict=True)
    weight = ct.Mixture((pair, Fraction(count, 1000)) for pair, count in bins)
    assert within_sampling_error(3, ct.Ensemble(weight=weight), False)


@pytest.mark.parametrize(
    ("n", "ensemble"),
    [
        # The bias is at the cusp: OFF below the critical weight, and ON above it.
        (1, ct.Ensemble(-2.4, 0, (0, 6), ct.Sigmoid(range=(0.1, 1.1)))),
        (1, ct.Ensemble(-2.4, 0, ct.Normal(3, 2), ct.Sigmoid(range=(0.1, 1.1)))),
        # No input reaches across the gap in the biases.
        (
            12,
            ct.Ensemble(
                ct.Mixture([((-60, -50), 0.5), ((50, 60), 0.5)]),
                ct.Mixture([((k, k + 0.5), "1/8") for k in range(-4, 4)]),
                0,
            ),
        ),
    ],
)
def test_an_element_that_is_never_active_gives_exact_zeros(n, ensemble):
    assert list(ct.distribution(n, ensemble, digits=10))[1:] == [0] * n
