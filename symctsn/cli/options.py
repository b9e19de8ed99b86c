"""The options that commands share. All arrive as text, for the package to read exactly."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option

from symctsn.base.errors import InputError, LimitError, quote

if TYPE_CHECKING:
    from symctsn.model.architecture import Architecture

Sizes = Annotated[
    str | None, Argument(metavar="N", help="Sizes, each N or FROM:TO[:STEP], with commas between.")
]
ActiveCount = Annotated[
    str | None, Argument(metavar="M", help="ACTIVE elements: a count, N, or N-K. All if left out.")
]
Digits = Annotated[str, Option("--digits", metavar="D", help="Significant digits.")]
Method = Annotated[
    str,
    Option(
        "--method",
        metavar="NAME",
        help="quadrature, certified (with proven bounds), or gaussian (an approximation).",
    ),
]
Format = Annotated[str, Option("--format", metavar="NAME", help="table, csv, json or latex.")]
Plot = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Also draw it, as .png, .pdf or .svg.")
]
Bistable = Annotated[
    bool, Option("--bistable", help="Also require every element to be bistable (Eq. 2.2).")
]
Bounds = Annotated[
    bool, Option("--bounds", help="Add proven lower and upper bounds, by the certified method.")
]
ArchitectureFile = Annotated[
    Path | None,
    Option("--architecture", metavar="FILE", help="An edge list, in place of a complete network."),
]
Signed = Annotated[
    bool, Option("--signed", help="Give each weight the sign that --architecture lists for it.")
]
SelfLoops = Annotated[
    str,
    Option(
        "--self-loops",
        metavar="WHICH",
        help="Elements with a self-weight: all, or those listed with a self-loop.",
    ),
]
On = Annotated[str, Option("--on", metavar="U", help="Inputs that are ON.")]
Active = Annotated[str, Option("--active", metavar="A", help="Inputs that are ACTIVE.")]
Off = Annotated[
    str, Option("--off", metavar="D", help="Inputs that are OFF; these matter if OFF is not 0.")
]


def _read_sizes(value: str) -> list[int]:
    """The distinct sizes in a list with commas."""
    return list(dict.fromkeys(n for part in value.split(",") for n in _read_span(part)))


def _read_span(value: str) -> range:
    """A size `N`, or the sizes `FROM:TO` or `FROM:TO:STEP` with both ends included."""
    from symctsn.base import limits, numbers

    parts = [numbers.whole(part, "N", least=1) for part in value.split(":")]
    first, last, step = parts[0], parts[:2][-1], parts[2] if len(parts) > 2 else 1
    if len(parts) > 3 or first > last:
        raise InputError(f"the sizes {quote(value)} must be FROM:TO or FROM:TO:STEP, rising")
    if len(parts) > 1 and last > limits.MAX_ELEMENTS:
        raise LimitError(f"N = {quote(last)} is past the limit; give at most {limits.MAX_ELEMENTS}")
    return range(first, last + 1, step)


class Graph(NamedTuple):
    """`--architecture`, and how it is to be read."""

    file: Path | None
    signed: bool
    self_loops: str

    def networks(self, sizes: str | None) -> "Sequence[int | Architecture]":
        """The networks named by a list of sizes, or the one that `network` gives."""
        if sizes is None or self.file is not None:
            return [self.network(sizes)]
        self._refuse_options()
        return _read_sizes(sizes)

    def network(self, size: str | None) -> "int | Architecture":
        """The network named by an argument N, by `--architecture`, or by both if they agree."""
        from symctsn.base import numbers

        n = None if size is None else numbers.whole(size, "N", least=1)
        if self.file is not None:
            from symctsn.files.graphs import read_architecture

            return read_architecture(self.file, n=n, signed=self.signed, self_loops=self.self_loops)
        if n is None:
            raise InputError("the network is missing; give its size N, or --architecture FILE")
        self._refuse_options()
        return n

    def _refuse_options(self) -> None:
        if self.signed or self.self_loops.lower() != "all":
            raise InputError(
                "--signed and --self-loops say how to read --architecture; give that too"
            )
