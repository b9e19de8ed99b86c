"""Inequalities among symbolic bounds, and how to drop those that others imply.

Each is taken as linear. A part that is not, such as b² or a logarithm, counts as one more variable.
So an inequality is dropped only if it is implied, though one that is implied may be kept.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, Self

import sympy
from flint import arb

from symctsn.arithmetic.balls import Real, ball, proves_zero
from symctsn.arithmetic.precision import Undecided, decide, working_precision

_QUICK_BITS = 128  # At this precision nearly every comparison is decided.


class Inequality(NamedTuple):
    """Σ factor·variable ≥ `bound`, or > if it is `strict`. The first factor is 1 or −1."""

    terms: tuple[tuple[sympy.Expr, sympy.Rational], ...]
    bound: sympy.Expr
    strict: bool

    @classmethod
    def of(cls, gap: sympy.Expr, strict: bool) -> Self:
        """That an expression with symbols is at least 0, or above it."""
        constant, rest = gap.as_independent(*gap.free_symbols, as_Add=True)
        factors = rest.as_coefficients_dict()
        variables = sorted(factors, key=sympy.default_sort_key)
        scale = abs(factors[variables[0]])
        terms = tuple((variable, factors[variable] / scale) for variable in variables)
        return cls(terms, -constant / scale, strict)

    def as_relation(self, symbols: dict[sympy.Symbol, sympy.Symbol]) -> sympy.Basic:
        """For SymPy, with some symbols replaced. It is `true` if their assumptions imply it."""
        total = sympy.Add(*(factor * variable for variable, factor in self.terms)).xreplace(symbols)
        if self.terms[0][1] > 0:
            return total > self.bound if self.strict else total >= self.bound
        return -total < -self.bound if self.strict else -total <= -self.bound


def compare(a: sympy.Expr, b: sympy.Expr) -> int:
    """The sign of a − b, for two constants. It is 0 only if they are proved equal."""
    if a.is_Rational and b.is_Rational:
        difference = a.p * b.q - b.p * a.q
        return int(difference > 0) - int(difference < 0)
    with working_precision(_QUICK_BITS):
        gap = _quick_ball(a) - _quick_ball(b)
    if gap.contains(0):
        gap = decide(lambda: _difference(a, b))
    return int(gap > 0) - int(gap < 0)


@lru_cache(maxsize=4096)
def _quick_ball(value: sympy.Expr) -> arb:
    with working_precision(_QUICK_BITS):
        return ball(value)


def _difference(a: sympy.Expr, b: sympy.Expr) -> arb:
    try:
        return Real.of(a).minus(Real.of(b))
    except Undecided:
        if proves_zero(a - b):
            return arb(0)
        raise


def tightest(inequalities: Iterable[Inequality]) -> list[Inequality]:
    """Of inequalities that differ only in their bounds, the strongest."""
    strongest: dict[object, Inequality] = {}
    for inequality in inequalities:
        known = strongest.setdefault(inequality.terms, inequality)
        order = compare(inequality.bound, known.bound)
        if order > 0 or (order == 0 and inequality.strict):
            strongest[inequality.terms] = inequality
    return list(strongest.values())


def is_implied(claim: Inequality, premises: Sequence[Inequality]) -> bool:
    """Whether a sum of the premises, with shares that are not negative, proves a claim.

    Linear programming in doubles chooses the premises. The proof is then checked exactly.
    """
    variables = [*dict.fromkeys(name for row in (claim, *premises) for name, _ in row.terms)]

    def column(inequality: Inequality) -> list[sympy.Rational]:
        factors = dict(inequality.terms)
        return [factors.get(variable, sympy.S.Zero) for variable in variables]

    target, columns = column(claim), [column(premise) for premise in premises]
    chosen = _best_premises(target, columns, [premise.bound for premise in premises])
    if not chosen:
        return False
    reduced, pivots = sympy.Matrix([*(columns[i] for i in chosen), target]).T.rref()
    if len(chosen) in pivots:  # No sum of them has the claim's terms.
        return False
    shares = {premises[chosen[pivot]]: reduced[row, -1] for row, pivot in enumerate(pivots)}
    if min(shares.values()) < 0:
        return False
    proved = sympy.Add(*(share * premise.bound for premise, share in shares.items()))
    is_strict = any(premise.strict and share > 0 for premise, share in shares.items())
    margin = compare(proved, claim.bound)
    return margin > 0 or (margin == 0 and (is_strict or not claim.strict))


def _best_premises(
    target: list[sympy.Rational], columns: list[list[sympy.Rational]], bounds: list[sympy.Expr]
) -> list[int]:
    """The columns of the sum that equals the target and has the greatest bound, if there is one."""
    for row, factor in enumerate(target):
        if factor and not any(column[row] * factor > 0 for column in columns):
            return []  # So it always is with one symbol, which then needs no SciPy.
    from scipy.optimize import linprog

    rows = [[*map(float, row)] for row in zip(*columns, strict=True)]
    costs = [-float(_quick_ball(bound)) for bound in bounds]
    solution = linprog(costs, A_eq=rows, b_eq=[*map(float, target)])
    if solution.x is None:
        return []
    return [index for index, share in enumerate(solution.x) if share > 0]
