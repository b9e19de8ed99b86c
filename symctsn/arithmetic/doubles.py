"""Arrays of doubles."""

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
Complexes = NDArray[np.complex128]

EPSILON = float(np.finfo(float).eps)
"""The spacing of the doubles at 1, which is twice the most that one rounding can change it."""
