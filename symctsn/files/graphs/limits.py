"""The limits on a graph's file."""

from typing import NamedTuple

from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.files.source import Source


class Limit(NamedTuple):
    """The most there may be of something, and what to do about more."""

    most: int
    what: str
    remedy: str

    def check(self, count: int, source: Source, line: int | None = None) -> None:
        """Refuse a count that is past the limit."""
        if count > self.most:
            cause = f"it is past the limit of {self.most} {self.what}"
            raise source.error(f"{cause}; {self.remedy}", line, LimitError)


LINES = Limit(2_000_000, "lines", "give a part of the graph")
ELEMENTS = Limit(limits.MAX_GRAPH, "elements", "give a part of the graph")
POSITION = Limit(
    limits.MAX_GRAPH,
    "elements, since numbers are positions",
    "renumber them, or give --columns or --graph-format to take them as names",
)
MATRIX_EDGES = Limit(limits.MAX_EDGES, "edges", "give a part of the graph")
SHORT_LINE = Limit(1000, "characters in a line", "list one edge a line, or give --columns")
LONG_LINE = Limit(100_000, "characters in a line", "shorten it")
RULE = Limit(1 << 21, "characters in a rule", "export an edge list")
RULE_DEPTH = Limit(10_000, "brackets and negations, one inside another", "export an edge list")
