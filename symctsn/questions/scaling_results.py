"""What `mean_boundaries` and `one_saturated_factors` return. Each prints as a table.

A field holds one number if one size was asked for, and otherwise a tuple with one for each size.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy

from symctsn.base import text
from symctsn.base.pickles import stored
from symctsn.model.ensemble import Ensemble
from symctsn.questions.results import caveat


@stored
class _OverSizes(ABC):
    """A table with a row for each size."""

    @abstractmethod
    def _heading(self) -> list[str]: ...

    @abstractmethod
    def _columns(self) -> dict[str, Any]: ...

    def _table(self) -> tuple[list[str], list[tuple[Any, ...]]]:
        columns = self._columns()
        cells = (each if isinstance(each, tuple) else [each] for each in columns.values())
        return list(columns), list(zip(*cells, strict=True))

    def __repr__(self) -> str:
        return "\n".join([*self._heading(), text.aligned(*self._table(), right=[0])])

    def _repr_html_(self) -> str:
        return text.html_table(" ".join(self._heading()), *self._table())


@dataclass(frozen=True, repr=False)
class MeanBoundaries(_OverSizes):
    """⟨l⟩ and ⟨u⟩ of an element fed by an (N−1)-element network that it does not feed back into.

    Each asymptote is the boundary's value at N = 1, plus N − 1 times its slope.
    """

    n: Any
    lower: Any
    upper: Any
    lower_asymptote: Any
    upper_asymptote: Any
    lower_slope: sympy.Number
    upper_slope: sympy.Number
    ensemble: Ensemble
    method: str

    def _heading(self) -> list[str]:
        return [
            "Mean boundaries of an element fed by an (N−1)-element network that it does not feed "
            f"back into{caveat(self.method)}:",
            str(self.ensemble),
        ]

    def _columns(self) -> dict[str, Any]:
        return {
            "N": self.n,
            "lower, ⟨l⟩": self.lower,
            "upper, ⟨u⟩": self.upper,
            "lower asymptote": self.lower_asymptote,
            "upper asymptote": self.upper_asymptote,
        }


@stored
class Factors(NamedTuple):
    """One term of Eq. 7.9: `term` is N · `length` · `power`, and `power` is `width` to the N − 1.

    `length` is the chance that one element saturates while the others are ACTIVE, and `width` the
    chance that one of the others then stays ACTIVE. At N = 1 there is no other, and `width` is NaN.
    """

    length: Any
    width: Any
    power: Any
    term: Any


@dataclass(frozen=True, repr=False)
class OneSaturatedFactors(_OverSizes):
    """The `probability` that all elements but one are ACTIVE, as `on.term + off.term`."""

    n: Any
    on: Factors
    off: Factors
    probability: Any
    ensemble: Ensemble
    method: str

    def _heading(self) -> list[str]:
        return [
            f"P(N−1 of N ACTIVE{caveat(self.method)}), the sum of N · length · width^(N−1) over "
            "the saturated element's status:",
            str(self.ensemble),
        ]

    def _columns(self) -> dict[str, Any]:
        factors = {
            f"{status} {name}": getattr(part, name)
            for status, part in (("ON", self.on), ("OFF", self.off))
            for name in ("length", "width", "term")
        }
        return {"N": self.n, **factors, "probability": self.probability}
