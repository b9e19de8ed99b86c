"""The equilibria of a batch of networks, one strongly connected part after another.

A part's input comes only from earlier parts. So each equilibrium of those gives it a system of its
own, and an element that only feeds forward adds no search. The Jacobian is block triangular, so its
eigenvalues are those of the parts.
"""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from symctsn.arithmetic.doubles import EPSILON, Complexes, Doubles
from symctsn.base import limits
from symctsn.networks.couplings import Indices
from symctsn.networks.phase.enclosures import Mask, SigmoidBounds, Systems, joined, product, take
from symctsn.networks.phase.flows import Flows
from symctsn.networks.phase.search import Ledger, Roots, Search, TooManyRoots, boxes_at_once
from symctsn.networks.phase.stability import Spectra, spectra
from symctsn.sigmoids.doubles import SigmoidInDoubles

_VALUES_AT_ONCE = 1 << 21  # Weights into the parts that are solved together.


class Solutions(NamedTuple):
    """A row for each equilibrium, in the order of the networks.

    Its s is within `radius` of `centre`. It `is_sure` if the signs of its eigenvalues are.
    """

    network: Indices
    centre: Doubles
    radius: Doubles
    eigenvalues: Complexes
    eigenvalue_errors: Doubles
    is_sure: Mask

    @property
    def is_stable(self) -> Mask:
        return self.is_sure & (self.eigenvalues.real < 0).all(axis=1)


@np.errstate(all="ignore")
def find_equilibria(
    flows: Flows, xi: SigmoidInDoubles, sharpen: bool = False
) -> tuple[Solutions, Ledger]:
    """Every equilibrium that can be proved. It raises `TooManyRoots` if they would not fit.

    With `sharpen`, the errors of the eigenvalues are fit to print digits by.
    """
    count, n = flows.drive.shape
    bounds = SigmoidBounds(xi, xi.errors(flows.size.max() + abs(xi.inflection)))
    ledger, zeros = Ledger(count), np.zeros((count, n))
    solutions = Solutions(
        np.arange(count), zeros, zeros, zeros.astype(complex), zeros, np.ones(count, bool)
    )
    for parts in stages(np.asarray(flows.weights.any(axis=0))):
        step = 1 + _VALUES_AT_ONCE // (parts.size * n)
        pieces, room = [], limits.MAX_STATES // n
        for first in range(0, len(solutions.network), step):
            earlier = take(solutions, slice(first, first + step))
            pieces.append(_Stage(flows, bounds, parts, earlier).solved(ledger, room, sharpen))
            room -= len(pieces[-1].network)
        solutions = joined(pieces or [solutions])
    return solutions, ledger


def search_limit() -> str:
    """What a refusal says of a network whose search was abandoned."""
    return (
        f"its search went past the limit, which is about {limits.MAX_SEARCH_SECONDS} s for a "
        f"strongly connected part with up to {limits.MAX_COUPLINGS} couplings, as 16 elements "
        f"have, and {limits.BRIEF_SEARCH_SECONDS} s for a larger one; give a smaller or sparser "
        "network, or simulate it"
    )


def stages(is_coupled: Mask) -> Iterator[Indices]:
    """The strongly connected parts of a `[to][from]` graph, each after those that feed it.

    A stage has a row of elements for each of some parts that are of one size, and independent.

    >>> graph = np.array([[0, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [1, 0, 0, 1]], bool)
    >>> [stage.tolist() for stage in stages(graph)]
    [[[0, 1]], [[2], [3]]]
    """
    count, part_of = connected_components(csr_array(is_coupled.view(np.int8)), connection="strong")
    order: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(count), ()))
    receivers, senders = part_of[np.argwhere(is_coupled & (part_of[:, None] != part_of))].T
    for receiver, sender in zip(receivers.tolist(), senders.tolist(), strict=True):
        order.add(receiver, sender)
    order.prepare()
    while ready := order.get_ready():
        by_size = defaultdict(list)
        for part in ready:
            elements = np.flatnonzero(part_of == part).tolist()
            by_size[len(elements)].append(elements)
        yield from (np.array(sorted(parts)) for parts in by_size.values())
        order.done(*ready)


class _Stage:
    """Some parts of one size. Each has a system for each equilibrium of the `earlier` parts."""

    def __init__(
        self, flows: Flows, bounds: SigmoidBounds, parts: Indices, earlier: Solutions
    ) -> None:
        self._bounds, self._parts, self._earlier = bounds, parts, earlier
        n, size = flows.drive.shape[1], parts.shape[1]
        self._network = earlier.network.repeat(len(parts))
        elements = np.tile(parts, (len(earlier.network), 1))
        rows = self._network[:, None], elements
        self._time_constants = flows.time_constants[rows]

        # Split the weights into each part: those from the part itself, and those from outside it.
        outside = flows.weights[rows]
        within = np.broadcast_to(elements[:, None, :], (len(elements), size, size))
        weights = np.take_along_axis(outside, within, axis=2)
        terms, total = (outside != 0).sum(axis=2), abs(outside).sum(axis=2)
        np.put_along_axis(outside, within, 0, axis=2)

        _, steepest = bounds.slopes(
            earlier.centre - earlier.radius, earlier.centre + earlier.radius
        )
        outputs = bounds.xi.output(earlier.centre).repeat(len(parts), axis=0)
        doubt = (steepest * earlier.radius).repeat(len(parts), axis=0)
        rounding = 2 * (terms + 4) * EPSILON * flows.size[rows] + bounds.errors.output * total
        rounding += product(abs(outside), doubt) + n * np.finfo(float).tiny
        self._systems = Systems(weights, flows.drive[rows] + product(outside, outputs), rounding)

    def solved(self, ledger: Ledger, most: int, sharpen: bool) -> Solutions:
        """The earlier equilibria, each with every choice of one root for each of these parts."""
        if not self._systems.weights.any():
            return self._evaluated()
        search = Search(self._systems, self._bounds, self._network, ledger)
        roots = search.roots(most * len(self._parts))
        eigenvalues, errors, is_sure = self._spectra(roots, sharpen)
        counts = np.bincount(roots.system, minlength=len(self._network))
        source, chosen = _every_choice(counts.reshape(-1, len(self._parts)), most)
        solutions = take(self._earlier, source)
        solutions.centre[:, self._parts] = roots.centre[chosen]
        solutions.radius[:, self._parts] = roots.radius[chosen]
        solutions.eigenvalues[:, self._parts] = eigenvalues[chosen]
        solutions.eigenvalue_errors[:, self._parts] = errors[chosen]
        return solutions._replace(is_sure=solutions.is_sure & is_sure[chosen].all(axis=1))

    def _evaluated(self) -> Solutions:
        """Elements that lie on no cycle settle at their drive, each at the rate 1/τ."""
        solutions = take(self._earlier, np.arange(len(self._earlier.network)))
        shape = -1, *self._parts.shape
        solutions.centre[:, self._parts] = self._systems.drive.reshape(shape)
        solutions.radius[:, self._parts] = self._systems.rounding.reshape(shape)
        solutions.eigenvalues[:, self._parts] = -1 / self._time_constants.reshape(shape)
        return solutions

    def _spectra(self, roots: Roots, sharpen: bool) -> Spectra:
        step, pieces = boxes_at_once(self._parts.shape[1]), []
        for first in range(0, max(len(roots.system), 1), step):
            system, centre, radius, _ = take(roots, slice(first, first + step))
            weights, time_constants = self._systems.weights[system], self._time_constants[system]
            pieces.append(spectra(weights, time_constants, centre, radius, self._bounds, sharpen))
        return joined(pieces)


def _every_choice(counts: Indices, most: int) -> tuple[Indices, Indices]:
    """For each row, every way to choose one item from each column, given how many each has.

    It gives each choice's row, and its items. Those are numbered through all the rows in turn.

    >>> rows, items = _every_choice(np.array([[1, 1], [2, 2]]), most=10)
    >>> rows.tolist(), items.tolist()
    ([0, 1, 1, 1, 1], [[0, 1], [2, 4], [3, 4], [2, 5], [3, 5]])
    """
    if np.nansum(counts.prod(axis=1, dtype=float)) > most:
        raise TooManyRoots
    ways = counts.cumprod(axis=1)
    totals = ways[:, -1]
    rows = np.arange(len(counts)).repeat(totals)
    number = np.arange(len(rows)) - (totals.cumsum() - totals)[rows]  # Within its own row.
    first_items = counts.cumsum().reshape(counts.shape) - counts
    digits = number[:, None] // (ways[rows] // counts[rows]) % counts[rows]
    return rows, first_items[rows] + digits
