"""What the audit returns. Each result prints in full, in a notebook too."""

import html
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
from symctsn.base.result import Result
from symctsn.base.table import Table, Written
from symctsn.paper.typeset import latex, plain
from symctsn.paper.verbatim import verbatim

VERDICTS = ("holds", "conditional", "fails", "unknown")

_SUMMARY = ("id", "place", "verdict", "evidence", "subject")
_WIDTH = 100

Row = tuple[str, str | sympy.Basic]


@stored
class CheckedLine(NamedTuple):
    """One line of a formula. `correction` is `None` unless the line has a counterexample.

    `difference` is the printed value less the true one; an inequality that fails has none.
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


@stored
@dataclass(frozen=True, repr=False)
class Counterexample:
    """Exact inputs at which a line's printed value is not the true one. NaN means undefined."""

    line: str
    _inputs: tuple[tuple[str, sympy.Rational], ...]
    printed: sympy.Basic
    true: sympy.Basic

    @property
    def inputs(self) -> Mapping[str, sympy.Rational]:
        """The value of each symbol, by name."""
        return MappingProxyType(dict(self._inputs))

    def __repr__(self) -> str:
        return f"at {_inputs(self)}: printed {brief(self.printed)}, true {brief(self.true)}"


@dataclass(frozen=True, repr=False)
class Finding(Result):
    """The verdict on one formula.

    Attributes
    ----------
    id, place, subject : str
        Its name, where the paper has it, and what it is about.
    verdict : {"holds", "conditional", "fails", "unknown"}
        If any check crashes, it is "unknown".
    evidence : {"symbolic proof", "exact instances", "high-precision samples", "none"}
        The weakest that the verdict and the correction rest on.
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
        How a proof goes.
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
        shown = [heading(self), ""]
        for label, value in rows(self):
            lines = _wrapped(value, _WIDTH - 16) if isinstance(value, str) else plain(value)
            for place, line in enumerate(lines):
                shown.append(f"{'' if place else label:<15} {text.printable(line)}")
        return "\n".join(shown)

    def _repr_html_(self) -> str:
        def cell(value: str | sympy.Basic) -> str:
            shown = value if isinstance(value, str) else rf"\(\displaystyle {latex(value)}\)"
            return f'<td style="text-align:left">{html.escape(shown)}</td>'

        body = "".join(f"<tr>{cell(label)}{cell(value)}</tr>" for label, value in rows(self))
        title = html.escape(heading(self))
        return f'<table><caption style="text-align:left">{title}</caption>{body}</table>'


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
            textwrap.fill(f"{finding.id}: {finding.note}", _WIDTH, subsequent_indent="  ")
            for finding in self._findings
            if finding.note and finding.verdict in ("holds", "unknown")
        ]
        return Table(
            [], _SUMMARY, cells, legend="\n".join([*notes, *[""] * bool(notes), tally(self)])
        )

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
    proved = sum(bool(finding.proof) for finding in checked)
    parts = [f"Verdicts on {text.counted(len(checked), 'formula')}: {verdicts}; {proved} by proof."]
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
        yield "proof", finding.proof
    for line in finding.lines:
        if line.name:
            yield "line", line.name
        yield "printed", line.printed
        yield "derived", line.derived
        if line.difference is not None:
            yield "difference", line.difference
        if (example := finding.counterexample) and example.line == line.name:
            yield "counterexample", _inputs(example)
            yield from _values(example)
        if line.correction is not None:
            yield "correction", line.correction
    if finding.correction_passes is not None:
        outcome = "passes" if finding.correction_passes else "DOES NOT PASS"
        yield "check", f"the correction {outcome} the same check"


def _wrapped(words: str, width: int) -> list[str]:
    """Lines that never break at an equals sign."""
    lines = textwrap.wrap(words.replace(" = ", "\0=\0"), width)
    return [line.replace("\0", " ") for line in lines]


def _inputs(example: Counterexample) -> str:
    return ", ".join(f"{name} = {value}" for name, value in example.inputs.items())


def _values(example: Counterexample) -> Iterator[Row]:
    for label, value in (("printed value", example.printed), ("true value", example.true)):
        yield label, "undefined" if value.has(sympy.nan, sympy.zoo) else value
    if not (example.printed.is_Atom and example.true.is_Atom):
        yield "in decimals", f"printed {brief(example.printed)}, true {brief(example.true)}"


def brief(value: sympy.Basic, digits: int = 12) -> str:
    """A fraction as it is, and any other number in decimals."""
    if value.has(sympy.nan, sympy.zoo):
        return "undefined"
    return str(value if value.is_Atom or not value.is_number else value.evalf(digits))
