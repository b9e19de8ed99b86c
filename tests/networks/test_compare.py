"""`compare`, and its binomial test."""

import pickle
from fractions import Fraction
from math import comb

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy.stats import binomtest

import symctsn as ct
from symctsn.networks.binomial import p_value
from symctsn.networks.network import Population

pytestmark = pytest.mark.filterwarnings("error::symctsn.SymctsnWarning")

HABIT = ct.Ensemble((-16, 16), (-16, 16), (-16, 16))


def drawn(size, reach=10, n=3, **options):
    values = np.random.default_rng(8).uniform(-reach, reach, (size, n, n + 1))
    return Population(values[..., :n], values[..., n], orientation="to-from", **options)


def quiet(size):
    return Population(np.ones((size, 3, 3)), np.zeros((size, 3)), orientation="to-from")


@pytest.mark.slow
@settings(max_examples=80)
@given(st.data(), st.integers(1, 60), st.integers(0, 12).map(lambda k: Fraction(k, 12)))
def test_the_p_value_is_the_sum_over_outcomes_no_likelier(data, trials, p):
    count = data.draw(st.integers(0, trials))
    chances = [comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(trials + 1)]
    expected = sum(chance for chance in chances if chance <= chances[count])
    ours = p_value(count, trials, sympy.Rational(p), sympy.Rational(1 - p), digits=12)
    assert float(ours) == pytest.approx(float(expected), rel=1e-11, abs=0)


@pytest.mark.slow
def test_the_p_value_of_a_large_sample_is_scipys():
    ours = p_value(251_000, 10**6, sympy.Rational(1, 4), sympy.Rational(3, 4))
    assert float(ours) == pytest.approx(binomtest(251_000, 10**6, 0.25).pvalue, rel=1e-5)


@pytest.mark.slow
def test_networks_drawn_from_the_ensemble_do_not_differ_from_it():
    result = ct.compare(drawn(20_000))
    assert (result.n, result.count) == (3, 20_000)
    assert [row.probability for row in result] == list(ct.distribution(3))
    for row in result:
        chance = float(row.probability)
        assert float(row.expected) == pytest.approx(20_000 * chance, rel=1e-5)
        expected = binomtest(row.observed, 20_000, chance).pvalue
        assert float(row.p_value) == pytest.approx(expected, rel=1e-5)
        assert row.p_value > 1e-3


def test_a_p_value_below_the_range_of_doubles_keeps_its_digits():
    row = ct.compare(quiet(2000), HABIT)[3]
    assert (row.observed, round(float(row.probability), 3)) == (2000, 0.227)
    assert abs(row.p_value / ct.probability(3, 3, HABIT) ** 2000 - 1) < 1e-5


def test_an_impossible_count_has_a_p_value_of_zero():
    with pytest.warns(ct.SymctsnWarning):
        result = ct.compare(quiet(4), ct.Ensemble(bias=(40, 50)))
    assert [float(row.p_value) for row in result] == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("networks", "options", "caveat"),
    [
        (drawn(50, reach=16), {}, r"of 50 networks lie outside .* biases run from -15\.\d+ to"),
        (quiet(5), {"ensemble": ct.Ensemble(self_weight=(2, 3))}, "ensemble: self-weights"),
        (quiet(5), {"ensemble": ct.Ensemble(weight=(2, 3))}, "ensemble: weights"),
        (quiet(5), {"ensemble": ct.Ensemble(connectivity=0)}, "connectivity 0"),
        (drawn(5, gains=[1, 1, 2]), {}, "5 of 5 networks have gains"),
        (drawn(5), {"input_of": {"2": (0, 1)}}, "external inputs"),
        (ct.Network([[0]], [0], orientation="to-from", inputs=(1, 1)), {}, "external inputs"),
    ],
)
def test_caveats(networks, options, caveat):
    with pytest.warns(ct.SymctsnWarning, match=caveat) as caught:
        ct.compare(networks, **options)
    assert len(caught) == 1


def test_absent_couplings_and_values_on_a_bound_are_inside():
    network = ct.Network([[0.1, 0], [2.3, 0.1]], [0.3, 0.3], orientation="to-from")
    ensemble = ct.Ensemble((0.3, 0.3), (1, 2.3), (0.1, 0.1), connectivity=0.5)
    assert ct.compare([network], ensemble).count == 1


@pytest.mark.slow
def test_a_gain_shared_with_the_ensemble_is_applied_once():
    steep = ct.Ensemble(sigmoid=ct.Sigmoid(gain=3))
    result = ct.compare(drawn(3000, gains=3), steep)
    assert result == ct.compare(drawn(3000), steep)
    assert min(row.p_value for row in result) > 1e-3


def test_mixed_sizes_and_no_networks_are_refused():
    with pytest.raises(ct.InputError, match="from 2 to 3 neurons"):
        ct.compare([drawn(1)[0], drawn(1, n=2)[0]])
    with pytest.raises(ct.InputError, match="no networks"):
        ct.compare([])


def test_the_result_prints_pickles_and_plots():
    result = ct.compare(quiet(200), HABIT)
    assert "22.7%" in repr(result)
    assert "22.7%" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result
    observed, expected = ct.plot(result, Figure().add_subplot()).containers
    assert [bar.get_height() for bar in observed] == [0, 0, 0, 200]
    assert expected[3].get_height() == pytest.approx(45.4478)
