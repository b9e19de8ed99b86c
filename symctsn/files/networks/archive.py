"""Files of arrays: `.npz`, `.npy` and `.mat`. Each is measured first, and never unpickled."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, NamedTuple

import numpy as np
from numpy.lib import format as npy

from symctsn.base.errors import InputError, LimitError, quote
from symctsn.base.text import listed
from symctsn.files import child, matlab
from symctsn.files.networks.arrays import Array, as_in_numpy, from_fields, from_genes
from symctsn.files.networks.genotypes import GENES, Genotype
from symctsn.files.networks.records import ARCHIVE_VERSION, SIGMOID_KEYS, field_named
from symctsn.files.networks.request import Request
from symctsn.files.source import Source
from symctsn.networks.network import Network

MAX_UNPACKED_BYTES = 1 << 28
"""Size of an archive's contents once unpacked, with each number counted as a double."""

MAX_MEMBERS = 100_000
"""Arrays in an archive."""

ZIP = b"PK\x03\x04"
_ZIP_MEMBER = b"PK\x01\x02"  # How each entry of a zip file's directory starts.

_VERSIONED = (ARCHIVE_VERSION, *SIGMOID_KEYS)  # These are fields only if there is a version.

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


class _Member(NamedTuple):
    """An array in an archive, and the field of a network that its name stands for."""

    name: str
    field: str | None
    entry: zipfile.ZipInfo


def is_file_of_arrays(request: Request) -> bool:
    r"""Whether the file is named `.npz`, or is a file of arrays under any name.

    >>> is_file_of_arrays(Request.example("PK\x03\x04...weights.npy...", "best.dat"))
    True
    >>> is_file_of_arrays(Request.example("PK\x03\x04...table.csv...", "runs.zip"))
    False
    """
    source = request.source
    is_npz = source.head.startswith(ZIP) and b".npy" in source.head[:512]
    is_npy = source.head.startswith(npy.MAGIC_PREFIX)
    return source.path.suffix.lower() == ".npz" or is_npz or is_npy or matlab.is_matlab(source)


def read(request: Request) -> Iterator[Sequence[Network]]:
    """The networks of the arrays that are named as parameters, or else of an array of genes."""
    source = request.source
    check_packed(source)
    if source.head.startswith(npy.MAGIC_PREFIX):
        genotype = Genotype(request, "this is a lone .npy array, without names")
        with _refusing_damage(source, ".npy"):
            genes = _load(source, io.BytesIO(source.data), "the array")
        return from_genes(request, genotype, genes)
    from_matlab = not source.head.startswith(ZIP) and matlab.is_matlab(source)
    data = matlab.unfold(source, MAX_UNPACKED_BYTES) if from_matlab else source.data
    with _refusing_damage(source, ".npz"), _open_archive(source, data) as archive:
        members = [_describe(entry, from_matlab) for entry in archive.infolist()]
        if any(member.name == ARCHIVE_VERSION for member in members):
            members = [m._replace(field=m.name) if m.name in _VERSIONED else m for m in members]
        if _holds_genes({member.field for member in members}, request.declares_genes):
            genotype = Genotype(request, "found no arrays named 'weights' and 'biases'")
            return from_genes(request, genotype, _load_genes(source, archive, members, genotype))
        request.refuse_order_and_scale("an archive of weights and biases")
        arrays = _load_fields(source, archive, members)
    source.note_ignored("array", [member.name for member in members if member.field is None])
    if from_matlab:
        stacked = any(member.field == "weights" and "(:)" in member.name for member in members)
        with source.blamed():
            arrays = as_in_numpy(arrays, stacked)
    return from_fields(request, arrays)


def _describe(entry: zipfile.ZipInfo, from_matlab: bool) -> _Member:
    name = entry.filename.removesuffix(".npy").strip()
    return _Member(name, field_named(matlab.leaf(name) if from_matlab else name), entry)


def _holds_genes(fields: set[str | None], declares_genes: bool) -> bool:
    """Whether arrays with these fields are genes. A lone `w` or `theta` is, if the user says so.

    >>> _holds_genes({"weights"}, declares_genes=True)
    True
    >>> _holds_genes({"weights", "biases"}, declares_genes=True)
    False
    """
    present = fields & {"weights", "biases"}
    return not present or (declares_genes and len(present) == 1)


def _load_fields(
    source: Source, archive: zipfile.ZipFile, members: list[_Member]
) -> dict[str, Array]:
    arrays: dict[str, Array] = {}
    size = 0
    for name, field, entry in members:
        if field is None:
            continue
        if field in arrays:
            raise source.error(f"two arrays hold the {field}; keep one")
        with archive.open(entry) as file:
            array = arrays[field] = _load(source, file, quote(name), before=size)
        size += _unpacked_size(array.shape, array.dtype)
    return arrays


def _load_genes(
    source: Source, archive: zipfile.ZipFile, members: list[_Member], genotype: Genotype
) -> Array:
    entries = {member.name: member.entry for member in members}

    def is_large_enough(name: str) -> bool:
        with archive.open(entries[name]) as file:
            shape, dtype = _header(file)
        return dtype.kind in "iuf" and math.prod(shape) >= genotype.length

    names = _arrays_that_may_be_genes(list(entries), is_large_enough)
    if len(names) != 1:
        cause = f"cannot tell which array holds the genes ({listed(names) or 'there are none'})"
        raise source.error(f"{cause}; save it alone, or name it 'genes'")
    source.note_ignored("array", [name for name in entries if name != names[0]])
    with archive.open(entries[names[0]]) as file:
        return _load(source, file, quote(names[0]))


def _arrays_that_may_be_genes(
    names: list[str], is_large_enough: Callable[[str], bool]
) -> list[str]:
    """Those that are named as genes; or else those that are large enough; or else all.

    >>> _arrays_that_may_be_genes(["fitness", "run.pop"], lambda name: True)
    ['run.pop']
    >>> _arrays_that_may_be_genes(["seed", "x"], lambda name: name == "x")
    ['x']
    """
    named = [name for name in names if GENES.fullmatch(matlab.leaf(name))]
    return named or list(filter(is_large_enough, names)) or names


def check_packed(source: Source) -> None:
    """Refuse a packed file that is too large even to list."""
    _check_size(source, source.size * 15 // 16)  # The rest is allowed for its headers.
    if source.head.startswith(ZIP) and source.data.count(_ZIP_MEMBER) > MAX_MEMBERS:
        cause = f"the archive is past the limit of {MAX_MEMBERS:,} members; stack its arrays"
        raise source.error(cause, kind=LimitError)


@contextmanager
def _refusing_damage(source: Source, suffix: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # NumPy's, about old headers.
            yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"the file is cut short, damaged or not an {suffix} ({quote(error, 60)})"
        raise source.error(f"{cause}; save it again with NumPy") from None


def _open_archive(source: Source, data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = archive.infolist()
    _check_size(source, sum(entry.file_size for entry in entries))
    if all(entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
        return archive
    with source.blamed():  # Python unpacks the other kinds without a bound.
        return zipfile.ZipFile(io.BytesIO(child.run(_uncompressed, data)))


def _uncompressed(data: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for entry in old.infolist():
            new.writestr(entry.filename, old.read(entry))
    return buffer.getvalue()


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[np.generic]]:
    if npy.read_magic(file) == (1, 0):
        shape, _, dtype = npy.read_array_header_1_0(file)
    else:
        shape, _, dtype = npy.read_array_header_2_0(file)
    return shape, dtype


def _load(source: Source, file: IO[bytes], name: str, before: int = 0) -> Array:
    """One array, if it fits beside the bytes that were loaded `before`."""
    shape, dtype = _header(file)
    if dtype.hasobject:
        cause = f"{name} holds pickled Python objects, which are never loaded"
        raise source.error(f"{cause}; save it as a plain array")
    _check_size(source, before + _unpacked_size(shape, dtype))
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _unpacked_size(shape: tuple[int, ...], dtype: np.dtype[np.generic]) -> int:
    """The bytes of an array, with each number counted as a double."""
    return math.prod(shape) * max(dtype.itemsize, 8)


def _check_size(source: Source, size: int) -> None:
    with source.blamed():
        matlab.check_unpacked(size, MAX_UNPACKED_BYTES)
