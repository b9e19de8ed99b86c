"""neat-python's JSON export. A node's output tends to activation(bias + response · sum)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files.cells import LARGEST
from symctsn.files.json_text import LISTS
from symctsn.files.networks import sensors
from symctsn.files.networks.parameters import check_neurons
from symctsn.files.networks.request import Request
from symctsn.model.network import Network
from symctsn.model.parameters import Owned, read_array
from symctsn.sigmoids.sigmoid import Sigmoid

Record = Mapping[str, Any]
Nodes = dict[str, tuple[float, float, float, bool]]
"""Each neuron's bias, response and time constant, and whether it is tanh."""

_GAINS = {"sigmoid": 5.0, "tanh": 2.5}
_KEYS = {
    *("format_version", "network_type", "nodes", "connections", "from", "to", "weight", "enabled"),
    *("id", "type", "bias", "response", "time_constant", "activation", "aggregation"),
    *("name", "custom"),
}
_DISCRETE = ("recurrent", "feedforward")


def is_export(record: Record) -> bool:
    """Whether an object has the keys of an export."""
    return {"network_type", "nodes", "connections"} <= {key.lower() for key in record}


def network(request: Request, record: Record, name: object) -> Network:
    """The hidden and output nodes as neurons, in the file's order. Input nodes are its sensors."""
    with request.source.blamed():
        record = _folded(record, "an export")
        _check_kind(request, record)
        nodes, inputs = _nodes(record)
    intervals = sensors.chosen(request, inputs)
    with request.source.blamed():
        return _wired(request, record, nodes, dict.fromkeys(inputs) | intervals)._with(
            name=str(name)
        )


def _wired(request: Request, record: Record, nodes: Nodes, inputs: Mapping[str, Any]) -> Network:
    """`inputs` has each sensor's interval, or `None`."""
    place, n = {key: i for i, key in enumerate(nodes)}, len(nodes)
    biases, responses, times, tanh = map(np.array, zip(*nodes.values(), strict=True))
    weights, silent = np.zeros((n, n)), set()
    links: dict[tuple[int, str], float] = {}
    for sender, receiver, weight in _connections(record):
        if (i := place.get(receiver)) is None:
            raise InputError(
                f"a connection leads to {quote(receiver)}, which is no neuron; mend it"
            )
        if sender in place:
            weights[i, place[sender]] += responses[i] * weight
        elif inputs.get(sender):
            links[i, sender] = links.get((i, sender), 0) + responses[i] * weight
        elif sender not in inputs:
            silent.add(sender)
    if silent:
        cause = f"ignored the connections from {listed(sorted(silent))}, which the nodes omit"
        request.source.note(f"{cause}; neat-python holds such a node at 0")
    if tanh.any() and not tanh.all():
        # tanh(2.5·z) is 2·σ(5·z) − 1.
        biases = biases - weights @ tanh.astype(float)
        weights *= 1 + tanh
        request.source.note(
            f"the tanh nodes {listed(np.array([*nodes])[tanh].tolist())} are rewritten as logistic "
            "ones, like the rest; statuses are exact, but their outputs run from 0 to 1, the "
            "weights from them are doubled, and their receivers' biases shift"
        )
    activation, form = ("tanh", "tanh") if tanh.all() else ("sigmoid", "logistic")
    own: dict[str, object] = {"sigmoid": Sigmoid(form)}
    if any(inputs.values()):
        strengths = read_array([[*links.values()]], "the sensors' weights")
        ends = [inputs[sender] for _, sender in links]
        own["sensed"] = sensors.sensed(n, [i for i, _ in links], ends, strengths)[0]
    return Network(
        weights.view(Owned),
        biases,
        orientation="to-from",
        time_constants=times,
        gains=_GAINS[activation],
        names=nodes,
    )._with(**own)


def _check_kind(request: Request, record: Record) -> None:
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


def _nodes(record: Record) -> tuple[Nodes, dict[str, None]]:
    """The neurons, and the input nodes."""
    neurons: Nodes = {}
    inputs: dict[str, None] = {}
    for node in _objects(record, "nodes"):
        if (key := _key(node, "id")) in neurons or key in inputs:
            raise InputError(f"two nodes have the id {quote(key)}; keep one")
        if _word(node.get("type")) == "input":
            inputs[key] = None
        else:
            tanh = _function(node, "activation", *_GAINS) == "tanh"
            _function(node, "aggregation", "sum")
            own = _number(node, "response", 1), _number(node, "time_constant", 1)
            neurons[key] = (_number(node, "bias"), *own, tanh)
        check_neurons(max(len(neurons), len(inputs)))
    if not neurons:
        raise InputError("there is no hidden or output node; export a network with connections")
    return neurons, inputs


def _connections(record: Record) -> Iterator[tuple[str, str, float]]:
    for link in _objects(record, "connections"):
        if not isinstance(enabled := link.get("enabled", True), bool):
            raise InputError(f"'enabled' is {quote(enabled)}; write true or false, without quotes")
        if enabled:
            yield _key(link, "from"), _key(link, "to"), _number(link, "weight")


def _function(node: Record, role: str, *known: str) -> str:
    given = node.get(role)
    described = _folded(given, role) if isinstance(given, Mapping) else {"name": given}
    name, custom = _word(described.get("name")), bool(described.get("custom"))
    if custom or name not in known:
        cause = f"node {_key(node, 'id')} has the {'custom ' * custom}{role} {quote(name)}"
        raise InputError(f"{cause}; the theory holds only for neat-python's {' and '.join(known)}")
    return name


def _objects(record: Record, key: str) -> Iterator[Record]:
    if not isinstance(items := record[key], LISTS):
        raise InputError(f"{key!r} must be a list, not {quote(items)}")
    return (_folded(item, f"each of the {key}") for item in items)


def _folded(record: object, what: str) -> Record:
    if not isinstance(record, Mapping):
        raise InputError(f"{what} must be an object, not {quote(record)}")
    return {key.lower(): record[key] for key in record if key.lower() in _KEYS}


def _key(record: Record, field: str) -> str:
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
