"""Write drawn networks as an archive or as JSON, both of format version 2."""

import json
import os
from pathlib import Path
from typing import IO, Any

import numpy as np

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.base.progress import track
from symctsn.files.networks.archive import MAX_UNPACKED_BYTES
from symctsn.files.networks.records import ARCHIVE_VERSION, FORMAT_VERSION
from symctsn.networks.network import Population

MAX_NUMBERS = MAX_UNPACKED_BYTES // 9
"""In one file. Either kind then stays within what `read_networks` takes."""

_FIELDS = ("weights", "biases", "time_constants")


def check_name(path: Path) -> None:
    """Refuse a name that tells neither format."""
    if path.suffix.lower() not in (".npz", ".json"):
        raise InputError(f"cannot tell the format of {path}; end its name with .npz or .json")


def save(population: Population, path: Path) -> None:
    """Write a population from `draw`. A file that is there stays until the new one is whole."""
    write = _write_archive if path.suffix.lower() == ".npz" else _write_json
    target = path.resolve()
    unfinished = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with unfinished.open("xb") as file:
            write(population, file)
        unfinished.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another file") from None
    finally:
        unfinished.unlink(missing_ok=True)


def _shared(population: Population) -> dict[str, Any]:
    """What all the networks have. The sigmoid's numbers are text, so that they stay exact."""
    sigmoid = population.sigmoid
    assert sigmoid is not None
    shared = {
        "orientation": "to-from",
        "names": population.names,
        "inputs": population.inputs.tolist(),
        "sigmoid": sigmoid.form,
        "sigmoid_gain": numbers.plain(sigmoid.gain),
    }
    if sigmoid.range:
        shared["sigmoid_range"] = [numbers.plain(limit) for limit in sigmoid.range]
    return shared


def _write_archive(population: Population, file: IO[bytes]) -> None:
    arrays = {name: getattr(population, name) for name in _FIELDS}
    arrays[ARCHIVE_VERSION] = FORMAT_VERSION
    np.savez(file, **_shared(population), **arrays)


def _write_json(population: Population, file: IO[bytes]) -> None:
    """A line for what is shared, and one for each network."""
    head = json.dumps({"format_version": FORMAT_VERSION, **_shared(population)})
    file.write(f'{head.removesuffix("}")},\n"networks": ['.encode())
    for index in track(range(len(population)), "writing networks"):
        record = {name: getattr(population, name)[index].tolist() for name in _FIELDS}
        file.write(b",\n" if index else b"\n")
        file.write(json.dumps(record).encode())
    file.write(b"\n]}\n")
