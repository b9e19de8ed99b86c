"""The steps of a derivation are those that the prover made."""

import csv
import io
import json
import pickle
import shutil
import subprocess

import pytest
import sympy

import symctsn as ct
from symctsn.display.errata import steps_as_latex
from symctsn.paper import prover
from symctsn.paper.printed import formulas
from symctsn.paper.scope import Scope
from symctsn.results.result import Result

pytestmark = pytest.mark.slow


def steps(id, **options):
    return ct.verify(id, **options)[id].steps


def test_a_g_term_goes_from_its_integral_to_a_difference_of_zero():
    derivation = steps("G-A-R")
    assert isinstance(derivation, Result)
    (definition,) = (step.expression for step in derivation if step.part == "definition")
    assert str(definition) == "Integral(A_hat_R(x)*g(x), (x, -oo, oo))"
    across = [step for step in derivation if step.case == 1]
    assert str(across[0].expression) == "(w_self_min < 4, w_self_max > 4)"
    ends = {tuple(map(str, piece.limits[0][1:])) for piece in across[1].expression.args}
    assert ends == {("-oo", "beta_max"), ("beta_max", "gamma_max"), ("gamma_max", "oo")}
    derived, printed, _ = (step.expression for step in across if step.rule == "It comes to")
    assert sympy.expand(derived - printed) == 0
    assert "G_x(beta_max)" in str(derived)
    differences = [step for step in derivation if step.part == "difference"]
    assert [step.case for step in differences if step.expression != 0] == [5]


def test_each_equation_among_the_steps_is_true_in_numbers():
    values = {"mu": 1, "sigma": 2, "theta_max": 3, "w_self_min": -1, "w_self_max": 6}
    values |= {"beta_max": -5, "gamma_max": 0}
    equations = [
        s.expression for s in steps("G-theta-A-R") if s.case == 1 and s.rule == "Integrate"
    ]
    assert len(equations) == 3
    for equation in equations:
        named = {
            one.name: one for one in (*formulas()["G-A-R"].instances[0], *equation.free_symbols)
        }
        scope = Scope(
            {named[name]: sympy.S(value) for name, value in values.items() if name in named}
        )
        assert float(scope.value(equation.lhs)) == pytest.approx(float(scope.value(equation.rhs)))


def test_the_steps_follow_the_prover(monkeypatch):
    assert steps("h-limit")[-1].rule.startswith("It is zero")
    monkeypatch.setattr(prover, "how_it_vanishes", lambda _: None)
    assert steps("h-limit")[-1].rule == "It does not come to zero"


def test_what_is_cited_used_or_argued_is_named():
    assert "Euler's beta integral" in repr(steps("h-limit"))
    assert any(step.part == "argued" for step in steps("eq-3.2"))
    assert "eq-7.2, the chance that M elements are ACTIVE (argued)" in repr(steps("all-active"))


def test_a_users_version_has_its_own_steps_and_they_survive_a_pickle():
    x, n, m = sympy.symbols("x n m")
    finding = ct.verify("h-limit", expression=x ** (n + m) * sympy.floor(n))["h-limit"]
    derivation = pickle.loads(pickle.dumps(finding)).steps
    assert "x**(m + n)" in next(str(step.expression) for step in derivation if step.part == "given")
    assert repr(pickle.loads(pickle.dumps(derivation))) == repr(derivation)


@pytest.mark.parametrize(
    "id",
    [
        *("eq-2.2", "eq-3.1", "eq-3.3", "eq-5.1", "eq-7.5", "eq-7.8", "overlap-on", "theta-R"),
        *("A-definition", "p-coefficient", "eq-A.3", "h-cases", "G-theta-A-L", "mean-boundaries"),
    ],
)
def test_each_kind_of_proof_prints_in_every_format(id, tmp_path):
    derivation = steps(id)
    assert "_Dummy" not in repr(derivation)
    assert not any(
        step.expression.atoms(sympy.Dummy) for step in derivation if step.expression is not None
    )
    assert (
        len(json.loads(derivation.to_json())["steps"])
        == len(derivation.to_frame())
        == len(derivation)
    )
    assert r"\(" in derivation._repr_html_()
    assert derivation.to_latex().startswith(r"\begin{tabular}")
    assert len(pickle.loads(pickle.dumps(derivation))) == len(derivation)
    (tmp_path / "steps.tex").write_bytes(steps_as_latex([derivation]).encode("ascii"))
    if shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "steps.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)


def test_the_command(run, refused):
    assert run("verify h-limit --steps").out == f"{steps('h-limit')!r}\n"
    rows = csv.DictReader(io.StringIO(run("verify h-limit theta-R --steps --format csv").out))
    assert {row["id"] for row in rows} == {"h-limit", "theta-R"}
    assert (
        json.loads(run("verify h-limit --steps --format json").out)["steps"][-1]["expression"]
        == "0"
    )
    assert r"\int" in run("verify h-limit --steps --format latex").out
    assert "needs the ID" in refused("verify --steps")
