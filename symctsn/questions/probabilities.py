"""The probability that exactly M of a network's N elements stay ACTIVE (section 7)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import sympy
from flint import arb

from symctsn.base.docstrings import documented
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike, size_of
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.questions.accuracy import Bounds
from symctsn.questions.enclosure import Question, job_of
from symctsn.questions.refusals import read_network, suggesting_remedies
from symctsn.questions.settings import DIGITS, Active, Settings, read_active, read_settings
from symctsn.results.result import Result
from symctsn.results.table import Table


@documented
def probability(
    n: NetworkLike,
    m: IntegerLike | str,
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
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
    return _one_row(n, m, settings).probability


@documented
def probability_bounds(
    n: NetworkLike,
    m: IntegerLike | str,
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = 30,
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
    bounds = _one_row(n, m, settings).bounds
    assert bounds is not None
    return bounds


def answer(questions: Sequence[Question], settings: Settings) -> list[dict[int, arb]]:
    """For each question, P(exactly m ACTIVE) by m, not yet rounded."""
    if not questions:
        return []
    with suggesting_remedies([job_of(*question) for question in questions], settings):
        return settings.accuracy.answer(questions, settings.ensemble, settings.bistable)


class ProbabilityRow(NamedTuple):
    """P(exactly m of n ACTIVE), with any proven `bounds`, and the `ball` that was rounded."""

    n: int
    m: int
    probability: sympy.Number
    bounds: Bounds | None = None
    ball: arb | None = None


def rows_by_network(
    networks: Sequence[int | Architecture], only: Active | None, settings: Settings
) -> list[list[ProbabilityRow]]:
    """For each network, a row for every M, or for the `only` one."""
    questions = [Question(network, counts_of(network, only)) for network in networks]
    accuracy = settings.accuracy
    return [
        [
            ProbabilityRow(n, m, accuracy.rounded(ball), accuracy.bounds(ball), ball)
            for m, ball in balls.items()
        ]
        for n, balls in zip(map(size_of, networks), answer(questions, settings), strict=True)
    ]


def counts_of(network: int | Architecture, only: Active | None) -> range:
    """Every M of a network, or the `only` one."""
    n = size_of(network)
    if only is None:
        return range(n + 1)
    m = only.of(n)
    return range(m, m + 1)


def _one_row(n: object, m: object, settings: Settings) -> ProbabilityRow:
    [[row]] = rows_by_network([read_network(n, settings)], read_active(m), settings)
    return row


@dataclass(frozen=True, repr=False)
class Probabilities(Result):
    """The table of P(M of N ACTIVE). `only` is the M of its rows, unless they have every M.

    The command prints it, and distributions and curves print and plot as it.
    """

    rows: Sequence[ProbabilityRow]
    settings: Settings
    architecture: Architecture | None = None
    only: Active | None = None

    @property
    def n(self) -> int | None:
        """The size, if there is just one."""
        sizes = {row.n for row in self.rows}
        return sizes.pop() if len(sizes) == 1 else None

    @property
    def title(self) -> str:
        """The probability in words."""
        return f"P(M of {self.n or 'N'} ACTIVE{self.settings.caveat})"

    def _table(self) -> Table:
        proven = all(row.bounds for row in self.rows)
        bounds = ["lower", "upper"] if proven else []
        errors = self.settings.accuracy.columns
        rows = []
        for row in self.rows:
            ends = row.bounds if proven and row.bounds else ()
            rows.append((row.n, row.m, row.probability, *ends, *errors.values()))
        return Table(
            heading(self.title, self.settings.ensemble, self.architecture),
            ["n", "m", "probability", *bounds, *errors],
            rows,
            self.settings.facts(self.architecture),
            glance="probability",
            hidden=["n", *errors] if self.n else [*errors],
            bounds=bounds,
        )


def probabilities(sizes: Iterable[object], m: object, settings: Settings) -> Probabilities:
    """For each network, every M, or the one named. A network too small for it is left out."""
    only = None if m is None else read_active(m)
    networks = [read_network(size, settings) for size in sizes]
    graph = networks[0] if isinstance(networks[0], Architecture) else None
    if only is not None:
        networks = only.fitting(networks)
    rows = list(chain.from_iterable(rows_by_network(networks, only, settings)))
    return Probabilities(rows, settings, graph, only)
