"""The laws of `scipy.stats`. Those that have no exact density here serve only for draws.

SciPy has two interfaces. In the old one a law is "frozen", as `stats.norm(0, 1)` is. In the new one
it is an object such as `stats.Normal()`, which may be scaled, truncated and mixed.
"""

import math
from dataclasses import dataclass, field
from typing import Any, NoReturn, Protocol

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.model.interval import Interval, read_interval
from symctsn.model.laws.law import LEAST_SHARE, Law
from symctsn.model.laws.normal import Normal
from symctsn.model.laws.uniform import Uniform

_MAX_DENOMINATOR = 10**6  # Of a fraction that a double is taken to stand for.


class ScipyDistribution(Protocol):
    """A law of `scipy.stats`, such as `norm(0, 1)` or `Normal()`."""

    def support(self) -> Any: ...


@dataclass(frozen=True, repr=False)
class ScipyLaw(Law):
    """A law of either interface, which serves only for draws. Its `name` shows its arguments."""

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
        return quantile(shares.clip(LEAST_SHARE)).astype(float)

    def record(self) -> dict[str, str]:
        return {"scipy": self.name}

    def __repr__(self) -> str:
        return f"scipy.stats.{self.name}"

    __str__ = __repr__

    @property
    def support(self) -> Interval:
        def exact(end: float) -> sympy.Expr:
            return sympy.S(end) if math.isinf(end) else numbers.rational(end, "an end")

        lower, upper = self.frozen.support()
        return Interval(exact(float(lower)), exact(float(upper)))


def is_scipy_law(value: object) -> bool:
    """Whether a value is a law of SciPy. This does not import SciPy, which would be slow."""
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
        wrapped = ScipyLaw(law, " ".join(str(law).split()))
    else:
        words = [*map(str, law.args), *(f"{key}={value}" for key, value in law.kwds.items())]
        wrapped = ScipyLaw(law, f"{law.dist.name}({', '.join(words)})")
    if not _is_valid(law):
        raise InputError(f"{name}, {wrapped}, has parameters that are not valid")
    return wrapped


def _from_frozen(frozen: Any, name: str) -> Law | None:
    """Ours for `norm`, `uniform` and `truncnorm`, and `None` for any other."""
    from scipy import stats

    family = type(frozen.dist)
    is_truncated = family is type(stats.truncnorm)
    keywords = ("a", "b", "loc", "scale") if is_truncated else ("loc", "scale")
    arguments = dict(zip(keywords, frozen.args, strict=False)) | frozen.kwds
    location, scale = arguments.get("loc", 0), arguments.get("scale", 1)
    if family is type(stats.norm):
        return Normal(location, scale)
    if family is type(stats.uniform):
        lower = numbers.bound(location, f"loc of {name}")
        return Uniform(lower, lower + numbers.bound(scale, f"scale of {name}"))
    if is_truncated and _is_valid(frozen):
        normal = Normal(location, scale)
        standard_ends = [arguments["a"], arguments["b"]]
        return normal.truncated(*_moved(standard_ends, normal.sd, normal.centre, name))
    return None


def _is_valid(law: Any) -> bool:
    """SciPy does not refuse bad parameters. It gives NaN for everything instead."""
    return not any(map(math.isnan, law.support()))


def _from_new(law: Any, name: str, factor: Any = 1, shift: Any = 0) -> Law | None:
    """Ours for `factor · X + shift`, or `None` unless X is made of uniform and normal laws."""
    from scipy import stats

    from symctsn.model.laws.mixture import Mixture  # Whose parts may be SciPy's, in turn.

    # SciPy exports no class for a truncated or a scaled law, so those are known by name.
    kind, inner = type(law).__name__, getattr(law, "_dist", None)
    if not _is_valid(law):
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
        if whole is None:
            return None
        return whole.truncated(*_moved([law.lb, law.ub], factor, shift, name))
    if kind == "ShiftedScaledDistribution" and inner:
        start, scale = numbers.bound(law.loc, f"loc of {name}"), numbers.bound(law.scale, "scale")
        return _from_new(inner, name, factor * scale, factor * start + shift)
    return None


def _moved(ends: list[Any], factor: Any, shift: Any, name: str) -> list[sympy.Expr]:
    """The ends of an interval, after it is scaled and shifted."""
    return sorted(factor * end + shift for end in read_interval(ends, name, unbounded=True))


def _shares(weights: Any) -> list[sympy.Rational]:
    """Doubles as shares that sum to exactly 1: their decimals, or else fractions such as 1/3."""
    shares = [numbers.rational(weight, "a weight") for weight in weights]
    simple = [share.limit_denominator(_MAX_DENOMINATOR) for share in shares]
    same_as_doubles = [float(fraction) for fraction in simple] == list(weights)
    if sum(shares) != 1 and same_as_doubles:
        shares = simple
    return [share / sum(shares) for share in shares]
