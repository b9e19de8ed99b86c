"""F with its slope and kinks, against χ with a constant input, which shares no integral with it."""

import math
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SIGMOIDS, close, normal_laws, polynomial_laws

import symctsn as ct
from symctsn.arithmetic.balls import Real
from symctsn.arithmetic.precision import refine, to_float, working_precision
from symctsn.element.response import response
from symctsn.model.element import usual_element
from symctsn.sigmoids.sides import SIGN


def boundary_and_slope(side, ensemble, point):
    def compute():
        split = response(side, usual_element(ensemble)).at(Real.of(-SIGN[side] * point))
        return {"F": split.below if side == "L" else split.above, "slope": -split.density}

    return [to_float(ball, 10) for ball in refine(compute, 64).values()]


def chi_at(side, ensemble, point, digits):
    return ct.chi(side, 0, 0, replace(ensemble, input=(point, point)), digits=digits)


@pytest.mark.slow
@given(
    polynomial_laws(),
    polynomial_laws(),
    st.sampled_from(SIGMOIDS),
    st.sampled_from("RL"),
    st.integers(-12, 12),
)
def test_polynomial_laws_give_chi_and_its_slope_even_at_knots(bias, own, sigmoid, side, whole):
    ensemble, point = ct.Ensemble(bias=bias, self_weight=own, sigmoid=sigmoid), sympy.S(whole)
    value, _ = boundary_and_slope(side, ensemble, point)
    assert close(value, chi_at(side, ensemble, point, 12), 9)

    point, step = point + sympy.Rational(1, 97), sympy.Rational(1, 10**12)
    _, slope = boundary_and_slope(side, ensemble, point)
    left, right = (chi_at(side, ensemble, point + sign * step, 40) for sign in (-1, 1))
    assert close(slope, (right - left) / (2 * step), 8)


@pytest.mark.slow
@settings(max_examples=8)
@given(normal_laws(), normal_laws(), st.sampled_from(SIGMOIDS), st.sampled_from("RL"))
def test_normal_laws_give_chi(bias, own, sigmoid, side):
    ensemble, point = ct.Ensemble(bias=bias, self_weight=own, sigmoid=sigmoid), sympy.S(3) / 7
    assert close(boundary_and_slope(side, ensemble, point)[0], chi_at(side, ensemble, point, 10), 9)


@pytest.mark.slow
def test_a_far_tail_keeps_its_digits():
    ensemble = ct.Ensemble(bias=ct.Normal(0, "0.1"), self_weight=ct.Normal(2, 1))
    value, _ = boundary_and_slope("L", ensemble, sympy.S(4))
    assert value < sympy.Float("1e-700")
    assert close(value, chi_at("L", ensemble, sympy.S(4), 10), 9)


def test_a_tail_of_the_self_weight_that_falls_doubly_exponentially():
    """Only a self-weight above e³⁰ or so turns it ON. On the fold, I_R ≈ −log(w) − 1."""
    element = usual_element(ct.Ensemble(bias=(-1, 0), self_weight=ct.Normal(0, 1)))
    balls = refine(lambda: {"on": response("R", element).at(Real.of(sympy.S(-31))).below}, 64)
    assert close(float(balls["on"].log()), -math.exp(60) / 2, 11)


@pytest.mark.parametrize(
    ("bias", "kinks"),
    [((-1, 3), [1, 5]), (ct.box_power(2, 0, 1), []), (4, [6]), (ct.Normal(0, 1), [])],
)
def test_a_kink_needs_a_point_mass_or_a_jump_in_the_density(bias, kinks):
    element = usual_element(ct.Ensemble(bias=bias, self_weight=0))  # OFF below a net input of −2.
    with working_precision(64):
        assert [*map(float, response("L", element).kinks)] == kinks
