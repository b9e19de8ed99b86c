"""XML as a tree, whatever prefixes it gives to its namespaces."""

import io
from xml.etree.ElementTree import Element, iterparse

from symctsn.base.errors import LimitError

MAX_DEPTH = 10_000
"""XML elements, one inside another."""


def parse_xml(text: str) -> Element:
    """The root element."""
    events, depth = iterparse(io.StringIO(text), ("start", "end")), 0
    for event, _ in events:
        depth += 1 if event == "start" else -1
        if depth > MAX_DEPTH:
            raise LimitError(f"the XML is nested past the limit of {MAX_DEPTH:,}")
    root: Element = events.root  # type: ignore[attr-defined]
    return root


def below(element: Element, tag: str) -> list[Element]:
    """The elements with this tag, at any depth and in any namespace."""
    return element.findall(f".//{{*}}{tag}")


def attributes_of(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}
