"""The record that the prover keeps of its steps."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy


class LogEntry(NamedTuple):
    """A step of a proof: the `side` that it works on, its `rule`, and a result or an equation."""

    side: str
    rule: str
    parts: tuple[sympy.Basic, ...]


@dataclass
class Log:
    """The steps of a proof, as they are made."""

    side: str = ""
    entries: list[LogEntry] = field(default_factory=list)

    def record(self, rule: str, *parts: Any) -> None:
        """Add a step, unless it has been made before."""
        if (entry := LogEntry(self.side, rule, tuple(map(sympy.S, parts)))) not in self.entries:
            self.entries.append(entry)
