"""What `mean_boundaries` and `one_saturated_factors` return. Each prints as a table.

A field holds one number if one size was asked for, and otherwise a tuple with one for each size.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy

from symctsn.base.pickles import stored
from symctsn.model.description import facts, shifted_terms
from symctsn.model.ensemble import Ensemble
from symctsn.questions.settings import Settings
from symctsn.results.result import Result
from symctsn.results.table import Table


def each_size(field: Any) -> tuple[Any, ...]:
    """A field's value at each size."""
    return field if isinstance(field, tuple) else (field,)


def _over_sizes(
    result: "MeanBoundaries | OneSaturatedFactors",
    title: str,
    columns: dict[str, Any],
    **more_facts: Any,
) -> Table:
    """A table with a row for each size. The title has a `{caveat}`, for any approximation."""
    settings = Settings(result.ensemble, 0, result.method)  # These results do not keep `digits`.
    about = facts(result.ensemble, method=result.method, approximation=bool(settings.approximation))
    by_column = [each_size(field) for field in (result.n, *columns.values())]
    heading = [title.format(caveat=settings.caveat), str(result.ensemble)]
    return Table(heading, ["n", *columns], list(zip(*by_column, strict=True)), about | more_facts)


@dataclass(frozen=True, repr=False)
class MeanBoundaries(Result):
    """The mean boundaries ⟨l⟩ and ⟨u⟩. With several sizes, each is a tuple.

    Attributes
    ----------
    n : int or tuple of int
        The sizes asked for.
    lower, upper : sympy.Float
        The mean biases below which an element is OFF, and above which it is ON. With
        center-crossing, they are offsets from the center-crossing bias.
    lower_asymptote, upper_asymptote : sympy.Float
        The boundary's value at N = 1, plus N − 1 times its slope.
    lower_slope, upper_slope : sympy.Float
        The slopes of those lines, which do not depend on N.
    ensemble : Ensemble
        The laws from which networks are drawn.
    method : str
        How χ was found.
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

    def _table(self) -> Table:
        title = (
            "Mean boundaries of an element fed by an (N−1)-element network that it does not feed "
            "back into{caveat}"
        )
        names = ("lower", "upper", "lower_asymptote", "upper_asymptote")
        slopes = {"lower_slope": self.lower_slope, "upper_slope": self.upper_slope}
        table = _over_sizes(self, title, {name: getattr(self, name) for name in names}, **slopes)
        return replace(table, heading=[*table.heading, *shifted_terms(self.ensemble)])


@stored
class Factors(NamedTuple):
    """One term of Eq. 7.9, and its factors.

    Attributes
    ----------
    length : sympy.Float
        The chance that one element takes this status while the others are ACTIVE.
    width : sympy.Float
        The chance that one of the others then stays ACTIVE. At N = 1 there is none: NaN.
    power : sympy.Float
        The width to the power N − 1.
    term : sympy.Float
        N times the length times the power.
    """

    length: Any
    width: Any
    power: Any
    term: Any


@dataclass(frozen=True, repr=False)
class OneSaturatedFactors(Result):
    """The factors of Eq. 7.9. With several sizes, each number is a tuple.

    Attributes
    ----------
    n : int or tuple of int
        The sizes asked for.
    on, off : Factors
        The term in which the one saturated element is ON, and that in which it is OFF.
    probability : sympy.Float
        P(N − 1 of N ACTIVE), which is `on.term + off.term`.
    ensemble : Ensemble
        The laws from which networks are drawn.
    method : str
        How χ was found.
    """

    n: Any
    on: Factors
    off: Factors
    probability: Any
    ensemble: Ensemble
    method: str

    def _table(self) -> Table:
        title = (
            "P(N−1 of N ACTIVE{caveat}), the sum of N · length · width^(N−1) over the saturated "
            "element's status"
        )
        factors = {
            f"{status}_{name}": getattr(getattr(self, status), name)
            for status in ("on", "off")
            for name in ("length", "width", "term")
        }
        return _over_sizes(self, title, {**factors, "probability": self.probability})

    def _summary(self) -> Table:
        table = self._table()
        if 1 not in each_size(self.n):
            return table
        rows = [["—" if cell is sympy.nan else cell for cell in row] for row in table.rows]
        legend = "At N = 1 there is no other element, so there is no width."
        return replace(table, rows=rows, legend=legend)
