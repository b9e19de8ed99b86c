"""Boolean networks, through biodivine-aeon."""

from typing import Any

from symctsn.base.errors import InputError
from symctsn.base.text import listed
from symctsn.files.parsers.parsed import Edge, Parsed


def bnet(text: str) -> Parsed:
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


def aeon(text: str) -> Parsed:
    from biodivine_aeon import BooleanNetwork

    network = BooleanNetwork.from_aeon(text)
    parsed = dependencies(network)
    if unknown := network.explicit_parameter_names():
        parsed.notes.append(
            f"read as parameters, since no regulation names them: {listed(unknown)}"
        )
    return parsed


def dependencies(network: Any) -> Parsed:
    """Declared regulators are set aside where there is no rule: the library would tabulate every
    possible rule of them, and gives up at 16."""
    declared = [
        regulation
        for regulation in network.regulations()
        if network.get_update_function(regulation["target"]) is None
    ]
    for regulation in declared:
        network.remove_regulation(regulation["source"], regulation["target"])
    name_of = network.get_variable_name
    edges: list[Edge] = [
        (name_of(edge["source"]), name_of(edge["target"]), {"sign": edge["sign"] or "?"})
        for edge in [*network.infer_valid_graph().regulations(), *declared]
    ]
    return Parsed({name: name for name in network.variable_names()}, edges, [])
