"""MATLAB's `.mat` files, as NumPy archives. SciPy's parser can crash, so it runs in a child."""

import io
import math
import re
import struct
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.files import child

if TYPE_CHECKING:
    from symctsn.files.source import Source

_HEADER, _COMPRESSED = 128, 15
_DEEPEST = 8


def is_matlab(source: "Source") -> bool:
    """Whether the file has MATLAB's header, or is binary and named `.mat`. Some are text."""
    head, named = source.head, source.path.suffix.lower() == ".mat"
    marked = head[124:_HEADER] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") and b"\0" not in head[:4]
    return marked or head.startswith(b"MATLAB 7.3 MAT") or (named and b"\0\0" in head)


def unfold(source: "Source", most: int) -> bytes:
    """An archive of its arrays, if they take at `most` so many bytes.

    A struct's are named as in `net.weights`. Those of a struct array, or of a cell array of
    matrices, are stacked along a new first axis, and named as in `nets(:).weights`.
    """
    if source.head.startswith((b"MATLAB 7.3", b"\x89HDF")):
        raise source.error("this is MATLAB's version 7.3, which is HDF5; save it again with -v7")
    with source.blamed():
        return child.run(_archive, source.data, most)


def leaf(name: str) -> str:
    """An array's own name, without those of the structs around it."""
    return re.sub(r".*\.|\(:\)", "", name)


def _archive(data: bytes, most: int) -> bytes:
    from scipy.io import loadmat

    _check_size(_inflated(data, most), most)
    arrays: dict[str, Any] = {}
    size = 0
    variables = loadmat(io.BytesIO(data))  # type: ignore[arg-type]
    for variable, value in variables.items():
        for name, array in () if variable.startswith("__") else _arrays(variable, value, most, 0):
            _check_size(size := size + array.nbytes, most)
            arrays[f" {name}"] = array  # The space keeps it from being an argument's name.
    np.savez(buffer := io.BytesIO(), **arrays)
    return buffer.getvalue()


def _inflated(data: bytes, most: int) -> int:
    """The size of the compressed variables once unpacked, as far as `most`."""
    order = {b"IM": "<", b"MI": ">"}.get(data[126:_HEADER])
    at, total = _HEADER, 0
    while order and at + 8 <= len(data) and total <= most:
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind == _COMPRESSED:
            total += len(zlib.decompressobj().decompress(data[at + 8 : at + 8 + size], most + 1))
        at += 8 + size
    return total


def _arrays(name: str, value: Any, most: int, depth: int) -> Iterator[tuple[str, NDArray[Any]]]:
    if depth > _DEEPEST:
        raise InputError(f"{quote(name)} is nested too deeply to be networks; save them alone")
    if hasattr(value, "toarray"):
        _check_size(8 * math.prod(value.shape), most)
        value = value.toarray()
    if not isinstance(value, np.ndarray) or not value.size:
        return
    if value.dtype.kind == "U":
        yield name, np.char.strip(value)
    elif not value.dtype.hasobject:
        yield name, value
    elif value.size == 1:
        for suffix, member in _members(value.flat[0]):
            yield from _arrays(name + suffix, member, most, depth + 1)
    else:
        stacks: dict[str, list[NDArray[Any]]] = {}
        for item in value.ravel(order="F"):
            for suffix, member in _members(item):
                for key, array in _arrays(f"{name}(:){suffix}", member, most, depth + 1):
                    stacks.setdefault(key, []).append(array)
        for key, arrays in stacks.items():
            even = len(arrays) == value.size and len({each.shape for each in arrays}) == 1
            yield key, np.array(arrays) if even else np.empty(0)


def _members(item: Any) -> list[tuple[str, Any]]:
    """The fields of a struct, or the content of a cell."""
    if isinstance(item, np.void):
        return [(f".{field}", item[field]) for field in item.dtype.names or ()]
    return [("", item)]


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise LimitError(f"the file unpacks past the limit of {most >> 20} MiB; split it")
