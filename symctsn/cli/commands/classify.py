"""`symctsn classify`."""

import glob
import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option
from typer.core import TyperCommand

from symctsn.base.errors import InputError, quote
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.options import text_option

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from symctsn.networks.network import Network
    from symctsn.networks.spool import Spool


class Command(TyperCommand):
    """Gives two options their three values: Typer cannot declare that for a repeatable one."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for option in self.params:
            if option.name in ("input_of", "sensors"):
                option.nargs = 3


@with_ensemble
def command(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE",
            help="Networks as .ns, .npz, .npy, .mat, JSON, lists or a table. It may be a pattern.",
        ),
    ],
    *,
    orientation: options.Orientation = None,
    inputs: Annotated[
        tuple[str, str] | None,
        text_option(
            "--input",
            "LO HI",
            "Interval of every neuron's external input. By default the file's, or zero.",
        ),
    ] = None,
    input_of: Annotated[
        list[Any] | None,
        text_option("--input-of", "NAME LO HI", "The same for one neuron. May be repeated."),
    ] = None,
    sensors: Annotated[
        list[Any] | None,
        text_option(
            "--sensor",
            "NAME LO HI",
            "A sensor's interval, which its weights add to the inputs. May be repeated.",
        ),
    ] = None,
    size: Annotated[str | None, text_option("--size", "N", "Genotype rows: the neurons.")] = None,
    order: Annotated[
        str | None,
        text_option(
            "--order", "PARTS", "Genotype rows: their parts, from tau,bias,gain,weights,id,skip:K."
        ),
    ] = None,
    scale: Annotated[
        list[str] | None,
        text_option(
            "--scale",
            "S",
            "Genotype rows: biases and weights are S times their genes (1 for none); or by part, "
            "as bias=16,weights=10,tau=0.5:10.",
        ),
    ] = None,
    decimal: Annotated[
        str | None,
        text_option(
            "--decimal",
            "MARK",
            "point or comma, if a file leaves it in doubt.",
            tab=options.offer("point", "comma"),
        ),
    ] = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    neurons: Annotated[
        bool, Option("--neurons", help="A row for each neuron, even in a table of many networks.")
    ] = False,
    against_chance: Annotated[
        bool, Option("--compare", help="Test the counts of ACTIVE neurons against the ensemble.")
    ] = False,
    ensemble: EnsembleOptions,
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """Which neurons of your own networks are stuck ON or OFF, and why.

    \b
    Examples:
      symctsn classify best.ns --input-of 1 0 10 --plot best.png
      symctsn classify run*.npz --orientation from-to --format csv
      symctsn classify neat-export.json --sensor -1 0 1
      symctsn classify genes.txt --size 3 --order tau,bias,weights --scale 16 --orientation from-to
      symctsn classify evolved.csv --compare --bias -16 16 --weight -16 16 --self-weight -16 16
    """
    from dataclasses import replace

    from symctsn.display.overview import overview
    from symctsn.model.ensemble import NO_INPUT, Ensemble
    from symctsn.model.interval import read_interval

    out = output.Output(form, plot, log=log)
    if log and not against_chance:
        raise InputError("--log is only for the picture of --compare; give that, or leave it out")
    if neurons and against_chance:
        raise InputError("--neurons and --compare print different tables; ask for them separately")
    assumed: dict[str, Any] = {
        "inputs": inputs and tuple(read_interval(inputs, "--input")),
        "input_of": _read_intervals("--input-of", input_of),
    }
    batches = _read_files(
        [file for pattern in files for file in _matches(pattern)],
        orientation=orientation,
        size=size,
        order=order,
        scale=",".join(scale) if scale else None,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        sensors=_read_intervals("--sensor", sensors),
    )
    if against_chance:
        from symctsn.networks.comparison import compare_batches

        if inputs and ensemble.input != NO_INPUT:  # Options override the file.
            ensemble = replace(ensemble, input=assumed["inputs"])
        out.emit(counts := compare_batches(batches, ensemble, **assumed))
        if out.form == "csv":  # Its columns have no place for this.
            output.note(f"note: {counts._assumed[0]}")
        return
    result = _classified(batches, ensemble, assumed)
    if ensemble != Ensemble(sigmoid=ensemble.sigmoid):
        also = "and inputs " * bool(ensemble.input != NO_INPUT or ensemble.elements)
        output.note(f"warning: the ensemble's ranges {also}are used only with --compare")
    if len(result) > 1 and out.form == "table" and not neurons:
        output.show_lines(overview(result))
    else:
        out.show(result._table())
    out.draw(result)


def _classified(
    batches: "Iterator[Sequence[Network]]", ensemble: EnsembleOptions, assumed: dict[str, Any]
) -> "Spool":
    """Nothing is printed until every file has been read, so the statuses wait in a spool."""
    from symctsn.networks.classification import classify
    from symctsn.networks.network import Population
    from symctsn.networks.spool import Spool

    doubled = False

    def classified(batch: "Sequence[Network]") -> Any:
        nonlocal doubled
        free = [batch] if isinstance(batch, Population) else [n for n in batch if not n.sigmoid]
        doubled |= ensemble.sigmoid.gain != 1 and any((each.gains != 1).any() for each in free)
        return classify(batch, sigmoid=ensemble, **assumed)

    result = Spool(map(classified, batches))
    if doubled:
        output.note("warning: --gain multiplies the gains that the networks already have")
    return result


def _read_intervals(option: str, given: list[Any] | None) -> dict[str, tuple[object, ...]]:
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
