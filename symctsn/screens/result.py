"""What a screen gives: a row for each change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.base.text import counted, nearest, percentage
from symctsn.model.architecture import Architecture
from symctsn.model.description import facts, heading
from symctsn.model.ensemble import Ensemble
from symctsn.networks.sampling import seed_record
from symctsn.questions.settings import Settings
from symctsn.results.result import SequenceResult
from symctsn.results.table import Table
from symctsn.screens.changes import Target

_MAX_ROWS = 60  # A longer screen prints only its strongest changes.
_STRONGEST = 30
_MEAN_COLUMNS = ("mean_lower", "mean_upper")


@stored
class Effect(NamedTuple):
    """What one change does.

    Attributes
    ----------
    target : str, or pair of str
        The name of the clamped element, or the names of the ends of the cut edge.
    mean_active : sympy.Float or float
        The mean of M after the change.
    difference : sympy.Float or float
        The change in the mean number ACTIVE, with a clamped element left out both before and
        after. It is exactly 0 if the change reaches no other element. An exact difference that
        cannot be told from 0 is a float 0 that has its own `error`, and prints as "< 1e-60".
    mean_interval, difference_interval : pair of float, or None
        In a sample, their approximate intervals.
    """

    target: Target
    mean_active: Any
    difference: Any
    mean_interval: tuple[float, float] | None = None
    difference_interval: tuple[float, float] | None = None


@dataclass(frozen=True, repr=False)
class Screen(SequenceResult[Effect]):
    """An `Effect` for each change, in the graph's order. It may be looked up by its `target`.

    Past 60 rows it prints only the strongest. `to_frame` and `to_csv` have them all.

    Attributes
    ----------
    change : str
        "OFF", "ON" or "cut".
    baseline : sympy.Float or float
        The mean of M with no change.
    ensemble : Ensemble
        The laws from which networks are drawn.
    architecture : Architecture or None
        The graph, or `None` for a complete network.
    method : str
        The method for χ, or "sampling".
    digits : int or None
        The significant digits of an exact screen.
    count, seed : int or None
        The networks of a sampled screen, and what draws them again.
    confidence : float or None
        The level of its intervals.
    """

    _effects: tuple[Effect, ...]
    change: str
    baseline: Any
    ensemble: Ensemble
    architecture: Architecture | None
    method: str
    digits: int | None = None
    count: int | None = None  # type: ignore[assignment]  # As in a sample, not as in a list.
    seed: int | None = None
    confidence: float | None = None

    def _items(self) -> Sequence[Effect]:
        return self._effects

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(label(tuple(map(str, key))) if isinstance(key, tuple) else key)

    def _position(self, name: str) -> int:
        labels = [label(effect.target) for effect in self]
        if name not in labels:
            remedy = nearest(name, labels) or f"the first is {quote(labels[0])}"
            raise InputError(f"the screen has no row for {quote(name)}; {remedy}")
        return labels.index(name)

    def _strongest(self, most: int) -> list[int]:
        """The positions of the changes whose differences are largest in size, the largest first."""
        return sorted(range(len(self)), key=lambda row: -abs(self[row].difference))[:most]

    def _title(self) -> str:
        title = f"Clamping each element {self.change}"
        if self.change == "cut":
            title = "Cutting each edge"
        if self.count:
            title += f" in {counted(self.count, 'random network')}, seed {self.seed}"
        else:
            title += self._settings().caveat
        return title

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self.digits or 0, self.method)

    def _summary(self) -> Table:
        table = self._table()
        if len(self) <= _MAX_ROWS:
            return table
        note = (
            f"These are the {_STRONGEST} largest differences of {len(self):,}. "
            "to_frame() and --format csv give them all."
        )
        rows = [table.rows[row] for row in self._strongest(_STRONGEST)]
        return replace(table, rows=rows, legend=f"{table.legend}\n{note}")

    def _table(self) -> Table:
        is_cut = self.change == "cut"
        columns = [*(["from", "to"] if is_cut else ["element"]), "mean_active", "difference"]
        if self.count:
            columns += ["lower", "upper", *_MEAN_COLUMNS]
        rows = []
        for effect in self:
            names = effect.target if is_cut else [effect.target]
            ends = (*(effect.difference_interval or ()), *(effect.mean_interval or ()))
            rows.append([*names, effect.mean_active, effect.difference, *ends])
        legend = "\n".join(self._legend())
        lines = heading(self._title(), self.ensemble, self.architecture)
        return Table(lines, columns, rows, self._facts(), hidden=_MEAN_COLUMNS, legend=legend)

    def _legend(self) -> Iterator[str]:
        baseline = f"{self.baseline:.6g}" if self.count else str(self.baseline)
        yield f"With no change, the mean of M is {baseline}."
        if self.change != "cut":
            yield "A difference leaves out the clamped element, both before and after."
        if self.confidence:
            percent = percentage(self.confidence)
            yield f"lower and upper: the approximate {percent} interval of the difference."

    def _facts(self) -> dict[str, Any]:
        about = {"change": self.change, "baseline": self.baseline}
        if self.seed is None:
            return self._settings().facts(self.architecture, **about)
        about |= {"method": self.method, "count": self.count, "seed": seed_record(self.seed)}
        about |= {"confidence": self.confidence, "approximation": True}
        return facts(self.ensemble, self.architecture, **about)


def label(target: str | Sequence[str], arrow: str = "->") -> str:
    """An element's name, or an edge as "a -> b"."""
    return target if isinstance(target, str) else f" {arrow} ".join(target)
