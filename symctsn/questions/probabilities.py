"""The probability that exactly M of a network's N elements stay ACTIVE (section 7).

Every function here takes a network as a size N, for the paper's complete network, or as an
`Architecture`. The keywords are:

- `digits`: significant digits, all of them right, however small the value. An exact zero is 0.
- `method`: "quadrature"; "certified", proven, for logistic and tanh; or "gaussian", approximate.
- `bistable`: also require every self-weight to be above w* (Eq. 2.2).
"""

from collections.abc import Iterable, Mapping, Sequence

import sympy
from flint import arb

from symctsn.arithmetic.precision import to_bounds, to_float
from symctsn.base import limits, numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.progress import track
from symctsn.element.methods import read_method
from symctsn.model.architecture import Architecture
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.model.status import Chances
from symctsn.questions.enclosure import Job, Solver, size_of
from symctsn.questions.results import Bounds, Distribution, ElementProbabilities


def probability(
    n: int | Architecture,
    m: int,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> sympy.Number:
    """P(exactly m of n elements are ACTIVE). The work grows with n − m.

    >>> probability(1, 1, digits=10)
    0.2633348323
    """
    digits = numbers.digit_count(digits)
    return to_float(enclose([(n, [m])], ensemble, digits, method, bistable)[0].popitem()[1], digits)


def probability_bounds(
    n: int | Architecture,
    m: int,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    bistable: bool = False,
) -> Bounds:
    """Proven lower and upper bounds on `probability`, by the certified method.

    >>> probability_bounds(1, 1, digits=10)
    (0.2633348322, 0.2633348323)
    """
    digits = numbers.digit_count(digits)
    (found,) = enclose([(n, [m])], ensemble, digits, "certified", bistable)
    return to_bounds(found.popitem()[1], digits)


def distribution(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> Distribution:
    """`probability` for every m from 0 to n, as a sequence.

    >>> list(distribution(2, digits=5))
    [0.52227, 0.25787, 0.21986]
    """
    return curves([n], ensemble, digits=digits, method=method, bistable=bistable)[0]


def curves(
    sizes: Iterable[int | Architecture],
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> list[Distribution]:
    """A `distribution` for each size, all from one table of χ.

    >>> [each[each.n] for each in curves(range(1, 4), digits=3)]
    [0.263, 0.220, 0.246]
    """
    if isinstance(sizes, str) or not isinstance(sizes, Iterable):
        raise InputError(f"curves needs several sizes, as in range(1, 31), not {quote(sizes)}")
    networks = [read_network(size) for size in sizes]
    ensemble, digits = read_ensemble(ensemble), numbers.digit_count(digits)
    method = read_method(method, ensemble)
    found = enclose([(network, None) for network in networks], ensemble, digits, method, bistable)
    return [
        Distribution(
            tuple(to_float(value, digits) for value in balls.values()),
            ensemble,
            network if isinstance(network, Architecture) else None,
            bool(bistable),
            digits,
            method,
            tuple(to_bounds(b, digits) for b in balls.values()) if method == "certified" else None,
        )
        for network, balls in zip(networks, found, strict=True)
    ]


def joint_distribution(
    n: int | Architecture,
    ensemble: Ensemble | None = None,
    *,
    digits: int = 30,
    method: str = "quadrature",
    bistable: bool = False,
) -> Mapping[tuple[int, int], sympy.Number]:
    """P(exactly u elements are ON and d are OFF), under the key `(u, d)`.

    >>> joint_distribution(1, digits=3)
    {(0, 0): 0.263, (0, 1): 0.366, (1, 0): 0.371}
    """
    job, digits = _whole(n), numbers.digit_count(digits)
    balls = _solver([job], ensemble, digits, method, bistable).by_counts(job)
    return {counts: to_float(value, digits) for counts, value in balls.items()}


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
    job, digits, ensemble = _whole(n), numbers.digit_count(digits), read_ensemble(ensemble)
    balls = _solver([job], ensemble, digits, method, False).by_element(job)
    values = tuple(
        Chances(*(to_float(balls[element, status], digits) for status in range(3)))
        for element in range(job.n)
    )
    graph = job.network if isinstance(job.network, Architecture) else Architecture.complete(job.n)
    return ElementProbabilities(values, ensemble, graph, read_method(method, ensemble))


def enclose(
    questions: Sequence[tuple[object, Iterable[object] | None]],
    ensemble: Ensemble | None,
    digits: int,
    method: str,
    bistable: bool,
) -> list[dict[int, arb]]:
    """Balls for each network and its list of m, where `None` means every m."""
    asked = []
    for network, counts in questions:
        whole = _whole(network)
        wanted = range(whole.n + 1) if counts is None else [_active(m, whole.n) for m in counts]
        asked.append((Job(whole.network, whole.n - min(wanted)), wanted))
    if not asked:
        return []
    solver = _solver([job for job, _ in asked], ensemble, digits, method, bistable)
    # The deepest question goes first, so that the table is made once, at the highest precision.
    order = sorted(range(len(asked)), key=lambda index: -asked[index][0].budget)
    found = {index: solver.by_active(*asked[index]) for index in track(order, "sizes")}
    return [found[index] for index in range(len(asked))]


def read_network(value: object) -> int | Architecture:
    """A user's size or architecture, held to the limit of the exact methods."""
    network = value if isinstance(value, Architecture) else numbers.whole(value, "N", least=1)
    if (n := size_of(network)) > limits.MAX_ELEMENTS:
        raise LimitError(
            f"N = {quote(n)} is past the limit for exact results; give at most "
            f"{limits.MAX_ELEMENTS}, or estimate it with sample"
        )
    return network


def _whole(value: object) -> Job:
    network = read_network(value)
    return Job(network, size_of(network))


def _active(value: object, n: int) -> int:
    if (m := numbers.whole(value, "M")) > n:
        raise InputError(f"M = {quote(m)} is more than the N = {n} elements; give M from 0 to {n}")
    return m


def _solver(
    jobs: Sequence[Job], ensemble: Ensemble | None, digits: int, method: str, bistable: bool
) -> Solver:
    ensemble, bistable = read_ensemble(ensemble), numbers.flag(bistable, "bistable")
    return Solver(jobs, ensemble, digits, read_method(method, ensemble), bistable)
