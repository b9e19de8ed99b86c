"""P(V < 0) for V = Q plus some copies of each of some laws, for a whole table of such counts.

That chance is the convolution of the density of V with the unit step, at 0. Tilting multiplies
every law and the step by e^(−tilt·x), which leaves the value at 0 as it is.

Laws are added from the narrowest to the widest, and sums that start alike share that work. Q is
known only by its moments, so it comes last.

If one law is a whole normal curve there is a quicker way, because Q plus that law is smooth and can
be tiled. The other laws are then split into two halves, A and B. Each sum of A is tiled once, and
so is each sum of Q, the normal law, the step and B. An entry of the table is one integral of a pair
of these. So a table takes as many convolutions as it has rows and columns, and not entries.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, product

from flint import arb, arb_poly
from gmpy2 import mpq

from symctsn.base.progress import track
from symctsn.piecewise.tiles.convolution import EVERYWHERE, convolve
from symctsn.piecewise.tiles.curves import BallLaw, Curve, Kernel, normal_sum, upper_sum
from symctsn.piecewise.tiles.taylor import Accuracy, Point, to_ball, to_point
from symctsn.piecewise.tiles.tiling import MomentMeasure, Span, Tiling

Copies = tuple[int, ...]
"""How many copies of each law a sum holds."""

_Chain = tuple[int, ...]
"""Kernels to convolve in turn, by their indices."""

_AFFORDABLE_TILES = 400  # Where there is a choice, no kernel is spread over more tiles than this.


class TiltedSums:
    """Sums of copies of some laws, all with one tilt and at one accuracy.

    A law whose curves have very different scales is split into several kernels. The public methods
    count copies of laws, and the private ones count copies of kernels.
    """

    def __init__(self, laws: Sequence[BallLaw], tilt: Point, accuracy: Accuracy) -> None:
        """The laws must be tilted already."""
        self._tilt, self._accuracy = tilt, accuracy
        by_law = [_split_by_scale(Kernel(law, accuracy), accuracy) for law in laws]
        self._kernels_per_law = [len(kernels) for kernels in by_law]
        # The steps and the sums of normal curves are appended to these as they are needed.
        self._kernels = [kernel for kernels in by_law for kernel in kernels]
        self._unit = _common_unit(self._kernels)
        for kernel in self._kernels:
            kernel.align(self._unit)
        self._normal_sums: dict[tuple[tuple[int, int], ...], int] = {}

    def tilings(self, copies: Copies) -> Iterator[tuple[int, Tiling]]:
        """The law of one sum, without Q, as multiples of tilings that add up to it."""
        multiples = {self._chain(term): ways for term, ways in self._expanded(copies).items()}
        for chain, tiling in self._convolutions(self._empty_sum(), multiples):
            yield multiples[chain], tiling

    def density(self, table: Iterable[Copies], q: MomentMeasure) -> dict[Copies, arb]:
        """The density of V at 0, from the right, for each entry of a table."""
        return {copies: density_at_zero(self.tilings(copies), q) for copies in table}

    def below(self, table: Iterable[Copies], q: MomentMeasure, strict: bool) -> dict[Copies, arb]:
        """P(V < 0), or if not `strict` P(V ≤ 0), for each entry of a table."""
        expansions = {copies: self._expanded(copies) for copies in table}
        by_normal = defaultdict(list)
        for term in {term for expansion in expansions.values() for term in expansion}:
            by_normal[self._first_normal(term)].append(term)
        chances: dict[Copies, arb] = {}
        for normal, terms in by_normal.items():
            by_halves = None if normal is None else self._below_by_halves(terms, normal, q)
            chances.update(
                self._below_in_turn(terms, q, strict) if by_halves is None else by_halves
            )
        return {
            copies: sum((ways * chances[term] for term, ways in expansion.items()), arb(0))
            for copies, expansion in expansions.items()
        }

    # The two ways to a chance

    def _below_in_turn(
        self, table: Sequence[Copies], q: MomentMeasure, strict: bool
    ) -> dict[Copies, arb]:
        """Convolve every kernel and the step, and then integrate against Q."""
        lower, upper = _hull(q)
        step = self._append(self._step(length=-lower - self._lower_bound(table)))
        entries = defaultdict(list)
        for copies in table:
            entries[self._chain(copies, step)].append(copies)
        chances = {}
        # Past some point, neither Q nor the terms still to come can bring a sum back to 0.
        within = -math.inf, -lower + self._greatest_fall(table)
        # The integral reads the last tiling only where −Q lies.
        last = -upper, -lower
        for chain, tiling in self._convolutions(self._empty_sum(), entries, within, last):
            chance = tiling.convolved_at_zero(q, from_left=strict)
            chances.update(dict.fromkeys(entries[chain], chance))
        return chances

    def _below_by_halves(
        self, table: Sequence[Copies], normal_index: int, q: MomentMeasure
    ) -> dict[Copies, arb] | None:
        """The quicker way of the module's docstring; or `None`, if it would not be quicker.

        Every entry has a copy of the normal kernel, so V has no point mass at 0.
        """
        accuracy, normal = self._accuracy, self._kernels[normal_index]
        others = {copies: _one_fewer(copies, normal_index) for copies in table}
        most = [max(column) for column in zip(*others.values(), strict=True)]
        longest = max(sum(rest) for rest in others.values())

        # The half with Q is read only where minus a sum of the other kernels lies.
        window = self._window(most, longest)
        (lower, upper), [trimmed] = _hull(q), normal.curves
        step = self._step(length=window[1] - lower - trimmed.start + 2 * trimmed.width)
        extent = upper - lower + trimmed.end - trimmed.start
        if len(table) < 3 or extent > _AFFORDABLE_TILES * min(normal.width, step.width):
            return None

        in_b = self._second_half(most, window)
        entries_by_a = defaultdict(list)
        for copies, rest in others.items():
            a = self._chain([0 if i in in_b else count for i, count in enumerate(rest)])
            b = self._chain([count if i in in_b else 0 for i, count in enumerate(rest)])
            entries_by_a[a].append((copies, b))

        start = convolve(convolve(q, normal, accuracy), step, accuracy, window)
        if all(self._kernels[i].is_normal for i in in_b):
            # B takes one convolution, so only A is still to come after it.
            window = self._window([0 if i in in_b else n for i, n in enumerate(most)], longest)
        chains_of_b = {b for entries in entries_by_a.values() for _, b in entries}
        tilings_of_b = dict(self._convolutions(start, chains_of_b, within=window))

        chances = {}
        for a, tiling_of_a in self._convolutions(self._empty_sum(), entries_by_a):
            for copies, b in entries_by_a[a]:
                mass = q.size.mass * normal.mass
                for kernel, count in zip(self._kernels, others[copies], strict=False):
                    mass *= kernel.mass**count
                # At each convolution, a share of that mass may lie beyond each end of the window.
                error = (mass * accuracy.share * 2 * (longest + 1)).upper()
                chances[copies] = tilings_of_b[b].convolved_at_zero(tiling_of_a) + arb(0, error)
        return chances

    def _second_half(self, most: Sequence[int], window: Span) -> list[int]:
        """The kernels of B: up to half of those in use, and only such as can tile the window.

        Normal curves are preferred, since they widen the tiles; then kernels with many copies.
        """
        used = [i for i, count in enumerate(most) if count > 0]
        length = window[1] - window[0]
        wide = [i for i in used if length <= _AFFORDABLE_TILES * self._kernels[i].width]
        wide.sort(key=lambda i: (not self._kernels[i].is_normal, -most[i]))
        return wide[: max(len(used) // 2, 1)]

    # Chains of convolutions

    def _chain(self, copies: Sequence[int], *more: int) -> _Chain:
        """The kernels of a sum, and any `more`, from the narrowest. Normal curves become one."""
        indices, normals = [], []
        for index, count in enumerate(copies):
            if not self._kernels[index].is_normal:
                indices += [index] * count
            elif count > 0:
                normals.append((index, count))
        indices += more
        if normals:
            indices.append(self._normal_sum(tuple(normals)))
        return tuple(sorted(indices, key=lambda index: self._kernels[index].width))

    def _convolutions(
        self,
        start: Tiling,
        chains: Iterable[_Chain],
        within: Span = EVERYWHERE,
        last: Span | None = None,
    ) -> Iterator[tuple[_Chain, Tiling]]:
        """Each chain, with the convolution of `start` and its kernels.

        The chains are sorted, so that each goes on from the prefix that it shares with the one
        before. Every convolution is tiled only `within` an interval. If `last` is given, the last
        of each chain is tiled only there instead, and so is not shared.
        """
        previous: _Chain = ()
        partial_sums = [start]  # Item k is the sum of `start` and the first k of `previous`.
        for chain in track(sorted(chains), "sums"):
            shared = chain if last is None else chain[:-1]
            known = _common_prefix_length(previous, shared)
            del partial_sums[known + 1 :]
            for index in shared[known:]:
                before = partial_sums[-1]
                partial_sums.append(convolve(before, self._kernels[index], self._accuracy, within))
                if before is not start:
                    before.clear_moments()
            previous, tiling = shared, partial_sums[-1]
            if last is None:
                yield chain, tiling
            else:
                yield chain, convolve(tiling, self._kernels[chain[-1]], self._accuracy, last)
            tiling.clear_moments()

    def _empty_sum(self) -> Tiling:
        return Tiling.point(mpq(0), self._accuracy)

    # Kernels

    def _expanded(self, copies: Copies) -> dict[Copies, int]:
        """Copies of laws as copies of their kernels, with the multinomial coefficient of each."""
        expansion = {}
        for choice in product(*map(_multinomials, copies, self._kernels_per_law)):
            term = tuple(count for counts, _ in choice for count in counts)
            expansion[term] = math.prod(ways for _, ways in choice)
        return expansion

    def _first_normal(self, copies: Copies) -> int | None:
        """The index of the first kernel of a sum that is a whole normal curve."""
        for index, count in enumerate(copies):
            if count > 0 and self._kernels[index].is_normal:
                return index
        return None

    def _normal_sum(self, normals: tuple[tuple[int, int], ...]) -> int:
        """The index of the sum of some normal kernels, each given by its index and its count."""
        if normals not in self._normal_sums:
            kernel = normal_sum(((self._kernels[i], count) for i, count in normals), self._accuracy)
            kernel.align(self._unit)
            self._normal_sums[normals] = self._append(kernel)
        return self._normal_sums[normals]

    def _step(self, length: Point) -> Kernel:
        """The tilted unit step, e^(−tilt·x) for x > 0, which is read only up to x = `length`."""
        end = math.inf
        if self._tilt == 0:  # It does not fade, so it is ended well past that, at a whole unit.
            end = (max(length, 0) // self._unit + 2) * 2 * self._unit
        curve = Curve(mpq(0), end, mpq(0), arb_poly([1]), slope=-self._tilt)
        kernel = Kernel(BallLaw({}, [curve]), self._accuracy)
        kernel.align(self._unit)
        return kernel

    def _append(self, kernel: Kernel) -> int:
        """Add a kernel to the list, and give its index."""
        self._kernels.append(kernel)
        return len(self._kernels) - 1

    # Where the sums lie

    def _lower_bound(self, table: Sequence[Copies]) -> Point:
        """A point below every tile of the sums."""
        lows = []
        for kernel in self._kernels[: sum(self._kernels_per_law)]:
            # A curve's first tile may start up to one width before the curve does.
            starts = [c.start - min(c.width, c.end - c.start) for c in kernel.curves]
            lows.append(min([*kernel.atoms, *starts]))
        return min(sum(n * low for n, low in zip(copies, lows, strict=True)) for copies in table)

    def _greatest_fall(self, table: Sequence[Copies]) -> Point:
        """The most by which any terms of one sum can lower it. It may be infinite."""
        kernels = self._kernels[: sum(self._kernels_per_law)]
        falls = [max(-min(kernel.factor.places), 0) for kernel in kernels]
        return max(
            sum(n * fall for n, fall in zip(copies, falls, strict=True) if n) for copies in table
        )

    def _window(self, most: Sequence[int], longest: int) -> Span:
        """An interval that holds −S, but for a negligible share of its mass.

        S is any sum of up to `longest` kernels, with no more than `most` copies of each.
        """
        used = [(self._kernels[i], count) for i, count in enumerate(most) if count > 0]
        positions: list[Point] = []
        for kernel, _ in used:
            positions += kernel.atoms
            positions += [end for c in kernel.curves for end in (c.start, c.end)]
        scale = max(map(abs, positions), default=0)
        if scale == 0:
            return mpq(0), mpq(0)

        def reach(rate: Point) -> Point:
            """By Chernoff's bound, P(−rate·S > |rate|·d) ≤ E[e^(−rate·S)]·e^(−|rate|·d).

            This is the d at which that is negligible, for the S whose expectation is the greatest.
            """
            logs = []
            for kernel, count in used:
                log = (kernel.factor.tilted(rate).mass / kernel.mass).log().upper()
                if log > 0:
                    logs += [log] * count
            logs.sort(reverse=True)
            return to_point((upper_sum(*logs[:longest]) + self._accuracy.nats) / abs(to_ball(rate)))

        rates = [mpq(2) ** power / scale for power in range(2, 13)]
        return -min(reach(-rate) for rate in rates), min(reach(rate) for rate in rates)


def density_at_zero(tilings: Iterable[tuple[int, Tiling]], q: MomentMeasure) -> arb:
    """The density at 0, from the right, of Q plus a sum that `TiltedSums.tilings` gave."""
    return sum((ways * tiling.convolved_at_zero(q) for ways, tiling in tilings), arb(0))


def _split_by_scale(kernel: Kernel, accuracy: Accuracy) -> list[Kernel]:
    """A kernel, or its curves apart if the narrowest would take too many tiles on the widest."""
    extent = max((trimmed.end - trimmed.start for trimmed in kernel.curves), default=0)
    if extent <= _AFFORDABLE_TILES / 2 * kernel.width:
        return [kernel]
    first, *others = kernel.factor.curves
    parts = [BallLaw(kernel.factor.atoms, [first]), *(BallLaw({}, [curve]) for curve in others)]
    return [Kernel(part, accuracy) for part in parts]


def _common_unit(kernels: Sequence[Kernel]) -> Point:
    """A length that divides every knot, so that shifted tiles coincide.

    It is the greatest such length that is no wider than the narrowest tiles.
    """
    widths = [kernel.width for kernel in kernels if 0 < kernel.width < math.inf]
    knots = [knot for kernel in kernels for knot in kernel.knots if knot != 0]
    if not knots:
        return min(widths, default=mpq(1))
    denominator = math.lcm(*(knot.denominator for knot in knots))
    divisor = mpq(math.gcd(*(int(knot * denominator) for knot in knots)), denominator)
    if not widths:
        return divisor
    return divisor / math.ceil(divisor / min(widths))


@cache
def _multinomials(count: int, parts: int) -> list[tuple[Copies, int]]:
    """The exponents and the coefficient of each term of (a₁ + … + a_parts)^count."""
    terms = []
    for choice in combinations_with_replacement(range(parts), count):
        exponents = tuple(choice.count(part) for part in range(parts))
        ways = math.factorial(count) // math.prod(map(math.factorial, exponents))
        terms.append((exponents, ways))
    return terms


def _one_fewer(copies: Copies, index: int) -> Copies:
    return (*copies[:index], copies[index] - 1, *copies[index + 1 :])


def _common_prefix_length(one: _Chain, other: _Chain) -> int:
    length = 0
    while length < min(len(one), len(other)) and one[length] == other[length]:
        length += 1
    return length


def _hull(measure: MomentMeasure) -> Span:
    """The smallest interval that holds a measure."""
    ends = [*measure.atoms, *(end for span in measure.spans for end in span)]
    return min(ends), max(ends)
