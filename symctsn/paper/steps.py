"""The derivation behind a finding, as the prover records it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import sympy

from symctsn.arithmetic.precision import LOCK
from symctsn.base.pickles import stored
from symctsn.base.text import counted
from symctsn.paper.comparison import Outcome
from symctsn.paper.examination import established, examine, foundations
from symctsn.paper.formula import Formula, Statement
from symctsn.paper.legible import Legible
from symctsn.paper.log import Log
from symctsn.paper.probes import natural_ranges
from symctsn.paper.prover import proves, regimes_of
from symctsn.paper.typeset import Row, html_table, labelled, latex
from symctsn.paper.verbatim import verbatim
from symctsn.results.formats import latex_text
from symctsn.results.result import SequenceResult
from symctsn.results.table import Table


@stored
class Step(NamedTuple):
    """One step of a derivation.

    Attributes
    ----------
    line : str
        The formula's line, if it has several.
    case : int or None
        The regime, from 1; `None` for a step that comes before them all.
    part : str
        What it works on, such as "true side", "printed", "correction" or "difference".
    rule : str
        What is done, and why it may be.
    expression : sympy.Basic or None
        What that gives.
    """

    line: str
    case: int | None
    part: str
    rule: str
    expression: sympy.Basic | None

    def __reduce__(self) -> tuple[Any, ...]:
        return Step, verbatim(tuple(self))

    def __copy__(self) -> Self:
        return self


@dataclass(frozen=True, repr=False)
class Steps(SequenceResult[Step]):
    """The derivation of a finding, as a sequence of `Step`.

    It has the definition, and then in each regime every rewriting of each side, and their
    difference. It prints in full, and a notebook typesets it.
    """

    _id: str
    _title: str
    _steps: tuple[Step, ...]

    def _items(self) -> Sequence[Step]:
        return self._steps

    def _table(self) -> Table:
        return together([self])

    def _rows(self) -> Iterator[Row]:
        """Each rule, and under it what it gives. A label is not repeated."""
        line, label = "", ""
        for step in self._steps:
            if step.line != line:
                yield "line", (line := step.line)
            own = f"case {step.case}" if step.part == "case" else step.part
            yield own if own != label else "", step.rule
            label = own
            if step.expression is not None:
                yield "", step.expression

    def __repr__(self) -> str:
        lines = labelled(self._rows())
        spaced = (f"\n{line}" if line.startswith(("case", "line")) else line for line in lines)
        return "\n".join([self._title, "", *spaced])

    def _repr_html_(self) -> str:
        return html_table(self._title, self._rows())

    def to_latex(self) -> str:
        """The steps as a table in LaTeX.

        Returns
        -------
        str
            A `tabular`, with the formulas in the paper's notation.
        """
        lines = [r"\begin{tabular}{ll}"]
        for label, value in self._rows():
            shown = latex_text(value) if isinstance(value, str) else f"${latex(value)}$"
            lines.append(rf"{latex_text(label)} & {shown} \\")
        return "\n".join([*lines, r"\end{tabular}", ""])


def together(derivations: Sequence[Steps]) -> Table:
    """One table of the steps of some formulas."""
    rows = [(steps._id, *step) for steps in derivations for step in steps]
    titles = [steps._title for steps in derivations]
    return Table(titles, ["id", *Step._fields], rows, records="steps")


def steps_of(formula: Formula, title: str) -> Steps:
    """Run the checks of a formula, and keep their record."""
    with LOCK:
        lines = (step for line in formula.lines for step in _of_line(formula, line))
        return Steps(formula.id, title, (*_foundations(formula), *lines))


def _foundations(formula: Formula) -> Iterator[Step]:
    if formula.assumptions:
        yield Step("", None, "assumed", "As the paper states", sympy.Tuple(*formula.assumptions))
    for used in foundations(formula):
        evidence = established(used).evidence
        if used.id in formula.uses:
            yield Step("", None, "uses", f"{used.id}, {used.subject} ({evidence})", None)
            continue
        claims = [_equation(line.printed, line.truth()) for line in used.lines]
        statement = Legible(used).expression(sympy.Tuple(*claims))
        yield Step("", None, "uses", f"A lemma: {used.subject} ({evidence})", statement)
    if formula.argued:
        yield Step("", None, "argued", f"Not checked by the machine: {formula.argued}", None)


def _of_line(formula: Formula, line: Statement) -> Iterator[Step]:
    """A line that is refuted goes through every regime too, to show where it goes wrong."""
    legible, name = Legible(formula), "given" if formula.from_user else "printed"
    outcome = examine(formula, line, line.printed)
    claims = {name: (line.printed, sympy.true)}
    opening = [
        ("definition", "The true side", legible.expression(line.start())),
        (name, "The claim", legible.expression(line.printed)),
    ]
    if names := legible.names_in(line.printed):
        opening.append((name, "Its short names", names))
    opening.append((name, _on_instances(outcome), None))
    if outcome.counterexample and line.corrected is not None:
        claims["correction"] = line.corrected, line.restriction
        opening.append(("correction", "The claim, put right", legible.expression(line.corrected)))
        mended = examine(formula, line, line.corrected, line.restriction)
        opening.append(("correction", _on_instances(mended), None))
    yield from (Step(line.name, None, *step) for step in opening)

    for number, regime in enumerate(regimes_of(formula, line, formula.assumptions), 1):
        legible = Legible(formula, regime)
        yield Step(line.name, number, "case", *legible.case())
        for place, (part, (claim, restriction)) in enumerate(claims.items()):
            domain, log = [*formula.assumptions, restriction], Log()
            if not any(regime is one for one in regimes_of(formula, line, domain)):
                continue
            proves(line, claim, regime, [*domain, *natural_ranges(formula)], log)
            for side, rule, parts in log.entries:
                if place == 0 or side != "true side":
                    shown = [*map(legible.expression, parts)]
                    result = _equation(*shown) if len(shown) == 2 else next(iter(shown), None)
                    yield Step(line.name, number, part if side == "claim" else side, rule, result)


def _on_instances(outcome: Outcome) -> str:
    if not (example := outcome.counterexample):
        return outcome.shortfall or f"It agrees at {counted(outcome.points, 'point')}"
    return f"It is false {example}"


def _equation(left: sympy.Basic, right: sympy.Basic) -> sympy.Basic:
    return left if right is sympy.true else sympy.Eq(left, right, evaluate=False)
