"""Networks from named arrays: their parameters, or their genes."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symctsn.base.errors import InputError, quote
from symctsn.files.cells import AT_ONCE
from symctsn.files.networks.genotypes import Genotype
from symctsn.files.networks.records import required, settle_orientation
from symctsn.files.networks.request import Request
from symctsn.model.network import Network, Population
from symctsn.model.parameters import Owned, read_parameters

Array = NDArray[Any]

_VECTORS = ("biases", "time_constants", "gains")


def from_fields(request: Request, arrays: dict[str, Any]) -> Iterator[Population | tuple[Network]]:
    """One network, or a stack of them."""
    source, stated = request.source, arrays.pop("orientation", None)
    stated = None if stated is None else str(_texts(stated))
    orientation = settle_orientation(source, request.orientation, stated)
    with source.blamed():
        required(arrays)
        size, weights = arrays.pop("size", None), arrays["weights"]
        if size is not None and size.flat[:2].tolist() != list(weights.shape[-1:]):
            shape = f"the weights have the shape {weights.shape}"
            raise InputError(f"the size is {quote(size)}, but {shape}; save them again")
        arrays["weights"], labels = weights.view(Owned), arrays.pop("name", None)
        arrays["names"] = _texts(arrays["names"]) if "names" in arrays else None
        if weights.ndim == 3:
            if arrays.pop("inputs", None) is not None:
                source.note("ignored 'inputs', which a stack of networks does not carry")
            given = dict.fromkeys(_VECTORS) | arrays
            yield from _stack(read_parameters(**given, orientation=orientation, axes=3), labels)
            return
        for kind in arrays.keys() & _VECTORS:
            if 1 in arrays[kind].shape:  # A row or a column, as MATLAB keeps vectors.
                arrays[kind] = arrays[kind].ravel()
        if "inputs" in arrays and arrays["inputs"].shape != (*weights.shape[:1], 2):
            source.note("ignored 'inputs', which is not a pair (lower, upper) for each neuron")
            del arrays["inputs"]
        name = source.path.name if labels is None else _texts(labels)
        yield (Network(**arrays, orientation=orientation, name=name),)


def from_genes(request: Request, genotype: Genotype, genes: Array) -> Iterator[Population]:
    """A network from each row, or one from a single column."""
    source, shape, needed = request.source, genes.shape, genotype.length
    genes = genes.reshape(len(genes), -1) if genes.ndim == 3 and shape[1:].count(1) else genes
    if genes.dtype.kind not in "iuf" or genes.ndim not in (1, 2) or not genes.size:
        cause = f"genes are real numbers in rows, not an array of {genes.dtype} and shape {shape}"
        raise source.error(f"{cause}; save a row for each genotype")
    rows = genes.reshape(1, -1) if genes.shape[1:] in ((), (1,)) else genes
    if len(rows) == needed != rows.shape[1]:
        cause = f"the array has the shape {shape}, so its columns may be the genotypes"
        raise source.error(f"{cause}; transpose it, or give all the genes of a row in the order")
    genotype.check_length(rows.shape[1])
    step = 2 + AT_ONCE // needed
    firsts = range(0, len(rows), step)
    return genotype.networks(genotype.block(rows[at : at + step], at) for at in firsts)


def as_in_numpy(arrays: dict[str, Array], stacked: bool) -> dict[str, Array]:
    """MATLAB's arrays have two axes at least, and often count the networks along the last.

    If they were `stacked` from a struct array or from cells, they count them along the first.
    """
    required(arrays)
    weights = arrays.pop("weights")
    if not weights.size:
        raise InputError("the networks differ in size; save those of each size apart")
    if weights.ndim == 3 and not stacked:
        if len(set(weights.shape)) == 1:
            cause = f"in weights of shape {weights.shape}, any axis may count the networks"
            raise InputError(f"{cause}; save them as a struct array")
        weights = np.moveaxis(weights, 2, 0) if weights.shape[0] == weights.shape[1] else weights
    shape, found = weights.shape[:-1], {"weights": weights}
    for field, array in arrays.items():
        if field in _VECTORS and array.ndim == 3 and 1 in array.shape[1:] and stacked:
            array = array.reshape(len(array), -1)
            array = array.repeat(shape[-1], axis=1) if array.shape[1] == 1 else array
        elif field in _VECTORS and array.shape != shape:
            array = array.T if array.shape == shape[::-1] else array.squeeze()
        elif field in _VECTORS and shape == shape[::-1] and array.ndim == 2:
            raise InputError(
                f"either axis of the {field} may count the networks; use a struct array"
            )
        elif field in ("names", "size", "orientation") and stacked and array.ndim > 1:
            array = array[0] if (array == array[0]).all() else array
        if field in ("names", "name", "orientation"):
            array = array.ravel() if field == "names" or array.size > 1 else array.reshape(())
        found[field] = array
    return found


def _stack(fields: Mapping[str, Any], labels: Array | None) -> Iterator[Population]:
    """A population in batches, since the labels of all might not fit in memory."""
    (count, n), whole = fields["biases"].shape, Population._of(**fields)
    if labels is not None and labels.shape[:1] != (count,):
        raise InputError(
            f"the labels have the shape {labels.shape}; give {count}, one for each network"
        )
    step = 1 + AT_ONCE // (n * n + n)
    for first in range(0, count, step):
        part = slice(first, first + step)
        own = range(1, count + 1)[part] if labels is None else _texts(labels[part])
        yield whole._part(Population, part, labels=tuple(map(str, own)))


def _texts(array: Array) -> Any:
    """Names as Python's own values."""
    if array.size > AT_ONCE:
        return array  # Too many to be right, and to unpack.
    return (np.char.decode(array, errors="replace") if array.dtype.kind == "S" else array).tolist()
