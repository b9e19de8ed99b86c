"""What JSON and files of arrays share: a network as named fields."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.files.networks.parameters import parameter_named
from symctsn.files.source import Source
from symctsn.model.orientation import ORIENTATIONS
from symctsn.sigmoids.sigmoid import Sigmoid

FORMAT_VERSION = 2
"""The newest version of both formats. Version 2 adds what a whole population shares."""

ARCHIVE_VERSION = "symctsn_format"
"""The array that holds an archive's version. An archive without it is of version 1."""

SIGMOID_KEYS = ("sigmoid", "sigmoid_gain", "sigmoid_range")
"""From version 2 on, these give the sigmoid of all the networks."""

_FIELDS = {name: name for name in ("size", "orientation", "names", "inputs", "name")}
_FIELDS |= {"labels": "name"}


@lru_cache(maxsize=256)
def field_named(key: str) -> str | None:
    """The field that a key stands for, in any letter case.

    >>> field_named("Labels"), field_named("taus"), field_named("fitness")
    ('name', 'time_constants', None)
    """
    return _FIELDS.get(key.strip().lower()) or parameter_named(key)


def read_version(version: object) -> int:
    """A file's version, if this release knows it."""
    for known in range(1, FORMAT_VERSION + 1):
        if version in (known, str(known)):
            return known
    raise InputError(
        f"format version {quote(version)} is unknown; this release reads 1 and {FORMAT_VERSION}, "
        "so upgrade symctsn"
    )


def read_stated_sigmoid(version: int, fields: Mapping[str, Any]) -> Sigmoid | None:
    """The sigmoid that the `SIGMOID_KEYS` give. Its form is a name, and never a formula."""
    if version == 1:
        return None
    form, gain, span = map(fields.get, SIGMOID_KEYS)
    if form is None:
        raise InputError(f"format version {version} needs the name of a 'sigmoid'; add one")
    return Sigmoid(form, 1 if gain is None else gain, span)


def check_required(fields: Mapping[str, object]) -> None:
    """Refuse a network without weights or biases."""
    for name in ("weights", "biases"):
        if fields.get(name) is None:
            raise InputError(f"{name!r} is missing; a network needs 'weights' and 'biases'")


def settle_orientation(source: Source, given: str | None, stated: object) -> str:
    """The orientation that the file has `stated`, or else the one `given`."""
    with source.blamed():
        fixed = None if stated is None else numbers.choice(stated, "orientation", ORIENTATIONS)
    return source.orientation(given, fixed, "the file states")
