"""Examine one version of one line: look for a counterexample, and if there is none, for a proof."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import sympy

from symctsn.base.errors import SymctsnWarning, quote
from symctsn.base.text import counted
from symctsn.paper.blind_spots import blind_spot
from symctsn.paper.comparison import ARGUED, NONE, PROOF, Outcome, compare_at, weakest
from symctsn.paper.formula import Formula, Regime, Statement, Values
from symctsn.paper.printed import formulas
from symctsn.paper.probes import draws_from, far_probes, is_quick, probes, turns, within_reach
from symctsn.paper.prover import regimes_of, unproven
from symctsn.paper.scope import meets

_ESTABLISHED: WeakKeyDictionary[Formula, Outcome] = WeakKeyDictionary()


def examine(
    formula: Formula, line: Statement, claim: sympy.Basic, condition: sympy.Basic = sympy.true
) -> Outcome:
    """How a claim fares in place of a line, under the formula's assumptions and a `condition`.

    If any check raises an error, there is no evidence, whatever the other checks say.
    """
    try:
        return _examine(formula, line, claim, [*formula.assumptions, condition])
    except Exception as error:
        cause = f"{type(error).__name__}: {quote(error, 120)}"
        warnings.warn(f"{formula.id} could not be checked ({cause})", SymctsnWarning, stacklevel=1)
        return Outcome(NONE, shortfall=f"A check crashed ({cause}).", crashed=True)


def foundations(formula: Formula) -> list[Formula]:
    """The findings and the lemmas that a formula's proof uses."""
    return [*(formulas()[id] for id in formula.uses), *formula.lemmas]


def established(formula: Formula) -> Outcome:
    """How well a formula's sound lines stand, for a proof that uses them.

    A lemma is checked on its instances too, since it has no finding of its own.
    """
    if formula not in _ESTABLISHED:
        grades = []
        for line in formula.lines:
            domain = [*formula.assumptions, line.restriction]
            if formula.id not in formulas():
                outcome = examine(formula, line, line.meant, line.restriction)
            elif formula.regimes and not any(unproven(formula, line, line.meant, domain)):
                outcome = _strength(formula)
            else:
                outcome = Outcome(NONE)
            if outcome.evidence not in (PROOF, ARGUED):
                shortfall = f"No proof: it needs {formula.subject}, which was not proved."
                return Outcome(NONE, shortfall=shortfall, crashed=outcome.crashed)
            grades.append(outcome.evidence)
        _ESTABLISHED[formula] = Outcome(weakest(grades))
    return _ESTABLISHED[formula]


def _examine(
    formula: Formula, line: Statement, claim: sympy.Basic, domain: list[sympy.Basic]
) -> Outcome:
    instances = [values for values in formula.instances if meets(values, domain)]
    sampled = compare_at(line, claim, instances)
    if sampled.counterexample:
        return sampled

    is_own = claim is line.meant or (claim is line.printed and not formula.from_user)
    open_regimes = list(unproven(formula, line, claim, domain))
    is_proved = regimes_of(formula, line, domain) and not open_regimes and sampled.passed

    # A claim with no proof is tried further. So is a user's that has branches or divisors of its
    # own, as a check on the proof.
    if open_regimes or (not is_own and (not is_proved or turns(formula, claim))):
        for further in _further_trials(formula, line, claim, domain, open_regimes):
            if further.counterexample:
                return further
            sampled = sampled._replace(points=sampled.points + further.points)
            if further.passed:
                sampled = sampled._replace(evidence=weakest([sampled.evidence, further.evidence]))
    if not sampled.passed:
        return sampled

    why = f"No proof: {formula.missing or 'the difference did not simplify to zero'}."
    if is_proved:
        strength = _strength(formula)
        if strength.passed or strength.crashed:
            return strength._replace(points=sampled.points)
        why = strength.shortfall
    why += f" It agrees at {counted(sampled.points, 'point')}"
    if not is_own and (part := blind_spot(formula, claim, domain)):
        return Outcome(NONE, shortfall=f"{why}, but samples cannot speak for {part}.")
    if not is_own and _departs_far_out(formula, line, claim, domain):
        cause = "it leaves the formula's sound line where the true value is out of reach"
        return Outcome(NONE, shortfall=f"{why}, but {cause}.")
    return sampled._replace(shortfall=f"{why}.")


def _departs_far_out(
    formula: Formula, line: Statement, claim: sympy.Basic, domain: list[sympy.Basic]
) -> bool:
    """Whether a claim is the sound line with a term or a factor that is quick to find, and that
    matters at large inputs."""
    if line.anchor or not isinstance(claim, sympy.Expr):
        return False
    nothing = Statement(line.name, sympy.S.Zero, sympy.S.Zero)
    for change in filter(is_quick, (sympy.expand_mul(claim - line.meant), claim / line.meant - 1)):
        far = [values for values in far_probes(formula, change) if meets(values, domain)]
        example = compare_at(nothing, change, far).counterexample
        if example and not example.printed.has(sympy.nan, sympy.zoo):
            return True
    return False


def _strength(formula: Formula) -> Outcome:
    """Of a proof that went through: it is no stronger than its argument, or anything it uses."""
    grades = [ARGUED if formula.argued else PROOF]
    for used in map(established, foundations(formula)):
        if not used.passed:
            return used
        grades.append(used.evidence)
    return Outcome(weakest(grades))


def _further_trials(
    formula: Formula,
    line: Statement,
    claim: sympy.Basic,
    domain: list[sympy.Basic],
    open_regimes: list[Regime],
) -> Iterator[Outcome]:
    """In the regimes where the proof stopped; then near the instances; then far from them."""
    drawn: list[Values] = [
        values for regime in open_regimes for values in draws_from(regime, formula.instances[-1])
    ]
    yield compare_at(line, claim, [at for at in drawn if meets(at, [*domain, formula.reach])])

    nearby = [values for values in probes(formula, claim) if meets(values, domain)]
    yield compare_at(line, claim, [values for values in nearby if within_reach(formula, values)])

    # Far out the true value may be slow to find, so the formula's own sound line stands for it.
    if is_quick(claim) and is_quick(line.meant) and claim != line.meant:
        far = [values for values in nearby if not within_reach(formula, values)]
        far += far_probes(formula, sympy.Tuple(claim, line.meant))
        inside = [values for values in far if meets(values, [*domain, line.restriction])]
        yield compare_at(replace(line, reference=line.meant), claim, inside)
