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
    is_square = len(rows) == len(columns) > 0
    if is_square and set(rows).isdisjoint(columns) and not two_sets:
        raise InputError(
            f"the rows ({listed(rows, 3)}) and the columns ({listed(columns, 3)}) share no label; "
            "label both alike, with a row and a column for every element"
        )
    return list(dict.fromkeys([*rows, *columns]))


def caveat(rows: Sequence[str], columns: Sequence[str]) -> str | None:
    """A warning if the axes of a square matrix differ, since one name may be spelled two ways."""
    unmatched = sorted(set(rows) ^ set(columns))
    if len(rows) != len(columns) or not unmatched:
        return None
    return f"these label only a row or only a column, and are each an element: {listed(unmatched)}"


def aligned(matrix: Any, other_names: Sequence[str] = ()) -> tuple[Any, list[str] | None]:
    """A data frame as a square array with its names, and any other matrix as it is.

    A row or a column that is missing is zeros. If `other_names` has all of the frame's labels and
    more, those are the names.
    """
    if not _is_pandas(matrix, "DataFrame"):
        return matrix, None
    rows, columns, warning = _row_and_column_labels(matrix)
    # `pandas.crosstab` names both axes. Its rows may well be other elements than its columns.
    is_crosstab = None not in (matrix.index.name, matrix.columns.name)
    names = united(rows, columns, two_sets=is_crosstab)
    if warning is None and not is_crosstab:
        warning = caveat(rows, columns)
    if warning:
        warnings.warn(f"{warning}; label both axes alike", SymctsnWarning, stacklevel=3)
    if _is_unlabelled(matrix.index) and _is_unlabelled(matrix.columns):
        return matrix, None
    if set(other_names) > set(names):
        names = list(other_names)
    square: Doubles = np.zeros((len(names), len(names)))
    try:
        entries = matrix.to_numpy()
        if np.iscomplexobj(entries):
            raise TypeError
        square[np.ix_(_places(rows, names), _places(columns, names))] = entries.astype(float)
    except (TypeError, ValueError):
        raise InputError("the frame must hold only real numbers") from None
    return square, names


def _row_and_column_labels(frame: Any) -> tuple[list[str], list[str], str | None]:
    """Those, and any warning. In a square frame, an axis without labels takes the other's."""
    rows, columns = _labels(frame.index), _labels(frame.columns)
    both_labelled = not (_is_unlabelled(frame.index) or _is_unlabelled(frame.columns))
    if both_labelled or set(rows) == set(columns):
        return rows, columns, None
    share_a_label = not set(rows).isdisjoint(columns)
    if len(rows) != len(columns):
        if not share_a_label:
            raise InputError(
                f"the frame must be square, not of shape {frame.shape}; if a column has the "
                "labels, make it the index"
            )
        return rows, columns, None
    labels = columns if _is_unlabelled(frame.index) else rows
    warning = "one axis only counts from 0, so it takes the other's labels, in order"
    return labels, labels, warning if share_a_label else None


def aligned_parameters(weights: Any, names: Any, **vectors: Any) -> tuple[Any, Any, dict[str, Any]]:
    """A network's weights, names and vectors, with whatever has labels put in one order.

    What has none goes by position, in the order of the rows. So do `names` that are not the labels.
    """
    labelled = [vector for vector in vectors.values() if _is_labelled_series(vector)]
    vector_labels = _labels(labelled[0].index) if labelled else []
    square, labels = aligned(weights, vector_labels)
    if labels is None and vector_labels and _is_pandas(weights, "DataFrame"):
        # The frame's 0, 1, 2, … are labels after all, if the series has them in another order.
        row_numbers = _labels(weights.index)
        if set(row_numbers) == set(vector_labels):
            labels = row_numbers
    labels = labels or vector_labels
    if not labels:
        return weights, names, vectors
    given_names = list(map(str, names)) if isinstance(names, list | tuple) else []
    if sorted(given_names) == sorted(labels):  # The names then give the order.
        if square is not weights:
            order = _places(given_names, labels)
            square = square[np.ix_(order, order)]
        labels = given_names
    in_order = {what: _in_order(vector, labels, what) for what, vector in vectors.items()}
    return square, labels if names is None else names, in_order


def _in_order(vector: Any, labels: Sequence[str], what: str) -> Any:
    """A series' entries in the order of some labels. Any other vector is left as it is."""
    if not _is_pandas(vector, "Series"):
        return vector
    own_labels = _labels(vector.index)
    entries = dict(zip(own_labels, vector, strict=True))
    if len(entries) == len(vector) and entries.keys() == set(labels):
        return [entries[label] for label in labels]
    if _is_unlabelled(vector.index):
        return vector
    _check_distinct(own_labels, "entry")
    unmatched = sorted(entries.keys() ^ set(labels))
    raise InputError(
        f"the {what.replace('_', ' ')} and the weights differ in the labels "
        f"{listed(unmatched)}; give each neuron one entry"
    )


def _places(labels: Sequence[str], names: Sequence[str]) -> list[int]:
    """Where each label stands among the names."""
    place = {name: position for position, name in enumerate(names)}
    return [place[label] for label in labels]


def _is_labelled_series(value: Any) -> bool:
    return _is_pandas(value, "Series") and not _is_unlabelled(value.index)


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def _labels(axis: Any) -> list[str]:
    """As text, since `read_csv` gives the rows numbers and the columns strings."""
    return [
        str(int(x)) if isinstance(x, float) and x.is_integer() else str(x).strip() for x in axis
    ]


def _is_unlabelled(axis: Any) -> bool:
    """Whether an axis has only the 0, 1, 2, … that pandas gives when there are no labels."""
    return axis.name is None and list(axis) == list(range(len(axis)))


def _check_distinct(labels: Sequence[str], what: str) -> None:
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"more than one {what} has the label {quote(twice[0])}; keep one")
