"""Sensors: senders that are not neurons, whose values may be anywhere in an interval."""

from collections.abc import Collection

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.errors import quote
from symctsn.base.text import listed
from symctsn.files.networks.header import spelling
from symctsn.files.networks.request import Request


def chosen(request: Request, names: Collection[str]) -> dict[str, list[float]]:
    """The intervals that the user gives for a file's sensors. The others get a note."""
    source, known = request.source, {spelling(name): name for name in names}
    intervals = {}
    for given, ends in request.sensors.items():
        if (name := known.get(spelling(given))) is None:
            remedy = (
                f"its sensors are {listed(names, 20)}" if names else "it has none, so leave it out"
            )
            raise source.error(f"the network has no sensor {quote(given)}; {remedy}")
        if name in intervals:
            raise source.error(f"the sensor {quote(name)} is given twice; give it one interval")
        intervals[name] = ends
    if idle := [name for name in names if name not in intervals]:
        cause = f"took the sensor{'s' * (len(idle) > 1)} {listed(idle)} as 0"
        source.note(f"{cause}; give an interval with --sensor NAME LO HI (in Python, sensors=)")
    return intervals


def sensed(n: int, receivers: list[int], ends: list[list[float]], weights: Doubles) -> Doubles:
    """Each neuron's interval of input from some links: their receivers, and their sensors' ends.

    `weights` has a row for each network, and a column for each link.
    """
    intervals = np.zeros((n, len(weights), 2))
    spans = np.sort(weights.T[:, :, None] * np.reshape(ends, (-1, 1, 2)), axis=-1)
    np.add.at(intervals, np.array(receivers, int), spans)
    return intervals.swapaxes(0, 1)
