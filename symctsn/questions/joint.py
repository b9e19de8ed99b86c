"""The joint law of the ON and OFF counts. The keywords are those of `probability`."""

import sympy

from symctsn.base.result import Result
from symctsn.base.table import Table
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.questions.enclosure import Enclosure, job_of
from symctsn.questions.settings import Bounds, Settings, read_network, read_settings


class JointDistribution(Result, dict[tuple[int, int], sympy.Number]):
    """A dictionary from the counts (ON, OFF) to their probability, which prints as a table."""

    _network: int | Architecture
    _settings: Settings
    _bounds: dict[tuple[int, int], Bounds]

    def _table(self) -> Table:
        n, settings = size_of(self._network), self._settings
        bounds = ["lower", "upper"] if self.keys() <= self._bounds.keys() else []
        title = f"P(U ON and D OFF of {n}{settings.caveat})"
        return Table(
            heading(title, settings.ensemble, self._network),
            ["n", "on", "off", "probability", *bounds],
            [(n, *key, p, *(self._bounds[key] if bounds else ())) for key, p in self.items()],
            settings.facts(self._network),
            glance="probability",
            hidden=["n"],
            bounds=bounds,
        )


def joint_distribution(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> JointDistribution:
    """P(exactly u elements are ON and d are OFF), under the key `(u, d)`.

    >>> dict(joint_distribution(1, digits=3))
    {(0, 0): 0.263, (0, 1): 0.366, (1, 0): 0.371}
    """
    job, settings = job_of(read_network(n)), read_settings(ensemble, digits, method, bistable)
    job = job._replace(on_worth=job.n + 1)
    balls = Enclosure([job], settings).by_counts(job)
    law = JointDistribution({counts: settings.rounded(value) for counts, value in balls.items()})
    law._network, law._settings = job.network, settings
    law._bounds = dict(zip(balls, settings.bounds([*balls.values()]) or (), strict=False))
    return law
