"""What JSON and files of arrays share: a network as named fields."""

from collections.abc import Mapping
from functools import lru_cache

from symctsn.base import numbers
from symctsn.base.errors import InputError
from symctsn.files.networks.parameters import parameter_named
from symctsn.files.source import Source
from symctsn.model.orientation import ORIENTATIONS

_FIELDS = {name: name for name in ("size", "orientation", "names", "inputs", "name")}
_FIELDS |= {"labels": "name"}


@lru_cache(maxsize=256)
def field_named(key: str) -> str | None:
    """The field that a key stands for, in any letter case.

    >>> field_named("Labels"), field_named("taus"), field_named("fitness")
    ('name', 'time_constants', None)
    """
    return _FIELDS.get(key.strip().lower()) or parameter_named(key)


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
