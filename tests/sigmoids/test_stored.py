"""What is stored to spare SymPy's time is derived again here."""

import pytest
import sympy

import symctsn as ct
from symctsn.sigmoids.fold_formulas import formulas
from symctsn.sigmoids.sigmoid import _NAMED, _shape, branch, logistic_rate


@pytest.mark.parametrize("name", _NAMED)
def test_a_named_sigmoid_is_what_its_formula_gives(name):
    named = ct.Sigmoid(name, "3/2")
    derived = ct.Sigmoid(_NAMED[name]()[0].doit(), "3/2")
    assert _shape(named.form) == _shape(derived.form)
    assert named.critical_weight == derived.critical_weight
    assert logistic_rate(named) == logistic_rate(derived)
    for side in "RL":
        assert branch(named, side).corner == _corner(derived, side)


def test_the_logistic_formula_has_sympys_own_form():
    assert sympy.srepr(ct.Sigmoid().expression) == sympy.srepr(1 / (1 + sympy.exp(-ct.x)))
    assert ct.Sigmoid().expression == 1 / (1 + sympy.exp(-ct.x))


def _corner(sigmoid, side):
    """Where the tangent at the inflection meets a limit."""
    curve, rail = sigmoid.expression, sigmoid.upper if side == "R" else sigmoid.lower
    return sympy.expand(((rail - curve) / curve.diff(ct.x)).subs(ct.x, 0))


@pytest.mark.parametrize(("side", "sign"), [("R", -1), ("L", 1)])
@pytest.mark.parametrize(
    "given", [("logistic",), ("tanh",), ("logistic", "2/3", (-5, 0)), ("tanh", 3, (2, "7/2"))]
)
def test_the_stored_fold_follows_from_the_sigmoid(given, side, sign):
    sigmoid, z = ct.Sigmoid(*given), sympy.Symbol("z", positive=True)
    weight = 1 / sigmoid.expression.diff(ct.x)
    level = sign * (ct.x - sigmoid.expression * weight)
    *stored, named = formulas(sigmoid, side)
    for pair, formula in zip(stored, (weight, level), strict=True):
        for ours, derived in zip(pair, (formula, formula.diff(ct.x)), strict=True):
            gap = (ours.xreplace(named).xreplace(named).doit() - derived).rewrite(sympy.exp)
            in_z = gap.subs(ct.x, sympy.log(z) / logistic_rate(sigmoid))
            assert sympy.cancel(sympy.together(in_z)) == 0
