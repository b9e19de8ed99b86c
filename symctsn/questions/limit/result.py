"""What `large_n_limit` returns."""

from dataclasses import dataclass, replace
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.model.description import facts, heading
from symctsn.model.ensemble import Ensemble
from symctsn.results.result import Result
from symctsn.results.table import Table


@dataclass(frozen=True, repr=False)
class LargeNLimit(Result):
    """The shares of the elements of a network as N → ∞, and how they vary between networks.

    Attributes
    ----------
    on, off, active : sympy.Float
        The share of the elements that has each status.
    variance : sympy.Float or None
        The limit of Var(M)/N, if it has a value.
    amplification : sympy.Float or None
        How many more elements each saturated one brings on. At a kink it has no value.
    note : str or None
        Why the variance has no value, if it has none.
    ensemble : Ensemble
        The laws from which networks are drawn, before they are scaled with N.
    degree : sympy.Rational or None
        The k of connectivity k/N; or `None` if the weights are divided by N.
    digits : int
        The significant digits of each value.
    """

    on: sympy.Number
    off: sympy.Number
    active: sympy.Number
    variance: sympy.Number | None
    amplification: sympy.Number | None
    note: str | None
    ensemble: Ensemble
    degree: sympy.Rational | None
    digits: int

    def _table(self) -> Table:
        names = ["on", "off", "active", "variance", "amplification"]
        title = f"The limit of large N, with {scaling(self.degree)}"
        return Table(
            heading(title, self.ensemble),
            names,
            [[getattr(self, name) for name in names]],
            limit_facts(self.ensemble, self.degree, digits=self.digits, note=self.note),
            legend=self.note or "",
        )

    def _summary(self) -> Table:
        table = self._table()
        names = ["share ON", "share OFF", "share ACTIVE", "Var(M)/N", "amplification"]
        values = ["no value" if value is None else value for value in table.rows[0]]
        rows = list(zip(names, values, strict=True))
        return replace(table, columns=["quantity", "value"], rows=rows)


def scaling(degree: sympy.Rational | None) -> str:
    """How the network changes with N, in words."""
    if degree is None:
        return "weights divided by N"
    written = numbers.plain(degree)
    return f"connectivity ({written})/N" if "/" in written else f"connectivity {written}/N"


def limit_facts(ensemble: Ensemble, degree: sympy.Rational | None, **more: Any) -> dict[str, Any]:
    """What JSON says of how a limit was obtained."""
    return facts(ensemble, degree=None if degree is None else numbers.plain(degree), **more)
