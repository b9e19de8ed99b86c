"""What the audit returns. Each result prints in full, in a notebook too."""

import textwrap
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any, NamedTuple, Self

import sympy

from symctsn.base import text
from symctsn.base.errors import UnknownFormula, quote
from symctsn.base.pickles import stored
from symctsn.paper.comparison import ARGUED, PROOF, Counterexample
from symctsn.paper.printed import formulas
from symctsn.paper.steps import Steps, steps_of
from symctsn.paper.typeset import WIDTH, Row, html_table, labelled
from symctsn.paper.verbatim import verbatim
from symctsn.paper.vocabulary import with_line
from symctsn.results.result import Result
from symctsn.results.table import Table, Written

VERDICTS = ("holds", "conditional", "fails", "unknown")

_SUMMARY = ("id", "place", "verdict", "evidence", "subject")


@stored
class CheckedLine(NamedTuple):
    """One line of a formula. `correction` is `None` unless the line has a counterexample.

    `difference` is the printed value less the true one. It is 0 only if that is proved or argued.
    An inequality that fails has none, and nor has a line that only agrees at some points.
    """

    name: str
    printed: sympy.Basic
    derived: sympy.Basic
    difference: sympy.Expr | None
    correction: sympy.Basic | None

    def __reduce__(self) -> tuple[Any, ...]:
        return CheckedLine, verbatim(tuple(self))

    def __copy__(self) -> Self:
        return self


@dataclass(frozen=True, repr=False)
class Finding(Result):
    """The verdict on one formula.

    Attributes
    ----------
    id, place, subject : str
        Its name, where the paper has it, and what it is about.
    verdict : {"holds", "conditional", "fails", "unknown"}
        If any check crashes, it is "unknown".
    evidence : {"symbolic proof", "argued", "exact instances", "high-precision samples", "none"}
        The weakest that the verdict and the correction rest on. "argued" is a proof with a key step
        that is reasoning in prose, which the machine does not check.
    assumptions : tuple of sympy.Basic
        What the paper states.
    condition : sympy.Basic or None
        What a conditional formula also needs.
    lines : tuple
        Each has a `name`; the `printed` and `derived` expressions; their `difference`; and a
        `correction` if it has a counterexample.
    counterexample : object or None
        The `line`, the `inputs`, and the `printed` and `true` values there.
    correction_passes : bool or None
        Whether the correction passes the same check; `None` if none is needed.
    note : str
        Any remarks, with what keeps it from a proof, or why it is unknown.
    proof : str
        How a proof goes, and any step of it that is argued.
    uses : tuple of str
        The ids of the findings that the proof uses. It is no stronger than they are.
    """

    id: str
    place: str
    subject: str
    verdict: str
    evidence: str
    assumptions: tuple[sympy.Basic, ...]
    condition: sympy.Basic | None
    lines: tuple[CheckedLine, ...]
    counterexample: Counterexample | None
    correction_passes: bool | None
    note: str
    _symbols: tuple[tuple[str, Any], ...]
    proof: str = ""
    _from_user: bool = False
    uses: tuple[str, ...] = ()

    @property
    def proved(self) -> bool:
        """Whether the verdict, and any correction, rest on a symbolic proof."""
        return self.evidence == PROOF

    @property
    def steps(self) -> Steps:
        """The derivation, line by line. The prover runs again, and records each step it makes."""
        formula = formulas()[self.id]
        if self._from_user:
            formula = with_line(formula, self.lines[0].name, self.lines[0].printed)
        return steps_of(formula, f"{heading(self)}: {self.verdict} ({self.evidence})")

    @property
    def symbols(self) -> Mapping[str, Any]:
        """The formula's symbols and functions, by name, for writing another version of it."""
        return MappingProxyType(dict(self._symbols))

    def __reduce__(self) -> tuple[Any, ...]:
        return Finding, verbatim(tuple(vars(self).values()))

    def __copy__(self) -> Self:
        return self  # `copy` would not load the stand-ins that `__reduce__` gives.

    def _table(self) -> Table:
        return Audit((self,))._table()

    def __repr__(self) -> str:
        return "\n".join([heading(self), "", *labelled(rows(self))])

    def _repr_html_(self) -> str:
        return html_table(heading(self), rows(self))


@dataclass(frozen=True, repr=False)
class Audit(Result, Mapping[str, Finding]):
    """A mapping from ids to `Finding`. It prints as a summary, or in full if it holds one."""

    _findings: tuple[Finding, ...]
    _left_out: tuple[Finding, ...] = ()  # Checked, but not of the verdict asked for.

    @property
    def passed(self) -> bool:
        """Whether every formula checked is decided, and every correction passes the same check.

        For a user's expression: whether it holds.
        """
        return all(
            finding.verdict == "holds"
            if finding._from_user
            else finding.verdict != "unknown" and finding.correction_passes is not False
            for finding in self._findings + self._left_out
        )

    def __getitem__(self, id: str) -> Finding:
        for finding in self._findings:
            if finding.id == id:
                return finding
        raise unknown_id(id, list(self))

    def __iter__(self) -> Iterator[str]:
        return (finding.id for finding in self._findings)

    def __len__(self) -> int:
        return len(self._findings)

    def __repr__(self) -> str:
        return repr(self._findings[0]) if len(self) == 1 else super().__repr__()

    def _repr_html_(self) -> str | None:
        return self._findings[0]._repr_html_() if len(self) == 1 else super()._repr_html_()

    def _summary(self) -> Table:
        cells = [[getattr(finding, name) for name in _SUMMARY] for finding in self._findings]
        notes = [
            textwrap.fill(f"{finding.id}: {finding.note}", WIDTH, subsequent_indent="  ")
            for finding in self._findings
            if finding.note and finding.verdict in ("holds", "unknown")
        ]
        legend = "\n\n".join(filter(None, ["\n".join(notes), tally(self)]))
        return Table([], _SUMMARY, cells, legend=legend)

    def _table(self) -> Table:
        records = [_record(finding) for finding in self._findings]
        columns = list(records[0]) if records else [*_SUMMARY, "condition", "counterexample"]
        cells = [list(record.values()) for record in records]
        deep = columns[columns.index("counterexample") + 1 :]
        return Table(
            [], columns, cells, {"passed": self.passed}, json_only=deep, records="formulas"
        )


def _record(finding: Finding) -> dict[str, Any]:
    """The expressions at the top are those of the line with the counterexample, or the first."""
    lines = {
        line.name: {field: _text(value) for field, value in line._asdict().items()}
        for line in finding.lines
    }
    example, written = finding.counterexample, None
    if example:
        inputs = {name: str(value) for name, value in example.inputs.items()}
        values = {"printed": str(example.printed), "true": str(example.true)}
        written = Written(str(example), {"line": example.line, "inputs": inputs, **values})
    shown = lines[example.line if example else finding.lines[0].name]
    return {
        **{name: getattr(finding, name) for name in _SUMMARY},
        "condition": _text(finding.condition),
        "counterexample": written,
        "assumptions": list(map(str, finding.assumptions)),
        **{field: value for field, value in shown.items() if field != "name"},
        "correction_passes": finding.correction_passes,
        "note": finding.note,
        "proof": finding.proof,
        "proved": finding.proved,
        "uses": list(finding.uses),
        "lines": list(lines.values()),
    }


def _text(value: sympy.Basic | str | None) -> str | None:
    return None if value is None else str(value)


def unknown_id(id: object, known: Collection[str]) -> UnknownFormula:
    """The error for an id that is not known, with the nearest that are."""
    lowered = {name.lower(): name for name in known}
    given = str(id).lower()[:80] if isinstance(id, str) else ""
    holding = [name for name in lowered if given and given in name]
    nearest = dict.fromkeys([*holding, *get_close_matches(given, lowered, 3, 0)])
    names = ", ".join([lowered[name] for name in nearest][: max(3, min(len(holding), 6))])
    return UnknownFormula(f"unknown formula id {quote(id)}; the nearest are {names}")


def heading(finding: Finding) -> str:
    """A finding's title."""
    return f"{finding.id}: {finding.subject} ({finding.place})"


def tally(audit: Audit) -> str:
    """How many formulas have each verdict, in a sentence."""
    checked = audit._findings + audit._left_out
    counts = Counter(finding.verdict for finding in checked)
    verdicts = ", ".join(f"{verdict} {counts[verdict]}" for verdict in VERDICTS)
    grades = Counter(finding.evidence for finding in checked)
    strength = f"{grades[PROOF]} by proof, {grades[ARGUED]} argued"
    parts = [f"Verdicts on {text.counted(len(checked), 'formula')}: {verdicts}; {strength}."]
    if audit._left_out:
        parts.append(f"Shown: {len(audit)}.")
    if broken := [finding.id for finding in checked if finding.correction_passes is False]:
        parts.append(f"No correction passes for {', '.join(broken)}.")
    return " ".join(parts)


def rows(finding: Finding) -> Iterator[Row]:
    """A finding as labelled values."""
    yield "verdict", f"{finding.verdict} ({finding.evidence})"
    if finding.assumptions:
        yield "assumptions", sympy.Tuple(*finding.assumptions)
    if finding.condition is not None:
        yield "condition", finding.condition
    if finding.note:
        yield "note", finding.note
    if finding.proof:
        is_corrected = finding.verdict == "fails" and finding.correction_passes
        of_correction = "With the correction: " if is_corrected else ""
        yield "proof", of_correction + finding.proof
    if finding.uses:
        yield "uses", ", ".join(finding.uses)
    for line in finding.lines:
        if line.name:
            yield "line", line.name
        yield "printed", line.printed
        yield "derived", line.derived
        if line.difference is not None:
            yield "difference", line.difference
        if (example := finding.counterexample) and example.line == line.name:
            yield "counterexample", example._place
            yield from _values(example)
        if line.correction is not None:
            yield "correction", line.correction
    if finding.correction_passes is not None:
        outcome = "passes" if finding.correction_passes else "DOES NOT PASS"
        yield "check", f"the correction {outcome} the same check"


def _values(example: Counterexample) -> Iterator[Row]:
    for label, value in (("printed value", example.printed), ("true value", example.true)):
        yield label, "undefined" if value.has(sympy.nan, sympy.zoo) else value
    if not (example.printed.is_Atom and example.true.is_Atom):
        yield "in decimals", example._values
