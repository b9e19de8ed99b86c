"""`Digits` and `Tolerance` can stand in for each other, and equations are a result like any."""

import json
import subprocess
import sys

import pytest
from flint import arb

import symctsn as ct
from symctsn.questions.accuracy import Digits, Tolerance, accuracy_of
from symctsn.questions.equations import equations
from symctsn.questions.settings import read_settings


def members(accuracy):
    return {name for name in dir(accuracy) if not name.startswith("_")}


def test_both_have_the_same_members():
    assert members(Digits()) == members(Tolerance(9))


@pytest.mark.parametrize("accuracy", [Digits(5), Digits(5, "certified"), Tolerance(5)], ids=repr)
def test_what_is_stored_reads_back(accuracy):
    assert accuracy_of(accuracy.digits, accuracy.method) == accuracy
    assert accuracy.to_text(arb(1) / 3) == str(accuracy.from_text("0.33333")) == "0.33333"


@pytest.mark.slow
def test_digits_do_not_load_the_route_to_a_tolerance():
    script = (
        "import sys, symctsn; symctsn.distribution(2); "
        "print('symctsn.tolerance.estimation' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_equations_have_the_formats_of_a_result():
    result = equations([2], "N", read_settings(None, 5, "quadrature"), formula=True, exact=False)
    formula = str(ct.probability_formula(2, 2))
    assert formula in repr(result)
    assert json.loads(result.to_json())["results"][0]["formula"] == formula
    numbers, _, typeset = result.to_latex().partition(r"\end{tabular}")
    assert "0.21986" in numbers
    assert r"\begin{align*}" in typeset
