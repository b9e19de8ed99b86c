"""Each element's own chances. The keywords are those of `probability`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from flint import arb

from symctsn.arithmetic.precision import settle
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike
from symctsn.base.text import counted, nearest, percentage
from symctsn.model.architecture import Architecture, NetworkLike, names_of, size_of
from symctsn.model.assignment import Catalogue
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.keys import ElementFinder, read_key
from symctsn.model.status import Chances
from symctsn.questions.accuracy import Bounds
from symctsn.questions.enclosure import warn_if_outside
from symctsn.questions.marginals import Marginals, mean_active
from symctsn.questions.refusals import read_any_graph, suggesting_remedies
from symctsn.questions.settings import Settings, read_settings
from symctsn.questions.tabulation import labels_of
from symctsn.results.result import SequenceResult
from symctsn.results.table import Table
from symctsn.solvers.ancestry import LabelledNetwork
from symctsn.solvers.plan import Job

MAX_LISTED = 150
"""With more elements than this, the printed table is folded, and the picture has bars."""

_ROWS_AT_EACH_END = 15  # Of a folded table.
_END_COLUMNS = [f"{status}_{end}" for status in Chances._fields for end in ("lower", "upper")]


@dataclass(frozen=True, repr=False)
class ElementProbabilities(SequenceResult[Chances]):
    """Each element's `on`, `off` and `active` chances, by position or by name.

    Past 150 elements it prints in short: sorted, with one row for elements that have the same
    chances, and only the two ends. `to_frame` and `to_csv` have every element, in order.

    Attributes
    ----------
    ensemble : Ensemble
        The laws from which networks are drawn.
    architecture : Architecture
        The whole graph.
    method : str
        How the chances were found.
    intervals : tuple, or None
        In a sample, each element's exact binomial intervals, as `on`, `off` and `active`.
    """

    _values: tuple[Chances, ...]
    ensemble: Ensemble
    architecture: Architecture
    method: str
    _digits: int = field(default=0, compare=False)  # 0 if they are not known.
    _bounds: tuple[tuple[Bounds, ...], ...] = field(default=(), compare=False)
    _by_size: bool = field(default=False, compare=False)  # Asked for by N, not by a graph.
    _chosen: tuple[int, ...] | None = None  # The positions of its elements, unless it has all.
    _mean: Any = field(default=None, compare=False)  # An early release's pickle has none.
    intervals: tuple[Chances, ...] | None = field(default=None, compare=False)
    _confidence: float | None = field(default=None, compare=False)  # Of those intervals.

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the elements that it holds, in order."""
        names = self.architecture.names
        return names if self._chosen is None else tuple(names[i] for i in self._chosen)

    def mean(self) -> Any:
        """The mean of M: the sum of the chances of ACTIVE, over the elements that it holds.

        Returns
        -------
        sympy.Float
            The mean, to the result's own digits. That of a sample is a Python float.
        """
        if self._mean is not None:
            return self._mean
        if self.method == "sampling":
            return sum(chances.active for chances in self._values)
        asked: dict[str, Any] = {"digits": self._digits or 30, "method": self.method}
        return element_probabilities(
            self.architecture, self.ensemble, elements=self._chosen, **asked
        ).mean()

    def _items(self) -> Sequence[Chances]:
        return self._values

    def _position(self, name: str) -> int:
        if name not in self.names:
            among = "" if self._chosen is None else " among those asked for"
            cause = f"there is no element named {quote(name)}{among}"
            raise InputError("; ".join(filter(None, [cause, nearest(name, self.names)])))
        return self.names.index(name)

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self._digits, self.method)

    def _ranked(self) -> list[list[int]]:
        """The positions of elements that have the same chances, from the most ACTIVE down."""
        alike = defaultdict(list)
        for position, chances in enumerate(self._values):
            alike[chances].append(position)
        return [alike[chances] for chances in sorted(alike, key=lambda each: -each.active)]

    def _label(self, alike: Sequence[int]) -> str:
        """What stands for some elements that share a row."""
        name = self.names[alike[0]]
        return name if len(alike) == 1 else f"{name} and {len(alike) - 1:,} alike"

    def _summary(self) -> Table:
        return self._in_short(self._table())

    def _in_short(self, table: Table) -> Table:
        """A table that has a row for each element, as it is printed."""
        if self.intervals:  # There is room for that of ACTIVE.
            table = replace(table, bounds=_END_COLUMNS[:-2])
        if len(self) <= MAX_LISTED:
            return table
        ranked, end = self._ranked(), _ROWS_AT_EACH_END
        rows = [[self._label(alike), *table.rows[alike[0]][1:]] for alike in ranked]
        if len(rows) > 2 * end + 1:
            between = counted(sum(map(len, ranked[end:-end])), "element")
            rows[end:-end] = [[f"… {between}", *["…"] * (len(table.columns) - 1)]]
        note = "Sorted by the chance of ACTIVE. to_frame() and --format csv give every element."
        return replace(table, rows=rows, legend=f"{table.legend}\n{note}")

    def _table(self) -> Table:
        settings = self._settings()
        graph = None if self._by_size else self.architecture
        ends = self._bounds or self.intervals or [()] * len(self)
        end_columns = _END_COLUMNS if ends[0] else []
        rows = [
            [name, *chances, *chain.from_iterable(pairs)]
            for name, chances, pairs in zip(self.names, self._values, ends, strict=True)
        ]
        mean = self.mean()
        shown = f"{mean:.6g}" if self.method == "sampling" else str(mean)
        legend = f"The mean number ACTIVE is {shown}, of {len(self):,}."
        about = {"digits": self._digits or None, "mean_active": mean}
        if self._confidence:
            legend += f"\nEach interval is exact and binomial, at {percentage(self._confidence)}."
            about["confidence"] = self._confidence
        return Table(
            heading(f"Each element's status{settings.caveat}", self.ensemble, graph),
            ["element", *Chances._fields, *end_columns],
            rows,
            settings.facts(graph, **about),
            legend=legend,
            glance="active",
            bounds=end_columns,
        )


@documented
def element_probabilities(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = 30,
    method: str = "quadrature",
    elements: Iterable[IntegerLike | str] | IntegerLike | None = None,
) -> ElementProbabilities:
    """Each element's own chance of ending ON, OFF and ACTIVE.

    An element's chances depend on its ancestors alone, and the limits apply to those. So this
    serves graphs that are far too large for `distribution`, such as a whole organism's.

    Parameters
    ----------
    n, ensemble, digits, method
    elements : list of str or int, optional
        Only these elements, by name or position. The result holds them alone, in this order.

    Returns
    -------
    ElementProbabilities
        A sequence, by position or by name, whose items have `on`, `off` and `active`. Its
        `mean` is that of M, and its `plot` draws the graph.

    Raises
    ------
    InputError
        If `elements` names no element of the graph, or the method does not take the ensemble.
    LimitError
        If the ancestors of some elements are too many, or too tangled. The message names those
        elements, and the error has them all as its `elements`.
    PrecisionError

    Notes
    -----
    The paper's Eq. 7.1 gives these chances for fixed statuses of an element's inputs. Here they
    are those at the end, after the whole network has settled.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.element_probabilities(ct.Architecture.chain(2), digits=3)[1]
    Chances(on=0.357, off=0.340, active=0.303)
    >>> ct.element_probabilities(ct.Architecture.chain(5000), digits=3, elements=[1])[0].active
    0.303
    """
    settings = read_settings(ensemble, digits, method)
    network = read_any_graph(n)
    find = ElementFinder(names_of(network))
    chosen = None if elements is None else tuple(find(read_key(elements)))
    balls, mean = _enclose(network, chosen or range(size_of(network)), settings)

    accuracy = settings.accuracy
    bounds: list[Any] = []
    if accuracy.proven:
        bounds = [tuple(map(accuracy.bounds, chances)) for chances in balls]
    return ElementProbabilities(
        _values=tuple(Chances(*map(accuracy.rounded, chances)) for chances in balls),
        ensemble=settings.ensemble,
        architecture=Architecture.complete(network) if isinstance(network, int) else network,
        method=settings.method,
        _digits=settings.digits,
        _bounds=tuple(bounds),
        _by_size=isinstance(network, int),
        _chosen=chosen,
        _mean=accuracy.rounded(mean),
    )


def _enclose(
    network: int | Architecture, wanted: Sequence[int], settings: Settings
) -> tuple[list[Chances], arb]:
    """Some elements' chances, and the mean number of them that are ACTIVE."""
    catalogue = Catalogue(settings.ensemble)
    labelled = LabelledNetwork(network, labels_of(network, catalogue))
    with suggesting_remedies([Job(network, labelled.n, on_exponent=0)], settings):
        marginals = Marginals(labelled, wanted, catalogue, settings.digits, settings.method)

    def compute() -> dict[object, arb]:
        chances = marginals.chances()
        mean = mean_active(chances, wanted)
        return {"mean": mean, **{(i, s): chances[i][s] for i in wanted for s in range(3)}}

    balls = settle(compute, settings.digits, marginals.spare_bits)
    mean = balls.pop("mean")
    warn_if_outside(balls.values(), settings.approximation)
    return [Chances(balls[i, 0], balls[i, 1], balls[i, 2]) for i in wanted], mean
