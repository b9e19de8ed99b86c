"""What `limit_curve` returns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy

from symctsn.base import limits, numbers
from symctsn.base.errors import InputError
from symctsn.base.progress import track
from symctsn.model.ensemble import Ensemble
from symctsn.questions.distribution import distribution
from symctsn.questions.limit.result import limit_facts, scaling
from symctsn.ranges.parameters import decimal, law_name, option_name, scale_name
from symctsn.ranges.transitions.family import Family
from symctsn.results.result import Result
from symctsn.results.table import Table, Written

_ROWS_SHOWN = 10
_FINITE_SCALES = 24
_FINITE_ERROR = 1e-3  # In the mean share of a finite network. A smaller share is drawn as 0.


@dataclass(frozen=True, repr=False)
class LimitCurve(Result):
    """The limit of large N over the scales of one law, and the scales at which it jumps.

    Attributes
    ----------
    jumps : tuple of sympy.Float
        The scale of each jump, to 15 digits, in rising order.
    scales : tuple of sympy.Rational
        The scales at which it has the shares. They include one just either side of each jump.
    on, off, active : tuple of sympy.Float
        The shares at those scales, to 6 digits.
    """

    jumps: tuple[sympy.Number, ...]
    scales: tuple[sympy.Rational, ...]
    on: tuple[sympy.Number, ...]
    off: tuple[sympy.Number, ...]
    active: tuple[sympy.Number, ...]
    _family: Family
    _after_jumps: tuple[int, ...]  # The position of the first scale after each jump.

    @property
    def ensemble(self) -> Ensemble:
        """The ensemble that was given."""
        return self._family.ensemble

    @property
    def degree(self) -> sympy.Rational | None:
        """The k of connectivity k/N; or `None` if the weights are divided by N."""
        return self._family.degree

    @property
    def _scale_name(self) -> str:
        law, field = self._family.law, self._family.field
        return f"{scale_name(law)} of the {law_name(law, field)}"

    def _heading(self) -> list[str]:
        title = f"The limit of large N, with {scaling(self.degree)}"
        first = self._family.at(Fraction(self.scales[0].p, self.scales[0].q))
        return [f"{title}, as the {option_name(self._family.field)} law widens", f"from {first}"]

    def _table(self) -> Table:
        jump_after = dict(zip(self._after_jumps, self.jumps, strict=True))
        lines = [
            f"At {jump} the ACTIVE share jumps from {self.active[after - 1]} to "
            f"{self.active[after]}."
            for after, jump in jump_after.items()
        ]
        within = [numbers.plain(self.scales[0]), numbers.plain(self.scales[-1])]
        columns = zip(self.scales, self.on, self.off, self.active, strict=True)
        rows = [
            [Written(decimal(scale), numbers.plain(scale)), *shares, jump_after.get(index)]
            for index, (scale, *shares) in enumerate(columns)
        ]
        facts = limit_facts(
            self.ensemble,
            self.degree,
            vary=option_name(self._family.field),
            within=within,
            jumps=[*self.jumps],
        )
        verdict = lines or [f"No jump was found from {within[0]} to {within[1]}."]
        names = ["scale", "on", "off", "active", "jump"]
        legend = f"The scale is the {self._scale_name}."
        lines = [*self._heading(), *verdict]
        return Table(lines, names, rows, facts, hidden=["jump"], legend=legend)

    def _summary(self) -> Table:
        table = self._table()
        rows = [table.rows[index] for index in self._spread(_ROWS_SHOWN)]
        legend = table.legend
        if len(rows) < len(table.rows):
            legend += f" CSV and JSON have all {len(table.rows)} rows."
        return replace(table, rows=rows, legend=legend)

    def _spread(self, steps: int) -> list[int]:
        """The positions of the scales that are nearest to some evenly spaced ones."""
        first, last = self.scales[0], self.scales[-1]

        def nearest(target: sympy.Rational) -> int:
            return min(range(len(self.scales)), key=lambda i: abs(self.scales[i] - target))

        return sorted({nearest(first + (last - first) * k / steps) for k in range(steps + 1)})

    def _of_size(self, n: int) -> list[tuple[float, float]]:
        """At some of the scales, the mean share that is ACTIVE in networks of n elements."""
        points = []
        for index in track(self._spread(_FINITE_SCALES), f"N = {n}"):
            scale = Fraction(self.scales[index].p, self.scales[index].q)
            law = distribution(n, self._family.of_size(n, scale), tolerance=_FINITE_ERROR / n)
            share = float(law.mean()) / n
            points.append((float(scale), share if share > _FINITE_ERROR else 0.0))
        return points


def read_sizes(value: object, degree: sympy.Rational | None) -> list[int]:
    """A user's size or sizes, to lay over a curve."""
    given = value if isinstance(value, Iterable) and numbers.is_several(value) else [value]
    sizes = [numbers.whole(size, "N", least=1, most=limits.MAX_LARGE) for size in given]
    if degree is not None and any(size < degree for size in sizes):
        raise InputError(
            f"N = {min(sizes)} is too small for the degree {numbers.plain(degree)}, since "
            "degree/N is a chance; give larger sizes"
        )
    return sorted(set(sizes))
