"""The mean boundaries, against their definition and against simulated networks."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct

LOPSIDED = ct.Ensemble(bias=(-9, 5), weight=(-3, 7), self_weight=(-5, 15))
TANH = ct.Ensemble(bias=(-9, 5), weight=(-1, 4), self_weight=(-1, 3), sigmoid="tanh")
SPARSE = ct.Ensemble((-6, 8), (-4, 1), (0, 3), sigmoid="erf", connectivity=0.6)
RAISED = ct.Sigmoid(1 + 1 / (1 + sympy.exp(-ct.x)))
SUNKEN = ct.Sigmoid(1 / (1 + sympy.exp(-ct.x)) - 1)


def simulated_boundaries(n, ensemble, count=100_000):
    """Eq. 2.1 for element 0, which hears the others but is not heard by them."""
    rng = np.random.default_rng(5)
    bias, own = (
        rng.uniform(*map(float, ends), (count, n)) for ends in (ensemble.bias, ensemble.self_weight)
    )
    weights = rng.uniform(*map(float, ensemble.weight), (count, n, n)) * (1 - np.eye(n))
    weights *= rng.random(weights.shape) < float(ensemble.connectivity)
    weights[:, :, 0] = 0
    with np.errstate(all="ignore"):
        left, right = (sympy.lambdify(ct.w, ct.fold_edge(side, ensemble))(own) for side in "LR")
    low, high = float(ensemble.sigmoid.lower), float(ensemble.sigmoid.upper)
    on = off = np.zeros((count, n), bool)
    for _ in range(n):
        least = weights * np.where(on, high, low)[:, None]
        most = weights * np.where(off, low, high)[:, None]
        lower = left - np.maximum(least, most).sum(axis=2)
        upper = right - np.minimum(least, most).sum(axis=2)
        on, off = bias > upper, bias < lower
    return lower[:, 0], upper[:, 0]


@pytest.mark.slow
@pytest.mark.parametrize("ensemble", [LOPSIDED, TANH, SPARSE], ids=str)
def test_simulated_networks_agree(ensemble):
    means = ct.mean_boundaries(4, ensemble, digits=8)
    for exact, drawn in zip(
        (means.lower, means.upper), simulated_boundaries(4, ensemble), strict=True
    ):
        assert abs(float(exact) - drawn.mean()) < 4 * drawn.std() / len(drawn) ** 0.5


@pytest.mark.slow
@pytest.mark.parametrize("method", ["quadrature", "certified"])
def test_every_digit_matches_the_definition(method):
    """The mean edge by direct quadrature, less the mean input under the joint law of statuses."""
    joint = ct.joint_distribution(4, LOPSIDED, digits=50)
    means = ct.mean_boundaries(5, LOPSIDED, digits=40, method=method)
    for side, value in (("L", means.lower), ("R", means.upper)):
        with mpmath.workdps(55):
            edge = sympy.lambdify(ct.w, ct.fold_edge(side), "mpmath")
            mean_edge = sympy.Float(mpmath.quad(edge, [-5, 4, 15]) / 20, 55)
        mean_input = sum(
            chance * ct.input_density(side, on, 4 - on - off, LOPSIDED, off=off).mean()
            for (on, off), chance in joint.items()
        )
        assert abs(value / (mean_edge - mean_input) - 1) < 1e-39


def test_on_inputs_count_where_the_weights_are_lopsided():
    """Section 9's formula has the ACTIVE term alone, which suffices only for symmetric weights."""

    def dropped(ensemble):
        means = ct.mean_boundaries([1, 6], ensemble, digits=15)
        active = sum(m * chance for m, chance in enumerate(ct.distribution(5, ensemble)))
        lower, upper = ensemble.weight
        return means.upper[1] - means.upper[0] - active * lower**2 / (2 * (upper - lower))

    assert abs(dropped(ct.Ensemble(bias=(-9, 5)))) < 1e-13
    on = 5 * ct.element_probabilities(5, LOPSIDED)[0].on
    assert float(dropped(LOPSIDED)) == pytest.approx(-2 * float(on), rel=1e-12)


def test_the_slopes_are_those_of_section_9():
    means = ct.mean_boundaries(3, LOPSIDED, digits=5)
    assert (str(means.lower_slope), str(means.upper_slope)) == ("-2.4500", "0.45000")


@pytest.mark.slow
@pytest.mark.parametrize(
    "ensemble",
    [
        ct.Ensemble(bias=(-3, 3), weight=(-12, 9)),
        ct.Ensemble(weight=(-1, 4), self_weight=(0, 0), sigmoid="tanh"),
        ct.Ensemble(weight=(0, 10)),  # Everything ends ON.
        ct.Ensemble(weight=(0, 10), bias=(-10, -9)),  # Nothing can be ON, so all stay ACTIVE.
        ct.Ensemble(weight=(-10, 0)),  # A fixed share is OFF.
        ct.Ensemble(weight=(-10, 0), bias=(-30, -20)),
        ct.Ensemble(weight=(0, 0)),
        ct.Ensemble(weight=(-1, 9), self_weight=(0, 0), sigmoid=RAISED),
        ct.Ensemble(weight=(-9, 1), self_weight=(0, 0), sigmoid=RAISED),
        ct.Ensemble(weight=(-10, 0), self_weight=(0, 0), sigmoid=SUNKEN),
        ct.Ensemble(weight=(0, 10), self_weight=(0, 0), sigmoid=SUNKEN),
    ],
    ids=str,
)
def test_the_asymptotes_are_approached(ensemble):
    means = ct.mean_boundaries(30, ensemble, digits=6)
    assert abs(means.lower - means.lower_asymptote) < 0.02
    assert abs(means.upper - means.upper_asymptote) < 0.02


def test_a_boundary_that_passes_through_zero_is_exactly_zero():
    """⟨u⟩(2) = 2 − 5 · P(ON) and P(ON) = 2/5; a bias bound moved by 1e-60 must show."""
    ensemble = ct.Ensemble(weight=(5, 5), self_weight=(0, 0))
    assert ct.mean_boundaries(2, ensemble).upper is sympy.S.Zero
    top = 10 + sympy.Rational(1, 10**60)
    nudged = ct.Ensemble(bias=(-10, top), weight=(5, 5), self_weight=(0, 0))
    expected = 2 - 5 * (top - 2) / (top + 10)
    assert abs(ct.mean_boundaries(2, nudged).upper / expected - 1) < 1e-29
    assert ct.mean_boundaries(1, ct.Ensemble(self_weight=(0, 4))).upper is sympy.S.Zero


ranges = st.lists(st.integers(-12, 12), min_size=2, max_size=2).map(sorted)


@pytest.mark.slow
@given(ranges, ranges, ranges, st.integers(1, 4))
def test_the_gap_is_at_least_that_of_a_lone_element(bias, weight, self_weight, n):
    """Inputs move both boundaries together, or push them apart."""
    means = ct.mean_boundaries([1, n], ct.Ensemble(bias, weight, self_weight), digits=15)
    alone, fed = (upper - lower for lower, upper in zip(means.lower, means.upper, strict=True))
    assert fed >= alone - 1e-12 >= -1e-12


def test_several_sizes_give_tuples_in_the_order_asked():
    several = ct.mean_boundaries(np.array([3, 1, 3]), digits=10)
    assert several.n == (3, 1, 3)
    assert several.upper == tuple(ct.mean_boundaries(n, digits=10).upper for n in several.n)


def test_the_result_says_what_it_describes():
    means = ct.mean_boundaries(range(1, 3), digits=4)
    for text in (repr(means), means._repr_html_(), ct.mean_boundaries.__doc__):
        assert "(N−1)-element network that it does not feed back into" in text
    assert str(means.upper[1]) in repr(means)
    assert pickle.loads(pickle.dumps(means)) == means


@pytest.mark.parametrize("function", [ct.mean_boundaries, ct.one_saturated_factors])
@pytest.mark.parametrize(
    "n", [0, 2.5, "many", [], [2, -1], range(1, 10**12), ct.Architecture.ring(3)], ids=repr
)
def test_bad_sizes_are_refused(function, n):
    with pytest.raises(ct.InputError):
        function(n)
