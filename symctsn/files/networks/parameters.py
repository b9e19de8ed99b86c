"""What files call the parameters, and how rows of them become a population."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.errors import LimitError
from symctsn.files.source import Source
from symctsn.networks.network import Population
from symctsn.networks.parameters import Owned

MAX_NEURONS = 10_000
"""Neurons of a network in a file."""

WORDS = {
    "time_constants": r"tim(?:e|ing)?[\s_]*const(?:ant)?s?|taus?|τ",
    "biases": r"bias(?:es)?|thetas?|θ",
    "gains": r"gains?",
    "weights": r"weights?|w",
}
"""For each argument of `Network`, the words that files use for it."""

SINGULAR = {
    "time_constants": "time constant",
    "biases": "bias",
    "gains": "gain",
    "weights": "weight",
}


def parameter_named(word: str) -> str | None:
    """The parameter that a word stands for, in any letter case.

    >>> parameter_named("TimeConstants"), parameter_named("W"), parameter_named("fitness")
    ('time_constants', 'weights', None)
    """
    matches = (kind for kind in WORDS if re.fullmatch(WORDS[kind], word.strip(), re.IGNORECASE))
    return next(matches, None)


def check_neurons(n: float, what: str = "the network", remedy: str = "give a smaller one") -> None:
    """Refuse a network that is too large to hold."""
    if n > MAX_NEURONS:
        raise LimitError(f"{what} is past the limit of {MAX_NEURONS} neurons; {remedy}")


class ParameterRows(NamedTuple):
    """Some networks of a file: a matrix for each parameter, with a row for each network.

    The matrices may be changed in place. `more` says whether other networks follow, and is
    needed only where there is a single row.
    """

    parts: dict[str, Doubles]
    lines: Sequence[int] | None = None
    labels: Sequence[str] | None = None
    more: bool = False
    sensed: Doubles | None = None

    def line(self, row: int) -> int | None:
        """The line of a network, if the file is text."""
        return self.lines[row] if self.lines else None


def populations(
    source: Source,
    blocks: Iterable[ParameterRows],
    orientation: str,
    *,
    names: Sequence[str] | None = None,
    remedy: str = "give one above 0",
) -> Iterator[Population]:
    """Each block's networks. Unlabelled ones are numbered, or if alone take the file's name."""
    before = 0
    for block in blocks:
        times = block.parts.get("time_constants")
        if times is not None and times.min() <= 0:
            row, i = np.argwhere(times <= 0)[0]
            cause = f"time constant {names[i] if names else i + 1} is {times[row, i]:g}"
            raise source.error(f"{cause}; {remedy}", block.line(row))
        count, n = block.parts["biases"].shape
        is_alone = before + count == 1 and not block.more
        default_labels = [source.path.name] if is_alone else range(before + 1, before + count + 1)
        with source.blamed():
            population = Population(
                block.parts["weights"].reshape(count, n, n).view(Owned),
                block.parts["biases"],
                orientation=orientation,
                time_constants=times,
                gains=block.parts.get("gains"),
                names=names,
                labels=block.labels or default_labels,
            )
        yield population if block.sensed is None else population._with(sensed=block.sensed)
        before += count
