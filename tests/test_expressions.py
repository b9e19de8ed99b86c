"""Whatever expression the package returns survives what SymPy's users do to one."""

import pickle
from itertools import combinations

import numpy as np
import pytest
import sympy
from support import close

import symctsn as ct
from symctsn import x

TANH, NORMAL = ct.Ensemble(sigmoid="tanh"), ct.Ensemble(bias=ct.Normal(0, 2))
LOPSIDED = sympy.tanh(x) + sympy.tanh(x / 2 - sympy.Rational(1, 5))


def sum_of_normals(mean, count=1):
    return ct.input_density("R", on=count, ensemble=ct.Ensemble(weight=ct.Normal(mean, 1)))


EXPRESSIONS = {
    "closed F": lambda: ct.boundary("R"),
    "numerical F": lambda: ct.boundary("R", TANH),
    "F of a normal law": lambda: ct.boundary("L", NORMAL),
    "its derivative": lambda: ct.boundary("L", TANH).diff(x),
    "fold": lambda: ct.fold_edge("L", "erf", symbol=x),
    "root": lambda: ct.Sigmoid(LOPSIDED).critical_weight * x**2,
    "value of a density": lambda: sum_of_normals(0, 2)(1) * x**2,
    "closed sum": lambda: ct.chi_exact("L", 0, 1) * x**2,
    "normal density": lambda: ct.Normal(1, 2).density.as_expr(),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPRESSIONS)
def test_it_has_a_derivative_a_value_a_picture_and_a_pickle(name):
    expression, at, step = EXPRESSIONS[name](), sympy.Integer(-5 if "F" in name else 5), 10**-4
    if name == "its derivative":
        at = sympy.Integer(-4)
    slope = expression.diff(x)
    below, above = (expression.subs(x, at + sympy.Rational(k, 10**4)).evalf(20) for k in (-1, 1))
    assert close(slope.subs(x, at).evalf(), (above - below) / (2 * step), 6)
    for each in (expression, slope):
        assert sympy.latex(each)
        assert sympy.pretty(each)
        assert pickle.loads(pickle.dumps(each)) == each


@pytest.mark.slow
def test_the_derivative_of_f_is_the_density_of_the_bias_for_a_fixed_self_weight():
    """With no self-weight an element is ON above a net input of 2, and OFF below −2."""
    ensemble = ct.Ensemble(bias=ct.Normal(0, 2), self_weight=0)
    for side, edge in (("R", 2), ("L", -2)):
        slope, bell = ct.boundary(side, ensemble).diff(x), ct.Normal(edge, 2).density.as_expr()
        for at in (-90, 1, 90):
            assert close(slope.subs(x, at).evalf(25), -bell.subs(x, at).evalf(25), 24)
        assert close(slope.diff(x).subs(x, 1).evalf(), -bell.diff(x).subs(x, 1).evalf(), 14)


def test_derivatives_of_f_on_arrays_and_where_it_is_straight():
    slope = ct.boundary("R", TANH).diff(x)
    assert sympy.lambdify(x, slope)(np.array([-np.inf, 1, 100])).tolist() == [0, -0.05, 0]
    assert slope.diff(x).subs(x, 1).evalf() == 0


def test_values_of_different_densities_differ_even_if_their_hashes_agree():
    assert hash(-1) == hash(-2)
    first, second = sum_of_normals(-1)(0), sum_of_normals(-2)(0)
    assert first != second
    assert first == sum_of_normals(-1)(0)
    assert close(
        (first - second).evalf(), (sympy.exp(-0.5) - sympy.exp(-2.0)) / (2 * np.pi) ** 0.5, 13
    )


def test_different_laws_are_different_keys():
    normal = ct.Normal(-2, 1)
    laws = [(-2, 1), (-1, 1), -1, -2, normal, ct.Normal(-1, 1)]
    laws += [normal.truncated(-2, 1), normal.clipped(-2, 1), normal.clipped(-1, 1)]
    found = [ct.boundary("R", ct.Ensemble(bias=law, sigmoid="tanh")) for law in laws]
    assert not any(a == b for a, b in combinations(found, 2))


@pytest.mark.parametrize(
    "make", [lambda mean: ct.Normal(mean, 1).density, sum_of_normals], ids=["formula", "none"]
)
def test_densities_with_normal_parts_have_the_arithmetic_of_polynomial_ones(make):
    a, b, box = make(0), make(1), ct.box_power(1, 0, 2)
    combined = sum([np.float64(3) * a, -b / 2, box]) - a
    expected = (2 * np.exp(-0.5) - 0.5) / np.sqrt(2 * np.pi) + 1
    assert close(combined(1).evalf(), expected, 14)
    assert combined.lambdify()([1.0]) == pytest.approx([expected], rel=1e-14)
    assert (combined.integral(), combined.moment(1)) == (sympy.Rational(7, 2), sympy.Rational(3, 2))
    assert box - a + a == box
    assert pickle.loads(pickle.dumps(combined)) == combined
    with pytest.raises(ct.InputError, match="zero"):
        a / 0
