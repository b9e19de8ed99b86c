"""The center-crossing biases of particular networks (Mathayomchan and Beer, 2002).

If ξ has its inflection at s₀, with the value c, an element's center-crossing bias is s₀ − c·Σw. The
sum is over the weights into it, its own included. With every bias there and no external input,
the state in which every element is at its inflection is an equilibrium.
"""

from symctsn.arithmetic.doubles import EPSILON, Doubles
from symctsn.sigmoids.sigmoid import Sigmoid, central_output, require_doubles

_EXTRA_TERMS = 4  # Roundings besides those of the sum.


def center_crossing_biases(sigmoid: Sigmoid, total_weights: Doubles) -> Doubles:
    """Those of elements with these values of Σw."""
    require_doubles(sigmoid)
    return float(sigmoid.inflection) - float(central_output(sigmoid)) * total_weights


def offsets_of(sigmoid: Sigmoid, weights: Doubles, biases: Doubles) -> tuple[Doubles, Doubles]:
    """How far each bias is from center-crossing, and the rounding that this may carry.

    `weights` has a `[to][from]` matrix for each network.
    """
    offsets = biases - center_crossing_biases(sigmoid, weights.sum(axis=2))
    sizes = abs(float(central_output(sigmoid))) * abs(weights).sum(axis=2)
    sizes += abs(biases) + abs(float(sigmoid.inflection))
    return offsets, EPSILON * (weights.shape[2] + _EXTRA_TERMS) * sizes
