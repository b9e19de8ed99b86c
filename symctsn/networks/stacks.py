"""Gather a user's networks into stacks of arrays, so that many can be worked on at once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.networks.couplings import is_large
from symctsn.networks.network import Network, Population
from symctsn.networks.parameters import read_intervals
from symctsn.sigmoids.sigmoid import Sigmoid

Networks = Iterable[Network | Population]


class Stack(NamedTuple):
    """Networks of one size, as arrays whose first axis runs through the networks."""

    places: NDArray[np.integer]
    """Where each network stands among all that the user gave."""
    labels: NDArray[np.object_]
    names: NDArray[np.object_]
    weights: Doubles
    biases: Doubles
    gains: Doubles
    time_constants: Doubles
    inputs: Doubles
    sensed: Doubles
    fixed_by: Network | None = None
    """If they have a sigmoid of their own, one of them, to take it from."""

    @property
    def n(self) -> int:
        """The number of neurons in each network."""
        return int(self.biases.shape[1])

    @property
    def fixed_sigmoid(self) -> Sigmoid | None:
        """Their own sigmoid, if they have one."""
        return self.fixed_by.sigmoid if self.fixed_by else None

    def sigmoid_to_use(self, given: Sigmoid) -> Sigmoid:
        """Their own sigmoid, which the one given must not contradict; or else that one."""
        return self.fixed_by._sigmoid_to_use(given) if self.fixed_by else given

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
    shape, given_inputs = population.biases.shape, overrides(population.names)
    inputs = np.where(np.isnan(given_inputs), population.inputs, given_inputs)
    return Stack(
        places=np.arange(first_place, first_place + len(population)),
        labels=np.array(population.labels, object),
        names=np.broadcast_to(np.array(population.names, object), shape),
        weights=population.weights,
        biases=population.biases,
        gains=population.gains,
        time_constants=population.time_constants,
        inputs=np.broadcast_to(inputs, (*shape, 2)),
        sensed=_sensed(population),
        fixed_by=population[0] if population.sigmoid else None,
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
        time_constants=np.array([network.time_constants for network in networks]),
        inputs=np.where(np.isnan(given_inputs), own_inputs, given_inputs),
        sensed=np.array([_sensed(network) for network in networks]),
        fixed_by=first if first.sigmoid else None,
    )


def _sensed(networks: Network | Population) -> Doubles:
    if networks.sensed is None:
        return np.broadcast_to(0.0, (*networks.biases.shape, 2))
    return networks.sensed


def _members(networks: object) -> Iterable[Network | Population]:
    """The networks and populations that a user gave, as one or in a list."""
    members: Iterable[Any] = [networks]
    if numbers.is_several(networks) and not isinstance(networks, Population):
        members = networks
    for member in members:
        if isinstance(member, Network | Population):
            yield member
        elif is_ctrnn(member):
            yield Network.from_ctrnn(member)
        else:
            raise InputError(
                f"{quote(member)} is not a network; make one with symctsn.Network, or read a file "
                "with read_networks"
            )


def is_ctrnn(value: object) -> bool:
    """Only that package's own class, since a look-alike may store its weights the other way."""
    return any(kind.__module__ == "CTRNN.ctrnn" for kind in type(value).__mro__)
