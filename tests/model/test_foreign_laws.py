"""The laws of SciPy and of SymPy."""

import numpy as np
import pytest
import sympy.stats
from scipy import stats

import symctsn as ct

if not hasattr(stats, "Mixture"):
    pytest.skip("this SciPy has only frozen laws", allow_module_level=True)

BELL, FLAT = stats.Normal(mu=1, sigma=2), stats.Uniform(a=-0.1, b=0.7)


@pytest.mark.parametrize(
    "theirs",
    [
        stats.Normal(),
        BELL,
        FLAT,
        1 - 3 * FLAT,
        stats.truncate(BELL, 0, 3),
        stats.truncate(2 * BELL + 1, ub=2),
        1 - 2 * stats.truncate(BELL, lb=0),
        stats.Mixture([BELL, FLAT], weights=[0.3, 0.7]),
        stats.Mixture([BELL, FLAT, stats.truncate(BELL, 0, 3)]),
        stats.Mixture([BELL, FLAT, BELL + 1], weights=[1 / 6, 1 / 3, 1 / 2]),
        stats.truncnorm(-1, np.inf, 2, 3),
        stats.truncnorm(a=-1, b=0.5, scale=0.1),
    ],
    ids=range(12),
)
def test_the_exact_law_has_scipys_distribution(theirs):
    ours = ct.Ensemble(weight=theirs).weight
    points = [-1.5, -0.05, 0.02, 0.5, 2.5]
    cumulative = [float(ours.density.cdf(at)) for at in points]
    assert cumulative == pytest.approx(theirs.cdf(np.array(points)), rel=1e-9)


def test_shares_that_no_double_holds_become_fractions():
    mixed = stats.Mixture([BELL, FLAT, BELL], weights=[1 / 7, 2 / 7, 4 / 7])
    assert [7 * share for _, share in ct.Ensemble(bias=mixed).bias.parts] == [1, 2, 4]


def test_any_other_serves_for_draws_alone():
    ensemble = ct.Ensemble(weight=stats.exp(BELL))
    assert stats.kstest(np.log(ensemble.weight.sample(2000, seed=1)), "norm", (1, 2)).pvalue > 0.01
    assert sum(ct.sample(3, ensemble, count=100, seed=1).counts) == 100
    with pytest.raises(ct.InputError, match="only for sample"):
        ct.probability(2, 2, ensemble)


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        (stats.Normal(mu=0, sigma=-1), "not valid"),
        (stats.truncnorm(2, 1), "not valid"),
        (stats.Normal(mu=[0, 1], sigma=1), "arrays"),
        (sympy.stats.Uniform("w", -1, 1), "ct.Uniform"),
        ((0, 2 * sympy.stats.Normal("w", 0, 1)), "ct.Normal"),
    ],
    ids=range(5),
)
def test_refusals(law, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.Ensemble(weight=law)
