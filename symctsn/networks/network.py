"""Particular networks: one alone, or many of one size."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Protocol, Self, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, quote
from symctsn.base.numbers import IntegerLike, NumberLike
from symctsn.base.text import counted
from symctsn.model.labels import aligned_parameters
from symctsn.networks.dynamics import Trajectory, integrate
from symctsn.networks.parameters import (
    InputsLike,
    Parameters,
    WeightsLike,
    read_choice,
    read_intervals,
    read_names,
    read_parameters,
)
from symctsn.results.formats import render
from symctsn.results.table import Table
from symctsn.sigmoids.sigmoid import SigmoidLike, read_sigmoid

_Made = TypeVar("_Made", bound=Parameters)
_ARRAYS = ("weights", "biases", "time_constants", "gains", "sensed")


class CtrnnObject(Protocol):
    """A network of the PyPI package CTRNN, which ships no types."""

    weights: Any
    biases: Any
    taus: Any
    gains: Any


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network(Parameters):
    r"""One particular network, to classify or simulate.

    It has its arguments as attributes, but for `orientation`. Its arrays are read-only doubles.
    pandas objects are aligned by their labels, which become the names. What has no labels goes by
    position, in the order of the rows.

    Parameters
    ----------
    weights : array_like
        A square matrix, with the self-weights on its diagonal. Whatever the orientation, the
        attribute is `weights[to][from]`, as in the paper.
    biases : array_like
        One for each neuron.
    orientation : {"from-to", "to-from"}
        Required, since the wrong one gives a plausible wrong answer. With "from-to",
        `weights[i][j]` runs from neuron i to neuron j; with "to-from", from j to i.
    time_constants, gains : array_like, optional
        One for each neuron. By default they are 1.
    names : iterable, optional
        The neurons' names. By default they are "1", "2" and so on.
    inputs : pair or array_like or mapping, optional
        The interval of external input: one pair for all, a pair for each, or pairs by name. By
        default it is zero.
    name : str, optional
        The network's own name.

    Attributes
    ----------
    sensed : numpy.ndarray or None
        If a file gave it sensors, each neuron's interval of input from them. It is added to
        the external input.
    sigmoid : Sigmoid or None
        If its file or `draw` fixes ξ, that function. It is then used, and another is refused.

    Raises
    ------
    InputError
        If the orientation is missing, the shapes disagree, or a number is not finite.
    LimitError
        If a number is over 1e50 in size.

    Notes
    -----
    This is Eq. 1.1, with a gain g for each neuron:

    .. math:: \tau\dot y = -y + W\,\xi(g\,(y + \theta)) + I

    Examples
    --------
    >>> import symctsn as ct
    >>> pair = ct.Network([[5, -3], [1, 0]], [-2, 0], orientation="from-to", inputs={"1": (0, 4)})
    >>> pair.weights[1].tolist(), pair.inputs.tolist()
    ([-3.0, 0.0], [[0.0, 4.0], [0.0, 0.0]])
    """

    name: str | None

    def __init__(
        self,
        weights: WeightsLike,
        biases: ArrayLike,
        *,
        orientation: str | None = None,
        time_constants: ArrayLike | None = None,
        gains: ArrayLike | None = None,
        names: Iterable[object] | None = None,
        inputs: InputsLike | None = None,
        name: str | IntegerLike | None = None,
    ) -> None:
        vectors = {"biases": biases, "time_constants": time_constants, "gains": gains}
        weights, names, vectors = aligned_parameters(weights, names, **vectors)
        read = read_parameters(weights, orientation=orientation, names=names, axes=2, **vectors)
        read["inputs"] = read_intervals(inputs, read["names"])
        self.__setstate__({**read, "name": None if name is None else str(name)})

    @classmethod
    def from_ctrnn(cls, ctrnn: CtrnnObject, **options: Any) -> Self:
        """The same network as an object of the PyPI package CTRNN.

        Parameters
        ----------
        ctrnn : CTRNN
            The object.
        **options
            Any of `names`, `inputs` and `name`.

        Returns
        -------
        Network
            A copy of its parameters.
        """
        if not all(hasattr(ctrnn, name) for name in ("weights", "biases", "taus", "gains")):
            raise InputError(
                "from_ctrnn needs an object of the CTRNN package, with weights, biases, taus and "
                f"gains, not {quote(ctrnn)}"
            )
        return cls(
            ctrnn.weights,
            ctrnn.biases,
            orientation="to-from",
            time_constants=ctrnn.taus,
            gains=ctrnn.gains,
            **options,
        )

    @documented
    def simulate(
        self,
        duration: NumberLike,
        *,
        start: ArrayLike = 0,
        drive: ArrayLike | Callable[[float], ArrayLike] | None = None,
        sigmoid: SigmoidLike = "logistic",
        points: IntegerLike | None = None,
    ) -> Trajectory:
        """Integrate Eq. 1.1, with SciPy's LSODA.

        Parameters
        ----------
        duration : number
            How long to run.
        start : array_like, default 0
            The states y at time 0: one for each neuron, or one for all.
        drive : array_like or callable, optional
            The external input I, likewise; or a function of the time that returns it. By default
            it is the middle of each neuron's interval.
        sigmoid
        points : int, optional
            How many even times to record.

        Returns
        -------
        Trajectory
            It has `times`, `states` and `outputs`.

        Raises
        ------
        LimitError
            If the run is too long beside the time constants, or would record too many values.
        PrecisionError
            If the integration cannot keep to its tolerance.

        Examples
        --------
        >>> import symctsn as ct
        >>> lone = ct.Network([[0]], [0], orientation="to-from")
        >>> print(lone.simulate(2, drive=1, points=3).states.round(4).ravel())
        [0.     0.6321 0.8647]
        """
        if drive is None:
            intervals = self.inputs if self.sensed is None else self.inputs + self.sensed
            drive = intervals.mean(axis=1)
        chosen = self._sigmoid_to_use(read_sigmoid(sigmoid))
        return integrate(self, duration, start, drive, chosen, points)

    def _alone(self) -> "Population":
        """A population of just this network."""
        arrays = {key: getattr(self, key) for key in _ARRAYS}
        stacked = {key: array[np.newaxis] for key, array in arrays.items() if array is not None}
        shared = {"names": self.names, "inputs": self.inputs, "sigmoid": self.sigmoid}
        return Population._of(**stacked, **shared, labels=(self.name,))

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _repr_html_(self) -> str:
        columns = ["neuron", "bias", "self-weight", "time constant", "gain", "input"]
        own = self.biases, self.weights.diagonal(), self.time_constants, self.gains
        inputs = (f"[{lower:g}, {upper:g}]" for lower, upper in self.inputs)
        rows = [*zip(self.names, *own, inputs, strict=True)]
        return render(Table([self._title()], columns, rows), "html")

    def _title(self) -> str:
        name = "" if self.name is None else f" {self.name!r}"
        return f"Network{name}: {counted(self.n, 'neuron')}"


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Population(Parameters, Sequence[Network]):
    r"""Many networks of one size: a sequence of `Network`, each made only when it is asked for.

    A slice, a boolean mask or a list of positions gives a smaller population. Like a network, it
    has its arguments as attributes, and `sensed`. Its networks share its `inputs` and `sigmoid`.

    Parameters
    ----------
    weights : array_like
        Of shape (networks, N, N).
    biases : array_like
        Of shape (networks, N).
    orientation : {"from-to", "to-from"}
        Required, as for a `Network`.
    time_constants, gains : array_like, optional
        Of the shape of the biases. By default they are 1.
    names : iterable, optional
        The neurons' names, which all the networks share.
    labels : iterable, optional
        The networks' names. By default they are "1", "2" and so on.

    Raises
    ------
    InputError
        If the orientation is missing, the shapes disagree, or a number is not finite.
    LimitError
        If a number is over 1e50 in size.

    Notes
    -----
    Each network is a point of the paper's parameter space :math:`\mathcal C(N)`, of section 1.

    Examples
    --------
    >>> import symctsn as ct
    >>> import numpy as np
    >>> biases = np.linspace(-9, 9, 100).reshape(100, 1)
    >>> population = ct.Population(np.zeros((100, 1, 1)), biases, orientation="from-to")
    >>> population[ct.classify(population).active == 1]
    <Population: 22 networks of 1 neuron>
    """

    labels: tuple[str, ...]

    def __init__(
        self,
        weights: ArrayLike,
        biases: ArrayLike,
        *,
        orientation: str | None = None,
        time_constants: ArrayLike | None = None,
        gains: ArrayLike | None = None,
        names: Iterable[object] | None = None,
        labels: Iterable[object] | None = None,
    ) -> None:
        read = read_parameters(weights, biases, orientation, time_constants, gains, names, axes=3)
        read["labels"] = read_names(labels, len(read["weights"]), "labels", "network")
        self.__setstate__(read)

    def __len__(self) -> int:
        return len(self.labels)

    @overload
    def __getitem__(self, index: int) -> Network: ...
    @overload
    def __getitem__(self, index: slice | ArrayLike) -> "Population": ...
    def __getitem__(self, index: Any) -> Any:
        chosen = read_choice(index, len(self))
        if isinstance(chosen, int):
            return self._part(Network, chosen, name=self.labels[chosen])
        labels = tuple([self.labels[place] for place in chosen.tolist()])
        return self._part(Population, index if isinstance(index, slice) else chosen, labels=labels)

    def _part(self, kind: type[_Made], index: Any, **own: object) -> _Made:
        """Some of the networks, unchecked. A slice shares this one's memory."""
        arrays = {name: array[index] for name, array in self._arrays().items()}
        return kind._of(**arrays, names=self.names, inputs=self.inputs, sigmoid=self.sigmoid, **own)

    def _arrays(self) -> dict[str, Doubles]:
        """The fields whose first axis runs through the networks."""
        arrays = {name: getattr(self, name) for name in _ARRAYS}
        return {name: array for name, array in arrays.items() if array is not None}

    def _is_like(self, other: "Population") -> bool:
        """Whether another has the same neurons, inputs and sigmoid."""
        has_same_neurons = self.names == other.names and np.array_equal(self.inputs, other.inputs)
        return has_same_neurons and self.sigmoid == other.sigmoid

    def __repr__(self) -> str:
        networks = "1 network" if len(self) == 1 else f"{len(self)} networks"
        return f"<Population: {networks} of {counted(self.n, 'neuron')}>"


def gathered(batches: Sequence[Sequence[Network]]) -> Sequence[Network]:
    """The networks of some batches. Populations with the same neurons and sigmoid become one."""
    first = batches[0]
    if not isinstance(first, Population):
        return tuple(chain.from_iterable(batches))
    alike = [batch for batch in batches if isinstance(batch, Population) and first._is_like(batch)]
    if len(alike) < len(batches):
        return tuple(chain.from_iterable(batches))
    arrays = {key: np.concatenate([getattr(p, key) for p in alike]) for key in first._arrays()}
    return first._with(**arrays, labels=tuple(chain.from_iterable(p.labels for p in alike)))
