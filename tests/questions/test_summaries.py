"""What a distribution gives besides its entries, and how NumPy and pandas take it."""

from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import close, ensembles

import symctsn as ct

FAINT = ct.Ensemble(bias=("-1e45", "1e45"))  # P(M) falls by about 1e-44 for each M.


def rounded(value, digits):
    return Context(digits, ROUND_HALF_UP).divide(value.p, value.q)


@pytest.mark.slow
@given(ensembles(("logistic", "tanh")), st.integers(1, 4), st.integers(0, 4), st.booleans())
def test_summaries_agree_with_sums_of_many_more_digits(ensemble, n, m, bistable):
    options = {"bistable": bistable, "method": "certified"}
    law = ct.distribution(n, ensemble, digits=12, **options)
    fine = [*map(sympy.Rational, ct.distribution(n, ensemble, digits=80, **options))]
    assert close(law.cdf(m), sum(fine[: m + 1]), 11)
    assert close(law.at_least(m), sum(fine[m:]), 11)
    if total := sum(fine):
        mean = sum(k * p for k, p in enumerate(fine)) / total
        assert close(law.mean(), mean, 11)
        assert close(
            law.variance(), sum((k - mean) ** 2 * p for k, p in enumerate(fine)) / total, 11
        )
    else:
        with pytest.raises(ct.InputError, match="no mean"):
            law.mean()


@pytest.mark.parametrize("digits", range(1, 9))
@pytest.mark.parametrize("guarded", [True, False])
def test_the_last_digit_is_right(digits, guarded):
    law = ct.distribution(5, digits=digits)
    law = law if guarded else replace(law, _balls=())  # As a pickle of 0.1.0 loads.
    fine = [*map(sympy.Rational, ct.distribution(5, digits=60))]
    mean = sum(m * p for m, p in enumerate(fine))
    expected = [
        mean,
        sum((m - mean) ** 2 * p for m, p in enumerate(fine)),
        sum(fine[:4]),
        sum(fine[2:]),
    ]
    summaries = law.mean(), law.variance(), law.cdf(3), law.at_least("N-3")
    assert [Decimal(str(value)) for value in summaries] == [
        rounded(value, digits) for value in expected
    ]


def test_tails_keep_their_digits():
    law = ct.distribution(3, FAINT)
    assert law.at_least(3) == law[3]
    assert close(law.variance(), law[1], 29)
    assert (law.cdf(-1), law.at_least(4), float(law.cdf(9))) == (0, 0, 1)
    with pytest.raises(ct.InputError, match="whole number"):
        law.cdf(1.5)


def test_numpy_and_pandas_take_it_as_doubles():
    law = ct.distribution(3)
    doubles = [float(value) for value in law]
    assert np.asarray(law).dtype == float
    assert np.asarray(law).tolist() == pd.DataFrame(law)[0].tolist() == doubles
    assert np.asarray(law, dtype=object).tolist() == list(law)
    assert np.log(law) == pytest.approx(np.log(doubles), rel=1e-15)
    assert np.sqrt(law) == pytest.approx(np.sqrt(doubles), rel=1e-15)
    assert (np.mean(law), np.arange(4) @ law) == pytest.approx((0.25, float(law.mean())))


@pytest.mark.slow
def test_a_logarithm_is_right_below_the_range_of_doubles():
    law = ct.distribution(9, FAINT)
    exponent = int(str(law[9]).partition("e")[2])
    assert exponent < -350
    assert np.floor(np.log10(law)[9]) == exponent
    with pytest.warns(ct.SymctsnWarning, match="below the range of doubles"):
        law.to_frame()


@pytest.mark.parametrize(("text", "m"), [("N", 4), ("N-1", 3), ("n − 4", 0), ("2", 2)])
def test_m_may_count_down_from_n(text, m):
    assert ct.probability(4, text) == ct.probability(4, m)
    assert ct.probability_bounds(4, text) == ct.probability_bounds(4, m)
