"""Whatever a user may give for a law."""

from collections.abc import Iterable
from numbers import Number
from typing import TypeAlias

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import NumberLike, PairLike
from symctsn.model.interval import read_bound, read_interval
from symctsn.model.laws.foreign import ScipyDistribution, is_scipy_law, read_scipy_law
from symctsn.model.laws.law import Law, refuse_symbols
from symctsn.model.laws.polynomial import PolynomialLaw
from symctsn.model.laws.uniform import Uniform
from symctsn.piecewise.polynomial import PiecewisePolynomial

LawLike: TypeAlias = Law | PairLike | NumberLike | PiecewisePolynomial | ScipyDistribution
"""A law; a pair, which is uniform; a constant; a density; or a law of SciPy."""


def read_law(value: object, name: str, symbolic: bool = False) -> Law:
    """The law that a user's `LawLike` stands for. Only if `symbolic` may it have symbols."""
    law = _read(value, name)
    if not symbolic:
        refuse_symbols(law._symbols)
    return law


def _read(value: object, name: str) -> Law:
    value = numbers.unwrapped(value)
    if isinstance(value, Law):
        return value
    if isinstance(value, PiecewisePolynomial):
        return PolynomialLaw.read(value, f"the {name} density")
    if is_scipy_law(value):
        return read_scipy_law(value, f"the {name} law")
    if isinstance(value, str | Number | sympy.Expr):
        constant = read_bound(value, f"the {name}", symbolic=True)
        return Uniform._make((constant, constant))
    if not isinstance(value, Iterable):
        raise InputError(
            f"the {name} must be a pair (lower, upper), a number, or a law such as "
            f"symctsn.Normal(0, 1) or scipy.stats.norm(0, 1), not {quote(value)}"
        )
    return Uniform._make(read_interval(value, f"the {name} range", symbolic=True))
