"""Laws that doubles cannot resolve, and far tails: a right value or a refusal, and soon."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from support import close

import symctsn as ct

pytestmark = pytest.mark.slow

FAR_OUT = ct.Normal(0, 3e-11).truncated(1, None)  # All within 1e-20 of 1.


@st.composite
def extreme_laws(draw):
    """Ranges, normal laws and their far tails, of any scale, at the kinks of F or anywhere."""
    scale = Fraction(10) ** draw(st.integers(-30, 30))
    centre = draw(st.sampled_from([0, 1, 2, -2, 4, 7, 3 * scale]))
    beyond = centre + scale * 10 ** draw(st.integers(0, 11))
    return draw(
        st.sampled_from(
            [
                (centre - scale, centre + 5 * scale),
                (centre, centre + scale),
                centre,
                ct.Normal(centre, scale),
                ct.Normal(centre, scale).truncated(beyond, None),
                ct.Mixture([((centre - scale, centre), "1/3"), ((-10, 10), "2/3")]),
            ]
        )
    )


def assert_routes_agree(n, ensemble, tolerance):
    with np.errstate(all="raise"):
        law = ct.distribution(n, ensemble, tolerance=tolerance)
    exact = ct.distribution(n, ensemble, digits=12)
    assert list(law) == pytest.approx([*map(float, exact)], abs=law.error, rel=0)


@settings(max_examples=30)
@given(
    st.integers(1, 3),
    st.dictionaries(
        st.sampled_from(["bias", "weight", "self_weight"]), extreme_laws(), min_size=1, max_size=2
    ),
    st.sampled_from([0.1, 1e-9]),
)
def test_a_tolerance_is_kept_or_refused_at_any_scale(n, laws, tolerance):
    try:
        assert_routes_agree(n, ct.Ensemble(**laws), tolerance)
    except (ct.PrecisionError, ct.LimitError):
        reject()  # A refusal is allowed, but does not count towards the examples.


@pytest.mark.parametrize("name", ["bias", "weight", "self_weight"])
def test_a_far_tail_acts_as_the_constant_at_its_end(name):
    law = ct.distribution(2, ct.Ensemble(**{name: FAR_OUT}), tolerance=1e-9)
    constant = ct.distribution(2, ct.Ensemble(**{name: 1}))
    assert list(law) == pytest.approx([*map(float, constant)], abs=1e-9)


def test_a_bias_of_one_is_active_for_self_weights_below_one():
    assert ct.probability(1, 1, ct.Ensemble(bias=FAR_OUT), tolerance=1e-9) == pytest.approx(0.55)


def test_weights_below_the_rounding_of_the_bias_still_count():
    tiny = ct.Ensemble(bias=2, self_weight=(-1e-17, 5e-17), weight=(-1e-17, 1e-17))
    assert_routes_agree(5, tiny, 0.1)
    assert close(ct.probability(5, 0, tiny), "0.349", 2)


def test_a_narrow_self_weight_at_the_critical_one_is_decided():
    value = ct.probability(2, 2, ct.Ensemble(self_weight=ct.Normal(4, 1e-25)), tolerance=1e-10)
    assert value == pytest.approx(
        float(ct.probability(2, 2, ct.Ensemble(self_weight=4))), abs=1e-10
    )


def test_a_curve_narrower_than_the_first_precision_raises_no_floating_point_error():
    narrow = ct.Ensemble(bias=ct.Normal(1, 2e-29), self_weight=ct.Normal(-30, 10))
    assert_routes_agree(1, narrow, 1e-9)


def test_narrow_parts_far_apart_act_as_their_centres():
    """The gap between the parts is a billion times as wide as they are."""

    def all_active(near):
        weight = ct.Mixture([(near(1, 1e-9), "1/2"), (near(-3, 1e-9), "1/2")])
        ensemble = ct.Ensemble(bias=near(-1, 1e-12), weight=weight, self_weight=(0, 8))
        return ct.probability(3, 3, ensemble, digits=12)

    assert close(all_active(ct.Normal), all_active(lambda centre, _: centre), 8)


def test_a_thousand_deviations_out():
    """ACTIVE needs the lower edge of the fold below −1000, so w above about 1007.9."""
    import mpmath

    def edge(w):
        output = (1 + mpmath.sqrt(1 - 4 / w)) / 2
        return mpmath.log(output / (1 - output)) - w * output

    with mpmath.workdps(40):
        expected = mpmath.ncdf(-mpmath.findroot(lambda w: edge(w) + 1000, 1008))
    ensemble = ct.Ensemble(bias=-1000, self_weight=ct.Normal(0, 1))
    assert close(ct.probability(1, 1, ensemble, digits=10), expected, 9)


def test_a_hill_function_that_barely_folds():
    assert_routes_agree(2, ct.Ensemble(sigmoid="hill:1.001"), 1e-6)


def test_the_large_joint_law_shares_its_zeros():
    law = ct.joint_distribution(600, tolerance=1e-6)
    assert len(law) == math.comb(602, 2)
    assert len({*map(id, law.values())}) < 1000
