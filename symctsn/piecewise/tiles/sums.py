"""P(V < 0) for V = Q plus some copies of each of some factors, for many counts of them at once.

With every law times e^(−tilt·x), that chance is the convolution of them all with a *step*, which
is e^(−tilt·x) for x > 0, at 0. Laws are added from the narrowest to the widest, and counts that
start alike share that work.

Q is known only by its moments, so it comes last. But if one factor is a normal curve, then Q plus
that is smooth and can be tiled. The rest are then shared between two halves that meet in the
middle, so that a table takes as many convolutions as it has rows and columns, and not entries.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, product

from flint import arb, arb_poly
from gmpy2 import mpq

from symctsn.base.progress import track
from symctsn.piecewise.tiles.convolution import EVERYWHERE, convolve
from symctsn.piecewise.tiles.curves import Curve, Factor, Kernel, bell_sum, total
from symctsn.piecewise.tiles.jets import Accuracy, Point, centre, near
from symctsn.piecewise.tiles.tiling import Measure, Span, Tiling

Counts = tuple[int, ...]

Chain = tuple[int, ...]
"""Kernels to add in turn, by their numbers."""

_FEW_TILES = 400  # A kernel is not spread over a range that would take more.


class Sums:
    """Sums of tilted factors, at one accuracy."""

    def __init__(self, factors: Sequence[Factor], accuracy: Accuracy) -> None:
        self._accuracy = accuracy
        parts = [_by_scale(Kernel(factor, accuracy), accuracy) for factor in factors]
        self._kernels = [kernel for each in parts for kernel in each]
        self._parts = [len(each) for each in parts]
        self._unit = _unit(self._kernels)
        for kernel in self._kernels:
            kernel.align(self._unit)
        self._bells = cache(self._bell)

    def whole(self, counts: Counts) -> Iterator[tuple[int, Tiling]]:
        """The tiled sum for one choice of counts, in parts, each with how often it counts."""
        ways = dict(self._expanded(counts))
        chains = {self._chain(each): number for each, number in ways.items()}
        for chain, tiling in self._walk(Tiling.point(mpq(0), self._accuracy), chains):
            yield chains[chain], tiling

    def below(
        self, table: Iterable[Counts], other: Measure, tilt: Point, strict: bool
    ) -> dict[Counts, arb]:
        """P(V < 0), or if not `strict` P(V ≤ 0), for each entry of a table. Q is `other`."""
        ways = {counts: dict(self._expanded(counts)) for counts in table}
        wanted = {each for parts in ways.values() for each in parts}
        by_bell, found = defaultdict(list), {}
        for counts in wanted:
            bells = (i for i, n in enumerate(counts) if n and self._kernels[i].is_bell)
            by_bell[next(bells, None)].append(counts)
        for bell, entries in by_bell.items():
            halved = None if bell is None else self._in_halves(entries, bell, other, tilt)
            found.update(halved or self._in_turn(entries, other, tilt, strict))
        return {
            counts: sum((number * found[each] for each, number in parts.items()), arb(0))
            for counts, parts in ways.items()
        }

    def _in_turn(
        self, table: Sequence[Counts], other: Measure, tilt: Point, strict: bool
    ) -> dict[Counts, arb]:
        """Add every factor and the step, and then integrate against Q."""
        lower, upper = _hull(other)
        step = self._number(self._step(tilt, -lower - self._least(table)))
        chains = defaultdict(list)
        for counts in table:
            chains[self._chain(counts, step)].append(counts)
        start = Tiling.point(mpq(0), self._accuracy)
        found = {}
        for chain, tiling in self._walk(start, chains, last=(-upper, -lower)):
            found.update(dict.fromkeys(chains[chain], tiling.convolved_at_zero(other, strict)))
        return found

    def _in_halves(
        self, table: Sequence[Counts], bell: int, other: Measure, tilt: Point
    ) -> dict[Counts, arb] | None:
        """Start one half from Q, a normal curve and the step, if that takes few enough tiles."""
        accuracy, smoother = self._accuracy, self._kernels[bell]
        rest = {counts: (*counts[:bell], counts[bell] - 1, *counts[bell + 1 :]) for counts in table}
        most, depth = [*map(max, zip(*rest.values(), strict=True))], max(map(sum, rest.values()))
        (lower, upper), stencil = _hull(other), smoother.stencils[0]
        window = self._window(most, depth)
        step = self._step(tilt, window[1] - lower - stencil.start + 2 * stencil.width)
        extent = upper - lower + stencil.end - stencil.start
        if len(table) < 3 or extent > _FEW_TILES * min(smoother.width, step.width):
            return None
        used = [i for i, count in enumerate(most) if count]
        wide = [i for i in used if window[1] - window[0] <= _FEW_TILES * self._kernels[i].width]
        wide.sort(key=lambda i: (not self._kernels[i].is_bell, -most[i]))  # Bells widen the tiles.
        later = wide[: max(len(used) // 2, 1)]
        halves = {
            counts: [
                self._chain(tuple(n * ((i in later) == side) for i, n in enumerate(each)))
                for side in (False, True)
            ]
            for counts, each in rest.items()
        }
        start = convolve(convolve(other, smoother, accuracy), step, accuracy, window)
        if all(self._kernels[i].is_bell for i in later):  # They are added in one step.
            window = self._window([n * (i not in later) for i, n in enumerate(most)], depth)
        seconds = dict(self._walk(start, {pair[1] for pair in halves.values()}, every=window))
        by_first = defaultdict(list)
        for counts, (first, second) in halves.items():
            by_first[first].append((counts, second))
        found = {}
        for first, tiling in self._walk(Tiling.point(mpq(0), accuracy), by_first):
            for counts, second in by_first[first]:
                # At each step the rest of the sum may have left the window.
                masses = (k.mass**n for k, n in zip(self._kernels, rest[counts], strict=False))
                strayed = math.prod(masses, start=other.size.mass * smoother.mass)
                doubt = arb(0, (strayed * accuracy.share * 2 * (depth + 1)).upper())
                found[counts] = seconds[second].convolved_at_zero(tiling, False) + doubt
        return found

    def _walk(
        self,
        start: Tiling,
        chains: Iterable[Chain],
        every: Span = EVERYWHERE,
        last: Span | None = None,
    ) -> Iterator[tuple[Chain, Tiling]]:
        """The sum of each chain, from that of its longest start which is known.

        Each sum is made only within `every`, or if it ends a chain, within `last`.
        """
        path: list[tuple[int, Tiling]] = []
        for chain in track(sorted(chains), "sums"):
            shared = chain[:-1] if last else chain
            pairs = zip(path, shared, strict=False)
            del path[next((i for i, (a, b) in enumerate(pairs) if a[0] != b), len(shared)) :]
            for number in shared[len(path) :]:
                before = path[-1][1] if path else start
                path.append(
                    (number, convolve(before, self._kernels[number], self._accuracy, every))
                )
                if before is not start:
                    before.forget()
            tiling = path[-1][1] if path else start
            if last:
                yield chain, convolve(tiling, self._kernels[chain[-1]], self._accuracy, last)
            else:
                yield chain, tiling
            tiling.forget()

    def _chain(self, counts: Counts, *more: int) -> Chain:
        """The kernels of a sum, from the narrowest. Its normal curves are one."""
        bells = tuple((i, n) for i, n in enumerate(counts) if n and self._kernels[i].is_bell)
        numbers = [
            i for i, n in enumerate(counts) if not self._kernels[i].is_bell for _ in range(n)
        ]
        numbers += [*more, *([self._bells(bells)] if bells else [])]
        return tuple(sorted(numbers, key=lambda number: self._kernels[number].width))

    def _bell(self, counted: tuple[tuple[int, int], ...]) -> int:
        kernel = bell_sum(((self._kernels[i], count) for i, count in counted), self._accuracy)
        return self._number(kernel.align(self._unit))

    def _number(self, kernel: Kernel) -> int:
        self._kernels.append(kernel)
        return len(self._kernels) - 1

    def _step(self, tilt: Point, length: Point) -> Kernel:
        """The step, as far as a `length` beyond which nothing is asked of it."""
        end = math.inf if tilt else (max(length, 0) // self._unit + 2) * 2 * self._unit
        curve = Curve(mpq(0), end, mpq(0), arb_poly([1]), -tilt)
        return Kernel(Factor({}, [curve]), self._accuracy).align(self._unit)

    def _least(self, table: Sequence[Counts]) -> Point:
        """A point below every tile of the sums."""
        lows = [
            min((*k.atoms, *(s.start - min(s.width, s.end - s.start) for s in k.stencils)))
            for k in self._kernels[: sum(self._parts)]
        ]
        return min(sum(n * low for n, low in zip(counts, lows, strict=True)) for counts in table)

    def _window(self, most: Sequence[int], depth: int) -> Span:
        """Where minus a sum of up to `depth` kernels lies, but for a negligible share."""
        used = [
            (kernel, count) for kernel, count in zip(self._kernels, most, strict=False) if count
        ]
        ends = [end for k, _ in used for s in k.stencils for end in (s.start, s.end)]
        scale = max(map(abs, (*ends, *(at for k, _ in used for at in k.atoms))), default=0)

        def bound(rate: Point) -> Point:
            """Chernoff's, for the sum whose generating function is the greatest."""
            gains = [((k.factor.tilted(rate).mass / k.mass).log().upper(), n) for k, n in used]
            each = [gain for gain, n in sorted(gains, reverse=True) for _ in range(n) if gain > 0]
            return centre((total(*each[:depth]) + self._accuracy.nats) / abs(near(rate)))

        rates = [mpq(2) ** power / scale for power in range(2, 13)] if scale else []
        below, above = (
            min((bound(way * rate) for rate in rates), default=mpq(0)) for way in (-1, 1)
        )
        return -below, above

    def _expanded(self, counts: Counts) -> Iterator[tuple[Counts, int]]:
        """The counts of each factor's parts, with their multinomial coefficients."""
        for choice in product(*map(_shared_out, counts, self._parts)):
            yield sum((each for each, _ in choice), ()), math.prod(ways for _, ways in choice)


@cache
def _shared_out(count: int, parts: int) -> list[tuple[Counts, int]]:
    tallies = map(Counter, combinations_with_replacement(range(parts), count))
    shares = [tuple(tally[part] for part in range(parts)) for tally in tallies]
    return [
        (each, math.factorial(count) // math.prod(map(math.factorial, each))) for each in shares
    ]


def _by_scale(kernel: Kernel, accuracy: Accuracy) -> list[Kernel]:
    """A kernel, or its curves apart if the narrowest would take too many tiles on the widest."""
    extent = max((stencil.end - stencil.start for stencil in kernel.stencils), default=0)
    if extent <= _FEW_TILES / 2 * kernel.width:
        return [kernel]
    atoms, (first, *others) = kernel.factor
    parts = [Factor(atoms, [first]), *(Factor({}, [curve]) for curve in others)]
    return [Kernel(part, accuracy) for part in parts]


def _unit(kernels: Sequence[Kernel]) -> Point:
    """A length near the narrowest width that divides every knot, so that shifted tiles coincide."""
    width = min((k.width for k in kernels if 0 < k.width < math.inf), default=None)
    if not (knots := [knot for kernel in kernels for knot in kernel.knots if knot]):
        return width or mpq(1)
    common = math.lcm(*(knot.denominator for knot in knots))
    divisor = mpq(math.gcd(*(int(knot * common) for knot in knots)), common)
    return divisor / -(-divisor // width) if width else divisor


def _hull(measure: Measure) -> Span:
    ends = [*measure.atoms, *(end for span in measure.spans for end in span)]
    return min(ends), max(ends)
