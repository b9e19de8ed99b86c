"""Genotypes in JSON: lists of genes, or objects whose keys are their indices."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice, pairwise
from typing import Any

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.errors import quote
from symctsn.files import cells, table
from symctsn.files.json_text import LISTS, Json, Route
from symctsn.files.networks.genotypes import GENES, Genotype
from symctsn.files.networks.parameters import Block
from symctsn.files.networks.records import field_named
from symctsn.files.networks.request import Request
from symctsn.model.network import Population


def is_listing(value: object) -> bool:
    """Whether a value is a list, or an object keyed by index."""
    if isinstance(value, Mapping):
        return bool(value) and all(key.isdecimal() and len(key) < 20 for key in value)
    return isinstance(value, LISTS)


def listing(text: Json, route: Route, value: Any) -> Iterator[tuple[str | int, Any]]:
    """The keys or indices, and the items, in the order of their numbers."""
    if not isinstance(value, Mapping):
        return enumerate(value)
    keys = sorted(value, key=int)
    for index, key in enumerate(keys, min(int(keys[0]), 1)):
        if int(key) != index:
            cause = f"the index {index} is missing" if int(key) > index else f"{key} is repeated"
            raise text.error(f"{cause}; number the keys from 0 or 1, without gaps", route)
    return ((key, value[key]) for key in keys)


def unwrapped(request: Request, route: Route, value: Any) -> tuple[Route, Any]:
    """The genes of an object such as `{"genotype": [...], "fitness": 1}`, or else the value."""
    if isinstance(value, Mapping):
        keys = [key for key in value if GENES.fullmatch(key)]
        described = (field_named(key) or key.lower() for key in value)
        if len(keys) == 1 and {"weights", "networks", "nodes"}.isdisjoint(described):
            request.source.note_ignored("key", [key for key in value if key != keys[0]])
            return (*route, keys[0]), value[keys[0]]
    return route, value


def read(request: Request, text: Json, rows: Iterable[tuple[Route, Any]]) -> Iterator[Population]:
    """A network from each row of genes."""
    genotype = Genotype(request, "this JSON holds only numbers")
    return genotype.networks(_blocks(text, genotype, rows))


def _blocks(text: Json, genotype: Genotype, rows: Iterable[tuple[Route, Any]]) -> Iterator[Block]:
    before, width, in_columns = 0, None, 0
    held: list[Doubles] = []
    labels: list[str] = []
    for entry, following in pairwise(chain(rows, [None])):
        assert entry is not None
        route, row = entry
        key = route[-1]
        if not is_listing(row):
            raise text.error(f"a genotype is a list of numbers, not {quote(row)}", route)
        if width is None:
            genotype.check_length(width := len(row))
        elif len(row) != width:
            cause = f"this genotype has {len(row):,} genes, and the first has {width:,}; mend one"
            raise text.error(cause, route)
        in_columns += isinstance(row, Mapping) and isinstance(key, str) and key.isdecimal()
        if in_columns >= genotype.length:
            cause = "the outer keys may number the genotypes or, as pandas writes them, the genes"
            raise text.error(f"{cause}; save a list of genotypes, with orient='values'", route[:-1])
        held.append(
            np.fromiter(_genes(text, genotype, route, row, labels), np.float64, genotype.length)
        )
        if following is None or len(held) * genotype.length > cells.AT_ONCE:
            matrix = held[0][None] if len(held) == 1 else np.array(held)
            yield genotype.block(matrix, before, labels or None)._replace(more=bool(following))
            before, held, labels = before + len(held), [], []


def _genes(
    text: Json, genotype: Genotype, route: Route, row: Any, labels: list[str]
) -> Iterator[float]:
    """A row's numbers, with 0 for what is skipped. Its label is added to `labels`."""
    for position, (key, gene) in enumerate(islice(listing(text, route, row), genotype.length)):
        if position == genotype.label:
            labels.append(table.tidy(str(gene)))
        if type(gene) in (float, int):
            yield gene
        elif any(position in span for span in genotype.spans.values()):
            raise text.error(
                f"{quote(gene)} is not a number; write one, without quotes", (*route, key)
            )
        else:
            yield 0
