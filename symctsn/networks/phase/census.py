"""What `portraits` returns: how many networks have each number of stable equilibria."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symctsn.base import text
from symctsn.base.text import percentage
from symctsn.model.architecture import Architecture
from symctsn.model.description import facts, heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.networks import binomial
from symctsn.networks.parameters import HoldsArrays, read_only
from symctsn.networks.phase.counting import UNDECIDED
from symctsn.networks.phase.runs import DURATION
from symctsn.networks.sampling import seed_record
from symctsn.results.result import Result
from symctsn.results.table import CellValue, Table
from symctsn.sigmoids.sigmoid import Sigmoid, sigmoid_record

_MAX_ROWS = 40  # A longer table is printed without its rows for each M.


@dataclass(frozen=True, repr=False, eq=False)
class Census(Result, HoldsArrays):
    """How many of some networks have 0, 1, 2, … stable equilibria.

    Attributes
    ----------
    stable : numpy.ndarray
        For each network, its stable equilibria; or −1 if it is undecided.
    active : numpy.ndarray
        For each network, the number M of ACTIVE elements.
    moving : numpy.ndarray or None
        For each, whether some run had not reached a stable equilibrium. It is false for an
        undecided network, and `None` without starts. Slow transients raise its share, and missed
        cycles lower it.
    starts : int
        The runs of each network.
    seed : int or None
        It gives this census again. It is `None` if nothing was random.
    confidence : float
        The level of the intervals.
    ensemble : Ensemble or None
        The laws from which the networks were drawn, or `None` if they were given.
    architecture : Architecture or None
        The graph on which they were drawn, if there was one.
    time_constant : law or None
        The law from which their time constants were drawn.
    """

    stable: NDArray[np.int64]
    active: NDArray[np.int64]
    moving: NDArray[np.bool_] | None
    starts: int
    seed: int | None
    confidence: float
    _n: int | None  # The size and the sigmoid are given if all the networks share them.
    _sigmoid: Sigmoid | None
    _input: str
    _m: int | None = None
    ensemble: Ensemble | None = None
    architecture: Architecture | None = None
    time_constant: Law | None = None

    @property
    def count(self) -> int:
        """The number of networks."""
        return len(self.stable)

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """How many networks have 0, 1, 2, … stable equilibria, up to the most that was seen."""
        return tuple(np.bincount(self.stable[self.stable != UNDECIDED]).tolist())

    @property
    def undecided(self) -> int:
        """How many networks are in none of those counts."""
        return self.count - sum(self.counts)

    @property
    def probabilities(self) -> tuple[float, ...]:
        """Each count as a share of all the networks."""
        return tuple(hits / self.count for hits in self.counts)

    @property
    def intervals(self) -> tuple[tuple[float, float], ...]:
        """The exact binomial interval of each share, whichever way the undecided would fall."""
        return tuple(map(self._interval, self.counts))

    @property
    def by_m(self) -> "dict[int, Census]":
        """For each M that was seen, the census of just the networks that have it."""
        return {m: self._with_m(m) for m in np.unique(self.active).tolist()}

    def _with_m(self, m: int) -> "Census":
        chosen = self.active == m
        return replace(
            self,
            stable=read_only(self.stable[chosen]),
            active=read_only(self.active[chosen]),
            moving=None if self.moving is None else read_only(self.moving[chosen]),
            _m=m,
        )

    def _interval(self, hits: int) -> tuple[float, float]:
        extremes = hits, hits + self.undecided
        (lower, _), (_, upper) = binomial.intervals(extremes, self.count, self.confidence)
        return lower, upper

    def _rows(self, outcomes: int) -> Iterator[list[CellValue]]:
        """A row for each number of stable equilibria below `outcomes`, and any others."""

        def row(outcome: int | str, hits: int, interval: tuple[Any, Any]) -> list[CellValue]:
            m = "all" if self._m is None else self._m
            return [m, self.count, outcome, hits, hits / self.count, *interval]

        for stable, hits in enumerate(self.counts + (0,) * (outcomes - len(self.counts))):
            yield row(stable, hits, self._interval(hits))
        if self.undecided:
            yield row("undecided", self.undecided, (None, None))
        if self.moving is not None:
            hits = int(self.moving.sum())
            yield row("moving (estimate)", hits, self._interval(hits))

    def _table(self) -> Table:
        parts = [self, *self.by_m.values()] if self._m is None else [self]
        about: dict[str, Any] = {
            "n": self._n,
            "input": self._input,
            "count": self.count,
            "undecided": self.undecided,
            "seed": None if self.seed is None else seed_record(self.seed),
            "confidence": self.confidence,
            "starts": self.starts,
            "duration": DURATION if self.starts else None,
        }
        if self.ensemble and self.time_constant:
            about["time_constant"] = self.time_constant.record()
            about = facts(self.ensemble, self.architecture, **about)
        elif self._sigmoid:
            about |= sigmoid_record(self._sigmoid)
        return Table(
            self._heading(),
            ["m", "networks", "stable", "count", "share", "lower", "upper"],
            [row for part in parts for row in part._rows(len(self.counts))],
            about,
            legend="\n".join(self._legend()),
        )

    def _summary(self) -> Table:
        """Without the counts of zero."""
        table = self._table()
        rows = [row for row in table.rows if row[3] or isinstance(row[2], str)]
        if len(rows) <= _MAX_ROWS or self._m is not None:
            return replace(table, rows=rows)
        legend = f"{table.legend}\nThe rows for each M are in the CSV and the JSON."
        return replace(table, rows=[row for row in rows if row[0] == "all"], legend=legend)

    def _heading(self) -> list[str]:
        networks = text.counted(self.count, "random network" if self.ensemble else "network")
        title = f"Stable equilibria of {networks}"
        if self._n and not self.architecture:
            title += f" of {text.counted(self._n, 'element')}"
        if self._m is not None:
            title += f" with M = {self._m}"
        if self.seed is not None:
            title += f", seed {self.seed}"
        if self.ensemble:
            conditions = f"Input {self._input}; time constant {self.time_constant}"
            return [*heading(title, self.ensemble, self.architecture), conditions]
        sigmoid = "" if self._sigmoid in (None, Sigmoid()) else f"; sigmoid {self._sigmoid}"
        return [title, f"Input {self._input}{sigmoid}"]

    def _legend(self) -> Iterator[str]:
        percent = percentage(self.confidence)
        yield f"lower and upper: the exact binomial {percent} interval of each share."
        if self.undecided:
            yield "Each is widened to hold whichever way the undecided networks would fall."
        yield "The share with no stable equilibrium is a lower bound on that which keeps moving."
        if self.starts:
            yield (
                f"moving: of {text.counted(self.starts, 'run')}, some run was at no stable "
                f"equilibrium after {DURATION} times the largest time constant."
            )
            yield "That is an estimate: slow transients raise it, and missed cycles lower it."
