"""Exact arithmetic on closed forms, which keeps them collected by their constants.

A closed form is a polynomial in a few *constants*, such as logarithms and values of Lambert's W,
and in their reciprocals. Its coefficients are fractions in square roots and in the user's symbols.
FLINT does the arithmetic on those, since SymPy's `expand` and `collect` would take minutes.
"""

import math
import operator
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import compress
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx

from symctsn.arithmetic.balls import from_fmpq, to_fmpq
from symctsn.base.errors import LimitError

Monomial = tuple[tuple[int, int], ...]
"""A product of constants: the number of each, ascending, with its power, which may be negative."""

_MAX_WORK = 1_000_000  # Products of two machine words that `shortest` may form: about 0.2 s.
_MAX_MONOMIALS = 150  # Past this a form has too many constants to be worth collecting.
_WORK_PER_PRODUCT = 40  # So many take as long as one product of polynomials does in Python.


def collected(expression: sympy.Expr) -> sympy.Expr:
    """An equal expression, with one term for each product of constants.

    >>> log, root = sympy.log(2), sympy.sqrt(3)
    >>> collected((log + root) ** 2 - log * (log - 2))
    3 + 2*(1 + sqrt(3))*log(2)
    """
    return Algebra([expression]).read(expression).as_expr()


def shortest(expression: sympy.Expr) -> sympy.Expr:
    """An expression collected, if that makes it shorter and is quickly done; or else as it is."""
    try:
        other = Algebra([expression], is_limited=True).read(expression).as_expr()
    except LimitError:
        return expression

    @cache
    def length(part: sympy.Expr) -> float:
        """Roughly the characters that it prints as."""
        if part.is_Rational:
            return 1 + math.log10((abs(part.p) + 1) * part.q)
        return 2 + sum(map(length, part.args))

    return min(expression, other, key=length)


class Algebra:
    """The closed forms in the symbols and square roots that some expressions have.

    If it `is_limited`, it raises `LimitError` once a form is too long or has taken too much work.
    """

    def __init__(self, expressions: Iterable[sympy.Expr], is_limited: bool = False) -> None:
        self._work_left = _MAX_WORK if is_limited else math.inf
        self.max_monomials = _MAX_MONOMIALS if is_limited else math.inf
        parts = distinct_parts(expressions)
        symbols = sympy.ordered(part for part in parts if part.is_Symbol)
        radicands = [*sympy.ordered({part.base for part in parts if _is_square_root(part)})]
        # The roots come first, so that a remainder by root² − radicand removes their squares.
        self._variables = [*(sympy.Pow(base, sympy.S.Half) for base in radicands), *symbols]
        self.context = fmpq_mpoly_ctx.get(("v", len(self._variables)))
        self.one = self.context.constant(1)
        generators = self.context.gens()
        self._known = {
            variable: Form(self, {(): generator}, self.one)
            for variable, generator in zip(self._variables, generators, strict=True)
        }
        self._constants: list[sympy.Expr] = []
        self._relations: list[Any] = []
        for radicand, root in zip(radicands, generators, strict=False):
            self._relations.append(root**2 - self.read(radicand).numerators[()])

    def read(self, expression: sympy.Expr) -> "Form":
        """The form of an expression. Whatever is no sum, product or power is a constant."""
        if expression not in self._known:
            self._known[expression] = self._read(expression)
        return self._known[expression]

    def _read(self, expression: sympy.Expr) -> "Form":
        if expression.is_Rational:
            return Form(self, {(): self.context.constant(to_fmpq(expression))}, self.one)
        if expression.is_Add:
            return self.total(map(self.read, expression.args))
        if expression.is_Mul:
            return self._product_of(map(self.read, expression.args))
        if _is_square_root(expression) and expression.exp != sympy.S.Half:
            return self.read(sympy.sqrt(expression.base)) ** int(expression.exp.p)
        if expression.is_Pow and expression.exp.is_Integer:
            base = self.read(expression.base)
            if expression.exp > 0 or len(base.numerators) == 1:
                return base ** int(expression.exp)
        self._constants.append(expression)
        return Form(self, {((len(self._constants) - 1, 1),): self.one}, self.one)

    def _product_of(self, forms: Iterable["Form"]) -> "Form":
        product, *others = forms
        for other in others:
            product *= other
        return product

    def total(self, forms: Iterable["Form"]) -> "Form":
        """The sum of some forms."""
        forms = list(forms)
        denominator = self.one
        for form in forms:
            if form.denominator != denominator:
                denominator *= form.denominator / denominator.gcd(form.denominator)
        numerators: dict[Monomial, Any] = defaultdict(int)
        for form in forms:
            scale = denominator / form.denominator
            for monomial, numerator in form.numerators.items():
                numerators[monomial] += numerator * scale
        return Form(self, numerators, denominator)

    def product(self, first: Any, second: Any) -> Any:
        """The product of two numerators, with no square of a root left in it."""
        self._work_left -= _WORK_PER_PRODUCT + _words(first) * _words(second)
        if self._work_left < 0:
            raise LimitError("the closed form has too many terms to collect")
        product = first * second
        for relation in self._relations:
            product %= relation
        return product

    def by_surds(self, numerator: Any) -> list[Any]:
        """A numerator in parts, each a surd times a polynomial with rational coefficients.

        Given a positive symbol, SymPy spends minutes on the sign of a polynomial that has others.
        A numerator with no symbols stays whole.
        """
        is_surd = [variable.is_number for variable in self._variables]
        if not any(compress(numerator.degrees(), map(operator.not_, is_surd))):
            return [numerator]
        parts: dict[tuple[int, ...], dict[Any, fmpq]] = defaultdict(dict)
        for powers, coefficient in numerator.terms():
            parts[tuple(compress(powers, is_surd))][powers] = coefficient
        return [*map(self.context.from_dict, parts.values())]

    def term(self, monomial: Monomial, numerator: Any, denominator: Any) -> sympy.Expr:
        """One term for SymPy, in its lowest terms. A plain polynomial is not factored."""
        if not monomial and denominator.is_one():
            return self._polynomial(numerator)
        common = numerator.gcd(denominator)
        factors = [self._constants[number] ** power for number, power in monomial]
        for polynomial, sign in ((numerator / common, 1), (denominator / common, -1)):
            content, irreducibles = polynomial.factor()
            factors.append(from_fmpq(content) ** sign)
            factors += [self._polynomial(part) ** (sign * power) for part, power in irreducibles]
        return sympy.Mul(*factors)

    def _polynomial(self, polynomial: Any) -> sympy.Expr:
        terms = []
        for powers, coefficient in polynomial.terms():
            pairs = zip(self._variables, map(int, powers), strict=True)
            terms.append(sympy.Mul(from_fmpq(coefficient), *(base**k for base, k in pairs if k)))
        return sympy.Add(*terms)


class Form:
    """Σ numerator · monomial / denominator, where those are FLINT's polynomials."""

    __slots__ = ("algebra", "denominator", "numerators")

    def __init__(self, algebra: Algebra, numerators: dict[Monomial, Any], denominator: Any) -> None:
        self.algebra, self.denominator = algebra, denominator
        self.numerators = {monomial: value for monomial, value in numerators.items() if value}
        if len(self.numerators) > algebra.max_monomials:
            raise LimitError("the closed form has too many constants to collect")

    def __add__(self, other: "Form") -> "Form":
        return self.algebra.total([self, other])

    def __mul__(self, other: "Form") -> "Form":
        numerators: dict[Monomial, Any] = defaultdict(int)
        for monomial, numerator in self.numerators.items():
            for other_monomial, other_numerator in other.numerators.items():
                product = self.algebra.product(numerator, other_numerator)
                numerators[_times(monomial, other_monomial)] += product
        return Form(self.algebra, numerators, self.denominator * other.denominator)

    def scaled(self, factor: fmpq | int) -> "Form":
        """The product with a rational number."""
        numerators = {monomial: value * factor for monomial, value in self.numerators.items()}
        return Form(self.algebra, numerators, self.denominator)

    def __pow__(self, exponent: int) -> "Form":
        """A whole power. It may be negative only if there is a single monomial."""
        base = self
        if exponent < 0:
            ((monomial, numerator),) = self.numerators.items()
            reciprocal = tuple((number, -power) for number, power in monomial)
            scale = numerator.leading_coefficient()
            base = Form(self.algebra, {reciprocal: self.denominator / scale}, numerator / scale)
        power = self.algebra.read(sympy.S.One)
        for _ in range(abs(exponent)):
            power *= base
        return power

    def as_expr(self) -> sympy.Expr:
        """The form for SymPy."""
        terms = (
            self.algebra.term(monomial, part, self.denominator)
            for monomial, numerator in self.numerators.items()
            for part in self.algebra.by_surds(numerator)
        )
        return sympy.Add(*terms)


def distinct_parts(expressions: Iterable[sympy.Basic]) -> set[sympy.Basic]:
    """Every part of some expressions. Unlike SymPy's `atoms`, it visits a repeated part once."""
    parts, waiting = set(), list(expressions)
    while waiting:
        part = waiting.pop()
        if part not in parts:
            parts.add(part)
            waiting += part.args
    return parts


def _is_square_root(part: sympy.Basic) -> bool:
    """Whether it is an odd power of the square root of a polynomial with rational coefficients."""
    if not (part.is_Pow and part.exp.is_Rational and part.exp.q == 2):
        return False
    return all(map(_is_polynomial_step, distinct_parts([part.base])))


def _is_polynomial_step(part: sympy.Basic) -> bool:
    if part.is_Pow:
        return bool(part.exp.is_Integer and part.exp > 0)
    return bool(part.is_Rational or part.is_Symbol or part.is_Add or part.is_Mul)


def _words(polynomial: Any) -> int:
    """Roughly the machine words in its coefficients."""
    return int(len(polynomial) * (1 + polynomial.leading_coefficient().height_bits() // 64))


def _times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    powers = dict(first)
    for number, power in second:
        powers[number] = powers.get(number, 0) + power
    return tuple(sorted((number, power) for number, power in powers.items() if power))
