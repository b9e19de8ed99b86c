"""What a way to one side's table of chances must give. `rates.py` lists the ways."""

import math
from abc import ABC, abstractmethod

from symctsn.tolerance.chances.input_sum import InputSum
from symctsn.tolerance.long_doubles import Array


class Way(ABC):
    """A way to the chances of saturating, in which each source of error is to be within `goal`.

    Making one plans the work, and does none of it.
    """

    seconds = math.inf
    """A rough time, or infinity if it does not serve."""

    def __init__(self, total: InputSum, goal: float) -> None:
        self.total, self.goal = total, goal

    @abstractmethod
    def table(self) -> tuple[Array, float]:
        """The chance of saturating at [u, d], from the start to the depth, and its error."""
