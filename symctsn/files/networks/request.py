"""A file, and what its user says of it."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Self

from symctsn.files.networks.header import ColumnHeader, find_header
from symctsn.files.source import Source, example


@dataclass
class Request:
    """The file and the options of `read_networks`. It is all that a reader is given."""

    source: Source
    _: KW_ONLY
    orientation: str | None = None
    size: int | None = None
    order: object = None
    scale: object = None
    decimal: str | None = None
    sensors: dict[str, list[float]] = field(default_factory=dict)

    @classmethod
    def example(cls, text: str, name: str = "example.txt", **options: Any) -> Self:
        """A request for a file that holds this text, for the examples in docstrings."""
        return cls(example(text, name), **options)

    @property
    def declares_genes(self) -> bool:
        """Whether the user takes the file for bare genes."""
        return self.order is not None or self.scale is not None

    @cached_property
    def header(self) -> ColumnHeader | None:
        """The line that names a table's columns, if there is one."""
        return find_header(self.source)

    def refuse_order_and_scale(self, layout: str) -> None:
        """A file that says what its numbers are takes no order and no scale."""
        if self.declares_genes:
            cause = f"this is {layout}, not bare genes; leave out the order and scale"
            raise self.source.error(cause)
