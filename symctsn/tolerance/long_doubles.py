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
TWO_PI = 8 * np.arctan(Long(1))

_ONE_THREAD = 1 << 18  # OpenBLAS shares out a real product of more multiplications.


def to_long(value: arb) -> Any:
    """The centre of a ball. The working precision must be above that of a long double."""
    leading = float(value)
    return Long(leading) + Long(float(value - leading))


def matmul(left: Array, right: Array) -> Array:
    """`left @ right`, in slices too small for BLAS to start threads, unless it is really large.

    On thousands of middling products threads gain nothing, and on a busy machine they lose a lot.
    """
    multiplications = _ONE_THREAD // 8 if right.dtype == complex else _ONE_THREAD
    rows = multiplications // max(right.shape[-2] * right.shape[-1], 1)
    if not 0 < rows < left.shape[-2]:
        return np.asarray(left @ right)
    starts = range(0, left.shape[-2], rows)
    return np.concatenate([left[..., at : at + rows, :] @ right for at in starts], axis=-2)


def exp_turns(turns: Array, dtype: type, minus_one: bool = False) -> Array:
    """e^(2πi·turns), or that minus 1, with parts of some real type.

    Whole turns are taken off first, which keeps the digits.
    """
    angles: Array = ((turns - np.rint(turns)) * TWO_PI).astype(dtype)
    values = np.empty(angles.shape, np.result_type(dtype, 1j))
    values.real = -2 * np.sin(angles / 2) ** 2 if minus_one else np.cos(angles)
    values.imag = np.sin(angles)
    return values


def complex_log1p(z: Array) -> Array:
    """log(1 + z) for complex z, with its relative accuracy near z = 0, and finite at z = −1."""
    near_zero = np.log1p(np.maximum(z.real * (2 + z.real) + z.imag**2, -0.75)) / 2
    elsewhere = np.log(np.maximum(np.hypot(1 + z.real, z.imag), 1e-40))
    log_size = np.where(abs(z) < 0.5, near_zero, elsewhere)
    return np.asarray(log_size + 1j * np.arctan2(z.imag, 1 + z.real))


def half_unit(values: Array) -> float:
    """The most by which a chance is rounded in a double, if it is at most the greatest of these."""
    return float(np.spacing(min(values.max(), 0.75))) / 2
