"""The fold's edges in doubles, against their definition at high precision."""

import mpmath
import numpy as np
import pytest
import sympy

import symctsn as ct
from symctsn import Sigmoid, x
from symctsn.sigmoids.fold_doubles import fold_values

pytestmark = pytest.mark.slow

EPSILON = np.finfo(float).eps
SIGMOIDS = [
    *map(Sigmoid, ["logistic", "tanh", "erf", "arctan", "algebraic", "hill:2", "hill:1.1"]),
    Sigmoid("tanh", gain=1000),
    Sigmoid("hill:40", gain=0.01),
    Sigmoid((1 + sympy.erf(x - 3)) / 2),  # Cancels in doubles, in its left tail.
    Sigmoid(x / (1 + x**4) ** sympy.Rational(1, 4)),  # Flat to a higher order at its inflection.
]


def by_bisection(side, sigmoid, weight):
    """s − w·ξ(s) where w·ξ′(s) = 1."""
    formula = sigmoid.expression
    output, slope = (sympy.lambdify(x, each, "mpmath") for each in (formula, formula.diff(x)))
    with mpmath.workdps(130):
        middle, weight = mpmath.mpf(sigmoid.inflection.evalf(130)), mpmath.mpf(weight)
        near, far = mpmath.mpf(0), mpmath.mpf(-1 if side == "R" else 1) / 10**4
        while weight * slope(middle + far) > 1:
            far *= 2
        for _ in range(200):
            half = (near + far) / 2
            near, far = (half, far) if weight * slope(middle + half) > 1 else (near, half)
        return float(middle + far - weight * output(middle + far))


@pytest.mark.parametrize("sigmoid", SIGMOIDS, ids=str)
@pytest.mark.parametrize("side", "RL")
def test_edges_keep_their_stated_accuracy_from_the_cusp_to_huge_weights(side, sigmoid):
    weights = float(sigmoid.critical_weight) * (1 + np.array([1e-14, 1e-5, 0.7, 1, 3e40]))
    found = fold_values(side, sigmoid, weights)
    expected = np.array([by_bisection(side, sigmoid, weight) for weight in weights])
    assert (abs(found.value - expected) <= 2 * EPSILON * found.size).all()
    width = float(sigmoid.critical_weight + abs(sigmoid.inflection))
    assert found.value == pytest.approx(expected, rel=1e-14, abs=1e-14 * width)


@pytest.mark.parametrize("form", ["logistic", "tanh", "arctan"])
@pytest.mark.parametrize("side", "RL")
def test_edges_match_the_symbolic_ones_on_both_sides_of_the_cusp(side, form):
    weights = np.array([-7.5, 0, 0.5, 1, 2.25, 4, 4.5, 16])
    edge = ct.fold_edge(side, form)
    expected = [float(edge.subs(ct.w, sympy.Rational(weight))) for weight in weights]
    assert fold_values(side, Sigmoid(form), weights).value == pytest.approx(expected, rel=1e-14)


def test_a_sigmoid_with_a_shoulder_needs_narrower_panels_and_gets_them():
    shoulder = Sigmoid(sympy.atan(x) + sympy.atan(x - 2) * sympy.Rational(2, 5))
    weights = np.linspace(1.2, 2.4, 7)
    expected = [by_bisection("L", shoulder, weight) for weight in weights]
    assert fold_values("L", shoulder, weights).value == pytest.approx(expected, rel=1e-13)
