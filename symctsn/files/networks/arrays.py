"""Networks from named arrays: their parameters, or their genes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symctsn.base.errors import InputError, quote
from symctsn.files.cells import AT_ONCE
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.records import (
    ARCHIVE_VERSION,
    SIGMOID_KEYS,
    check_required,
    read_stated_sigmoid,
    read_version,
    settle_orientation,
)
from symctsn.files.networks.request import Request
from symctsn.networks.network import Network, Population
from symctsn.networks.parameters import Owned, read_intervals, read_parameters

Array = NDArray[Any]

_VECTORS = ("biases", "time_constants", "gains")
_SHARED = ("names", "size", "orientation")  # A stack of networks has just one of each.


def from_fields(request: Request, arrays: dict[str, Any]) -> Iterator[Population | tuple[Network]]:
    """One network, or a stack of them."""
    source, stated = request.source, arrays.pop("orientation", None)
    stated = None if stated is None else str(_texts(stated))
    orientation = settle_orientation(source, request.orientation, stated)
    with source.blamed():
        version = read_version(_texts(arrays.pop(ARCHIVE_VERSION, np.array(1))))
        of_sigmoid = {key: _texts(arrays.pop(key)) for key in SIGMOID_KEYS if key in arrays}
        sigmoid = read_stated_sigmoid(version, of_sigmoid)
        check_required(arrays)
        size, labels = arrays.pop("size", None), arrays.pop("name", None)
        weights = arrays["weights"] = arrays["weights"].view(Owned)
        if size is not None and not _is_size_of(weights, size):
            shape = f"the weights have the shape {weights.shape}"
            raise InputError(f"the size is {quote(size)}, but {shape}; save them again")
        arrays["names"] = _texts(arrays["names"]) if "names" in arrays else None
        if weights.ndim == 3:
            inputs = arrays.pop("inputs", None)
            given = dict.fromkeys(_VECTORS) | arrays
            fields = read_parameters(**given, orientation=orientation, axes=3)
            if version > 1:
                fields["inputs"] = read_intervals(inputs, fields["names"])
            elif inputs is not None:
                source.note("ignored 'inputs', which a stack of networks does not carry")
            yield from _stack(fields | {"sigmoid": sigmoid}, labels)
            return
        for kind in arrays.keys() & _VECTORS:
            if 1 in arrays[kind].shape:  # A row or a column, as MATLAB keeps vectors.
                arrays[kind] = arrays[kind].ravel()
        if "inputs" in arrays and arrays["inputs"].shape != (*weights.shape[:1], 2):
            source.note("ignored 'inputs', which is not a pair (lower, upper) for each neuron")
            del arrays["inputs"]
        name = source.path.name if labels is None else _texts(labels)
        yield (Network(**arrays, orientation=orientation, name=name)._with(sigmoid=sigmoid),)


def _is_size_of(weights: Array, size: Array) -> bool:
    """Whether `size` holds a single number, the N of these weights."""
    return bool(size.flat[:2].tolist() == list(weights.shape[-1:]))


def from_genes(request: Request, genotype: Genotype, genes: Array) -> Iterator[Population]:
    """A network from each row, or one from a single column."""
    with request.source.blamed():
        rows = _genotypes_as_rows(genes, genotype.length)
    genotype.check_length(rows.shape[1])
    step = 2 + AT_ONCE // genotype.length  # Two at least, or the first would seem to be alone.
    starts = range(0, len(rows), step)
    return genotype.networks(genotype.block(rows[start : start + step], start) for start in starts)


def _genotypes_as_rows(genes: Array, needed: int) -> Array:
    """Decide how an array holds genotypes of `needed` genes, and give each a row.

    >>> _genotypes_as_rows(np.zeros((6, 1)), needed=6).shape
    (1, 6)
    >>> _genotypes_as_rows(np.zeros((6, 50)), needed=6)
    Traceback (most recent call last):
    symctsn.base.errors.InputError: the array has the shape (6, 50), so its columns may be ...
    """
    shape = genes.shape
    if genes.ndim == 3 and 1 in shape[1:]:  # A stack of MATLAB's vectors.
        genes = genes.reshape(len(genes), -1)
    if genes.dtype.kind not in "iuf" or genes.ndim not in (1, 2) or not genes.size:
        cause = f"genes are real numbers in rows, not an array of {genes.dtype} and shape {shape}"
        raise InputError(f"{cause}; save a row for each genotype")
    if genes.ndim == 1 or genes.shape[1] == 1:
        genes = genes.reshape(1, -1)
    if len(genes) == needed and genes.shape[1] != needed:
        cause = f"the array has the shape {shape}, so its columns may be the genotypes"
        raise InputError(f"{cause}; transpose it, or give all the genes of a row in the order")
    return genes


def as_in_numpy(arrays: dict[str, Array], stacked: bool) -> dict[str, Array]:
    """MATLAB's arrays have two axes at least, and often count the networks along the last.

    If they were `stacked` from a struct array or from cells, they count them along the first.
    """
    check_required(arrays)
    weights = arrays.pop("weights")
    if not weights.size:
        raise InputError("the networks differ in size; save those of each size apart")
    if weights.ndim == 3 and not stacked:
        weights = _weights_by_network(weights)
    reshaped = {"weights": weights}
    for field, array in arrays.items():
        if field in _VECTORS:
            array = _vectors_by_network(field, array, weights.shape[:-1], stacked)
        elif field in _SHARED and stacked and _repeats_one_value(array):
            array = array[0]
        if field == "names":
            array = array.ravel()
        elif field in ("name", "orientation"):
            array = array.reshape(()) if array.size == 1 else array.ravel()
        reshaped[field] = array
    return reshaped


def _weights_by_network(weights: Array) -> Array:
    """Decide which axis of a stack counts the networks, and put it first.

    >>> _weights_by_network(np.zeros((3, 3, 50))).shape
    (50, 3, 3)
    """
    if len(set(weights.shape)) == 1:
        cause = f"in weights of shape {weights.shape}, any axis may count the networks"
        raise InputError(f"{cause}; save them as a struct array")
    return np.moveaxis(weights, 2, 0) if weights.shape[0] == weights.shape[1] else weights


def _vectors_by_network(field: str, array: Array, shape: tuple[int, ...], stacked: bool) -> Array:
    """Decide how biases or the like lie, and give them the `shape` that the weights call for.

    >>> _vectors_by_network("biases", np.zeros((3, 50)), (50, 3), stacked=False).shape
    (50, 3)
    """
    if stacked and array.ndim == 3 and 1 in array.shape[1:]:
        array = array.reshape(len(array), -1)
        has_one_for_all_neurons = array.shape[1] == 1
        return array.repeat(shape[-1], axis=1) if has_one_for_all_neurons else array
    if array.shape != shape:
        return array.T if array.shape == shape[::-1] else array.squeeze()
    if array.ndim == 2 and shape[0] == shape[1]:
        raise InputError(f"either axis of the {field} may count the networks; use a struct array")
    return array


def _repeats_one_value(stack: Array) -> bool:
    return stack.ndim > 1 and bool((stack == stack[0]).all())


def _stack(fields: Mapping[str, Any], labels: Array | None) -> Iterator[Population]:
    """A population in batches, since the labels of all might not fit in memory."""
    count, n = fields["biases"].shape
    whole = Population._of(**fields)
    if labels is not None and labels.shape[:1] != (count,):
        raise InputError(
            f"the labels have the shape {labels.shape}; give {count}, one for each network"
        )
    step = 1 + AT_ONCE // (n * n + n)
    for first in range(0, count, step):
        part = slice(first, first + step)
        part_labels = range(1, count + 1)[part] if labels is None else _texts(labels[part])
        yield whole._part(Population, part, labels=tuple(map(str, part_labels)))


def _texts(array: Array) -> Any:
    """Names as Python's own values."""
    if array.size > AT_ONCE:
        return array  # Too many to be right, and to unpack.
    return (np.char.decode(array, errors="replace") if array.dtype.kind == "S" else array).tolist()
