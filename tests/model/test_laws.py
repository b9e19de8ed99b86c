"""Each law's density, moments and draws agree with SciPy and with each other."""

import math
import pickle

import numpy as np
import pytest
import sympy
from hypothesis import given
from scipy import stats
from support import normal_laws, polynomial_laws

import symctsn as ct


def read(law):
    return ct.Ensemble(bias=law).bias


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ct.Uniform(-3, 5), stats.uniform(-3, 8)),
        (ct.Normal(1, 2), stats.norm(1, 2)),
        (ct.Normal(1, 2).truncated(0, 7), stats.truncnorm(-0.5, 3, 1, 2)),
        (ct.Normal().truncated(12, None), stats.truncnorm(12, math.inf)),
        (read(ct.box_power(2, -1, 2) / 9), stats.triang(0.5, -2, 6)),
    ],
)
def test_a_law_agrees_with_scipy(ours, theirs):
    for at in theirs.ppf([0.1, 0.5, 0.99]):
        assert float(ours.density(at)) == pytest.approx(theirs.pdf(at), rel=1e-10)
        assert float(ours.density.cdf(at)) == pytest.approx(theirs.cdf(at), rel=1e-10)
    moments = [float(value) for value in (ours.mean(), ours.variance(), ours.moment(3))]
    assert moments == pytest.approx([theirs.mean(), theirs.var(), theirs.moment(3)], rel=1e-7)
    assert stats.kstest(ours.sample(5000, seed=1), theirs.cdf).pvalue > 1e-3


@pytest.mark.slow
@given((polynomial_laws() | normal_laws()).map(read))
def test_draws_follow_the_density(law):
    draws = law.sample(20_000, seed=2)
    assert float(law.density.integral()) == pytest.approx(1)
    for at in (-3.01, -0.01, 0.01, 2.01, 5.01):
        assert np.mean(draws <= at) == pytest.approx(float(law.density.cdf(at)), abs=0.015)
    assert pickle.loads(pickle.dumps(law)) == law


def test_clipping_moves_the_tails_to_the_bounds():
    masses = ct.Normal(1, 2).clipped(-1, 5).density.atoms
    expected = {-1: stats.norm.cdf(-1), 5: stats.norm.sf(2)}
    assert {at: float(mass) for at, mass in masses.items()} == pytest.approx(expected)


def test_a_range_is_still_a_pair():
    lower, upper = bias = ct.Ensemble(bias=(-3, "1/2")).bias
    assert (lower, upper) == bias == (-3, sympy.S.Half) == ct.Uniform(-3, 0.5)
    assert hash(bias) == hash((lower, upper))
    assert read(4) == (4, 4)


def test_uniform_and_normal_laws_of_scipy_become_ours():
    assert read(stats.uniform(0.1, 0.2)) == ct.Uniform("0.1", "0.3")
    assert read(stats.norm(scale=2, loc=1)) == ct.Normal(1, 2)


@pytest.mark.slow
def test_a_law_plots_its_curve_and_its_masses():
    ax = ct.Mixture([(ct.Normal(), "3/4"), (2, "1/4")]).plot()
    across, up = ax.lines[0].get_data()
    assert np.trapezoid(up, across) == pytest.approx(0.75, abs=1e-3)
    assert "mass 1/4" in [text.get_text() for text in ax.texts]


def nested(depth):
    return ct.Mixture([(nested(depth - 1), 1)]) if depth else (0, 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ct.Mixture([(0, 1.5), (1, -0.5)]), "must not be negative"),
        (lambda: ct.Mixture([(0, 0.5), (1, 0.4)]), "sum to 1, not to 0.9"),
        (lambda: ct.Mixture([(k, 0.333) for k in range(3)]), '"1/3"'),
        (lambda: ct.Mixture([]), "sum to 1, not to 0"),
        (lambda: ct.Mixture([1, 2]), "pair"),
        (lambda: ct.Mixture((k, 0) for k in range(10**12)), "at most 32 parts"),
        (lambda: nested(9), "nested past the limit of 8"),
        (lambda: ct.Normal(0, -1), "standard deviation must not be negative"),
        (lambda: ct.Normal(0, math.inf), "standard deviation must be finite"),
        (lambda: ct.Normal(0, math.nan), "standard deviation must be finite"),
        (lambda: ct.Uniform(0, 1).truncated(2, 3), "no mass in"),
        (lambda: ct.Normal().truncated(1, 1), "no mass in"),
        (lambda: ct.Normal().clipped(1, -1), "reversed"),
        (lambda: read(ct.box_power(1, 0, 1) * 2 - ct.box_power(1, 1, 2)), "negative at x = 1.5"),
        (lambda: read(ct.box_power(1, 0, 2)), "mass of 2, not 1"),
        (lambda: read(stats.norm(0, -1)), "must not be negative"),
        (lambda: read(stats.gamma(-1)), "not valid"),
        (lambda: read(stats.norm), "scipy.stats.norm"),
    ],
)
def test_a_bad_law_gets_one_line(make, cause):
    with pytest.raises(ct.InputError, match=cause) as caught:
        make()
    assert "\n" not in str(caught.value)
