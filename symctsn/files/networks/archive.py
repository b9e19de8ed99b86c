"""NumPy's `.npz` archives. Arrays are measured before they are unpacked, and never unpickled."""

import io
import lzma
import math
import tokenize
import zipfile
import zlib
from typing import Any

import numpy as np
from numpy.lib import format as npy

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.files.networks.records import field_named, required, settle_orientation
from symctsn.files.source import Source
from symctsn.model.network import Network, Population

MAX_UNPACKED_BYTES = 1 << 28
"""Size of an archive's contents once unpacked, with each number counted as a double."""

_DAMAGE = (  # What zipfile, its decompressors and NumPy's header parser raise.
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    tokenize.TokenError,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


def is_archive(source: Source) -> bool:
    """Whether the file is named `.npz`, or is a zip file of arrays under another name."""
    zipped = source.data.startswith(b"PK\x03\x04")
    return source.path.suffix.lower() == ".npz" or (zipped and b".npy" in source.data[:512])


def read(source: Source, orientation: str | None) -> Population | tuple[Network]:
    """One network, or a stack of them."""
    try:
        arrays = _arrays(source)
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"the archive is cut short, damaged or not an .npz ({quote(error, 60)})"
        raise source.error(f"{cause}; save it again with numpy.savez") from None
    stated = arrays.pop("orientation", None)
    orientation = settle_orientation(source, orientation, None if stated is None else str(stated))
    with source.blamed():
        required(arrays)
        size, weights = arrays.pop("size", None), arrays["weights"]
        if size is not None and size.ravel().tolist() != list(weights.shape[-1:]):
            shape = f"the weights have the shape {weights.shape}"
            raise InputError(f"the size is {quote(size)}, but {shape}; save them again")
        labels = arrays.pop("name", None)
        if weights.ndim == 3:
            if arrays.pop("inputs", None) is not None:
                source.note("ignored 'inputs', which a stack of networks does not carry")
            return Population(**arrays, orientation=orientation, labels=labels)
        for kind in arrays.keys() & {"biases", "time_constants", "gains"}:
            if 1 in arrays[kind].shape:  # A row or a column, as MATLAB keeps vectors.
                arrays[kind] = arrays[kind].ravel()
        if "inputs" in arrays and arrays["inputs"].shape != (*weights.shape[:1], 2):
            source.note("ignored 'inputs', which is not a pair (lower, upper) for each neuron")
            del arrays["inputs"]
        name = source.path.name if labels is None else labels
        return (Network(**arrays, orientation=orientation, name=name),)


def _arrays(source: Source) -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    ignored = []
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        _check_size(source, sum(member.file_size for member in archive.infolist()))
        size = 0
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            if (field := field_named(name)) is None:
                ignored.append(name)
                continue
            if field in arrays:
                raise source.error(f"two arrays hold the {field}; keep one")
            with archive.open(member) as file:
                old = npy.read_magic(file) == (1, 0)
                header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
                shape, _, dtype = header(file)
                if dtype.hasobject:
                    cause = f"{quote(name)} holds pickled Python objects, which are never loaded"
                    raise source.error(f"{cause}; save it as a plain array")
                _check_size(source, size := size + math.prod(shape) * max(dtype.itemsize, 8))
                file.seek(0)
                array = npy.read_array(file, allow_pickle=False)
            array = np.char.decode(array, errors="replace") if dtype.kind == "S" else array
            arrays[field] = array.tolist() if field in ("name", "names") else array
    source.note_ignored("array", ignored)
    return arrays


def _check_size(source: Source, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        cause = f"the archive unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB; split it"
        raise source.error(cause, kind=LimitError)
