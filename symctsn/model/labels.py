"""Labels align the rows of a matrix with its columns, and with vectors."""

import re
import sys
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from symctsn.arithmetic.doubles import Doubles
from symctsn.base.errors import InputError, SymctsnWarning, quote
from symctsn.base.text import listed

_TOTAL = re.compile(r"All|(?i:(?:\w+[ _])?(?:totals?|sum))")


def united(rows: Sequence[str], columns: Sequence[str], two_sets: bool = False) -> list[str]:
    """The labels of the rows, and then those that only columns have.

    A square matrix whose axes share no label may spell one set of names in two ways. It is refused
    unless the axes are known to be `two_sets`.
    """
    _check_distinct(rows, "row")
    _check_distinct(columns, "column")
    if any(_TOTAL.fullmatch(axis[-1]) for axis in (rows, columns) if axis):
        raise InputError("the last row or column looks like a total; remove or rename it")
    names = list(dict.fromkeys([*rows, *columns]))
    if len(names) == 2 * len(rows) == 2 * len(columns) > 0 and not two_sets:
        raise InputError(
            f"the rows ({listed(rows, 3)}) and the columns ({listed(columns, 3)}) share no label; "
            "label both alike, with a row and a column for every element"
        )
    return names


def caveat(rows: Sequence[str], columns: Sequence[str]) -> str | None:
    """A square matrix whose axes differ may spell one name in two ways."""
    if len(rows) != len(columns) or not (odd := set(rows) ^ set(columns)):
        return None
    return (
        f"these label only a row or only a column, and are each an element: {listed(sorted(odd))}"
    )


def aligned(matrix: Any, others: Sequence[str] = ()) -> tuple[Any, list[str] | None]:
    """A data frame as a square array with its names, and any other matrix as it is.

    A row or a column that is missing is zeros. `others` are more names, if they include all.
    """
    if not _is_pandas(matrix, "DataFrame"):
        return matrix, None
    rows, columns = (_labels(axis) for axis in matrix.axes)
    doubt, crossed = None, None not in (matrix.index.name, matrix.columns.name)
    for axis, other in (matrix.axes, matrix.axes[::-1]):
        if _only_counts(axis) and set(rows) != set(columns):
            if len(rows) == len(columns):
                if set(rows) & set(columns):
                    doubt = "one axis only counts from 0, so it takes the other's labels, in order"
                rows = columns = _labels(other)
            elif set(rows).isdisjoint(columns):
                raise InputError(
                    f"the frame must be square, not of shape {matrix.shape}; if a column has the "
                    "labels, make it the index"
                )
    names = united(rows, columns, two_sets=crossed)
    if doubt := doubt or (None if crossed else caveat(rows, columns)):
        warnings.warn(f"{doubt}; label both axes alike", SymctsnWarning, stacklevel=3)
    if all(map(_only_counts, matrix.axes)):
        return matrix, None
    if set(others) > set(names):
        names = list(others)
    place = {name: position for position, name in enumerate(names)}
    try:
        square: Doubles = np.zeros((len(names),) * 2)
        places = np.ix_([place[name] for name in rows], [place[name] for name in columns])
        if np.iscomplexobj(entries := matrix.to_numpy()):
            raise TypeError
        square[places] = entries.astype(float)
    except (TypeError, ValueError):
        raise InputError("the frame must hold only real numbers") from None
    return square, names


def aligned_parameters(weights: Any, names: Any, **vectors: Any) -> tuple[Any, Any, dict[str, Any]]:
    """A network's weights, names and vectors, with whatever has labels put in one order.

    What has none goes by position, in the order of the rows. So do `names` that are not the labels.
    """
    series = {
        what: _labels(vector.index)
        for what, vector in vectors.items()
        if _is_pandas(vector, "Series") and not _only_counts(vector.index)
    }
    first = next(iter(series.values()), [])
    square, labels = aligned(weights, first)
    if labels is None and first and _is_pandas(weights, "DataFrame"):
        labels = counts if set(counts := _labels(weights.index)) == set(first) else None
    if (labels := labels or first) == []:
        return weights, names, vectors
    given = list(map(str, names)) if isinstance(names, list | tuple) else None
    if given and sorted(given) == sorted(labels):
        if square is not weights:
            places = [*map({name: i for i, name in enumerate(labels)}.__getitem__, given)]
            square = square[np.ix_(places, places)]
        labels = given
    for what, vector in vectors.items():
        if _is_pandas(vector, "Series"):
            own = dict(zip(_labels(vector.index), vector, strict=True))
            if len(own) == len(vector) and own.keys() == set(labels):
                vectors[what] = [own[label] for label in labels]
            elif what in series:
                _check_distinct(series[what], "entry")
                odd = sorted(own.keys() ^ set(labels))
                raise InputError(
                    f"the {what.replace('_', ' ')} and the weights differ in the labels "
                    f"{listed(odd)}; give each neuron one entry"
                )
    return square, labels if names is None else names, vectors


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def _labels(axis: Any) -> list[str]:
    """As text, since `read_csv` gives the rows numbers and the columns strings."""
    return [
        str(int(x)) if isinstance(x, float) and x.is_integer() else str(x).strip() for x in axis
    ]


def _only_counts(axis: Any) -> bool:
    """Whether an axis has the labels that pandas gives when there are none."""
    return axis.name is None and list(axis) == list(range(len(axis)))


def _check_distinct(labels: Sequence[str], what: str) -> None:
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"more than one {what} has the label {quote(twice[0])}; keep one")
