"""A normal form for sums whose ends are symbols, so that equal sums cancel.

A sum from p to q is F(q + 1) − F(p), where F is an unknown that belongs to the summand. Ranges then
join and split by themselves. Two theorems give F a value at the end of a row of binomials:

    Σ C(n, k)·uᵏ·vⁿ⁻ᵏ = (u + v)ⁿ        Σ (−1)ᵏ·C(n, k)·(a + b·k)ᵈ = 0 for 0 ≤ d < n
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

import sympy
from sympy import Add, Mul, S, expand

_EXP = sympy.Function("exponential", positive=True)  # SymPy would merge the factors of an `exp`.
UNKNOWN_POWER = sympy.Function("power")  # It would merge powers of one base too.


class Partial(sympy.Function):  # type: ignore[misc]
    """`Partial(term, index, end)` is the sum of a term for an index from 0 to `end` − 1."""


def summed(
    body: sympy.Expr, index: sympy.Symbol, first: sympy.Expr, last: sympy.Expr
) -> sympy.Expr:
    """The sum of a body over an index, in the normal form. It needs `last` ≥ `first` − 1."""
    parts = []
    for term in _terms(canonical(body), index):
        constant, varying = _separated(term, index)
        upper, lower = (_partial(varying, index, expand(end)) for end in (last + 1, first))
        parts += [constant * upper, -constant * lower]
    return Add(*parts)


@lru_cache(maxsize=1 << 14)
def canonical(node: sympy.Basic) -> sympy.Basic:
    """An expression with each symbolic power split into irreducible bases, and each sum renewed."""
    if isinstance(node, Partial):
        term, index, end = node.args
        fresh = _fresh_index()
        return summed(term.xreplace({index: fresh}), fresh, S.Zero, end - 1)
    if not node.args:
        return node
    if node.func == sympy.exp:
        parts = (term.as_independent(*_reals(term), as_Add=False) for term in _summands(node.exp))
        return Mul(*(_EXP(rate) ** count for count, rate in parts))
    if node.is_Pow and node.exp.is_integer and not expand(node.exp).is_Integer:
        return _power(canonical(node.base), expand(node.exp))
    arguments: Iterator[sympy.Basic] = map(canonical, node.args)
    if node.is_Function:
        arguments = (expand(one) if isinstance(one, sympy.Expr) else one for one in arguments)
    return node.func(*arguments)


def split_powers(value: sympy.Expr) -> sympy.Expr:
    """The normal form, with uᵃ⁺ᵇ as uᵃ·uᵇ wherever that cannot divide by zero."""

    def split(node: sympy.Expr) -> sympy.Expr:
        if node.is_Add or node.is_Mul:
            return node.func(*map(split, node.args))
        if not node.is_Pow or node.exp.is_Number:
            return split(node.base) ** node.exp if node.is_Pow else node
        parts = [term.as_coeff_Mul() for term in _summands(node.exp)]
        if not (node.base.is_nonzero or all((c * part).is_nonnegative for c, part in parts)):
            return node
        if not (node.base.is_nonnegative or all(count.is_Integer for count, _ in parts)):
            return node  # √(uⁿ) is not the n-th power of √u, if u is negative.
        if node.base == -1 and node.exp.is_integer:
            parts = [(count % 2, part) for count, part in parts]
        return Mul(*(_unknown_power(node.base, part) ** count for count, part in parts))

    return split(canonical(value))


def in_usual_notation(value: sympy.Basic) -> sympy.Basic:
    """An expression of the normal form, with SymPy's own sums and exponentials."""
    if not value.has(Partial, _EXP):
        return value
    value = value.replace(Partial, lambda term, index, end: sympy.Sum(term, (index, 0, end - 1)))
    return value.replace(_EXP, sympy.exp)


def _unknown_power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    return base if exponent == 1 else UNKNOWN_POWER(base, exponent)


def _summands(value: sympy.Expr) -> tuple[sympy.Expr, ...]:
    return tuple(Add.make_args(expand(value)))


def _reals(term: sympy.Expr) -> list[sympy.Symbol]:
    return [symbol for symbol in term.free_symbols if not symbol.is_integer]


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    hidden = {node: sympy.Dummy() for node in base.atoms(sympy.Function)}
    shown = {dummy: node for node, dummy in hidden.items()}
    factors = []
    for factor in Mul.make_args(sympy.factor(base.xreplace(hidden)).xreplace(shown)):
        root, count = factor.as_base_exp()
        way = -1 if count.is_integer and root.could_extract_minus_sign() else 1
        factors += [part ** expand(count * exponent) for part in (S(way), expand(way * root))]
    return Mul(*factors)


def _terms(body: sympy.Expr, index: sympy.Symbol) -> Iterator[sympy.Expr]:
    """The body multiplied out, as far as the index reaches."""
    if body.is_Add and body.has(index):
        for part in body.args:
            yield from _terms(part, index)
    elif body.is_Mul:
        for factors in product(*(list(_terms(factor, index)) for factor in body.args)):
            yield Mul(*factors)
    else:
        yield body


def _separated(term: sympy.Expr, index: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr]:
    """A product as a constant, and a part that varies with the index."""
    constant, varying = term.as_independent(index, as_Add=False)
    powers = {base: expand(exponent) for base, exponent in varying.as_powers_dict().items()}
    for base, exponent in powers.items():
        if base.is_nonzero and not base.has(index):
            fixed, powers[base] = exponent.as_independent(index, as_Add=True)
            constant *= base**fixed
        if base == -1 and (count := powers[base] / index).is_Integer:
            powers[base] = count % 2 * index
    return constant, Mul(*(base**exponent for base, exponent in powers.items()))


def _partial(term: sympy.Expr, index: sympy.Symbol, end: sympy.Expr) -> sympy.Expr:
    """F(end), as F at a place with no whole offset, and the few terms between."""
    if term.is_polynomial(index) and not term.has(Partial):
        return sympy.summation(term, (index, 0, end - 1))
    row = _whole_row(term, index)
    if row and (end - row[0]).is_Integer and end != 0:
        start, value = row
    else:
        start, bound = end - end.as_coeff_Add()[0], _index(_height(term))
        value = Partial(term.xreplace({index: bound}), bound, start) if start != 0 else S.Zero
    offset = int(end - start)
    between = (term.xreplace({index: start + k}) for k in range(min(offset, 0), max(offset, 0)))
    return value + sympy.sign(offset) * Add(*map(canonical, between))


def _whole_row(term: sympy.Expr, index: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr] | None:
    """n + 1 and the sum from 0 to n, if one of the two theorems gives it."""
    factors = Mul.make_args(term)
    rows = [f for f in factors if isinstance(f, sympy.binomial) and f.args[1] == index]
    if len(rows) != 1 or (top := rows[0].args[0]).has(index) or not top.is_nonnegative:
        return None
    rising, falling, constant, others = S.One, S.One, S.One, []
    for base, exponent in (term / rows[0]).as_powers_dict().items():
        slope = sympy.diff(exponent, index)
        if base.has(index) or not slope.is_Integer:
            others.append(base**exponent)
        else:
            rising, falling = rising * base ** max(slope, 0), falling * base ** max(-slope, 0)
            constant *= base ** expand(exponent - slope * index + min(slope, 0) * top)
    if not others:
        return top + 1, canonical(constant * (rising + falling) ** top)
    line, degree = others[0].as_base_exp()
    if isinstance(others[0], Partial) and not others[0].args[2].has(index):  # Swap the two sums.
        inner, bound, end = others[0].args
        fresh = _fresh_index()
        whole = canonical(term / others[0] * inner.xreplace({bound: fresh}))
        if row := _whole_row(whole, index):
            return row[0], summed(row[1], fresh, S.Zero, end - 1)
    elif len(others) == 1 and rising + falling == 0 and _is_low(line, degree, index, top):
        return top + 1, S.Zero
    return None


def _is_low(line: sympy.Expr, degree: sympy.Expr, index: sympy.Symbol, top: sympy.Expr) -> bool:
    """Whether a power is a polynomial in the index, of a degree below `top`."""
    linear = line.is_polynomial(index) and sympy.diff(line, index, 2) == 0
    whole = degree.is_integer and degree.is_nonnegative and not degree.has(index)
    return bool(linear and whole and expand(top - degree).is_positive)


def _height(term: sympy.Expr) -> int:
    return max((_height(inner.args[0]) + 1 for inner in term.atoms(Partial)), default=0)


def _fresh_index() -> sympy.Symbol:
    return sympy.Dummy("k", integer=True)


@cache
def _index(height: int) -> sympy.Symbol:
    """One index for each height of nesting, so that equal sums are equal in form."""
    return _fresh_index()
