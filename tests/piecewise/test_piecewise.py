import pickle

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import irwinhall
from support import close, ensembles
from sympy import Rational

import symctsn as ct

counts = st.integers(0, 2)
densities = st.builds(ct.input_density, st.sampled_from("RL"), counts, counts, ensembles())
points = st.fractions(-20, 20, max_denominator=7).map(Rational)


@pytest.mark.slow
@given(densities, densities, densities)
def test_convolution_is_a_commutative_ring_product(f, g, h):
    assert f.convolve(g) == g.convolve(f)
    assert f.convolve(g + 2 * h) == f.convolve(g) + f.convolve(h) * 2
    assert f.convolve(g).variance() == f.variance() + g.variance()


@pytest.mark.slow
@given(densities, points)
def test_values_pieces_expression_and_cdf_agree(f, point):
    inside = [p.eval(point) for a, b, p in f.pieces if a <= point < b]
    assert f(point) == sum(inside) == f.continuous.as_expr().subs(ct.x, point)
    primitives = [(a, min(b, point), p.integrate()) for a, b, p in f.pieces if a < point]
    area = sum(p.eval(b) - p.eval(a) for a, b, p in primitives)
    assert f.cdf(point) == area + sum(mass for at, mass in f.atoms.items() if at <= point)
    assert f.cdf().derivative() == f


@given(densities, st.integers(0, 4))
def test_moments_are_the_defining_integrals(f, k):
    primitives = [(a, b, (p * ct.x**k).integrate()) for a, b, p in f.pieces]
    expected = sum(p.eval(b) - p.eval(a) for a, b, p in primitives)
    assert f.moment(k) == expected + sum(mass * at**k for at, mass in f.atoms.items())


def test_the_value_at_a_knot_is_the_limit_from_the_right():
    box = ct.box_power(1, 0, 1)
    assert (box(0), box(1)) == (1, 0)
    assert box.lambdify("numpy")([0.0, 1.0]).tolist() == [1, 0]
    assert [box.lambdify("mpmath")(mpmath.mpf(end)) for end in (0, 1)] == [1, 0]


def test_an_integral_includes_the_masses_at_its_ends():
    density = ct.input_density("R", active=1)
    assert (density.integral(0, 0), density.integral(-5, 0)) == (Rational(1, 2), Rational(3, 4))
    assert (density.cdf(sympy.oo), density.cdf(-np.inf), density.integral(-5, np.inf)) == (
        1,
        0,
        Rational(3, 4),
    )


def test_equal_radicals_are_equal_knots():
    assert ct.box_power(2, 0, 1 / (1 + sympy.sqrt(2))) == ct.box_power(2, 0, sympy.sqrt(2) - 1)


def test_substitution_respects_assumptions():
    width = sympy.Symbol("width", nonnegative=True)
    for value, cause in ((-1, "contradicts"), (0, "divide by zero")):
        with pytest.raises(ct.InputError, match=cause):
            (ct.box_power(1, 0, width) / width).subs(width, value)


def test_it_is_an_immutable_value():
    density = ct.input_density("L", active=2)
    copy = pickle.loads(pickle.dumps(density))
    assert (copy, hash(copy), copy.pieces) == (density, hash(density), density.pieces)
    assert density != density * (1 + Rational(1, 10**40))
    with pytest.raises(AttributeError):
        density.pieces = ()
    with pytest.raises(TypeError):
        density.atoms[0] = 1


def test_displays_show_pieces_and_masses():
    density = ct.input_density("R", active=1)
    assert repr(density) == "1/20  for -10 ≤ x < 0\npoint mass 1/2 at x = 0"
    assert r"\delta" in density.latex()
    assert density.latex() in density._repr_latex_()
    assert density.as_expr().has(sympy.DiracDelta)
    assert "100 pieces" in repr(ct.box_power(100, 0, 1))


def test_a_plot_draws_a_mass_as_an_arrow():
    ax = ct.input_density("R", active=2).plot()
    assert [text.xy[0] for text in ax.texts if not text.get_text()] == [0]
    assert max(ax.lines[0].get_ydata()) == pytest.approx(3 / 40)
    plt.close(ax.figure)


@pytest.mark.slow
@pytest.mark.parametrize("n", [1, 2, 7, 40, 100])
def test_numpy_keeps_relative_accuracy_into_the_tails(n):
    power = ct.box_power(n, 0, 1)
    near = np.geomspace(1e-9, 0.5, 25)
    grid = np.concatenate([near, n - near, np.linspace(0.01, n - 0.01, 40), np.arange(1, n, 9)])
    with np.errstate(all="raise"):
        values = power.lambdify("numpy")(grid)
    for point, value in zip(grid, values, strict=True):
        exact = power(Rational(point))
        assert close(value, exact, 12) if exact > 1e-305 else 0 <= value < 2e-305
    np.testing.assert_allclose(values[50:], irwinhall(n).pdf(grid[50:]), rtol=1e-9)


def test_numpy_near_knots_that_are_not_doubles():
    density = ct.input_density("L", 5, 6, ct.Ensemble(weight=(-3.7, 8.13)))
    start, end = map(float, density.support)
    grid = [start + 1e-13, start + 1e-7, 0.3, end - 1e-7, end - 1e-12]
    for point, value in zip(grid, density.lambdify("numpy")(grid), strict=True):
        assert close(value, density(Rational(point)), 12)


def test_numpy_keeps_shapes_and_takes_any_double():
    function = ct.box_power(3, 0, 1).lambdify("numpy")
    values = function(np.array([[-np.inf, 1e308], [np.nan, 1.5]]))
    np.testing.assert_allclose(values, [[0, 0], [np.nan, 0.75]])
    assert (np.ndim(function(1)), function([]).shape) == (0, (0,))


@pytest.mark.slow
@pytest.mark.parametrize("sigmoid", ["logistic", "arctan"])
def test_mpmath_follows_the_working_precision(sigmoid):
    density = ct.input_density("R", 6, 2, ct.Ensemble(sigmoid=sigmoid))
    function = density.lambdify("mpmath")
    for digits in (15, 80):
        with mpmath.workdps(digits):
            value = function(mpmath.mpf(59.875))
            assert close(value, density(Rational(479, 8)).evalf(100), digits)
