"""Prove that a claim equals the true side of a line, one regime at a time.

In a regime each side is rewritten by the regime's rules, and then evaluated on its symbols. The
difference must come to zero. A rule whose side conditions cannot be shown stops the proof.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy

from symctsn.paper.facts import Facts
from symctsn.paper.formula import Formula, Regime, Rule, Statement
from symctsn.paper.log import Log
from symctsn.paper.normal_form import Undecidable, how_it_vanishes
from symctsn.paper.probes import natural_ranges
from symctsn.paper.scope import Scope, Undefined, meets

Domain = Sequence[sympy.Basic]


def regimes_of(formula: Formula, line: Statement, domain: Domain) -> list[Regime]:
    """Those that a proof of one line within a domain must go through."""
    for_line = (one for one in formula.regimes if not one.lines or line.name in one.lines)
    return [regime for regime in for_line if meets(regime.values, domain)]


def unproven(
    formula: Formula, line: Statement, claim: sympy.Basic, domain: Domain
) -> Iterator[Regime]:
    """The regimes in which the proof of a claim stops."""
    regimes, known = regimes_of(formula, line, domain), [*domain, *natural_ranges(formula)]
    return (regime for regime in regimes if not proves(line, claim, regime, known))


def proves(
    line: Statement, claim: sympy.Basic, regime: Regime, domain: Domain, log: Log | None = None
) -> bool:
    """Whether the claim is the true side throughout a regime. A `log` records each step."""
    try:
        true = _true_side(line.start(), regime, log)
        claimed = _claimed_side(line, claim, regime, domain, log)
        return _are_equal(claimed, true, regime, log)
    except Undefined:
        cause = "it has no value here"
    except Undecidable as stop:
        cause = str(stop) or "no rule applies"
    if log:
        log.record(f"The proof stops: {cause}")
    return False


def _true_side(truth: sympy.Basic, regime: Regime, log: Log | None) -> sympy.Basic:
    if log is None:
        opaque = frozenset((*regime.opaque, *regime.named))
        return _true_value(_rewritten(truth, regime), frozenset(regime.values.items()), opaque)
    log.side = "true side"
    true = _scope(regime, log).value(_rewritten(truth, regime, log))
    log.record("It comes to", true)
    return true


def _claimed_side(
    line: Statement, claim: sympy.Basic, regime: Regime, domain: Domain, log: Log | None
) -> sympy.Basic:
    """Unlike the true side, a claim must be shown to have a value throughout the regime."""
    if log:
        log.side = "claim"
    facts = Facts().assuming(domain, lambda gap: gap.xreplace(regime.values))
    scope, claim = replace(_scope(regime, log), facts=facts), _rewritten(claim, regime, log)
    claimed = scope.value(claim)
    if line.anchor:
        at_anchor = {symbol: scope.value(at) for symbol, at in line.anchor.items()}
        start = replace(scope.given(at_anchor), log=None)
        constant = replace(start, facts=None).value(_rewritten(line.start(), regime))
        constant -= start.value(claim)
        claimed += constant
        if log and constant != 0:
            log.record("An antiderivative may have any constant, so add", constant)
    if claimed.has(sympy.nan, sympy.zoo):
        raise Undefined
    if log:
        log.record("It comes to", claimed)
    return claimed


def _are_equal(claimed: sympy.Basic, true: sympy.Basic, regime: Regime, log: Log | None) -> bool:
    if log:
        log.side = "difference"
    if claimed == true:
        way: str | None = "the two are the same"
    elif not isinstance(true, sympy.Expr):
        raise Undecidable("the claim is not true here")
    elif (way := how_it_vanishes(claimed - true)) is None and regime.named:
        written_out = Scope({}, regime.opaque, proving=True).value(claimed - true)
        names = ", ".join(sorted(map(str, regime.named)))
        way = how_it_vanishes(written_out) and f"writing out {names}"
    if log and way:
        log.record(f"It is zero: {way}" if claimed == true else f"It is zero, by {way}", 0)
    elif log:
        log.record("It does not come to zero", claimed - true)
    return bool(way)


def _scope(regime: Regime, log: Log | None) -> Scope:
    return Scope(regime.values, (*regime.opaque, *regime.named), proving=True, log=log)


def _rewritten(side: sympy.Basic, regime: Regime, log: Log | None = None) -> sympy.Basic:
    for rule in regime.rules:
        before, side = side, _applied(rule, side)
        if log and side != before:
            log.record(rule.name, side)
    return side


@lru_cache(maxsize=1024)
def _applied(rule: Rule, side: sympy.Basic) -> sympy.Basic:
    return rule(side)


@lru_cache(maxsize=512)
def _true_value(truth: sympy.Basic, values: frozenset[Any], opaque: frozenset[Any]) -> sympy.Basic:
    """Shared by the lines of a derivation, and by a formula and its correction."""
    return Scope(dict(values), opaque, proving=True).value(truth)
