"""The mean of a whole number over a sample, with its interval."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri


@dataclass
class Totals:
    """The `count` of some whole numbers, their `total`, and the total of their `squares`."""

    count: int = 0
    total: int = 0
    squares: int = 0

    def add(self, values: NDArray[np.int64]) -> None:
        """Count some more."""
        self.count += len(values)
        self.total += int(values.sum())
        self.squares += int((values**2).sum())

    @property
    def mean(self) -> float:
        """Their mean."""
        return self.total / self.count

    def interval(self, confidence: float, least: int, greatest: int) -> tuple[float, float]:
        """The normal interval of the mean, for numbers that lie from `least` to `greatest`.

        A sample may show no spread only because the spread is rare. So, as in Agresti and Coull's
        interval for a share, z² more squared deviations of 1 are counted.

        >>> [round(end, 4) for end in Totals(1000, 0, 0).interval(0.95, 0, 5)]
        [0.0, 0.0038]
        """
        z = -float(ndtri((1 - confidence) / 2))
        deviations = (self.count * self.squares - self.total**2) / self.count
        half_width = z * math.sqrt(deviations + z**2) / self.count
        lower, upper = self.mean - half_width, self.mean + half_width
        return max(lower, float(least)), min(upper, float(greatest))
