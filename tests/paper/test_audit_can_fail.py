"""The judge catches mutants, and gives no label that its checks have not earned."""

from dataclasses import replace

import pytest
import sympy
from mutants import FAULTS, fates

import symctsn as ct
from symctsn import SymctsnWarning
from symctsn.paper import comparison, prover
from symctsn.paper.formula import Formula, Regime, Statement, each
from symctsn.paper.judge import judge
from symctsn.paper.printed import formulas
from symctsn.paper.symbols import y


@pytest.mark.slow
@pytest.mark.parametrize("id", formulas())
def test_mutants_are_caught(id):
    """One of each kind in the last line. The script tries many more."""
    formula = formulas()[id]
    found = list(fates(replace(formula, lines=formula.lines[-1:]), 1))
    assert [pair for pair in found if pair[0] in FAULTS] == []
    assert any(result != "equal" for result, _ in found)


def made(printed, corrected=None, **fields):
    line = Statement("", printed, y**2, corrected=corrected)
    return judge(replace(Formula("id", "section 1", "", [line], each(y, [0, 1])), **fields))


def test_a_slip_that_the_instances_miss_is_found_where_the_proof_stops():
    gap = sympy.Dummy(positive=True)
    assert made(y).verdict == "holds"
    assert made(y, regimes=[Regime({y: gap})]).verdict == "fails"


def test_a_proof_needs_its_lemmas():
    lemma = Formula("l", "section 1", "a lemma", [Statement("", y, y**2)], each(y, [0, 1]))
    assert made(y**2, regimes=[Regime()]).evidence == "symbolic proof"
    finding = made(y**2, regimes=[Regime()], lemmas=[lemma])
    assert (finding.evidence, finding.proof) == ("exact instances", "")
    assert "it needs a lemma" in finding.note


@pytest.mark.slow
def test_a_finding_is_no_stronger_than_what_it_uses():
    assert made(y**2, regimes=[Regime()], uses=["theta-R"]).proved
    for options in ({"argued": "a step"}, {"uses": ["theta-R", "all-active"]}):
        finding = made(y**2, regimes=[Regime()], **options)
        assert (finding.verdict, finding.evidence, finding.proved) == ("holds", "argued", False)
    assert made(y**2, regimes=[Regime()], uses=["eq-2.2"]).evidence == "exact instances"


def test_a_condition_must_suffice():
    instances = each(y, [0, 1, -1, 2])
    assert made(abs(y) * y, y**2, instances=instances, condition=y >= 0).verdict == "conditional"
    assert made(y, y**2, instances=instances, condition=y >= 0).verdict == "fails"
    assert made(y, y**2, instances=instances, condition=y > 9).verdict == "fails"


def test_a_correction_must_pass():
    passes = [made(y + 1, fix).correction_passes for fix in (None, y + 2, y**2)]
    assert passes == [False, False, True]


def test_what_cannot_be_evaluated_is_unknown():
    finding = made(sympy.Function("mystery")(y))
    assert (finding.verdict, finding.evidence) == ("unknown", "none")


@pytest.mark.slow
@pytest.mark.parametrize("error", [TypeError, ZeroDivisionError, RuntimeError, ct.InputError])
@pytest.mark.parametrize(
    ("id", "part"),
    [
        ("eq-4.1", "notation._boundary"),  # Only the instances use it, and the proof goes through.
        ("eq-4.1", "prover.how_it_vanishes"),
        ("eq-3.3", "comparison._both_values"),
        ("eq-6.1", "notation._boundary"),
        ("G-A-R", "notation.gaussian_formulas"),
    ],
)
def test_a_crash_is_unknown_with_its_reason(monkeypatch, id, part, error):
    def broken(*_):
        raise error("out of order")

    comparison._true_value.cache_clear()
    prover._true_value.cache_clear()
    monkeypatch.setattr(f"symctsn.paper.{part}", broken)
    with pytest.warns(SymctsnWarning, match="out of order"):
        audit = ct.verify(id)
    assert (audit[id].verdict, audit[id].evidence, audit.passed) == ("unknown", "none", False)
    assert f"{error.__name__}: " in audit[id].note
    assert "out of order" in " ".join(repr(audit).split())
