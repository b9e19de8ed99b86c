"""The range that `tune` chose, and how it is reported."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import sympy

from symctsn.base import numbers
from symctsn.base.progress import track
from symctsn.model.architecture import size_of
from symctsn.model.ensemble import PARAMETERS, Ensemble, as_record
from symctsn.model.laws.uniform import Uniform
from symctsn.ranges.parameters import decimal, law_name, option_name, scale_name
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
    _within: tuple[sympy.Rational, sympy.Rational]  # The limits of the search.
    _scan: tuple[Fraction, ...] = field(compare=False)  # The half-widths that it could scan.
    _heights: Mapping[Fraction, Fraction] = field(compare=False)  # The probability at those tried.
    _flat: bool = field(compare=False)  # Whether that was the same at all of them.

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
        return self._problem.settings.accuracy.error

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
        if self._problem.bistable:
            words.append("--bistable")
        return shlex.join(words + self._problem.settings.accuracy.options)

    def _ensemble_options(self) -> list[str] | None:
        """The options that give the tuned ensemble, or `None` if only a file can."""
        defaults, record = as_record(Ensemble()), as_record(self.ensemble)
        clamps = _clamp_options(record.pop("elements", []))
        if clamps is None:
            return None
        words = []
        for name, value in record.items():
            if isinstance(value, dict) and value.keys() == {"normal"}:
                name, value = f"{name}_normal", value["normal"]
            if isinstance(value, dict) or name == "couplings":
                return None
            if value is True:
                words.append(f"--{option_name(name)}")
            elif name in PARAMETERS or value != defaults.get(name):
                words.append(f"--{option_name(name)}")
                words.extend([value] if isinstance(value, str) else value)
        return words + clamps

    def _ensemble_toml(self) -> list[str]:
        """The lines of a file that gives the tuned ensemble."""
        import tomlkit

        defaults, record = as_record(Ensemble()), as_record(self.ensemble)
        changed = {name: value for name, value in record.items() if value != defaults.get(name)}
        return tomlkit.dumps(changed).rstrip().split("\n")

    def _heading(self) -> list[str]:
        value = f"= {self.probability}".replace("= <", "<")  # It may print as "< 1e-9".
        lines = [self._verdict(), f"{self._problem.event} {value}", self.options]
        if self._ensemble_options() is None:
            lines += ["", "where FILE holds:", *self._ensemble_toml()]
        return lines

    def _summary(self) -> Table:
        return Table(self._heading())

    def _table(self) -> Table:
        def written(value: sympy.Rational | None) -> Written | None:
            if value is None or value.is_infinite:
                return None
            return Written(decimal(value), numbers.plain(value))

        goal = self._problem
        lower, upper = getattr(self.ensemble, goal.field).support
        scale = {} if isinstance(goal.law, Uniform) else {"scale": written(self.half_width)}
        row = {
            "n": size_of(goal.network),
            "m": goal.counts[0],
            "or_more": len(goal.counts) > 1,
            "vary": option_name(goal.field),
            "min": written(lower),
            "max": written(upper),
            **scale,
            "target": written(goal.target),
            "probability": self.probability,
            **goal.settings.accuracy.columns,
            "met": self.met,
            "at_limit": self.at_limit,
            "options": self.options,
        }
        tuned = goal.settings._replace(ensemble=self.ensemble)
        facts = tuned.facts(goal.network, within=[numbers.plain(end) for end in self._within])
        return Table(self._heading(), list(row), [list(row.values())], facts, json_only=["options"])

    def _curve(self) -> list[tuple[float, Fraction]]:
        """The whole curve, with the part of the scan that the search did not need."""
        known, height = self._heights, self._problem.height
        points = track(sorted({*self._scan, *known}), "curve")
        return [(float(x), known[x] if x in known else height(x)) for x in points]

    def _verdict(self) -> str:
        """What the search came to, in a sentence."""
        goal = self._problem
        name = law_name(goal.law, goal.field)
        law = getattr(self.ensemble, goal.field)
        least, most = self._within
        scales = f"a {scale_name(goal.law)} from {numbers.plain(least)} to {numbers.plain(most)}"
        best = f"best {name} with {scales} is {law}"
        within = goal.settings.accuracy.within
        aside = f"{within}," if within else ""
        same = f"the probability is the same{aside} for every {name} with {scales}"

        if goal.target is None:
            if self._flat:
                return f"Nothing to choose: {same}."
            return f"The {best}, at a limit of the search." if self.at_limit else f"The {best}."

        target = numbers.plain(goal.target)
        if not self.met:
            reason = same if self._flat else f"the {best}"
            return f"The target {target} is out of reach: {reason}."
        preferred, limit = ("widest", most) if goal.prefers_wide else ("narrowest", least)
        if self.half_width == limit:
            return (
                f"The target {target} is met even by the {name} {law}, "
                f"the {preferred} within the limits of the search."
            )
        return f"The {preferred} {name} that reaches {target} is {law}."


def _clamp_options(rules: list[dict[str, Any]]) -> list[str] | None:
    """The options for some records of rules, or `None` unless they only clamp elements by name."""
    words = []
    for rule in rules:
        if rule.keys() != {"which", "clamp"}:
            return None
        for name in rule["which"]:
            if not isinstance(name, str) or name != name.strip():
                return None
            words += ["--clamp", f"{name}={rule['clamp']}"]
    return words
