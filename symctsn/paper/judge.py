"""The verdict on a formula, from how each of its lines fares."""

from typing import NamedTuple

import sympy

from symctsn.paper.comparison import ARGUED, NONE, PROOF, Outcome, weakest
from symctsn.paper.difference import difference
from symctsn.paper.examination import examine
from symctsn.paper.findings import CheckedLine, Finding
from symctsn.paper.formula import Formula, Statement
from symctsn.paper.vocabulary import vocabulary


class _Trial(NamedTuple):
    """How each line fared as printed; and how each refuted one fared once it was changed."""

    printed: list[Outcome]
    under_condition: list[Outcome]
    corrected: list[Outcome]

    @property
    def sound(self) -> list[Outcome]:
        return [outcome for outcome in self.printed if not outcome.counterexample]

    @property
    def refutations(self) -> list[Outcome]:
        """One that also refutes the formula's condition says the most, so it comes first."""
        return [one for one in (*self.under_condition, *self.printed) if one.counterexample]

    @property
    def crashed(self) -> bool:
        return any(outcome.crashed for outcomes in self for outcome in outcomes)


def judge(formula: Formula) -> Finding:
    """The verdict on a formula, with a counterexample and a checked correction if it has a slip."""
    trial = _try(formula)
    verdict = _verdict(trial)
    evidence = weakest(outcome.evidence for outcome in _grounds(formula, trial, verdict))
    has_proof = evidence in (PROOF, ARGUED)
    return Finding(
        id=formula.id,
        place=formula.place,
        subject=formula.subject,
        verdict=verdict,
        evidence=evidence,
        assumptions=tuple(formula.assumptions),
        condition=formula.condition if verdict == "conditional" else None,
        lines=tuple(map(_checked, formula.lines, trial.printed)),
        counterexample=trial.refutations[0].counterexample if trial.refutations else None,
        correction_passes=_all_pass(trial.corrected) if trial.refutations else None,
        note=_note(formula, trial),
        _symbols=tuple(vocabulary(formula).items()),
        proof=_outline(formula) if has_proof else "",
        _from_user=formula.from_user,
        uses=tuple(formula.uses) if has_proof else (),
    )


def _try(formula: Formula) -> _Trial:
    trial = _Trial([], [], [])
    for line in formula.lines:
        trial.printed.append(outcome := examine(formula, line, line.printed))
        if not outcome.counterexample:
            continue
        if formula.condition is not None:
            trial.under_condition.append(examine(formula, line, line.printed, formula.condition))
        if line.corrected is None:
            trial.corrected.append(Outcome(NONE))
        else:
            trial.corrected.append(examine(formula, line, line.corrected, line.restriction))
    return trial


def _verdict(trial: _Trial) -> str:
    if trial.crashed:
        return "unknown"
    if not trial.refutations:
        return "holds" if _all_pass(trial.sound) else "unknown"
    if trial.under_condition and _all_pass([*trial.sound, *trial.under_condition]):
        return "conditional"
    return "fails"


def _grounds(formula: Formula, trial: _Trial, verdict: str) -> list[Outcome]:
    """What the verdict and the correction rest on. A user's slip rests on its counterexample."""
    if trial.crashed:
        return [Outcome(NONE)]
    is_mended = _all_pass(trial.corrected) and not formula.from_user
    if verdict == "fails":
        return [*trial.sound, *trial.corrected] if is_mended else trial.refutations
    grounds = [*trial.sound, *trial.under_condition]
    return [*grounds, *trial.corrected] if is_mended else grounds


def _all_pass(outcomes: list[Outcome]) -> bool:
    return all(outcome.passed for outcome in outcomes)


def _note(formula: Formula, trial: _Trial) -> str:
    """The formula's own note, and whatever keeps a line or its correction from a proof."""
    remarks = [formula.note, *(outcome.shortfall for outcome in trial.sound)]
    for outcomes, scope in (
        (trial.under_condition, f"That is where {formula.condition}."),
        (trial.corrected, "That is for the correction."),
    ):
        remarks += [f"{outcome.shortfall} {scope}" for outcome in outcomes if outcome.shortfall]
    return " ".join(filter(None, dict.fromkeys(remarks)))


def _outline(formula: Formula) -> str:
    """How the proof goes, and where it leaves the machine."""
    if formula.argued:
        return f"{formula.proof} Argued, and not checked: {formula.argued}."
    return formula.proof


def _checked(line: Statement, outcome: Outcome) -> CheckedLine:
    correction = line.corrected if outcome.counterexample else None
    try:
        truth = line.truth()
    except Exception:  # `examine` has given the reason.
        return CheckedLine(line.name, line.printed, sympy.nan, None, correction)
    gap = None  # Agreement at some points is no difference of zero.
    if outcome.evidence in (PROOF, ARGUED):
        gap = sympy.S.Zero
    elif outcome.counterexample and isinstance(truth, sympy.Expr):
        everywhere = correction is not None and line.restriction is sympy.true
        gap = difference(line.printed, correction if everywhere else truth)
    return CheckedLine(line.name, line.printed, truth, gap, correction)
