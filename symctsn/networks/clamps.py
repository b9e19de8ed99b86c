"""A clamp in a particular network: a bias so large that the element's inputs are lost in it.

So no file format and no kernel needs to know of clamps.
"""

import numpy as np

from symctsn.arithmetic.doubles import EPSILON, Doubles
from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.model.clamp import Clamp
from symctsn.model.status import Status
from symctsn.sigmoids.doubles import in_doubles
from symctsn.sigmoids.sigmoid import Sigmoid

CLAMPED_BIAS = 10.0**limits.MAX_EXPONENT
"""The size of a clamped element's bias. It is the greatest that a network may have."""

LOST = EPSILON / 4
"""An input that is smaller than this share of a bias is lost in the rounding of their sum."""


def bias_of(clamp: Clamp | None) -> float:
    """The bias that stands for a clamp, or 0 if there is none."""
    if clamp is None:
        return 0.0
    return CLAMPED_BIAS if clamp.status is Status.ON else -CLAMPED_BIAS


def check_outweighed(sigmoid: Sigmoid, total_weight: float, greatest_input: float) -> None:
    """Refuse to clamp an element whose weights, input or sigmoid are not small beside the bias."""
    lower, upper = float(sigmoid.lower), float(sigmoid.upper)
    rise = abs(float(sigmoid.inflection)) + (upper - lower) * float(sigmoid.critical_weight)
    size = rise + greatest_input + total_weight * max(abs(lower), abs(upper))
    if size > LOST * CLAMPED_BIAS:
        raise LimitError(
            f"a clamp is a bias of ±{CLAMPED_BIAS:g}, which is too small beside these weights, "
            "inputs or this sigmoid's width; rescale them, or use the exact probabilities"
        )


def check_limits_reached(sigmoid: Sigmoid, clamped_biases: Doubles) -> None:
    """Refuse a sigmoid whose formula, in doubles, is short of its limit at a clamp's bias."""
    xi = in_doubles(sigmoid)
    wanted = np.where(clamped_biases > 0, xi.upper, xi.lower)
    rounding = 4 * EPSILON * max(abs(xi.lower), abs(xi.upper))
    if (abs(xi.output(clamped_biases) - wanted) > rounding).any():
        raise LimitError(
            f"a clamp is a bias of ±{CLAMPED_BIAS:g}, but there the formula of the sigmoid "
            f"{sigmoid} does not give its limit in doubles; use sample, or the exact probabilities"
        )
