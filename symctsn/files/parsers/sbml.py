"""SBML-qual. Edges come from the rules where biodivine-aeon can analyse them, and else from the
inputs and signs that the transitions declare."""

import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files.parsers.logical import dependencies
from symctsn.files.parsers.parsed import Edge, Parsed
from symctsn.files.xml_tree import attributes_of, below, parse_xml

_SPECIES = re.compile(r"""<(?:\w+:)?qualitativeSpecies\s(?:[^>"']++|"[^"]*+"|'[^']*+')*+""")
_NAME = re.compile(r"""\s(?:\w+:)?name\s*=\s*(?:"[^"]*"|'[^']*')""")
_TRANSITION = re.compile(r"<((?:\w+:)?transition)[\s>].*?</\1>", re.DOTALL)
_COMPARED = re.compile(r"(<((?:\w+:)?)ci\b[^>]*>\s*(\w+)\s*</[\w:]+>\s*)" * 2)
_LEVEL = r"""resultLevel\s*=\s*["']"""
_OPPOSITE = {"+": "-", "-": "+", "?": "?"}


def sbml(text: str) -> Parsed:
    """Species go by their names, or by their ids if two share a name."""
    root = parse_xml(text)
    species = [attributes_of(element) for element in below(root, "qualitativeSpecies")]
    names = {one["id"]: one.get("name", "").strip() or one["id"] for one in species}
    if len(set(names.values())) < len(names):
        names = {key: key for key in names}
    if multilevel := [one["id"] for one in species if one.get("maxLevel", "1") not in ("0", "1")]:
        obstacle = f"{listed(multilevel)} has more than two levels"
    else:
        try:
            return Parsed(names, _edges_from_rules(text, root, names), [])
        except (RuntimeError, InputError) as error:
            obstacle = quote(error, 120)
    note = (
        f"its rules are not analysed ({obstacle}), so the edges and signs are those that each "
        "transition declares for its inputs"
    )
    return Parsed(names, list(_declared_edges(root, names)), [note])


def _declared_edges(root: Element, species: Collection[str]) -> Iterator[Edge]:
    """From each input of a transition to each output. One that only its rules name has no sign."""
    for transition in below(root, "transition"):
        inputs = [
            (_species_of(element, species), attributes_of(element).get("sign", "unknown"))
            for element in below(transition, "input")
        ]
        in_rules = dict.fromkeys((name.text or "").strip() for name in below(transition, "ci"))
        declared = {source for source, _ in inputs}
        inputs += [(key, "unknown") for key in in_rules if key in species and key not in declared]
        for output in below(transition, "output"):
            for source, sign in dict.fromkeys(inputs):  # A species may be an input at two levels.
                yield source, _species_of(output, species), {"sign": sign}


def _species_of(input_or_output: Element, species: Collection[str]) -> str:
    key = attributes_of(input_or_output).get("qualitativeSpecies", "")
    if key not in species:
        raise InputError(f"a transition has {quote(key)}, which is not a species; add it")
    return key


def _edges_from_rules(text: str, root: Element, species: Collection[str]) -> list[Edge]:
    """Rewrite the model into the part of SBML that the library reads rightly, and ask it."""
    from biodivine_aeon import BooleanNetwork

    thresholds = {
        one["id"]: one.get("thresholdLevel")
        for one in map(attributes_of, below(root, "input"))
        if "id" in one and one["id"] not in species
    }
    negated: set[str] = set()
    text = _SPECIES.sub(lambda tag: _NAME.sub("", tag[0]), text)  # The library respells names.
    text = _COMPARED.sub(lambda pair: _with_numbers(pair, thresholds), text)
    text = _TRANSITION.sub(lambda whole: _with_default_zero(whole[0], negated), text)
    return [
        (source, target, {"sign": _OPPOSITE[marks["sign"]]} if target in negated else marks)
        for source, target, marks in dependencies(BooleanNetwork.from_sbml(text.lstrip())).edges
    ]


def _with_numbers(pair: re.Match[str], thresholds: dict[str, str | None]) -> str:
    """Beside a species, an input's id is its threshold. The library takes it for the species."""
    sides = [pair.group(1, 2, 3), pair.group(4, 5, 6)]
    if sum(name in thresholds for *_, name in sides) != 1:
        return pair[0]
    written = ""
    for whole, prefix, name in sides:
        if name in thresholds and thresholds[name] is None:
            raise InputError(f"the input {quote(name)} is used as a threshold, but has no level")
        written += f"<{prefix}cn>{thresholds[name]}</{prefix}cn>" if name in thresholds else whole
    return written


def _with_default_zero(transition: str, negated: set[str]) -> str:
    """A rule whose default level is 1 is negated, and its species added to `negated`."""
    if not re.search(rf"defaultTerm\s[^>]*{_LEVEL}1", transition):
        return transition
    negated.update(
        re.findall(r"""[<:]output\s[^>]*qualitativeSpecies\s*=\s*["'](\w+)""", transition)
    )
    return re.sub(rf"({_LEVEL})([01])", lambda m: f"{m[1]}{1 - int(m[2])}", transition)
