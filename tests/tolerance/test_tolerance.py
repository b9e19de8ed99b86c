"""Probabilities to an absolute error: against the exact route, and how they print and refuse."""

import csv
import io
import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_large import LARGE
from support import ensembles

import symctsn as ct
from symctsn.results.estimate import Estimate

pytestmark = pytest.mark.slow

WEAK = ct.Ensemble(weight=(-0.5, 0.5))


def check(n, ensemble, tolerance=1e-12, **options):
    law = ct.distribution(n, ensemble, tolerance=tolerance, **options)
    exact = ct.distribution(n, ensemble, digits=16, **options)
    assert law.error <= tolerance
    for value, true in zip(law, map(float, exact), strict=True):
        assert abs(value - true) <= law.error
        assert (
            str(value)[0] == "<"
            if value < law.error
            else abs(float(str(value)) - true) <= law.error
        )
    return law, exact


@settings(max_examples=15)
@given(st.integers(1, 16), ensembles(("logistic", "tanh")), st.sampled_from([1e-12, 3e-6]))
def test_random_ensembles_agree_with_the_exact_route(n, ensemble, tolerance):
    check(n, ensemble, tolerance)


@pytest.mark.parametrize(
    ("n", "options"),
    [
        (150, {"bias": (0, 9), "weight": (0, 1), "self_weight": (-3, 3)}),
        (40, {"weight": (-0.4, 0)}),
        (14, {"weight": (-0.3, 0.5), "sigmoid": "tanh", "input": (0, 1)}),
        (40, {"connectivity": 0.05}),
        (12, {"connectivity": "1e-9", "sigmoid": "arctan"}),
        (12, {"connectivity": 0}),
        (5, {"bias": (0, 1), "weight": (-0.5, -0.3), "self_weight": (-20, -18)}),  # All is decided.
        (5, {"bias": (2, "2." + "0" * 30 + "1")}),
        (12, {"bias": (40, 50)}),  # Some probabilities are exactly 0.
        (12, {"bias": (-1, 1), "weight": 0, "self_weight": 4}),  # Nothing is ever ACTIVE.
        (12, {"bias": 0, "self_weight": 0, "weight": ct.Mixture([(-1, 0.5), (1, 0.5)])}),
        (4, {"bias": ct.Normal(0, 3), "weight": ct.Normal(0, 1), "self_weight": ct.Normal(2, 3)}),
    ],
)
def test_hard_ensembles_agree_with_the_exact_route(n, options):
    check(n, ct.Ensemble(**options))


@pytest.mark.parametrize(("options", "expected"), LARGE)
def test_a_thousand_elements_match_the_reference(options, expected):
    law = ct.distribution(1000, ct.Ensemble(**options), tolerance=1e-12)
    assert max(abs(law[m] - value) for m, value in expected.items()) < 1e-12


def test_past_the_exact_limit_it_matches_abels_law():
    """A constant weight and a wide bias make P(ON) linear in the count, and OFF impossible."""
    n, p, slope = 1500, Fraction(1, 100), Fraction(1, 4000)
    ensemble = ct.Ensemble(bias=("-1.96", "2.04"), weight="0.001", self_weight=0)
    law = ct.distribution(n, ensemble, tolerance=1e-11)
    for k in (0, 10, 24, 60):
        x = p + k * slope
        assert abs(law[n - k] - math.comb(n, k) * p * x ** (k - 1) * (1 - x) ** (n - k)) < 1e-11


@pytest.mark.parametrize("bistable", [False, True])
def test_what_follows_from_the_law_has_its_own_error(bistable):
    law, exact = check(12, WEAK, bistable=bistable)
    for name, *m in (("mean",), ("variance",), ("cdf", 4), ("at_least", "N-3")):
        value = getattr(law, name)(*m)
        assert abs(value - float(getattr(exact, name)(*m))) <= value.error <= 1e-9
    assert abs(ct.probability(12, 9, WEAK, tolerance=1e-12, bistable=bistable) - law[9]) < 1e-12


def test_the_joint_law_has_the_networks_with_nothing_active():
    ensemble = ct.Ensemble(weight=(-0.2, 1), self_weight=(0, 5), sigmoid="tanh")
    law = ct.joint_distribution(14, ensemble, tolerance=1e-12)
    exact = ct.joint_distribution(14, ensemble, digits=16)
    assert (list(law), law.error, law.method) == (list(exact), 1e-12, "first-passage")
    assert sum(abs(law[key] - float(value)) for key, value in exact.items()) < 1e-12 < law[14, 0]
    assert abs(sum(ct.joint_distribution(60, WEAK, tolerance=1e-4).values()) - 1) < 1e-4
    assert law.to_csv().startswith("n,on,off,probability,error\n")


def test_a_value_is_a_number_that_prints_only_its_digits():
    value = ct.probability(1, 1, tolerance="5e-7")
    assert (str(value), f"{value}", f"{value:.2f}") == ("0.2633348", "0.2633348", "0.26")
    assert (value.error, value.method, 0.26 < value < 0.27) == (1e-7, "first-passage", True)
    assert [str(Estimate(v, 3, "")) for v in (-1e-5, 1.4e-3, 1)] == [
        "< 1e-3",
        "0.001",
        "1.000",
    ]


def test_a_value_below_the_error_is_no_false_zero_for_people_and_a_number_for_programs():
    law = ct.distribution(30, tolerance=1e-12)
    assert "to within 1e-12" in str(law)
    assert "< 1e-12" in str(law)
    assert "&lt; 1e-12" in law._repr_html_()
    assert "$< 10^{-12}$" in law.to_latex()
    assert "0.000000000000 " not in str(law) + law.to_latex()
    document, frame = json.loads(law.to_json()), law.to_frame()
    assert (document["method"], document["error"]) == ("first-passage", 1e-12)
    for rows in (document["results"], csv.DictReader(io.StringIO(law.to_csv()))):
        read = [(float(row["probability"]), float(row["error"])) for row in rows]
        assert np.allclose(read, frame[["probability", "error"]], rtol=0, atol=5e-13)
    assert np.array_equal(np.asarray(law), frame["probability"])
    assert np.log(law)[30] == pytest.approx(math.log(law[30]))


def test_results_pickle_and_plot():
    laws = ct.curves([3, ct.Architecture.complete(4)], tolerance=1e-9)
    swept = ct.sweep(3, bias=[2, 4], tolerance=1e-9, workers=1)
    for result in (laws, laws[1], ct.joint_distribution(3, tolerance=1e-9), swept):
        assert b"symctsn.base" not in (stored := pickle.dumps(result))
        assert str(pickle.loads(stored)) == str(result)
        result.plot()
    assert pickle.loads(pickle.dumps(swept[0])) == swept[0]


def test_tune_finds_the_range_of_the_exact_route():
    asked = {"vary": "bias", "at_least": 0.4, "within": (2, 4)}
    tuned, exact = ct.tune(3, tolerance=1e-9, **asked), ct.tune(3, **asked)
    assert tuned.ensemble == exact.ensemble
    assert abs(tuned.probability - float(exact.probability)) <= tuned.error == 1e-9
    assert tuned.options.endswith("--tolerance 1e-9")
    rough = ct.tune(3, tolerance=0.01, **asked)  # It must meet the target for certain.
    assert ct.probability(3, 3, rough.ensemble) > 0.4
    with pytest.raises(ct.InputError, match="cannot tell the target"):
        ct.tune(3, vary="bias", at_least=1, tolerance=1e-9)


def test_a_sweep_saves_its_error_and_goes_on_only_from_its_own_file(tmp_path):
    asked = {"weight": [5, 10], "out": (path := tmp_path / "sweep.csv"), "workers": 1}
    first, text = ct.sweep(20, tolerance=1e-9, **asked), path.read_text()
    assert np.allclose([row.probability for row in first[21:]], ct.distribution(20), 0, 1e-9)
    assert {(row["sweep"][:2], row["error"]) for row in csv.DictReader(io.StringIO(text))} == {
        ("v3", "1e-09")
    }
    assert "< 1e-9" in str(first)
    path.write_text(text[: len(text) // 2])
    assert (ct.sweep(20, tolerance=1e-9, **asked), path.read_text()) == (first, text)
    for other in ({"tolerance": 1e-6}, {"digits": 9}):
        with pytest.raises(ct.InputError, match="a different sweep"):
            ct.sweep(20, **other, **asked)


@pytest.mark.parametrize(
    "command",
    [
        "probability 2 2",
        "probability 2 --joint",
        "sweep 2 2 --workers 1",
        "tune 2 --vary bias --at-least 0.1 --within 10 10",
    ],
)
def test_the_commands_take_it(run, refused, command):
    assert " 0.219860" in run(f"{command} --tolerance 1e-6").out
    assert "in place of digits" in refused(f"{command} --tolerance 1e-6 --digits 30")


ROUGH = ct.Ensemble(
    bias=(-9, 2.4), self_weight=0, weight=ct.Mixture([(-0.001, 0.5), ((0, 0.001), 0.5)])
)


@pytest.mark.parametrize(
    ("n", "options", "error", "cause"),
    [
        (5, {"digits": 30}, ct.InputError, "in place of digits"),
        (5, {"method": "certified"}, ct.InputError, "certified"),
        (5, {"method": "gaussian"}, ct.InputError, "Gaussian"),
        (5, {"tolerance": 0}, ct.InputError, "above 0"),
        (5, {"tolerance": 1}, ct.InputError, "below 1"),
        (5, {"tolerance": "small"}, ct.InputError, "finite number"),
        (5, {"tolerance": 1e-20}, ct.LimitError, "1e-14 at best"),
        (
            300,
            {"tolerance": 1e-14, "ensemble": ct.Ensemble(bias=(900, 990))},
            ct.PrecisionError,
            "1e-1[23] or more",
        ),
        (5001, {}, ct.LimitError, "at most 5000"),
        (ct.Architecture.ring(5), {}, ct.InputError, "complete networks"),
        (5, {"ensemble": ct.Ensemble(elements={0: {"bias": 1}})}, ct.InputError, "all alike"),
        (1000, {"ensemble": ROUGH}, ct.LimitError, "point masses"),
    ],
)
def test_refusals_name_their_cause(n, options, error, cause):
    with pytest.raises(error, match=cause):
        ct.distribution(n, **{"tolerance": 1e-9, **options})


def test_a_refusal_for_size_names_it_only_where_it_would_serve():
    for ask in (ct.distribution, ct.joint_distribution, ct.sweep):
        for n in (1000, 1001):
            with pytest.raises(ct.LimitError, match="--tolerance"):
                ask(n)
    for n, ensemble in ((1000, ct.Ensemble(elements={0: {"bias": 1}})), (1001, None)):
        with pytest.raises(ct.LimitError) as refusal:
            (ct.distribution if ensemble else ct.element_probabilities)(n, ensemble)
        assert "tolerance" not in str(refusal.value)


def test_no_way_of_printing_shows_a_false_zero_or_noise():
    law = ct.distribution(30, tolerance=1e-6)
    assert {f"{law[0]:{spec}}".strip() for spec in ("", ">10", ".3e", "08.2f", "%")} == {"< 1e-6"}
    assert sympy.latex(law[0]) == "< 10^{-6}"
    assert {f"{law[30]:{spec}}".strip() for spec in (">12", ".12f", ".9e")} == {repr(law[30])}
    assert f"{law[30]:.1%}" == f"{float(law[30]):.1%}"
    assert not any("%" in line for line in repr(law).splitlines() if "<" in line)
    coarse = ct.distribution(100, ct.Ensemble(weight=(-0.5, 0.5)), tolerance=1e-2)
    assert "%" not in repr(coarse)
    assert repr(coarse.mean()) == "100 ± 10"
