import pickle

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import close, ensembles
from sympy import Rational

import symctsn as ct
from symctsn.paper.method import PaperMethod

pytestmark = pytest.mark.slow

sides, counts = st.sampled_from("RL"), st.integers(0, 2)


@given(ensembles(["logistic", "tanh", ct.Sigmoid("logistic", 3)]), sides, counts, counts, counts)
def test_chi_exact_equals_quadrature(ensemble, side, on, off, active):
    exact = ct.chi_exact(side, on, active, ensemble, off=off)
    assert close(exact.evalf(40), ct.chi(side, on, active, ensemble, off=off, digits=40), 37)


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("bias", [(-12, 3), (-2, 3), (-2 - Rational(1, 10**30), 3), (-900, 1000)])
def test_chi_exact_holds_only_closed_forms(side, bias):
    ensemble = ct.Ensemble(bias, (-3.7, 8.13), (-5, max(15, bias[1])))
    exact = ct.chi_exact(side, 2, 3, ensemble)
    assert exact.atoms(sympy.Function) == exact.atoms(sympy.log, sympy.exp, sympy.LambertW)
    assert not exact.has(sympy.Integral, sympy.Float)
    for digits in (15, 60):
        assert close(exact.evalf(digits), ct.chi(side, 2, 3, ensemble, digits=70), digits - 1)


@pytest.mark.parametrize("shift", [Rational(1, 3), -Rational(1, 3)])
@pytest.mark.parametrize("side", "RL")
def test_a_fold_that_turns_back(side, shift):
    ensemble = ct.Ensemble((-1, 1), (-1, 1), (0, 3), sympy.tanh(ct.x) + shift)
    value = ct.chi(side, 1, 1, ensemble)
    assert value == ct.chi(side, 1, 1, ensemble, method="certified")
    assert close(ct.chi_exact(side, 1, 1, ensemble).evalf(35), value, 29)


def test_chi_exact_refuses_what_it_cannot_write():
    with pytest.raises(ct.InputError, match="use chi"):
        ct.chi_exact("R", 1, 1, ct.Ensemble(sigmoid="erf"))
    with pytest.raises(ct.LimitError, match="certified"):
        ct.chi_exact("R", 500, 400)


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("self_weight", [(-5, 15), (-3, 2), (5, 9), (4, 30)])
def test_boundary_is_the_clipped_mean_of_the_edge(side, self_weight):
    """Eq. 3.3, with its shift by the least bias."""
    expression = ct.boundary(side, ct.Ensemble((-4, 3), self_weight=self_weight))
    points = np.linspace(-40, 15, 45)
    weights = np.linspace(*self_weight, 2001)
    edges = np.array([float(PaperMethod().branch(side, mpmath.mpf(w))) for w in weights])
    means = np.trapezoid(np.clip((edges - points[:, None] + 4) / 7, 0, 1), axis=1) / 2000
    for module in ("numpy", "scipy"):
        found = sympy.lambdify(ct.x, expression, module)(points)
        np.testing.assert_allclose(found, means, atol=1e-5)


@given(ensembles(["logistic", "tanh", "hill:2"]), sides, st.integers(-8, 8))
def test_boundary_is_chi_with_the_bias_shifted(ensemble, side, point):
    shifted = [end + point for end in ensemble.bias]
    alone = ct.Ensemble(shifted, self_weight=ensemble.self_weight, sigmoid=ensemble.sigmoid)
    expression, expected = ct.boundary(side, ensemble), ct.chi(side, ensemble=alone)
    assert close(expression.subs(ct.x, point).evalf(35), expected, 29)
    with mpmath.workdps(50):
        assert close(sympy.lambdify(ct.x, expression, "mpmath")(mpmath.mpf(point)), expected, 29)
    in_doubles = sympy.lambdify(ct.x, expression)(np.array([float(point)]))
    assert in_doubles == pytest.approx([float(expected)], abs=1e-11)


@pytest.mark.parametrize("side", "RL")
def test_boundary_in_doubles_at_the_branch_point_and_far_from_it(side):
    expression = ct.boundary(side, ct.Ensemble((-3, 3), self_weight=(0, 2000)))
    points = [np.nextafter(1, 0), np.nextafter(-5, -6), 1 - 1e-9, -5.5, -9.0, -1500.0]
    with np.errstate(all="ignore"):  # NumPy evaluates every branch.
        found = sympy.lambdify(ct.x, expression, "numpy")(np.array(points))
    expected = [float(expression.subs(ct.x, Rational(point)).evalf(30)) for point in points]
    np.testing.assert_allclose(found, expected, atol=1e-10)


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("places", [1, 2, 3, 10, 20, 30])
def test_chi_exact_evaluates_truly_beside_the_branch_point(side, places):
    gap = Rational(1, 10**places)
    ensemble = ct.Ensemble((-2 - gap, -2 + gap), self_weight=(4, 5))
    exact, expected = ct.chi_exact(side, ensemble=ensemble), ct.chi(side, 0, 0, ensemble, digits=60)
    for digits in (3, 15, 50):
        assert close(exact.evalf(digits), expected, digits - 1)


def test_a_boundary_with_no_formula_still_behaves_as_an_expression():
    one, other = (ct.boundary("R", ct.Ensemble(sigmoid=name)) for name in ("tanh", "erf"))
    assert pickle.loads(pickle.dumps(one)) == one == ct.boundary("R", ct.Ensemble(sigmoid="tanh"))
    assert (str(one), sympy.latex(one**2)) == ("F_R(x)", r"F_R\left(x\right)^{2}")
    values = [ct.chi("R", ensemble=ct.Ensemble(sigmoid=name)) for name in ("tanh", "erf")]
    found = sympy.lambdify(ct.x, one)(np.array([0, -np.inf, np.inf, np.nan]))
    np.testing.assert_allclose(found, [float(values[0]), 1, 0, np.nan])
    with mpmath.workdps(30):
        assert close(sympy.lambdify(ct.x, one + other, "mpmath")(0), sum(values), 28)
