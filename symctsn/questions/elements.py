"""Each element's own chances. The keywords are those of `probability`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.assignment import Positions
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.rules import read_key
from symctsn.model.status import Chances
from symctsn.questions.enclosure import Enclosure
from symctsn.questions.routes import advised, read_network
from symctsn.questions.settings import Bounds, Settings, read_settings
from symctsn.results.result import Listing
from symctsn.results.table import Table
from symctsn.solvers.components import ancestors
from symctsn.solvers.plan import Job

_BOUNDS = [f"{status}_{end}" for status in Chances._fields for end in ("lower", "upper")]


@dataclass(frozen=True, repr=False)
class ElementProbabilities(Listing[Chances]):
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
    _by_size: bool = field(default=False, compare=False)  # The architecture then goes unsaid.
    _chosen: tuple[int, ...] | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the elements that it holds, in order."""
        names = self.architecture.names
        return names if self._chosen is None else tuple(names[i] for i in self._chosen)

    def _items(self) -> Sequence[Chances]:
        return self._values

    def _position(self, name: str) -> int:
        if name not in self.names:
            among = " among those asked for" * (self._chosen is not None)
            raise InputError(f"there is no element named {quote(name)}{among}")
        return self.names.index(name)

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self._digits, self.method)

    def _table(self) -> Table:
        settings, graph = self._settings(), None if self._by_size else self.architecture
        names, bounds = self.names, _BOUNDS if self._bounds else []
        rows = zip(names, self._values, self._bounds or [()] * len(names), strict=True)
        return Table(
            heading(f"Each element's status{settings.caveat}", self.ensemble, graph),
            ["element", *Chances._fields, *bounds],
            [(name, *chances, *chain(*ends)) for name, chances, ends in rows],
            settings.facts(graph, digits=self._digits or None),
            glance="active",
            bounds=bounds,
        )


@documented
def element_probabilities(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    elements: object = None,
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
    network = n if elements is not None and isinstance(n, Architecture) else read_network(n)
    chosen = None if elements is None else tuple(Positions(network)(read_key(elements)))
    among = None if chosen is None else ancestors(network, chosen)
    job = Job(network, size_of(network), on_worth=0, among=among)
    read_network(len(among or ()) or job.n)
    wanted = chosen or range(job.n)
    with advised([job], settings):
        found = Enclosure([job], settings).by_element(job, wanted)
    balls = [[found[element, status] for status in range(3)] for element in wanted]
    return ElementProbabilities(
        tuple(Chances(*map(settings.rounded, each)) for each in balls),
        settings.ensemble,
        Architecture.complete(network) if isinstance(network, int) else network,
        settings.method,
        settings.digits,
        tuple(filter(None, map(settings.bounds, balls))),
        isinstance(network, int),
        chosen,
    )
