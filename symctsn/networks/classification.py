"""Say which neurons of particular networks are stuck ON or OFF, and why (Eq. 2.1)."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import PairLike
from symctsn.base.progress import track
from symctsn.networks.couplings import Couplings, DenseCouplings, Wiring, is_large
from symctsn.networks.network import Network, Population
from symctsn.networks.parameters import InputsLike, read_intervals
from symctsn.networks.saturation import Saturation
from symctsn.networks.statuses import RECORD, Classification, Classifications
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, read_sigmoid

Networks = Iterable[Network | Population]


@overload
def classify(
    networks: Network,
    *,
    sigmoid: SigmoidLike = ...,
    inputs: InputsLike | None = ...,
    input_of: Mapping[Any, PairLike] | None = ...,
) -> Classification: ...
@overload
def classify(
    networks: Networks,
    *,
    sigmoid: SigmoidLike = ...,
    inputs: InputsLike | None = ...,
    input_of: Mapping[Any, PairLike] | None = ...,
) -> Classifications: ...
@documented
def classify(
    networks: Network | Networks,
    *,
    sigmoid: SigmoidLike = "logistic",
    inputs: InputsLike | None = None,
    input_of: Mapping[Any, PairLike] | None = None,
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
    given_sigmoid = read_sigmoid(sigmoid)
    result = classify_stacks(read_stacks(networks, inputs, input_of), given_sigmoid)
    if isinstance(networks, Network) or _is_ctrnn(networks):
        return Classification(tuple(result[0]), getattr(networks, "name", None), result._sigmoid)
    return result


class Stack(NamedTuple):
    """Networks of one size, as arrays whose first axis runs through the networks."""

    places: NDArray[np.integer]
    """Where each network stands among all that the user gave."""
    labels: NDArray[np.object_]
    names: NDArray[np.object_]
    weights: Doubles
    biases: Doubles
    gains: Doubles
    inputs: Doubles
    sensed: Doubles
    fixed_by: Network | None = None
    """If their file fixes their sigmoid, one of them, to take it from."""

    @property
    def n(self) -> int:
        """The number of neurons in each network."""
        return int(self.biases.shape[1])

    @property
    def fixed_sigmoid(self) -> Sigmoid | None:
        """The sigmoid that their file fixes, if it does."""
        return self.fixed_by.sigmoid if self.fixed_by else None

    def part(self, chosen: slice) -> "Stack":
        """Some of the networks."""
        *arrays, fixed_by = self
        return Stack._make([*(array[chosen] for array in arrays), fixed_by])


_Overrides = Callable[[tuple[str, ...]], Doubles]
"""For some neurons' names, the input intervals that replace their own; NaN where there is none."""


def read_stacks(networks: object, inputs: object, input_of: object) -> list[Stack]:
    """A user's networks in stacks, with the input intervals that are to be assumed.

    A population is a stack already. Single networks are stacked by their size and sigmoid.
    """
    if not isinstance(input_of, Mapping | None):
        raise InputError(f"input_of must map names to pairs (lower, upper), not {quote(input_of)}")

    @cache
    def overrides(names: tuple[str, ...]) -> Doubles:
        unset = np.full((len(names), 2), np.nan)
        return read_intervals(input_of, names, read_intervals(inputs, names, unset))

    stacks, place = [], 0
    singles: dict[object, dict[int, Network]] = defaultdict(dict)
    for member in _members(networks):
        if isinstance(member, Network):
            # A large network has a stack to itself, so that its weights need not be copied.
            group = place if is_large(member.n) else (member.n, member.sigmoid)
            singles[group][place] = member
            place += 1
        elif len(member) > 0:
            stacks.append(_stack_of_population(member, place, overrides))
            place += len(member)
    return stacks + [_stack_of_singles(by_place, overrides) for by_place in singles.values()]


def _stack_of_population(population: Population, first_place: int, overrides: _Overrides) -> Stack:
    shape = population.biases.shape
    return Stack(
        places=np.arange(first_place, first_place + len(population)),
        labels=np.array(population.labels, object),
        names=np.broadcast_to(np.array(population.names, object), shape),
        weights=population.weights,
        biases=population.biases,
        gains=population.gains,
        inputs=np.broadcast_to(np.nan_to_num(overrides(population.names)), (*shape, 2)),
        sensed=_sensed(population),
    )


def _stack_of_singles(by_place: Mapping[int, Network], overrides: _Overrides) -> Stack:
    networks = list(by_place.values())
    first = networks[0]
    labels = [network.name or str(place + 1) for place, network in by_place.items()]
    if len(networks) == 1:
        weights = first.weights[np.newaxis]  # A view, and not a copy.
    else:
        weights = np.array([network.weights for network in networks])
    given_inputs = np.array([overrides(network.names) for network in networks])
    own_inputs = [network.inputs for network in networks]
    return Stack(
        places=np.array(list(by_place)),
        labels=np.array(labels, object),
        names=np.array([network.names for network in networks], object),
        weights=weights,
        biases=np.array([network.biases for network in networks]),
        gains=np.array([network.gains for network in networks]),
        inputs=np.where(np.isnan(given_inputs), own_inputs, given_inputs),
        sensed=np.array([_sensed(network) for network in networks]),
        fixed_by=first if first.sigmoid else None,
    )


def _sensed(networks: Network | Population) -> Doubles:
    return np.zeros((*networks.biases.shape, 2)) if networks.sensed is None else networks.sensed


def classify_stacks(stacks: Sequence[Stack], given_sigmoid: Sigmoid) -> Classifications:
    """Classify the stacks a batch at a time, and put the networks back in their order."""
    count = sum(len(stack.places) for stack in stacks)
    labels, sizes = np.empty(count, object), np.empty(count, np.int64)
    for stack in stacks:
        labels[stack.places], sizes[stack.places] = stack.labels, stack.n
    # The neurons of all the networks lie end to end. Those of network i begin at `starts[i]`.
    starts = np.concatenate([[0], sizes.cumsum()])
    names, records = np.empty(starts[-1], object), np.empty(starts[-1], RECORD)

    sigmoids = [
        stack.fixed_by._sigmoid_to_use(given_sigmoid) if stack.fixed_by else given_sigmoid
        for stack in stacks
    ]
    for stack, sigmoid in zip(stacks, sigmoids, strict=True):
        wiring = None if is_large(stack.n) else Wiring.complete(stack.n)
        step = wiring.batch_size if wiring else 1
        for first in track(range(0, len(stack.places), step), "batches of networks"):
            batch = stack.part(slice(first, first + step))
            neurons = (starts[batch.places, None] + np.arange(stack.n)).ravel()
            names[neurons] = batch.names.ravel()
            records[neurons] = _records(batch, _couplings(batch, wiring), sigmoid)
    distinct = set(sigmoids) or {given_sigmoid}
    common_sigmoid = distinct.pop() if len(distinct) == 1 else None
    return Classifications(labels, starts, names, records, common_sigmoid)


def _couplings(batch: Stack, wiring: Wiring | None) -> Couplings:
    """A batch's weights, each times its receiver's gain. One large network has no `wiring`."""
    if wiring is None:
        return DenseCouplings(batch.weights[0], batch.gains[0])
    from_to = (batch.weights * batch.gains[:, :, None]).swapaxes(1, 2)
    return wiring.with_weights(from_to[:, ~np.eye(batch.n, dtype=bool)])


def _records(batch: Stack, couplings: Couplings, sigmoid: Sigmoid) -> NDArray[np.void]:
    """The status of each neuron of a batch, and its grounds.

    A neuron with a gain is one without, whose bias and all of whose inputs are scaled by it. So it
    is classified as that, and its boundaries are then scaled back.
    """
    gains, biases = batch.gains.ravel(), batch.biases.ravel()
    self_weights = batch.weights.diagonal(axis1=1, axis2=2).ravel()
    inputs = (batch.inputs + batch.sensed).reshape(-1, 2)
    scaled_biases = gains * biases
    scaled_inputs = np.sort(gains * inputs.T, axis=0)  # A negative gain swaps the ends.
    saturation = Saturation(sigmoid, couplings, gains * self_weights, scaled_biases, scaled_inputs)

    def scaled_back(boundary: Doubles, infinity: float) -> Doubles:
        """A tie stays exactly a tie, and a gain of 0 sends a boundary to infinity."""
        with np.errstate(all="ignore"):
            quotient = boundary / (gains + 0.0)  # Adding 0 turns −0 into 0.
        return np.where(boundary == scaled_biases, np.where(gains == 0, infinity, biases), quotient)

    upper, lower, _ = saturation.boundaries(np.arange(len(biases)))
    ends = scaled_back(lower, -np.inf), scaled_back(upper, np.inf)
    records = np.empty(len(biases), RECORD)
    records["lower"], records["upper"] = np.sort(ends, axis=0) + 0.0
    records["margin"] = np.maximum(biases - records["upper"], records["lower"] - biases)
    records["status"], records["round"] = saturation.status, saturation.rounds
    records["bias"], records["input"] = biases, inputs
    return records


def _members(networks: object) -> Iterable[Network | Population]:
    """The networks and populations that a user gave, as one or in a list."""
    members: Iterable[Any] = [networks]
    if numbers.is_several(networks) and not isinstance(networks, Population):
        members = networks
    for member in members:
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
