"""`symctsn sample`."""

import csv
import json

import pytest

import symctsn as ct


def test_csv_holds_the_counts_and_intervals_of_the_function(run):
    status, out, err = run("sample 3 --count 500 --seed 4 --bias -3 8 --sigmoid tanh --format csv")
    result = ct.sample(3, ct.Ensemble(bias=(-3, 8), sigmoid="tanh"), count=500, seed=4)
    rows = list(csv.DictReader(out.splitlines()))
    assert (status, err) == (0, "")
    assert tuple(int(row["count"]) for row in rows) == result.counts
    assert tuple((float(row["lower"]), float(row["upper"])) for row in rows) == result.intervals


def test_compare_adds_the_exact_values(run):
    document = json.loads(
        run("sample 2 --count 900 --seed 1 --compare --bistable --format json").out
    )
    assert (document["seed"], document["count"], document["bistable"]) == (1, 900, True)
    exact = ct.distribution(2, bistable=True)
    assert [row["exact"] for row in document["results"]] == [str(value) for value in exact]


def test_inside_tells_whether_the_interval_holds_the_exact_value(run):
    out = run("sample 9 --count 900 --seed 1 --confidence 0.5 --compare --format json").out
    rows = json.loads(out)["results"]
    assert {row["inside"] for row in rows} == {True, False}
    assert all(
        row["inside"] == (row["lower"] <= float(row["exact"]) <= row["upper"]) for row in rows
    )


def test_the_gaussian_approximation_is_not_called_exact(run):
    out = run("sample 3 --count 9 --seed 1 --compare --method gaussian --format csv").out
    assert out.startswith("n,m,count,frequency,lower,upper,gaussian,inside\n")


@pytest.mark.parametrize("form", ["table", "csv", "json", "latex"])
def test_every_format_reports_a_fresh_seed(run, monkeypatch, form):
    monkeypatch.setattr("secrets.randbits", lambda bits: 987654321)
    status, out, err = run(f"sample 3 --count 100 --format {form}")
    assert status == 0
    assert "987654321" in out + err
    assert run(f"sample 3 --count 100 --format {form} --seed 987654321").out == out


@pytest.mark.slow
def test_elements_of_an_architecture_file(run, tmp_path):
    edges, picture = tmp_path / "edges.csv", tmp_path / "graph.svg"
    edges.write_text("from,to\nsensor,motor\n")
    options = ["--elements", "--compare", "--seed", 1, "--format", "csv", "--plot", picture]
    rows = list(csv.DictReader(run("sample", "--architecture", edges, *options).out.splitlines()))
    assert [row["element"] for row in rows] == ["sensor", "motor"]
    for row in rows:
        for status in ("on", "off", "active"):
            assert float(row[status]) == pytest.approx(float(row[f"exact_{status}"]), abs=0.006)
    assert "<svg" in picture.read_text()


@pytest.mark.slow
def test_plot(run, tmp_path):
    assert run("sample", 4, "--count", 99, "--compare", "--plot", tmp_path / "s.png").status == 0
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "network is missing"),
        ("3 --count 0", "count must be"),
        ("3 --count 1e15", "give at most"),
        ("3 --seed -1", "seed must be"),
        ("3 --confidence 95", "between 0 and 1"),
        ("3 --elements --bistable", "separately"),
        ("3 --count 1e9 --plot picture.doc", ".png"),
        ("2000 --count 1 --compare", "leave out --compare"),
        ("2000 --count 1 --elements", "all alike"),
    ],
)
def test_refusals(refused, arguments, cause):
    assert cause in refused(f"sample {arguments}")


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        ("sample 2 --count 9 --digits 30 --method certified", ["--digits", "--method"]),
        ("sample 2 --count 9 --digits 5 --method certified --compare", []),
        ("sample 2 --count 9 --elements --confidence 0.9", []),
        ("density R --on 1 --digits 5", ["--digits"]),
        ("density R --on 1 --digits 5 --at 0", []),
    ],
)
def test_an_option_that_has_no_effect_gets_a_warning(run, arguments, unused):
    status, _, err = run(arguments)
    assert status == 0
    assert [line.split()[2] for line in err.splitlines() if "has no effect" in line] == unused
