"""Arrays of long doubles. On some platforms these are only doubles, and `EPSILON` then says so."""

from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

Array = NDArray[Any]
"""Of doubles or long doubles, real or complex."""

Long = np.longdouble
EPSILON = float(np.finfo(Long).eps)
DOUBLE_EPSILON = float(np.finfo(float).eps)
TURN = 8 * np.arctan(Long(1))

_ONE_THREAD = 1 << 18  # OpenBLAS shares out a real product of more multiplications.


def to_long(value: arb) -> Any:
    """The centre of a ball. The working precision must be above that of a long double."""
    leading = float(value)
    return Long(leading) + Long(float(value - leading))


def product(left: Array, right: Array) -> Array:
    """`left @ right`, in slices too small for BLAS to start threads, unless it is really large.

    On thousands of middling products threads gain nothing, and on a busy machine they lose a lot.
    """
    most = _ONE_THREAD // 8 if right.dtype == complex else _ONE_THREAD
    rows = most // max(right.shape[-2] * right.shape[-1], 1)
    if not 0 < rows < left.shape[-2]:
        return np.asarray(left @ right)
    starts = range(0, left.shape[-2], rows)
    return np.concatenate([left[..., at : at + rows, :] @ right for at in starts], axis=-2)


def rotations(turns: Array, kind: type, less_one: bool = False) -> Array:
    """e^(2πi·turns) in a `kind` of float. Whole turns go first, which keeps the digits."""
    angles: Array = ((turns - np.rint(turns)) * TURN).astype(kind)
    found = np.empty(angles.shape, np.result_type(kind, 1j))
    found.real = -2 * np.sin(angles / 2) ** 2 if less_one else np.cos(angles)
    found.imag = np.sin(angles)
    return found


def logarithms(less_one: Array) -> Array:
    """log(1 + z) for complex z, with its relative accuracy near z = 0, and finite at z = −1."""
    real, imag = less_one.real, less_one.imag
    near = np.log1p(np.maximum(real * (2 + real) + imag**2, -0.75)) / 2
    far = np.log(np.maximum(np.hypot(1 + real, imag), 1e-40))
    return np.asarray(np.where(abs(less_one) < 0.5, near, far) + 1j * np.arctan2(imag, 1 + real))
