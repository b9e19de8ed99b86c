"""Closed forms keep their values when they are collected."""

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close

from symctsn.arithmetic.collected import collected, shortest

b = sympy.Symbol("b")
LOG, ROOT = sympy.log(3), sympy.sqrt(b + 2)
PARTS = [b, LOG, 1 / LOG, ROOT, ROOT**-3, sympy.sqrt(6), 1 / (b - 1), 1 / (1 + LOG), sympy.cbrt(b)]
products = st.lists(st.sampled_from(PARTS), max_size=3).map(lambda parts: sympy.Mul(*parts))
sums = st.lists(products, min_size=1, max_size=3).map(lambda terms: sympy.Add(*terms))


@pytest.mark.slow
@settings(max_examples=30)
@given(sums, sums, st.integers(1, 3))
def test_the_value_is_kept(first, second, power):
    expression, at = first * second**power / 7, {b: sympy.Rational(11, 3)}
    assert close(collected(expression).subs(at).evalf(30), expression.subs(at).evalf(30), 28)


def test_what_cancels_is_gone():
    assert collected((ROOT + LOG) * (ROOT - LOG) / (b + 2) + LOG**2 / (b + 2)) == 1


def test_only_a_shorter_form_is_taken():
    assert shortest((LOG + 1) ** 2 - (LOG - 1) ** 2) == 4 * LOG
    for power in (9, 900):  # The second is past the limit on work.
        assert shortest((LOG + b + 1) ** power) == (LOG + b + 1) ** power
