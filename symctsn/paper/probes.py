"""Further inputs for an expression that is not proved, and may be wrong beyond the instances."""

from collections.abc import Iterator, Sequence
from itertools import combinations, cycle, islice, product
from random import Random

import sympy
from sympy.core.function import AppliedUndef

from symctsn.element.symbols import U, w_max, w_min
from symctsn.paper.formula import Formula, Regime, Values, each, table
from symctsn.paper.instances import SELF_WEIGHTS, WEIGHTS, WIDE
from symctsn.paper.scope import CALLS, Scope, meets
from symctsn.paper.symbols import D, M, N, alpha, box_max, box_min, h, i, j, m, n, r, s, t
from symctsn.piecewise.terms import x

MAX_COUNT = 6
"""The largest degree, size or index that is tried."""

_LEAST, _MOST = 40, 200  # Probes of one formula, before those at the expression's own branches.
_RANGES = (
    SELF_WEIGHTS,
    WEIGHTS + table((w_min, w_max), (-3, 3), ("-1/2", "1/2"), ("-3/2", 4)),
    each(x, (sympy.Rational(half, 2) for half in range(-14, 15))),
)
_INDICES = (
    *(N >= 1, M <= N, U + D <= N, i <= U, i <= alpha, alpha - i <= D, alpha >= 2),
    *(h >= 1, h <= n, h <= t + 1, r <= t, s <= t),
    *((j >= 1) & (j <= last) for last in (m, t + 1)),
    *(*WIDE, w_min <= w_max, box_min < box_max),
)
_GAPS = [sympy.Rational(*pair) for pair in ((1, 3), (5, 2), (1, 40), (7, 1), (6, 5))]
_BESIDE = (sympy.Rational(1, 8), sympy.Rational(1, 1009))
_FAR_COUNTS, _VERY_FAR_COUNTS = range(14), (2, 61, 211)  # The last are too many terms for a sum.
_FAR_REALS = [sign * sympy.Rational(size) for size in ("1/97", 11, "101/7", 53) for sign in (1, -1)]
_FAR_PROBES = 24


def natural_ranges(formula: Formula) -> list[sympy.Basic]:
    """The ranges of the paper's sums, and the order of bounds, for the symbols of a formula."""
    return [rule for rule in _INDICES if rule.free_symbols <= formula.instances[0].keys()]


def draws_from(regime: Regime, filler: Values) -> Iterator[Values]:
    """A few instances of a regime. `filler` gives the symbols that the regime leaves free."""
    gaps = list(sympy.ordered(sympy.Tuple(*regime.values.values()).atoms(sympy.Dummy)))
    for turn in range(len(_GAPS) if gaps else 1):
        chosen = {
            gap: sympy.ceiling(size) if gap.is_integer else size
            for gap, size in zip(gaps, (_GAPS * 3)[turn:], strict=False)
        }
        scope = Scope({**filler, **chosen})
        yield {symbol: scope.value(regime.values.get(symbol, at)) for symbol, at in filler.items()}


def probes(formula: Formula, claim: sympy.Basic, seed: int = 0) -> list[Values]:
    """Inputs in every self-weight regime, at counts up to `MAX_COUNT`, and on both sides of each
    place where the claim branches. They are the same on every run, and the smallest come first."""
    symbols, random = formula.instances[0].keys(), Random(seed)
    domain = [*formula.assumptions, *natural_ranges(formula)]
    counts = [symbol for symbol in symbols if symbol.is_integer]
    on_counts = [rule for rule in domain if rule.free_symbols <= set(counts)]
    rows = list(product(range(MAX_COUNT + 1), repeat=len(counts)))
    random.shuffle(rows)
    grid = [row for row in table(counts, *rows[:2000]) if meets(row, on_counts)]
    tables = [formula.instances, *(one for one in _RANGES if one[0].keys() <= symbols), grid]
    cycles = [cycle(random.sample(list(one), len(one))) for one in tables]
    inputs: list[Values] = [
        {symbol: value for one in cycles for symbol, value in next(one).items()}
        for _ in range(min(max(2 * len(grid), _LEAST), _MOST))
    ]
    inputs = [values for values in inputs if meets(values, domain)]
    starts = [formula.instances[0], formula.instances[-1], *inputs[:6]]
    inputs += [one for one in _at_branches(turns(formula, claim), starts) if meets(one, domain)]
    distinct = {frozenset(values.items()): values for values in inputs}.values()
    return sorted(distinct, key=lambda values: sum(values[count] for count in counts))


def within_reach(formula: Formula, values: Values) -> bool:
    """Whether the true value is quick to find."""
    small = all(value <= MAX_COUNT for symbol, value in values.items() if symbol.is_integer)
    return small and meets(values, [formula.reach])


def far_probes(formula: Formula, expression: sympy.Basic) -> list[Values]:
    """Inputs with larger counts and bounds than any instance has, the smallest first."""
    symbols, random = list(formula.instances[0]), Random(0)
    domain = [*formula.assumptions, *natural_ranges(formula)]
    inputs: list[Values] = []
    for counts in (_FAR_COUNTS, *([] if expression.has(sympy.Sum) else [_VERY_FAR_COUNTS])):
        rows = (
            {
                one: sympy.S(random.choice(counts if one.is_integer else _FAR_REALS))
                for one in symbols
            }
            for _ in range(40 * _FAR_PROBES)
        )
        inside = (row for row in rows if meets(row, domain))
        inputs += islice(inside, _FAR_PROBES)
    distinct = {frozenset(values.items()): values for values in inputs}.values()
    return sorted(distinct, key=lambda values: sum(map(abs, values.values())))


def is_quick(expression: sympy.Basic) -> bool:
    """Whether an expression is quick to evaluate at any input, as it calls nothing slow."""
    calls = expression.atoms(AppliedUndef)
    return all(call.name in CALLS and CALLS[call.name].smooth for call in calls)


def turns(formula: Formula, claim: sympy.Basic) -> list[sympy.Expr]:
    """The quantities on which the claim branches or by which it divides, less the formula's own."""
    own = (line.corrected for line in formula.lines if line.corrected is not None)
    new = _tests(claim) - _tests(sympy.Tuple(*own))
    inputs = formula.instances[0].keys()
    return [one for one in sympy.ordered(new) if one.free_symbols <= inputs and one.is_polynomial()]


def _tests(claim: sympy.Basic) -> set[sympy.Expr]:
    compared = claim.atoms(sympy.Rel, sympy.Max, sympy.Min, sympy.KroneckerDelta)
    gaps = {one - other for node in compared for one, other in combinations(node.args, 2)}
    gaps |= {node.base for node in claim.atoms(sympy.Pow) if node.exp.is_negative}
    return gaps | {node.args[0] for node in claim.atoms(sympy.Heaviside, sympy.sign, sympy.Abs)}


def _at_branches(turning: Sequence[sympy.Expr], starts: Sequence[Values]) -> Iterator[Values]:
    """Each start, with one symbol moved to where a linear quantity is zero, and to either side."""
    for turn, start in product(turning, starts):
        for symbol in filter(turn.has, start):
            line = turn.xreplace({other: at for other, at in start.items() if other != symbol})
            if (slope := line.diff(symbol)).is_Rational and slope != 0:
                root = -line.xreplace({symbol: sympy.S.Zero}) / slope
                if symbol.is_integer:
                    near = [max(sympy.floor(root) + step, sympy.S.Zero) for step in (-1, 0, 1)]
                    # An index may get that far only if the other counts grow with it.
                    yield {k: at * near[-1] if k.is_integer else at for k, at in start.items()}
                else:
                    near = [root, *(root + way * step for step in _BESIDE for way in (-1, 1))]
                yield from ({**start, symbol: at} for at in near if at.is_Rational)
