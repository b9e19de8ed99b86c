"""Evaluate a printed formula the way a reader would, on numbers or on symbols of known sign.

Only the branch that applies is evaluated, an empty sum is 0, and anything to the power 0 is 1.
A term whose binomial is 0 is left out.
An integral, or a sum with symbolic ends, is split wherever a branch changes inside its range.

Each rule is applied only where its side conditions are shown. Otherwise it raises `Undecidable`.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import pairwise
from operator import eq, ge, gt, le, lt, ne
from random import Random
from typing import Any, NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from symctsn.paper.facts import Facts
from symctsn.paper.formula import Values
from symctsn.paper.integration import integrate
from symctsn.paper.log import Log
from symctsn.paper.normal_form import Undecidable, apply, is_positive, nudged, power, sign_of
from symctsn.paper.sums import summed
from symctsn.paper.symbols import ABBREVIATIONS
from symctsn.piecewise.boxes import box, point_mass
from symctsn.piecewise.polynomial import PiecewisePolynomial, from_terms
from symctsn.piecewise.terms import x

MAX_SUM_TERMS = 1000
"""Terms of one sum that is written out. A longer one leaves the verdict unknown."""

SPIKE = sympy.Symbol("delta(0)", positive=True)
"""The height of a unit point mass, where a density is read at the mass itself."""

_ORDERS: dict[str, Callable[[int, int], bool]] = {
    "<": lt,
    "<=": le,
    "==": eq,
    "!=": ne,
    ">=": ge,
    ">": gt,
}
_GROWING = sympy.Dummy("n", positive=True)

# The functions that a proof takes: those that always have a value, and those that do above a bound.
_EVERYWHERE = (sympy.exp, sympy.erf, sympy.erfc, sympy.acosh, sympy.binomial, sympy.hyper)
_ABOVE = {sympy.log: 0, sympy.gamma: 0, sympy.beta: 0, sympy.factorial: -1}

_WRITTEN_OUT = "Write out the sum"
_NORMAL_FORM = (
    "Put the sum in normal form. Any whole row of binomials is summed, by the binomial theorem or "
    "as a finite difference"
)


class Undefined(Exception):
    """The expression has no value here."""


class Call(NamedTuple):
    """A function of the paper. `meaning` takes a scope and the arguments, evaluated unless raw.

    A `smooth` one has no branches.
    """

    latex: str
    meaning: Callable[..., sympy.Expr]
    raw: bool = False
    smooth: bool = False


CALLS: dict[str, Call] = {}


class _Split(Exception):
    """A branch changes at `args[1]`, inside the stretch of the variable `args[0]`."""


class _Stretch(NamedTuple):
    variable: sympy.Symbol
    start: sympy.Expr
    end: sympy.Expr
    masses: set[sympy.Expr]
    ordered: bool = True  # Whether `start` is known to come first.


@dataclass(frozen=True)
class Scope:
    """Values for symbols, and the stretches that variables of integration range over.

    A scope that is `proving` takes no decimals. With `facts`, every part of an expression must be
    shown to have a value. A `log` records the outermost steps. With `nudges`, it moves each
    decimal by as much as it may be wrong, which shows what that does to the result.
    """

    values: Values
    opaque: Collection[Any] = ()
    stretches: tuple[_Stretch, ...] = ()
    proving: bool = False
    facts: Facts | None = None
    log: Log | None = None
    nudges: Random | None = None

    def given(self, values: Values) -> "Scope":
        """This scope with more values."""
        return replace(self, values={**self.values, **values})

    def value(self, node: sympy.Basic) -> Any:
        """An expression's value, or a condition's truth."""
        if node.is_Symbol:
            if node in ABBREVIATIONS:
                return self.value(ABBREVIATIONS[node])
            return self.values.get(node, node)
        if isinstance(node, AppliedUndef):
            call = CALLS.get(node.name)
            if call and node.func not in self.opaque:
                return self._call(call, node)
        elif form := _FORMS.get(type(node)):
            return form(self, *node.args)
        elif node.is_Relational:
            return sympy.true if self._relation(node) else sympy.false
        if not node.args:
            return node
        arguments = [self.value(part) for part in node.args]
        if self.facts is not None and node.is_Function and not isinstance(node, AppliedUndef):
            self._check_arguments(node.func, arguments)
        return apply(node.func, *arguments)

    def sign(self, value: sympy.Expr) -> int:
        """The sign of a value, which must be the same all over the current stretches."""
        if value.is_Rational:
            return int((value.p > 0) - (value.p < 0))
        for stretch in reversed(self.stretches):
            if value.has(stretch.variable) and not value.is_infinite:
                slope, root = _line(value, stretch.variable)
                if slope == 0:
                    return self.sign(root)
                if not stretch.ordered:
                    raise Undecidable("an integral has a branch, and its limits may cross")
                if self._clears(stretch.start - root, stretch):
                    return self.sign(slope)
                if self._clears(root - stretch.end, stretch):
                    return -self.sign(slope)
                raise _Split(stretch.variable, root)
        return sign_of(value)

    def read(self, law: PiecewisePolynomial, at: sympy.Expr) -> sympy.Expr:
        """A piecewise polynomial at a value, point masses included."""
        spikes = sum(mass * self._spike(at - place) for place, mass in law.atoms.items())
        for start, end, polynomial in law.pieces:
            if self.sign(at - start) >= 0 > self.sign(at - end):
                return spikes + polynomial.as_expr().xreplace({x: at})
        return sympy.S.Zero + spikes

    def law(self, expression: sympy.Expr) -> PiecewisePolynomial:
        """An expression in `x` as a piecewise polynomial."""
        values = {symbol: at for symbol, at in self.values.items() if symbol != x}
        outer = [stretch.variable for stretch in self.stretches]
        if any(at.has(*outer) for at in values.values()):
            raise Undecidable("a convolution depends on a variable of integration")
        return _law(expression, frozenset(values.items()))

    def pieces(
        self,
        body: sympy.Expr,
        symbol: sympy.Symbol,
        start: sympy.Expr,
        end: sympy.Expr,
        ordered: bool = True,
    ) -> tuple[list[tuple[_Stretch, sympy.Expr]], Mapping[sympy.Expr, sympy.Expr]]:
        """The body on each stretch where it is smooth, and its point masses, ends included."""
        variable, places = _variable(len(self.stretches), False), set[sympy.Expr]()

        def split(start: sympy.Expr, end: sympy.Expr) -> Iterator[tuple[_Stretch, sympy.Expr]]:
            stretch = _Stretch(variable, start, end, places, ordered)
            try:
                smooth_body = self._along(symbol, stretch).value(body)
            except _Split as request:
                if request.args[0] != variable:
                    raise
                yield from split(start, request.args[1])
                yield from split(request.args[1], end)
            else:
                yield stretch, smooth_body

        smooth = list(split(start, end))
        inside = (at for at in places if self.sign(at - start) >= 0 >= self.sign(at - end))
        return smooth, {at: _mass(self._at(body, symbol, at)) for at in inside}

    def _along(self, symbol: sympy.Symbol, stretch: _Stretch) -> "Scope":
        inside = self.given({symbol: stretch.variable})
        return replace(inside, stretches=(*self.stretches, stretch), log=None)

    def _record(self, rule: str, *parts: sympy.Basic) -> None:
        if self.log:
            self.log.record(rule, *parts)

    def _mind_decimals(self, value: sympy.Basic) -> sympy.Basic:
        if self.proving and value.has(sympy.Float):
            raise Undecidable("a part of it is known only in decimals")
        if self.nudges is not None:
            decimals = sympy.ordered(value.atoms(sympy.Float))
            return value.xreplace({part: nudged(part, self.nudges) for part in decimals})
        return value

    def _call(self, call: Call, node: AppliedUndef) -> sympy.Basic:
        """A raw call works on its arguments. Any other is a definition, and needs no checks."""
        if call.raw:
            return self._mind_decimals(call.meaning(self, *node.args))
        arguments = [self.value(part) for part in node.args]
        value = self._mind_decimals(call.meaning(replace(self, facts=None, log=None), *arguments))
        self._record(f"The definition of {node.name}", node.func(*arguments), value)
        return value

    def _shows_positive(self, value: sympy.Expr) -> bool:
        with suppress(Undecidable):
            if self.positive(value):
                return True
        return self.facts is not None and self.facts.shows_positive(value)

    def _check_arguments(self, function: Any, arguments: list[sympy.Expr]) -> None:
        """Stop at a function that may have no value, as Γ has none at 0."""
        if function in _EVERYWHERE:
            return
        if function not in _ABOVE:
            raise Undecidable(f"there is no rule for {function.__name__}")
        if not all(self._shows_positive(at - _ABOVE[function]) for at in arguments):
            raise Undecidable(f"the argument of {function.__name__} may leave its range")

    def _check_power(self, base: sympy.Expr, exponent: sympy.Expr) -> None:
        """Stop at a power that may divide by zero."""
        least = exponent + 1 if exponent.is_integer else exponent
        if self.facts is None or base.is_nonzero or self._shows_positive(least):
            return
        if not (self.facts.shows_nonzero(base) or self._shows_positive(base)):
            raise Undecidable("it may divide by zero")

    def _clears(self, margin: sympy.Expr, stretch: _Stretch) -> bool:
        """Whether a root is outside a stretch. An integral does not mind one at its very end."""
        return self.positive(margin) if stretch.variable.is_integer else self.sign(margin) >= 0

    def positive(self, value: sympy.Expr) -> bool:
        """Whether a value is known to be positive all over the current stretches."""
        for variable, start, end, *_ in reversed(self.stretches):
            if value.has(variable):
                _line(value, variable)  # Only a linear function is least at an end.
                return all(self.positive(value.xreplace({variable: at})) for at in (start, end))
        return is_positive(value)

    def _spike(self, value: sympy.Expr) -> sympy.Expr:
        for stretch in reversed(self.stretches):
            if value.has(stretch.variable):
                slope, root = _line(value, stretch.variable)
                if abs(slope) != 1 or stretch.variable.is_integer or not stretch.ordered:
                    raise Undecidable("the weight or the place of a point mass is open")
                stretch.masses.add(root)
                return sympy.S.Zero
        return sympy.S.Zero if self.sign(value) else SPIKE

    def _relation(self, node: sympy.Rel) -> bool:
        gap = self.value(node.lhs) - self.value(node.rhs)
        try:
            return _ORDERS[node.rel_op](self.sign(gap), 0)
        except Undecidable:
            if {"<=": gap.is_nonpositive, ">=": gap.is_nonnegative}.get(node.rel_op):
                return True
            raise

    def _at(self, expression: sympy.Expr, symbol: sympy.Symbol, at: sympy.Expr) -> sympy.Expr:
        return replace(self.given({symbol: at}), log=None).value(expression)

    def _antiderivative_at(self, *given: sympy.Expr) -> sympy.Expr:
        return replace(self, facts=None)._at(*given)

    def _holds(self, condition: sympy.Basic) -> bool:
        return bool(self.value(condition))

    def _piecewise(self, *branches: sympy.Basic) -> sympy.Expr:
        for expression, condition in branches:
            if self._holds(condition):
                self._record("Take the first case that applies", condition)
                return self.value(expression)
        raise Undefined

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        if (exponent := self.value(exponent)) == 0:
            return sympy.S.One
        if (base := self.value(base)) == 0 and exponent.is_negative:
            raise Undefined
        self._check_power(base, exponent)
        return power(base, exponent)

    def _product(self, *factors: sympy.Expr) -> sympy.Expr:
        ways = (self.value(factor) for factor in factors if isinstance(factor, sympy.binomial))
        return sympy.S.Zero if 0 in ways else apply(sympy.Mul, *map(self.value, factors))

    def _extreme(self, way: int, parts: tuple[sympy.Expr, ...]) -> sympy.Expr:
        best, *others = map(self.value, parts)
        for other in others:
            if other != best and way * self.sign(other - best) > 0:
                best = other
        return best

    def _sum(self, term: sympy.Expr, *ranges: sympy.Tuple) -> sympy.Expr:
        if not ranges:
            return self.value(term)
        *inner, (index, *ends) = ranges
        first, last = map(self.value, ends)
        total = self._run(lambda scope: scope._sum(term, *inner), index, first, last)
        if self.log:
            rule = _WRITTEN_OUT if (last - first).is_Integer else _NORMAL_FORM
            self._record(rule, sympy.Sum(term, *ranges), total)
        return total

    def _finite_product(self, factor: sympy.Expr, *ranges: sympy.Tuple) -> sympy.Expr:
        if not ranges:
            return self.value(factor)
        *inner, (index, *ends) = ranges
        first, last = map(self.value, ends)
        if not (steps := sympy.expand(last - first)).is_Integer or steps >= MAX_SUM_TERMS:
            raise Undecidable("there is no rule for a product of any length")
        scopes = (self.given({index: first + k}) for k in range(steps + 1))
        return sympy.Mul(*(scope._finite_product(factor, *inner) for scope in scopes))

    def _run(
        self, term: Callable[["Scope"], sympy.Expr], index: sympy.Symbol, *ends: sympy.Expr
    ) -> sympy.Expr:
        first, last = ends
        if (steps := sympy.expand(last - first)).is_Integer:
            if steps >= MAX_SUM_TERMS:
                raise Undecidable
            quiet = replace(self, log=None)
            return sympy.Add(*(term(quiet.given({index: first + k})) for k in range(steps + 1)))
        if self.positive(-steps):
            return sympy.S.Zero
        if not (first.is_integer and last.is_integer and self.positive(steps + 2)):
            raise Undecidable("the limits of a sum may cross")
        stretch = _Stretch(_variable(len(self.stretches), True), first, last, set())
        try:
            return summed(term(self._along(index, stretch)), stretch.variable, first, last)
        except _Split as request:
            if request.args[0] != stretch.variable:
                raise
            cuts = [first, *_cuts(request.args[1]), last + 1]
        if not all(self.positive(end - start + 1) for start, end in pairwise(cuts)):
            raise Undecidable
        return sympy.Add(*(self._run(term, index, start, end - 1) for start, end in pairwise(cuts)))

    def _integral(self, body: sympy.Expr, *ranges: sympy.Tuple) -> sympy.Expr:
        *inner, (symbol, *ends) = ranges
        if len(ends) != 2:
            raise Undecidable
        start, end = map(self.value, ends)
        way = self._direction(start, end)
        if way == -1:
            start, end = end, start
        if inner:
            body = sympy.Integral(body, *inner)
        smooth, masses = self.pieces(body, symbol, start, end, ordered=way is not None)
        parts = [integrate(part, *stretch[:3], self._antiderivative_at) for stretch, part in smooth]
        total = self._mind_decimals((way or 1) * sympy.Add(*parts, *masses.values()))
        if self.log:
            pieces = [
                sympy.Integral(part.xreplace({at.variable: symbol}), (symbol, at.start, at.end))
                for at, part in smooth
            ]
            split = (way or 1) * sympy.Add(*pieces, *masses.values(), evaluate=False)
            if len(pieces) > 1:
                self._record("Split the integral where a branch changes", split)
            for piece, part in zip(pieces, parts, strict=True):
                self._record("Integrate", piece, part)
        return total

    def _direction(self, start: sympy.Expr, end: sympy.Expr) -> int | None:
        """1 if the limits of an integral are in order, −1 if reversed, and `None` if unknown."""
        gap = end - start
        if gap.is_extended_nonnegative:
            return 1
        try:
            return self.sign(gap) or 1
        except Undecidable:
            return 1 if self.facts and self.facts.shows_nonnegative(gap) else None

    def _limit(self, body: sympy.Expr, symbol: sympy.Symbol, at: sympy.Expr, _: Any) -> sympy.Expr:
        if at != sympy.oo or self.proving:
            raise Undecidable("there is no rule for this limit")
        return _at_infinity(self._at(body, symbol, _GROWING))


def _mass(value: sympy.Expr) -> sympy.Expr:
    """The integral across a point, of what has a value there: one factor δ(0) goes."""
    return sympy.expand_mul((value - value.xreplace({SPIKE: sympy.S.Zero})) / SPIKE)


def meets(values: Values, domain: Sequence[sympy.Basic]) -> bool:
    """Whether values may lie in a domain. Symbols that leave it open only widen a proof."""
    for condition in domain:
        try:
            if not Scope(values).value(condition):
                return False
        except Undecidable:
            continue
    return True


@lru_cache(maxsize=4096)
def _line(value: sympy.Expr, variable: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr]:
    """The slope and the root of a linear function; for a constant, 0 and the constant."""
    offset, rest = sympy.expand(value).as_independent(variable, as_Add=True)
    if (slope := sympy.expand(rest / variable)).has(variable):
        raise Undecidable("a branch changes where a curve crosses zero, and not a line")
    return slope, offset if slope == 0 else -offset / slope


@cache
def _variable(depth: int, whole: bool) -> sympy.Symbol:
    """One variable for each depth of nesting, so that repeated work is found in the caches."""
    return sympy.Dummy("k", integer=True) if whole else sympy.Dummy(f"u{depth}", real=True)


def _cuts(root: sympy.Expr) -> list[sympy.Expr]:
    """The whole numbers at which a run of indices starts anew, on passing a root."""
    reals = {symbol: sympy.S.One for symbol in root.free_symbols if not symbol.is_integer}
    whole = sympy.floor(sympy.expand(sympy.cancel(root).xreplace(reals)))
    if whole.is_integer and not whole.has(sympy.floor):
        if sign_of(root - whole) == 0:
            return [whole, whole + 1]
        if is_positive(root - whole) and is_positive(whole + 1 - root):
            return [whole + 1]
    raise Undecidable


@lru_cache(maxsize=64)
def _at_infinity(sequence: sympy.Expr) -> sympy.Expr:
    return sympy.limit(sequence, _GROWING, sympy.oo)


@lru_cache(maxsize=4096)
def _law(expression: sympy.Expr, values: frozenset[Any]) -> PiecewisePolynomial:
    smooth, masses = Scope(dict(values)).pieces(expression, x, -sympy.oo, sympy.oo)
    law = sum((point_mass(at) * mass for at, mass in masses.items()), from_terms([]))
    for (variable, start, end, *_), body in smooth:
        if sympy.expand(body) != 0:
            if start.is_infinite or end.is_infinite or not body.is_polynomial(variable):
                raise Undecidable
            for (degree,), factor in sympy.Poly(body, variable).terms():
                law += box(start, end, degree) * factor
    return law


_FORMS: dict[type, Any] = {
    sympy.Piecewise: Scope._piecewise,
    sympy.Mul: Scope._product,
    sympy.Pow: Scope._power,
    sympy.Sum: Scope._sum,
    sympy.Product: Scope._finite_product,
    sympy.Integral: Scope._integral,
    sympy.Limit: Scope._limit,
    sympy.Max: lambda scope, *parts: scope._extreme(1, parts),
    sympy.Min: lambda scope, *parts: scope._extreme(-1, parts),
    sympy.Abs: lambda scope, part: scope._extreme(1, (part, -part)),
    sympy.And: lambda scope, *parts: sympy.S(all(map(scope._holds, parts))),
    sympy.Or: lambda scope, *parts: sympy.S(any(map(scope._holds, parts))),
    sympy.sign: lambda scope, part: sympy.Integer(scope.sign(scope.value(part))),
    sympy.Heaviside: lambda scope, part, tie: sympy.Heaviside(scope.sign(scope.value(part)), tie),
    sympy.KroneckerDelta: lambda scope, a, b: sympy.Integer(not scope.sign(scope.value(a - b))),
    sympy.DiracDelta: lambda scope, part: scope._spike(scope.value(part)),
}
