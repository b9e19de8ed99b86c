"""The audit as a table, as CSV and as JSON."""

import json
from typing import Any

import sympy

from symctsn.base.formats import Report
from symctsn.base.version import VERSION
from symctsn.paper.audit.findings import Audit, Finding, summary


def as_table(audit: Audit, in_full: bool) -> str:
    """A summary, or each finding in full."""
    return "\n\n".join(map(repr, audit.values())) if in_full else repr(audit)


def as_csv(audit: Audit) -> str:
    """One row for each formula."""
    columns, rows = summary(audit)
    for row, finding in zip(rows, audit.values(), strict=True):
        row += [str(part or "") for part in (_text(finding.condition), finding.counterexample)]
    return Report([], [*columns, "condition", "counterexample"], rows).render("csv")


def as_json(audit: Audit) -> str:
    """Everything, with expressions and exact numbers as text."""
    formulas = [_record(finding) for finding in audit.values()]
    return json.dumps({"version": VERSION, "passed": audit.passed, "formulas": formulas}, indent=2)


def _record(finding: Finding) -> dict[str, Any]:
    """The expressions at the top are those of the line with the counterexample, or the first."""
    lines = {
        line.name: {field: _text(value) for field, value in line._asdict().items()}
        for line in finding.lines
    }
    example = finding.counterexample
    shown = lines[example.line if example else finding.lines[0].name]
    return {
        **{
            name: getattr(finding, name)
            for name in ("id", "verdict", "evidence", "place", "subject")
        },
        "assumptions": list(map(str, finding.assumptions)),
        "condition": _text(finding.condition),
        **{field: value for field, value in shown.items() if field != "name"},
        "correction_passes": finding.correction_passes,
        "counterexample": example
        and {
            "line": example.line,
            "inputs": {name: str(value) for name, value in example.inputs.items()},
            "printed": str(example.printed),
            "true": str(example.true),
        },
        "note": finding.note,
        "lines": list(lines.values()),
    }


def _text(value: sympy.Basic | str | None) -> str | None:
    return None if value is None else str(value)
