"""χ and F for any law: against inversion of a generating function, and against closed forms."""

import math
from fractions import Fraction

import mpmath
import pytest
import sympy
from element.inversion import saturated
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close, polynomial_laws, ranges

import symctsn as ct
from symctsn.element.methods import METHODS
from symctsn.element.methods.tiles.by_tiles import ByTiles

pytestmark = pytest.mark.slow


@pytest.fixture(params=["quadrature", "tiles"])
def method(request, monkeypatch):
    """The default, which takes the series where that is quicker; and tiles for everything."""
    monkeypatch.setitem(METHODS, "tiles", ByTiles)
    return request.param


def law(mean, sd, lower=None, upper=None, how=None):
    return getattr(ct.Normal(mean, sd), how)(lower, upper) if how else ct.Normal(mean, sd)


@pytest.mark.parametrize(
    ("side", "on", "active", "laws"),
    [
        ("R", 2, 3, [(0, 1), (0, 1), (0, 1)]),
        ("L", 1, 2, [(0.5, 2), (-0.5, 1.5), (5, 2)]),
        ("L", 0, 12, [(0, 1), (1, 1), (0, 1)]),
        ("L", 2, 1, [(40, 1), (0, 1), (3, 1)]),
        ("R", 1, 2, [(0, 1), (0, 2, -1, 3, "clipped"), (4, 2, 0, 6, "clipped")]),
        ("L", 2, 1, [(1, 1), (0, 2, -3, 1, "truncated"), (4, 2, 1, math.inf, "truncated")]),
    ],
)
def test_normal_laws_agree_with_inversion(side, on, active, laws, method):
    ensemble = ct.Ensemble(*(law(*each) for each in laws))
    value = ct.chi(side, on, active, ensemble, digits=34, method=method)
    assert close(1 - value if side == "R" else value, saturated(side, on, active, *laws), 30)


@pytest.mark.parametrize("mean", [1, 30, 10**4, 10**7, 10**30])
def test_a_tail_keeps_every_digit_however_far_out(mean, method):
    """With a low self-weight, OFF is a sum of normal variables that is below −2."""
    ensemble = ct.Ensemble(ct.Normal(mean, 3), ct.Normal(1, 2), 0)
    with mpmath.workdps(120):
        expected = mpmath.nstr(mpmath.ncdf(-2, mean + 4, 5), 30, strip_zeros=False, min_fixed=-5)
        value = ct.chi("L", 4, 0, ensemble, method=method)
        assert mpmath.mpf(str(value)) == mpmath.mpf(expected)


@pytest.mark.parametrize(
    "self_weight", [ct.Normal(5, 1e-25), (5 - Fraction(1, 10**60), 5 + Fraction(1, 10**60))]
)
def test_a_very_narrow_self_weight_on_the_fold_keeps_every_digit(self_weight, method):
    narrow, point = (ct.Ensemble(ct.Normal(), self_weight=each) for each in (self_weight, 5))
    assert ct.chi("R", ensemble=narrow, method=method) == ct.chi("R", ensemble=point)


@settings(max_examples=12)
@given(st.sampled_from("RL"), st.tuples(*[polynomial_laws()] * 3), ranges(3))
def test_three_methods_agree_for_polynomial_laws(side, laws, outside):
    ensemble = ct.Ensemble(*laws, input=outside)
    value = ct.chi(side, 1, 1, ensemble)
    assert value == ct.chi(side, 1, 1, ensemble, method="certified")
    assert close(value, ct.chi_exact(side, 1, 1, ensemble).evalf(40, maxn=400, chop=1e-90), 28)


@pytest.mark.parametrize("side", "RL")
@pytest.mark.parametrize(
    "each",
    [ct.Mixture([((-8, -2), "1/4"), (ct.box_power(2, 1, 4) / 9, "1/2"), (5, "1/4")]), law(3, 2)],
)
def test_the_boundary_is_chi_for_a_constant_input(side, each):
    function = ct.boundary(side, ct.Ensemble(each, self_weight=each))
    for at in (-9, sympy.Rational(-7, 2), 1):
        expected = ct.chi(side, ensemble=ct.Ensemble(each, self_weight=each, input=at), digits=20)
        assert close(function.subs(ct.x, at).evalf(20), expected, 18)
