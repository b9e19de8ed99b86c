"""Every result prints, and has a frame, a picture and each format."""

import csv
import io
import json
import math
import sys
from fractions import Fraction

import observations
import pytest
import sympy
from matplotlib.figure import Figure

import symctsn as ct

RESULTS = [
    *("density", "distribution", "curves", "joint", "elements", "mean boundaries", "factors"),
    *("formulas", "sample", "frequencies", "trajectory", "classification", "classifications"),
    *("comparison", "tuning", "sweep", "audit", "finding"),
]


@pytest.fixture(scope="module")
def objects():
    return observations.objects()


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_the_formats_hold_the_same_rows(name, objects):
    result = objects[name]
    frame, rows = result.to_frame(), list(csv.DictReader(io.StringIO(result.to_csv())))
    *_, records = json.loads(result.to_json()).values()
    assert len(frame) == len(rows) == len(records) == result.to_latex().count("\\\\\n") > 0
    assert list(frame) == list(records[0])
    assert set(rows[0]) <= set(frame)
    for column in frame.select_dtypes("number"):
        written = [float(Fraction(row[column] or 0)) for row in rows]
        assert frame[column].fillna(0).tolist() == pytest.approx(written, rel=1e-5, abs=0)
    assert "\n" in repr(result)


@pytest.mark.slow
@pytest.mark.parametrize("name", RESULTS)
def test_each_has_a_picture(name, objects):
    ax = Figure().add_subplot()
    assert objects[name].plot(ax) is ax
    assert any(panel.has_data() for panel in ax.figure.axes)


def test_curves_stay_a_list_and_the_joint_law_a_dict():
    curves, joint = ct.curves([1, 2], digits=5), ct.joint_distribution(1, digits=5)
    assert isinstance(curves, list)
    assert isinstance(joint, dict)
    assert curves == [ct.distribution(1, digits=5), ct.distribution(2, digits=5)]
    assert ct.curves([]).to_frame().empty
    assert all(
        ct.plot(plain, Figure().add_subplot()).has_data() for plain in ([*curves], {**joint})
    )
    curves.append(ct.distribution(3, ct.Ensemble(bias=(0, 1))))
    assert repr(curves) == repr([*curves])
    with pytest.raises(ct.InputError, match="one ensemble"):
        curves.to_frame()


def test_a_frame_rounds_bounds_outwards_and_can_keep_every_digit():
    law = ct.distribution(8, method="certified")
    frame = law.to_frame()
    for value, lower, upper in zip(law, frame["lower"], frame["upper"], strict=True):
        assert sympy.Rational(lower) < sympy.Rational(value) < sympy.Rational(upper)
        assert upper == math.nextafter(lower, 1)
    assert law.to_frame(exact=True)["probability"].tolist() == list(law)


def test_a_frame_names_the_extra_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ct.InputError, match=r"symctsn\[pandas\]"):
        ct.distribution(1).to_frame()
