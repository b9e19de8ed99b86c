"""Bare genes, whose size, order and scale the user declares, in whatever file they come."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symctsn.arithmetic.doubles import Doubles
from symctsn.base import numbers
from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import counted
from symctsn.files.cells import LARGEST
from symctsn.files.networks.parameters import SINGULAR, ParameterRows, parameter_named, populations
from symctsn.files.networks.request import Request
from symctsn.networks.network import Population

Scale = tuple[float, float]
"""The values of the genes −1 and 1."""

GENES = re.compile(r"genes?|geno(?:type|me)s?|chromosomes?|pop(?:ulation)?", re.IGNORECASE)
"""What a file with other things in it calls its genes."""

_AS_WRITTEN = (-1.0, 1.0)


class Genotype:
    """A user's description of the genes, which turns them into networks.

    `parts` are in order, each with its number of genes. `spans` are the parameters' positions,
    and `label` that of the name. `evidence` tells a user who left out an option why the file
    was taken for genes.
    """

    def __init__(self, request: Request, evidence: str) -> None:
        size, order, scale = request.size, request.order, request.scale
        options = {"--size N": size, "--order tau,bias,weights": order, "--scale 16": scale}
        if missing := [option for option, value in options.items() if value is None]:
            raise request.source.error(
                f"{evidence}; rows of bare genes need their size, order, scale (1 if none) and "
                f"orientation, as in {' '.join(missing)}"
            )
        assert size is not None
        self.parts, self._scales = _read_order(order, size), _read_scales(scale)
        self._source = request.source
        self._orientation = request.source.orientation(request.orientation)
        self._noted_outside: set[str] = set()  # The parts that had a gene outside [−1, 1].
        self.spans: dict[str, range] = {}
        self.label: int | None = None
        self.length = 0
        for kind, count in self.parts:
            if kind == "id":
                self.label = self.length
            elif kind != "skip":
                self.spans[kind] = range(self.length, self.length + count)
            self.length += count

    def check_length(self, count: int, line: int | None = None) -> None:
        """Refuse too few genes, and note too many."""
        if count < self.length:
            cause = f"{counted(count, 'gene')} where the size and order need {self.length:,}"
            raise self._source.error(
                f"{cause}; check them, or mend the row if it is cut short", line
            )
        if surplus := count - self.length:
            more = counted(surplus, "more gene")
            self._source.note(f"ignored {more} after the first {self.length:,}")

    def block(
        self, rows: NDArray[Any], before: int, labels: Sequence[str] | None = None
    ) -> ParameterRows:
        """The genes of a matrix, which may be changed in place. Some rows came `before` it."""
        parts = {}
        for kind, span in self.spans.items():
            part = parts[kind] = rows[:, span.start : span.stop].astype(float, copy=False)
            if not -LARGEST <= part.min() <= part.max() <= LARGEST:
                row, i = _first_outside(part, LARGEST)
                cause = f"gene {span[i] + 1} of genotype {before + row + 1} is {part[row, i]:g}"
                error = LimitError if np.isfinite(part[row, i]) else InputError
                raise self._source.error(f"{cause}; give a number up to {LARGEST:g}", kind=error)
        if labels is None and self.label is not None:
            labels = [str(label).removesuffix(".0") for label in rows[:, self.label].tolist()]
        return ParameterRows(parts, labels=labels)

    def networks(self, blocks: Iterable[ParameterRows]) -> Iterator[Population]:
        """The networks that some blocks of genes stand for."""
        remedy = "check the order, or give the genes' range, as in --scale tau=0.5:10"
        return populations(
            self._source, map(self._scaled, blocks), self._orientation, remedy=remedy
        )

    def _scaled(self, block: ParameterRows) -> ParameterRows:
        """The same block with parameters in place of genes."""
        scales = self._scales
        is_unscaled = scales["weights"] == scales["biases"] == _AS_WRITTEN
        for kind, genes in list(block.parts.items()):
            if kind in scales or is_unscaled:
                lower, upper = scale = scales.get(kind, _AS_WRITTEN)
                if scale != _AS_WRITTEN:
                    self._note_if_scaled_already(block, kind)
                genes *= (upper - lower) / 2
                genes += (lower + upper) / 2
            elif kind == "gains":
                raise InputError("the gains need a scale too, as in gain=1:5, or gain=1 for none")
            else:
                cause = "the time constants have no scale, so are set to 1"
                self._source.note(f"{cause}; no status changes")
                del block.parts[kind]
        return block

    def _note_if_scaled_already(self, block: ParameterRows, kind: str) -> None:
        """Note a part's first gene outside [−1, 1]: the file may hold parameters, not genes."""
        genes = block.parts[kind]
        if kind in self._noted_outside or -1 <= genes.min() <= genes.max() <= 1:
            return
        self._noted_outside.add(kind)
        row, column = _first_outside(genes, 1)
        cause = f"a {SINGULAR[kind]} gene, {genes[row, column]:g}, lies outside [-1, 1]"
        remedy = "if the file is scaled already, give the scale 1"
        self._source.note(f"{cause}; {remedy}", block.line(row))


def _first_outside(genes: Doubles, bound: float) -> tuple[int, int]:
    """The row and column of the first gene that is NaN, or is past the bound in size."""
    inside = (genes >= -bound) & (genes <= bound)
    row, column = divmod(int(inside.argmin()), genes.shape[1])
    return row, column


def _read_order(order: object, n: int) -> list[tuple[str, int]]:
    text = ",".join(map(str, order)) if isinstance(order, list | tuple) else str(order)
    parts = []
    for word in re.findall(r"[^\s,]+", text.lower()):
        stem, _, count = word.partition(":")
        kind = "id" if word == "id" else parameter_named(word)
        if stem == "skip":
            parts.append((stem, numbers.whole(count or 1, "the count of skip", least=1)))
        elif kind is None or kind in dict(parts):
            raise InputError(
                f"the order has an unknown or repeated part {quote(word)}; list tau, bias, gain, "
                "weights, id or skip:K, as in tau,bias,weights"
            )
        else:
            parts.append((kind, {"id": 1, "weights": n * n}.get(kind, n)))
    if not {"biases", "weights"} <= dict(parts).keys():
        raise InputError(f"the order {quote(text)} needs bias and weights, as in tau,bias,weights")
    return parts


def _read_scales(scale: object) -> dict[str, Scale]:
    """From `16`, `(lower, upper)`, `"16,tau=0.5:10"`, or a mapping of such values by name."""
    items: list[tuple[object, object]] = [("", scale)]
    if isinstance(scale, Mapping):
        items = list(scale.items())
    elif isinstance(scale, str):
        settings = (setting.rpartition("=") for setting in scale.split(","))
        items = [(name, value) for name, _, value in settings]
    given: dict[str | None, Scale] = {}
    for name, value in items:
        kind = parameter_named(str(name))
        if (name and kind is None) or kind in given:
            raise InputError(
                f"the scale {quote(scale)} has an unknown or repeated part; write it as 16, or as "
                "bias=16,weights=10,tau=0.5:10"
            )
        given[kind] = _read_scale(value)
    scales = {kind: ends for kind, ends in given.items() if kind is not None}
    if None in given:  # A scale without a name is for the biases and the weights.
        scales.setdefault("biases", given[None])
        scales.setdefault("weights", given[None])
    if not {"biases", "weights"} <= scales.keys():
        raise InputError("the scale must cover bias and weights, as in 16 or bias=16,weights=10")
    return scales


def _read_scale(value: object) -> Scale:
    if isinstance(value, str) and ":" in value:
        value = value.split(":")
    if isinstance(value, list | tuple):
        lower, upper = (numbers.bound(end, "a scale") for end in numbers.pair(value, "a scale"))
    else:
        upper = numbers.bound(value, "a scale")
        lower = -upper
    if lower >= upper:
        raise InputError(f"the scale {quote(value)} must be above 0, or a rising range LO:HI")
    return float(lower), float(upper)
