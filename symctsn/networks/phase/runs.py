"""Integrate many networks from random states, to see whether each run comes to rest."""

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import interrupts
from symctsn.base.errors import LimitError
from symctsn.networks.phase.enclosures import Mask, all_in_row, take
from symctsn.networks.phase.flows import Flows
from symctsn.networks.phase.parts import Solutions
from symctsn.sigmoids.doubles import SigmoidInDoubles

DURATION = 200
"""Of a run, in units of its network's largest time constant."""

MAX_RATIO = 1000
"""Of a network's largest time constant to its smallest."""

_LEG = 4  # The runs are looked at this often, and the networks that are at rest are dropped.
_MAX_STEPS = 50_000  # In one leg.
_SECONDS_PER_VALUE = 5e-8  # For one element of one run, in one evaluation of the velocity.

# In widths of the sigmoid. SciPy bounds the mean square of the errors, so one may be far larger.
_TOLERANCE = 1e-6
_NEAR = 1e-3  # A run this near a stable equilibrium has reached it.
_RELATIVE = 1e-12  # For an s so large that its own rounding counts.


def attracting_box(
    weights: Doubles, drive: Doubles, xi: SigmoidInDoubles
) -> tuple[Doubles, Doubles]:
    """The centre and the radius of the box that every run approaches, for `[to][from]` weights."""
    centre = drive + weights.sum(axis=-1) * (xi.upper + xi.lower) / 2
    return centre, abs(weights).sum(axis=-1) * (xi.upper - xi.lower) / 2


def random_states(
    flows: Flows, xi: SigmoidInDoubles, starts: int, stream: np.random.Generator
) -> Doubles:
    """For each network, `starts` rows that are uniform in the box that every run approaches."""
    count, n = flows.drive.shape
    centre, radius = attracting_box(flows.weights, flows.drive, xi)
    states: Doubles = centre[:, None] + radius[:, None] * stream.uniform(-1, 1, (count, starts, n))
    return states


@np.errstate(under="ignore")
def still_moving(
    flows: Flows, xi: SigmoidInDoubles, states: Doubles, stable: Solutions
) -> tuple[Mask, float]:
    """For each network, whether some run has not reached one of the `stable` equilibria.

    A network that has none is not integrated. The second result estimates the seconds taken.
    """
    ratio = (flows.time_constants.max(axis=1) / flows.time_constants.min(axis=1)).max()
    if ratio > MAX_RATIO:
        raise LimitError(
            f"a network's time constants differ by a factor of {ratio:.3g}, past the limit of "
            f"{MAX_RATIO} for starts; narrow their range, or use simulate"
        )
    states, seconds = states.copy(), 0.0
    has_arrived = np.zeros(states.shape[:2], bool)
    for _ in range(DURATION // _LEG):
        stable = take(stable, ~all_in_row(has_arrived)[stable.network])
        running = np.unique(stable.network)
        if not running.size:
            break
        states[running], evaluations = _advanced(take(flows, running), xi, states[running])
        seconds += evaluations * states[running].size * _SECONDS_PER_VALUE
        for first in range(0, len(stable.network), len(states)):  # As many as fit in memory.
            some = take(stable, slice(first, first + len(states)))
            near = _NEAR * xi.width + 1000 * _RELATIVE * abs(some.centre[:, None])
            is_near = all_in_row(abs(states[some.network] - some.centre[:, None]) <= near)
            np.logical_or.at(has_arrived, some.network, is_near)
    return ~all_in_row(has_arrived), seconds


def _advanced(flows: Flows, xi: SigmoidInDoubles, states: Doubles) -> tuple[Doubles, int]:
    """The states after one leg, all in one system for SciPy; and how often it was evaluated."""
    from scipy.integrate import RK45

    rates = (flows.time_constants.max(axis=1, keepdims=True) / flows.time_constants)[:, None]
    from_to, drive = np.ascontiguousarray(flows.weights.mT), flows.drive[:, None]

    def velocity(_: float, flat: Doubles) -> Doubles:
        s = flat.reshape(states.shape)
        change: Doubles = rates * (xi.output(s) @ from_to + drive - s)
        return change.ravel()

    solver = RK45(velocity, 0, states.ravel(), _LEG, rtol=_RELATIVE, atol=_TOLERANCE * xi.width)
    for _ in range(_MAX_STEPS):
        interrupts.check()
        solver.step()
        if solver.status != "running":
            break
    if solver.status != "finished":
        raise LimitError(
            f"the runs are past the limit of {_MAX_STEPS:,} steps in {_LEG} time constants, as "
            "with very large weights or gains; leave out the starts, or use simulate"
        )
    return solver.y.reshape(states.shape), solver.nfev
