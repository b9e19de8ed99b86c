"""Eq. 7.8 for a complete network as a first-passage equation, in doubles, to an absolute error.

At the cell c = (u, d), let x and y be an element's chances of ON and OFF when u others are ON and
d are OFF. If the number of elements were Poisson with mean N, the chance of stopping at c would be

    Q(c) = K(0, c) − Σ over c′ < c of Q(c′)·K(c′, c)
    K(c′, c) = Poisson(u − u′; N·(x − x′)) · Poisson(d − d′; N·(y − y′))

where x′ = y′ = 0 in K(0, c). Given that the number is N, it is Q(c) times the chance that the other
N − u − d are ACTIVE, over Poisson(N; N). No term is negative, and nothing divides by 1 − x − y.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.tolerance.extended import DOUBLE_EPSILON, EPSILON, Array, Long
from symctsn.tolerance.passage.blocks import Block
from symctsn.tolerance.poisson import binomial, log_poisson

_SAFETY = 2  # On the amplification that is measured.
_TAIL = 1e-9  # What a block may cut from its Poisson laws, beside what is spare.


class Stops(NamedTuple):
    """P(u ON and d OFF) at [u, d], and the error of any sum of those."""

    chances: Array
    error: float


def seconds(n: int, depth: int) -> float:
    """A rough time, for an ensemble that is not near a critical point."""
    return 1e-3 + 2e-7 * depth**2 + 4e-6 * min(depth**2, 60 * n) * (1 + depth / 1000)


def surely(n: int, floor: float, spare: float) -> int:
    """A count that is reached but for a chance of `spare`, given a `floor` on x or y."""
    chances = binomial(np.array([n]), np.arange(n + 1), np.array(float(floor)))
    return int(np.searchsorted(np.cumsum(chances), spare))


def reach(n: int, depth: int, ceiling: Callable[[int], float], spare: float) -> int:
    """A total u + d that is passed with a chance below `spare`, or else the `depth`.

    To pass it, more than that many elements must saturate at the `ceiling` on x + y within it.
    """
    for total in range(0, depth, n // 40 + 1):
        chance = np.array(min(ceiling(total), 1.0))
        if binomial(np.array([n]), np.arange(total + 1, n + 1), chance).sum() < spare:
            return total
    return depth


def first_passage(n: int, rates: Array, error: float, depth: int, spare: float) -> Stops:
    """The law of the final counts, where u + d ≤ `depth`.

    `rates[:, u, d]` are x and y, to a summed `error`, as far as the `reach` of the depth or of
    n − 1, and 0 beyond. Terms that add up to no more than `spare` are left out, to save time.
    """
    short, size = rates.shape[1] < min(depth + 1, n), depth + 1
    depth = rates.shape[1] - 1 if short else depth
    side = min(12 if n < 200 else 16, depth + 1)
    rates, shift = _rising(rates, n, -(-(depth + 1) // side) * side)
    blocks, masses, cut = _likely_blocks(n, rates, depth, side, spare / 2)
    limits.check_time(len(blocks) ** 2 * 6e-5, "ask about a smaller network")
    chances, solved = np.zeros(rates.shape[1:]), _Solved(blocks)
    noise = random.Random(0)
    rounding = DOUBLE_EPSILON * (4 + math.sqrt(n) / 8) + EPSILON * 4 * math.sqrt(n)
    left, pushed, moved = Long(1), 0.0, 0.0
    for block, mass in zip(track(blocks, "cells"), masses, strict=True):
        if abs(left) < spare / 2:  # The process has surely stopped by now.
            short = True
            break
        reached, rest, inside = _fixed(n, block.start, block.rates.astype(Long), depth)
        scale = np.exp(rest, where=inside, out=np.zeros_like(rest))
        # The second right-hand side is noise, in proportion to the rounding in the first.
        signs = np.reshape([[1] * side**2, noise.choices((-1, 1), k=side**2)], (2, side, side))
        sides = np.exp(reached).astype(float) * signs
        near, below, skipped = solved.sources(block, float(scale.sum()), spare / 2 / len(blocks))
        sides -= sum(map(block.from_near, near), block.from_below(below) if below else 0)
        block.solve(sides, inside)
        solved.add(block)
        found, response = block.values * scale
        u, d = block.start
        chances[u : u + side, d : d + side] = found
        left -= found.sum()
        cut += skipped + _TAIL * spare * len(blocks) * float(scale.sum())
        pushed, moved = pushed + mass, moved + float(abs(response).sum())
    amplification = _SAFETY * max(1, moved / pushed if pushed else 1)
    total = n * (error + shift) + amplification * (cut + rounding * pushed) + 2 * DOUBLE_EPSILON
    chances = np.pad(chances[: depth + 1, : depth + 1].clip(0, 1), (0, size - depth - 1))
    return Stops(chances, total + short * abs(float(left)))


def _rising(rates: Array, n: int, size: int) -> tuple[Array, float]:
    """Rates that rise, and add to at most 1, as the true ones do; and the error that this adds.

    A cell with no ACTIVE element may have any rates at all. It gets the highest of those before it.
    """
    found = np.zeros((2, size, size))
    known = rates.shape[1]
    found[:, :known, :known] = rates.clip(0, 1)
    for axis in (1, 2):
        np.maximum.accumulate(found, axis, out=found)
    rows = (found[:, u, : known - u] for u in range(known))
    if (excess := max(float((row.max(0) - 1 + row.min(0)).max()) for row in rows)) <= 0:
        return found, 0
    lesser = min(found, key=np.max)
    rounding = float(np.spacing(min(lesser.max(), 0.75))) / 2
    np.maximum(lesser - (excess + rounding), 0, out=lesser)
    return found, excess + 2 * rounding


def _fixed(n: int, start: tuple[int, int], rates: Array, depth: int) -> tuple[Array, Array, Array]:
    """log K(0, c), the log of the factor from Q to P, and where c is within the depth."""
    on, off = start[0] + np.arange(rates.shape[1])[:, None], start[1] + np.arange(rates.shape[2])
    x, y = rates
    reached = log_poisson(on, n * x) + log_poisson(off, n * y)
    whole = log_poisson(np.array([n]), np.array([n], rates.dtype))
    return reached, log_poisson(n - on - off, n * (1 - x - y)) - whole, on + off <= depth


def _likely_blocks(
    n: int, rates: Array, depth: int, side: int, spare: float
) -> tuple[list[Block], list[float], float]:
    """Blocks in an order of solving, the mean number of fixed points in each, and in the rest."""
    masses = np.zeros((rates.shape[1] // side,) * 2)
    for row in range(len(masses)):
        band = rates[:, row * side : (row + 1) * side, : (len(masses) - row) * side]
        reached, rest, inside = _fixed(n, (row * side, 0), band, depth)
        fixed = np.exp((reached + rest).clip(-700, 600)) * inside
        masses[row, : len(masses) - row] = fixed.reshape(side, -1, side).sum((0, 2))
    order = np.argsort(masses, axis=None)
    totals = np.cumsum(masses.ravel()[order])
    dropped = int(np.searchsorted(totals, spare, "right"))
    kept = sorted((divmod(at, len(masses)) for at in order[dropped:].tolist()), key=sum)
    starts = [(row * side, column * side) for row, column in kept]
    blocks = [
        Block(n, (u, d), rates[:, u : u + side, d : d + side], _TAIL * spare) for u, d in starts
    ]
    return blocks, [float(masses[at]) for at in kept], float(totals[dropped - 1]) if dropped else 0


class _Solved:
    """The blocks that are solved so far, which are the first few of all."""

    def __init__(self, blocks: list[Block]) -> None:
        self._blocks, self._sizes = blocks, np.zeros(len(blocks))
        self._starts, self._lows, self._highs = (
            np.array([getattr(block, name) for block in blocks])
            for name in ("start", "low", "high")
        )
        self._count = 0

    def add(self, block: Block) -> None:
        self._sizes[self._count] = abs(block.values[0]).sum()
        self._count += 1

    def sources(
        self, block: Block, scale: float, spare: float
    ) -> tuple[list[Block], list[Block], float]:
        """The near blocks that matter to one, those wholly below it, and a bound on the rest."""
        before = np.flatnonzero((self._starts[: self._count] <= block.start).all(1))
        gaps = block.start - self._starts[before]
        least = block.n * (block.low - self._highs[before]).clip(0)
        most = block.n * (block.high - self._lows[before])
        # A Poisson chance is highest where its count and its mean are nearest.
        counts = np.floor(most).astype(int).clip(gaps - block.side + 1, gaps + block.side - 1)
        apart = (counts > most) | (counts < least)
        highest = np.exp(log_poisson(counts, counts.clip(least, most)) * apart).prod(1)
        bounds = scale * self._sizes[before] * highest
        order = np.argsort(bounds)
        small = np.cumsum(bounds[order]) <= spare
        kept = np.sort(before[order[~small]])
        below = (self._highs[kept] <= block.low).all(1)
        near, far = ([self._blocks[at] for at in kept[chosen]] for chosen in (~below, below))
        return near, far, float(bounds[order[small]].sum())
