"""The joint law of the ON and OFF counts. The keywords are those of `probability`."""

from collections.abc import Iterator
from itertools import islice, repeat

import sympy
from flint import arb

from symctsn.base.docstrings import documented
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.model.architecture import Architecture, NetworkLike, size_of
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.questions.accuracy import Bounds
from symctsn.questions.refusals import read_network, suggesting_remedies
from symctsn.questions.settings import DIGITS, Settings, read_settings
from symctsn.results.result import Result
from symctsn.results.table import Columns, Table
from symctsn.solvers.plan import Job

_BATCH = 10_000  # Rows of the table that are held at once.


class JointDistribution(Result, dict[tuple[int, int], sympy.Number]):
    """A dictionary from the counts (ON, OFF) to their probability, which prints as a table."""

    _network: int | Architecture
    _settings: Settings
    _bounds: dict[tuple[int, int], Bounds]

    @property
    def error(self) -> float | None:
        """With a tolerance, the absolute error of each value, and of any sum of them."""
        return self._settings.accuracy.error

    @property
    def method(self) -> str:
        """How it was made."""
        return self._settings.method

    def _table(self) -> Table:
        n, settings = size_of(self._network), self._settings
        errors = settings.accuracy.columns
        proven = self.keys() <= self._bounds.keys()  # A user may have added to the dictionary.
        bounds = ["lower", "upper"] if proven else []

        def batches() -> Iterator[Columns]:
            items = iter(self.items())
            error_cells = tuple(errors.values())
            while batch := list(islice(items, _BATCH)):
                rows = [
                    (n, *counts, probability, *(self._bounds[counts] if proven else error_cells))
                    for counts, probability in batch
                ]
                yield [list(column) for column in zip(*rows, strict=True)]

        title = f"P(U ON and D OFF of {n}{settings.caveat})"
        return Table(
            heading(title, settings.ensemble, self._network),
            ["n", "on", "off", "probability", *bounds, *errors],
            facts=settings.facts(self._network),
            glance="probability",
            hidden=["n", *errors],
            bounds=bounds,
            batches=batches,
        )


@documented
def joint_distribution(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    digits: IntegerLike = DIGITS,
    method: str = "quadrature",
    bistable: bool = False,
    tolerance: NumberLike | None = None,
) -> JointDistribution:
    r"""The joint law of the numbers of ON and OFF elements.

    Parameters
    ----------
    n, ensemble, digits, method, bistable, tolerance

    Returns
    -------
    dict
        Under the key `(u, d)`, P(exactly u elements are ON and d are OFF). It prints as a
        table, and has `error`, `method`, and the methods of a result.

    Raises
    ------
    InputError
        If the method, or a tolerance, does not take the ensemble or the graph.
    LimitError, PrecisionError

    Notes
    -----
    For a complete network, a value is one term of Eq. 7.2:

    .. math:: \binom{N}{U}\binom{N-U}{D}\,{}^N\!A_D^U\,{}^N\!S_D^U

    Examples
    --------
    >>> import symctsn as ct
    >>> dict(ct.joint_distribution(1, digits=3))
    {(0, 0): 0.263, (0, 1): 0.366, (1, 0): 0.371}
    """
    settings = read_settings(ensemble, digits, method, bistable, tolerance=tolerance)
    return joint_law(n, settings)


def joint_law(n: object, settings: Settings) -> JointDistribution:
    """`joint_distribution`, for settings that are already read."""
    network = read_network(n, settings)
    size = size_of(network)
    job = Job(network, size, on_exponent=size + 1)  # The number (N + 1)·U + D tells both counts.
    with suggesting_remedies([job], settings):
        balls = settings.plan([job]).by_counts(job)

    accuracy = settings.accuracy
    zero = accuracy.rounded(arb(0))  # A tolerance leaves out the pairs that are negligible.
    law = JointDistribution(zip(_pairs(size), repeat(zero)))
    law._network, law._settings, law._bounds = network, settings, {}
    for counts, ball in balls.items():
        law[counts] = accuracy.rounded(ball)
        if bounds := accuracy.bounds(ball):
            law._bounds[counts] = bounds
    return law


def _pairs(n: int) -> Iterator[tuple[int, int]]:
    """Every (u, d). They share their integers, since at N = 5000 there are 12 million pairs."""
    counts = list(range(n + 1))
    return ((on, off) for on in counts for off in counts[: n + 1 - on])
