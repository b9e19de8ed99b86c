"""neat-python's JSON export. A node's output tends to activation(bias + response · sum)."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files.cells import LARGEST
from symctsn.files.json_text import LISTS
from symctsn.files.networks.parameters import check_neurons
from symctsn.files.networks.request import Request
from symctsn.files.networks.sensors import SensorLink, match_sensors, sensed
from symctsn.networks.network import Network
from symctsn.networks.parameters import Owned, read_array
from symctsn.sigmoids.sigmoid import Sigmoid

Record = Mapping[str, Any]

_GAINS = {"sigmoid": 5.0, "tanh": 2.5}
_KEYS = {
    *("format_version", "network_type", "nodes", "connections", "from", "to", "weight", "enabled"),
    *("id", "type", "bias", "response", "time_constant", "activation", "aggregation"),
    *("name", "custom"),
}
_DISCRETE = ("recurrent", "feedforward")


class _Neuron(NamedTuple):
    """A hidden or output node."""

    bias: float
    response: float
    time_constant: float
    is_tanh: bool


def is_export(record: Record) -> bool:
    """Whether an object has the keys of an export.

    >>> is_export({"network_type": "ctrnn", "nodes": [], "connections": []})
    True
    >>> is_export({"network_type": "ctrnn", "weights": [[3]], "biases": [2]})
    False
    """
    return {"network_type", "nodes", "connections"} <= {key.lower() for key in record}


def network(request: Request, record: Record, name: object) -> Network:
    """The hidden and output nodes as neurons, in the file's order. Input nodes are its sensors."""
    with request.source.blamed():
        record = _known_fields(record, "an export")
        _check_version_and_type(request, record)
        neurons, inputs = _nodes(record)
    intervals = match_sensors(request, inputs)
    with request.source.blamed():
        connected = _connect(request, record, neurons, dict.fromkeys(inputs) | intervals)
        return connected._with(name=str(name))


def _connect(
    request: Request, record: Record, neurons: dict[str, _Neuron], inputs: Mapping[str, Any]
) -> Network:
    """The network that the connections make. `inputs` has each sensor's interval, or `None`."""
    index_of, n = {key: i for i, key in enumerate(neurons)}, len(neurons)
    biases, responses, times, is_tanh = map(np.array, zip(*neurons.values(), strict=True))
    weights, unlisted = np.zeros((n, n)), set()
    sensor_weights: dict[tuple[int, str], float] = {}
    for sender, receiver, weight in _connections(record):
        if (i := index_of.get(receiver)) is None:
            cause = f"a connection leads to {quote(receiver)}, which is no neuron"
            raise InputError(f"{cause}; mend it")
        if sender in index_of:
            weights[i, index_of[sender]] += responses[i] * weight
        elif sender not in inputs:
            unlisted.add(sender)
        elif inputs[sender] is not None:
            sensor_weights[i, sender] = sensor_weights.get((i, sender), 0) + responses[i] * weight
    if unlisted:
        cause = f"ignored the connections from {listed(sorted(unlisted))}, which the nodes omit"
        request.source.note(f"{cause}; neat-python holds such a node at 0")

    if is_tanh.any() and not is_tanh.all():
        # tanh(2.5·z) is 2·σ(5·z) − 1.
        biases = biases - weights @ is_tanh.astype(float)
        weights *= np.where(is_tanh, 2, 1)
        rewritten = [key for key, neuron in neurons.items() if neuron.is_tanh]
        request.source.note(
            f"the tanh nodes {listed(rewritten)} are rewritten as logistic ones, like the rest; "
            "statuses are exact, but their outputs run from 0 to 1, the weights from them are "
            "doubled, and their receivers' biases shift"
        )
    activation, form = ("tanh", "tanh") if is_tanh.all() else ("sigmoid", "logistic")
    extras: dict[str, object] = {"sigmoid": Sigmoid(form)}
    if any(inputs.values()):
        links = [SensorLink(i, inputs[sender]) for i, sender in sensor_weights]
        row = read_array([list(sensor_weights.values())], "the sensors' weights")
        extras["sensed"] = sensed(n, links, row)[0]
    return Network(
        weights.view(Owned),
        biases,
        orientation="to-from",
        time_constants=times,
        gains=_GAINS[activation],
        names=neurons,
    )._with(**extras)


def _check_version_and_type(request: Request, record: Record) -> None:
    version, kind = record.get("format_version", 1), _word(record["network_type"])
    if _word(version).partition(".")[0] != "1":
        cause = f"neat-python's format version {quote(version)} is unknown"
        raise InputError(f"{cause}; this release reads 1.0, so upgrade symctsn")
    if kind in _DISCRETE:
        cause = f"a {kind} network steps in discrete time"
        request.source.note(f"{cause}; read as the continuous one with the same equilibria")
    elif kind != "ctrnn":
        cause = f"the network type {quote(kind)} is not sigmoidal"
        raise InputError(f"{cause}; give a ctrnn, recurrent or feedforward export")


def _nodes(record: Record) -> tuple[dict[str, _Neuron], list[str]]:
    """The neurons, and the input nodes."""
    neurons: dict[str, _Neuron] = {}
    inputs: dict[str, None] = {}
    for node in _objects(record, "nodes"):
        if (key := _node_id(node, "id")) in neurons or key in inputs:
            raise InputError(f"two nodes have the id {quote(key)}; keep one")
        if _word(node.get("type")) == "input":
            inputs[key] = None
        else:
            is_tanh = _function_name(node, "activation", *_GAINS) == "tanh"
            _function_name(node, "aggregation", "sum")
            neurons[key] = _Neuron(
                response=_number(node, "response", 1),
                time_constant=_number(node, "time_constant", 1),
                bias=_number(node, "bias"),
                is_tanh=is_tanh,
            )
        check_neurons(max(len(neurons), len(inputs)))
    if not neurons:
        raise InputError("there is no hidden or output node; export a network with connections")
    return neurons, list(inputs)


def _connections(record: Record) -> Iterator[tuple[str, str, float]]:
    for link in _objects(record, "connections"):
        if not isinstance(enabled := link.get("enabled", True), bool):
            raise InputError(f"'enabled' is {quote(enabled)}; write true or false, without quotes")
        if enabled:
            yield _node_id(link, "from"), _node_id(link, "to"), _number(link, "weight")


def _function_name(node: Record, role: str, *known: str) -> str:
    """The name of a node's activation or aggregation, which must be one of those `known`."""
    given = node.get(role)
    described = _known_fields(given, role) if isinstance(given, Mapping) else {"name": given}
    name, custom = _word(described.get("name")), bool(described.get("custom"))
    if custom or name not in known:
        what = f"custom {role}" if custom else role
        cause = f"node {_node_id(node, 'id')} has the {what} {quote(name)}"
        raise InputError(f"{cause}; the theory holds only for neat-python's {' and '.join(known)}")
    return name


def _objects(record: Record, key: str) -> Iterator[Record]:
    if not isinstance(items := record[key], LISTS):
        raise InputError(f"{key!r} must be a list, not {quote(items)}")
    return (_known_fields(item, f"each of the {key}") for item in items)


def _known_fields(record: object, what: str) -> Record:
    """The fields that are read, with their keys in lower case."""
    if not isinstance(record, Mapping):
        raise InputError(f"{what} must be an object, not {quote(record)}")
    return {key.lower(): record[key] for key in record if key.lower() in _KEYS}


def _node_id(record: Record, field: str) -> str:
    if type(key := record.get(field)) is float and key.is_integer():
        key = int(key)
    if type(key) not in (int, str):
        raise InputError(f"{field!r} must be a node's number, not {quote(key)}")
    return str(key)


def _number(record: Record, field: str, default: float | None = None) -> float:
    value = record.get(field, default)
    if type(value) not in (int, float) or not abs(value) <= LARGEST:
        raise InputError(
            f"a {field} is {quote(value)}; write a number up to {LARGEST:g}, without quotes"
        )
    return float(value)


def _word(value: object) -> str:
    return str(value).strip().lower()
