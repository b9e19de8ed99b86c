"""A proven bound is true as it is printed, and a zero is proved and not assumed."""

import json
from fractions import Fraction

import pytest
import sympy
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import symctsn as ct
from symctsn.arithmetic.balls import proves_zero
from symctsn.arithmetic.precision import bits_for, to_bounds, working_precision

pytestmark = pytest.mark.slow


@settings(max_examples=600)
@given(
    power=st.integers(-400, 0),
    offset=st.integers(-9, 9),
    depth=st.integers(1, 90),
    digits=st.integers(1, 40),
    spare=st.sampled_from([0, 24, 400]),
)
def test_bounds_enclose_a_value_near_a_power_of_ten(power, offset, depth, digits, spare):
    value = min(Fraction(10) ** power * (1 + Fraction(offset, 10**depth)), Fraction(1))
    with working_precision(bits_for(digits) + spare):
        ball = arb(fmpq(*value.as_integer_ratio()))
    bounds = to_bounds(ball, digits)
    for lower, upper in (map(str, bounds), map(str, map(sympy.Rational, bounds))):
        assert Fraction(lower) <= value <= Fraction(upper)
        assert Fraction(upper) - Fraction(lower) <= value * 21 / 10**digits or digits == 1


def test_a_bound_just_above_a_power_of_ten(run):
    top = "1999999.99999999999999999999"
    options = f"--bias -2000000 {top} --self-weight 0 0 --method certified --digits 5"
    row = json.loads(run(f"probability 1 {options} --format json").out)["results"][1]
    assert Fraction(row["lower"]) <= 4 / (2000000 + Fraction(top)) <= Fraction(row["upper"])
    assert row["upper"] == "1.0001e-6"


@pytest.mark.parametrize("size", [sympy.Rational(1, 10**4100), sympy.exp(-(10**5))], ids="ab")
def test_no_size_is_small_enough_to_be_zero(size):
    zero = (1 + sympy.sqrt(2)) ** 2 - 3 - 2 * sympy.sqrt(2)
    assert proves_zero(zero)
    assert not proves_zero(zero + size)


def test_an_inflection_just_beside_zero_is_not_put_there():
    shift = sympy.Rational(1, 10**4100)
    assert ct.Sigmoid(sympy.atan(ct.x - shift)).inflection != 0


@pytest.mark.parametrize("n", ["2", "7/3", "37.25", "99.999"])
def test_the_inflection_of_a_hill_function_is_proved(n):
    n = sympy.Rational(n)
    assert ct.Sigmoid(f"hill:{n}").inflection == ((n - 1) / (n + 1)) ** (1 / n)
