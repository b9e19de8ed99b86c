"""The method for an element whose bias or weights hold a whole normal curve.

The series gives what chances it can give cheaply. Tiles give the others: those of sums with no such
curve, and those so small that the series would need too many more bits.
"""

import math
from collections.abc import Collection, Mapping
from functools import cache, partial
from typing import NamedTuple

from flint import arb, ctx

from symctsn.arithmetic.precision import Undecided, working_precision
from symctsn.base.errors import InputError, PrecisionError
from symctsn.element.methods.series.smoothing import MOST_LOST_BITS, SmoothedSum
from symctsn.element.methods.series.square_wave import SplitChance, SquareWaveSeries
from symctsn.element.methods.tiles.by_tiles import ByTiles, is_nearly_whole
from symctsn.element.methods.tiles.tilted_threshold import SignedThreshold
from symctsn.model.element import Element
from symctsn.model.status import Counts
from symctsn.piecewise.tiles.sums import Copies

_PLANNING_BITS = 96
_GUARD_BITS = 16  # So that joining the two parts of a chance loses nothing.
_MOST_ATTEMPTS = 3  # At the series, for a chance that proves smaller than was foreseen.

# A chance is below Chernoff's bound. The factor allows for trying only tilts that are powers of 2,
# which loses up to a ninth of a normal tail's logarithm. The margin, in bits, is for the rest.
_LOSS_FACTOR, _LOSS_MARGIN = 1.15, 16


class _Division(NamedTuple):
    """The time for a table; and the series for some of it, if any, with its extra bits."""

    seconds: float
    series: SquareWaveSeries | None = None
    extra_bits: int = 0


class BySeries(ByTiles):
    """The method for any sigmoid, if it has a whole normal curve to add. Its error is estimated."""

    def __init__(self, element: Element, cells: Collection[Counts]) -> None:
        super().__init__(element, cells)
        self._total = cache(self._make_total)
        self._forecast = cache(self._forecast_extra_bits)
        self._first_division = cache(self._divide_by_forecast)

    @classmethod
    def check(cls, element: Element) -> None:
        super().check(element)
        laws = element.bias, *element.weights
        if not any(is_nearly_whole(segment) for law in laws for segment in law.segments):
            raise InputError("the series needs a whole normal curve in the bias or the weights")

    def _seconds_of(self, side: str, table: Collection[Copies], bits: int) -> float:
        return self._first_division(side, frozenset(table), bits, True).seconds

    def _tails_of(
        self, side: str, table: Collection[Copies], saturating: bool
    ) -> dict[Copies, arb]:
        by_series = self._by_series(side, table, saturating)
        tiled = self._left_to_tiles(side, table, by_series)
        by_tiles = super()._tails_of(side, tiled, saturating) if tiled else {}
        chances = {copies: by_tiles[copies] for copies in table if copies not in by_series}
        for copies, (with_curve, no_curve) in by_series.items():
            chances[copies] = with_curve
            if (rest := self._total(side).without_curves(copies)) is not None:
                with working_precision(ctx.prec + _GUARD_BITS):
                    chances[copies] += no_curve * by_tiles[rest]
        return chances

    def _by_series(
        self, side: str, table: Collection[Copies], saturating: bool
    ) -> dict[Copies, SplitChance]:
        """Those of the series' chances that have the full relative accuracy."""
        bits, accurate = ctx.prec, {}
        division = self._first_division(side, frozenset(table), bits, saturating)
        for _ in range(_MOST_ATTEMPTS):
            if division.series is None:
                break
            make_threshold = partial(SignedThreshold, side, self.element, -1)
            extra_bits = {}
            for copies, chance in division.series.chances(make_threshold, saturating).items():
                accuracy = chance.with_curve.rel_accuracy_bits()
                if accuracy >= bits:
                    accurate[copies] = chance
                else:  # A ball that holds zero does not tell how many bits it lacks.
                    lacking = bits - accuracy if accuracy > 0 else 2 * bits
                    extra_bits[copies] = division.extra_bits + lacking + _LOSS_MARGIN
            division = self._divide(side, extra_bits.keys(), extra_bits, bits)
        return accurate

    def _left_to_tiles(
        self, side: str, table: Collection[Copies], by_series: Collection[Copies]
    ) -> set[Copies]:
        """The other sums of a table, and what is left of the series' sums with no curve drawn."""
        rests = (self._total(side).without_curves(copies) for copies in by_series)
        return ({*table} - {*by_series}) | {rest for rest in rests if rest is not None}

    # Planning

    def _make_total(self, side: str) -> SmoothedSum:
        with working_precision(_PLANNING_BITS):
            return SmoothedSum(self._laws[side], partial(SignedThreshold, side, self.element, -1))

    def _forecast_extra_bits(
        self, side: str, table: frozenset[Copies], saturating: bool
    ) -> dict[Copies, int]:
        """For each sum that has a smoothing law, the bits that its chance may lose by its size."""
        try:
            total = self._total(side)
            smooth = [copies for copies in table if total.least_variance(copies) > 0]
            with working_precision(_PLANNING_BITS):
                losses = total.lost_bits(smooth, negative=saturating) if smooth else {}
        except (Undecided, PrecisionError):  # Laws too extreme to plan for are left to the tiles.
            return {}
        return {
            copies: math.ceil(_LOSS_FACTOR * loss) + _LOSS_MARGIN for copies, loss in losses.items()
        }

    def _divide_by_forecast(
        self, side: str, table: frozenset[Copies], bits: int, saturating: bool
    ) -> _Division:
        return self._divide(side, table, self._forecast(side, table, saturating), bits)

    def _divide(
        self, side: str, table: Collection[Copies], extra_bits: Mapping[Copies, int], bits: int
    ) -> _Division:
        """The quickest division of a table, if some of its sums can be had for their extra bits.

        The series is tried for them all, then for those that need at most half as many, and so on.
        """
        tile_seconds = partial(super()._seconds_of, side, bits=bits)
        best, most = _Division(tile_seconds(table)), MOST_LOST_BITS
        extra_bits = {
            copies: extra
            for copies, extra in extra_bits.items()
            if bits + extra < self._total(side).attainable_bits(copies)
        }
        while chosen := {copies for copies, extra in extra_bits.items() if extra <= most}:
            left_seconds = tile_seconds(self._left_to_tiles(side, table, chosen))
            if left_seconds >= best.seconds:
                break
            most = max(extra_bits[copies] for copies in chosen)
            try:
                with working_precision(_PLANNING_BITS):
                    series = SquareWaveSeries(self._total(side), chosen, bits + most)
            except (Undecided, PrecisionError):
                break
            if series.seconds + left_seconds < best.seconds:
                best = _Division(series.seconds + left_seconds, series, most)
            most //= 2
        return best
