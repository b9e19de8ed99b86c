"""The probability that exactly M of a network's N elements stay ACTIVE (section 7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from flint import arb

from symctsn.arithmetic.precision import to_bounds
from symctsn.base.docstrings import documented
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.questions.routes import answer, read_network
from symctsn.questions.settings import DIGITS, Active, Bounds, Settings, read_active, read_settings
from symctsn.results.result import Result
from symctsn.results.table import Table


@documented
def probability(
    n: int | Architecture,
    m: int | str,
    ensemble: Ensemble | None = None,
    *,
    digits: int = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: object = None,
) -> sympy.Number:
    r"""The probability that exactly `m` of `n` elements stay ACTIVE.

    The work grows with n − m, so an `m` near `n` is quick even at N = 1000.

    Parameters
    ----------
    n, m, ensemble, digits, method, bistable, tolerance

    Returns
    -------
    sympy.Float
        The probability, rounded to `digits`. An exact zero is the integer 0.

    Raises
    ------
    InputError
        If `m` is above `n`, or the method does not take the ensemble.
    LimitError, PrecisionError

    See Also
    --------
    distribution : Every M at once.
    probability_formula : The same as a formula in χ.
    sample : An estimate, by drawing networks.

    Notes
    -----
    This is the paper's :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2, or with `bistable`, its
    :math:`P(\mathcal R_M^N)` of Eq. 2.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.probability(3, 3, ct.Ensemble(self_weight=(-5, 15)), digits=10)
    0.1813937499
    >>> ct.probability(100, "N-1", digits=5)
    8.5630e-22
    >>> ct.probability(1, 1, tolerance=1e-6), ct.probability(60, 0, tolerance=1e-12)
    (0.263335, < 1e-12)
    """
    settings = read_settings(ensemble, digits, method, bistable, tolerance=tolerance)
    return settings.rounded(_enclose_one(n, m, settings))


@documented
def probability_bounds(
    n: int | Architecture,
    m: int | str,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    bistable: bool = False,
) -> Bounds:
    r"""Proven lower and upper bounds on `probability`, by the certified method.

    Parameters
    ----------
    n, m, ensemble, digits, bistable

    Returns
    -------
    tuple of sympy.Float
        The lower and the upper bound, each rounded outwards to `digits`.

    Raises
    ------
    InputError
        If the sigmoid is not the logistic function or tanh, or a law has a normal part.
    LimitError, PrecisionError

    Notes
    -----
    They enclose the paper's :math:`P(\tilde{\mathcal R}_M^N)` of Eq. 7.2.

    Examples
    --------
    >>> import symctsn as ct
    >>> ct.probability_bounds(1, 1, digits=10)
    (0.2633348322, 0.2633348323)
    """
    settings = read_settings(ensemble, digits, "certified", bistable)
    return to_bounds(_enclose_one(n, m, settings), settings.digits)


def _enclose_one(n: object, m: object, settings: Settings) -> arb:
    network = read_network(n, settings)
    count = read_active(m).of(size_of(network))
    return answer([(network, [count])], settings)[0][count]


@dataclass(frozen=True, repr=False)
class Probabilities(Result):
    """Rows of n, m, P(m of n ACTIVE) and any bounds. `only` is their M, unless they have all."""

    rows: Sequence[Sequence[Any]]
    settings: Settings
    architecture: Architecture | None = None
    only: Active | None = None

    @property
    def n(self) -> int | None:
        """The size, if there is just one."""
        return self.rows[0][0] if len({row[0] for row in self.rows}) == 1 else None

    @property
    def title(self) -> str:
        """The probability in words."""
        return f"P(M of {self.n or 'N'} ACTIVE{self.settings.caveat})"

    def _table(self) -> Table:
        bounds = ["lower", "upper"][: len(self.rows[0]) - 3]
        stated = self.settings.stated
        return Table(
            heading(self.title, self.settings.ensemble, self.architecture),
            ["n", "m", "probability", *bounds, *stated],
            [(*row, *stated.values()) for row in self.rows],
            self.settings.facts(self.architecture),
            glance="probability",
            hidden=["n", *stated] if self.n else [*stated],
            bounds=bounds,
        )


def probabilities(sizes: Sequence[object], m: object, settings: Settings) -> Probabilities:
    """For each network, every M, or the one named. A network too small for it is left out."""
    only = None if m is None else read_active(m)
    networks = [read_network(size, settings) for size in sizes]
    counted = [(each, size_of(each)) for each in (only.fitting(networks) if only else networks)]
    found = answer(
        [(each, [only.of(n)] if only else range(n + 1)) for each, n in counted], settings
    )
    rows = [
        (n, count, settings.rounded(value), *(settings.bounds([value]) or [()])[0])
        for (_, n), balls in zip(counted, found, strict=True)
        for count, value in balls.items()
    ]
    graph = networks[0] if isinstance(networks[0], Architecture) else None
    return Probabilities(rows, settings, graph, only)
