"""A frozen law of `scipy.stats`. It has no exact density, so it serves only for draws."""

import math
from dataclasses import dataclass, field
from typing import Any, NoReturn

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.model.interval import Interval
from symctsn.model.laws.law import Law
from symctsn.model.laws.normal import Normal
from symctsn.model.laws.uniform import Uniform


@dataclass(frozen=True, repr=False)
class ScipyLaw(Law):
    """A frozen law and its `name`, with its arguments."""

    frozen: Any
    name: str = field(compare=False)

    @property
    def density(self) -> NoReturn:
        raise InputError(
            f"{self} has no exact density here, so it serves only for sample; exact results take "
            "Uniform, Normal, Mixture and piecewise polynomial laws"
        )

    def draw(self, shares: Any) -> Any:
        return self.frozen.ppf(shares.clip(2.0**-54)).astype(float)

    def record(self) -> dict[str, str]:
        return {"scipy": self.name}

    def __repr__(self) -> str:
        return f"scipy.stats.{self.name}"

    __str__ = __repr__

    @property
    def support(self) -> Interval:
        ends = map(float, self.frozen.support())
        return Interval(*(sympy.S(e) if math.isinf(e) else numbers.rational(e, "") for e in ends))


def is_frozen(value: object) -> bool:
    """Whether a value is a frozen law of SciPy, told without importing that."""
    family = type(getattr(value, "dist", None))
    return any(kind.__module__.startswith("scipy.stats") for kind in family.__mro__)


def read_frozen(frozen: Any, name: str) -> Law:
    """A frozen law as one of ours if it is uniform or normal, and else for draws alone."""
    import numpy as np
    from scipy import stats

    family, given = frozen.dist, [*frozen.args, *frozen.kwds.values()]
    if any(map(np.ndim, given)):
        raise InputError(f"{name} must be one law, but this one has arrays for its parameters")
    if type(family) in (type(stats.norm), type(stats.uniform)):
        named = {"loc": 0, "scale": 1} | dict(zip(("loc", "scale"), frozen.args, strict=False))
        start, scale = (named | frozen.kwds).values()
        if type(family) is type(stats.norm):
            return Normal(start, scale)
        lower = numbers.bound(start, f"loc of {name}")
        return Uniform(lower, lower + numbers.bound(scale, f"scale of {name}"))
    words = [*map(str, frozen.args), *(f"{key}={value}" for key, value in frozen.kwds.items())]
    law = ScipyLaw(frozen, f"{family.name}({', '.join(words)})")
    if np.isnan(frozen.support()).any():
        raise InputError(f"{name}, {law}, has parameters that are not valid")
    return law
