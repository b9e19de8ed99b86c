"""The one routine that compares a printed formula with what the package derives."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import sympy

from symctsn.base.errors import SymctsnError, SymctsnWarning, quote
from symctsn.paper.findings import CheckedLine, Counterexample, Finding
from symctsn.paper.formula import Formula, Regime, Statement, Values
from symctsn.paper.normal_form import Undecidable, close, simplifies_to_zero, vanishes
from symctsn.paper.probes import branches, probes, within_reach
from symctsn.paper.scope import Scope, Undefined, meets
from symctsn.paper.vocabulary import vocabulary

PROOF, EXACT, SAMPLES, NONE = _STRONGEST_FIRST = (
    "symbolic proof",
    "exact instances",
    "high-precision samples",
    "none",
)

# What SymPy and the package raise on arguments that make no sense, such as a negative count.
_CANNOT_EVALUATE = (
    Undecidable,
    SymctsnError,
    TypeError,
    ValueError,
    IndexError,
    NotImplementedError,
    sympy.PolynomialError,
)
_GAPS = [sympy.Rational(*pair) for pair in ((1, 3), (5, 2), (1, 40), (7, 1), (6, 5))]


class Outcome(NamedTuple):
    """How an expression fared, and on what evidence."""

    evidence: str
    counterexample: Counterexample | None = None

    @property
    def passed(self) -> bool:
        return self.counterexample is None and self.evidence != NONE


def judge(formula: Formula) -> Finding:
    """The verdict on a formula, with a counterexample and a checked correction if it has a slip."""
    outcomes = [examine(formula, line, line.printed) for line in formula.lines]
    wrong = [line for line, o in zip(formula.lines, outcomes, strict=True) if o.counterexample]
    sound = [outcome for outcome in outcomes if not outcome.counterexample]
    fixes = [examine(formula, line, line.corrected) for line in wrong if line.corrected is not None]
    within = []
    if formula.condition is not None:
        within = [examine(formula, line, line.printed, formula.condition) for line in wrong]
    refuted = [outcome for outcome in (*within, *outcomes) if outcome.counterexample]
    corrected = len(fixes) == len(wrong) and all(fix.passed for fix in fixes)
    if not wrong:
        verdict = "holds" if all(outcome.passed for outcome in sound) else "unknown"
    elif within and all(outcome.passed for outcome in (*within, *sound)):
        verdict, sound = "conditional", sound + within
    else:
        verdict = "fails"
    support = sound + fixes if corrected else refuted
    return Finding(
        id=formula.id,
        place=formula.place,
        subject=formula.subject,
        verdict=verdict,
        evidence=_weakest(outcome.evidence for outcome in support),
        assumptions=tuple(formula.assumptions),
        condition=formula.condition if verdict == "conditional" else None,
        lines=tuple(map(_checked, formula.lines, outcomes)),
        counterexample=refuted[0].counterexample if refuted else None,
        correction_passes=corrected if wrong else None,
        note=formula.note,
        _symbols=tuple(vocabulary(formula).items()),
    )


def examine(
    formula: Formula, line: Statement, claim: sympy.Basic, condition: sympy.Basic = sympy.true
) -> Outcome:
    """Look for a counterexample to a claim among the instances; if there is none, try a proof.

    A regime in which the proof does not go through is searched for a counterexample too.
    """
    domain = [*formula.assumptions, condition]
    outcome = _try(line, claim, [case for case in formula.instances if meets(case, domain)])
    regimes = [regime for regime in formula.regimes if meets(regime.values, domain)]
    if outcome.counterexample:
        return outcome
    unproven = [regime for regime in regimes if not _proves(line, claim, regime)]
    if regimes and not unproven:
        return Outcome(PROOF)
    drawn = (case for regime in unproven for case in _draw(regime, formula.instances[-1]))
    further = _try(line, claim, [case for case in drawn if meets(case, [*domain, formula.reach])])
    if further.counterexample:
        return further
    if formula.from_user and claim is line.printed:
        return _probe(formula, line, domain) or outcome
    return outcome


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
    return None if taken(wanted) <= taken(tried) else Outcome(NONE)


def _try(line: Statement, claim: sympy.Basic, instances: Sequence[Values]) -> Outcome:
    truth = line.truth() if line.reference is None else line.reference
    found = [] if instances else [NONE]
    for values in instances:
        try:
            printed, true = _sides(line, claim, truth, Scope(values))
            agree, evidence = _compare(printed, true)
        except _CANNOT_EVALUATE as error:
            _warn_of(error)
            agree, evidence = True, NONE
        if not agree:
            inputs = tuple((symbol.name, value) for symbol, value in values.items())
            return Outcome(evidence, Counterexample(line.name, inputs, printed, true))
        found.append(evidence)
    return Outcome(_weakest(found))


def _proves(line: Statement, claim: sympy.Basic, regime: Regime) -> bool:
    sides = [claim, line.truth()]
    try:
        claim, truth = map(regime.rewrite, sides) if regime.rewrite else sides
        printed, true = _sides(line, claim, truth, Scope(regime.values, regime.opaque))
        return printed == true or (
            isinstance(true, sympy.Expr) and simplifies_to_zero(printed - true)
        )
    except _CANNOT_EVALUATE as error:
        _warn_of(error)
        return False


def _warn_of(error: Exception) -> None:
    """Say why evidence is missing, unless it is simply that a case cannot be decided."""
    if not isinstance(error, Undecidable):
        cause = f"{type(error).__name__}: {quote(error, 120)}"
        warnings.warn(f"a formula could not be evaluated ({cause})", SymctsnWarning, stacklevel=1)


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
    truth = line.truth()
    difference = sympy.S.Zero if outcome.passed else None
    if difference is None and isinstance(truth, sympy.Expr):
        difference = _tidy(line.printed - (truth if correction is None else correction))
    return CheckedLine(line.name, line.printed, truth, difference, correction)


def _tidy(difference: sympy.Expr) -> sympy.Expr:
    """The shortest of a few forms. Sums, integrals and calls are left as they stand."""
    if difference.is_Add and all(
        term.as_coeff_Mul()[1].is_Piecewise and len(difference.args) == 2
        for term in difference.args
    ):
        (c, one), (d, other) = (term.as_coeff_Mul() for term in difference.args)
        if [case.cond for case in one.args] == [case.cond for case in other.args]:
            pairs = zip(one.args, other.args, strict=True)
            return sympy.Piecewise(*((_tidy(c * p.expr + d * q.expr), p.cond) for p, q in pairs))
    whole = difference.atoms(sympy.Function, sympy.Sum, sympy.Integral, sympy.Max, sympy.Min)
    whole |= {node for node in difference.atoms(sympy.Pow) if node.exp.is_Symbol}
    hidden = {node: sympy.Dummy() for node in sympy.ordered(whole)}
    shown = {dummy: node for node, dummy in hidden.items()}
    plain = difference.xreplace(hidden)
    forms = [plain, sympy.expand_mul(plain), sympy.factor_terms(sympy.expand_mul(plain))]
    return min((form.xreplace(shown) for form in forms), key=lambda form: len(str(form)))
