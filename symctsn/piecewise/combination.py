"""Sums and multiples of densities that have no formula."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import sympy
from flint import arb

from symctsn.arithmetic.balls import ball
from symctsn.base import numbers
from symctsn.base.numbers import NumberLike
from symctsn.piecewise.density import Density, read_factor
from symctsn.piecewise.normal import NOTHING, ExactDensity, PiecewiseNormal
from symctsn.piecewise.numerical import from_balls
from symctsn.piecewise.polynomial import PiecewisePolynomial
from symctsn.piecewise.terms import canonical, in_order, require_numbers

Multiple = tuple[Density, sympy.Expr]
"""A density, and the factor that it is multiplied by."""


class Implicit(Density):
    """A density that has values, but no formula."""

    @property
    @abstractmethod
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        """An interval outside which it vanishes."""

    @property
    def _multiples(self) -> tuple[Multiple, ...]:
        """The multiples of densities whose sum it is."""
        return ((self, sympy.S.One),)

    @property
    def _has_continuous_part(self) -> bool:
        """Whether it has more than point masses."""
        return True

    def _plus(self, other: Density) -> Density:
        more = other._multiples if isinstance(other, Implicit) else [(other, sympy.S.One)]
        return _combined([*self._multiples, *more])

    def __mul__(self, factor: NumberLike) -> Density:
        scale = read_factor(factor)
        return _combined((density, own * scale) for density, own in self._multiples)

    def lambdify(self, module: str = "numpy") -> Callable[[Any], Any]:
        return from_balls(lambda at: ball(self(at)) if at.is_finite else arb(0), module)

    def _continuous_rows(self) -> list[tuple[Any, ...]]:
        return [("no formula", *self.support, None)] if self._has_continuous_part else []

    def __repr__(self) -> str:
        lines = []
        if self._has_continuous_part:
            lower, upper = map(numbers.plain, self.support)
            lines.append(
                f"a density with normal parts for {lower} ≤ x < {upper}; call it for its values"
            )
        lines += [f"point mass {mass} at x = {at}" for at, mass in self.atoms.items()]
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Combination(Implicit):
    """A sum of multiples of densities, some of which have no formula."""

    _parts: frozenset[Multiple]

    @property
    def _multiples(self) -> tuple[Multiple, ...]:
        return tuple(self._parts)

    @property
    def atoms(self) -> Mapping[sympy.Expr, sympy.Expr]:
        masses = {}
        for at in in_order(at for density, _ in self._parts for at in density.atoms):
            mass = sympy.Add(*(factor * part.atoms.get(at, 0) for part, factor in self._parts))
            if canonical(mass) != 0:
                masses[at] = mass
        return MappingProxyType(masses)

    @property
    def support(self) -> tuple[sympy.Expr, sympy.Expr]:
        """The smallest interval outside which every part vanishes."""
        ends = in_order(end for density, _ in self._parts for end in density.support or ())
        return ends[0], ends[-1]

    def __call__(self, at: NumberLike) -> sympy.Expr:
        return self._sum(lambda density: density(at))

    def _between(self, start: sympy.Expr, end: sympy.Expr) -> sympy.Expr:
        return self._sum(lambda density: density._between(start, end))

    def _moment(self, k: int) -> sympy.Expr:
        return canonical(self._sum(lambda density: density._moment(k)))

    def _landmarks(self) -> list[float]:
        return [at for density, _ in self._parts for at in density._landmarks()]

    def _sum(self, quantity: Callable[[Density], sympy.Expr]) -> sympy.Expr:
        """A quantity that is linear in the density, from its value for each part."""
        return sympy.Add(*(factor * quantity(density) for density, factor in self._parts))


def _combined(multiples: Iterable[Multiple]) -> Density:
    """The sum, in one form: like parts are added, and so are all that have a formula."""
    formula: ExactDensity = NOTHING
    factors = defaultdict[Density, sympy.Expr](lambda: sympy.S.Zero)
    for density, factor in multiples:
        require_numbers(factor.free_symbols, "a density with no formula", "give a number")
        if isinstance(density, PiecewisePolynomial | PiecewiseNormal):
            formula += density * factor
        else:
            factors[density] = canonical(factors[density] + factor)
    parts = [(density, factor) for density, factor in factors.items() if factor != 0]
    if not parts:
        return formula
    if formula != NOTHING:
        parts.append((formula, sympy.S.One))
    (first, factor), *others = parts
    return Combination(frozenset(parts)) if others or factor != 1 else first
