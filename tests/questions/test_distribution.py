import pickle
from fractions import Fraction
from functools import partial
from math import comb, factorial

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from reference import DISTRIBUTIONS
from support import SIGMOIDS, close, ensembles

import symctsn as ct
from symctsn.element.methods.moments import by_moments
from symctsn.paper.method import PaperMethod
from symctsn.questions.enclosure import Enclosure
from symctsn.solvers.plan import Job

pytestmark = pytest.mark.slow

REFERENCE = [
    pytest.param(case, method, id=f"{index}-n{case['n']}-{method}")
    for index, case in enumerate(DISTRIBUTIONS)
    for method in ("quadrature", "certified")
    if (case["ensemble"].get("sigmoid"), method) != ("erf", "certified")
]


@pytest.mark.parametrize(("case", "method"), REFERENCE)
def test_reference_values(case, method):
    network = ct.Architecture(case["n"], case["edges"]) if "edges" in case else case["n"]
    ensemble, bistable = ct.Ensemble(**case["ensemble"]), "bistable" in case
    law = ct.distribution(network, ensemble, digits=40, method=method, bistable=bistable)
    for m, expected in case["probabilities"].items():
        assert close(law[m], expected, 38)


def test_a_thousand_elements():
    """P(999 of 1000) is 1000·(on + off) to hundreds of digits, as the rest then stay ACTIVE.

    The factor 2⁻⁹⁹⁹ stays outside the integrals: mpmath's tolerance is absolute, and with the
    factor inside it stops at once, wrong from the seventh digit.
    """
    paper = PaperMethod()

    def tail(reach):
        """2⁹⁹⁹ times the integral, up to `reach`, of the cdf of 999 ACTIVE inputs."""
        r, rest = reach / 10, max(reach / 10 - 1, 0)
        terms = (
            comb(999, j) * (r ** (j + 1) - j * rest ** (j + 1)) / factorial(j + 1)
            for j in range(150)
        )
        return 10 * sum(terms)

    def along_fold(s):
        w = 2 + 2 * mpmath.cosh(s)
        return (
            (tail(10 - paper.branch("R", w)) + tail(10 + paper.branch("L", w))) * 2 * mpmath.sinh(s)
        )

    with mpmath.workdps(45):
        quad = partial(mpmath.quad, method="gauss-legendre", maxdegree=5)
        total = quad(lambda w: tail(8 + w), [-8, 2, 4]) + 14 * tail(mpmath.mpf(8))
        expected = 1000 * (total + quad(along_fold, [0, mpmath.acosh(4)])) / 400 / 2**999
    for method in ("quadrature", "certified"):
        assert close(ct.probability(1000, 999, digits=36, method=method), expected, 35)


def test_against_the_papers_own_method():
    ranges = {"bias": (-7, 2), "weight": (-2, 5), "self_weight": (1, 11)}
    with mpmath.workdps(20):
        paper = PaperMethod(**ranges)
        for m, value in enumerate(ct.distribution(3, ct.Ensemble(**ranges))):
            assert close(value, paper.probability(3, m), 16)


def test_a_thousand_digits():
    value = ct.probability(3, 1, digits=1000)
    assert str(value) == str(ct.probability(3, 1, digits=1000, method="certified"))
    assert len(str(value)) == 1002


@given(ensembles(SIGMOIDS), st.integers(1, 5), st.data())
def test_the_answers_agree_with_each_other(ensemble, n, data):
    whole, m = ct.distribution(n, ensemble, digits=20), data.draw(st.integers(0, n))
    joint = ct.joint_distribution(n, ensemble, digits=25)
    assert close(sum(whole), 1, 19)
    assert min(whole) >= 0
    assert ct.probability(n, m, ensemble, digits=20) == whole[m]
    assert close(sum(p for (u, d), p in joint.items() if u + d == n - m), whole[m], 19)
    chances = ct.element_probabilities(n, ensemble, digits=25)[0]
    assert close(n * chances.on, sum(u * p for (u, _), p in joint.items()), 23)


@given(ensembles(["logistic", "tanh"]), st.integers(1, 8))
def test_certified_gives_the_same_digits_and_bounds_them(ensemble, n):
    proven = ct.distribution(n, ensemble, digits=12, method="certified")
    assert list(map(str, proven)) == list(map(str, ct.distribution(n, ensemble, digits=12)))
    for (lower, upper), value in zip(proven.bounds, ct.distribution(n, ensemble), strict=True):
        assert lower <= value <= upper
        assert close(lower, upper, 10)
    assert ct.probability_bounds(n, n, ensemble, digits=12)[0] <= proven.bounds[n][1]


def test_curves_share_one_table(monkeypatch):
    expected = [ct.distribution(n) for n in (3, 9, 6)]
    calls, saturation = [], by_moments.saturation

    def counted(*given):
        calls.append(given)
        return saturation(*given)

    monkeypatch.setattr(by_moments, "saturation", counted)
    assert ct.curves([3, 9, 6]) == expected
    assert len(calls) == 2  # One for each side.


@pytest.mark.parametrize(
    ("options", "zeros"),
    [
        ({"bias": (40, 50)}, [1, 2, 3]),
        ({"bias": (-50, -40)}, [1, 2, 3]),
        ({"bias": (-2, 2), "weight": (0, 0), "self_weight": (0, 0)}, [0, 1, 2]),
        ({"bias": (-2, -2), "weight": (0, 0), "self_weight": (4, 4)}, [0, 1, 2]),
        ({"weight": (0, 0), "self_weight": (4, 4)}, [1, 2, 3]),
        ({"self_weight": (4, 4)}, [1]),
        ({"bias": (-20, -20), "weight": (30, 30), "connectivity": 0.5}, [1]),
        ({"bias": (0, 0), "weight": (0, 0), "self_weight": (2, 2), "sigmoid": "hill"}, [0, 1, 2]),
    ],
)
def test_exact_zeros(options, zeros):
    law = ct.distribution(3, ct.Ensemble(**options))
    assert [m for m, value in enumerate(law) if value is sympy.S.Zero] == zeros


def test_exact_zeros_in_a_large_network():
    assert list(ct.distribution(70, ct.Ensemble(bias=(1000, 1001)), digits=5))[1:] == [0] * 70


@pytest.mark.parametrize("options", [{"connectivity": 0}, {"weight": (0, 0)}])
def test_uncoupled_elements_are_binomial(options):
    p = ct.probability(1, 1, digits=50)
    for m, value in enumerate(ct.distribution(12, ct.Ensemble(**options))):
        assert close(value, comb(12, m) * p**m * (1 - p) ** (12 - m), 29)


@pytest.mark.parametrize("name", ["bias", "weight", "self_weight"])
@pytest.mark.parametrize("sigmoid", ["logistic", "erf"])
def test_a_very_narrow_range_is_nearly_a_point(name, sigmoid):
    narrow, point = (
        ct.distribution(4, ct.Ensemble(sigmoid=sigmoid, **{name: (5, 5 + width)}))
        for width in (Fraction(1, 10**40), 0)
    )
    assert all(close(a, b, 29) for a, b in zip(narrow, point, strict=True))


@pytest.mark.parametrize("sigmoid", ["logistic", "hill:3"])
def test_very_wide_ranges_forget_the_sigmoids_shape(sigmoid):
    """The edges tend to min(−w, 0) and max(−w, 0), which leaves a triangle of area 1/4."""
    wide = ("-1e50", "1e50")
    assert close(ct.probability(1, 1, ct.Ensemble(wide, wide, wide, sigmoid)), "0.25", 29)


@pytest.mark.parametrize("sigmoid", ["logistic", "tanh"])
def test_bistable_below_across_and_above_the_critical_weight(sigmoid):
    critical = ct.Sigmoid(sigmoid).critical_weight

    def law_for(lower, upper, bistable=True):
        ensemble = ct.Ensemble(self_weight=(critical + lower, critical + upper), sigmoid=sigmoid)
        return list(ct.distribution(3, ensemble, bistable=bistable))

    assert law_for(-5, 0) == law_for(-5, -1) == law_for(0, 0) == [0] * 4
    assert law_for(1, 5) == law_for(1, 5, bistable=False)
    pairs = zip(law_for(-5, 5), law_for(0, 5, bistable=False), strict=True)
    assert all(close(8 * part, whole, 28) for part, whole in pairs)


@pytest.mark.parametrize("sigmoid", ["erf", "hill:3"])
def test_bistable_with_an_irrational_critical_weight(sigmoid):
    ensemble = ct.Ensemble(self_weight=(0, 3), sigmoid=sigmoid)
    share = 1 - ensemble.sigmoid.critical_weight.evalf(40) / 3
    assert close(sum(ct.distribution(3, ensemble, bistable=True)), share**3, 28)


def test_a_distribution_is_a_sequence_that_shows_as_a_table():
    law = ct.distribution(2, digits=5)
    assert (len(law), law.n, law[-1], law.bounds) == (3, 2, law[2], None)
    assert all(isinstance(value, sympy.Float) for value in law)
    assert pickle.loads(pickle.dumps(law)) == law
    assert "0.52227" in repr(law)
    assert law._repr_html_().count("<tr>") == 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ct.distribution(-1), "N must be a whole number"),
        (lambda: ct.distribution(2.5), "N must be a whole number"),
        (lambda: ct.distribution(True), "N must be a whole number"),
        (lambda: ct.distribution(10**9), "past the limit"),
        (lambda: ct.distribution(1000), "would take about .* hours.* sample"),
        (lambda: ct.distribution(3, digits=0), "digits"),
        (lambda: ct.distribution(3, digits=10**6), "past the limit"),
        (lambda: ct.distribution(3, method="guess"), "unknown method"),
        (lambda: ct.distribution(3, {"bias": (0, 1)}), "Ensemble"),
        (lambda: ct.distribution(3, bistable="no"), "True or False"),
        (lambda: ct.probability(3, 4), "more than"),
        (lambda: ct.probability(3, -1), "M must be a whole number"),
        (lambda: ct.curves(5), "several sizes"),
        (lambda: ct.chi("X"), "unknown side"),
        (lambda: ct.chi("R", on=10**6), "limit"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ct.InputError, match=cause):
        call()


@pytest.mark.parametrize("options", [{}, {"weight": (-3.7, 8.13), "connectivity": 0.3}])
@pytest.mark.parametrize(
    ("n", "budget", "digits"), [(200, 200, 30), (1000, 10, 30), (20, 20, 1000)]
)
def test_the_promised_sizes_are_accepted(options, n, budget, digits):

    solver = Enclosure([Job(n, budget)], ct.Ensemble(**options), digits, "quadrature")
    assert solver.seconds < 1800
