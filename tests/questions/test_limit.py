"""The limit of large N, against reference values, finite networks and cases worked by hand."""

import json
import math
import pickle
from dataclasses import replace

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import agree, close, ensembles, polynomial_laws, ranges
from sympy import Rational

import symctsn as ct

HALF = Rational(1, 2)
JUMP = Rational("34.169084810477812059")  # With biases from 3 to 6, to 20 digits.


def values(limit):
    return limit.on, limit.off, limit.active, limit.variance, limit.amplification


def points(*places):
    return ct.Mixture([(place, Rational(1, len(places))) for place in places])


@pytest.mark.parametrize(
    ("weight", "expected"),
    [
        (
            (-20, 20),
            "0.2685821469301667201101126860533 0.24397082745277405206827068920072 "
            "0.48744702561705922782161662474597 0.80975212784324703226112914375684 "
            "0.44453456089893379826114896095338",
        ),
        (
            (-30, 14),
            "0.14129018336222192171143272673515 0.36766401062301030781455062784088 "
            "0.49104580601476777047401664542397 0.90747046512505934048878534711908 "
            "0.48289818409831363375734523060657",
        ),
    ],
)
def test_reference_values(weight, expected):
    limit = ct.large_n_limit(ct.Ensemble(weight=weight))
    assert [*map(str, values(limit))] == [str(sympy.Float(v, 30)) for v in expected.split()]
    assert limit.note is None


@pytest.mark.slow
def test_reference_values_with_a_degree():
    """These figures solve their equation only to 1e-14. The next test checks the other digits."""
    expected = "0.2888917547460865 0.26724806398851895 0.44386018126539455 0.98662662866090026"
    expected += " 0.49305274690649005"
    assert agree(values(ct.large_n_limit(degree=3)), expected.split(), 13)


@pytest.mark.slow
def test_a_limit_with_a_degree_solves_its_equation_to_every_digit():
    """The sum is taken here from χ, one count of inputs at a time."""
    limit = ct.large_n_limit(degree="1/4", digits=20)
    on_mean, active_mean = limit.on / 4, limit.active / 4
    not_on = off = 0
    for on in range(13):
        for active in range(15 - on):
            ways = math.factorial(on) * math.factorial(active)
            chance = sympy.exp(-on_mean - active_mean) * on_mean**on * active_mean**active / ways
            not_on += chance * ct.chi("R", on, active, method="certified")
            off += chance * ct.chi("L", on, active, method="certified")
    assert agree([limit.on, limit.off], [1 - not_on, off], 18)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ensemble", "degree"),
    [
        (ct.Ensemble(weight=(-6, 14), sigmoid="tanh", input=(-1, 0.5)), None),
        (ct.Ensemble(bias=ct.Normal(1, 4), sigmoid="hill:2", connectivity=HALF), None),
        (ct.Ensemble(sigmoid=ct.Sigmoid(gain=2, range=(1, 2)), weight=(-8, 3)), None),
        (ct.Ensemble(weight=(-3, 7)), Rational(3, 2)),
        (ct.Ensemble(sigmoid="tanh", weight=(-4, 4)), 2),
    ],
)
def test_finite_networks_tend_to_it(ensemble, degree):
    def share_and_variance(n):
        if degree is None:
            finite = replace(ensemble, weight=[end / n for end in ensemble.weight])
        else:
            finite = replace(ensemble, connectivity=Rational(degree) / n)
        law = ct.distribution(n, finite, tolerance=1e-10)
        return law.mean() / n, law.variance() / n

    limit = ct.large_n_limit(ensemble, degree=degree, digits=8)
    pairs = zip(share_and_variance(100), share_and_variance(200), strict=True)
    share, variance = (2 * fine - coarse for coarse, fine in pairs)  # The error falls as 1/N.
    assert close(limit.active, share, 3.5)
    assert close(limit.variance, variance, 2.3)


def test_a_linear_case_by_hand():
    """An element is ON if θ − 5a/2 > 2, so u = d = (8 − 5a/2)/20, and each slope is 1/8."""
    limit = ct.large_n_limit(ct.Ensemble(self_weight=0))
    a = Rational(4, 15)
    variance = a * (1 - a) / Rational(3, 4) ** 2
    assert agree(values(limit), [(1 - a) / 2, (1 - a) / 2, a, variance, Rational(1, 4)], 29)


@pytest.mark.parametrize(
    ("ensemble", "degree"),
    [(ct.Ensemble(weight=0), None), (ct.Ensemble(connectivity=0), None), (ct.Ensemble(), 0)],
)
def test_uncoupled_elements_are_independent(ensemble, degree):
    limit, alone = ct.large_n_limit(ensemble, degree=degree), ct.probability(1, 1)
    assert agree([limit.active, limit.variance], [alone, alone * (1 - alone)], 28)
    assert limit.amplification == 0


@pytest.mark.parametrize(
    ("laws", "degree", "expected"),
    [
        ({"bias": (20, 30)}, None, (1, 0, 0, 0, 0)),
        ({"bias": (20, 30), "weight": (0, 3)}, 2, (1, 0, 0, 0, 0)),
        ({"bias": (-7, -4), "weight": (-21, 21)}, None, (0, 0, 1, 0, 0)),
        ({"self_weight": 4}, None, ("0.6", "0.4", 0, 0, "0.25")),  # Its two boundaries coincide.
        ({"bias": points(9, 0), "self_weight": 0}, None, ("0.5", 0, "0.5", "0.25", 0)),
    ],
)
def test_zeros_are_exact(laws, degree, expected):
    assert agree(values(ct.large_n_limit(ct.Ensemble(**laws), degree=degree)), expected, 29)


@pytest.mark.parametrize("bias", [(-10, 10), 1])
def test_no_element_is_active_at_the_cusp_with_a_degree(bias):
    limit = ct.large_n_limit(ct.Ensemble(bias=bias, self_weight=4), degree=HALF, digits=8)
    assert (limit.active, limit.variance) == (0, 0)
    assert close(limit.on + limit.off, 1, 7)


def test_tiny_shares_have_all_their_digits():
    """Nearly all are ON, so the mean input is 0, and the boundaries are at ±2."""
    limit = ct.large_n_limit(ct.Ensemble(bias=ct.Normal(30, HALF), self_weight=0))
    with mpmath.workdps(40):
        assert agree([limit.off, limit.active], [mpmath.ncdf(-64), mpmath.ncdf(-56)], 29)
        assert close(limit.variance, mpmath.ncdf(-56), 29)


def test_a_tiny_share_with_a_degree():
    """It takes 11 ON senders to turn an element OFF, and 10 to leave it ACTIVE."""
    ensemble = ct.Ensemble(bias=1000, weight=-100, self_weight=0)
    limit = ct.large_n_limit(ensemble, degree="0.001", digits=20)
    with mpmath.workdps(30):
        mean = mpmath.mpf("0.001")
        assert close(limit.active, mpmath.exp(-mean) * mean**10 / math.factorial(10), 19)
        assert close(limit.off, mpmath.gammainc(11, 0, mean, regularized=True), 19)


@pytest.mark.slow
def test_the_giant_component_of_a_random_graph():
    """An element is OFF unless it has an ACTIVE sender, so a = 1 − exp(−k·a)."""
    ensemble = ct.Ensemble(bias=(-20, -15), weight=(40, 50), self_weight=0)
    below, critical, above = (ct.large_n_limit(ensemble, degree=k) for k in (HALF, 1, 2))
    giant = 1 + sympy.LambertW(-2 * sympy.exp(-2)).evalf(40) / 2
    assert close(above.active, giant, 29)
    assert close(above.variance, giant * (1 - giant) / (2 * giant - 1) ** 2, 28)
    assert (below.on, below.active, below.variance) == (0, 0, 0)
    assert agree([critical.off, critical.active, critical.amplification], [1, 0, 1], 29)
    assert critical.variance is None
    assert "amplification is 1" in critical.note


@pytest.mark.slow
@pytest.mark.parametrize("gap", [Rational(1, 10**5), Rational(1, 10**17)])
def test_it_is_the_least_fixed_point_on_both_sides_of_a_merger(gap):
    before, after = (
        ct.large_n_limit(ct.Ensemble(bias=(3, 6), weight=(-c, c))) for c in (JUMP - gap, JUMP + gap)
    )
    assert agree([before.active, after.active], ["0.6727", "0.8167"], 2.9)
    assert 0 < 1 - after.amplification < gap**0.5


def test_the_least_seed_is_enough_where_the_amplification_is_above_one():
    c = 20 - Rational(1, 10**60)
    assert close(ct.large_n_limit(ct.Ensemble(bias=(-7, -4), weight=(-c, c))).off, "0.893518", 6)


@pytest.mark.parametrize(
    ("laws", "expected"),
    [
        ({"bias": (-7, -4), "weight": (-20, 20)}, (0, 0, 1)),
        ({"bias": (1, 3), "weight": (0, 2), "self_weight": 0}, (1, 0, 0)),  # u = (1 + u)/2
        ({"bias": points(9, 3), "weight": (-8, 8), "self_weight": 0}, (HALF, 0, HALF)),
    ],
)
def test_at_a_kink_it_gives_the_shares_and_says_why_there_is_no_variance(laws, expected):
    limit = ct.large_n_limit(ct.Ensemble(**laws))
    assert agree(values(limit)[:3], expected, 29)
    assert (limit.variance, limit.amplification) == (None, None)
    assert "kink" in limit.note
    assert limit.note in repr(limit)
    assert json.loads(limit.to_json())["note"] == limit.note


def test_a_slow_approach_to_a_kink_is_finished():
    weight = "-21.797958971105", "17.797958971105"  # The slope is 1 − 2e-12, up to d = 1.
    limit = ct.large_n_limit(ct.Ensemble(bias=(-6, -2), weight=weight, self_weight=(-9, 3)))
    assert agree(values(limit)[:3], (0, 1, 0), 29)


def iterated(ensemble):
    """Plain iteration from all ACTIVE, by χ with a constant input; or None if it is slow."""
    low, high = ensemble.sigmoid.lower, ensemble.sigmoid.upper
    weight, present = ensemble.weight, ensemble.connectivity
    mean, size = present * weight.mean(), present * weight.signed(1).mean()
    on = off = sympy.S.Zero
    for _ in range(25):
        active = max(1 - on - off, 0)
        middle = (on * high + off * low + active * (low + high) / 2) * mean
        spread = active * (high - low) * size / 2
        alone = replace(ensemble, input=(middle - spread, middle + spread))
        chances = ct.element_probabilities(1, alone, digits=12)[0]
        new = [sympy.Rational(int(chance * 10**9), 10**9) for chance in (chances.on, chances.off)]
        if abs(new[0] - on) + abs(new[1] - off) < 1e-7:
            return new
        on, off = new
    return None


@pytest.mark.slow
@given(ensembles(sigmoids=("logistic", "tanh")), polynomial_laws())
def test_it_is_where_plain_iteration_ends(ensemble, bias):
    ensemble = replace(ensemble, bias=bias)
    limit, expected = ct.large_n_limit(ensemble, digits=8), iterated(ensemble)
    assert close(limit.on + limit.off + limit.active, 1, 7)
    if expected is not None:
        assert [limit.on, limit.off] == pytest.approx([*map(float, expected)], rel=1e-4, abs=1e-6)


@pytest.mark.slow
@settings(max_examples=10)
@given(ranges(), ranges(), ranges(4), st.sampled_from([None, None, HALF]))
def test_a_mirror_image_swaps_on_and_off(bias, own, weight, degree):
    ensemble = ct.Ensemble(bias, weight, own, "tanh")
    limit, mirrored = (
        ct.large_n_limit(laws, degree=degree, digits=6)
        for laws in (ensemble, replace(ensemble, bias=(-bias[1], -bias[0])))
    )
    assert values(limit) == values(replace(mirrored, on=mirrored.off, off=mirrored.on))


def test_a_rule_for_all_elements_is_an_ordinary_law():
    ruled = ct.Ensemble(elements={...: {"bias": (0, 5)}}, couplings={(..., ...): (-3, 9)})
    assert values(ct.large_n_limit(ruled)) == values(ct.large_n_limit(ct.Ensemble((0, 5), (-3, 9))))


@pytest.mark.parametrize(
    ("ensemble", "degree", "words"),
    [
        (ct.Ensemble(elements={0: {"bias": 1}}), None, "all alike"),
        (ct.Ensemble(couplings={(0, ...): 1}), 2, "all alike"),
        (ct.Architecture.ring(5), None, "an architecture has one size"),
        (ct.Ensemble(bias=(0, sympy.Symbol("b", positive=True))), None, "symbolic bounds"),
        (ct.Ensemble(connectivity=HALF), 2, "own must be 1"),
        (None, -1, "must not be negative"),
        (None, 900, "smaller degree"),
        (None, 10**9, "past the limit"),
    ],
)
def test_refusals(ensemble, degree, words):
    with pytest.raises(ct.InputError, match=words):
        ct.large_n_limit(ensemble, degree=degree)


@pytest.mark.slow
def test_it_is_a_result():
    limit = ct.large_n_limit(ct.Ensemble(self_weight=0), digits=3)
    assert limit.to_csv() == "on,off,active,variance,amplification\n0.367,0.367,0.267,0.348,0.250\n"
    assert "0.348" in limit._repr_html_()
    assert "$0.348$" in limit.to_latex()
    assert limit.to_frame()["amplification"].tolist() == [0.25]
    stored = pickle.dumps(limit)
    assert pickle.loads(stored) == limit
    assert b"questions" not in stored


@pytest.mark.parametrize(
    ("laws", "expected"),
    [
        (((-7, 3), (-20, 0), (0, 4)), (0, HALF, HALF, HALF / 2, 0)),
        (((-1.5, 18.5), (-20, 20), (0, 4)), ("0.9", 0, "0.1", "0.16", "0.25")),
    ],
)
def test_a_limit_exactly_at_the_end_of_a_piece_of_the_boundary(laws, expected):
    assert agree(values(ct.large_n_limit(ct.Ensemble(*laws))), expected, 29)


@pytest.mark.parametrize("half_width", [4e-4, 1e-30])
def test_a_narrow_range_with_which_every_element_saturates(half_width):
    ensemble = ct.Ensemble(3, (-4, 4), (-half_width, half_width))
    assert agree(values(ct.large_n_limit(ensemble)), (1, 0, 0, 0, 0), 29)
