"""Eq. 7.8 for a complete network as a first-passage equation, in doubles, to an absolute error.

Start with every element ACTIVE, and apply Eq. 2.1 until nothing changes. This is bookkeeping, and
not the network's dynamics. The counts c = (u, d) of ON and OFF elements rise until they stop.

Let x and y be an element's chances of ON and OFF when u others are ON and d are OFF. Call c a
*fixed point* if, with those chances, just u elements are ON and d are OFF. The counts stop at the
first fixed point that they meet.

Suppose that the number of elements were Poisson with mean N, which makes all the counts
independent. The chance of stopping at c is then the chance K₀(c) that it is a fixed point, less
the cases in which an earlier c′ was the first:

    Q(c) = K₀(c) − Σ over c′ < c of Q(c′)·K(c′, c)
    K₀(c) = Poisson(u; N·x) · Poisson(d; N·y)
    K(c′, c) = Poisson(u − u′; N·(x − x′)) · Poisson(d − d′; N·(y − y′))

The sum is over every other c′ with u′ ≤ u and d′ ≤ d, (0, 0) included, and x′ and y′ are the
chances there. Given that the number of elements is N, the chance of stopping at c is

    P(c) = Q(c) · Poisson(N − u − d; N·(1 − x − y)) / Poisson(N; N)

No K is negative, and nothing divides by 1 − x − y. The *depth* of c is u + d.
"""

import math
import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.tolerance.blocks import CountBlock
from symctsn.tolerance.long_doubles import DOUBLE_EPSILON, EPSILON, Array, Long, half_unit
from symctsn.tolerance.poisson import binomial, log_poisson

_SAFETY = 2  # A factor on the amplification that is measured.
_TAIL_SHARE = 1e-9  # Of what is negligible, which a block may cut from its Poisson laws.

# These are empirical. They affect only speed, and which work is refused as too long.
_SMALL_BLOCK, _LARGE_BLOCK, _LARGE_N = 12, 16, 200  # Blocks are large from this N on.
_SETUP_SECONDS = 1e-3
_SECONDS_PER_COUNT, _SECONDS_PER_LIKELY_COUNT = 2e-7, 4e-6
_LIKELY_COUNTS_PER_ELEMENT = 60
_DEPTH_THAT_DOUBLES_THE_TIME = 1000
_SECONDS_PER_PAIR_OF_BLOCKS = 6e-5


class FinalCounts(NamedTuple):
    """P(u ON and d OFF) at [u, d], and the error of any sum of those."""

    law: Array
    error: float


def seconds(n: int, depth: int) -> float:
    """A rough time, for an ensemble that is not near a critical point."""
    counts = depth**2
    likely_counts = min(counts, _LIKELY_COUNTS_PER_ELEMENT * n)
    slowdown = 1 + depth / _DEPTH_THAT_DOUBLES_THE_TIME
    solving = _SECONDS_PER_LIKELY_COUNT * likely_counts * slowdown
    return _SETUP_SECONDS + _SECONDS_PER_COUNT * counts + solving


def count_reached(n: int, floor: float, negligible: float) -> int:
    """A u or d that is reached but for a `negligible` chance, given a `floor` on its rate."""
    chances = binomial(np.array([n]), np.arange(n + 1), np.array(float(floor)))
    return int(np.searchsorted(np.cumsum(chances), negligible))


def depth_not_passed(
    n: int, max_depth: int, ceiling: Callable[[int], float], negligible: float
) -> int:
    """A depth that is passed with only a `negligible` chance, or else `max_depth`.

    `ceiling` gives the most that x + y can be within a depth. To pass that depth, more than that
    many elements must saturate at this rate. About 40 depths are tried.
    """
    for depth in range(0, max_depth, n // 40 + 1):
        rate = np.array(min(ceiling(depth), 1.0))
        if binomial(np.array([n]), np.arange(depth + 1, n + 1), rate).sum() < negligible:
            return depth
    return max_depth


def solve(n: int, rates: Array, rate_error: float, depth: int, negligible: float) -> FinalCounts:
    """The law of the final counts, as far as a depth.

    `rates[:, u, d]` are x and y, whose errors add up to `rate_error`. They are 0 past the depth of
    their table. If that ends before both `depth` and n − 1, the chance of passing it is counted as
    error. Terms that add up to a `negligible` amount are dropped, to save time.
    """
    law_size = depth + 1
    ends_early = rates.shape[1] < min(depth + 1, n)
    if ends_early:
        depth = rates.shape[1] - 1
    block_size = min(_SMALL_BLOCK if n < _LARGE_N else _LARGE_BLOCK, depth + 1)
    rates, correction = _consistent_rates(
        rates, size=math.ceil((depth + 1) / block_size) * block_size
    )
    blocks, fixed_points, dropped = _likely_blocks(n, rates, depth, block_size, negligible / 2)
    limits.check_time(len(blocks) ** 2 * _SECONDS_PER_PAIR_OF_BLOCKS, "ask about a smaller network")

    law, remaining = np.zeros(rates.shape[1:]), Long(1)
    solved, noise = _SolvedBlocks(blocks), random.Random(0)
    # To measure how the equation amplifies rounding, it is also solved with K₀(c) given random
    # signs. These are the total sizes of that disturbance, and of the response to it.
    disturbance = response = 0.0
    for block, mean_fixed_points in zip(track(blocks, "counts"), fixed_points, strict=True):
        if abs(remaining) < negligible / 2:  # The process has surely stopped by now.
            ends_early = True
            break
        log_k, log_p_over_q, inside = _logs(n, block.start, block.rates.astype(Long), depth)
        p_over_q = np.exp(log_p_over_q, where=inside, out=np.zeros_like(log_p_over_q))
        total_p_over_q = float(p_over_q.sum())
        k = np.exp(log_k).astype(float)
        signs = np.reshape(noise.choices((-1, 1), k=k.size), k.shape)

        sources = solved.sources(block, total_p_over_q, negligible / 2 / len(blocks))
        earlier_terms = block.terms_from(sources.below, sources.overlapping)
        block.solve(np.array([k, k * signs]) - earlier_terms, inside)
        solved.add(block)

        p, p_of_noise = block.q * p_over_q
        u, d = block.start
        law[u : u + block_size, d : d + block_size] = p
        remaining -= p.sum()
        dropped += sources.dropped + _TAIL_SHARE * negligible * len(blocks) * total_p_over_q
        disturbance += mean_fixed_points  # That is the total of K₀, scaled from Q to P.
        response += float(abs(p_of_noise).sum())

    amplification = _SAFETY * max(1, response / disturbance if disturbance else 1)
    # An estimate, not a bound: a few roundings in each term, and a drift that grows as √N.
    relative_rounding = DOUBLE_EPSILON * (4 + math.sqrt(n) / 8) + EPSILON * 4 * math.sqrt(n)
    error = n * (rate_error + correction)  # Each element is misjudged with at most that chance.
    error += amplification * (dropped + relative_rounding * disturbance)
    error += 2 * DOUBLE_EPSILON  # For storing the result.
    if ends_early:
        error += abs(float(remaining))
    law = law[: depth + 1, : depth + 1].clip(0, 1)
    return FinalCounts(np.pad(law, (0, law_size - len(law))), error)


def _consistent_rates(rates: Array, size: int) -> tuple[Array, float]:
    """Rates that rise, and add to at most 1, as the true ones do; and the error that this adds.

    The table is padded to a `size`. Counts with no ACTIVE element may have any rates at all, and
    get the highest of those before them.
    """
    known = rates.shape[1]
    rising = np.zeros((2, size, size))
    rising[:, :known, :known] = rates.clip(0, 1)
    for axis in (1, 2):
        np.maximum.accumulate(rising, axis, out=rising)

    # x + y − 1 is formed from the larger first, so that it is not lost in rounding.
    rows = (rising[:, u, : known - u] for u in range(known))
    excess = max(float((row.max(0) - 1 + row.min(0)).max()) for row in rows)
    if excess <= 0:
        return rising, 0
    lesser = min(rising, key=np.max)  # Of x and y, the one that is rounded less.
    rounding = half_unit(lesser)
    np.maximum(lesser - (excess + rounding), 0, out=lesser)
    return rising, excess + 2 * rounding


def _logs(n: int, start: tuple[int, int], rates: Array, depth: int) -> tuple[Array, Array, Array]:
    """log K₀(c) and log P(c)/Q(c) on a rectangle of counts, and where c is within the depth."""
    x, y = rates
    u = start[0] + np.arange(x.shape[0])[:, None]
    d = start[1] + np.arange(x.shape[1])
    log_k = log_poisson(u, n * x) + log_poisson(d, n * y)
    rest_are_active = log_poisson(n - u - d, n * (1 - x - y))
    there_are_n = log_poisson(np.array([n]), np.array([n], rates.dtype))
    return log_k, rest_are_active - there_are_n, u + d <= depth


def _likely_blocks(
    n: int, rates: Array, depth: int, block_size: int, negligible: float
) -> tuple[list[CountBlock], list[float], float]:
    """The blocks in which the process may stop, in an order in which they can be solved.

    It can stop only at a fixed point, so a block matters no more than the mean number of those in
    it. That number is given for each block that is kept, and for all the dropped ones together.
    """
    across = rates.shape[1] // block_size
    fixed_points = np.zeros((across, across))
    for row in range(across):
        band = rates[:, row * block_size : (row + 1) * block_size, : (across - row) * block_size]
        log_k, log_p_over_q, inside = _logs(n, (row * block_size, 0), band, depth)
        chance_fixed = (
            np.exp((log_k + log_p_over_q).clip(-700, 600)) * inside
        )  # The clip is for range.
        fixed_points[row, : across - row] = chance_fixed.reshape(block_size, -1, block_size).sum(
            (0, 2)
        )

    least_first = np.argsort(fixed_points, axis=None)
    running_totals = np.cumsum(fixed_points.ravel()[least_first])
    drop_count = int(np.searchsorted(running_totals, negligible, "right"))
    dropped = float(running_totals[drop_count - 1]) if drop_count else 0

    kept = [divmod(index, across) for index in least_first[drop_count:].tolist()]
    kept.sort(key=sum)  # By depth.
    blocks = []
    for row, column in kept:
        u, d = row * block_size, column * block_size
        own_rates = rates[:, u : u + block_size, d : d + block_size]
        blocks.append(CountBlock(n, (u, d), own_rates, _TAIL_SHARE * negligible))
    return blocks, [float(fixed_points[place]) for place in kept], dropped


class _Sources(NamedTuple):
    """The solved blocks that matter to a new one, and a bound on the terms of the others."""

    below: list[CountBlock]
    """Those whose rates are nowhere above its own."""
    overlapping: list[CountBlock]
    dropped: float


class _SolvedBlocks:
    """The blocks that are solved so far, which are the first few of all."""

    def __init__(self, blocks: list[CountBlock]) -> None:
        self._blocks, self._count = blocks, 0
        self._starts = np.array([block.start for block in blocks])
        self._lows = np.array([block.low for block in blocks])
        self._highs = np.array([block.high for block in blocks])
        self._total_q = np.zeros(len(blocks))

    def add(self, block: CountBlock) -> None:
        """Take note that the next block is solved."""
        self._total_q[self._count] = abs(block.q[0]).sum()
        self._count += 1

    def sources(self, block: CountBlock, total_p_over_q: float, negligible: float) -> _Sources:
        """Those before a block, less some whose terms add a `negligible` amount to its P."""
        before = np.flatnonzero((self._starts[: self._count] <= block.start).all(1))
        bounds = total_p_over_q * self._total_q[before] * self._greatest_k(before, block)
        least_first = np.argsort(bounds)
        is_dropped = np.cumsum(bounds[least_first]) <= negligible
        kept = np.sort(before[least_first[~is_dropped]])
        is_below = (self._highs[kept] <= block.low).all(1)
        return _Sources(
            below=[self._blocks[index] for index in kept[is_below]],
            overlapping=[self._blocks[index] for index in kept[~is_below]],
            dropped=float(bounds[least_first[is_dropped]].sum()),
        )

    def _greatest_k(self, before: Array, block: CountBlock) -> Array:
        """For each of some earlier blocks, a bound on K from its counts to those of a new one.

        A Poisson chance is highest where its count and its mean are nearest. If they can meet, the
        bound is 1.
        """
        gaps = block.start - self._starts[before]
        least_mean = block.n * (block.low - self._highs[before]).clip(0)
        most_mean = block.n * (block.high - self._lows[before])
        counts = np.floor(most_mean).astype(int).clip(gaps - block.side + 1, gaps + block.side - 1)
        cannot_meet = (counts > most_mean) | (counts < least_mean)
        logs = log_poisson(counts, counts.clip(least_mean, most_mean))
        return np.asarray(np.exp(np.where(cannot_meet, logs, 0)).prod(1))
