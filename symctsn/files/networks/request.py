"""A file, and what its user says of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from symctsn.base.errors import InputError, quote
from symctsn.files import table
from symctsn.files.networks.header import Header, find_header
from symctsn.files.source import Source
from symctsn.model.interval import read_interval


@dataclass
class Request:
    """The arguments of `read_networks`."""

    source: Source
    orientation: str | None
    size: int | None
    order: object
    scale: object
    decimal: str | None
    sensors: dict[str, list[float]]

    @property
    def declared(self) -> bool:
        """Whether the user takes the file for bare genes."""
        return self.order is not None or self.scale is not None

    @cached_property
    def header(self) -> Header | None:
        """The line that names a table's columns, if there is one."""
        return find_header(self.source)

    def refuse_declaration(self, layout: str) -> None:
        """A file that says what its numbers are takes no order and no scale."""
        if self.declared:
            cause = f"this is {layout}, not bare genes; leave out the order and scale"
            raise self.source.error(cause)


def read_sensors(given: object) -> dict[str, list[float]]:
    """A user's interval for each sensor."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"sensors must map names to pairs (lower, upper), not {quote(given)}")
    return {
        table.tidy(str(name)): [*map(float, read_interval(ends, f"the sensor {quote(name)}"))]
        for name, ends in (given or {}).items()
    }
