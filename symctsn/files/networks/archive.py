"""Files of arrays: `.npz`, `.npy` and `.mat`. Each is measured first, and never unpickled."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO

import numpy as np
from numpy.lib import format as npy

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import listed
from symctsn.files import child, matlab
from symctsn.files.networks.arrays import Array, as_in_numpy, from_fields, from_genes
from symctsn.files.networks.genotypes import GENES, Genotype
from symctsn.files.networks.records import field_named
from symctsn.files.networks.request import Request
from symctsn.files.source import Source
from symctsn.model.network import Network

MAX_UNPACKED_BYTES = 1 << 28
"""Size of an archive's contents once unpacked, with each number counted as a double."""

MAX_MEMBERS = 100_000
"""Arrays in an archive."""

ZIP = b"PK\x03\x04"

_DAMAGE = (  # What zipfile, its decompressor and NumPy's header parser raise.
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


def claims(request: Request) -> bool:
    """Whether the file is named `.npz`, or is a file of arrays under any name."""
    source = request.source
    zipped = source.head.startswith(ZIP) and b".npy" in source.head[:512]
    named = source.path.suffix.lower() == ".npz"
    return named or zipped or source.head.startswith(npy.MAGIC_PREFIX) or matlab.is_matlab(source)


def read(request: Request) -> Iterator[Sequence[Network]]:
    """The networks of the arrays that are named as parameters, or else of an array of genes."""
    source = request.source
    check_packed(source)
    if source.head.startswith(npy.MAGIC_PREFIX):
        genotype = Genotype(request, "this is a lone .npy array, without names")
        with _undamaged(source, ".npy"):
            genes = _load(source, io.BytesIO(source.data), "the array")
        return from_genes(request, genotype, genes)
    from_matlab = not source.head.startswith(ZIP) and matlab.is_matlab(source)
    data = matlab.unfold(source, MAX_UNPACKED_BYTES) if from_matlab else source.data
    with _undamaged(source, ".npz"), _opened(source, data) as archive:
        members = [
            (each.filename.removesuffix(".npy").strip(), each) for each in archive.infolist()
        ]
        own = matlab.leaf if from_matlab else str
        fields = [(field_named(own(name)), name, member) for name, member in members]
        named = {"weights", "biases"} & {field for field, _, _ in fields}
        if not named or (request.declared and len(named) == 1):
            genotype = Genotype(request, "found no arrays named 'weights' and 'biases'")
            return from_genes(request, genotype, _genes(source, archive, dict(members), genotype))
        request.refuse_declaration("an archive of weights and biases")
        arrays: dict[str, Array] = {}
        size = 0
        for field, name, member in fields:
            if field in arrays:
                raise source.error(f"two arrays hold the {field}; keep one")
            if field is not None:
                with archive.open(member) as file:
                    arrays[field] = _load(source, file, quote(name), size)
                size += arrays[field].size * max(arrays[field].itemsize, 8)
    source.note_ignored("array", [name for field, name, _ in fields if field is None])
    if from_matlab:
        stacked = any(field == "weights" and "(:)" in name for field, name, _ in fields)
        with source.blamed():
            arrays = as_in_numpy(arrays, stacked)
    return from_fields(request, arrays)


def check_packed(source: Source) -> None:
    """Refuse a packed file that is too large even to list."""
    _check_size(source, source.size * 15 // 16)
    if source.head.startswith(ZIP) and source.data.count(b"PK\x01\x02") > MAX_MEMBERS:
        cause = f"the archive is past the limit of {MAX_MEMBERS:,} members; stack its arrays"
        raise source.error(cause, kind=LimitError)


@contextmanager
def _undamaged(source: Source, suffix: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy's, about old headers.
            yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"the file is cut short, damaged or not an {suffix} ({quote(error, 60)})"
        raise source.error(f"{cause}; save it again with NumPy") from None


def _opened(source: Source, data: bytes) -> zipfile.ZipFile:
    members = (archive := zipfile.ZipFile(io.BytesIO(data))).infolist()
    _check_size(source, sum(member.file_size for member in members))
    if all(each.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in members):
        return archive
    with source.blamed():  # Python unpacks the other kinds without a bound.
        return zipfile.ZipFile(io.BytesIO(child.run(_stored, data)))


def _stored(data: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member in old.infolist():
            new.writestr(member.filename, old.read(member))
    return buffer.getvalue()


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[np.generic]]:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return shape, dtype


def _load(source: Source, file: IO[bytes], name: str, before: int = 0) -> Array:
    shape, dtype = _header(file)
    if dtype.hasobject:
        cause = f"{name} holds pickled Python objects, which are never loaded"
        raise source.error(f"{cause}; save it as a plain array")
    _check_size(source, before + math.prod(shape) * max(dtype.itemsize, 8))
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _genes(
    source: Source,
    archive: zipfile.ZipFile,
    members: dict[str, zipfile.ZipInfo],
    genotype: Genotype,
) -> Array:
    """The array that is named as genes, or else the only one that is large enough."""

    def large(name: str) -> bool:
        with archive.open(members[name]) as file:
            shape, dtype = _header(file)
        return dtype.kind in "iuf" and math.prod(shape) >= genotype.length

    names = [name for name in members if GENES.fullmatch(matlab.leaf(name))]
    names = names or list(filter(large, members)) or list(members)
    if len(names) != 1:
        cause = f"cannot tell which array holds the genes ({listed(names) or 'there are none'})"
        raise source.error(f"{cause}; save it alone, or name it 'genes'")
    source.note_ignored("array", [name for name in members if name != names[0]])
    with archive.open(members[names[0]]) as file:
        return _load(source, file, quote(names[0]))


def _check_size(source: Source, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        cause = f"the file unpacks past the limit of {MAX_UNPACKED_BYTES >> 20} MiB; split it"
        raise source.error(cause, kind=LimitError)
