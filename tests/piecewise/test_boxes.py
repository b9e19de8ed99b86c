import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import DENSITIES
from support import SIGMOIDS, ensembles
from sympy import Rational

import symctsn as ct

t = sympy.Symbol("t")
numbers = st.fractions(-6, 6, max_denominator=6).map(Rational)
intervals = st.lists(numbers, min_size=2, max_size=2, unique=True).map(sorted)


def convolved_at(f, g, point):
    """The defining integral, piece by piece."""
    total = 0
    for a, b, p in f.pieces:
        for c, d, q in g.pieces:
            start, end = max(a, point - d), min(b, point - c)
            if start < end:
                product = p.as_expr().subs(ct.x, t) * q.as_expr().subs(ct.x, point - t)
                primitive = sympy.Poly(product, t).integrate()
                total += primitive.eval(end) - primitive.eval(start)
    return total


@pytest.mark.slow
@settings(max_examples=10)
@given(st.integers(1, 4), intervals, numbers)
def test_box_power_is_a_scaled_b_spline(n, box, point):
    width = box[1] - box[0]
    knots = [n * box[0] + k * width for k in range(n + 1)]
    point += Rational(1, 97)  # Off the knots, where conventions differ.
    spline = sympy.bspline_basis(n - 1, tuple(knots), 0, t).subs(t, point)
    assert ct.box_power(n, *box)(point) == spline * width ** (n - 1)


@given(st.sampled_from("RL"), st.integers(1, 3), st.integers(1, 3), numbers)
def test_box_convolution_is_the_defining_integral(side, n, m, point):
    half = ct.box_power(m, *((-3, 0) if side == "R" else (0, 2)))
    expected = convolved_at(ct.box_power(n, -3, 2), half, point)
    assert ct.box_convolution(side, n, m, -3, 2)(point) == expected


@pytest.mark.slow
@given(st.integers(0, 4), st.integers(0, 4), intervals, intervals, numbers)
def test_monomial_convolution_for_either_box_the_wider(n, m, first, second, point):
    start, end = max(first[0], point - second[1]), min(first[1], point - second[0])
    expected = sympy.integrate(t**n * (point - t) ** m, (t, start, end)) if start < end else 0
    assert ct.monomial_convolution(n, m, first, second)(point) == expected


@pytest.mark.parametrize(("side", "on", "active", "ranges", "point", "value", "mass"), DENSITIES)
def test_reference_densities(side, on, active, ranges, point, value, mass):
    density = ct.input_density(side, on=on, active=active, ensemble=ct.Ensemble(**ranges))
    assert density(point) == Rational(value)
    assert density.atoms.get(0, 0) == Rational(mass)


@pytest.mark.slow
@given(ensembles(SIGMOIDS), st.sampled_from("RL"), *[st.integers(0, 2)] * 3)
def test_input_density_has_unit_mass_and_the_defined_mean(ensemble, side, on, off, active):
    density = ct.input_density(side, on, active, ensemble, off=off)
    (a, b), low, high = ensemble.weight, ensemble.sigmoid.lower, ensemble.sigmoid.upper
    positive = (max(b, 0) ** 2 - max(a, 0) ** 2) / (2 * (b - a)) if a < b else max(a, 0)
    negative = (a + b) / 2 - positive
    one = low * positive + high * negative if side == "R" else high * positive + low * negative
    mean = ensemble.connectivity * ((on * high + off * low) * (a + b) / 2 + active * one)
    assert density.integral() == 1
    assert sympy.expand(density.mean() - mean) == 0


def test_no_boxes_make_a_point_mass():
    for empty in (
        ct.box_power(0, 2, 3),
        ct.box_convolution("L", 0, 0, -1, 1),
        ct.input_density("R"),
    ):
        assert (dict(empty.atoms), empty.pieces, empty.support) == ({0: 1}, (), (0, 0))


def test_symbolic_bounds_of_undecided_order():
    a, b = sympy.symbols("a b", real=True)
    power = ct.box_power(3, a, b)
    point = Rational(7, 3)
    assert power.as_expr().subs({a: -1, b: 2, ct.x: point}) == ct.box_power(3, -1, 2)(point)
    assert power.subs({a: -1, b: 2}) == power.subs(a, -1).subs([("b", 2)]) == ct.box_power(3, -1, 2)
    with pytest.raises(ct.InputError, match="no symbolic bound"):
        power.subs("c", 1)
    assert sympy.expand(power.integral() - (b - a) ** 3) == 0
    with pytest.raises(ct.InputError, match="needs the sign of"):
        _ = power.pieces


def test_symbolic_bounds_of_known_order():
    w = sympy.Symbol("w", positive=True)
    symbolic, numeric = (ct.box_convolution("R", 2, 2, -end, end) for end in (w, 3))
    substituted = [
        (a.subs(w, 3), b.subs(w, 3), p.as_expr().subs(w, 3)) for a, b, p in symbolic.pieces
    ]
    assert substituted == [(a, b, p.as_expr()) for a, b, p in numeric.pieces]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.box_power(-1, 0, 1), "whole number"),
        (lambda: ct.box_power(2.5, 0, 1), "whole number"),
        (lambda: ct.box_power(2, 1, 0), "reversed"),
        (lambda: ct.box_power(10**9, 0, 1), "limit"),
        (lambda: ct.box_power(2, 0, ct.x), "must not contain x"),
        (lambda: ct.box_convolution("up", 1, 1, -1, 1), "unknown side"),
        (lambda: ct.monomial_convolution(1, 1, 3, (0, 1)), "pair"),
        (lambda: ct.input_density("R", 500, 500), "limit"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()
