"""`symctsn probability`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from symctsn.base.errors import InputError
from symctsn.cli import options, output

if TYPE_CHECKING:
    from symctsn.model.architecture import Architecture
    from symctsn.model.ensemble import Ensemble


@options.with_ensemble
def command(
    size: options.Sizes = None,
    active: options.ActiveCount = None,
    *,
    ensemble: "Ensemble",
    architecture: options.ArchitectureFile = None,
    bistable: options.Bistable = False,
    joint: Annotated[
        bool, Option("--joint", help="Give the law of the ON and OFF counts.")
    ] = False,
    elements: Annotated[
        bool, Option("--elements", help="Give each element's own chances.")
    ] = False,
    digits: options.Digits = "30",
    method: options.Method = "quadrature",
    form: options.Format = "table",
    plot: options.Plot = None,
) -> None:
    """The probability that exactly M of N elements stay ACTIVE.

    \b
    Examples:
      symctsn probability 10 --self-weight -5 15 --digits 50
      symctsn probability 1000 999
      symctsn probability 1:30 --plot curves.png
      symctsn probability 1:100 N-1 --format csv
      symctsn probability 5 --sigmoid tanh --connectivity 0.3
      symctsn probability --architecture edges.csv --elements --plot graph.png
    """
    from symctsn.base import numbers
    from symctsn.cli import probability_reports as reports
    from symctsn.element.methods import read_method

    form, save = options.read_format(form), output.plotter(plot)
    settings = reports.Settings(
        ensemble, numbers.digit_count(digits), read_method(method, ensemble), bistable
    )
    networks: list[int | Architecture]
    if size is not None and architecture is None:
        networks = [*options.read_sizes(size)]
    else:
        networks = [options.read_network(size, architecture)]
    if not (joint or elements):
        report, draw = reports.by_active(networks, active, settings)
    elif len(networks) > 1 or active is not None or (elements and (joint or bistable)):
        raise InputError(
            "--joint and --elements each take one network and no M, and --elements is not for "
            "--bistable; ask for them separately"
        )
    elif joint:
        report, draw = reports.by_counts(networks[0], settings)
    else:
        report, draw = reports.by_element(networks[0], settings)
    output.emit(report, form)
    save(draw)
