"""Sensors: senders that are not neurons, whose values may be anywhere in an interval."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files import table
from symctsn.files.networks.header import spelling
from symctsn.files.networks.request import Request
from symctsn.model.interval import read_interval


class SensorLink(NamedTuple):
    """A connection from a sensor: the neuron that receives it, and the sensor's interval."""

    receiver: int
    interval: list[float]


def read_sensors(given: object) -> dict[str, list[float]]:
    """A user's interval for each sensor."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"sensors must map names to pairs (lower, upper), not {quote(given)}")
    return {
        table.tidy(str(name)): [*map(float, read_interval(ends, f"the sensor {quote(name)}"))]
        for name, ends in (given or {}).items()
    }


def match_sensors(request: Request, names: Collection[str]) -> dict[str, list[float]]:
    """The intervals that the user gives, under the file's `names`. The others get a note.

    >>> request = Request.example("bias1,w_1->1,w_Light->1", sensors={"light": [0, 1]})
    >>> match_sensors(request, ["Light"])
    {'Light': [0, 1]}
    """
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
    if unmatched := [name for name in names if name not in intervals]:
        noun = "sensor" if len(unmatched) == 1 else "sensors"
        remedy = "give an interval with --sensor NAME LO HI (in Python, sensors=)"
        source.note(f"took the {noun} {listed(unmatched)} as 0; {remedy}")
    return intervals


def sensed(n: int, links: Sequence[SensorLink], weights: Doubles) -> Doubles:
    """For each network, each neuron's interval of input from the sensors.

    `weights` has a row for each network, and a column for each link.
    """
    receivers = np.array([link.receiver for link in links], int)
    ends = np.reshape([link.interval for link in links], (-1, 1, 2))
    products = np.sort(weights.T[:, :, None] * ends, axis=-1)  # By link, network and end.
    intervals = np.zeros((n, len(weights), 2))
    np.add.at(intervals, receivers, products)
    return intervals.swapaxes(0, 1)
