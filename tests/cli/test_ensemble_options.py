"""The options for laws, inputs and signs give what the same call gives in Python."""

import json

import pytest
import sympy
from reference_laws import CASES
from support import agree

import symctsn as ct


def probabilities(ran):
    return [row["probability"] for row in json.loads(ran.out)["results"]]


def agrees(ran, name):
    return agree(probabilities(ran), CASES[name][2], 29)


@pytest.mark.slow
def test_a_normal_law(run):
    options = "--bias -4 4 --weight-normal 0 2 --self-weight 5 5"
    assert agrees(run(f"probability 4 {options} --format json"), "normal weights")


def test_options_override_the_file(run, tmp_path):
    (path := tmp_path / "e.toml").write_text("input = [-1, 3]\nbias = { normal = [0, 1] }")
    ran = run("probability", 4, "--ensemble", path, "--bias", -10, 10, "--format", "json")
    assert agrees(ran, "external input")
    assert agrees(run("probability 4 --input -1 3 --format json"), "external input")


def test_signs_and_listed_self_loops(run, tmp_path):
    (path := tmp_path / "ring.csv").write_text("from,to,sign\na,b,-\nb,c,-\nc,a,-\n")
    options = "--signed", "--self-loops", "listed", "--format", "json"
    assert agrees(run("probability", "--architecture", path, *options), "repressilator")


@pytest.mark.slow
def test_a_sigmoids_range(run):
    ran = run("probability 3 --sigmoid algebraic --sigmoid-range 0 1 --format json")
    written = ct.Ensemble(sigmoid=(1 + ct.x / sympy.sqrt(1 + ct.x**2)) / 2)
    assert probabilities(ran) == [*map(str, ct.distribution(3, written))]


def test_values_of_a_density_with_normal_parts(run):
    ran = run("density R --on 1 --weight-normal 0 1 --at 0 --digits 20 --format csv")
    assert ran.out.splitlines()[1] == "0,0.39894228040143267794"  # 1/√(2π)


def test_compare_takes_the_ensembles_input_and_names(run, tmp_path):
    (networks := tmp_path / "one.json").write_text(
        '{"weights": [[0]], "biases": [-5], "names": ["touch"], "orientation": "from-to"}'
    )
    (path := tmp_path / "e.toml").write_text(
        'self_weight = 0\n[[elements]]\nwhich = "touch"\ninput = [0, 10]'
    )
    ran = run("classify", networks, "--compare", "--ensemble", path, "--format", "json")
    active = json.loads(ran.out)["results"][1]
    assert (active["observed"], float(active["probability"]), ran.err) == (1, 0.6, "")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--bias-normal 0 -1", "must not be negative"),
        ("--weight-normal 0 inf", "must be finite"),
        ("--bias 0 1 --bias-normal 0 1", "two laws"),
        ("--input 1 0", "reversed"),
        ("--sigmoid-range 1 1", "must rise"),
        ("--signed", "--architecture"),
        ("--ensemble missing.toml", "missing.toml"),
        ("--bias-normal 0 1 --method certified", "use the quadrature method"),
    ],
)
def test_bad_options_get_one_line(refused, options, cause):
    assert cause in refused(f"probability 3 {options}")
