"""The range that `tune` chose, and how it is told."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from symctsn.base import numbers
from symctsn.base.progress import track
from symctsn.model.architecture import size_of
from symctsn.model.ensemble import PARAMETERS, Ensemble, as_record
from symctsn.model.laws.uniform import Uniform
from symctsn.ranges.parameters import decimal, law_name, scale_name, spoken
from symctsn.ranges.tuning.goal import Goal
from symctsn.results.result import Result
from symctsn.results.table import Table, Written


@dataclass(frozen=True, repr=False)
class Tuning(Result):
    """A tuned ensemble, and the probability that it achieves.

    Attributes
    ----------
    ensemble : Ensemble
        The given one, with the law at its new scale.
    probability : sympy.Float
        That of the event, in this ensemble.
    met : bool
        False if the target is out of reach. The range is then the best there is.
    """

    ensemble: Ensemble
    probability: sympy.Number
    met: bool
    _problem: Goal
    _within: tuple[sympy.Rational, sympy.Rational]
    _scan: tuple[Fraction, ...] = field(compare=False)
    _heights: Mapping[Fraction, Fraction] = field(compare=False)
    _flat: bool = field(compare=False)

    @property
    def half_width(self) -> sympy.Rational:
        """The tuned scale: a range's half-width, or a normal law's standard deviation."""
        return getattr(self.ensemble, self._problem.field).core.half_width

    @property
    def at_limit(self) -> bool:
        """Whether the half-width is one of the two limits of the search."""
        return self.half_width in self._within

    @property
    def error(self) -> float | None:
        """The absolute error of the probability, if it was asked for with a tolerance."""
        return self._problem.settings.error

    @property
    def method(self) -> str:
        """How the probability was found."""
        return self._problem.method

    @property
    def options(self) -> str:
        """The options that give this probability on the command line, if the sigmoid has a name.

        If they start with `--ensemble FILE`, that file is to hold the TOML that this result prints.
        """
        words = self._ensemble_options() or ["--ensemble", "FILE"]
        words += ["--bistable"] * self._problem.bistable
        words += ["--method", self._problem.method] * bool(self._problem.settings.approximation)
        words += ["--tolerance", f"1e-{self._problem.digits}"] * bool(self.error)
        return shlex.join(words)

    def _ensemble_options(self) -> list[str] | None:
        """Its options, unless it needs a file."""
        words, usual = [], as_record(Ensemble())
        for name, value in as_record(self.ensemble).items():
            if isinstance(value, dict) and value.keys() == {"normal"}:
                name, value = f"{name}_normal", value["normal"]
            if isinstance(value, dict) or name in ("elements", "couplings"):
                return None
            if name in PARAMETERS or value != usual.get(name):
                words += [f"--{spoken(name)}", *([value] if isinstance(value, str) else value)]
        return words

    def _summary(self) -> Table:
        value = f"= {self.probability}".replace("= <", "<")
        lines = [self._verdict(), f"{self._problem.event} {value}", self.options]
        if self._ensemble_options() is None:
            import tomlkit

            usual = as_record(Ensemble())
            own = {k: v for k, v in as_record(self.ensemble).items() if v != usual.get(k)}
            lines += ["", "where FILE holds:", *tomlkit.dumps(own).rstrip().split("\n")]
        return Table(lines)

    def _table(self) -> Table:
        def written(value: sympy.Rational | None) -> Written | None:
            if value is None or value.is_infinite:
                return None
            return Written(decimal(value), numbers.plain(value))

        goal = self._problem
        lower, upper = getattr(self.ensemble, goal.field).support
        ranged = isinstance(goal.law, Uniform)
        cells = {
            "n": size_of(goal.network),
            "m": goal.counts[0],
            "or_more": len(goal.counts) > 1,
            "vary": spoken(goal.field),
            "min": written(lower),
            "max": written(upper),
            **({} if ranged else {"scale": written(self.half_width)}),
            "target": written(goal.target),
            "probability": self.probability,
            **goal.settings.stated,
            "met": self.met,
            "at_limit": self.at_limit,
            "options": self.options,
        }
        within = [*map(numbers.plain, self._within)]
        facts = goal.settings.facts(goal.network, ensemble=self.ensemble, within=within)
        heading = self._summary().heading[:3]
        return Table(heading, [*cells], [[*cells.values()]], facts, json_only=["options"])

    def _curve(self) -> list[tuple[float, Fraction]]:
        """The whole curve, with the part of the scan that the search did not need."""
        known, height = self._heights, self._problem.height
        points = track(sorted({*self._scan, *known}), "curve")
        return [(float(x), known[x] if x in known else height(x)) for x in points]

    def _verdict(self) -> str:
        goal = self._problem
        name, ends = law_name(goal.law, goal.field), getattr(self.ensemble, goal.field)
        least, most = map(numbers.plain, self._within)
        limits = f"a {scale_name(goal.law)} from {least} to {most}"
        within = f", to within 1e-{goal.digits}," * bool(self.error)
        same = f"the probability is the same{within} for every {name} with {limits}"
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
