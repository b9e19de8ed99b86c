"""Integrate a network's equation of motion (Eq. 1.1) with SciPy."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.errors import InputError, LimitError, PrecisionError, quote
from symctsn.networks.parameters import HoldsArrays, Parameters, read_each, read_only
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.sigmoids.doubles import SigmoidInDoubles, in_doubles
from symctsn.sigmoids.sigmoid import Sigmoid

MAX_DURATION = 10**6
"""The duration of a simulation, in units of the network's longest time constant."""

MAX_VALUES = 50_000_000
"""Recorded times, multiplied by neurons, in one trajectory."""

TOLERANCE = 1e-9
"""The relative and absolute error allowed in one step."""

_MAX_STEPS = 100_000  # Steps between two recorded times.


@dataclass(frozen=True, repr=False, eq=False)
class Trajectory(Result, HoldsArrays):
    """What a network did over time.

    Attributes
    ----------
    times : numpy.ndarray
        The times recorded.
    states, outputs : numpy.ndarray
        The states y, and the sigmoid's outputs: a row for each time, a column for each neuron.
    names : tuple of str
        The neurons' names.
    sigmoid : Sigmoid
        The function that gave the outputs.
    """

    times: Doubles
    states: Doubles
    outputs: Doubles
    names: tuple[str, ...]
    sigmoid: Sigmoid

    def _table(self) -> Table:
        rows = zip(
            self.times.repeat(len(self.names)).tolist(),
            self.names * len(self.times),
            self.states.ravel().tolist(),
            self.outputs.ravel().tolist(),
            strict=True,
        )
        return Table(self._summary().heading, ["time", "neuron", "state", "output"], list(rows))

    def _summary(self) -> Table:
        rows = [
            (name, *map(float, (output.min(), output.max(), output[-1])))
            for name, output in zip(self.names, self.outputs.T, strict=True)
        ]
        title = f"Outputs at {len(self.times)} times from 0 to {self.times[-1]:g}"
        return Table([title], ["neuron", "least", "greatest", "last"], rows)


def outputs(network: Parameters, xi: SigmoidInDoubles, states: Doubles) -> Doubles:
    """ξ(g·(y + θ)). The last axis of the states runs through the neurons."""
    return xi.output(network.gains * (states + network.biases))


def velocity(
    network: Parameters, xi: SigmoidInDoubles, states: Doubles, external: Doubles
) -> Doubles:
    """dy/dt = (−y + W·ξ(g·(y + θ)) + I) / τ."""
    change: Doubles = outputs(network, xi, states) @ network.weights.T - states + external
    return change / network.time_constants


def integrate(
    network: Parameters,
    duration: object,
    start: object,
    drive: object,
    sigmoid: Sigmoid,
    points: object,
) -> Trajectory:
    """The work of `Network.simulate`. LSODA copes with time constants of very different sizes."""
    from scipy.integrate import ODEintWarning, odeint

    shape = (network.n,)
    times, xi = _times(network, duration, points), in_doubles(sigmoid)
    first = read_each(start, "the starting states", shape)
    steady = read_each(drive(0.0) if callable(drive) else drive, "the drive", shape)

    def velocity_at(states: Doubles, time: float) -> Doubles:
        external = read_each(drive(time), "the drive", shape) if callable(drive) else steady
        return velocity(network, xi, states, external)

    with (
        warnings.catch_warnings(action="ignore", category=ODEintWarning),
        np.errstate(all="ignore"),
    ):
        states, report = odeint(
            velocity_at,
            first,
            times,
            rtol=TOLERANCE,
            atol=TOLERANCE,
            tcrit=times[-1:],
            hmax=times[1] if callable(drive) else 0,  # A long step could pass over a pulse.
            mxstep=_MAX_STEPS,
            full_output=True,
        )
    if "successful" not in report["message"] or not np.isfinite(states).all():
        raise PrecisionError(
            "the integration could not keep to its tolerance; give more points, a shorter "
            "duration, or less extreme parameters"
        )
    recorded = read_only(times), read_only(states), read_only(outputs(network, xi, states))
    return Trajectory(*recorded, network.names, sigmoid)


def _times(network: Parameters, duration: object, points: object) -> Doubles:
    end = float(numbers.bound(duration, "the duration"))
    if end <= 0:
        raise InputError(f"the duration must be above 0, not {quote(duration)}")
    longest = MAX_DURATION * network.time_constants.max()
    if end > longest:
        raise LimitError(
            f"the duration {quote(duration)} is past the limit; give at most {longest:g}, which is "
            f"{MAX_DURATION} times the longest time constant"
        )
    most = MAX_VALUES // network.n
    if points is None:  # Ten intervals to the shortest time constant, within reason.
        intervals = 10 * end / float(network.time_constants.min())
        intervals = min(max(intervals, 1000), 20_000)
        points = min(math.ceil(intervals) + 1, most)
    return np.linspace(0, end, numbers.whole(points, "points", least=2, most=most))
