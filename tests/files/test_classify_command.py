"""`symctsn classify`. In PAIR, 1 is ON by its bias, and then drives 2 ON through a weight of 9."""

import csv
import io
import json
import re

import pytest
from scipy.stats import binomtest

import symctsn as ct

PAIR = "2\n1 1\n3 -4\n1 1\n0 9\n0 0\n"
POPULATION = "id,bias1,w_1->1\n" + "".join(f"n{k},{k},0\n" for k in range(-3, 5))


@pytest.fixture
def pair(saved):
    return saved(PAIR, "pair.ns")


def records(ran):
    assert ran.status == 0, ran.err
    return list(csv.DictReader(io.StringIO(ran.out)))


def statuses(ran):
    return [row["status"] for row in records(ran)]


def test_one_network_gets_its_reasons(pair, run):
    status, out, err = run("classify", pair)
    assert (status, err) == (0, "")
    assert out.startswith(
        "pair.ns: 0 of 2 neurons ACTIVE\nExternal input assumed: [0, 0] for every"
    )
    assert re.search(r"^2 +ON +-4 +-11 +-7 +3 +2$", out, re.MULTILINE)


def test_many_networks_get_a_line_each_and_a_tally(saved, run):
    out = run("classify", saved(POPULATION)).out
    assert re.search(r"^n-3 +0 of 1 +OFF\nn-2 +1 of 1 +ACTIVE$", out, re.MULTILINE)
    assert re.search(r"^0 of 1 +3 +37.5% .*\n1 of 1 +5 +62.5%", out, re.MULTILINE)
    assert "[0, 0] for every neuron" in out
    assert "margin" in run("classify", saved(POPULATION), "--neurons").out


def test_files_of_different_sizes_keep_their_names(pair, saved, run):
    twin = saved(PAIR, "other/pair.ns")
    files = [pair, twin, saved(POPULATION)]
    ran = run("classify", *files, "--format", "csv")
    assert ran.out.startswith("network,neuron,status,")
    names = [row["network"] for row in records(ran)]
    assert names[:5] == [str(pair), str(pair), str(twin), str(twin), "networks.csv:n-3"]
    assert re.search(r"^networks.csv:n4 +0 of 1 +ON$", run("classify", *files).out, re.MULTILINE)
    wide = saved("11 " + "1 " * 11 + "9 " * 11 + "1 " * 11 + "0 " * 121, "wide.ns")
    assert re.search(r"^wide.ns +0 of 11 +11 +0$", run("classify", pair, wide).out, re.MULTILINE)


@pytest.mark.parametrize("form", ["table", "latex"])
def test_an_input_interval_frees_neurons_and_is_stated(form, pair, run):
    given = ["classify", pair, "--input", "-5", "0.5"]
    assert statuses(run(*given, "--format", "csv")) == ["ACTIVE", "ACTIVE"]
    assert "[-5, 0.5] for every neuron" in run(*given, "--format", form).out
    assert json.loads(run(*given, "--format", "json").out)["input"] == [-5, 0.5]


def test_input_of_may_be_repeated(pair, run, refused):
    given = ["classify", pair, "--input-of", "2", "-4", "0", "--input-of", "1", "0", "1"]
    rows = records(run(*given, "--input", "7", "8", "--format", "csv"))
    found = [(row["status"], row["input_lower"], row["input_upper"]) for row in rows]
    assert found == [("ON", "0.0", "1.0"), ("ACTIVE", "-4.0", "0.0")]
    assert "[0, 1] for '1'; [-4, 0] for '2'" in run(*given).out
    assert "twice" in refused(*given, "--input-of", "1", "0", "2")
    assert "the names are '1', '2'" in refused(*given, "--input-of", "x", "0", "2")
    assert "3 arguments" in refused(*given, "--input-of", "1", "0")


def test_genotype_options_and_the_orientation(saved, run, refused):
    given = ["classify", saved("0 0.9 0 0 0.3 -0.4"), "--size", "2", "--order", "w,bias"]
    given += ["--scale", "10", "--format", "csv"]
    assert statuses(run(*given, "--orientation", "from-to")) == ["ON", "ON"]
    assert statuses(run(*given, "--orientation", "to-from")) == ["ON", "OFF"]
    assert re.search("'from-to' if .* 'to-from' if", refused(*given))


def test_the_sigmoid_and_its_gain(saved, run):
    given = ["classify", saved("bias1,w_1->1\n1.5,0"), "--format", "csv"]
    for options, upper in [([], 2), (["--gain", "4"], 0.5), (["--sigmoid", "tanh"], 1)]:
        assert float(records(run(*given, *options))[0]["upper"]) == pytest.approx(upper)
    assert "only with --compare" in run(*given, "--bias", "0", "1").err


def test_compare(saved, run):
    given = ["classify", saved(POPULATION), "--compare", "--bias", "-5", "5"]
    chance = float(ct.probability(1, 1, ct.Ensemble(bias=(-5, 5))))
    row = records(run(*given, "--format", "csv"))[1]
    assert (row["m"], row["observed"]) == ("1", "5")
    assert float(row["expected"]) == pytest.approx(8 * chance, rel=1e-5)
    assert float(row["p_value"]) == pytest.approx(binomtest(5, 8, chance).pvalue, rel=1e-5)
    document = json.loads(run(*given, "--format", "json").out)
    assert (document["networks"], document["ensemble"]["bias"]) == (8, ["-5", "5"])
    assert re.search(rf"^1 +5 +62.5% .* {chance:.1%}", run(*given).out, re.MULTILINE)
    assert "outside the ensemble" in run(*given, "--bias", "0", "1").err


def test_names_stay_text(saved, run):
    path = saved("name,bias1,w_1->1\n=1+1,0,0\n\\input{x}$,0,0\n\x1b[31m[bold],0,0\n")
    assert records(run("classify", path, "--format", "csv"))[0]["network"] == "'=1+1"
    assert r"\textbackslash{}input\{x\}\$" in run("classify", path, "--format", "latex").out
    assert r"\x1b[31m[bold]" in run("classify", path).out
    assert (
        json.loads(run("classify", path, "--format", "json").out)["results"][0]["network"] == "=1+1"
    )


def test_csv_and_json_hold_the_same_rows(saved, run):
    given = [
        "classify",
        saved('name;bias1;w_1->1\n"a, ""b""";-7.1;5\nc;0;0\n'),
        "--input",
        "-1",
        "0",
    ]
    rows = json.loads(run(*given, "--format", "json").out)["results"]
    assert rows[0]["network"] == 'a, "b"'
    as_text = [
        {key: "" if cell is None else str(cell) for key, cell in row.items()} for row in rows
    ]
    assert records(run(*given, "--format", "csv")) == as_text


def test_notes_go_to_stderr(saved, run):
    ran = run("classify", saved(PAIR + "0.93\n", "pair.ns"), "--format", "csv")
    assert statuses(ran) == ["ON", "ON"]
    assert re.fullmatch(r"symctsn: warning: .*line 7: ignored 1 more number .*\n", ran.err)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["absent.ns"], "absent.ns: cannot read"),
        (["--input", "1", "0"], "reversed"),
        (["--orientation", "sideways"], "from-to, to-from"),
        (["--compare", "--neurons"], "separately"),
        (["--plot", "picture.doc"], ".png"),
    ],
)
def test_bad_options_print_no_result(options, cause, pair, refused):
    assert cause in refused("classify", pair, *options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "options"), [(PAIR, []), (POPULATION, []), (PAIR, ["--compare"])]
)
def test_plots(content, options, saved, tmp_path, run):
    picture = tmp_path / "picture.svg"
    assert run("classify", saved(content), *options, "--plot", picture).status == 0
    assert "ACTIVE" in picture.read_text(encoding="utf-8")


def test_a_pattern_that_names_no_file_is_expanded(run, refused, tmp_path):
    (folder := tmp_path / "run[1]").mkdir()
    for name in ("b.json", "a.json", "[ab].json"):
        (folder / name).write_text('{"weights": [[1]], "biases": [0], "orientation": "to-from"}')
    assert run("classify", folder / "?.json") == run(
        "classify", folder / "a.json", folder / "b.json"
    )
    assert "of 1 neuron ACTIVE" in run("classify", folder / "[ab].json").out
    assert "*.ns" in refused("classify", folder / "*.ns")
