"""Boolean networks, through biodivine-aeon."""

import re
from typing import Any

from symctsn.base.errors import InputError
from symctsn.base.text import listed
from symctsn.files.parsers.found import Edge, Found
from symctsn.files.parsers.xml_elements import elements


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
    return _dependencies(network)


def aeon(text: str) -> Found:
    from biodivine_aeon import BooleanNetwork

    network = BooleanNetwork.from_aeon(text)
    found = _dependencies(network)
    if unknown := network.explicit_parameter_names():
        found.notes.append(f"read as parameters, since no regulation names them: {listed(unknown)}")
    return found


def sbml(text: str) -> Found:
    """The library respells names, so it is given the species' ids alone."""
    from biodivine_aeon import BooleanNetwork

    species = [own for tag, own in elements(text) if tag == "qualitativeSpecies"]
    if levels := [own.get("id") for own in species if own.get("maxLevel", "1") not in ("0", "1")]:
        cause = f"{listed(levels)} has more than two levels, and only Boolean models are read"
        raise InputError(f"{cause}; export the model's regulatory graph, or booleanize it")

    def nameless(tag: re.Match[str]) -> str:
        return re.sub(r"""\s(?:\w+:)?name\s*=\s*(?:"[^"]*"|'[^']*')""", "", tag[0])

    text = re.sub(
        r"""<(?:\w+:)?qualitativeSpecies\s(?:[^>"']++|"[^"]*+"|'[^']*+')*+""", nameless, text
    )
    found = _dependencies(BooleanNetwork.from_sbml(text.lstrip()))
    names = {own["id"]: own.get("name", "").strip() or own["id"] for own in species}
    distinct = len(set(names.values())) == len(names)
    return found._replace(names=names if distinct else {key: key for key in names})


def _dependencies(network: Any) -> Found:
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
