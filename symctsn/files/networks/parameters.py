"""What files call the parameters, and how rows of them become a population."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.files.source import Source
from symctsn.model.network import Population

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


def population(
    source: Source,
    parts: Mapping[str, Doubles],
    lines: Sequence[int],
    orientation: str,
    *,
    names: Sequence[str] | None = None,
    labels: Sequence[str] | None = None,
    remedy: str = "give one above 0",
) -> Population:
    """Networks from a matrix for each parameter, with a row for each of the `lines`.

    A lone network with no label is named after its file.
    """
    times = parts.get("time_constants")
    if times is not None and times.min() <= 0:
        row, neuron = np.argwhere(times <= 0)[0]
        cause = f"time constant {names[neuron] if names else neuron + 1} is {times[row, neuron]:g}"
        raise source.error(f"{cause}; {remedy}", lines[row])
    count, n = parts["biases"].shape
    with source.blamed():
        return Population(
            parts["weights"].reshape(count, n, n),
            parts["biases"],
            orientation=orientation,
            time_constants=times,
            gains=parts.get("gains"),
            names=names,
            labels=[source.path.name] if labels is None and count == 1 else labels,
        )
