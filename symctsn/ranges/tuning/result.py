"""The range that `tune` chose, and how it is told."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from symctsn.base import numbers, text
from symctsn.base.pickles import stored
from symctsn.base.progress import track
from symctsn.model.ensemble import Ensemble, as_record
from symctsn.ranges.parameters import RANGES, spoken
from symctsn.ranges.tuning.problem import Problem


@stored
@dataclass(frozen=True, repr=False)
class Tuning:
    """The tuned `ensemble`, and the `probability` that it achieves.

    `met` is false if the target is out of reach; the range is then the best there is.
    """

    ensemble: Ensemble
    probability: sympy.Number
    met: bool
    _problem: Problem
    _within: tuple[sympy.Rational, sympy.Rational]
    _scan: tuple[Fraction, ...] = field(compare=False)
    _heights: Mapping[Fraction, float] = field(compare=False)
    _flat: bool = field(compare=False)

    @property
    def half_width(self) -> sympy.Rational:
        """The distance from the tuned range's centre to either end."""
        lower, upper = getattr(self.ensemble, self._problem.field)
        return (upper - lower) / 2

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
            if name in RANGES:
                words += [f"--{spoken(name)}", *value]
            elif value != usual[name]:
                words += [f"--{name}", value]
        words += ["--bistable"] * self._problem.bistable
        words += ["--method", "gaussian"] * (self._problem.method == "gaussian")
        return shlex.join(words)

    def __repr__(self) -> str:
        return "\n".join(map(text.printable, [self._verdict(), self._achieved(), self.options]))

    def _repr_html_(self) -> str:
        row = [self.ensemble, self.probability, self.options]
        return text.html_table(self._verdict(), ["ranges", self._problem.event, "options"], [row])

    def _curve(self) -> list[tuple[float, float]]:
        """The whole curve, with the part of the scan that the search did not need."""
        known, height = self._heights, self._problem.height
        points = track(sorted({*self._scan, *known}), "curve")
        return [(float(x), known[x] if x in known else float(height(x))) for x in points]

    def _achieved(self) -> str:
        return f"{self._problem.event} = {self.probability}"

    def _verdict(self) -> str:
        problem = self._problem
        name, ends = f"{spoken(problem.field)} range", getattr(self.ensemble, problem.field)
        least, most = map(numbers.plain, self._within)
        limits = f"a half-width from {least} to {most}"
        same = f"the probability is the same for every {name} with {limits}"
        if problem.target is None:
            if self._flat:
                return f"Nothing to choose: {same}."
            edge = ", at a limit of the search" * self.at_limit
            return f"The best {name} with {limits} is {ends}{edge}."
        target = numbers.plain(problem.target)
        if not self.met:
            best = same if self._flat else f"the best {name} with {limits} is {ends}"
            return f"The target {target} is out of reach: {best}."
        wide = problem.field == "bias"
        if self.half_width == self._within[wide]:
            return (
                f"The target {target} is met even by the {name} {ends}, "
                f"the {'widest' if wide else 'narrowest'} within the limits of the search."
            )
        return f"The {'widest' if wide else 'narrowest'} {name} that reaches {target} is {ends}."
