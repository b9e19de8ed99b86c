"""`probability --formula` and `--exact`, and the appendix's functions under `density`."""

import json
import shutil
import subprocess

import pytest
import sympy
from support import close

import symctsn as ct

APPENDIX = {  # Each with a point, and its value there by direct integration.
    "box --n 3 --weight 0 1": ("3/2", "3/4"),
    "lambda-R --n 1 --m 1 --weight -1 2": ("7/4", "1/4"),
    "lambda-L --n 1 --m 1 --weight -1 2": ("7/4", "2"),
    "omega --n 1 --m 2 --first 0 1 --second 0 3": ("2", "11/12"),
}


def results(run, command):
    return json.loads(run(f"{command} --format json").out)["results"]


def test_the_printed_forms_are_those_of_python(run):
    for row in results(run, "probability 1:2 N-1 --formula --exact --bias -3 3"):
        formula = sympy.sympify(row["formula"], {"chi_R": ct.chi_R, "chi_L": ct.chi_L})
        assert sympy.expand(formula - ct.probability_formula(row["n"], row["m"])) == 0
        assert close(sympy.sympify(row["exact"]).evalf(30), row["probability"], 28)


def test_a_formula_is_written_a_term_to_a_line(run):
    lines = run("probability 3 2 --formula").out.partition("P(2 of 3)\n")[2].splitlines()
    assert [line[:5].strip()[0] for line in lines[:2]] == ["=", "+"]
    assert (
        r"P(\tilde{\mathcal{R}}_{3}^{3}) &=" in run("probability 3 N --formula --format latex").out
    )


@pytest.mark.parametrize("kind", APPENDIX)
def test_the_appendix_has_values_and_pieces(run, kind):
    at, value = APPENDIX[kind]
    assert results(run, f"density {kind} --at {at}")[0]["exact"] == value
    pieces = [[*map(sympy.S, [*row.values()][1:])] for row in results(run, f"density {kind}")]
    (formula,) = (f for lower, upper, f in pieces if lower <= sympy.S(at) < upper)
    assert formula.subs("x", at) == sympy.S(value)


@pytest.mark.slow
def test_a_plot_is_written(run, tmp_path):
    assert run("density", *[*APPENDIX][-1].split(), "--plot", tmp_path / "plot.svg").status == 0
    assert "<svg" in (tmp_path / "plot.svg").read_text()


@pytest.mark.parametrize("width", ["1e50", "1e-60"])
def test_a_plot_past_the_range_of_doubles_is_refused(run, tmp_path, width):
    ran = run(*f"density box --n 8 --weight 0 {width} --plot".split(), tmp_path / "plot.svg")
    assert (ran.status, "range of doubles" in ran.err) == (2, True)


def test_a_point_mass_is_shown_where_it_lies(run):
    lines = run("density R --active 2 --at 0 --at -10 --digits 1 --format csv").out.splitlines()
    assert lines == ["x,exact,density,mass", "0,0,0,1/4", "-10,3/40,0.08,0"]
    assert results(run, "density R --active 2 --weight-normal 0 1 --at 0")[0]["mass"] == "1/4"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(run, tmp_path):
    commands = ["probability 2 1 --formula --exact --sigmoid tanh --bias -1 2"]
    commands += [f"density {kind}" for kind in APPENDIX]
    body = [run(f"{each} --format latex").out for each in commands]
    start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "t.tex").write_text("\n\n".join([start, *body, r"\end{document}"]), "utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "t"], cwd=tmp_path, capture_output=True)
    assert (done.returncode, all(body)) == (0, True), done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("probability 200 --formula", "past the limit"),
        ("probability 2 --formula --bistable", "use --exact"),
        ("probability 2 --exact --joint", "not for --joint"),
        ("probability 2 --exact --method gaussian", "the true probability"),
        ("density lambda", "lambda-R, lambda-L"),
        ("density box", "needs --n"),
        ("density omega --n 1 --m 1 --first 0 1", "needs --second"),
        ("density omega --n 1 --m 1 --first 1 0 --second 0 1", "--first [1, 0] is reversed"),
        ("density box --n 2 --on 1", "no use for --on"),
        ("density box --n 2 --weight-normal 0 1", "no use for --weight-normal"),
        ("density R --n 2", "no use for --n"),
        ("density box --n 500", "box_power in Python"),
        ("density lambda-R --n 1 --m 1 --weight 1 2", "w_min ≤ 0"),
    ],
)
def test_refusals(refused, command, cause):
    assert cause in refused(command)


def test_what_is_too_long_to_print_is_refused(refused, monkeypatch):
    monkeypatch.setattr("symctsn.questions.equations.MAX_NUMBERS", 50)
    assert "to print" in refused("probability 3 --formula")
