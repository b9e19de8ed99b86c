"""Each element's own chances. The keywords are those of `probability`."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from symctsn.base.errors import InputError, quote
from symctsn.base.result import Listing
from symctsn.base.table import Table
from symctsn.model.architecture import Architecture
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.status import Chances
from symctsn.questions.enclosure import Enclosure, job_of
from symctsn.questions.settings import Bounds, Settings, read_network, read_settings

_BOUNDS = [f"{status}_{end}" for status in Chances._fields for end in ("lower", "upper")]


@dataclass(frozen=True, repr=False)
class ElementProbabilities(Listing[Chances]):
    """Each element's `on`, `off` and `active` chances, by position or by name."""

    _values: tuple[Chances, ...]
    ensemble: Ensemble
    architecture: Architecture
    method: str
    _digits: int = field(default=0, compare=False)  # 0 if they are not known.
    _bounds: tuple[tuple[Bounds, ...], ...] = field(default=(), compare=False)
    _by_size: bool = field(default=False, compare=False)  # The architecture then goes unsaid.

    def _items(self) -> Sequence[Chances]:
        return self._values

    def _position(self, name: str) -> int:
        if name not in self.architecture.names:
            raise InputError(f"there is no element named {quote(name)}")
        return self.architecture.names.index(name)

    def _settings(self) -> Settings:
        return Settings(self.ensemble, self._digits, self.method)

    def _table(self) -> Table:
        settings, graph = self._settings(), None if self._by_size else self.architecture
        names, bounds = self.architecture.names, _BOUNDS if self._bounds else []
        rows = zip(names, self._values, self._bounds or [()] * len(names), strict=True)
        return Table(
            heading(f"Each element's status{settings.caveat}", self.ensemble, graph),
            ["element", *Chances._fields, *bounds],
            [(name, *chances, *chain(*ends)) for name, chances, ends in rows],
            settings.facts(graph, digits=self._digits or None),
            glance="active",
            bounds=bounds,
        )


def element_probabilities(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
) -> ElementProbabilities:
    """Each element's own chance of ending ON, OFF and ACTIVE.

    >>> element_probabilities(Architecture.chain(2), digits=3)[1]
    Chances(on=0.357, off=0.340, active=0.303)
    """
    job, settings = job_of(network := read_network(n)), read_settings(ensemble, digits, method)
    found = Enclosure([job], settings).by_element(job)
    balls = [[found[element, status] for status in range(3)] for element in range(job.n)]
    return ElementProbabilities(
        tuple(Chances(*map(settings.rounded, each)) for each in balls),
        settings.ensemble,
        Architecture.complete(network) if isinstance(network, int) else network,
        settings.method,
        settings.digits,
        tuple(filter(None, map(settings.bounds, balls))),
        isinstance(network, int),
    )
