"""Eq. 3.2 from its public pieces, and other integrals of a factor with kinks."""

import pickle

import pytest
import sympy
from support import close

import symctsn as ct
from symctsn import x

TENT = ct.box_power(2, 0, 4) / 16


def chi_as_integral(side, ensemble):
    return ct.input_density(side, 1, 1, ensemble).as_integral(ct.boundary(side, ensemble))


@pytest.mark.slow
@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize(
    "ensemble",
    [
        ct.Ensemble(),
        ct.Ensemble((-3, 3), (-2, 5), (-5, 15), ct.Sigmoid("logistic", 2), input=(0, 1)),
        ct.Ensemble(-2, (-2, 1), TENT),
    ],
    ids=str,
)
def test_it_gives_chi_in_digits_and_in_closed_form(side, ensemble):
    integral, expected = chi_as_integral(side, ensemble), ct.chi(side, 1, 1, ensemble)
    assert close(integral.evalf(30), expected, 28)
    closed = integral.doit()
    assert not closed.has(sympy.Integral)
    assert close(closed.evalf(30), expected, 28)


@pytest.mark.slow
def test_so_does_a_boundary_that_has_no_formula():
    ensemble = ct.Ensemble((-1, 1), (0, 1), (0, 2), "tanh")
    assert close(chi_as_integral("L", ensemble).evalf(), ct.chi("L", 1, 1, ensemble), 14)


@pytest.mark.slow
def test_symbols_wait_for_their_numbers():
    a = sympy.Symbol("a", positive=True)
    integral = chi_as_integral("R", ct.Ensemble(weight=(-a, a)))
    assert pickle.loads(pickle.dumps(integral)) == integral
    expected = ct.chi("R", 1, 1, ct.Ensemble(weight=(-2.5, 2.5)))
    assert close(integral.subs(a, 2.5).evalf(), expected, 13)


def test_a_factor_of_another_kind():
    """The first changes case at a number. The second is left to SymPy, since it is complex."""
    box = ct.box_power(1, 0, 2)
    integral = box.as_integral(sympy.Piecewise((sympy.sin(x), x < 1), (x, True)))
    expected = sympy.Rational(5, 2) - sympy.cos(1)
    assert integral.doit() == expected
    assert close(integral.evalf(30), expected.evalf(30), 28)
    imaginary = box.as_integral(sympy.Piecewise((sympy.I * x, x < 3), (0, True)))
    assert complex(imaginary.evalf()) == pytest.approx(2j)


@pytest.mark.slow
def test_simplify_keeps_the_value():
    simplified = sympy.simplify(chi_as_integral("R", ct.Ensemble()))
    assert close(simplified.evalf(20), ct.chi("R", 1, 1), 19)
