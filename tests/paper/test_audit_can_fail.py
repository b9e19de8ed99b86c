"""A changed sign or coefficient is caught in every line that holds, and in every correction."""

from dataclasses import replace

import pytest
import sympy

from symctsn import SymctsnWarning
from symctsn.paper.formula import Formula, Regime, Statement, each
from symctsn.paper.judge import examine, judge
from symctsn.paper.printed import formulas
from symctsn.paper.symbols import y

INNER = (sympy.Sum, sympy.Integral)


def changed(node, factor):
    """The expression with one term scaled, as deep as sums, cases and products lead."""
    if node.is_Relational:
        return node.func(node.rhs, node.lhs) if factor < 0 else node.func(*scaled_apart(node))
    if isinstance(node, INNER):
        return node.func(changed(node.function, factor), *node.limits)
    if node.is_Piecewise:
        return sympy.Piecewise(*((changed(value, factor), when) for value, when in node.args))
    if node.is_Add or (node.is_Mul and any(isinstance(a, (sympy.Add, *INNER)) for a in node.args)):
        parts = list(sympy.ordered(node.args))
        if node.is_Mul:
            parts.sort(key=lambda part: isinstance(part, (sympy.Add, *INNER)))
        else:
            parts.sort(key=lambda part: not part.has(sympy.DiracDelta))  # Its mean is zero.
        return node.func(*parts[:-1], changed(parts[-1], factor))
    return node * factor


def scaled_apart(order):
    return (5 * order.lhs, order.rhs) if order.rel_op == "<=" else (order.lhs, 5 * order.rhs)


@pytest.mark.parametrize("id", formulas())
def test_changes_are_caught(id):
    formula = formulas()[id]
    for line in formula.lines:
        sound = line.printed if line.corrected is None else line.corrected
        for factor in (-1, 2):
            assert examine(formula, line, changed(sound, factor)).counterexample, (
                line.name,
                factor,
            )


def made(printed, corrected=None, **fields):
    line = Statement("", printed, y**2, corrected=corrected)
    return judge(replace(Formula("id", "section 1", "", [line], each(y, [0, 1])), **fields))


def test_a_slip_that_the_instances_miss_is_found_where_the_proof_stops():
    gap = sympy.Dummy(positive=True)
    assert made(y).verdict == "holds"
    assert made(y, regimes=[Regime({y: gap})]).verdict == "fails"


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


def test_an_error_in_a_check_is_told(monkeypatch):
    def broken(*_):
        raise TypeError("an index must be an int")

    monkeypatch.setattr("symctsn.paper.judge._sides", broken)
    with pytest.warns(SymctsnWarning, match="TypeError: an index must be an int"):
        assert judge(formulas()["eq-3.3"]).verdict == "unknown"
