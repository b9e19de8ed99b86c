"""The range that `tune` chose, and how it is told."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from symctsn.base import numbers
from symctsn.base.progress import track
from symctsn.base.result import Result
from symctsn.base.table import Table, Written
from symctsn.model.architecture import size_of
from symctsn.model.ensemble import PARAMETERS, Ensemble, as_record
from symctsn.ranges.parameters import decimal, spoken
from symctsn.ranges.tuning.goal import Goal


@dataclass(frozen=True, repr=False)
class Tuning(Result):
    """The tuned `ensemble`, and the `probability` that it achieves.

    `met` is false if the target is out of reach; the range is then the best there is.
    """

    ensemble: Ensemble
    probability: sympy.Number
    met: bool
    _problem: Goal
    _within: tuple[sympy.Rational, sympy.Rational]
    _scan: tuple[Fraction, ...] = field(compare=False)
    _heights: Mapping[Fraction, float] = field(compare=False)
    _flat: bool = field(compare=False)

    @property
    def half_width(self) -> sympy.Rational:
        """The distance from the tuned range's centre to either end."""
        return getattr(self.ensemble, self._problem.field).support.half_width

    @property
    def at_limit(self) -> bool:
        """Whether the half-width is one of the two limits of the search."""
        return self.half_width in self._within

    @property
    def options(self) -> str:
        """The options that give this probability on the command line."""
        record, usual = as_record(self.ensemble), as_record(Ensemble())
        words = []
        for name, value in record.items():
            if name in PARAMETERS:
                words += [f"--{spoken(name)}", *value]
            elif value != usual[name]:
                words += [f"--{name}", value]
        words += ["--bistable"] * self._problem.bistable
        words += ["--method", self._problem.method] * bool(self._problem.settings.approximation)
        return shlex.join(words)

    def _summary(self) -> Table:
        return Table([self._verdict(), f"{self._problem.event} = {self.probability}", self.options])

    def _table(self) -> Table:
        def written(value: sympy.Rational | None) -> Written | None:
            return None if value is None else Written(decimal(value), numbers.plain(value))

        goal = self._problem
        lower, upper = getattr(self.ensemble, goal.field).support
        cells = {
            "n": size_of(goal.network),
            "m": goal.counts[0],
            "or_more": len(goal.counts) > 1,
            "vary": spoken(goal.field),
            "min": written(lower),
            "max": written(upper),
            "target": written(goal.target),
            "probability": self.probability,
            "met": self.met,
            "at_limit": self.at_limit,
            "options": self.options,
        }
        within = [*map(numbers.plain, self._within)]
        facts = goal.settings.facts(goal.network, ensemble=self.ensemble, within=within)
        heading = self._summary().heading
        return Table(heading, [*cells], [[*cells.values()]], facts, json_only=["options"])

    def _curve(self) -> list[tuple[float, float]]:
        """The whole curve, with the part of the scan that the search did not need."""
        known, height = self._heights, self._problem.height
        points = track(sorted({*self._scan, *known}), "curve")
        return [(float(x), known[x] if x in known else float(height(x))) for x in points]

    def _verdict(self) -> str:
        goal = self._problem
        name, ends = f"{spoken(goal.field)} range", getattr(self.ensemble, goal.field)
        least, most = map(numbers.plain, self._within)
        limits = f"a half-width from {least} to {most}"
        same = f"the probability is the same for every {name} with {limits}"
        if goal.target is None:
            if self._flat:
                return f"Nothing to choose: {same}."
            edge = ", at a limit of the search" * self.at_limit
            return f"The best {name} with {limits} is {ends}{edge}."
        target = numbers.plain(goal.target)
        if not self.met:
            best = same if self._flat else f"the best {name} with {limits} is {ends}"
            return f"The target {target} is out of reach: {best}."
        wide = goal.field == "bias"
        if self.half_width == self._within[wide]:
            return (
                f"The target {target} is met even by the {name} {ends}, "
                f"the {'widest' if wide else 'narrowest'} within the limits of the search."
            )
        return f"The {'widest' if wide else 'narrowest'} {name} that reaches {target} is {ends}."
