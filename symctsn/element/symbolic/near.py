"""The `near=` argument: a closed form in symbolic bounds, and the region in which it holds."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import sympy
from sympy.core.assumptions import check_assumptions

from symctsn.arithmetic.collected import distinct_parts
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import NumberLike
from symctsn.base.text import printable
from symctsn.element.symbolic.closed_form import Piecewise, closed_form
from symctsn.model.ensemble import Ensemble, symbols_of, with_intervals
from symctsn.model.interval import Interval
from symctsn.model.laws.uniform import Uniform
from symctsn.piecewise.region import Region, derived_near, region_of
from symctsn.piecewise.terms import exceeds
from symctsn.sigmoids.fold_root import FoldRoot

PointLike: TypeAlias = Mapping[Any, NumberLike]
"""A number for each symbol, which is given as itself or by its name."""

Point = dict[sympy.Symbol, sympy.Rational]


def closed_near(
    ensemble: Ensemble, near: object, derive: Callable[[Ensemble], sympy.Expr]
) -> sympy.Expr:
    """The closed form that is derived from an ensemble; if that has symbols, with its region.

    `derive` is given the ensemble in located symbols, and must pass each χ through `as_given`.
    """
    point = _read_point(near, symbols_of(ensemble))
    if not point:
        return closed_form(derive(ensemble))

    def derive_in(region: Region) -> sympy.Expr:
        for symbol, located in region.located.items():
            _keep_assumed_sign(symbol, located)
        return derive(with_intervals(ensemble, lambda ends: _located(ends, point, region)))

    formula, region = derived_near(point, derive_in)
    return Piecewise((closed_form(formula), region.condition()))


def as_given(value: sympy.Expr) -> sympy.Expr:
    """A value in the user's own symbols. Its region is first told of its divisors and its roots."""
    region = region_of(value)
    if region is None:
        return value
    for part in distinct_parts([value]):
        if part.is_Pow and part.exp.is_negative and part.base.is_polynomial():
            _keep_from_zero(part.base, region)
        if _is_at_branch_point(part, region):
            region.singular |= part.free_symbols
    return value.xreplace(region.originals)


def _keep_from_zero(divisor: sympy.Expr, region: Region) -> None:
    if not (exceeds(divisor, sympy.S.Zero) or exceeds(sympy.S.Zero, divisor)):
        shown = printable(str(divisor.xreplace(region.originals)))
        raise InputError(f"the formula divides by {shown}, which is 0 at near; move near")


def _is_at_branch_point(part: sympy.Basic, region: Region) -> bool:
    if isinstance(part, sympy.LambertW | FoldRoot):  # These are rational nowhere else.
        return bool(region.at_point(part).is_Rational)
    return bool(part.is_Pow and not part.exp.is_Integer and region.at_point(part.base) == 0)


def _read_point(near: object, symbols: set[sympy.Symbol]) -> Point:
    """A user's `near`, which must give a number for each of the symbols and for no other."""
    ordered = sorted(symbols, key=sympy.default_sort_key)
    example = "near={" + ", ".join(f"{printable(str(symbol))}: ..." for symbol in ordered) + "}"
    if not isinstance(near, Mapping | None):
        raise InputError(f"near must map symbols to numbers, as in {{b: 10}}, not {quote(near)}")
    point = {}
    for key, given in (near or {}).items():
        symbol = _symbol_named(key, ordered)
        if symbol in point:
            raise InputError(f"near gives {quote(symbol)} twice")
        value = numbers.bound(given, f"the value of {quote(symbol)} in near")
        if check_assumptions(value, symbol) is False:
            raise InputError(
                f"near has {quote(symbol)} = {numbers.plain(value)}, which contradicts what was "
                "assumed of that symbol"
            )
        point[symbol] = value
    if missing := [printable(str(symbol)) for symbol in ordered if symbol not in point]:
        raise InputError(
            f"the closed form needs numbers for {', '.join(missing)}; it differs from one region "
            f"of the bounds to another, so name a point in the region that you want: {example}, "
            "with a number for each symbol"
        )
    return {symbol: point[symbol] for symbol in ordered}


def _symbol_named(key: object, symbols: list[sympy.Symbol]) -> sympy.Symbol:
    """The symbol that is a key, or else the only one with its name."""
    if isinstance(key, sympy.Symbol | str):
        name = key if isinstance(key, str) else key.name
        namesakes = [symbol for symbol in symbols if symbol.name == name]
        if isinstance(key, sympy.Symbol) and key in namesakes:
            return key
        if len(namesakes) == 1:
            return namesakes[0]
        if namesakes:
            raise InputError(f"several symbols are named {quote(name)}; give each itself in near")
    names = ", ".join(printable(str(symbol)) for symbol in symbols) or "none"
    raise InputError(f"near has {quote(key)}, which is no symbol of the ensemble; it has {names}")


def _keep_assumed_sign(symbol: sympy.Symbol, located: sympy.Symbol) -> None:
    """Compare a symbol with 0 if its sign is assumed, so that the region lies on that side."""
    if symbol.is_positive or symbol.is_nonpositive:
        exceeds(located, sympy.S.Zero)
    elif symbol.is_negative or symbol.is_nonnegative:
        exceeds(sympy.S.Zero, located)


def _located(ends: Interval, point: Point, region: Region) -> Interval:
    """An interval in located symbols. Its ends must be in order at the point, and must stay so."""
    at_point = [end.xreplace(point) for end in ends]
    where = ", ".join(f"{symbol} = {numbers.plain(point[symbol])}" for symbol in point)
    subject = printable(f"at {where}, {ends}")
    if not all(sympy.S(end).is_real for end in at_point):
        raise InputError(f"{subject} has an end that is not a real number; move near")
    lower, upper = (end.xreplace(region.located) for end in ends)
    if not isinstance(ends, Uniform):  # An interval of input may shrink to a point.
        if exceeds(lower, upper):
            raise InputError(f"{subject} is reversed; move near")
    elif lower != upper and not exceeds(upper, lower):
        raise InputError(
            f"{subject} is reversed or has no width; move near, or give a constant for that law"
        )
    return type(ends)._make((lower, upper))
