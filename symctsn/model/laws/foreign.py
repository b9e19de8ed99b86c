"""The laws of `scipy.stats`. Those that have no exact density here serve only for draws."""

import math
from dataclasses import dataclass, field
from typing import Any, NoReturn, Protocol

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.model.interval import Interval, read_interval
from symctsn.model.laws.law import Law
from symctsn.model.laws.normal import Normal
from symctsn.model.laws.uniform import Uniform

_SIMPLE = 10**6  # The largest denominator of a fraction that a double is taken to stand for.


class ScipyDistribution(Protocol):
    """A law of `scipy.stats`, such as `norm(0, 1)` or `Normal()`."""

    def support(self) -> Any: ...


@dataclass(frozen=True, repr=False)
class ScipyLaw(Law):
    """A law, frozen or of the new kind, and its `name`, with its arguments."""

    frozen: Any
    name: str = field(compare=False)

    @property
    def density(self) -> NoReturn:
        raise InputError(
            f"{self} has no exact density here, so it serves only for sample; exact results take "
            "Uniform, Normal, Mixture and piecewise polynomial laws"
        )

    def draw(self, shares: Any) -> Any:
        quantile = self.frozen.icdf if _is_new(self.frozen) else self.frozen.ppf
        return quantile(shares.clip(2.0**-54)).astype(float)

    def record(self) -> dict[str, str]:
        return {"scipy": self.name}

    def __repr__(self) -> str:
        return f"scipy.stats.{self.name}"

    __str__ = __repr__

    @property
    def support(self) -> Interval:
        ends = map(float, self.frozen.support())
        return Interval(*(sympy.S(e) if math.isinf(e) else numbers.rational(e, "") for e in ends))


def is_scipy_law(value: object) -> bool:
    """Whether a value is a law of SciPy, frozen or of the new kind, told without importing that."""
    family = value if _is_new(value) else getattr(value, "dist", None)
    return any(kind.__module__.startswith("scipy.stats") for kind in type(family).__mro__)


def read_scipy_law(law: Any, name: str) -> Law:
    """One of ours if it is made of uniform and normal laws, and else one for draws alone."""
    import numpy as np

    given = law.support() if _is_new(law) else [*law.args, *law.kwds.values()]
    if any(map(np.ndim, given)):
        raise InputError(f"{name} must be one law, but this one has arrays for its parameters")
    exact = _from_new(law, name) if _is_new(law) else _from_frozen(law, name)
    return exact or _for_draws(law, name)


def _is_new(law: object) -> bool:
    """Whether it is like `stats.Normal()`, and not like the frozen `stats.norm()`."""
    return hasattr(law, "icdf")


def _for_draws(law: Any, name: str) -> ScipyLaw:
    if _is_new(law):
        found = ScipyLaw(law, " ".join(str(law).split()))
    else:
        words = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
        found = ScipyLaw(law, f"{law.dist.name}({', '.join(words)})")
    if any(map(math.isnan, law.support())):
        raise InputError(f"{name}, {found}, has parameters that are not valid")
    return found


def _from_frozen(frozen: Any, name: str) -> Law | None:
    from scipy import stats

    family = type(frozen.dist)
    shapes = ("a", "b") if family is type(stats.truncnorm) else ()
    named = dict(zip((*shapes, "loc", "scale"), frozen.args, strict=False)) | frozen.kwds
    start, scale = named.get("loc", 0), named.get("scale", 1)
    if family is type(stats.norm):
        return Normal(start, scale)
    if family is type(stats.uniform):
        lower = numbers.bound(start, f"loc of {name}")
        return Uniform(lower, lower + numbers.bound(scale, f"scale of {name}"))
    if shapes and not math.isnan(frozen.support()[0]):
        normal = Normal(start, scale)
        return normal.truncated(*_moved([named["a"], named["b"]], normal.sd, normal.centre, name))
    return None


def _from_new(law: Any, name: str, factor: Any = 1, shift: Any = 0) -> Law | None:
    """The law of `factor · X + shift`. SciPy exports no class for a truncated or a scaled law."""
    from scipy import stats

    from symctsn.model.laws.mixture import Mixture  # Whose parts may be SciPy's, in turn.

    kind, inner = type(law).__name__, getattr(law, "_dist", None)
    if math.isnan(law.support()[0]):
        return None
    if isinstance(law, stats.Normal):
        mean, sd = numbers.bound(law.mu, f"mu of {name}"), numbers.bound(law.sigma, "sigma")
        return Normal(factor * mean + shift, abs(factor) * sd)
    if isinstance(law, stats.Uniform):
        return Uniform(*_moved([law.a, law.b], factor, shift, name))
    if isinstance(law, stats.Mixture):
        parts = (read_scipy_law(part, name) for part in law.components)
        return Mixture(zip(parts, _shares(law.weights), strict=True))
    if kind == "TruncatedDistribution" and inner:
        whole = _from_new(inner, name, factor, shift)
        return whole and whole.truncated(*_moved([law.lb, law.ub], factor, shift, name))
    if kind == "ShiftedScaledDistribution" and inner:
        start, scale = numbers.bound(law.loc, f"loc of {name}"), numbers.bound(law.scale, "scale")
        return _from_new(inner, name, factor * scale, factor * start + shift)
    return None


def _moved(ends: list[Any], factor: Any, shift: Any, name: str) -> list[sympy.Expr]:
    return sorted(factor * end + shift for end in read_interval(ends, name, unbounded=True))


def _shares(weights: Any) -> list[sympy.Rational]:
    """Doubles as shares that sum to exactly 1: their decimals, or else fractions such as 1/3."""
    shares = [numbers.rational(weight, "a weight") for weight in weights]
    simple = [share.limit_denominator(_SIMPLE) for share in shares]
    if sum(shares) != 1 and all(float(a) == b for a, b in zip(simple, weights, strict=True)):
        shares = simple
    return [share / sum(shares) for share in shares]
