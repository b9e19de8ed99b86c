"""Compare a claim with the true value at exact inputs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from random import Random
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy
from sympy.core.evalf import PrecisionExhausted

from symctsn.arithmetic.balls import ball
from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.base.errors import InputError
from symctsn.base.pickles import stored
from symctsn.paper.formula import Statement, Values
from symctsn.paper.normal_form import SAMPLE_DIGITS, WORKING_DIGITS, Undecidable, close, vanishes
from symctsn.paper.scope import Scope, Undefined
from symctsn.piecewise.terms import x

PROOF, ARGUED, EXACT, SAMPLES, NONE = _STRONGEST_FIRST = (
    "symbolic proof",
    "argued",
    "exact instances",
    "high-precision samples",
    "none",
)

_BESIDE = sympy.Rational(1, 1009)  # How far from a point a density is read again.
_PRECISIONS = (256, 16_384)  # Bits at which an exact difference is told from zero.
_BRIEF_DIGITS = 12
_LONGEST = 10**1000  # Python refuses to print a whole number of many more digits.


@stored
@dataclass(frozen=True, repr=False)
class Counterexample:
    """Exact inputs at which a line's printed value is not the true one. NaN means undefined."""

    line: str
    _inputs: tuple[tuple[str, sympy.Rational], ...]
    printed: sympy.Basic
    true: sympy.Basic

    @property
    def inputs(self) -> MappingProxyType[str, sympy.Rational]:
        """The value of each symbol, by name."""
        return MappingProxyType(dict(self._inputs))

    @property
    def _place(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self._inputs)

    @property
    def _values(self) -> str:
        """Both values in brief. If their decimals would look the same, it says that they differ."""
        text = f"printed {brief(self.printed)}, true {brief(self.true)}"
        both = (self.printed, self.true)
        if self.true.is_Boolean or all(value.is_Rational for value in both):
            return text  # Nothing was rounded.
        printed, true = (str(value.evalf(_BRIEF_DIGITS)) for value in both)
        return f"{text}, which differ past these digits" if printed == true else text

    def __repr__(self) -> str:
        return f"at {self._place}: {self._values}"


class Outcome(NamedTuple):
    """How a claim fared: the `evidence`, and a `counterexample` or the `points` where it agrees.

    `shortfall` says what keeps it from a proof, or from a pass.
    """

    evidence: str
    counterexample: Counterexample | None = None
    points: int = 0
    shortfall: str = ""
    crashed: bool = False

    @property
    def passed(self) -> bool:
        return self.counterexample is None and self.evidence != NONE


def weakest(evidence: Iterable[str]) -> str:
    """A result is no stronger than the weakest thing that it rests on."""
    return max(evidence, key=_STRONGEST_FIRST.index)


def compare_at(line: Statement, claim: sympy.Basic, inputs: Iterable[Values]) -> Outcome:
    """The first counterexample among some inputs; or else the evidence that they give together."""
    grades, shortfall = [], ""
    for values in inputs:
        named = tuple((symbol.name, value) for symbol, value in values.items())
        try:
            claimed, true = _both_values(line, claim, values)
            agree, evidence = _compare(claimed, true)
            if agree and evidence == SAMPLES:
                agree = not _differs_from_own_line(line, claim, values)
            elif not agree:
                nudged, _ = _both_values(line, claim, values, nudges=Random(0))
                # Decimals can cancel to an exact 0. Then only a nudge shows that they were there.
                is_rounded = evidence == SAMPLES or (nudged != claimed and not true.is_Boolean)
                if is_rounded and _may_be_rounding(claimed - true, nudged - true):
                    raise Undecidable("the two differ by no more than their rounding")
                if line.is_density and (claimed - true).is_Rational:
                    agree = _agrees_on_both_sides(line, claim, values)
        except Undecidable:
            place = ", ".join(f"{name} = {value}" for name, value in named) or "all"
            shortfall = shortfall or f"It could not be evaluated at {place}."
            continue
        if not agree:
            example = Counterexample(line.name, named, _printable(claimed), _printable(true))
            return Outcome(evidence, example)
        grades.append(evidence)
    if shortfall or not grades:
        return Outcome(NONE, None, len(grades), shortfall or "No instance meets the conditions.")
    return Outcome(weakest(grades), None, len(grades))


def brief(value: sympy.Basic, digits: int = _BRIEF_DIGITS) -> str:
    """A fraction as it is, and any other number in decimals."""
    if value.has(sympy.nan, sympy.zoo):
        return "undefined"
    return str(value if value.is_Atom or not value.is_number else value.evalf(digits))


def _printable(value: sympy.Basic) -> sympy.Basic:
    """A value as it is, or in decimals if it has a fraction that is too long to print."""
    is_long = any(max(abs(part.p), part.q) > _LONGEST for part in value.atoms(sympy.Rational))
    return value.evalf(SAMPLE_DIGITS) if is_long else value


def _both_values(
    line: Statement, claim: sympy.Basic, values: Values, nudges: Random | None = None
) -> tuple[Any, Any]:
    """The claimed and the true value. A claim that has no value here gives NaN."""
    truth = line.truth() if line.reference is None else line.reference
    true, scope = _true_value(truth, frozenset(values.items())), Scope(values, nudges=nudges)
    try:
        claimed = scope.value(claim)
        if line.anchor:
            start = scope.given({symbol: scope.value(at) for symbol, at in line.anchor.items()})
            claimed += start.value(truth) - start.value(claim)
    except Undefined:
        claimed = sympy.nan
    return claimed, true


@lru_cache(maxsize=512)
def _true_value(truth: sympy.Basic, values: frozenset[Any]) -> sympy.Basic:
    """Shared by the lines of a derivation, and by a formula and its correction."""
    try:
        return Scope(dict(values)).value(truth)
    except Undefined:
        raise Undecidable("the true side has no value") from None


def _compare(claimed: sympy.Basic, true: sympy.Basic) -> tuple[bool, str]:
    """Whether two values agree, and on what evidence."""
    if not isinstance(true, sympy.Expr) or claimed.has(sympy.nan, sympy.zoo) or true.is_infinite:
        return claimed == true, EXACT
    gap = claimed - true
    if gap.is_Rational or gap.is_infinite:
        return gap == 0, EXACT
    heights = dict.fromkeys(gap.free_symbols, sympy.pi)  # Of a point mass.
    exact = not (claimed.has(sympy.Float) or true.has(sympy.Float))
    if exact and vanishes(gap):
        return True, EXACT
    if exact and (apart := _is_proven_nonzero(gap.xreplace(heights))) is not None:
        return (False, EXACT) if apart else (True, SAMPLES)
    return close(claimed.xreplace(heights), true.xreplace(heights)), SAMPLES


def _is_proven_nonzero(gap: sympy.Expr) -> bool | None:
    """Whether a ball around an exact number leaves out 0; `None` if no ball can be had.

    What the two values share is cancelled first, the 1 in each erf too. So the rest may be tiny.
    """
    tails = gap.replace(sympy.erf, lambda at: sympy.sign(at) * (1 - sympy.erfc(abs(at))))
    gap = sympy.expand_mul(tails)
    for bits in _PRECISIONS:
        try:
            with working_precision(bits):
                enclosure = ball(gap)
        except (InputError, Undecided):
            return None
        if not enclosure.is_finite():
            return None
        if not enclosure.contains(0):
            return True
    return False


def _differs_from_own_line(line: Statement, claim: sympy.Basic, values: Values) -> bool:
    """Where the true value is a decimal, a slip may lie beyond its digits. It still shows beside
    the formula's own sound line, once the terms that the two share have cancelled."""
    if claim == line.meant or line.anchor or not isinstance(claim, sympy.Expr):
        return False
    scope, rest = Scope(values), sympy.expand_mul(claim - line.meant)
    try:
        terms = [scope.value(term).evalf(WORKING_DIGITS) for term in sympy.Add.make_args(rest)]
        nudged = Scope(values, nudges=Random(0)).value(rest)
    except (Undefined, Undecidable):
        return False
    if not all(term.is_Number and term.is_finite for term in terms):
        return False
    is_left_over = abs(sum(terms)) * 10 ** (SAMPLE_DIGITS // 2) > max(map(abs, terms))
    return bool(is_left_over) and not _may_be_rounding(sum(terms), nudged)


def _may_be_rounding(gap: sympy.Expr, nudged_gap: sympy.Expr) -> bool:
    """Whether a gap moves by its own size when decimals are nudged. It then refutes nothing."""
    if not gap.is_number:
        return False
    try:
        size = abs(gap.evalf(strict=True))
    except PrecisionExhausted:  # Its exact terms cancel too far to tell it from zero.
        return True
    moved = abs((nudged_gap - gap).evalf())
    return bool(moved.is_comparable and size <= moved)


def _agrees_on_both_sides(line: Statement, claim: sympy.Basic, values: Values) -> bool:
    """A density may take any value at a single point."""
    beside = ({**values, x: values[x] + step} for step in (-_BESIDE, _BESIDE))
    return all(_compare(*_both_values(line, claim, near))[0] for near in beside)
