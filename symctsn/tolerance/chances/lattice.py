"""The table for weights that take only a few values, so that the sum lies on a lattice.

The exact method gives the chance of saturating at each point of the lattice, ties included. The
discrete Fourier transform of those is a finite series, with nothing cut.
"""

import math

import numpy as np
import sympy

from symctsn.arithmetic.precision import decide
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import ExactDensity, segments_of
from symctsn.tolerance.chances.exact import ExactChances
from symctsn.tolerance.chances.input_sum import TAIL, InputSum
from symctsn.tolerance.chances.measures import measure_of
from symctsn.tolerance.chances.series import FourierSeries
from symctsn.tolerance.chances.way import Way
from symctsn.tolerance.long_doubles import EPSILON, Array, Long

_MAX_POINTS = 1 << 16

# The time of one term of the series. It is empirical, and decides only the way, and refusals.
_SECONDS_PER_ROW, _SECONDS_PER_ENTRY = 3e-6, 1e-9


class OnLattice(Way):
    """It serves if no input has a continuous part, and all are multiples of one spacing."""

    def __init__(self, total: InputSum, goal: float) -> None:
        super().__init__(total, goal)
        spacing = _spacing(total.laws)
        if spacing is None:
            return
        first, last = round(total.low / float(spacing)), round(total.high / float(spacing))
        if last - first >= _MAX_POINTS:
            return
        self._spacing, self._first_point = spacing, first
        # A point of the lattice is posed as so many steps up, or so many down.
        steps = [point_mass(spacing), point_mass(-spacing)]
        draws = [(max(point, 0), max(-point, 0)) for point in range(first, last + 1)]
        self._exact = ExactChances.of_draws(total.side, total.element, steps, draws)
        row_seconds = _SECONDS_PER_ROW + _SECONDS_PER_ENTRY * total.depth
        self.seconds = self._exact.seconds + len(draws) * total.depth * row_seconds

    def table(self) -> tuple[Array, float]:
        total = self.total
        values, exact_error = self._exact.values()

        # Make the values periodic, by a straight line from the last back to the first.
        period = 1 << len(values).bit_length()  # A power of 2, so that the frequencies are exact.
        line = np.linspace(values[-1], values[0], period - len(values) + 2)[1:-1]
        periodic = np.roll(np.concatenate([values, line]), self._first_point)
        terms = np.fft.rfft(periodic) / period
        terms[1:-1] *= 2  # Each stands for its conjugate too.

        atoms_in_steps = [
            {sympy.cancel(place / self._spacing): mass for place, mass in law.atoms.items()}
            for law in total.laws
        ]
        measures = decide(lambda: [measure_of(atoms, []) for atoms in atoms_in_steps])
        frequency = Long(1) / period
        series = FourierSeries(measures, total.nonzero, frequency, frequency, period // 2)
        series.constant, series.coefficients = terms[0].real, terms[1:]
        table, series_error = series.table(total.inputs, total.start, total.depth, self.goal)
        fft_error = 4 * EPSILON * period.bit_length()
        return table, series_error + exact_error + 2 * TAIL + fft_error


def _spacing(laws: list[ExactDensity]) -> sympy.Expr | None:
    """The spacing of the lattice on which some laws lie, or None if there is none."""
    places = [place for law in laws for place in law.atoms]
    if not places or any(segments_of(law) for law in laws):
        return None
    ratios = [sympy.cancel(place / places[0]) for place in places]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return abs(places[0]) / math.lcm(*(ratio.q for ratio in ratios))
