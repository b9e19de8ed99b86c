"""The laws from which a network's parameters are drawn."""

from dataclasses import dataclass, replace
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.model.laws import Law, Uniform, read_law
from symctsn.sigmoids.sigmoid import Sigmoid, read_sigmoid

PARAMETERS = ("bias", "weight", "self_weight")
"""The fields of an ensemble that are laws."""

Range = Uniform  # Pickles of 0.1.0 look for it here, under this name.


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

    bias: Law
    weight: Law
    self_weight: Law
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
            "bias": read_law(bias, "the bias range"),
            "weight": read_law(weight, "the weight range"),
            "self_weight": read_law(self_weight, "the self-weight range"),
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
        parts = [f"{name}={getattr(self, name).source()}" for name in PARAMETERS]
        if self.sigmoid != Sigmoid():
            parts.append(f"sigmoid={self.sigmoid!r}")
        if self.connectivity != 1:
            parts.append(f"connectivity={numbers.literal(self.connectivity)}")
        return f"Ensemble({', '.join(parts)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Ensemble, tuple(vars(self).values())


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
        **{name: getattr(ensemble, name).record() for name in PARAMETERS},
        "sigmoid": str(ensemble.sigmoid.form),
        "gain": numbers.plain(ensemble.sigmoid.gain),
        "connectivity": numbers.plain(ensemble.connectivity),
    }


def bistable_part(ensemble: Ensemble) -> tuple[sympy.Expr, Ensemble]:
    """The chance that a self-weight is above w*, and the ensemble given that it is (Eq. 2.2).

    That ensemble's self-weights may start at an irrational w*, so it is not for users' eyes.
    """
    chance, law = ensemble.self_weight.above(ensemble.sigmoid.critical_weight)
    return chance, replace(ensemble, self_weight=law)
