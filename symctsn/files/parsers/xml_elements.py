"""A first pass over XML, which builds no tree."""

from xml.parsers import expat

from symctsn.base.errors import LimitError

MAX_DEPTH = 10_000
"""XML elements, one inside another."""


def elements(text: str) -> list[tuple[str, dict[str, str]]]:
    """Each element's tag and attributes, without their prefixes."""
    found, depth = [], 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise LimitError(f"the XML is nested past the limit of {MAX_DEPTH:,}")
        found.append((_local(tag), {_local(key): value for key, value in attributes.items()}))

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(text, True)
    return found


def _local(name: str) -> str:
    return name.rpartition(":")[2]
