"""SBML-qual, rewritten into the part of it that biodivine-aeon reads rightly."""

import re

from symctsn.base.errors import InputError, quote
from symctsn.base.text import listed
from symctsn.files.parsers.found import Found
from symctsn.files.parsers.logical import dependencies
from symctsn.files.parsers.xml_elements import elements

_SPECIES = re.compile(r"""<(?:\w+:)?qualitativeSpecies\s(?:[^>"']++|"[^"]*+"|'[^']*+')*+""")
_NAME = re.compile(r"""\s(?:\w+:)?name\s*=\s*(?:"[^"]*"|'[^']*')""")
_TRANSITION = re.compile(r"<((?:\w+:)?transition)[\s>].*?</\1>", re.DOTALL)
_COMPARED = re.compile(r"(<((?:\w+:)?)ci\b[^>]*>\s*(\w+)\s*</[\w:]+>\s*)" * 2)
_LEVEL = r"""resultLevel\s*=\s*["']"""
_OPPOSITE = {"+": "-", "-": "+", "?": "?"}


def sbml(text: str) -> Found:
    """The library respells names, so it is given the species' ids alone."""
    from biodivine_aeon import BooleanNetwork

    parts = elements(text)
    species = [own for tag, own in parts if tag == "qualitativeSpecies"]
    if levels := [own.get("id") for own in species if own.get("maxLevel", "1") not in ("0", "1")]:
        cause = f"{listed(levels)} has more than two levels, and only Boolean models are read"
        raise InputError(f"{cause}; export the model's regulatory graph, or booleanize it")
    names = {own["id"]: own.get("name", "").strip() or own["id"] for own in species}
    inputs = {own["id"]: own for tag, own in parts if tag == "input" and "id" in own}
    thresholds = {key: own.get("thresholdLevel") for key, own in inputs.items() if key not in names}
    negated: set[str] = set()
    text = _SPECIES.sub(lambda tag: _NAME.sub("", tag[0]), text)
    text = _COMPARED.sub(lambda pair: _with_numbers(pair, thresholds), text)
    text = _TRANSITION.sub(lambda whole: _with_default_zero(whole[0], negated), text)
    _, edges, notes = dependencies(BooleanNetwork.from_sbml(text.lstrip()))
    edges = [(a, b, {"sign": _OPPOSITE[m["sign"]]} if b in negated else m) for a, b, m in edges]
    distinct = len(set(names.values())) == len(names)
    return Found(names if distinct else {key: key for key in names}, edges, notes)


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
