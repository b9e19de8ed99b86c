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
from symctsn.files.networks.parameters import ParameterRows
from symctsn.files.networks.records import field_named
from symctsn.files.networks.request import Request
from symctsn.networks.network import Population

_LONGEST_INDEX = 19  # Digits.


def is_listing(value: object) -> bool:
    """Whether a value is a list, or an object keyed by index.

    >>> is_listing({"0": 0.5, "1": -0.2}), is_listing({"0": 0.5, "fitness": 1})
    (True, False)
    """
    if isinstance(value, Mapping):
        return bool(value) and all(key.isdecimal() and len(key) <= _LONGEST_INDEX for key in value)
    return isinstance(value, LISTS)


def listing(text: Json, route: Route, value: Any) -> Iterator[tuple[str | int, Any]]:
    """The keys or indices, and the items, in the order of their numbers."""
    if not isinstance(value, Mapping):
        return enumerate(value)
    keys = sorted(value, key=int)
    first = 0 if int(keys[0]) == 0 else 1
    for index, key in enumerate(keys, first):
        if int(key) != index:
            cause = f"the index {index} is missing" if int(key) > index else f"{key} is repeated"
            raise text.error(f"{cause}; number the keys from 0 or 1, without gaps", route)
    return ((key, value[key]) for key in keys)


def unwrap_genes(request: Request, route: Route, value: Any) -> tuple[Route, Any]:
    """The genes of an object that holds them among other things, or else the value itself."""
    if not isinstance(value, Mapping) or (key := _key_of_genes(value)) is None:
        return route, value
    request.source.note_ignored("key", [other for other in value if other != key])
    return (*route, key), value[key]


def _key_of_genes(record: Mapping[str, Any]) -> str | None:
    """The one key that is named as genes, unless the object describes networks outright.

    >>> _key_of_genes({"genotype": [0.5, -0.2], "fitness": 1})
    'genotype'
    >>> _key_of_genes({"population": 50, "weights": [[3]], "biases": [2]}) is None
    True
    """
    keys = [key for key in record if GENES.fullmatch(key)]
    if len(keys) != 1:
        return None
    fields = {field_named(key) or key.lower() for key in record}
    return keys[0] if fields.isdisjoint(["weights", "networks", "nodes"]) else None


def read(request: Request, text: Json, rows: Iterable[tuple[Route, Any]]) -> Iterator[Population]:
    """A network from each row of genes."""
    genotype = Genotype(request, "this JSON holds only numbers")
    return genotype.networks(_blocks(text, genotype, rows))


def _blocks(
    text: Json, genotype: Genotype, rows: Iterable[tuple[Route, Any]]
) -> Iterator[ParameterRows]:
    before, width, possible_columns = 0, None, 0
    held: list[Doubles] = []
    labels: list[str] = []
    for entry, following in pairwise(chain(rows, [None])):
        assert entry is not None
        route, row = entry
        if not is_listing(row):
            raise text.error(f"a genotype is a list of numbers, not {quote(row)}", route)
        if width is None:
            width = len(row)
            genotype.check_length(width)
        elif len(row) != width:
            cause = f"this genotype has {len(row):,} genes, and the first has {width:,}; mend one"
            raise text.error(cause, route)
        if _may_be_pandas_column(route[-1], row):
            possible_columns += 1
        if possible_columns >= genotype.length:
            cause = "the outer keys may number the genotypes or, as pandas writes them, the genes"
            raise text.error(f"{cause}; save a list of genotypes, with orient='values'", route[:-1])
        genes = _genes(text, genotype, route, row, labels)
        held.append(np.fromiter(genes, np.float64, genotype.length))
        more = following is not None
        if not more or len(held) * genotype.length > cells.AT_ONCE:
            matrix = held[0][None] if len(held) == 1 else np.array(held)  # One may be huge.
            yield genotype.block(matrix, before, labels or None)._replace(more=more)
            before, held, labels = before + len(held), [], []


def _may_be_pandas_column(key: str | int, row: object) -> bool:
    """Whether this is an object under a numbered key, as in `{"0": {"0": 0.5, "1": 0.1}}`.

    >>> _may_be_pandas_column("0", {"0": 0.5, "1": 0.1}), _may_be_pandas_column("0", [0.5, 0.1])
    (True, False)
    """
    return isinstance(row, Mapping) and isinstance(key, str) and key.isdecimal()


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
