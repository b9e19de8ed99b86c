"""The Gaussian method, against stored values and against quadrature of its definition."""

import warnings
from dataclasses import replace
from itertools import pairwise

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct
from symctsn.arithmetic.precision import working_precision
from symctsn.element.methods.gaussian import Gaussian
from symctsn.model.element import usual_element
from symctsn.model.status import Inputs

PAPER = ct.Ensemble(self_weight=(-5, 15))
STORED = [
    ["0.75875", "0.24125"],
    [
        "0.1733244902005054388320407788832493525448",
        "0.08251896837599738989305030200904880802121",
        "0.08842588102834881960032595961533868811935",
        "0.1197393379669374510209171018456339328480",
        "0.1942716022093076102413660133934449467786",
        "0.3417197202189032904122998442532842716880",
    ],
]


def boundary(side, ensemble, at):
    """F̂ in exact arithmetic: the integrand is linear between its kinks, so midpoints suffice."""
    (low, high), (first, last) = ensemble.bias, ensemble.self_weight

    def chance(weight):
        level = 2 - (min if side == "R" else max)(weight, 4) - at
        if low == high:
            return sympy.Integer(bool(low <= level if side == "R" else low < level))
        return sympy.S(min(max((level - low) / (high - low), 0), 1))

    if first == last:
        return chance(first)
    kinks = {first, last, *(k for k in (4, 2 - at - low, 2 - at - high) if first < k < last)}
    return sum((b - a) * chance((a + b) / 2) for a, b in pairwise(sorted(kinks))) / (last - first)


def by_quadrature(side, on, active, ensemble):
    law = ct.input_density(side, on, active, ensemble)
    if law.variance() == 0:
        return boundary(side, ensemble, law.mean())
    with mpmath.workdps(25):
        mean, deviation = mpmath.mpf(law.mean()), mpmath.sqrt(law.variance())
        levels = (-2, *(2 - end for end in ensemble.self_weight))
        knots = sorted({level - bias for level in levels for bias in ensemble.bias})
        total = mpmath.ncdf(mpmath.mpf(knots[0]), mean, deviation)
        for a, b in pairwise(knots):
            inner = [a + (b - a) * k / 4 for k in (1, 2, 3)]
            piece = sympy.interpolate([(at, boundary(side, ensemble, at)) for at in inner], ct.x)
            curve = sympy.lambdify(ct.x, piece, "mpmath")
            total += mpmath.quad(
                lambda t, curve=curve: curve(t) * mpmath.npdf(t, mean, deviation),
                mpmath.linspace(mpmath.mpf(a), mpmath.mpf(b), 5),
                method="gauss-legendre",
            )
        return sympy.Float(total, 25)


def assert_matches_quadrature(on, active, ensemble):
    for side in "RL":
        expected = by_quadrature(side, on, active, ensemble)
        with working_precision(200):
            found = Gaussian(usual_element(ensemble), []).chi(side, Inputs(on, 0, active))
            assert abs(sympy.Float(found.str(30, radius=False), 30) - expected) <= 1e-15 * expected


@pytest.mark.parametrize("stored", STORED, ids=len)
def test_stored_distributions(stored):
    found = ct.distribution(len(stored) - 1, PAPER, method="gaussian", digits=45)
    for value, text in zip(found, stored, strict=True):
        assert abs(value / sympy.Rational(text) - 1) < 1e-39
    assert "Gaussian approximation" in repr(found)


@pytest.mark.slow
@pytest.mark.parametrize("self_weight", [(-3, 2), (0, 4), (-5, 15), (4, 9), (6, 9), (1, 1), (7, 7)])
@pytest.mark.parametrize("bias", [(-7, 4), (-2, -2)])
def test_every_range_matches_quadrature(bias, self_weight):
    for on, active in ((0, 0), (2, 3)):
        assert_matches_quadrature(on, active, ct.Ensemble(bias, (-3, 5), self_weight))


ranges = st.tuples(st.integers(-8, 8), st.integers(-8, 8)).map(sorted)


@pytest.mark.slow
@given(ranges, ranges, ranges, st.integers(1, 3), st.integers(0, 3), st.sampled_from([1, "1/3"]))
def test_rates_sum_to_one_and_match_chi(bias, weight, self_weight, on, active, connectivity):
    ensemble = ct.Ensemble(bias, weight, self_weight, connectivity=connectivity)
    cell = Inputs(on, 1, active)
    with working_precision(300):
        chances = Gaussian(usual_element(ensemble), [cell]).chances()[cell]
        assert sum(chances).contains(1)
        assert chances[1].overlaps(Gaussian(usual_element(ensemble), []).chi("L", cell))
        assert (1 - chances[0]).overlaps(Gaussian(usual_element(ensemble), []).chi("R", cell))
        assert all(value.is_zero() or value.rel_accuracy_bits() > 200 for value in chances)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes", [{"weight": (1, 6)}, {"weight": (-2, -2)}, {"connectivity": "0.3"}], ids=str
)
def test_other_weights_match_quadrature(changes):
    for on, active in ((0, 2), (2, 1)):
        assert_matches_quadrature(on, active, replace(PAPER, **changes))


def test_public_chi_matches_quadrature():
    found = ct.chi("R", 2, 3, PAPER, method="gaussian")
    assert abs(found / by_quadrature("R", 2, 3, PAPER) - 1) < 1e-15


@pytest.mark.parametrize("bias", [(-6, 3), (-2, -2), (-1, -1), (40, 50)])
def test_with_no_spread_and_no_fold_it_is_exact(bias):
    ensemble = ct.Ensemble(bias, weight=(1, 1), self_weight=(0, 4))
    assert list(ct.distribution(3, ensemble, method="gaussian")) == list(
        ct.distribution(3, ensemble)
    )


def test_an_element_that_cannot_be_active_is_exactly_so():
    with working_precision(64):
        cell = Inputs(2, 0, 0)
        assert (
            Gaussian(usual_element(ct.Ensemble(self_weight=(4, 4))), [cell])
            .chances()[cell][2]
            .is_zero()
        )


def test_far_tails_keep_their_digits():
    ensemble = ct.Ensemble(bias=(10**6, 10**6), self_weight=(0, 0))
    with mpmath.workdps(60):
        expected = mpmath.ncdf(-2 - 10**6, 0, mpmath.sqrt(mpmath.mpf(100) / 3))
        found = mpmath.mpf(ct.chi("L", 1, 0, ensemble, method="gaussian"))
        assert abs(found / expected - 1) < 1e-29


def test_many_digits_extend_few():
    few, many = (ct.probability(4, 2, PAPER, method="gaussian", digits=d) for d in (300, 500))
    assert 0 < abs(few / many - 1) * 10**299 < 1


def test_a_gain_rescales_the_ranges():
    steep = ct.Ensemble((-4, 3), (-2, 5), (0, 6), ct.Sigmoid(gain=2))
    wide = ct.Ensemble((-8, 6), (-4, 10), (0, 12))
    assert list(ct.distribution(3, steep, method="gaussian")) == list(
        ct.distribution(3, wide, method="gaussian")
    )


def test_a_result_outside_the_unit_interval_warns_and_is_not_clipped():
    ensemble = ct.Ensemble(bias=(0, 1), weight=(0, 10), self_weight=(3, 4))
    with pytest.warns(ct.SymctsnWarning, match="unclipped"):
        cubed = ct.probability(3, 3, ensemble, method="gaussian")
    width = by_quadrature("R", 0, 2, ensemble) - by_quadrature("L", 0, 2, ensemble)
    assert cubed < 0
    assert abs(cubed / width**3 - 1) < 1e-12


def test_a_result_inside_it_does_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert 0 < ct.probability(10, 8, PAPER, method="gaussian") < 1


@pytest.mark.parametrize("sigmoid", ["tanh", "erf", "hill:2"])
def test_other_sigmoids_are_refused(sigmoid):
    with pytest.raises(ct.InputError, match="use the quadrature method"):
        ct.probability(2, 1, ct.Ensemble(sigmoid=sigmoid), method="gaussian")
