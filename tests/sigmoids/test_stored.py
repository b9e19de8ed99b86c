"""What is stored to spare SymPy's time is derived again here."""

import pytest
import sympy

import symctsn as ct
from symctsn.sigmoids.fold_balls import derive_formulas
from symctsn.sigmoids.sigmoid import _NAMED, _shape, branch, logistic_rate

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", _NAMED)
def test_a_named_sigmoid_is_what_its_formula_gives(name):
    named = ct.Sigmoid(name, "3/2")
    derived = ct.Sigmoid(_NAMED[name]()[0].doit(), "3/2")
    assert _shape(named.form) == _shape(derived.form)
    assert named.critical_weight == derived.critical_weight
    assert logistic_rate(named) == logistic_rate(derived)
    for side in "RL":
        assert branch(named, side).corner == _corner(derived, side)


def _corner(sigmoid, side):
    """Where the tangent at the inflection meets a limit."""
    curve, rail = sigmoid.expression, sigmoid.upper if side == "R" else sigmoid.lower
    return sympy.expand(((rail - curve) / curve.diff(ct.x)).subs(ct.x, 0))


@pytest.mark.parametrize(("side", "sign"), [("R", -1), ("L", 1)])
@pytest.mark.parametrize(
    "given", [("logistic",), ("tanh",), ("logistic", "2/3", (-5, 0)), ("tanh", 3, (2, "7/2"))]
)
def test_a_stretched_fold_is_that_of_the_stretched_sigmoid(given, side, sign):
    sigmoid, z = ct.Sigmoid(*given), sympy.Symbol("z", positive=True)
    weight = 1 / sigmoid.expression.diff(ct.x)
    level = sign * (ct.x - sigmoid.expression * weight)
    expected = weight, weight.diff(ct.x), level, level.diff(ct.x)
    named, *formulas = derive_formulas(sigmoid, side)
    for ours, derived in zip(formulas, expected, strict=True):
        in_z = (
            (ours.xreplace(named) - derived)
            .rewrite(sympy.exp)
            .subs(ct.x, sympy.log(z) / logistic_rate(sigmoid))
        )
        assert sympy.cancel(sympy.together(in_z)) == 0
