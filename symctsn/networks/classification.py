"""Say which neurons of particular networks are stuck ON or OFF, and why (Eq. 2.1)."""

from collections.abc import Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.docstrings import documented
from symctsn.base.numbers import PairLike
from symctsn.base.progress import track
from symctsn.networks.couplings import Couplings, DenseCouplings, Wiring, is_large
from symctsn.networks.network import Network
from symctsn.networks.parameters import InputsLike
from symctsn.networks.saturation import Saturation
from symctsn.networks.stacks import Networks, Stack, is_ctrnn, read_stacks
from symctsn.networks.statuses import RECORD, Classification, Classifications
from symctsn.sigmoids.sigmoid import Sigmoid, SigmoidLike, read_sigmoid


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
    check it with `equilibria`.

    Parameters
    ----------
    networks : Network or iterable of Network
        One network, or many, such as a `Population` or what `read_networks` returns. One that
        has a sigmoid of its own keeps that.
    sigmoid, inputs, input_of

    Returns
    -------
    Classification or Classifications
        For one network, a sequence of neurons, with `statuses` and `active`, which is M. For
        many, a sequence of those, whose `active` is an array.

    Raises
    ------
    InputError
        If `input_of` names no neuron, or a network has another sigmoid of its own.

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
    if isinstance(networks, Network) or is_ctrnn(networks):
        return Classification(tuple(result[0]), getattr(networks, "name", None), result._sigmoid)
    return result


def classify_stacks(stacks: Sequence[Stack], given_sigmoid: Sigmoid) -> Classifications:
    """Classify the stacks a batch at a time, and put the networks back in their order."""
    count = sum(len(stack.places) for stack in stacks)
    labels, sizes = np.empty(count, object), np.empty(count, np.int64)
    for stack in stacks:
        labels[stack.places], sizes[stack.places] = stack.labels, stack.n
    # The neurons of all the networks lie end to end. Those of network i begin at `starts[i]`.
    starts = np.concatenate([[0], sizes.cumsum()])
    names, records = np.empty(starts[-1], object), np.empty(starts[-1], RECORD)

    sigmoids = [stack.sigmoid_to_use(given_sigmoid) for stack in stacks]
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
