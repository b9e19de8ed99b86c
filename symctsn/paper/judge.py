"""The one routine that compares a printed formula with what the package derives."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple
from weakref import WeakSet

import sympy

from symctsn.base.errors import SymctsnWarning, quote
from symctsn.paper.difference import difference
from symctsn.paper.findings import CheckedLine, Counterexample, Finding
from symctsn.paper.formula import Formula, Regime, Statement, Values
from symctsn.paper.normal_form import Undecidable, close, simplifies_to_zero, vanishes
from symctsn.paper.probes import branches, probes, turns, within_reach
from symctsn.paper.scope import Scope, Undefined, meets
from symctsn.paper.vocabulary import vocabulary
from symctsn.piecewise.terms import x

PROOF, EXACT, SAMPLES, NONE = _STRONGEST_FIRST = (
    "symbolic proof",
    "exact instances",
    "high-precision samples",
    "none",
)

_GAPS = [sympy.Rational(*pair) for pair in ((1, 3), (5, 2), (1, 40), (7, 1), (6, 5))]
_STEP = sympy.Rational(1, 1009)
_PROVEN: WeakSet[Formula] = WeakSet()


class Outcome(NamedTuple):
    """How an expression fared, on what evidence, and the `lack` that keeps it from a proof."""

    evidence: str
    counterexample: Counterexample | None = None
    lack: str = ""
    crashed: bool = False

    @property
    def passed(self) -> bool:
        return self.counterexample is None and self.evidence != NONE


def judge(formula: Formula) -> Finding:
    """The verdict on a formula, with a counterexample and a checked correction if it has a slip."""
    outcomes = [examine(formula, line, line.printed) for line in formula.lines]
    wrong = [line for line, o in zip(formula.lines, outcomes, strict=True) if o.counterexample]
    sound = [outcome for outcome in outcomes if not outcome.counterexample]
    fixes = [_examine_fix(formula, line) for line in wrong]
    within = []
    if formula.condition is not None:
        within = [examine(formula, line, line.printed, formula.condition) for line in wrong]
    refuted = [outcome for outcome in (*within, *outcomes) if outcome.counterexample]
    corrected = all(fix.passed for fix in fixes)
    mended = corrected and not formula.from_user  # A user's slip rests on its counterexample.
    if any(outcome.crashed for outcome in (*outcomes, *within, *fixes)):
        verdict, support = "unknown", [Outcome(NONE)]
    elif not wrong:
        verdict, support = "holds" if all(one.passed for one in sound) else "unknown", sound
    elif within and all(outcome.passed for outcome in (*within, *sound)):
        verdict, support = "conditional", sound + within + fixes * mended
    else:
        verdict, support = "fails", sound + fixes if mended else refuted
    evidence = _weakest(outcome.evidence for outcome in support)
    lacks = dict.fromkeys(outcome.lack for outcome in (*sound, *within, *fixes))
    return Finding(
        id=formula.id,
        place=formula.place,
        subject=formula.subject,
        verdict=verdict,
        evidence=evidence,
        assumptions=tuple(formula.assumptions),
        condition=formula.condition if verdict == "conditional" else None,
        lines=tuple(map(_checked, formula.lines, outcomes)),
        counterexample=refuted[0].counterexample if refuted else None,
        correction_passes=corrected if wrong else None,
        note=" ".join(filter(None, [formula.note, *lacks])),
        _symbols=tuple(vocabulary(formula).items()),
        proof=formula.proof if evidence == PROOF else "",
        _from_user=formula.from_user,
    )


def examine(
    formula: Formula, line: Statement, claim: sympy.Basic, condition: sympy.Basic = sympy.true
) -> Outcome:
    """Look for a counterexample to a claim among the instances; if there is none, try a proof.

    A regime in which the proof does not go through is searched for a counterexample too, and so
    are further inputs. If any check raises an error, whatever the others say, there is no evidence.
    """
    try:
        return _examine(formula, line, claim, [*formula.assumptions, condition])
    except Exception as error:
        cause = f"{type(error).__name__}: {quote(error, 120)}"
        warnings.warn(f"{formula.id} could not be checked ({cause})", SymctsnWarning, stacklevel=1)
        return Outcome(NONE, lack=f"A check crashed ({cause}).", crashed=True)


def unproven(formula: Formula, line: Statement, claim: sympy.Basic) -> Iterator[Regime]:
    """The regimes in which a claim does not simplify to the true value."""
    return (regime for regime in formula.regimes if not _proves(line, claim, regime))


def _examine(
    formula: Formula, line: Statement, claim: sympy.Basic, domain: Sequence[sympy.Basic]
) -> Outcome:
    outcome = _try(line, claim, [case for case in formula.instances if meets(case, domain)])
    if outcome.counterexample:
        return outcome
    regimes = [regime for regime in formula.regimes if meets(regime.values, domain)]
    open_ = list(unproven(replace(formula, regimes=regimes), line, claim))
    own = formula.from_user and claim is line.printed
    if regimes and not open_ and outcome.passed:
        # A proof may cancel a denominator of the user's, which is zero somewhere.
        if (
            own
            and turns(formula, claim)
            and (found := _probe(formula, line, domain))
            and found.counterexample
        ):
            return found
        lacking = [outcome for outcome in map(_lemma, formula.lemmas) if outcome.lack]
        if not lacking:
            return Outcome(PROOF)
        return lacking[0] if lacking[0].crashed else outcome._replace(lack=lacking[0].lack)
    drawn = (case for regime in open_ for case in _draw(regime, formula.instances[-1]))
    further = _try(line, claim, [case for case in drawn if meets(case, [*domain, formula.reach])])
    if further.counterexample:
        return further
    if outcome.passed and (open_ or own):
        outcome = _probe(formula, replace(line, printed=claim), domain) or outcome
    lack = f"No proof: {formula.missing or 'the difference did not simplify to zero'}."
    return outcome._replace(lack=lack) if outcome.passed else outcome


def _lemma(lemma: Formula) -> Outcome:
    """A lemma is held to the same checks as a formula, once."""
    for line in lemma.lines if lemma not in _PROVEN else ():
        if (found := examine(lemma, line, line.meant)).evidence != PROOF:
            lack = f"No proof: it needs {lemma.subject}, which was not proved. {found.lack}"
            return Outcome(NONE, lack=lack.strip(), crashed=found.crashed)
    _PROVEN.add(lemma)
    return Outcome(PROOF)


def _examine_fix(formula: Formula, line: Statement) -> Outcome:
    if line.corrected is None:
        return Outcome(NONE)
    return examine(formula, line, line.corrected, line.restriction)


def _probe(formula: Formula, line: Statement, domain: Sequence[sympy.Basic]) -> Outcome | None:
    """A counterexample on further inputs, or no evidence if a branch of the claim goes untried."""
    wanted = [case for case in probes(formula, line.printed) if meets(case, domain)]
    tried = [case for case in formula.instances if meets(case, domain)]
    for case in filter(partial(within_reach, formula), wanted):
        if (outcome := _try(line, line.printed, [case])).counterexample:
            return outcome
        if outcome.passed:
            tried.append(case)
    taken = partial(branches, formula, line.printed)
    if taken(wanted) <= taken(tried):
        return None
    return Outcome(NONE, lack="It has a branch that no input within reach takes.")


def _try(line: Statement, claim: sympy.Basic, instances: Sequence[Values]) -> Outcome:
    truth = line.truth() if line.reference is None else line.reference
    found = [] if instances else [Outcome(NONE, lack="No instance meets the conditions.")]
    for values in instances:
        inputs = tuple((symbol.name, value) for symbol, value in values.items())
        try:
            printed, true = _sides(line, claim, truth, Scope(values))
            agree, evidence = _compare(printed, true)
            if line.is_density and not agree and (printed - true).is_Rational:
                beside = (Scope({**values, x: values[x] + step}) for step in (-_STEP, _STEP))
                agree = all(_compare(*_sides(line, claim, truth, near))[0] for near in beside)
        except Undecidable:
            place = ", ".join(f"{name} = {value}" for name, value in inputs)
            found.append(Outcome(NONE, lack=f"It could not be evaluated at {place or 'all'}."))
            continue
        if not agree:
            return Outcome(evidence, Counterexample(line.name, inputs, printed, true))
        found.append(Outcome(evidence))
    return max(found, key=lambda outcome: _STRONGEST_FIRST.index(outcome.evidence))


def _proves(line: Statement, claim: sympy.Basic, regime: Regime) -> bool:
    try:
        claim, truth = (_rewritten(regime.rewrite, side) for side in (claim, line.truth()))
        printed, true = _sides(line, claim, truth, Scope(regime.values, regime.opaque))
        if printed.has(sympy.nan, sympy.zoo):
            return False
        return printed == true or (
            isinstance(true, sympy.Expr) and simplifies_to_zero(printed - true)
        )
    except Undecidable:
        return False


@lru_cache(maxsize=256)
def _rewritten(rewrite: Any, side: sympy.Basic) -> sympy.Basic:
    return rewrite(side) if rewrite else side


def _sides(
    line: Statement, claim: sympy.Basic, truth: sympy.Basic, scope: Scope
) -> tuple[sympy.Basic, sympy.Basic]:
    """The claimed and the true value. A claim that has no value here gives NaN."""
    true = _true_value(truth, frozenset(scope.values.items()), frozenset(scope.opaque))
    try:
        printed = scope.value(claim)
        if line.anchor:
            start = scope.given({symbol: scope.value(at) for symbol, at in line.anchor.items()})
            printed += start.value(truth) - start.value(claim)
    except Undefined:
        printed = sympy.nan
    return printed, true


@lru_cache(maxsize=512)
def _true_value(truth: sympy.Basic, values: frozenset[Any], opaque: frozenset[Any]) -> sympy.Basic:
    """Shared by the lines of a derivation, and by a formula and its correction."""
    try:
        return Scope(dict(values), opaque).value(truth)
    except Undefined:
        raise Undecidable from None


def _compare(printed: sympy.Basic, true: sympy.Basic) -> tuple[bool, str]:
    if not isinstance(true, sympy.Expr) or printed.has(sympy.nan, sympy.zoo) or true.is_infinite:
        return printed == true, EXACT
    gap = printed - true
    if gap.is_Rational or gap.is_infinite:
        return gap == 0, EXACT
    ones = dict.fromkeys(gap.free_symbols, sympy.pi)  # The height of a point mass.
    exact = not (printed.has(sympy.Float) or true.has(sympy.Float))
    if not close(printed.xreplace(ones), true.xreplace(ones)):
        return False, EXACT if exact else SAMPLES
    return True, EXACT if exact and vanishes(gap) else SAMPLES


def _draw(regime: Regime, filler: Values) -> Iterator[Values]:
    """A few instances of a regime. `filler` gives the symbols that the regime leaves free."""
    gaps = list(sympy.ordered(sympy.Tuple(*regime.values.values()).atoms(sympy.Dummy)))
    for turn in range(len(_GAPS) if gaps else 1):
        chosen = {
            gap: sympy.ceiling(size) if gap.is_integer else size
            for gap, size in zip(gaps, (_GAPS * 3)[turn:], strict=False)
        }
        scope = Scope({**filler, **chosen})
        yield {**filler, **{symbol: scope.value(at) for symbol, at in regime.values.items()}}


def _weakest(evidence: Iterable[str]) -> str:
    return max(evidence, key=_STRONGEST_FIRST.index)


def _checked(line: Statement, outcome: Outcome) -> CheckedLine:
    correction = line.corrected if outcome.counterexample else None
    try:
        truth = line.truth()
    except Exception:  # `examine` has given the reason.
        return CheckedLine(line.name, line.printed, sympy.nan, None, correction)
    gap = sympy.S.Zero if outcome.passed else None
    if gap is None and isinstance(truth, sympy.Expr):
        whole = correction is not None and line.restriction is sympy.true
        gap = difference(line.printed, correction if whole else truth)
    return CheckedLine(line.name, line.printed, truth, gap, correction)
