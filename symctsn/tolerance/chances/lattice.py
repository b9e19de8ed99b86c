"""The table for weights that take only a few values, so that the sum lies on a lattice.

The exact method gives the chance at each point of the lattice, ties included. The discrete Fourier
transform of those is a finite series, with nothing cut.
"""

import math

import numpy as np
import sympy

from symctsn.arithmetic.precision import decide
from symctsn.piecewise.boxes import point_mass
from symctsn.piecewise.normal import segments_of
from symctsn.tolerance.chances.measures import measure
from symctsn.tolerance.chances.parts import Exactly, as_inputs
from symctsn.tolerance.chances.series import Series
from symctsn.tolerance.chances.sums import TAIL, Sums, Way
from symctsn.tolerance.extended import EPSILON, Array, Long

_MAX_POINTS = 1 << 16


class OnLattice(Way):
    """It serves if no input has a continuous part, and all are multiples of one spacing."""

    def __init__(self, sums: Sums, goal: float) -> None:
        super().__init__(sums, goal)
        places = [at for law in sums.laws for at in law.atoms]
        ratios = [sympy.cancel(at / places[0]) for at in places]
        if not places or any(map(segments_of, sums.laws)) or not all(r.is_Rational for r in ratios):
            return
        self._spacing = spacing = abs(places[0]) / math.lcm(*(ratio.q for ratio in ratios))
        first, last = (round(end / float(spacing)) for end in (sums.low, sums.high))
        if last - first < _MAX_POINTS:
            self._points = range(first, last + 1)
            laws = [point_mass(spacing), point_mass(-spacing)]
            cells = [(max(point, 0), max(-point, 0)) for point in self._points]
            self._exactly = Exactly(sums.side, *as_inputs(sums.element, sums.side, laws, cells))
            self.seconds = self._exactly.seconds + len(cells) * sums.depth * (
                3e-6 + 1e-9 * sums.depth
            )

    def table(self) -> tuple[Array, float]:
        sums, (values, radius) = self.sums, self._exactly.values()
        size = 1 << len(values).bit_length()  # So that the frequencies are exact.
        periodic = np.linspace(values[-1], values[0], size - len(values) + 2)[1:-1]
        periodic = np.roll(np.concatenate([values, periodic]), self._points[0])
        steps = [
            {sympy.cancel(a / self._spacing): m for a, m in w.atoms.items()} for w in sums.laws
        ]
        inputs = decide(lambda: [measure(atoms, []) for atoms in steps])
        series = Series(inputs, sums.shares, Long(1) / size, Long(1) / size, size // 2)
        terms = np.fft.rfft(periodic) / size
        terms[1:-1] *= 2
        series.constant, series.coefficients = terms[0].real, terms[1:]
        found, error = series.table(sums.inputs, sums.start, sums.depth, self.goal)
        return found, error + radius + 2 * TAIL + 4 * EPSILON * size.bit_length()
