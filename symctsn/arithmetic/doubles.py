"""Arrays of doubles."""

import numpy as np
from numpy.typing import NDArray

Doubles = NDArray[np.float64]
