"""1 − χ, with all its digits."""

import json

import pytest
import sympy
from support import close

import symctsn as ct


@pytest.mark.slow
@pytest.mark.parametrize("method", ["quadrature", "certified", "direct"])
@pytest.mark.parametrize(("side", "bias"), [("R", (-30, "-3.190435")), ("L", (-40, "-6.809545"))])
def test_it_is_one_less_chi_at_many_more_digits(side, bias, method):
    ensemble = ct.Ensemble(bias, ("-1e-20", "1e-20"))
    value = ct.chi(side, 0, 1, ensemble, digits=10, method=method, complement=True)
    assert 0 < value < 1e-9
    assert close(value, 1 - ct.chi(side, 0, 1, ensemble, digits=40, method=method), 9)


@pytest.mark.parametrize("side", "RL")
def test_so_it_is_in_the_tail_of_the_gaussian_approximation(side):
    given = {"on": 1, "ensemble": ct.Ensemble((-30, -13), (-1, 1)), "method": "gaussian"}
    value = ct.chi(side, **given, digits=10, complement=True)
    assert 0 < value < 1e-20
    assert close(value, 1 - ct.chi(side, **given, digits=120), 9)


def test_it_keeps_digits_that_a_subtraction_loses():
    assert 1 - ct.chi("R", 0, 199) == 0
    assert close(ct.chi("R", 0, 199, complement=True), 1 - ct.chi("R", 0, 199, digits=90), 29)


@pytest.mark.slow
@pytest.mark.parametrize(("side", "gap"), [("R", 62), ("L", 58)])
def test_a_normal_tail(side, gap):
    """With no self-weight an element is ON above a net input of 2, and OFF below −2."""
    ensemble = ct.Ensemble(bias=ct.Normal(-60, 1), self_weight=0)
    tail = sympy.erfc(gap / sympy.sqrt(2)).evalf(30) / 2
    assert close(ct.chi(side, ensemble=ensemble, digits=15, complement=True), tail, 14)


@pytest.mark.parametrize("side", "RL")
def test_a_zero_is_exact(side):
    assert ct.chi(side, 1, 1, ct.Ensemble(bias=(-90, -80)), complement=True) is sympy.S.Zero


def test_it_is_a_flag():
    with pytest.raises(ct.InputError, match="complement must be True or False"):
        ct.chi("R", complement="no")


@pytest.mark.parametrize("side", "RL")
def test_the_command_gives_its_bounds_and_its_closed_form(run, side):
    command = f"chi {side} --active 2 --complement --bounds --exact --digits 12"
    (row,) = json.loads(run(f"{command} --format json").out)["results"]
    expected = 1 - ct.chi(side, active=2)
    assert sympy.Rational(row["lower"]) < expected < sympy.Rational(row["upper"])
    assert close(row["complement"], expected, 11)
    assert close(sympy.sympify(row["exact"]).evalf(30), expected, 28)
    assert run(command).out.startswith(f"1 − χ_{side} = P(")
