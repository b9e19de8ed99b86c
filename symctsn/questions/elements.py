"""Each element's own chances. The keywords are those of `probability`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike
from symctsn.model.architecture import Architecture, NetworkLike, size_of
from symctsn.model.assignment import ElementFinder
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.rules import read_key
from symctsn.model.status import Chances
from symctsn.questions.accuracy import Bounds
from symctsn.questions.enclosure import Enclosure
from symctsn.questions.refusals import read_network, suggesting_remedies
from symctsn.questions.settings import Settings, read_settings
from symctsn.results.result import SequenceResult
from symctsn.results.table import Table
from symctsn.solvers.components import ancestors
from symctsn.solvers.plan import Job

_BOUND_COLUMNS = [f"{status}_{end}" for status in Chances._fields for end in ("lower", "upper")]


@dataclass(frozen=True, repr=False)
class ElementProbabilities(SequenceResult[Chances]):
    """Each element's `on`, `off` and `active` chances, by position or by name.

    Attributes
    ----------
    ensemble : Ensemble
        The laws from which networks are drawn.
    architecture : Architecture
        The whole graph.
    method : str
        How the chances were found.
    """

    _values: tuple[Chances, ...]
    ensemble: Ensemble
    architecture: Architecture
    method: str
    _digits: int = field(default=0, compare=False)  # 0 if they are not known.
    _bounds: tuple[tuple[Bounds, ...], ...] = field(default=(), compare=False)
    _by_size: bool = field(default=False, compare=False)  # Asked for by N, not by a graph.
    _chosen: tuple[int, ...] | None = None  # The positions of its elements, unless it has all.

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the elements that it holds, in order."""
        names = self.architecture.names
        return names if self._chosen is None else tuple(names[i] for i in self._chosen)

    def _items(self) -> Sequence[Chances]:
        return self._values

    def _position(self, name: str) -> int:
        if name not in self.names:
            among = "" if self._chosen is None else " among those asked for"
            raise InputError(f"there is no element named {quote(name)}{among}")
        return self.names.index(name)

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self._digits, self.method)

    def _table(self) -> Table:
        settings = self._settings()
        graph = None if self._by_size else self.architecture
        bounds = _BOUND_COLUMNS if self._bounds else []
        rows = [[name, *chances] for name, chances in zip(self.names, self._values, strict=True)]
        if self._bounds:
            for row, pairs in zip(rows, self._bounds, strict=True):
                row.extend(chain.from_iterable(pairs))
        return Table(
            heading(f"Each element's status{settings.caveat}", self.ensemble, graph),
            ["element", *Chances._fields, *bounds],
            rows,
            settings.facts(graph, digits=self._digits or None),
            glance="active",
            bounds=bounds,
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

    Parameters
    ----------
    n, ensemble, digits, method
    elements : list of str or int, optional
        Only these elements, by name or position. Only their ancestors are then solved, so the
        rest of the graph may be of any width. The result holds them alone, in this order.

    Returns
    -------
    ElementProbabilities
        A sequence, by position or by name, whose items have `on`, `off` and `active`. Its
        `plot` draws the graph.

    Raises
    ------
    InputError
        If `elements` names no element of the graph, or the method does not take the ensemble.
    LimitError, PrecisionError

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
    if elements is None:
        network = read_network(n)
        chosen = among = None
    else:
        # The limit on size is then for the elements that are solved, and not for the whole graph.
        network = n if isinstance(n, Architecture) else read_network(n)
        chosen = tuple(ElementFinder(network)(read_key(elements)))
        among = ancestors(network, chosen)
        read_network(len(among) if among else size_of(network))

    job = Job(network, size_of(network), on_exponent=0, among=among)
    with suggesting_remedies([job], settings):
        enclosure = Enclosure([job], settings.ensemble, settings.digits, settings.method)
        balls = enclosure.by_element(job, chosen or range(job.n))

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
    )
