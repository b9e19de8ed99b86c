"""Say which neurons of particular networks are stuck ON or OFF, and why (Eq. 2.1)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.progress import track
from symctsn.networks.network import Network, Population
from symctsn.networks.parameters import read_intervals
from symctsn.networks.saturation import BATCH_VALUES, Dense, Saturation, Wiring
from symctsn.networks.statuses import RECORD, Classification, Classifications
from symctsn.sigmoids.sigmoid import Sigmoid, read_sigmoid

Networks = Iterable[Network | Population]
Pair = tuple[object, object]


@overload
def classify(
    networks: Network,
    *,
    sigmoid: object = ...,
    inputs: object = ...,
    input_of: Mapping[Any, Pair] | None = ...,
) -> Classification: ...
@overload
def classify(
    networks: Networks,
    *,
    sigmoid: object = ...,
    inputs: object = ...,
    input_of: Mapping[Any, Pair] | None = ...,
) -> Classifications: ...
@documented
def classify(
    networks: Network | Networks,
    *,
    sigmoid: object = "logistic",
    inputs: object = None,
    input_of: Mapping[Any, Pair] | None = None,
) -> Classification | Classifications:
    """Label each neuron ON, OFF or ACTIVE: of one network, or of each of many.

    A neuron is ON or OFF if it is forced there by every external input in its interval, whatever
    the ACTIVE neurons do. ACTIVE means "not forced", and a tie is ACTIVE. What a network's sensors
    give is added to its external input.

    A label does not promise that an output rests near 0 or 1. If a neuron's `margin` is small,
    check it with `Network.simulate`.

    Parameters
    ----------
    networks : Network or iterable of Network
        One network, or many, such as a `Population` or what `read_networks` returns. One whose
        file fixes its sigmoid keeps that.
    sigmoid, inputs, input_of

    Returns
    -------
    Classification or Classifications
        For one network, a sequence of neurons, with `statuses` and `active`, which is M. For
        many, a sequence of those, whose `active` is an array.

    Raises
    ------
    InputError
        If `input_of` names no neuron, or a network's file fixes another sigmoid.

    See Also
    --------
    compare : The counts of a population against chance.

    Notes
    -----
    This sets each bias against :math:`l` and :math:`u` of Eq. 2.1, until nothing changes.

    Examples
    --------
    >>> import symctsn as ct
    >>> network = ct.Network([[0, 9], [0, 0]], [3, -4], orientation="from-to")
    >>> ct.classify(network)
    0 of 2 neurons ACTIVE
    External input assumed: [0, 0] for every neuron
    <BLANKLINE>
    neuron  status  bias  lower  upper  margin  round
    1       ON         3     -2      2       1      1
    2       ON        -4    -11     -7       3      2
    <BLANKLINE>
    ON if bias > upper, OFF if bias < lower, and else ACTIVE: not forced to either.
    >>> ct.classify(network, input_of={"1": (-5, 0)}).active
    2
    """
    curve = read_sigmoid(sigmoid)
    found = judge(gather(networks, inputs, input_of), curve)
    if isinstance(networks, Network) or _is_ctrnn(networks):
        return Classification(tuple(found[0]), getattr(networks, "name", None), found._sigmoid)
    return found


class Stack(NamedTuple):
    """Networks of one size, as arrays with a leading axis, and their places among all of them.

    If their file fixes their sigmoid, `model` is one of them.
    """

    places: NDArray[np.integer]
    labels: NDArray[np.object_]
    names: NDArray[np.object_]
    weights: Doubles
    biases: Doubles
    gains: Doubles
    inputs: Doubles
    sensed: Doubles
    model: Network | None = None


def gather(networks: object, inputs: object, input_of: object) -> list[Stack]:
    """A user's networks in stacks, with the input intervals that are to be assumed."""
    if not isinstance(input_of, Mapping | None):
        raise InputError(f"input_of must map names to pairs (lower, upper), not {quote(input_of)}")

    @cache
    def replaced(names: tuple[str, ...]) -> Doubles:
        """The intervals that replace the networks' own, and NaN where there is none."""
        unset = np.full((len(names), 2), np.nan)
        return read_intervals(input_of, names, read_intervals(inputs, names, unset))

    stacks, count = [], 0
    loose: dict[object, dict[int, Network]] = defaultdict(dict)
    for member in _members(networks):
        if isinstance(member, Network):
            loose[member.n, member.sigmoid, _is_large(member.n) and count][count] = member
            count += 1
        elif member:
            shape = member.biases.shape
            stacks.append(
                Stack(
                    np.arange(count, count + len(member)),
                    np.array(member.labels, object),
                    np.broadcast_to(np.array(member.names, object), shape),
                    member.weights,
                    member.biases,
                    member.gains,
                    np.broadcast_to(np.nan_to_num(replaced(member.names)), (*shape, 2)),
                    _sensed(member),
                )
            )
            count += len(member)
    for group in loose.values():
        first, *others = members = group.values()
        given = np.array([replaced(each.names) for each in members])
        stacks.append(
            Stack(
                np.array(list(group)),
                np.array([each.name or str(place + 1) for place, each in group.items()], object),
                np.array([each.names for each in members], object),
                np.array([each.weights for each in members]) if others else first.weights[None],
                np.array([each.biases for each in members]),
                np.array([each.gains for each in members]),
                np.where(np.isnan(given), [each.inputs for each in members], given),
                np.array([_sensed(each) for each in members]),
                first if first.sigmoid else None,
            )
        )
    return stacks


def judge(stacks: Sequence[Stack], sigmoid: Sigmoid) -> Classifications:
    """Classify the stacks a batch at a time, and put the networks back in their order."""
    count = sum(len(stack.places) for stack in stacks)
    labels, starts = np.empty(count, object), np.zeros(count + 1, np.int64)
    for stack in stacks:
        labels[stack.places], starts[stack.places + 1] = stack.labels, stack.biases.shape[1]
    np.cumsum(starts, out=starts)
    names, records = np.empty(starts[-1], object), np.empty(starts[-1], RECORD)
    curves = [stack.model._curve(sigmoid) if stack.model else sigmoid for stack in stacks]
    for stack, curve in zip(stacks, curves, strict=True):
        n = stack.biases.shape[1]
        wiring = None if _is_large(n) else Wiring.complete(n)
        step = wiring.batch if wiring else 1
        for first in track(range(0, len(stack.places), step), "batches of networks"):
            batch = Stack._make([*(field[first : first + step] for field in stack[:-1]), None])
            slots = (starts[batch.places, None] + np.arange(n)).ravel()
            names[slots], records[slots] = batch.names.ravel(), _records(batch, wiring, curve)
    shared, *others = set(curves) or [sigmoid]
    return Classifications(labels, starts, names, records, None if others else shared)


def _is_large(n: int) -> bool:
    """Whether one network is more than a batch."""
    return n * n > BATCH_VALUES


def _sensed(networks: Network | Population) -> Doubles:
    return np.zeros((*networks.biases.shape, 2)) if networks.sensed is None else networks.sensed


def _records(batch: Stack, wiring: Wiring | None, sigmoid: Sigmoid) -> NDArray[np.void]:
    """A neuron with a gain is one without, whose bias and all of whose inputs are scaled by it."""
    gains, biases, weights = batch.gains.ravel(), batch.biases.ravel(), batch.weights[0]
    inputs, scaled = (batch.inputs + batch.sensed).reshape(-1, 2), gains * biases
    if wiring:
        weights = (batch.weights * batch.gains[:, :, None]).swapaxes(1, 2)
        weights = weights[:, ~np.eye(wiring.n, dtype=bool)]
    found = Saturation(
        sigmoid,
        wiring or Dense(gains),
        weights,
        gains * batch.weights.diagonal(axis1=1, axis2=2).ravel(),
        scaled,
        np.sort(gains * inputs.T, axis=0),
    )
    upper, lower, _ = found.boundaries(np.arange(len(biases)))
    with np.errstate(all="ignore"):
        # A gain of zero sends both boundaries to infinity; a negative one swaps them.
        ends = [
            np.where(end != scaled, end / (gains + 0.0), np.where(gains == 0, far, biases))
            for end, far in ((lower, -np.inf), (upper, np.inf))
        ]
    records = np.empty(len(biases), RECORD)
    records["lower"], records["upper"] = np.sort(ends, axis=0) + 0.0
    records["margin"] = np.maximum(biases - records["upper"], records["lower"] - biases)
    records["status"], records["round"] = found.status, found.rounds
    records["bias"], records["input"] = biases, inputs
    return records


def _members(networks: object) -> Iterable[Network | Population]:
    several = numbers.is_several(networks) and not isinstance(networks, Population)
    for member in networks if several else [networks]:  # type: ignore[attr-defined]
        if isinstance(member, Network | Population):
            yield member
        elif _is_ctrnn(member):
            yield Network.from_ctrnn(member)
        else:
            raise InputError(
                f"{quote(member)} is not a network; make one with symctsn.Network, or read a file "
                "with read_networks"
            )


def _is_ctrnn(value: object) -> bool:
    """Only that package's own class, since a look-alike may store its weights the other way."""
    return any(kind.__module__ == "CTRNN.ctrnn" for kind in type(value).__mro__)
