"""`verify` as a user meets it: own expressions, the command, and bad input."""

import csv
import json
from dataclasses import replace
from types import SimpleNamespace

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Piecewise, log, sqrt

import symctsn as ct
from symctsn.paper import verification as audit
from symctsn.paper.printed import formulas
from symctsn.paper.prover import unproven
from symctsn.paper.vocabulary import vocabulary, with_claim

pytestmark = pytest.mark.slow

w, x, n, m, U, k = sympy.symbols("w x n m U k")


def check(id, expression, **options):
    return ct.verify(id, expression=expression, **options)[id]


def theta(curved):
    return Piecewise((2 * w - w**2 / 2, w <= 4), (curved, True))


def test_another_form_of_a_formula_holds():
    curved = (1 - w) * sympy.acosh(w / 2 - 1) + (w + 2) * sqrt(w**2 - 4 * w) / 4 - 0.25 * w**2 + 4
    assert check("theta-R", theta(curved)).evidence == "symbolic proof"
    assert check("theta-R", theta(curved) + 7).verdict == "holds"
    wrong = check("theta-R", theta(curved + 1))
    assert (wrong.verdict, wrong.correction_passes) == ("fails", True)
    assert sympy.simplify(wrong.counterexample.printed - wrong.counterexample.true) == 1


def test_an_expression_passes_only_if_it_holds():
    right = x ** (n + m + 1) * sympy.beta(n + 1, m + 1)
    assert ct.verify("h-limit", expression=right).passed
    assert not ct.verify("h-limit", expression=x).passed
    printed = ct.verify("G-A-R")
    assert printed.passed
    assert not ct.verify("G-A-R", expression=printed["G-A-R"].lines[0].printed).passed


def test_another_form_with_sums_is_proved():
    t, s, j, top = sympy.symbols("t s j w_max")
    term = (-1) ** k * sympy.binomial(t + 1, k) * (-k * top) ** (t - s)
    mine = -2 * sympy.binomial(t, s) * sympy.Sum(term, (k, j, t + 1))
    assert check("q-coefficient-L", mine).evidence == "symbolic proof"


def names(id):
    return SimpleNamespace(**vocabulary(formulas()[id]))


def test_an_order_that_needs_an_order_of_counts_is_not_proved():
    s, formula = names("eq-7.5"), formulas()["eq-7.5"]
    claim = s.chi_N_L(s.N, s.i, s.J) <= s.chi_N_R(s.N, s.I, s.j)
    line = with_claim(formula, claim, None).lines[0]
    assert any(unproven(formula, line, line.printed, formula.assumptions))


def test_lines_are_told_apart_by_case():
    for line in formulas()["gaussian-moments"].lines[:2]:
        verdicts = [check("gaussian-moments", line.printed, line=name).verdict for name in "gG"]
        assert verdicts == ["holds" if name == line.name else "fails" for name in "gG"]


def test_a_density_may_differ_at_a_point_but_not_in_its_mass():
    """The first is not refuted, although its branch keeps it from a pass."""
    s, line = names("rho-active-L"), formulas()["rho-active-L"].lines[0]
    for mass, verdict in ((1 - s.b_L, "unknown"), (1, "fails")):
        one = s.b_L / s.w_max * s.B(x, 0, s.w_max) + mass * sympy.DiracDelta(x)
        mine = Piecewise((one, sympy.Eq(s.A, 1)), (line.printed, True))
        assert check("rho-active-L", mine).verdict == verdict


def test_an_antiderivative_may_have_any_constant():
    v = sympy.Symbol("v")
    term = sympy.binomial(n, k) * (-1) ** k * x ** (n - k) * (x - v) ** (m + k + 1) / (m + k + 1)
    assert check("h-hypergeometric", -sympy.Sum(term, (k, 0, n))).verdict == "holds"


def test_a_zero_binomial_ends_a_term():
    s = names("eq-7.2")
    counts = s.N, s.U, s.N - s.U - s.M
    ways = sympy.binomial(s.N, s.U) * sympy.binomial(s.N - s.U, s.M)
    mine = sympy.Sum(ways * s.P_active(*counts) ** s.M * s.S(*counts), (s.U, 0, s.N))
    assert check("eq-7.2", mine).verdict == "holds"


def test_a_denominator_that_a_proof_cancels_is_tried_at_zero():
    s = names("normal-variance")
    mine = U * (s.w_max - s.w_min) ** 2 / 12 * (U**2 - 25) / (U - 5) / (U + 5)
    finding = check("normal-variance", mine, line="ON")
    assert (finding.verdict, finding.evidence) == ("fails", "exact instances")


def test_a_tiny_slip_is_caught():
    edge = 2 * log((sqrt(w) + sqrt(w - 4)) / 2) - (w + sqrt(w * (w - 4))) / 2
    assert check("fold-edges", edge, line="L").verdict == "holds"
    assert check("fold-edges", edge, line="R").verdict == "fails"
    assert check("fold-edges", edge + sympy.Rational(1, 10**80), line="L").verdict == "fails"


def test_functions_are_matched_by_name():
    G, g = sympy.symbols("G g", cls=sympy.Function)
    mu, sigma = sympy.symbols("mu sigma")
    assert check("gaussian-moments", mu * G(x) - sigma**2 * g(x), line="G-x").verdict == "holds"
    assert check("gaussian-moments", mu * G(x) - sigma * g(x), line="G-x").verdict == "fails"


def test_a_copy_without_the_subscript_slip_is_conditional():
    finding = ct.verify("G-theta-A-L")["G-theta-A-L"]
    top = finding.symbols["w_self_max"]
    mine = finding.lines[0].printed.subs(sympy.Max(-2, 2 - top), 2 - top)
    assert check("G-theta-A-L", mine).verdict == "conditional"


def test_the_derived_form_holds():
    assert check("G-A-R", ct.gaussian_formulas()["G-A-R"]).verdict == "holds"


@given(st.integers(-20, 20))
def test_only_the_right_divisor_holds(divisor):
    low, high = sympy.symbols("w_min w_max")
    mine = U * (high - low) ** 2 / (12 + divisor)
    assert (check("normal-variance", mine, line="ON").verdict == "holds") == (divisor == 0)


def spoiled(id, condition):
    """The last line of a formula, put right, and then doubled where the condition holds."""
    line = formulas()[id].lines[-1]
    sound = line.meant
    return check(id, Piecewise((2 * sound, condition), (sound, True)), line=line.name or None)


@pytest.mark.parametrize(
    ("id", "condition"),
    [
        ("q-coefficient-L", sympy.Eq(sympy.Symbol("s"), 3)),
        ("p-coefficient", sympy.Symbol("t") >= 5),
        ("box-power-sign", sympy.Eq(n, 4)),
        ("eq-5.1", U > 3),
        ("lambda-L", sympy.Eq(n, 3)),
        ("eq-7.8", sympy.Symbol("w_self_max") > 4),
        ("mean-boundaries", sympy.Symbol("w_self_max") > 4),
        ("fold-edges", w > 1000),
        *((id, sympy.Symbol("w_self_min") > 4) for id in ("eq-3.1", "eq-3.2", "eq-6.1", "eq-6.2")),
    ],
    ids=str,
)
def test_a_slip_in_one_regime_or_at_one_degree_fails(id, condition):
    finding = spoiled(id, condition)
    assert (finding.verdict, finding.correction_passes) == ("fails", True)
    assert condition.subs(dict(finding.counterexample.inputs))


@pytest.mark.parametrize(
    ("id", "name", "edge"),
    [("box-power-sign", "n", 50), ("eq-5.1", "U", 50), ("eq-7.2", "N", 50)],
)
def test_a_branch_out_of_reach_is_unknown(id, name, edge):
    assert spoiled(id, sympy.Symbol(name) > edge).verdict == "unknown"


def test_a_right_form_with_branches_of_its_own_holds():
    low, high = sympy.symbols("box_min box_max")
    shifted = x - k * high - (n - k) * low
    term = (-1) ** k * sympy.binomial(n, k) * sympy.Max(shifted, 0) ** (n - 1)
    mine = Piecewise(
        (0, (x < n * low) | (x > n * high)),
        (1, sympy.Eq(n, 1)),
        (sympy.Sum(term, (k, 0, n)) / sympy.factorial(n - 1), True),
    )
    assert check("box-power-sign", mine).verdict == "holds"


def test_a_slip_outside_the_assumptions_is_none():
    assert spoiled("box-power-sign", n < 1).verdict == "holds"


def test_a_slip_with_no_branch_is_found_at_a_higher_degree():
    t = sympy.Symbol("t")
    printed = formulas()["q-coefficient-L"].lines[0].printed
    assert check("q-coefficient-L", printed * (1 + sympy.binomial(t, 5))).verdict == "fails"


def test_a_sum_too_long_to_write_out_is_unknown():
    N, M = sympy.symbols("N M")
    result = ct.verify("eq-7.2", expression=sympy.Sum(k * M, (k, 0, N * 10**9)))
    assert (result["eq-7.2"].verdict, result.passed) == ("unknown", False)


@pytest.mark.parametrize(
    ("ids", "options", "message"),
    [
        (["theta-Q"], {}, "nearest are theta-"),
        ([["theta-R"]], {}, "each id as text"),
        (["theta-R"], {"expression": "2*w"}, "text is never evaluated"),
        (["theta-R"], {"expression": x}, "no symbol 'x'; use w"),
        (["theta-R"], {"expression": sympy.Function("f")(w)}, "no function 'f'"),
        (["theta-R"], {"expression": w, "line": "R"}, "only one line"),
        (["fold-edges"], {"expression": w}, "one of 'R', 'L'"),
        (["fold-edges"], {"expression": w, "line": "M"}, "unknown line"),
        (["eq-7.5"], {"expression": w}, "SymPy inequality"),
        ([], {"section": "A.9"}, "choose from 2, 3, 4, 5.1"),
        (["theta-R"], {"section": 5}, "choose from A.1$"),
        ([], {"only": "wrong"}, "unknown verdict"),
        ([], {"expression": w}, "exactly one id"),
        (["fold-edges"], {"line": "R"}, "exactly one id and an expression"),
    ],
)
def test_bad_input(ids, options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.verify(*ids, **options)


def test_one_formula_in_full(run):
    status, out, err = run("verify H-LIMIT")
    assert (status, err) == (0, "")
    labels = {line[:15].strip() for line in out.splitlines()}
    assert labels >= {"verdict", "printed", "derived", "difference", "counterexample", "correction"}


def test_cases_are_on_lines_of_their_own(run):
    lines = [line[16:] for line in run("verify theta-R").out.splitlines()]
    assert "if w <= 4: -w**2/2 + 2*w" in lines


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ("--section A.1 --only fails", ["theta-R", "theta-L"]),
        ("--section 4", ["eq-4.1", "eq-4.2"]),
        (
            "--section a1 --only holds",
            ["edge-inverses", "A-definition", "B-definition", "F-split-R", "F-split-L"],
        ),
        ("h-limit eq-4.1 --section A", ["h-limit"]),
        ("--section 4 --only conditional", []),
    ],
)
def test_sections_and_verdicts(run, options, ids):
    assert [
        f["id"] for f in json.loads(run(f"verify {options} --format json").out)["formulas"]
    ] == ids
    for form in ("table", "csv", "latex"):
        status, out, _ = run(f"verify {options} --format {form}")
        assert status == 0
        assert all(id in out for id in ids)


def test_json_and_csv(run):
    (slip, sound) = json.loads(run("verify h-limit eq-7.9 --format json").out)["formulas"]
    assert (slip["id"], slip["verdict"], slip["evidence"]) == ("h-limit", "fails", "symbolic proof")
    assert slip["counterexample"]["inputs"] == {"n": "1", "m": "2", "x": "1"}
    assert (sound["verdict"], sound["counterexample"], sound["difference"]) == ("holds", None, "0")
    (row,) = csv.DictReader(run("verify integral-count --format csv").out.splitlines())
    assert (row["verdict"], row["condition"]) == ("conditional", "M >= 1")


def test_latex_is_a_whole_document(run):
    out = run("verify h-limit --format latex").out
    assert out.startswith(r"\documentclass")
    assert out.endswith("\\end{document}\n")


@pytest.mark.parametrize(
    "change", [{"corrected": sympy.S.One}, {"printed": sympy.Function("mystery")(1)}]
)
def test_an_open_question_gives_status_one(run, monkeypatch, change):
    formula = formulas()["h-limit"]
    broken = replace(formula, lines=[replace(formula.lines[0], **change)])
    monkeypatch.setattr(audit, "formulas", lambda: {"h-limit": broken})
    assert run("verify").status == run("verify --only holds").status == 1


def test_an_unknown_id_gets_the_nearest(refused):
    assert "eq-3.3" in refused("verify 3.3")
    assert "theta-R" in refused("verify theta_R")
    assert "format" in refused("verify --format pdf")
