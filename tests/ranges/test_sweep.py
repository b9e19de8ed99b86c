"""A sweep's table and pictures, checked against `distribution`."""

import io
import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import sympy

import symctsn as ct
from symctsn.display import canvas


def serial(*arguments, **options):
    return ct.sweep(*arguments, **{"workers": 1, "digits": 8, **options})


def drawn(result, **options):
    return ct.plot(result, canvas.new_figure().add_subplot(), **options)


def test_every_row_is_what_distribution_gives():
    base = ct.Ensemble(self_weight=(-5, 15))
    result = serial([3, 1], base, bias=[2, (0, "1/2")], self_weight=[0, 4], digits=25)
    expected = [
        (n, *bias, *own, m, str(value))
        for bias in [(-2, 2), (0, 0.5)]
        for own in [(5, 5), (1, 9)]
        for n in (3, 1)
        for m, value in enumerate(ct.distribution(n, ct.Ensemble(bias, self_weight=own), digits=25))
    ]
    assert expected == [
        (r.n, r.bias_min, r.bias_max, r.self_weight_min, r.self_weight_max, r.m, str(value))
        for r, value in zip(result, result.probabilities, strict=True)
    ]


@pytest.mark.parametrize(
    ("n", "sigmoid", "options"),
    [
        (2, "erf", {}),
        (3, "tanh", {"bistable": True}),
        (ct.Architecture.chain(3), "logistic", {"method": "certified"}),
    ],
)
def test_other_models(n, sigmoid, options):
    result = serial(n, ct.Ensemble(sigmoid=sigmoid), gain=[2], connectivity=[0.5], **options)
    ensemble = ct.Ensemble(sigmoid=ct.Sigmoid(sigmoid, 2), connectivity=0.5)
    expected = ct.distribution(n, ensemble, digits=8, **options)
    assert [*map(str, result.probabilities)] == [*map(str, expected)]


def test_the_gaussian_method_is_used_and_named():
    result = serial(3, bias=[8], m="N", method="gaussian")
    expected = ct.probability(3, 3, ct.Ensemble(bias=(-8, 8)), digits=8, method="gaussian")
    assert (str(result.probabilities[0]), result[0].method) == (str(expected), "gaussian")
    assert "Gaussian" in repr(result)


def test_one_m_leaves_out_sizes_that_are_too_small():
    assert [(r.n, r.m) for r in serial([1, 2, 3, 21, 3], m="N-2")] == [(2, 0), (3, 1), (21, 19)]


def test_zeros_and_values_below_the_range_of_doubles(tmp_path):
    lone = ct.Ensemble(weight=(0, 0), self_weight=(0, 0))
    result = serial(400, lone, bias=[100, (40, 50)], m="N", out=tmp_path / "s.csv")
    assert abs(result.probabilities[0] * 50**400 - 1) < 1e-7
    assert result.probabilities[1] is sympy.S.Zero
    assert pd.read_csv(tmp_path / "s.csv").probability.dtype == float
    assert serial(400, lone, bias=[100, (40, 50)], m="N", out=tmp_path / "s.csv") == result


def test_pandas_reads_one_table_from_every_source(run, tmp_path):
    frame = pd.DataFrame(serial([1, 2], bias=np.arange(1, 3), weight=["1/3", (-1, 2)], digits=30))
    assert set(frame.select_dtypes(exclude=["number", "bool"])) == {"sigmoid", "method"}
    command = f"sweep 1:2 --vary bias=1:2 --vary weight=1/3,-1..2 --workers 1 --out {tmp_path}/s"
    printed = pd.read_csv(io.StringIO(run(f"{command} --format csv").out))
    saved = pd.read_csv(tmp_path / "s").drop(columns=["sweep", "row", "check"])
    document = json.loads(run(f"{command} --format json").out)
    records = pd.DataFrame(document["results"]).astype({"probability": float})
    for other in (printed, saved, records):
        pd.testing.assert_frame_equal(other, frame, check_dtype=False, rtol=1e-12, atol=0)
    assert document["varied"]["weight"] == [["-1/3", "1/3"], ["-1", "2"]]
    assert run(command).out == ""


def test_the_printed_table_tells_close_bounds_apart(run):
    out = run("sweep 1 N --vary bias=8.0000001,8.0000002 --workers 1").out
    assert "8.0000001" in out
    assert "8.0000002" in out


def test_the_result_is_a_value():
    result = serial(range(1, 9))
    assert pickle.loads(pickle.dumps(result)) == result
    assert result[-2:] == list(result)[-2:]
    assert len(repr(result).splitlines()) < len(result)
    assert str(result.probabilities[-1]) in result._repr_html_()


def test_a_heat_map_puts_each_value_at_its_place():
    result = serial(2, bias=[3, 1, 2], weight=[5, 4])
    (mesh,) = drawn(result, kind="heatmap", m=1).collections
    table = pd.DataFrame(result).query("m == 1")
    expected = table.pivot(index="weight_max", columns="bias_max", values="probability")
    assert mesh.get_array().tolist() == expected.to_numpy().tolist()


def test_curves_and_panels():
    result = serial([1, 2], bias=[1, 2, 3], weight=[(0, 4), (-4, 0)])
    panels = drawn(result).figure.axes[1:]
    assert [panel.get_title() for panel in panels] == ["N = 1", "N = 2"]
    expected = [r.probability for r in result if r.n == r.m == 2 and r.weight_min == -4]
    assert list(panels[1].lines[1].get_ydata()) == expected
    assert len(drawn(serial(2, bias=[1, 2])).lines) == 3
    assert len(drawn(serial([1, 2])).lines) == 3
    assert len(drawn(serial(2)).patches) == 3
    with pytest.raises(ct.InputError, match="no rows with M = 5"):
        drawn(result, m=5)


def test_the_command_draws(run, tmp_path):
    assert run(f"sweep 1:2 --vary gain=1:2 --workers 1 --plot {tmp_path}/s.svg").status == 0
    assert "<svg" in (tmp_path / "s.svg").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("3 --vary bias", "has no values"),
        ("3 --vary bias=", "finite number"),
        ("3 --vary tau=1", "choose from"),
        ("3 --vary bias=1 --vary bias=2", "twice"),
        ("3 --vary bias=-8:8", "negative"),
        ("3 --vary bias=8..1", "reversed"),
        ("3 --vary bias=1:8:0", "rising"),
        ("3 --vary connectivity=0:2", "from 0 to 1"),
        ("3 --vary bias=0:1e30", "limit"),
        ("10 --vary bias=1:1000 --vary weight=1:1000", "11,000,000 rows"),
        ("1:5 --vary bias=1:5 --vary weight=1:5 --vary gain=1:5 --plot {}/p.png", "25 panels"),
        ("2:3 4", "from 0 to 3"),
        ("3 --workers 0", "workers"),
        ("3 --workers 2 --scheduler tcp://127.0.0.1:0", "just one"),
        ("3 --sigmoid erf --method certified", "quadrature"),
    ],
)
def test_bad_input_is_refused_before_a_file_is_made(refused, tmp_path, arguments, cause):
    assert cause in refused(f"sweep {arguments.format(tmp_path)} --out {tmp_path}/s.csv")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"bias": (4, 8)}, "two things"),
        ({"bias": []}, "no values"),
        ({"bias": itertools.count()}, "limit"),
        ({"executor": "threads"}, "concurrent.futures"),
        ({"out": 3}, "name of a file"),
    ],
)
def test_bad_arguments(options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.sweep(2, **options)
