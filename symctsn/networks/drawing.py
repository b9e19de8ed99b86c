"""The networks that `sample` counts, as a population."""

from collections.abc import Iterator

import numpy as np

from symctsn.base import limits
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError
from symctsn.base.numbers import IntegerLike
from symctsn.base.progress import track
from symctsn.model.architecture import NetworkLike
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.model.laws.reading import LawLike, read_law
from symctsn.networks.clamps import check_limits_reached
from symctsn.networks.draws import Draws, SampleRequest, random_stream
from symctsn.networks.network import Population, gathered
from symctsn.networks.parameters import Owned
from symctsn.networks.sampling import read_request

_WEIGHTS_AT_ONCE = 1 << 19
_TIME_CONSTANT_STREAM = 1


@documented
def draw(
    n: NetworkLike,
    ensemble: Ensemble | None = None,
    *,
    count: IntegerLike = 100_000,
    seed: IntegerLike | None = None,
    time_constant: LawLike = 1,
) -> Population:
    r"""Draw random networks. For a seed, they are the very ones that `sample` counts.

    They keep the ensemble's sigmoid and input intervals, and the graph's names. So `classify`,
    `equilibria` and `Network.simulate` need not be told those again. The elements of a complete
    network are named "0", "1" and so on, as they are in an ensemble's rules.

    Parameters
    ----------
    n, ensemble
    count : int, default 100000
        How many networks to draw. A smaller count gives the first of the same networks.
    seed : int, optional
        The same seed gives the same networks. By default they differ each time.
    time_constant

    Returns
    -------
    Population
        The networks, labelled from "1". A coupling that is absent has the weight 0. A clamped
        element has the bias 1e50 or −1e50, which holds its output at the sigmoid's limit. With
        center-crossing, the biases are the real ones, and not their offsets.

    Raises
    ------
    InputError
        If a time constant could be 0 or less, or the ensemble has symbolic bounds.
    LimitError
        If the networks would not fit in memory.

    See Also
    --------
    portraits : A census of their equilibria, which does not keep the networks.

    Notes
    -----
    Each is a random point of the paper's parameter space :math:`\mathcal C(N)`, of section 1.

    Examples
    --------
    >>> import symctsn as ct
    >>> networks = ct.draw(3, count=1000, seed=1, time_constant=(0.5, 10))
    >>> networks
    <Population: 1000 networks of 3 neurons>
    >>> int((ct.classify(networks).active == 3).sum()), ct.sample(3, count=1000, seed=1).counts[3]
    (252, 252)
    """
    request = read_request(n, ensemble, count, seed, bistable=False, confidence=0.5)
    time_constants = read_time_constant(time_constant)
    check_count(request, limits.MAX_DRAWS, "hold at once", "use sample or portraits")
    return whole_population(request, time_constants)


def read_time_constant(value: object) -> Law:
    """A law whose draws are all above 0."""
    law = read_law(value, "time constant")
    least, greatest = law.support
    if least < 0 or greatest == 0:
        raise InputError(
            f"time constants must be above 0, but their law is {law}; give a range such as "
            "(0.5, 10), or truncate the law"
        )
    return law


def check_count(request: SampleRequest, most_numbers: int, purpose: str, otherwise: str) -> None:
    """Refuse networks that have too many numbers between them."""
    label_size = 8  # A network's label takes about as much room as this many numbers.
    most = most_numbers // (request.n * (request.n + 2) + label_size)
    if request.networks > most:
        raise LimitError(
            f"{request.networks:,} networks of this size are past the limit of {most_numbers:,} "
            f"numbers to {purpose}; give a count of at most {most}, or {otherwise}"
        )


def whole_population(request: SampleRequest, time_constant: Law) -> Population:
    """All the networks of a request."""
    population = gathered([*track(populations(request, time_constant), "batches of networks")])
    assert isinstance(population, Population)
    return population


def populations(request: SampleRequest, time_constant: Law) -> Iterator[Population]:
    """The networks of a request, a batch at a time."""
    n, draws = request.n, Draws(request)
    if (clamps := draws.laws.clamps).any():
        check_limits_reached(request.ensemble.sigmoid, clamps[clamps != 0])
    names = request.architecture.names if request.architecture else range(n)
    time_stream = random_stream(request.seed, _TIME_CONSTANT_STREAM)
    step = 1 + _WEIGHTS_AT_ONCE // (n * (n + 2))
    for first in range(0, request.networks, step):
        count = min(step, request.networks - first)
        with np.errstate(under="ignore"):
            biases, self_weights, weights = draws.next_parameters(count)
            time_constants = time_constant.draw(time_stream.random((count, n)))
        population = Population(
            draws.wiring.matrices(weights + 0.0, self_weights).view(Owned),  # −0 becomes 0.
            biases,
            orientation="to-from",
            time_constants=time_constants,
            names=names,
            labels=range(first + 1, first + count + 1),
        )
        yield population._with(
            inputs=draws.laws.inputs_in_doubles, sigmoid=request.ensemble.sigmoid
        )
