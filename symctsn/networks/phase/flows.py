"""Networks at a constant input, in terms of the sigmoid's argument s = g·(y + θ)."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.numbers import NumberLike
from symctsn.networks.clamps import LOST
from symctsn.networks.parameters import position, read_each
from symctsn.networks.stacks import Stack
from symctsn.sigmoids.doubles import SigmoidInDoubles

InputLike: TypeAlias = ArrayLike | Mapping[Any, NumberLike]
"""A constant input: one value for all elements, one for each, or values by name."""

_ONE_VALUE = 'give each sensor one value, as in --sensor S 1 1, or sensors={"S": (1, 1)}'
SENSORS_REPLACED = f"the input given replaces all that the sensors send; to use them, {_ONE_VALUE}"


class Flows(NamedTuple):
    """τ·ds/dt = −s + drive + W·ξ(s), with a row for each network.

    The gains are part of the weights and the drive. `size` bounds |drive| + |W·ξ|, term by term.

    An element whose inputs are lost in the rounding of its drive, as a clamped one's are, has no
    weights into it here. It then lies on no cycle, and its great rounding stays out of the search.
    """

    weights: Doubles
    drive: Doubles
    time_constants: Doubles
    size: Doubles

    @classmethod
    def of(cls, stack: Stack, inputs: Doubles, xi: SigmoidInDoubles) -> Self:
        """Those of some networks, with a row of `inputs` for each."""
        if stack.n > limits.MAX_SAMPLED:
            raise LimitError(
                f"a network of {stack.n} elements is past the limit of {limits.MAX_SAMPLED} for "
                "its equilibria; simulate it"
            )
        weights = stack.gains[:, :, None] * stack.weights
        drive = stack.gains * (stack.biases + inputs)
        coupled = max(abs(xi.lower), abs(xi.upper)) * abs(weights).sum(axis=2)
        size = abs(stack.gains) * (abs(stack.biases) + abs(inputs)) + coupled
        weights[coupled + xi.width + abs(xi.inflection) <= LOST * abs(drive)] = 0
        return cls(weights, drive, stack.time_constants, size)


def constant_inputs(stack: Stack, given: object) -> Doubles:
    """Each element's input: the value `given` for it, or else its own, if that is one value."""
    named = _named(stack, given)
    lower, upper = np.moveaxis(stack.inputs + stack.sensed, 2, 0)
    is_open = np.isnan(named) & (lower != upper)
    if is_open.any():
        first = tuple(np.argwhere(is_open)[0])
        remedy = "name its value with input=, or with --at-input"
        if np.ptp(stack.sensed[first]):
            remedy = _ONE_VALUE
        raise InputError(
            f"the input of {quote(stack.names[first])} may be anywhere in [{lower[first]:g}, "
            f"{upper[first]:g}], and equilibria depend on it; {remedy}"
        )
    return np.where(np.isnan(named), lower, named)


def replaces_sensors(stack: Stack, given: object) -> bool:
    """Whether a value is `given` for an element that has input from a sensor."""
    return bool((stack.sensed.any(axis=2) & ~np.isnan(_named(stack, given))).any())


def holding(stack: Stack, given: object) -> Stack:
    """The networks, with their constant input in place of each interval that does not hold it."""
    values = constant_inputs(stack, given)[..., None]
    intervals = stack.inputs + stack.sensed
    is_held = (intervals[..., :1] <= values) & (values <= intervals[..., 1:])
    no_sensors = np.broadcast_to(0.0, intervals.shape)
    return stack._replace(inputs=np.where(is_held, intervals, values), sensed=no_sensors)


def _named(stack: Stack, given: object) -> Doubles:
    """The values given: a row for each network, or one row for all."""
    if (stack.names == stack.names[0]).all():
        return _read_input(given, stack.names[0].tolist())
    return np.array([_read_input(given, names) for names in stack.names.tolist()])


def _read_input(given: object, names: Sequence[str]) -> Doubles:
    """A value for each name, or NaN where none is given."""
    if given is not None and not isinstance(given, Mapping):
        return read_each(given, "the input", (len(names),))
    values = np.full(len(names), np.nan)
    for name, value in (given or {}).items():
        values[position(name, names)] = read_each(value, f"the input of {quote(str(name))}", ())
    return values


def input_text(values: Doubles, names: Sequence[str]) -> str:
    """One network's input, for a heading."""
    if (values == values[0]).all():
        return f"{values[0]:.15g}"
    by_name = zip(names, values, strict=True)
    given = [f"{value:.15g} for {quote(name)}" for name, value in by_name if value]
    return ", ".join(given if values.all() else [*given, "0 for the rest"])
