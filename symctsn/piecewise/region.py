"""Order symbolic bounds as they are at one point, and keep the inequalities that this assumes.

A derivation that compares its knots only through this module is right wherever each comparison
comes out the same. Those points are its *region*.

The derivation is given `Located` symbols in place of the user's. Each belongs to one region, so a
comparison finds the region from its own operands, and no cache can mix two regions.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import combinations, islice
from typing import TypeVar

import sympy

from symctsn.piecewise.inequalities import Inequality, compare, is_implied, tightest

Value = TypeVar("Value")

_FIRST_STEP = sympy.Rational(1, 2**700)  # Far below the last place of any bound.
_STEP_RATIO = sympy.Rational(1, 2**64)
_MAX_ATTEMPTS = 8


class Located(sympy.Dummy):  # type: ignore[misc]
    """A real symbol that has a value at the point of its `region`."""

    __slots__ = ("region",)
    region: "Region"


class Region:
    """The comparisons that have been made at a point.

    At a border, the region is the one that a very small step from the point leads into. The step
    lowers the symbols that are `falling`, and raises the others, each by far less than the last.
    """

    def __init__(
        self, point: Mapping[sympy.Symbol, sympy.Expr], falling: Collection[sympy.Symbol] = ()
    ) -> None:
        self.located: dict[sympy.Symbol, sympy.Symbol] = {}
        """For each of the point's symbols, the one to derive with."""
        self.originals: dict[sympy.Symbol, sympy.Symbol] = {}
        self.blocked: set[sympy.Symbol] = set()
        """The symbols of any border at which the step leads to the wrong side."""
        self.singular: set[sympy.Symbol] = set()
        """The symbols of any root in the result that is at its branch point."""
        self._point, self._beside = {}, {}
        self._inequalities: dict[Inequality, None] = {}
        self._consequences: list[Inequality] = []
        self._premises: set[object] = set()
        step = _FIRST_STEP
        for symbol, value in point.items():
            located = Located(symbol.name, real=True)
            located.region = self
            self.located[symbol], self.originals[located] = located, symbol
            self._point[located] = value
            self._beside[located] = value - step if symbol in falling else value + step
            step *= _STEP_RATIO

    def at_most(self, a: sympy.Expr, b: sympy.Expr) -> bool:
        """Whether a ≤ b, where a tie may be taken either way."""
        holds = (_order(a, b, self._point) or _order(a, b, self._beside)) <= 0
        self._keep(b - a if holds else a - b, strict=False)
        return holds

    def exceeds(self, a: sympy.Expr, b: sympy.Expr) -> bool:
        """Whether a > b, where it matters that a tie is not."""
        order = _order(a, b, self._point)
        if order == 0 and _order(a, b, self._beside) > 0:
            self.blocked |= (a - b).free_symbols
        self._keep(a - b if order > 0 else b - a, strict=order > 0)
        return order > 0

    def at_point(self, value: sympy.Expr) -> sympy.Expr:
        """A value with the point's numbers put in."""
        return value.xreplace(self._point)

    def note(self, premises: Iterable[sympy.Expr], consequences: Iterable[sympy.Expr]) -> None:
        """Keep each of the `premises` ≥ 0, and learn that the `consequences` are then ≥ 0 too.

        For a self-weight from 4 to b, the premise is b − 4. The consequence is that the levels at
        the two ends stay in order, which no sum of linear inequalities could show.
        """
        for gap in consequences:
            if gap.free_symbols:
                self._consequences.append(Inequality.of(gap, strict=False))
        for premise in premises:
            if premise.free_symbols:
                self._keep(premise, strict=False)
                self._premises.add(Inequality.of(premise, strict=False).terms)

    def condition(self) -> sympy.Basic:
        """The inequalities in the user's symbols, without those that are seen to be implied."""
        kept = tightest(self._inequalities)
        premises = [claim for claim in kept if claim.terms in self._premises]
        others = [claim for claim in kept if claim not in premises]
        for claim in sorted(others, key=lambda inequality: -len(inequality.terms)):
            rest = [other for other in kept if other != claim]
            if is_implied(claim, rest + self._consequences):
                kept.remove(claim)
        # A premise also keeps the square roots in a level real. So it stays while an inequality
        # has such a root, and `subs` then finds the region false before it meets a complex number.
        curved = {symbol for claim in kept for symbol in _nonlinear_symbols(claim)}
        for claim in premises:
            rest = [other for other in kept if other != claim]
            guards_root = any(variable.free_symbols & curved for variable, _ in claim.terms)
            if not guards_root and is_implied(claim, rest):
                kept.remove(claim)
        return sympy.And(*(inequality.as_relation(self.originals) for inequality in kept))

    def _keep(self, gap: sympy.Expr, strict: bool) -> None:
        if gap.free_symbols:
            self._inequalities[Inequality.of(gap, strict)] = None


def _order(a: sympy.Expr, b: sympy.Expr, values: Mapping[sympy.Symbol, sympy.Expr]) -> int:
    return compare(a.xreplace(values), b.xreplace(values))


def _nonlinear_symbols(inequality: Inequality) -> set[sympy.Symbol]:
    parts = (variable for variable, _ in inequality.terms if not variable.is_Symbol)
    return {symbol for part in parts for symbol in part.free_symbols}


def region_of(*values: sympy.Expr) -> Region | None:
    """The region of the symbols in some values, if they are located."""
    for value in values:
        for symbol in value.free_symbols:
            if isinstance(symbol, Located):
                return symbol.region
    return None


def derived_near(
    point: Mapping[sympy.Symbol, sympy.Expr], derive: Callable[[Region], Value]
) -> tuple[Value, Region]:
    """What a derivation gives at a point, and its region.

    On a border, one side may serve better than another, so steps in several directions are tried:

    - Point masses make χ jump at some borders, and such a border belongs to one side only. A step
      to the other side is `blocked`: its region is true, but shrinks to the border itself.
    - On one side a formula may be `singular` at the border. It has a value, but no derivative.
    """

    def attempt(falling: Collection[sympy.Symbol]) -> tuple[Value, Region]:
        region = Region(point, falling)
        return derive(region), region

    def faults(result: tuple[Value, Region]) -> tuple[bool, bool]:
        _, region = result
        return bool(region.blocked), bool(region.singular)

    best = _, first = attempt(())
    doubtful = [
        symbol for symbol in point if first.located[symbol] in first.blocked | first.singular
    ]
    choices = (some for size in range(len(doubtful)) for some in combinations(doubtful, size + 1))
    for falling in islice(choices, _MAX_ATTEMPTS):
        best = min(best, attempt(falling), key=faults)
        if not any(faults(best)):
            break
    return best
