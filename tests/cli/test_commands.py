import csv
import io
import json
import shutil
import subprocess

import pytest
import sympy
from support import close

import symctsn as ct
from symctsn.cli import COMMANDS
from symctsn.results.formats import render
from symctsn.results.table import Table


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_main_job_prints_every_digit_however_narrow_the_terminal(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    status, out, err = run("probability 10 --self-weight -5 15 --digits 50")
    expected = ct.distribution(10, ct.Ensemble(self_weight=(-5, 15)), digits=50, method="certified")
    assert (status, err) == (0, "")
    assert [line.split()[:2] for line in out.splitlines()[4:]] == [
        [str(m), str(value)] for m, value in enumerate(expected)
    ]


def test_csv_has_three_columns_for_every_method(run):
    for method in ("quadrature", "certified"):
        out = run(f"probability 2 1 --digits 5 --format csv --method {method}").out
        assert out == "n,m,probability\n2,1,0.25787\n"


def test_json_carries_strings_bounds_and_provenance(run):
    found = json.loads(run("probability 3 --weight -3.7 25/3 --method certified --format json").out)
    assert (found["version"], found["method"]) == (ct.__version__, "certified")
    assert found["ensemble"]["weight"] == ["-3.7", "25/3"]
    exact = ct.distribution(3, ct.Ensemble(weight=(-3.7, "25/3")), digits=60)
    for record, value in zip(found["results"], exact, strict=True):
        assert close(record["probability"], value, 29)
        assert sympy.Rational(record["lower"]) < value < sympy.Rational(record["upper"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("1:2", [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2)]),
        ("1:3 2", [(2, 2), (3, 2)]),
        ("1:5:2 N-2", [(3, 1), (5, 3)]),
        ("4,2 N", [(4, 4), (2, 2)]),
        ("4 n", [(4, 4)]),
    ],
)
def test_ranges_of_n(run, arguments, expected):
    found = rows(run(f"probability {arguments} --format csv").out)
    assert [(int(row["n"]), int(row["m"]), row["probability"]) for row in found] == [
        (n, m, str(ct.probability(n, m))) for n, m in expected
    ]


@pytest.mark.slow
def test_every_ensemble_option_reaches_the_result(run):
    options = (
        "--bias -3 1 --weight 0 2 --self-weight -1 4 --sigmoid hill:3 --gain 2 --connectivity .5"
    )
    ensemble = ct.Ensemble((-3, 1), (0, 2), (-1, 4), ct.Sigmoid("hill:3", 2), 0.5)
    (row,) = rows(run(f"probability 3 2 --bistable {options} --format csv").out)
    assert row["probability"] == str(ct.probability(3, 2, ensemble, bistable=True))


def test_the_joint_law_and_the_elements(run, tmp_path):
    joint = {
        (int(r["on"]), int(r["off"])): r
        for r in rows(run("probability 2 --joint --format csv").out)
    }
    assert joint[2, 0]["probability"] == str(ct.joint_distribution(2)[2, 0])
    (tmp_path / "edges.csv").write_text("from,to\nsensor,=motor\n")
    out = run(
        "probability", "--architecture", tmp_path / "edges.csv", "--elements", "--format", "csv"
    ).out
    assert [row["element"] for row in rows(out)] == ["sensor", "'=motor"]
    assert rows(out)[1]["on"] == str(ct.element_probabilities(ct.Architecture.chain(2))[1].on)


def test_chi_and_its_exact_form(run):
    found = json.loads(run("chi l --on 1 --bias -3 3 --exact --format json").out)["results"][0]
    ensemble = ct.Ensemble(bias=(-3, 3))
    assert found["chi"] == str(ct.chi("L", 1, 0, ensemble))
    assert found["exact"] == str(ct.chi_exact("L", 1, 0, ensemble))
    assert found["exact"] in run("chi L --on 1 --bias -3 3 --exact").out


def test_density_lists_pieces_and_masses_or_values(run):
    assert run("density R --active 1 --format csv").out.splitlines()[1:] == [
        "piece,-10,0,1/20",
        "point mass,0,0,1/2",
    ]
    assert rows(run("density R --active 3 --at -7/2 --format csv").out)[0]["exact"] == "3289/64000"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "probability 3",
        "probability 1:4",
        "probability 1:4 N-1",
        "probability 3 --joint",
        "probability 3 --elements",
        "chi R --active 1 --sigmoid erf",
        "density L --active 2",
    ],
)
def test_plots_are_written(run, tmp_path, command):
    assert run(*command.split(), "--plot", tmp_path / "plot.SVG").status == 0
    assert "<svg" in (tmp_path / "plot.SVG").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("probability 3 --bias 5 -5", "reversed"),
        ("probability 3 --bias -inf 5", "finite"),
        ("probability 3 --weight nan 5", "finite"),
        ("probability 3 --weight low high", "finite number"),
        ("probability 3 --weight 0 1e999999999", "limit"),
        ("probability 3 --bias 1", "2 arguments"),
        ("probability -3", "negative"),
        ("probability 3 -1", "negative"),
        ("probability 2.5", "whole number"),
        ("probability 1e999999999", "out of range"),
        ("probability 5000", "limit"),
        ("probability 900", "would take about"),
        ("probability 1:1000", "would take about"),
        ("probability 3 4", "from 0 to 3"),
        ("probability 3 N-4", "from 0 to 3"),
        ("probability 5:2", "rising"),
        ("probability", "missing"),
        ("probability 3 --digits 100000", "limit"),
        ("probability 3 --method magic", "unknown method"),
        ("probability 3 --format xml", "unknown format"),
        ("probability 3 --sigmoid erf --method certified", "quadrature"),
        ("probability 3 --gain 0", "gain"),
        ("probability 3 1 --joint", "no M"),
        ("probability 3 --plot no/such/folder/plot.png", "cannot write"),
        ("probability 3 --plot plot.doc", ".png"),
        ("probability 3 --colour", "No such option"),
        ("chi Q", "unknown side"),
        ("chi R --on -1", "whole number"),
        ("density R --on 500 --active 500", "limit"),
        ("density R --on 400", "--at"),
        ("tune 300 0 --vary bias --maximize", "would take about"),
        ("density", "Missing argument"),
        ("probabilty 3", "probability"),
    ],
)
def test_bad_input_gets_one_line(refused, command, cause):
    assert cause in refused(command)


def test_a_refusal_leaves_an_old_plot_whole(refused, tmp_path):
    (tmp_path / "old.png").write_text("precious")
    refused("probability", 3, 9, "--plot", tmp_path / "old.png")
    assert (tmp_path / "old.png").read_text() == "precious"


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_examples(run, command):
    status, out, _ = run(f"{command} --help")
    assert status == 0
    assert f"symctsn {command}" in out.split("Examples:")[1]


HOSTILE = Table(
    ["title\n\\input{x}"], ["name", "value"], [["=1+1 \\end{tabular} $_&\x1b[31m", 1e-9]]
)


def test_text_stays_text_in_every_format():
    assert "\x1b" not in "".join(render(HOSTILE, f) for f in ("table", "csv", "json", "latex"))
    assert rows(render(HOSTILE, "csv"))[0]["name"].startswith("'=1+1")
    assert json.loads(render(HOSTILE, "json"))["results"][0]["name"] == HOSTILE.rows[0][0]
    assert render(HOSTILE, "latex").count("\\end{tabular}") == 1


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(run, tmp_path):
    commands = ("probability 30 0", "chi R --on 1 --exact", "density R --active 2")
    body = [render(HOSTILE, "latex"), *(run(f"{each} --format latex").out for each in commands)]
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "t.tex").write_text("\n\n".join([start, *body, r"\end{document}"]), "utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("form", ["table", "csv", "json", "latex"])
@pytest.mark.parametrize(
    ("command", "bounds"),
    [
        ("probability 1", ("0.26333", "0.26334")),
        ("probability 1:2 N --method certified", ("0.26333", "0.26334")),
        ("probability 1 --joint", ("0.26333", "0.26334")),
        ("probability 1 --elements", ("0.26333", "0.26334")),
        ("chi L --on 2 --active 3", ("0.19531", "0.19532")),
    ],
)
def test_bounds_appear_in_every_format(run, command, bounds, form):
    command += f" --digits 5 --format {form}"
    shown = run(f"{command} --bounds").out
    assert all(word in shown for word in ("lower", "upper", *bounds))
    assert ("upper" in run(f"{command} --method certified").out) == (form == "json")


@pytest.mark.parametrize("option", ["--method gaussian", "--sigmoid erf"])
def test_bounds_are_refused_where_none_are_proven(refused, option):
    assert "certified method" in refused(f"probability 2 --bounds {option}")
