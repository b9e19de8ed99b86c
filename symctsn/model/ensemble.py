"""The ranges from which a network's parameters are drawn."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.piecewise.terms import at_most
from symctsn.sigmoids.sigmoid import Sigmoid, read_sigmoid


@stored
class Range(NamedTuple):
    """A closed interval with exact ends, which may coincide."""

    lower: sympy.Rational
    upper: sympy.Rational

    def __str__(self) -> str:
        return f"[{numbers.plain(self.lower)}, {numbers.plain(self.upper)}]"


@stored
@dataclass(frozen=True, init=False, repr=False)
class Ensemble:
    """Random networks whose parameters are independent and uniform on the given ranges.

    A bound may be an int, `Fraction`, `Decimal`, SymPy rational, NumPy scalar, text such as "1/3",
    or a float, read as the decimal that it prints as. Each coupling is present with probability
    `connectivity`. `dataclasses.replace` gives a changed copy.

    >>> print(Ensemble(weight=(-3.7, "25/3"), self_weight=(0, 0)))
    bias [-10, 10], weight [-3.7, 25/3], self-weight [0, 0]
    """

    bias: Range
    weight: Range
    self_weight: Range
    sigmoid: Sigmoid
    connectivity: sympy.Rational

    def __init__(
        self,
        bias: object = (-10, 10),
        weight: object = (-10, 10),
        self_weight: object = (-10, 10),
        sigmoid: object = "logistic",
        connectivity: object = 1,
    ) -> None:
        fields = {
            "bias": read_range(bias, "the bias range"),
            "weight": read_range(weight, "the weight range"),
            "self_weight": read_range(self_weight, "the self-weight range"),
            "sigmoid": read_sigmoid(sigmoid),
            "connectivity": numbers.bound(connectivity, "connectivity"),
        }
        for name, value in fields.items():
            object.__setattr__(self, name, value)
        if not 0 <= self.connectivity <= 1:
            raise InputError(f"connectivity must be from 0 to 1, not {quote(connectivity)}")

    def __str__(self) -> str:
        parts = [f"bias {self.bias}", f"weight {self.weight}", f"self-weight {self.self_weight}"]
        if self.sigmoid != Sigmoid():
            parts.append(f"sigmoid {self.sigmoid}")
        if self.connectivity != 1:
            parts.append(f"connectivity {numbers.plain(self.connectivity)}")
        return ", ".join(parts)

    def __repr__(self) -> str:
        parts = [
            f"{name}=({', '.join(map(numbers.literal, getattr(self, name)))})"
            for name in ("bias", "weight", "self_weight")
        ]
        if self.sigmoid != Sigmoid():
            parts.append(f"sigmoid={self.sigmoid!r}")
        if self.connectivity != 1:
            parts.append(f"connectivity={numbers.literal(self.connectivity)}")
        return f"Ensemble({', '.join(parts)})"

    def __reduce__(self) -> tuple[Any, ...]:
        ranges = map(tuple, (self.bias, self.weight, self.self_weight))
        return Ensemble, (*ranges, self.sigmoid, self.connectivity)


def read_range(value: object, name: str) -> Range:
    """A user's pair of bounds."""
    lower, upper = (numbers.bound(end, f"a bound of {name}") for end in numbers.pair(value, name))
    if lower > upper:
        raise InputError(f"{name} {Range(lower, upper)} is reversed; give the lower bound first")
    return Range(lower, upper)


def read_ensemble(value: object) -> Ensemble:
    """A user's ensemble; the nominal one for `None`."""
    if value is None:
        return Ensemble()
    if not isinstance(value, Ensemble):
        raise InputError(f"the ensemble must be a symctsn.Ensemble, not {quote(value)}")
    return value


def as_record(ensemble: Ensemble) -> dict[str, Any]:
    """The ensemble for JSON, with exact numbers as text."""
    return {
        "bias": [numbers.plain(end) for end in ensemble.bias],
        "weight": [numbers.plain(end) for end in ensemble.weight],
        "self_weight": [numbers.plain(end) for end in ensemble.self_weight],
        "sigmoid": str(ensemble.sigmoid.form),
        "gain": numbers.plain(ensemble.sigmoid.gain),
        "connectivity": numbers.plain(ensemble.connectivity),
    }


def bistable_part(ensemble: Ensemble) -> tuple[sympy.Expr, Ensemble]:
    """The chance that a self-weight is above w*, and the ensemble given that it is (Eq. 2.2).

    That ensemble's self-weights may start at an irrational w*, so it is not for users' eyes.
    """
    lower, upper = ensemble.self_weight
    critical = ensemble.sigmoid.critical_weight
    if at_most(upper, critical):
        return sympy.S.Zero, ensemble
    if at_most(critical, lower):
        return sympy.S.One, ensemble
    above = altered(ensemble, self_weight=Range(critical, upper))
    return (upper - critical) / (upper - lower), above


def altered(ensemble: Ensemble, **fields: object) -> Ensemble:
    """A copy with some fields replaced, unchecked."""
    copy = object.__new__(Ensemble)
    vars(copy).update(vars(ensemble), **fields)
    return copy
