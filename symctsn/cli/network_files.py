"""Files of networks, and the options that say how to read them."""

import glob
import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer.core import TyperCommand

from symctsn.base.errors import InputError, quote
from symctsn.cli import options
from symctsn.cli.options import offer, spread, text_option

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from symctsn.networks.network import Network


class Command(TyperCommand):
    """Gives two options their three values: Typer cannot declare that for a repeatable one."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for option in self.params:
            if option.name in ("input_of", "sensors"):
                option.nargs = 3


class ReadingOptions(NamedTuple):
    """The arguments of `read_networks`."""

    orientation: options.Orientation = None
    sensors: Annotated[
        list[Any] | None,
        text_option(
            "--sensor",
            "NAME LO HI",
            "A sensor's interval, which its weights add to the inputs. May be repeated.",
        ),
    ] = None
    size: Annotated[str | None, text_option("--size", "N", "Genotype rows: the neurons.")] = None
    order: Annotated[
        str | None,
        text_option(
            "--order", "PARTS", "Genotype rows: their parts, from tau,bias,gain,weights,id,skip:K."
        ),
    ] = None
    scale: Annotated[
        list[str] | None,
        text_option(
            "--scale",
            "S",
            "Genotype rows: biases and weights are S times their genes (1 for none); or by part, "
            "as bias=16,weights=10,tau=0.5:10.",
        ),
    ] = None
    decimal: Annotated[
        str | None,
        text_option(
            "--decimal",
            "MARK",
            "point or comma, if a file leaves it in doubt.",
            tab=offer("point", "comma"),
        ),
    ] = None
    encoding: options.Encoding = None
    sheet: options.Sheet = None

    def batches(self, patterns: "Sequence[Path]") -> "Iterator[Sequence[Network]]":
        """The networks of every file that some names or patterns match."""
        settings = self._asdict()
        settings["scale"] = ",".join(self.scale) if self.scale else None
        settings["sensors"] = read_intervals("--sensor", self.sensors)
        return _read_files([file for name in patterns for file in _matches(name)], **settings)


with_reading = spread("reading", ReadingOptions)


def read_intervals(option: str, given: list[Any] | None) -> dict[str, tuple[object, ...]]:
    """The intervals, by name, of a repeated option NAME LO HI."""
    from symctsn.files.table import tidy
    from symctsn.model.interval import read_interval

    intervals: dict[str, tuple[object, ...]] = {}
    for name, *ends in given or []:
        if tidy(name) in intervals:
            raise InputError(f"{option} names {quote(name)} twice; give it one interval")
        intervals[tidy(name)] = tuple(read_interval(ends, f"{option} {quote(name)}"))
    return intervals


def _matches(pattern: Path) -> list[Path]:
    """The files that a pattern such as `*.ns` names, since a Windows shell does not expand it."""
    if not os.path.lexists(pattern):
        for text in (str(pattern), str(pattern).replace("[", "[[]")):  # A folder may be `run[1]`.
            if found := sorted(filter(os.path.isfile, glob.glob(text))):
                return [*map(Path, found)]
    return [pattern]


def _read_files(files: list[Path], **settings: Any) -> "Iterator[Sequence[Network]]":
    """Every file's networks. With several files, each network's name starts with its file's."""
    from symctsn.base.progress import track
    from symctsn.files.networks import read_batches

    namesakes = Counter(file.name for file in files)
    for file in track(files, "files"):
        prefix = file.name if namesakes[file.name] == 1 else str(file)
        for batch in read_batches(file, **settings):
            yield _renamed(batch, file, prefix) if len(files) > 1 else batch


def _renamed(found: "Sequence[Network]", file: Path, prefix: str) -> "Sequence[Network]":
    from symctsn.networks.network import Population

    def name(own: str | None) -> str:
        return prefix if own == file.name else f"{prefix}:{own}"

    if isinstance(found, Population):
        return found._with(labels=tuple(map(name, found.labels)))
    return [each._with(name=name(each.name)) for each in found]
