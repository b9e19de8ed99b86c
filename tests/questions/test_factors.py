"""The factors of Eq. 7.9, and the statements that section 9 makes about the curves."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import symctsn as ct

WIDE_BIAS = ct.Ensemble(bias=(-20, 20))

ranges = st.lists(st.integers(-12, 12), min_size=2, max_size=2).map(sorted)


@pytest.mark.slow
@given(ranges, ranges, ranges, st.sampled_from(["logistic", "tanh"]), st.integers(1, 4))
def test_the_terms_are_those_of_the_recurrence(bias, weight, self_weight, sigmoid, n):
    ensemble = ct.Ensemble(bias, weight, self_weight, sigmoid, connectivity="3/4")
    result = ct.one_saturated_factors(n, ensemble, digits=12)
    joint = ct.joint_distribution(n, ensemble, digits=12)
    assert (str(result.on.term), str(result.off.term)) == (str(joint[1, 0]), str(joint[0, 1]))
    assert str(result.probability) == str(ct.probability(n, n - 1, ensemble, digits=12))


def test_each_factor_is_the_share_of_simulated_elements():
    ensemble = ct.Ensemble(bias=(-9, 5), weight=(-1, 4), self_weight=(0, 0), sigmoid="tanh")
    rng, count = np.random.default_rng(2), 200_000
    bias, weights = rng.uniform(-9, 5, count), rng.uniform(-1, 4, (2, count))
    reach = 1 + abs(weights)  # With no self-weight, tanh's edges are at ±1.
    result = ct.one_saturated_factors(3, ensemble, digits=8)
    for factors, sign in ((result.on, 1), (result.off, -1)):
        length = np.mean(sign * bias > reach[0] + abs(weights[1]))
        width = np.mean(abs(bias + sign * weights[1]) <= reach[0])
        for exact, drawn in ((factors.length, length), (factors.width, width)):
            assert abs(exact - drawn) < 4 * math.sqrt(drawn * (1 - drawn) / count)
        assert abs(factors.power / factors.width**2 - 1) < 1e-7


def test_a_lone_element_has_no_width():
    result = ct.one_saturated_factors(1, digits=5)
    assert result.on.width is sympy.nan
    assert float(result.on.power) == 1
    assert str(result.probability) in repr(result)
    assert str(result.off.term) in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == result


def test_one_saturated_element_starts_likely_then_dips_rises_and_falls():
    curve = [float(p) for p in ct.one_saturated_factors(range(1, 31), WIDE_BIAS).probability]
    turns = [b for a, b, c in zip(curve, curve[1:], curve[2:], strict=False) if (b > a) == (b > c)]
    assert [round(value, 3) for value in (curve[0], *turns)] == [0.866, 0.108, 0.234]
    assert curve[-1] < 1e-3


def test_two_dimensions_are_likelier_in_four_elements_than_in_two():
    assert [round(float(ct.probability(n, 2, WIDE_BIAS)), 3) for n in (4, 2)] == [0.146, 0.067]


def test_all_active_dips_then_rises_to_one_while_none_active_falls():
    curves = ct.curves(range(1, 21), digits=10)
    assert curves[0][1] > curves[1][2] < curves[2][3]
    assert curves[-1][20] > 0.99
    assert all(small[0] > large[0] for small, large in pairwise(curves))


@pytest.mark.parametrize(("name", "rising"), [("bias", False), ("weight", True)])
def test_bias_and_weight_ranges_work_in_opposite_ways(name, rising):
    ensembles = [ct.Ensemble(**{name: (-size, size)}) for size in (5, 10, 20)]
    for values in (
        [ct.probability(6, 6, laws, digits=5) for laws in ensembles],
        [ct.mean_boundaries(6, laws, digits=5).upper for laws in ensembles],
    ):
        assert values == sorted(set(values), reverse=not rising)


def test_the_width_that_one_element_lacks_is_shown_as_a_dash():
    result = ct.one_saturated_factors([1, 2], digits=3)
    for shown in (repr(result), result._repr_html_()):
        assert ("nan" in shown, shown.count("—"), "no width" in shown) == (False, 2, True)
    assert result.to_frame()["on_width"].isna().tolist() == [True, False]
