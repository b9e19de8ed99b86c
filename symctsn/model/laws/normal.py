"""The normal law."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import NumberLike
from symctsn.model.interval import Interval
from symctsn.model.laws.law import LEAST_SHARE, Law
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import NOTHING, ExactDensity, from_parts
from symctsn.piecewise.segments import Segment


@dataclass(frozen=True, init=False, repr=False)
class Normal(Law):
    """The normal law.

    It has the methods of every `Law`. Its scale, which `tune` and `sweep` vary, is `sd`.

    Parameters
    ----------
    mean : number, default 0
        The mean.
    sd : number, default 1
        The standard deviation. If it is 0, the law is a constant.

    Raises
    ------
    InputError
        If `sd` is negative.

    Notes
    -----
    The paper has only uniform laws. This is not its Gaussian approximation, of section 8, which
    is `method="gaussian"`.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.Normal(0, 2).density(0)
    sqrt(2)/(4*sqrt(pi))
    >>> ct.Normal(0, 1).truncated(0, None).mean()
    sqrt(2)/sqrt(pi)
    """

    centre: sympy.Rational
    sd: sympy.Rational

    record_keys = ("normal",)

    def __init__(self, mean: NumberLike = 0, sd: NumberLike = 1) -> None:
        object.__setattr__(self, "centre", numbers.bound(mean, "the mean"))
        object.__setattr__(self, "sd", numbers.bound(sd, "the standard deviation"))
        if self.sd < 0:
            raise InputError(f"the standard deviation must not be negative, as {quote(sd)} is")

    @cached_property
    def density(self) -> ExactDensity:
        if not self.sd:
            return point_mass(self.centre)
        whole = Segment(-sympy.oo, sympy.oo, (sympy.S.One,), (self.centre, self.sd))
        return from_parts(NOTHING, [whole])

    def draw(self, shares: Any) -> Any:
        from scipy.special import ndtri

        return float(self.centre) + float(self.sd) * ndtri(shares.clip(LEAST_SHARE))

    def record(self) -> dict[str, list[str]]:
        return {"normal": [numbers.plain(self.centre), numbers.plain(self.sd)]}

    @classmethod
    def from_record(
        cls, record: Mapping[str, Any], name: str, read_inner: Callable[[object], Law]
    ) -> Law:
        return cls(*numbers.row(record["normal"], "normal", "mean", "sd"))

    def __str__(self) -> str:
        return f"normal({numbers.plain(self.centre)}, {numbers.plain(self.sd)})"

    def __repr__(self) -> str:
        return f"Normal({numbers.literal(self.centre)}, {numbers.literal(self.sd)})"

    @property
    def core(self) -> Interval:
        return Interval(self.centre - self.sd, self.centre + self.sd)

    def moved(self, factor: sympy.Rational, shift: sympy.Rational) -> Law:
        return Normal(factor * self.centre + shift, factor * self.sd)

    def widened(self, scale: sympy.Rational) -> Law:
        return Normal(self.centre, scale)
