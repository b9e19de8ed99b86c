"""The whole audit: its verdicts, and the documents written from it."""

import json
import pickle
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import sympy
from support import PRINTS_AS_RECORDED

import symctsn as ct
from symctsn.display import errata
from symctsn.paper.changes import GROUPS

pytestmark = pytest.mark.slow

CHANGES = [change for changes in GROUPS.values() for change in changes]
G_TERMS = {f"G-{t}-{side}" for t in ("A", "B", "xA", "xB", "theta-A", "theta-B") for side in "RL"}
FAILS = {
    *("eq-3.1", "eq-3.3", "normal-variance-steps", "theta-R", "theta-L", "Q-polynomial"),
    *("p-coefficient", "q-coefficient-R", "omega-definition", "omega-cases", "h-limit", "eq-A.3"),
    *("term-supports", "G-theta-A-L", "chi-hat-steps", "h-cases"),
}
CONDITIONAL = G_TERMS - FAILS | {
    *("integral-count", "all-active-limit", "box-power-unit", "box-power-sign", "eq-A.1"),
    *("h-hypergeometric", "mean-boundaries", "mean-boundary-steps", "rho-steps", "chi-point-mass"),
    *("eq-5.1", "eq-5.2", "eq-6.1", "eq-6.2", "normal-mean", "normal-mean-steps", "chi-hat"),
}
UNPROVEN = {"eq-2.2", "all-active-limit"}
ARGUED = {
    *("input-range", "eq-2.1", "eq-3.2", "eq-6.1", "eq-6.2", "chi-point-mass", "integral-count"),
    *("eq-7.2", "eq-7.4", "eq-7.8", "eq-7.9", "all-active", "term-supports", "density-supports"),
    *("eq-4.1", "eq-4.2", "F-split-R", "F-split-L", "F-hat-R", "F-hat-L"),
    *("A-definition", "B-definition"),
}


def test_the_whole_audit(tmp_path):
    """One test, so that only one worker pays for the audit."""
    audit = ct.verify()
    check_verdicts(audit)
    check_evidence(audit)
    check_formats(audit)
    assert pickle.loads(pickle.dumps(audit)) == audit
    page = Path(__file__).parents[2] / "docs" / "errata.md"
    texts = page.read_text(encoding="utf-8"), errata.as_markdown(audit) + "\n"
    if not PRINTS_AS_RECORDED:
        texts = [re.sub(r"(?s)```math.*?```|\$.*?\$", "", text) for text in texts]
    assert texts[0] == texts[1], "run: python -m symctsn.display.errata > docs/errata.md"
    assert "about 9.40, against the printed 8.24" in " ".join(texts[1].split())
    assert re.search(r"### 1\. .*Theta_R", texts[1])
    for in_full in (False, True):
        source = errata.as_latex(audit, in_full)
        assert source.isascii()
        if shutil.which("pdflatex"):
            (tmp_path / "errata.tex").write_text(source)
            command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "errata.tex"]
            subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
            assert in_full or "Overfull" not in (tmp_path / "errata.log").read_text()


def check_verdicts(audit):
    assert audit.passed
    for id, finding in audit.items():
        expected = "fails" if id in FAILS else "conditional" if id in CONDITIONAL else "holds"
        assert finding.verdict == expected, id
        assert (finding.condition is not None) == (expected == "conditional")
        if expected == "holds":
            assert (finding.counterexample, finding.correction_passes) == (None, None)
            continue
        example = finding.counterexample
        assert finding.correction_passes
        assert example.printed != example.true
        assert all(value.is_Rational and abs(value) < 10 for value in example.inputs.values())
        assert not sympy.Tuple(example.printed, example.true).has(sympy.Float)
    assert set(audit) >= FAILS | CONDITIONAL
    assert sorted(" ".join(change.ids for change in CHANGES).split()) == sorted(FAILS | CONDITIONAL)
    assert all(len({audit[id].verdict for id in change.ids.split()}) == 1 for change in CHANGES)


def check_evidence(audit):
    for id, finding in audit.items():
        assert bool(finding.proof) == (id not in UNPROVEN)
        assert (finding.evidence == "argued") == (id in ARGUED)
        assert finding.proved == (id not in ARGUED | UNPROVEN)
        assert not finding.proved or all(audit[used].proved for used in finding.uses)
        assert ("No proof: " in finding.note) == (id in UNPROVEN)


def check_formats(audit):
    assert "Piecewise" not in "".join(map(repr, audit.values()))
    assert "where M is meant" in " ".join(repr(audit).split())
    records = json.loads(audit.to_json())["formulas"]
    assert [(r["id"], r["verdict"]) for r in records] == [(f.id, f.verdict) for f in audit.values()]
    assert audit._repr_html_().count("<tr>") == len(audit) + 1
    assert repr(pickle.loads(pickle.dumps(audit))) == repr(audit)
    assert all(r"\(" in finding._repr_html_() for finding in audit.values())


@pytest.mark.parametrize(
    ("id", "true_value"),
    [
        ("eq-3.3", lambda v: ct.boundary("R", _ensemble(v)).subs(ct.x, v["x"])),
        ("theta-R", lambda v: sympy.Integral(ct.fold_edge("R"), (ct.w, 4, v["w"])).evalf(30)),
        ("h-limit", lambda v: sympy.integrate(ct.w * (v["x"] - ct.w) ** v["m"], (ct.w, 0, v["x"]))),
    ],
)
def test_true_values_by_another_route(id, true_value):
    example = ct.verify(id)[id].counterexample
    assert abs(example.true / true_value(example.inputs) - 1) < 1e-25


def _ensemble(values):
    bias = values["theta_min"], values["theta_max"]
    return ct.Ensemble(bias, self_weight=(values["w_self_min"], values["w_self_max"]))
