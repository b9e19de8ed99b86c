"""The input's density for normal weights, against closed forms and direct integration."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy
from support import close

import symctsn as ct


def density(side, on, active, law, **more):
    return ct.input_density(side, on, active, ct.Ensemble(weight=law, **more))


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(70):
        yield


@pytest.mark.parametrize("at", [0, -3, 60])
def test_inputs_that_are_on_have_a_normal_sum(at):
    rho = density("R", 4, 0, ct.Normal(1, 2), input=(1, 5))
    assert close(rho(at).evalf(60), mpmath.npdf(at, 5, 4), 58)
    assert close(rho.cdf(at).evalf(40), mpmath.ncdf(at, 5, 4), 38)
    assert close(rho.integral(at, None).evalf(40), mpmath.ncdf(-at, -5, 4), 38)


@pytest.mark.slow
@pytest.mark.parametrize("at", [0, 1, 25])
def test_two_active_inputs_have_a_closed_form(at):
    """Each is max(w, 0): either one is above 0, or both are."""
    both = mpmath.npdf(at, 0, mpmath.sqrt(2)) * mpmath.erf(mpmath.mpf(at) / 2)
    rho = density("L", 0, 2, ct.Normal())
    assert close(rho(at).evalf(40), mpmath.npdf(at) + both, 38)
    assert close(rho.lambdify("mpmath")(at), mpmath.npdf(at) + both, 68)


def test_masses_moments_and_zeros_are_exact():
    rho = density("L", 0, 2, ct.Normal())
    assert (dict(rho.atoms), rho.support) == ({0: sympy.Rational(1, 4)}, (0, sympy.oo))
    assert (rho(-1), rho.cdf(-1), rho.cdf(0), rho.integral()) == (0, 0, sympy.Rational(1, 4), 1)
    assert (rho.mean(), rho.variance()) == (sympy.sqrt(2 / sympy.pi), 1 - 1 / sympy.pi)


def test_clipped_weights_keep_their_masses():
    rho = density("R", 2, 0, ct.Normal().clipped(-1, 2))
    low, high = mpmath.ncdf(-1), mpmath.ncdf(-2)
    assert close(rho.atoms[1].evalf(40), 2 * low * high, 38)
    at = mpmath.mpf(1) / 2
    both = mpmath.quad(lambda y: mpmath.npdf(y) * mpmath.npdf(at - y), [-1, at + 1])
    assert close(rho("1/2").evalf(40), both + 2 * low * mpmath.npdf(at + 1), 38)


@pytest.mark.slow
def test_doubles_plots_and_pickles():
    rho, points = density("R", 1, 0, ct.Normal()), np.array([-0.3, 2.5, 30.0])
    expected = np.exp(-(points**2) / 2) / np.sqrt(2 * np.pi)
    np.testing.assert_allclose(rho.lambdify("numpy")(points), expected, rtol=1e-12)
    below = rho.cdf().lambdify("numpy")([*-points, np.inf])
    np.testing.assert_allclose(below, [*map(float, map(mpmath.ncdf, -points)), 1], rtol=1e-12)
    assert rho.lambdify("mpmath")(mpmath.inf) == 0
    across, up = rho.plot().lines[0].get_data()
    assert np.trapezoid(up, across) == pytest.approx(1, abs=1e-3)
    assert pickle.loads(pickle.dumps((rho, rho(1)))) == (rho, rho(1))


def test_a_symbol_is_refused():
    with pytest.raises(ct.InputError, match="needs a number"):
        density("R", 1, 1, ct.Normal())(ct.x)
