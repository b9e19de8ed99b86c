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

_HEADER_BYTES = 128
_HEADER_ENDS = (b"\0\1IM", b"\1\0MI", b"\0\2IM")  # The version, and the order of the bytes.
_COMPRESSED = 15  # The tag of a compressed variable.
_DEEPEST = 8


def is_matlab(source: "Source") -> bool:
    r"""Whether the file has MATLAB's header, or is binary and named `.mat`.

    Version 4 has no header, and `save -ascii` writes text under the same suffix.

    >>> from symctsn.files.source import example
    >>> is_matlab(example("\0\0\0\0\1", "genes.mat")), is_matlab(example("0.5 1", "genes.mat"))
    (True, False)
    """
    head = source.head
    has_header = head[124:_HEADER_BYTES] in _HEADER_ENDS and b"\0" not in head[:4]
    if has_header or head.startswith(b"MATLAB 7.3 MAT"):
        return True
    return source.path.suffix.lower() == ".mat" and b"\0\0" in head


def check_unpacked(size: int, most: int) -> None:
    """Refuse a file of arrays, MATLAB's or NumPy's, that unpacks to more than `most` bytes."""
    if size > most:
        raise LimitError(f"the file unpacks past the limit of {most >> 20} MiB; split it")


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

    check_unpacked(_inflated_size(data, most), most)
    arrays: dict[str, Any] = {}
    size = 0
    variables = loadmat(io.BytesIO(data))  # type: ignore[arg-type]
    for variable, value in variables.items():
        if variable.startswith("__"):  # SciPy's own, such as the header.
            continue
        for name, array in _arrays(variable, value, most, depth=0):
            size += array.nbytes
            check_unpacked(size, most)
            arrays[f" {name}"] = array  # The space keeps it from being an argument's name.
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def _inflated_size(data: bytes, most: int) -> int:
    """The size of the compressed variables once unpacked, as far as `most`."""
    order = {b"IM": "<", b"MI": ">"}.get(data[126:_HEADER_BYTES])
    at, total = _HEADER_BYTES, 0
    while order and at + 8 <= len(data) and total <= most:
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind == _COMPRESSED:
            total += len(zlib.decompressobj().decompress(data[at + 8 : at + 8 + size], most + 1))
        at += 8 + size
    return total


def _arrays(name: str, value: Any, most: int, depth: int) -> Iterator[tuple[str, NDArray[Any]]]:
    """The plain arrays in a value, by name. What cannot be stacked gives an empty one."""
    if depth > _DEEPEST:
        raise InputError(f"{quote(name)} is nested too deeply to be networks; save them alone")
    if hasattr(value, "toarray"):
        check_unpacked(8 * math.prod(value.shape), most)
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
            can_stack = len(arrays) == value.size and len({array.shape for array in arrays}) == 1
            yield key, np.array(arrays) if can_stack else np.empty(0)


def _members(item: Any) -> list[tuple[str, Any]]:
    """The fields of a struct, or the content of a cell."""
    if isinstance(item, np.void):
        return [(f".{field}", item[field]) for field in item.dtype.names or ()]
    return [("", item)]
