"""`symctsn classify`."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.network_files import Command, ReadingOptions, read_intervals, with_reading
from symctsn.cli.options import text_option

if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from symctsn.networks.network import Network
    from symctsn.networks.spool import Spool
    from symctsn.networks.statuses import Classifications

__all__ = ["Command", "command"]


@with_ensemble
@with_reading
def command(
    files: Annotated[
        list[Path],
        Argument(
            metavar="FILE",
            help="Networks as .ns, .npz, .npy, .mat, JSON, lists or a table. It may be a pattern.",
        ),
    ],
    *,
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
    reading: ReadingOptions,
    neurons: Annotated[
        bool, Option("--neurons", help="A row for each neuron, even in a table of many networks.")
    ] = False,
    against_chance: Annotated[
        bool, Option("--compare", help="Test the counts of ACTIVE neurons against the ensemble.")
    ] = False,
    equilibria: Annotated[
        bool, Option("--equilibria", help="Count each network's equilibria, and the stable ones.")
    ] = False,
    at_input: options.AtInput = None,
    ensemble: EnsembleOptions,
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """Which neurons of your own networks are stuck ON or OFF, and why.

    \b
    Examples:
      symctsn classify best.ns --input-of 1 0 10 --plot best.png
      symctsn classify best.ns --equilibria
      symctsn classify run*.npz --orientation from-to --format csv
      symctsn classify neat-export.json --sensor -1 0 1
      symctsn classify genes.txt --size 3 --order tau,bias,weights --scale 16 --orientation from-to
      symctsn classify evolved.csv --compare --bias -16 16 --weight -16 16 --self-weight -16 16
    """
    from dataclasses import replace

    from symctsn.display.overview import overview
    from symctsn.model.ensemble import NO_INPUT, Ensemble, has_clamps
    from symctsn.model.interval import read_interval

    out = output.Output(form, plot, log=log)
    if log and not against_chance:
        raise InputError("--log is only for the picture of --compare; give that, or leave it out")
    if neurons and against_chance:
        raise InputError("--neurons and --compare print different tables; ask for them separately")
    if equilibria and against_chance:
        raise InputError(
            "--equilibria and --compare print different tables; ask for them separately"
        )
    if at_input is not None and not equilibria:
        raise InputError("--at-input is only for --equilibria; give that, or use --input")
    if has_clamps(ensemble) and not against_chance:
        raise InputError(
            "a clamp is part of the ensemble, which only --compare uses, and it does not change "
            "your networks; to hold one of their neurons, give it a large input with --input-of"
        )
    if ensemble.center_crossing and not against_chance:
        raise InputError(
            "center-crossing is part of the ensemble, which only --compare uses, and it does not "
            "change your networks' biases; give --compare, or leave it out"
        )
    assumed: dict[str, Any] = {
        "inputs": inputs and tuple(read_interval(inputs, "--input")),
        "input_of": read_intervals("--input-of", input_of),
    }
    batches = reading.batches(files)
    if against_chance:
        from symctsn.networks.comparison import compare_batches

        if inputs and ensemble.input != NO_INPUT:  # Options override the file.
            ensemble = replace(ensemble, input=assumed["inputs"])
        out.emit(counts := compare_batches(batches, ensemble, **assumed))
        if out.form == "csv":  # Its columns have no place for this.
            output.note(f"note: {counts._assumed[0]}")
        return
    result = _classified(batches, ensemble, assumed, equilibria, options.read_input(at_input))
    if ensemble != Ensemble(sigmoid=ensemble.sigmoid):
        also = "and inputs " * bool(ensemble.input != NO_INPUT or ensemble.elements)
        output.note(f"warning: the ensemble's ranges {also}are used only with --compare")
    if len(result) > 1 and out.form == "table" and not neurons:
        output.show_lines(overview(result))
    else:
        out.show(result._table())
    out.draw(result)


def _classified(
    batches: "Iterator[Sequence[Network]]",
    ensemble: EnsembleOptions,
    assumed: dict[str, Any],
    equilibria: bool,
    at_input: object,
) -> "Spool":
    """Nothing is printed until every file has been read, so the statuses wait in a spool."""
    from dataclasses import replace

    import numpy as np

    from symctsn.networks.classification import classify_stacks
    from symctsn.networks.phase.counting import EquilibriumCounter
    from symctsn.networks.phase.flows import holding
    from symctsn.networks.spool import Spool
    from symctsn.networks.stacks import read_stacks

    doubled = False

    def classified(batch: "Sequence[Network]") -> "Classifications":
        nonlocal doubled
        stacks = read_stacks(batch, **assumed)
        has_gains = any((stack.gains != 1).any() for stack in stacks if not stack.fixed_sigmoid)
        doubled |= ensemble.sigmoid.gain != 1 and has_gains
        if not equilibria:
            return classify_stacks(stacks, ensemble.sigmoid)
        counts = counter.count(stacks)
        statuses = classify_stacks([holding(stack, at_input) for stack in stacks], ensemble.sigmoid)
        return replace(statuses, _counts=np.stack([counts.total, counts.stable]))

    counter = EquilibriumCounter(ensemble.sigmoid, at_input)
    with counter.counting() if equilibria else nullcontext():
        result = Spool(map(classified, batches))
    result._counted_at = counter.input_text
    if doubled:
        output.note("warning: --gain multiplies the gains that the networks already have")
    return result
