"""The errata, as a LaTeX document and as the Markdown of docs/errata.md.

`python -m symctsn.display.errata > docs/errata.md` writes that page from a fresh audit.
"""

import math
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import sympy

from symctsn.base.version import VERSION
from symctsn.display.markup import (
    Block,
    CellGrid,
    Display,
    Heading,
    Raw,
    latex_document,
    latex_prose,
    markdown,
)
from symctsn.paper.changes import GROUPS, REMARKS, Change
from symctsn.paper.comparison import Counterexample, brief
from symctsn.paper.findings import Audit, Finding, heading, rows, tally
from symctsn.paper.normal_form import SAMPLE_DIGITS
from symctsn.paper.steps import Steps
from symctsn.paper.typeset import Row, latex

_TITLE = Heading(1, "Errata for Saturation Probabilities of Continuous-Time Sigmoidal Networks")
_SOURCE = (
    "This checks a transcription of R. D. Beer and B. Daniels (2010), arXiv:1010.1714. A slip in "
    "it may be the transcription's, so compare with your own copy."
)
_METHOD = (
    "Each formula is compared with what symctsn derives from the model. The formulas that it calls "
    "are taken as already corrected, so a slip counts once. Every range has positive width, since "
    "the text divides by it. Where cases overlap, the first is taken. An antiderivative may be off "
    "by a constant. A correction is put to the same checks, and `symctsn verify ID` shows it whole."
)
_ORDER = (
    "The entries are in order of consequence. The paper's own ranges are the nominal ones, from "
    "-10 to 10, unless an entry names a figure."
)
_INDEX = {"No.": 0.06, "Where": 0.2, "What is wrong": 0.39, "Smallest correction": 0.35}
_TERMS = [
    ("holds", "True under the assumptions that the text states"),
    ("conditional", "True only under a further condition"),
    ("fails", "False as it stands"),
    ("unknown", "Not decided, or a check crashed. It is never a pass"),
    (
        "symbolic proof",
        "Equal for every value and count, by steps that the machine makes. "
        "`symctsn verify ID --steps` shows them, and names any classical result that they cite",
    ),
    ("argued", "The same, but a key step is reasoning in prose, here or in a finding that it uses"),
    ("exact instances", "Equal in exact arithmetic on a fixed set of inputs"),
    ("high-precision samples", f"Equal to {SAMPLE_DIGITS} digits on a fixed set of inputs"),
]
_RANGES = {"theta": r"\theta", "w_self": r"w^{\mathrm{self}}", "w": "w", "box": r"\mathrm{box}"}


def as_latex(audit: Audit, in_full: bool) -> str:
    """A document for pdflatex: the errata, or each finding in full."""
    opening: list[Block] = [_TITLE, f"{_SOURCE} {tally(audit)} Written by symctsn {VERSION}."]
    if not in_full:
        return latex_document([*opening, *_errata(audit)])
    blocks = [*opening, _METHOD]
    for finding in audit.values():
        blocks += [Heading(2, heading(finding)), _labelled(rows(finding))]
    return latex_document(blocks)


def steps_as_latex(derivations: Iterable[Steps]) -> str:
    """A document for pdflatex, with each step of some derivations."""
    blocks: list[Block] = [f"{_SOURCE} Written by symctsn {VERSION}."]
    for steps in derivations:
        blocks += [Heading(2, steps._title), _labelled(steps._rows())]
    return latex_document(blocks)


def _labelled(rows: Iterable[Row]) -> Raw:
    items = (rf"\item[{label}] {_typeset(value)}" for label, value in rows)
    return Raw("\n".join([r"\begin{finding}", *items, r"\end{finding}"]))


def as_markdown(audit: Audit) -> str:
    """The page docs/errata.md."""
    made = "<!-- Written by `python -m symctsn.display.errata > docs/errata.md`. Do not edit. -->"
    use = "The [guide](guide/own-formula.md) shows how to check the version in your own copy."
    return markdown([_TITLE, Raw(made), f"{_SOURCE} {tally(audit)}", *_errata(audit), use])


def _errata(audit: Audit) -> Iterator[Block]:
    slips = {id: one for id, one in audit.items() if one.verdict in ("fails", "conditional")}
    numbers, groups = count(1), defaultdict(list)
    for title, changes in GROUPS.items():
        for change in changes:
            if findings := [slips[id] for id in change.ids.split() if id in slips]:
                groups[title].append((next(numbers), change, findings))
    if groups:
        yield _ORDER
    for title, entries in groups.items():
        index = [
            [str(number), _where(findings), change.fault, change.remedy]
            for number, change, findings in entries
        ]
        yield from (Heading(2, title), CellGrid(_INDEX, index))
        for number, change, findings in entries:
            yield Heading(3, f"{number}. {_where(findings)}: {change.fault}")
            yield from _slip(change, findings)
    yield Heading(2, "Wording and cross-references")
    yield "These come from a model's reading of the text. No computation checks them."
    yield CellGrid({"Where": 0.16, "Remark": 0.84}, REMARKS)
    for verdict, title in (("unknown", "Formulas left undecided"), ("holds", "Formulas that hold")):
        if findings := [one for one in audit.values() if one.verdict == verdict]:
            cells = [[_where([one]), f"`{one.id}`", _about(one), _grade(one)] for one in findings]
            yield Heading(2, title)
            yield CellGrid({"Where": 0.09, "Formula": 0.21, "Gives": 0.59, "Evidence": 0.11}, cells)
    yield Heading(2, "The evidence")
    yield _METHOD
    yield CellGrid({"Term": 0.22, "Meaning": 0.78}, _TERMS)
    proofs = defaultdict(list)
    for one in audit.values():
        uses = f" It uses {', '.join(f'`{id}`' for id in one.uses)}." if one.uses else ""
        if how := one.proof + uses or "".join(one.note.partition("No proof:")[1:]):
            proofs[how].append(f"`{one.id}`")
    yield from (f"{', '.join(ids)}. {how}" for how, ids in proofs.items())


def _slip(change: Change, findings: list[Finding]) -> Iterator[Block]:
    if change.printed:
        yield Display([("printed", change.printed), ("read", change.read)])
    verdict = f"Verdict: {findings[0].verdict}."
    yield f"{verdict} {change.remark}".strip()
    effect = _effect(change)
    yield f"At the paper's ranges: {effect[0].lower()}{effect[1:]}"
    if change.transcription:
        yield f"This may be the transcription's. {change.transcription}"
    cells = [
        [
            _where([one]),
            f"`{one.id}`",
            _inputs(example),
            *map(_value, (example.printed, example.true)),
        ]
        for one in findings
        if (example := one.counterexample)
    ]
    columns = {"Where": 0.09, "Formula": 0.23, "Counterexample": 0.4}
    yield CellGrid({**columns, "Printed": 0.14, "True": 0.14}, cells)


def _effect(change: Change) -> str:
    if change.consequence is None:
        return change.effect
    values = change.consequence()
    digits = max(3, 2 - math.floor(math.log10(abs(values[0] / values[1] - 1))))  # Enough to differ.
    printed, true = (f"{value:#.{digits}g}" for value in values)
    return change.effect.replace("PRINTED", printed).replace("TRUE", true)


def _where(findings: Iterable[Finding]) -> str:
    """The numbered equation of each formula, or else its section."""
    places = dict.fromkeys(one.place.split(", ")[-1] for one in findings)
    short = [place.replace("section ", "§").removeprefix("appendix ") for place in places]
    return ", ".join(short) if len(short) <= 2 else f"{short[0]} and {len(short) - 1} more"


def _value(value: sympy.Basic) -> str:
    if (shown := brief(value, 6)).isalpha():
        return shown
    return f"${latex(sympy.Float(shown, 6)) if 'e' in shown else shown}$"


def _about(finding: Finding) -> str:
    subject = re.sub(r"^[a-z]", lambda first: first[0].upper(), finding.subject)
    return f"{subject}. {finding.note.partition('No proof:')[0]}".strip()


def _grade(finding: Finding) -> str:
    return finding.evidence.split()[-1]


def _inputs(example: Counterexample) -> str:
    """Each range as an interval, and each other input by itself."""
    values, shown = example.inputs, []
    for name, value in values.items():
        stem, _, end = name.rpartition("_")
        if end == "min":
            shown.append(rf"{_RANGES[stem]} \in [{value}, {values[stem + '_max']}]")
        elif end != "max":
            shown.append(f"{latex(sympy.Symbol(name, real=True))} = {value}")
    part = {"R": "side R: ", "L": "side L: ", "": ""}.get(example.line, f"line {example.line}: ")
    return part + ", ".join(f"${value}$" for value in shown)


def _typeset(value: str | sympy.Basic) -> str:
    """A formula that stays on the page. Plain brackets let a line break inside them; a block of
    cases cannot break, so it shrinks."""
    if isinstance(value, str):
        return latex_prose(value)
    depth, code = 0, ""
    for piece in re.split(r"(\\begin\{cases\}|\\end\{cases\})", latex(value)):
        if piece == r"\begin{cases}":
            code += piece if depth else rf"\fit{{{piece}"
            depth += 1
        elif piece == r"\end{cases}":
            depth -= 1
            code += piece if depth else piece + "}"
        else:
            code += piece if depth else re.sub(r"\\(left|middle|right)(?![a-z])", "", piece)
    return rf"$\displaystyle {code}$"


if __name__ == "__main__":
    from symctsn.paper.verification import verify

    sys.stdout.buffer.write(f"{as_markdown(verify())}\n".encode())
