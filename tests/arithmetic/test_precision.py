from concurrent.futures import ThreadPoolExecutor
from decimal import ROUND_HALF_UP, Context, Decimal

import flint
import mpmath
import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

import symctsn as ct
from symctsn.arithmetic import precision


@pytest.mark.slow
@settings(max_examples=200)
@given(st.integers(1, 10**12), st.integers(1, 10**6), st.integers(-400, 0), st.integers(1, 25))
@example(15, 100, 0, 1)
@example(9995, 10000, 0, 3)
def test_rounding_agrees_with_decimal_and_bounds_enclose(top, bottom, exponent, digits):
    exact = sympy.Rational(top, bottom * 10**-exponent)
    expected = Context(digits, ROUND_HALF_UP).divide(Decimal(exact.p), Decimal(exact.q))
    with precision.working_precision(400):
        ball = flint.arb(flint.fmpq(exact.p, exact.q))
    assert Decimal(str(precision.to_float(ball, digits))) == expected
    lower, upper = precision.to_bounds(ball, digits)
    assert sympy.Rational(lower) <= exact <= sympy.Rational(upper)
    assert sympy.Rational(str(lower)) <= exact <= sympy.Rational(str(upper))


def test_a_ball_that_never_tightens_is_an_error():
    with pytest.raises(ct.PrecisionError, match="did not settle"):
        precision.refine_one(lambda: flint.arb(1) / 3 * 3 - 1, 53)


@pytest.mark.parametrize("method", ["quadrature", "certified"])
def test_the_callers_precision_is_neither_used_nor_changed(method):
    expected = ct.probability(4, 2, digits=60, method=method)
    with mpmath.workprec(11), flint.ctx.workprec(13):
        assert ct.probability(4, 2, digits=60, method=method) == expected
        assert (mpmath.mp.prec, flint.ctx.prec) == (11, 13)


def test_threads_may_ask_for_different_digits():
    questions = [(digits, m) for digits in (5, 90, 20, 150) for m in ("quadrature", "certified")]

    def answer(question):
        return list(ct.distribution(4, digits=question[0], method=question[1]))

    before = flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(answer, questions))
    assert together == list(map(answer, questions))
    assert flint.ctx.prec == before


@pytest.mark.parametrize("method", ["quadrature", "certified"])
@pytest.mark.parametrize("places", [8, 20, 99])
def test_a_value_beside_a_tie_rounds_the_right_way(method, places):
    """One element is ACTIVE for biases in [−2, 2], which is 4 parts in the range's width."""
    for nudge, expected in ((1, "0.12"), (0, "0.13"), (-1, "0.13")):
        ensemble = ct.Ensemble((-16, 16 + sympy.Rational(nudge, 10**places)), self_weight=(0, 0))
        assert str(ct.probability(1, 1, ensemble, digits=2, method=method)) == expected
