"""The Chebyshev series through a function's values at Chebyshev's points, in long doubles.

NumPy's own fits will not do, since they take their points, or solve their equations, in doubles.

>>> values = np.array([float(2 * x**2) for x in points(3)])
>>> abs(interpolate(values)).astype(float).round(12).tolist()  # 2x² = T₀ + T₂
[1.0, 0.0, 1.0]
"""

from functools import lru_cache

import numpy as np
from flint import arb
from numpy.typing import NDArray

from symctsn.arithmetic.precision import working_precision

_BITS = 128


@lru_cache(maxsize=8)
def points(count: int) -> tuple[arb, ...]:
    """The zeros of the Chebyshev polynomial of degree `count`, from near 1 down to near −1."""
    with working_precision(_BITS):
        return tuple(_cosine(2 * j + 1, count).mid() for j in range(count))


def interpolate(values: NDArray[np.floating]) -> NDArray[np.longdouble]:
    """The coefficients of the series on [−1, 1] that takes these values at as many `points`."""
    return np.asarray(_cosine_transform(len(values)) @ values)


@lru_cache(maxsize=8)
def _cosine_transform(count: int) -> NDArray[np.longdouble]:
    """The matrix of 2/count · cos(πk(2j + 1)/(2·count)) at [k, j], with its first row halved."""
    period = 4 * count
    with working_precision(_BITS):
        decimals = [_cosine(m, count).str(30, radius=False) for m in range(period)]
    entries = np.array([np.longdouble(text) for text in decimals]) * 2 / count
    k = j = np.arange(count)
    matrix = entries[np.outer(k, 2 * j + 1) % period]
    matrix[0] /= 2
    return np.asarray(matrix, np.longdouble)


def _cosine(m: int, count: int) -> arb:
    return (arb(m) / (2 * count)).cos_pi()
