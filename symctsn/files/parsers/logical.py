"""Boolean networks, through biodivine-aeon."""

from typing import Any

from symctsn.base.errors import InputError
from symctsn.base.text import listed
from symctsn.files.parsers.found import Edge, Found


def bnet(text: str) -> Found:
    """Lines `number:target,formula`. The number is the rule's line in the user's file."""
    from biodivine_aeon import BooleanExpression, BooleanNetwork

    rules = [line.split(":") for line in text.splitlines()]
    try:
        network = BooleanNetwork.from_bnet("\n".join(rule for _, rule in rules))
    except RuntimeError:
        for line, rule in rules:
            try:
                BooleanExpression(rule.partition(",")[2])
            except (RuntimeError, ValueError):
                cause = f"the rule on line {line} is not a Boolean formula"
                raise InputError(f"{cause}; check its brackets and operators") from None
        raise
    return dependencies(network)


def aeon(text: str) -> Found:
    from biodivine_aeon import BooleanNetwork

    network = BooleanNetwork.from_aeon(text)
    found = dependencies(network)
    if unknown := network.explicit_parameter_names():
        found.notes.append(f"read as parameters, since no regulation names them: {listed(unknown)}")
    return found


def dependencies(network: Any) -> Found:
    """Declared regulators are set aside where there is no rule: the library would tabulate every
    possible rule of them, and gives up at 16."""
    kept = [r for r in network.regulations() if network.get_update_function(r["target"]) is None]
    for each in kept:
        network.remove_regulation(each["source"], each["target"])
    name = network.get_variable_name
    edges: list[Edge] = [
        (name(each["source"]), name(each["target"]), {"sign": each["sign"] or "?"})
        for each in [*network.infer_valid_graph().regulations(), *kept]
    ]
    return Found({each: each for each in network.variable_names()}, edges, [])
