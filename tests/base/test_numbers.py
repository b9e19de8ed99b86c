from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn.base import numbers


@pytest.mark.parametrize(
    "value",
    [
        -3.7,
        "-3.7",
        " −3.7 ",
        "-37/10",
        "-0.37e1",
        Decimal("-3.70"),
        Fraction(-37, 10),
        sympy.Rational(-37, 10),
        sympy.Float("-3.7"),
        np.float64(-3.7),
        np.float32(-3.7),
    ],
)
def test_every_kind_of_bound_reads_exactly(value):
    assert ct.Ensemble(bias=(value, np.int8(5))).bias == (sympy.Rational(-37, 10), 5)


@pytest.mark.parametrize(
    "value",
    ["nan", "inf", float("inf"), sympy.oo, "ten", "", "1/0", "2**3", None, True, 1j, sympy.pi, [1]],
)
def test_what_is_not_a_finite_number_is_refused(value):
    with pytest.raises(ct.InputError, match="bias"):
        ct.Ensemble(bias=(-100, value))


@pytest.mark.parametrize("value", ["1e999999999", "1e-999999999", 10**51, 1e300, "1e-101"])
def test_bounds_past_the_limit_are_refused(value):
    with pytest.raises(ct.LimitError, match="limit"):
        ct.Ensemble(weight=(0, value))


def test_text_is_never_run(tmp_path):
    trap = f"__import__('pathlib').Path({str(tmp_path / 'ran')!r}).touch()"
    for attempt in (
        lambda: ct.Ensemble(bias=(0, trap)),
        lambda: ct.Ensemble(sigmoid=trap),
        lambda: ct.box_power(2, 0, trap),
        lambda: ct.box_power(2, 0, 1)(trap),
        lambda: ct.box_power(2, 0, 1) * trap,
        lambda: ct.box_power(2, 0, 1).integral(trap, trap),
    ):
        with pytest.raises(ct.InputError):
            attempt()
    assert not list(tmp_path.iterdir())


@given(st.fractions(max_denominator=10**6))
def test_plain_text_reads_back(value):
    exact = sympy.Rational(value)
    assert numbers.rational(numbers.plain(exact), "it") == exact


def test_errors_are_value_errors():
    for kind in (ct.InputError, ct.LimitError, ct.PrecisionError):
        assert issubclass(kind, ct.SymctsnError)
        assert issubclass(kind, ValueError)
