"""What a formula's assumptions say about signs. A rule's side conditions are shown from these."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import sympy

from symctsn.paper.normal_form import in_gammas

_MOST_FACTS = 3  # That are added up to show one sign.


@dataclass(frozen=True)
class Facts:
    """Quantities that are known to be `positive`, `nonnegative` or `nonzero`.

    A sign is shown if taking some of them away leaves a rest whose symbols settle it. That can
    miss a true sign, but never shows a false one.

    >>> a, b, c = sympy.symbols("a b c", real=True)
    >>> facts = Facts().assuming([a < b, b <= c])
    >>> facts.shows_positive(c - a), facts.shows_positive(c - b), facts.shows_nonzero(a - c)
    (True, False, True)
    """

    positive: tuple[sympy.Expr, ...] = ()
    nonnegative: tuple[sympy.Expr, ...] = ()
    nonzero: tuple[sympy.Expr, ...] = ()

    def assuming(
        self,
        conditions: Iterable[sympy.Basic],
        value: Callable[[sympy.Expr], sympy.Expr] = lambda same: same,
    ) -> "Facts":
        """These facts, and each inequality among some conditions, with its symbols' `value`."""
        positive, nonnegative, nonzero = [*self.positive], [*self.nonnegative], [*self.nonzero]
        for condition in (part for whole in conditions for part in sympy.And.make_args(whole)):
            if isinstance(condition, sympy.Ne):
                nonzero.append(value(condition.lhs - condition.rhs))
            elif isinstance(condition, sympy.Le | sympy.Ge):
                nonnegative.append(value(condition.gts - condition.lts))
            elif isinstance(condition, sympy.Lt | sympy.Gt):
                gap = value(condition.gts - condition.lts)
                if gap.is_integer:
                    nonnegative.append(gap - 1)
                else:
                    positive.append(gap)
        return Facts(tuple(positive), tuple(nonnegative), tuple(nonzero))

    def shows_positive(self, value: sympy.Expr) -> bool:
        """Whether a value is surely above 0."""
        return _shows(self, value, strict=True)

    def shows_nonnegative(self, value: sympy.Expr) -> bool:
        """Whether a value is surely 0 or more."""
        return _shows(self, value, strict=False)

    def shows_nonzero(self, value: sympy.Expr) -> bool:
        """Whether no factor of a value can be 0."""
        if value.is_nonzero:
            return True
        factors = sympy.Mul.make_args(sympy.factor(in_gammas(value)))
        return all(self._is_nonzero(factor.as_base_exp()[0]) for factor in factors)

    def _is_nonzero(self, factor: sympy.Expr) -> bool:
        if self.shows_positive(factor) or self.shows_positive(-factor):
            return True
        if isinstance(factor, sympy.gamma):  # Wherever it has a value.
            return True
        return any(sympy.cancel(factor / known).is_Rational for known in self.nonzero)


@lru_cache(maxsize=4096)
def _shows(facts: Facts, value: sympy.Expr, strict: bool) -> bool:
    if value.is_positive or (value.is_nonnegative and not strict):
        return True
    if value.is_number:
        return False
    if value.is_Mul and all(_shows(facts, factor, strict) for factor in value.args):
        return True
    if value.is_Pow and value.exp.is_real and _shows(facts, value.base, strict=True):
        return True
    value = sympy.expand(value).as_content_primitive()[1]
    known = [gap for gap in (*facts.positive, *facts.nonnegative) if gap.free_symbols]
    for count in range(_MOST_FACTS + 1):
        for gaps in combinations(known, count):
            rest = sympy.expand(value - sum(gaps))
            has_margin = not strict or any(gap in facts.positive for gap in gaps)
            if rest.is_nonnegative if has_margin else rest.is_positive:
                return True
    return False
