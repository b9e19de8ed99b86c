"""Tuned ranges, checked against `probability` and against plain scans."""

import io
import json
import pickle
import re
import shlex
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symctsn as ct
from symctsn.display import canvas
from symctsn.ranges.tuning.search import CurveSearch, scan_points

pytestmark = pytest.mark.slow

HABIT = ct.Ensemble(bias=(-16, 16), weight=(-16, 16), self_weight=(-16, 16))


def chance(n, counts, ensemble, field, half_width, **options):
    middle = sum(getattr(ensemble, field)) / 2
    changed = replace(ensemble, **{field: (middle - half_width, middle + half_width)})
    return sum(ct.probability(n, m, changed, **{"method": "certified", **options}) for m in counts)


def test_halving_the_habitual_bias_range():
    assert round(100 * float(chance(3, [3], HABIT, "bias", 16)), 1) == 22.7
    assert round(100 * float(chance(3, [3], HABIT, "bias", 8)), 1) == 42.7
    assert ct.tune(3, HABIT, vary="bias", at_least="0.42679").half_width == 8


@settings(max_examples=6)
@given(
    n=st.integers(2, 5),
    field=st.sampled_from(["bias", "weight", "self_weight"]),
    middle=st.sampled_from([0, Rational(1, 3), -4, 7]),
    percent=st.integers(5, 70),
    spare=st.integers(0, 1),
)
def test_the_target_is_just_met_or_nowhere_met(n, field, middle, percent, spare):
    ensemble = ct.Ensemble(**{field: (middle - 1, middle + 1)})
    target, counts = Rational(percent, 100), range(n - spare, n + 1)
    tuned = ct.tune(
        n, ensemble, vary=field, at_least=target, m=n - spare, or_more=True, within=(0, 60)
    )
    half = tuned.half_width
    assert sum(getattr(tuned.ensemble, field)) == 2 * middle
    assert abs(tuned.probability / chance(n, counts, ensemble, field, half) - 1) < 1e-28
    assert tuned.met == (tuned.probability >= target)
    others = [half * Rational(999, 1000), half * Rational(1001, 1000), *range(0, 61, 10)]
    for other in (h for h in others if h <= 60 and h != half):
        value = chance(n, counts, ensemble, field, other, digits=15)
        if not tuned.met:
            assert value <= tuned.probability * (1 + 1e-11)
        elif (other > half) == (field == "bias"):
            assert value < target


def test_a_target_out_of_reach_gives_the_best():
    tuned = ct.tune(2, HABIT, vary="bias", at_least=0.6)
    assert not tuned.met
    assert "out of reach" in repr(tuned)
    scan = [chance(2, [2], HABIT, "bias", Rational(k, 2)) for k in range(0, 40, 3)]
    assert tuned.probability == max(scan) < 0.6


def test_the_far_side_of_a_hump_is_the_widest():
    ensemble = ct.Ensemble(bias=(29, 31))
    assert chance(3, [3], ensemble, "bias", 1) < 1e-10
    top = ct.tune(3, ensemble, vary="bias", maximize=True)
    tuned = ct.tune(3, ensemble, vary="bias", at_least=top.probability * 0.99999)
    assert tuned.met
    assert top.half_width < tuned.half_width < top.half_width * 1.01


def test_the_maximum_beats_its_neighbours_and_respects_limits():
    tuned = ct.tune(5, vary="bias", m=3, maximize=True)
    for factor in (Rational(999, 1000), Rational(1001, 1000)):
        assert chance(5, [3], ct.Ensemble(), "bias", tuned.half_width * factor) < tuned.probability
    assert not tuned.at_limit
    held = ct.tune(5, vary="bias", m="N-2", maximize=True, within=(3, "25/3"))
    assert (held.half_width, held.at_limit) == (Rational(25, 3), True)


def test_a_target_met_everywhere_stops_at_the_limit():
    tuned = ct.tune(3, vary="bias", at_least=0.01, within=(1, 12))
    assert (tuned.half_width, tuned.met, tuned.at_limit) == (12, True, True)
    assert "met even by" in repr(tuned)


@pytest.mark.parametrize(
    ("target", "half_width"), [(0.5, 4), (1, 2), ("0.5" + "0" * 50 + "1", "3.999")]
)
def test_exact_ties(target, half_width):
    """A lone element with no self-weight is ACTIVE just when its bias is within ±2."""
    lone = ct.Ensemble(self_weight=(0, 0))
    assert ct.tune(1, lone, vary="bias", at_least=target).half_width == Rational(half_width)


def test_a_plateau_gives_its_widest_end():
    assert ct.tune(1, ct.Ensemble(self_weight=(0, 0)), vary="bias", maximize=True).half_width == 2


def test_nearly_certain_is_not_certain():
    ensemble = ct.Ensemble(weight=(-1000, 1000))
    tuned = ct.tune(250, ensemble, vary="bias", at_least=1, within=(1, 1))
    assert float(tuned.probability) == 1
    assert not tuned.met
    assert ct.tune(3, vary="weight", m=0, or_more=True, at_least=1).met


def test_probabilities_below_the_range_of_doubles_are_compared():
    far = ct.Ensemble(weight=(0, 0), self_weight=(0, 0))
    tuned = ct.tune(400, far, vary="bias", maximize=True, within=(100, 200))
    assert tuned.half_width == 100
    assert abs(tuned.probability * 50**400 - 1) < 1e-25


def test_a_range_that_does_not_matter_is_kept():
    tuned = ct.tune(1, vary="weight", maximize=True)
    assert tuned.ensemble == ct.Ensemble()
    assert "Nothing to choose" in repr(tuned)


@given(st.floats(0.5, 900), st.booleans())
def test_the_search_finds_a_peak_that_the_scan_steps_over(place, falling):
    def curve(x):
        return 1 / (1 + (100 * (x / Fraction(place) - 1)) ** 2)

    points = scan_points(Fraction(0), Fraction(1000), 2.0)[:: -1 if falling else 1]
    assert CurveSearch(curve, points, 2.0).highest() == pytest.approx(place, rel=1e-3)
    edge = CurveSearch(curve, points, 2.0).first(lambda x: curve(x) >= 0.5)
    assert edge == pytest.approx(place * (1.01 if falling else 0.99), rel=1.1e-3)
    assert curve(edge) >= 0.5


@pytest.mark.parametrize(
    "options",
    [
        "--vary bias --bias 0 1/3 --weight -16 16",
        "--vary weight --sigmoid tanh --gain 0.5 --connectivity 0.7",
        "--vary self-weight --self-weight 5 7 --bistable --bias -6 0",
        "--vary bias --sigmoid erf --within 5 40",
        "--vary bias --method gaussian",
    ],
)
def test_the_printed_options_paste(run, options):
    status, out, _ = run(f"tune 3 --at-least 0.3 {options}")
    verdict, achieved, pasted = out.splitlines()
    again = run("probability", 3, 3, *shlex.split(pasted), "--format", "csv")
    value = again.out.split(",")[-1].strip()
    assert (status, value) == (0, achieved.split(" = ")[1])
    assert "out of reach" not in verdict
    assert float(value) >= 0.3


def test_an_architecture():
    ring = ct.Architecture.ring(3)
    tuned = ct.tune(ring, vary="weight", at_least=0.2)
    assert tuned.probability == ct.probability(ring, 3, tuned.ensemble) >= 0.2
    assert tuned.half_width > ct.tune(3, vary="weight", at_least=0.2).half_width


def test_formats_and_picture(run, tmp_path):
    command = "tune 2 --vary bias --at-least 0.6 --weight -16 16 --self-weight -16 16"
    status, out, err = run(f"{command} --format csv --plot {tmp_path}/t.svg")
    (row,) = pd.read_csv(io.StringIO(out)).itertuples()
    assert (status, row.met, row.target, row.max) == (0, False, 0.6, 0)
    assert "out of reach" in err
    assert (tmp_path / "t.svg").stat().st_size
    (record,) = json.loads(run(f"{command} --format json").out)["results"]
    assert float(record["probability"]) == pytest.approx(row.probability)


def test_the_result_is_a_value_that_draws_its_curve():
    tuned = ct.tune(2, vary="bias", at_least=0.3, within=(1, 20))
    assert pickle.loads(pickle.dumps(tuned)) == tuned
    assert tuned.options in tuned._repr_html_()
    curve, *_, mark = ct.plot(tuned, canvas.new_figure().add_subplot()).lines
    assert curve.get_xydata()[0] == pytest.approx([1, chance(2, [2], ct.Ensemble(), "bias", 1)])
    assert mark.get_xdata() == float(tuned.half_width)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("3 --vary bias", "exactly one goal"),
        ("3 --vary bias --at-least 0.5 --maximize", "exactly one goal"),
        ("3 --vary bias --at-least 40", "for 40% give 0.4"),
        ("3 --vary bias --at-least nan", "finite"),
        ("3 --vary gain --maximize", "choose from"),
        ("3 4 --vary bias --maximize", "from 0 to 3"),
        ("3 --vary bias --maximize --within -8 8", "negative"),
        ("3 --vary bias --maximize --within 8 1", "reversed"),
        ("--vary bias --maximize", "network is missing"),
        ("3 --maximize", "--vary"),
    ],
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused(f"tune {arguments}")


def test_a_notebook_shows_its_words_as_a_paragraph():
    tuned = ct.tune(1, vary="bias", at_least=0.5, digits=3)
    text = re.fullmatch(r"<p[^>]*>(.*)</p>", tuned._repr_html_())[1]
    assert text.split("<br>") == str(tuned).splitlines()
