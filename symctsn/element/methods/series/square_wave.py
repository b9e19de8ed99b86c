"""The series for a whole table of sums, as products of matrices.

The laws are split in two. A row holds the terms' factors for one choice of counts of the first
laws, and a column those for the others. A sum is then a row times a column. The frequencies are
taken in blocks, and a row drops out once its normal curves have made its terms negligible.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import reduce
from operator import mul
from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx

from symctsn.arithmetic.precision import product_seconds, refine, working_precision
from symctsn.base.progress import track
from symctsn.element.methods.series.smoothing import SmoothedSum, WholeCurves
from symctsn.element.methods.series.transforms import FoldTransform, transform
from symctsn.element.methods.tiles.tilted_threshold import SignedThreshold
from symctsn.piecewise.normal import segments_of
from symctsn.piecewise.tiles.curves import BallLaw
from symctsn.piecewise.tiles.sums import Copies
from symctsn.piecewise.tiles.taylor import Rounding

_TERMS_AT_ONCE, _ROWS_AT_ONCE = 32, 256  # These bound the memory.
_SPARE_BITS = 16  # For the radii, which grow with the phases and the powers.
_UNCHECKED_BITS = 32  # Of the working precision, which the Gauss rule need not reach.
_LEAST_BITS = 64
_POSITION_BITS = 64  # Irrational knots are rounded to this many bits beyond the precision.

# The costs, in multiplications of balls. They were fitted by least squares to the relative times of
# 20 tables, of 1 to 4095 sums at 100 to 1000 bits. Each time was within a factor 2 of its estimate.
_SECONDS_TO_START = 0.004
_PRODUCTS_PER_ERFC_AND_BIT = 2.6
_PRODUCTS_PER_WAVE = 140
_PRODUCTS_PER_FOLD_TERM = 1.4
_PRODUCTS_PER_FACTOR = 34
_PRODUCTS_PER_MATRIX_TERM = 0.36


class SplitChance(NamedTuple):
    """What the series gives for one sum."""

    with_curve: arb
    """The chance that a normal curve is drawn from, and that the sum has the sign asked for."""
    no_curve: arb
    """The chance that no normal curve is drawn from."""


class SquareWaveSeries:
    """The series for some sums, with an absolute error of a few times 2 to minus `bits`.

    Every sum must hold a smoothing law. Making this only plans the work, at the low precision of
    the `total`. `seconds` is a rough time.
    """

    def __init__(self, total: SmoothedSum, table: Collection[Copies], bits: int) -> None:
        self._total, self._table, self._bits = total, table, bits
        self._step = math.pi / total.reach(table, bits)
        self._other_row_laws, column_laws = _split(total, table)
        row_laws = [*total.variances, *self._other_row_laws]

        # For each row, its sums, with the number of the column of each.
        self._rows: dict[Copies, list[tuple[Copies, int]]] = defaultdict(list)
        self._columns: dict[Copies, int] = {}
        for copies in table:
            column = self._columns.setdefault(_only(copies, column_laws), len(self._columns))
            self._rows[_only(copies, row_laws)].append((copies, column))
        variances = {row: total.least_variance(row) for row in self._rows}
        self._least_variance = min(variances.values())
        self._lengths = {row: self._length(variance) for row, variance in variances.items()}
        self._longest = max(self._lengths.values())
        self.seconds = self._seconds()

    def chances(
        self, make_threshold: Callable[[Rounding], SignedThreshold], negative: bool
    ) -> dict[Copies, SplitChance]:
        """For each sum, its chance of being negative, or else of being positive."""
        chances: dict[Copies, SplitChance] = {}

        def attempt() -> dict[int, arb]:
            """`refine` asks for a relative accuracy, so it is shown 1 with the greatest radius."""
            positions = Rounding(ctx.prec + _POSITION_BITS)
            laws = [BallLaw.of(law, positions) for law in self._total.laws]
            wholes = {i: WholeCurves.of(laws[i]) for i in self._total.variances}
            for index, whole in wholes.items():
                laws[index] = whole.law
            no_curve = {row: _chance_of_zeros(row, wholes) for row in self._rows}
            sums = self._sums(laws, make_threshold(positions), no_curve)
            factor = (-2 if negative else 2) / arb.pi()
            for row, entries in self._rows.items():
                constant = (1 - no_curve[row]) / 2 + arb(0, self._error(row, wholes))
                for copies, _ in entries:
                    chances[copies] = SplitChance(constant + factor * sums[copies], no_curve[row])
            return {0: arb(1, max(value.rad() for value in sums.values()))}

        refine(attempt, self._bits, _SPARE_BITS)
        return chances

    def _length(self, variance: float) -> int:
        """How many terms it takes for e^(−variance·t²/2) to fall to 2 to minus the bits."""
        highest_frequency = math.sqrt(2 * self._bits * math.log(2) / variance)
        return math.ceil(highest_frequency / self._step / 2 + 1 / 2)

    def _error(self, row: Copies, wholes: Mapping[int, WholeCurves]) -> arb:
        """The error that is in no ball of the series.

        In units of 2 to minus the bits, the terms that are cut give at most 1, and so does each
        tail of V beyond ±L. Making the curves whole changes the chance, and each tail, by at most
        the sum of their differences.
        """
        difference = sum((row[i] * whole.difference for i, whole in wholes.items()), arb(0))
        return 3 * (arb(2) ** -self._bits + difference)

    def _sums(
        self, laws: Sequence[BallLaw], threshold: SignedThreshold, no_curve: Mapping[Copies, arb]
    ) -> dict[Copies, arb]:
        """Σ Im φ(k·h)/k for each sum, with φ less its part in which no curve is drawn from."""
        step, odd = arb(self._step), range(1, 2 * self._longest, 2)
        # The normal curves keep every term below its decay, divided by k.
        decays = [(-self._least_variance * (k * step) ** 2 / 2).exp() for k in odd]
        gains = [decay / k for k, decay in zip(odd, decays, strict=True)]
        on_fold = FoldTransform(step, gains, ctx.prec - _UNCHECKED_BITS).of(threshold.arcs)

        sums = dict.fromkeys(self._table, arb(0))
        for start in track(range(0, self._longest, _TERMS_AT_ONCE), "series"):
            block = slice(start, start + _TERMS_AT_ONCE)
            powers = _Powers(laws, [k * step for k in odd[block]])
            rows = [row for row, length in self._lengths.items() if length > start]
            # The other factors multiply that decay, so they need fewer bits.
            fewer_bits = max(ctx.prec + math.ceil(float(decays[start].log_base(2))), _LEAST_BITS)
            with working_precision(fewer_bits):
                straight = transform(threshold.straight, powers.frequencies)
                parts = zip(straight, on_fold[block], odd[block], strict=True)
                of_threshold = [(one + other) / k for one, other, k in parts]
                columns = [_times(powers.product(column), of_threshold) for column in self._columns]
            for copies, terms in self._block_sums(powers, rows, columns, no_curve, fewer_bits):
                sums[copies] += terms
        return sums

    def _block_sums(
        self,
        powers: "_Powers",
        rows: Sequence[Copies],
        columns: list[list[acb]],
        no_curve: Mapping[Copies, arb],
        fewer_bits: int,
    ) -> Iterator[tuple[Copies, arb]]:
        """Each sum of some rows, with the total of its terms at one block of frequencies."""
        right = acb_mat(columns).transpose()
        for first in track(range(0, len(rows), _ROWS_AT_ONCE), "rows"):
            batch = rows[first : first + _ROWS_AT_ONCE]
            left = acb_mat([self._row_factors(powers, row, no_curve[row]) for row in batch])
            with working_precision(fewer_bits):
                imaginary_parts = left.real * right.imag + left.imag * right.real
            for index, row in enumerate(batch):
                for copies, column in self._rows[row]:
                    yield copies, imaginary_parts[index, column]

    def _row_factors(self, powers: "_Powers", row: Copies, no_curve: arb) -> list[acb]:
        """The transform of a row's sum, less its part in which no curve is drawn from."""
        factors = powers.product(_only(row, self._total.variances))
        if not no_curve.is_zero():
            factors = [factor - no_curve for factor in factors]
        others = _only(row, self._other_row_laws)
        return _times(factors, powers.product(others)) if any(others) else factors

    def _seconds(self) -> float:
        total, bits, length = self._total, self._bits, self._longest
        # Each end of a cut normal curve takes an erfc at every frequency.
        cut_laws = [law for i, law in enumerate(total.laws) if i not in total.variances]
        curves = [segment for law in cut_laws for segment in segments_of(law) if segment.bell]
        ends = sum(end.is_finite for curve in curves for end in (curve.lower, curve.upper))
        # The fold's nodes are in proportion to the bits plus the phase of the fastest wave.
        radians = 2 * length * self._step * total.reach([(0,) * len(total.laws)], bits)
        nodes = bits + radians
        row_factors, columns = sum(self._lengths.values()), len(self._columns)
        products = (
            _PRODUCTS_PER_ERFC_AND_BIT * ends * length * bits
            + _PRODUCTS_PER_WAVE * nodes * math.sqrt(length)
            + _PRODUCTS_PER_FOLD_TERM * nodes * length
            + _PRODUCTS_PER_FACTOR * (row_factors + columns * length)
            + _PRODUCTS_PER_MATRIX_TERM * row_factors * columns
        )
        return _SECONDS_TO_START + products * product_seconds(bits)


class _Powers:
    """The powers of some laws' transforms, at some `frequencies`. Each is found once."""

    def __init__(self, laws: Sequence[BallLaw], frequencies: Sequence[arb]) -> None:
        self._laws, self.frequencies = laws, frequencies
        self._known: dict[tuple[int, int], list[acb]] = {}

    def product(self, copies: Copies) -> list[acb]:
        """The transform of a sum with so many copies of each law."""
        powers = [self._power(index, count) for index, count in enumerate(copies) if count]
        return reduce(_times, powers) if powers else [acb(1)] * len(self.frequencies)

    def _power(self, index: int, count: int) -> list[acb]:
        """A complex ball widens at each product, so a power is made from its two halves."""
        if (index, count) not in self._known:
            if count == 1:
                power = transform(self._laws[index], self.frequencies)
            else:
                half = count // 2
                power = _times(self._power(index, half), self._power(index, count - half))
            self._known[index, count] = power
        return self._known[index, count]


def _split(total: SmoothedSum, table: Collection[Copies]) -> tuple[list[int], list[int]]:
    """The laws that join the smoothing ones in the rows, and those of the columns.

    They are chosen for the fewest rows and columns together.
    """
    others = [i for i in range(len(total.laws)) if i not in total.variances]
    counts = list(zip(*table, strict=True))

    def distinct(laws: list[int]) -> int:
        return len({*zip(*(counts[i] for i in laws), strict=True)})

    def rows_and_columns(cut: int) -> int:
        return distinct([*total.variances, *others[:cut]]) + distinct(others[cut:])

    cut = min(range(len(others) + 1), key=rows_and_columns)
    return others[:cut], others[cut:]


def _only(copies: Copies, laws: Collection[int]) -> Copies:
    """The part of a sum that comes from some of the laws."""
    return tuple([count if i in laws else 0 for i, count in enumerate(copies)])


def _chance_of_zeros(copies: Copies, wholes: Mapping[int, WholeCurves]) -> arb:
    """The chance that every draw from a smoothing law is 0."""
    chances = (whole.law.atoms.get(0, arb(0)) ** copies[i] for i, whole in wholes.items())
    return math.prod(chances, start=arb(1))


def _times(first: Sequence[acb], second: Sequence[acb]) -> list[acb]:
    return list(map(mul, first, second))
