"""Every root of s = drive + W·ξ(s), by interval branch and prune, for many systems at once.

The search starts from all of space, and discards only what can hold no root. It shrinks each box by
the bounds of `enclosures.py`, and cuts in two a box that they do not shrink enough. A box on which
ξ is straight to within rounding can shrink no further. Each such remnant is then proved to hold
exactly one root, or else is reported as doubtful, as it is at a bifurcation.
"""

from typing import NamedTuple

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import interrupts, limits
from symctsn.networks.couplings import Indices
from symctsn.networks.phase.enclosures import (
    Boxes,
    Linearised,
    Mask,
    SigmoidBounds,
    Systems,
    all_in_row,
    joined,
    narrowed,
    product,
    take,
)

# These affect speed alone.
_ENOUGH = 0.5  # A box that shrinks to this share of its size is not cut.
_VALUES_AT_ONCE = 1 << 17  # Weights in the boxes that are worked on together.
_BOXES_AT_ONCE = 4096

_STRAIGHT = 4  # ξ counts as straight if its bend adds less than this many times the rounding.
_INFLATION = 8  # A proof is tried on a box this many times as wide as the root's enclosure.
_PROOF_ATTEMPTS = 3


class TooManyRoots(Exception):
    """There are more roots than there is room for."""


class Roots(NamedTuple):
    """Each root's system, a tight box around it, and a wider one in which it is the only root."""

    system: Indices
    centre: Doubles
    radius: Doubles
    alone_within: Doubles


class Ledger:
    """For each of some networks: the work spent on it, and whether any of its search failed.

    Attributes
    ----------
    seconds
        Estimated from the count of boxes, so that a result does not depend on the machine.
    doubtful
        Whether some box could be neither discarded nor proved.
    abandoned
        Whether it went past a limit.
    """

    def __init__(self, count: int) -> None:
        self.seconds = np.zeros(count)
        self.doubtful = np.zeros(count, bool)
        self.abandoned = np.zeros(count, bool)


def boxes_at_once(n: int) -> int:
    """How many boxes of `n` sides to work on together."""
    return min(_BOXES_AT_ONCE, 1 + _VALUES_AT_ONCE // n**2)


def seconds_per_box(n: int) -> float:
    """Fitted to searches of dense networks of 3 to 1000 elements."""
    narrowing = 2.5e-8 * n + 1.2e-9 * n**2
    return 1e-6 + 2e-7 * n + 2e-8 * n**2 + 2e-10 * n**3 + _narrowings(n) * narrowing


def _narrowings(n: int) -> int:
    """How often to narrow before each linearisation. Each carries a bound one edge further."""
    return min(max(4, n // 2), 30)


class Search:
    """The search of some `systems`. System i belongs to `network[i]` of the `ledger`."""

    def __init__(
        self, systems: Systems, bounds: SigmoidBounds, network: Indices, ledger: Ledger
    ) -> None:
        self._systems, self._bounds = systems, bounds
        self._network, self._ledger = network, ledger
        self._count, self._n = systems.drive.shape
        self._outgoing = abs(systems.weights).sum(axis=1)
        is_coupling = (systems.weights != 0) & ~np.eye(self._n, dtype=bool)
        self._is_dense = is_coupling.sum(axis=(1, 2)) > limits.MAX_COUPLINGS

    def roots(self, most: int) -> Roots:
        """Every root that can be proved, in the order of the systems."""
        everywhere = np.full((self._count, self._n), np.inf)
        waiting = [Boxes(np.arange(self._count), -everywhere, everywhere)]
        remnants: list[Boxes] = []
        proved: list[Roots] = []
        step = boxes_at_once(self._n)
        while waiting:
            interrupts.check()
            finished, unfinished = self._step(self._affordable(_pop(waiting, step)))
            if len(unfinished.system):
                waiting.append(unfinished)
            remnants.append(finished)
            if not waiting or sum(len(boxes.system) for boxes in remnants) >= step:
                proved.append(self._proved(joined(remnants)))
                remnants.clear()
                if sum(len(roots.system) for roots in proved) > most:
                    raise TooManyRoots
        return self._distinct(joined(proved))

    def _affordable(self, boxes: Boxes) -> Boxes:
        """Charge each network for its boxes, and drop those of any that is past its limit."""
        ledger, network = self._ledger, self._network[boxes.system]
        np.add.at(ledger.seconds, network, seconds_per_box(self._n))
        is_brief = self._is_dense[boxes.system] | ledger.doubtful[network]
        allowed = np.where(is_brief, limits.BRIEF_SEARCH_SECONDS, limits.MAX_SEARCH_SECONDS)
        is_past = ledger.seconds[network] > allowed
        if not is_past.any():
            return boxes
        ledger.abandoned[network[is_past]] = True
        return take(boxes, ~is_past)

    def _step(self, boxes: Boxes) -> tuple[Boxes, Boxes]:
        """What is left of some boxes: those that are finished, and those that are not."""
        systems = take(self._systems, boxes.system)
        boxes = narrowed(boxes, systems, self._bounds, _narrowings(self._n))
        is_left = boxes.nonempty
        boxes, systems = take(boxes, is_left), take(systems, is_left)

        linear = Linearised(boxes, systems, self._bounds)
        smaller = boxes.within(linear.centre, linear.radius)
        nonlinearity = product(abs(systems.weights), linear.bend)
        is_straight = all_in_row(nonlinearity <= _STRAIGHT * systems.rounding)
        is_left = smaller.nonempty
        is_unfinished = is_left & ~is_straight
        has_shrunk = self._size(smaller) < _ENOUGH * self._size(boxes)

        to_cut = is_unfinished & ~has_shrunk
        sides = (linear.bend * self._outgoing[boxes.system]).argmax(axis=1)
        halves = self._halves(take(smaller, to_cut), sides[to_cut])
        unfinished = joined([take(smaller, is_unfinished & has_shrunk), *halves])
        return take(smaller, is_left & is_straight), unfinished

    def _size(self, boxes: Boxes) -> Doubles:
        """The sum of each side's range of outputs, times the size of its outgoing weights."""
        ranges = self._bounds.xi.output(boxes.upper) - self._bounds.xi.output(boxes.lower)
        sizes: Doubles = np.einsum("bi,bi->b", ranges, self._outgoing[boxes.system])
        return sizes

    def _halves(self, boxes: Boxes, sides: Indices) -> tuple[Boxes, Boxes]:
        """Cut each box across one side, at the middle output rather than the middle argument."""
        side = np.arange(len(sides)), sides
        start, end = boxes.lower[side], boxes.upper[side]
        cut = self._bounds.xi.halfway(start, end)
        cut = np.where((start < cut) & (cut < end), cut, (start + end) / 2)
        lower, upper = boxes.lower.copy(), boxes.upper.copy()
        lower[side] = upper[side] = cut
        return boxes._replace(upper=upper), boxes._replace(lower=lower)

    def _proved(self, remnants: Boxes) -> Roots:
        """Widen each remnant, since its root may lie on a face, and try to prove that root.

        If the map of `Linearised` takes a box into itself, and draws its points together, the box
        holds exactly one root.
        """
        systems = take(self._systems, remnants.system)
        linear = Linearised(remnants, systems, self._bounds)
        for _ in range(_PROOF_ATTEMPTS):
            middle, half = linear.centre, _INFLATION * (linear.radius + linear.stretch())
            linear = Linearised(
                Boxes(remnants.system, middle - half, middle + half), systems, self._bounds
            )
            # Half of the margin is enough. The rest covers the rounding of this test itself.
            margin = half - abs(linear.centre - middle)
            is_proved = all_in_row(2 * (linear.radius + linear.stretch()) < margin)
            if is_proved.all():
                break
        self._ledger.doubtful[self._network[remnants.system[~is_proved]]] = True
        return take(Roots(remnants.system, linear.centre, linear.radius, margin), is_proved)

    def _distinct(self, roots: Roots) -> Roots:
        """Drop the repeats of a root that lay on a cut, and so was proved from both sides."""
        direction = np.sqrt(np.arange(2, self._n + 2))  # Distinct roots seldom lie level along it.
        heights = roots.centre @ direction
        order = np.lexsort((heights, roots.system))
        roots, heights = take(roots, order), heights[order]
        reach = np.zeros(self._count)
        np.maximum.at(reach, roots.system, 4 * roots.radius @ direction)

        is_repeat = np.zeros(len(order), bool)
        for offset in range(1, len(order)):
            in_one_system = roots.system[:-offset] == roots.system[offset:]
            is_level = heights[offset:] - heights[:-offset] <= reach[roots.system[offset:]]
            earlier = np.flatnonzero(in_one_system & is_level)
            if not earlier.size:
                break
            overlap = self._overlap(take(roots, earlier), take(roots, earlier + offset))
            is_repeat[earlier[overlap] + offset] = True
        return take(roots, ~is_repeat)

    def _overlap(self, first: Roots, second: Roots) -> Mask:
        """Whether two roots may be one. That is sure if one lies where the other is alone."""
        gap = abs(first.centre - second.centre)
        overlap = all_in_row(gap <= first.radius + second.radius)
        is_same = all_in_row(gap + second.radius <= first.alone_within)
        self._ledger.doubtful[self._network[first.system[overlap & ~is_same]]] = True
        return overlap


def _pop(waiting: list[Boxes], count: int) -> Boxes:
    """Take up to `count` of the newest boxes. Going deep first keeps few of them waiting."""
    boxes = waiting.pop()
    while waiting and len(boxes.system) < count:
        boxes = joined([waiting.pop(), boxes])
    if len(boxes.system) > count:
        waiting.append(take(boxes, slice(-count)))
    return take(boxes, slice(-count, None))
