import mpmath
import pytest
import sympy
from support import close
from sympy import Rational

import symctsn as ct

CLOSED = ["logistic", ct.Sigmoid("logistic", "1.5"), "tanh", "erf", "arctan", "algebraic"]


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(40):
        yield


@pytest.mark.slow
@pytest.mark.parametrize("form", CLOSED, ids=str)
@pytest.mark.parametrize("side", "RL")
def test_an_edge_is_where_two_equilibria_merge(form, side):
    """Equilibria satisfy I = s − w·ξ(s), whose turning points are the edges."""
    output = sympy.lambdify(ct.x, ct.Sigmoid(form).expression, "mpmath")
    bracket = (-8, 0) if side == "R" else (0, 8)
    turn = mpmath.findroot(
        lambda s: 7 * mpmath.diff(output, s) - 1, bracket, solver="bisect", maxsteps=150
    )
    assert close(ct.fold_edge(side, form).subs(ct.w, 7).evalf(40), turn - 7 * output(turn), 30)


@pytest.mark.slow
@pytest.mark.parametrize("form", CLOSED, ids=str)
@pytest.mark.parametrize("side", "RL")
def test_the_integral_is_that_of_the_edge(form, side):
    edge = sympy.lambdify(ct.w, ct.fold_edge(side, form), "mpmath")
    critical = mpmath.mpf(ct.Sigmoid(form).critical_weight.evalf(50))
    for end, stops in ((-2, [0, -2]), (9, [0, critical, 9])):
        found = ct.fold_integral(side, form).subs(ct.w, end).evalf(40)
        assert close(found, mpmath.re(mpmath.quad(edge, stops)), 30)


def test_the_logistic_extensions():
    assert ct.fold_edge("R").args[0] == (2 - ct.w, ct.w < 4)
    assert ct.fold_edge("L").args[0] == (-2, ct.w < 4)
    assert [ct.fold_edge(side, extended=False).subs(ct.w, 4) for side in "RL"] == [-2, -2]


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize("weight", [4 + Rational(1, 10**20), Rational(9, 2), 1000])
def test_the_inverse_undoes_the_edge(side, weight):
    edge = ct.fold_edge(side).subs(ct.w, weight)
    assert ct.fold_inverse(side).has(sympy.LambertW)
    assert close(ct.fold_inverse(side).subs(ct.x, edge.evalf(80)).evalf(40), weight, 35)


def test_a_fold_with_no_closed_form_is_still_a_curve():
    with pytest.raises(ct.InputError, match=r"Sigmoid\.fold"):
        ct.fold_edge("L", "hill:2")
    weight, edge = ct.Sigmoid("hill:2").fold("L")
    assert (weight.subs(ct.x, 1), edge.subs(ct.x, 1)) == (2, 0)
