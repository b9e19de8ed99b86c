"""Which of a block's sites each element takes, for short edges that seldom cross."""

import math

import numpy as np

from symctsn.display.plots.graph.geometry import Array

_STEPS, _TRIALS = 6000, 2000  # Of annealing and of uncrossing, for a whole graph.
_MAX_UNCROSSED = 250  # Links.
_CROSSING, _BLOCKED = 1.0, 2.0  # Their costs, against a link between neighbouring sites.


class Seating:
    """A search by swaps. A link is an edge without its direction, and sites are about 1 apart.

    An element with edges from or to other blocks also has a link straight up or down, to a point
    outside the block. A seating is an array, `taken`, of each element's site.
    """

    def __init__(
        self, sites: Array, sizes: Array, edges: Array, fed: Array, feeding: Array
    ) -> None:
        n = len(sizes)
        self.sites, self.linked = sites, np.zeros((n, n))
        self.linked[tuple(edges.T)] = self.linked[tuple(edges.T[::-1])] = 1
        descent = np.bincount(edges[:, 0], minlength=n) - np.bincount(edges[:, 1], minlength=n)
        self.lift = 0.8 * (fed - feeding).clip(-3, 3) + 0.15 * descent
        downward, self.outer = np.nonzero([fed, feeding])
        self.outside = 1j * np.where(downward, sites.imag.max() + 1, sites.imag.min() - 1)
        outward = np.column_stack([self.outer, n + np.arange(len(self.outer))])
        self.links = np.vstack([np.argwhere(np.triu(self.linked)), outward])
        self.sizes = np.pad(sizes, (0, len(self.outer)))

    def best(self, taken: Array, effort: float) -> Array:
        """The least cluttered seating that a few runs find. A small block gets the most runs."""
        random, n = np.random.default_rng(0), len(taken)
        if len(self.links) > _MAX_UNCROSSED:
            return self._annealed(taken, effort, random)
        runs = int(np.clip(_TRIALS * effort / (15 * n), 1, 4))
        found = [
            self._uncrossed(self._annealed(taken, effort / runs, random), effort)
            for _ in range(runs)
        ]
        return min(found, key=lambda each: round(self._clutter(each, np.full(n, True)), 6))

    def _annealed(self, taken: Array, effort: float, random: np.random.Generator) -> Array:
        """For short links. Each element in turn draws a site, and swaps into it."""
        n, linked = len(taken), self.linked
        lengths = abs(self.sites[:, None] - self.sites) ** 1.4
        costs = linked @ lengths[taken] + np.outer(self.lift, self.sites.imag)  # Element by site.
        for step, heat in enumerate(np.geomspace(math.sqrt(n), 0.1, int(_STEPS * effort) + 1)):
            one, here = step % n, taken[step % n]
            change = costs[one] - costs[one, here]
            change[taken] += costs[:, here] - costs[np.arange(n), taken]
            change[taken] += 2 * linked[one] * lengths[here, taken]
            there = (change - heat * random.gumbel(size=len(change))).argmin()
            if there != here:
                pulled = linked[one] - linked[taken == there].sum(0)
                costs[pulled != 0] += np.outer(pulled[pulled != 0], lengths[there] - lengths[here])
                taken = _swapped(taken, one, there)
        return taken

    def _uncrossed(self, taken: Array, effort: float) -> Array:
        """After any swaps with near sites that leave less clutter."""
        distances = abs(self.sites[:, None] - self.sites).round(6)
        nearby = np.argsort(distances, kind="stable")[:, 1:11]
        for _ in range(math.ceil(_TRIALS * effort / nearby[taken].size)):
            before = taken
            for one in range(len(taken)):
                for there in nearby[taken[one]]:
                    moved = (trial := _swapped(taken, one, there)) != taken
                    if self._clutter(trial, moved) < self._clutter(taken, moved) - 1e-6:
                        taken = trial
            if taken is before:
                break
        return taken

    def _clutter(self, taken: Array, moved: Array) -> float:
        """The cost of straight links, so far as it depends on the elements that have `moved`."""
        seats, (first, second) = self.sites[taken], self.links.T
        places = np.concatenate([seats, seats.real[self.outer] + self.outside])
        moved = np.concatenate([moved, moved[self.outer]])
        own, along = moved[first] | moved[second], places[second] - places[first]
        seen = (places - places[first, None]) / along[:, None]  # With each link from 0 to 1.
        hand = np.sign(seen.imag.round(6))
        parted = hand[own][:, first] * hand[own][:, second] < 0
        crossed = parted & (hand[:, first[own]] * hand[:, second[own]] < 0).T
        crossings = crossed.sum() - crossed[:, own].sum() / 2
        link, card = np.nonzero(abs(seen.real - 0.5) < 0.45)
        step, size = along[link], self.sizes[card]
        reach = abs(step.imag) * size.real + abs(step.real) * size.imag
        blocked = np.count_nonzero(abs(seen.imag[link, card] * abs(step) ** 2) < 0.45 * reach)
        length = abs(along[second < len(seats)]).sum() + self.lift @ seats.imag
        return float(length + _CROSSING * crossings + _BLOCKED * blocked)


def _swapped(taken: Array, one: int, there: int) -> Array:
    swapped = np.where(taken == there, taken[one], taken)
    swapped[one] = there
    return swapped
