"""`symctsn probability`."""

import re
from typing import Annotated

from typer import Option

from symctsn.base.errors import InputError, quote
from symctsn.cli import options, output
from symctsn.cli.ensemble import EnsembleOptions, with_ensemble
from symctsn.cli.graph import Graph, with_graph


@with_ensemble
@with_graph
def command(
    size: options.Sizes = None,
    active: options.ActiveCount = None,
    *,
    ensemble: EnsembleOptions,
    graph: Graph,
    bistable: options.Bistable = False,
    joint: Annotated[
        bool, Option("--joint", help="Give the law of the ON and OFF counts.")
    ] = False,
    elements: options.Elements = False,
    element: Annotated[
        list[str] | None,
        Option("--element", metavar="NAME", help="Give only this one's. May be repeated."),
    ] = None,
    event: Annotated[
        list[str] | None,
        options.text_option(
            "--event",
            "NAME=ON",
            "Give the chance that an element has a status, or any of some, as in b=OFF,ACTIVE. "
            "Repeat it for more elements.",
        ),
    ] = None,
    given: Annotated[
        list[str] | None,
        options.text_option("--given", "NAME=ON", "A condition for --event, in the same form."),
    ] = None,
    formula: Annotated[
        bool, Option("--formula", help="Also give it as a polynomial in chi_R and chi_L.")
    ] = False,
    exact: options.Exact = False,
    digits: options.UnaskedDigits = None,
    tolerance: options.Tolerance = None,
    method: options.Method = "quadrature",
    bounds: options.Bounds = False,
    form: options.Format = "table",
    plot: options.Plot = None,
    log: options.Log = False,
) -> None:
    """The probability that exactly M of N elements stay ACTIVE.

    \b
    Examples:
      symctsn probability 10 --self-weight -5 15 --digits 50
      symctsn probability 1000 999 --bounds
      symctsn probability 1000 --weight -0.02 0.02 --tolerance 1e-12
      symctsn probability 3 2 --formula --format latex
      symctsn probability 2 --self-weight -4 4 --exact
      symctsn probability 1:30 --plot curves.png
      symctsn probability 60 3 --plot tail.png --log
      symctsn probability 1:100 N-1 --format csv
      symctsn probability 5 --sigmoid tanh --connectivity 0.3
      symctsn probability 5 --bias-normal 0 1 --weight-normal 0 2 --input 0 1
      symctsn probability --architecture edges.csv --elements --plot graph.png
      symctsn probability 5 --event 0=ON --event 1=OFF,ACTIVE --given 2=ON
    """
    from symctsn.questions.elements import element_probabilities
    from symctsn.questions.events import chance_of_event
    from symctsn.questions.joint import joint_law
    from symctsn.questions.probabilities import probabilities
    from symctsn.questions.settings import read_settings

    out = output.Output(form, plot, bounds, log)
    places = options.read_digits(digits)
    settings = read_settings(ensemble, places, method, bistable, bounds, tolerance)
    elements = elements or bool(element)
    if elements:
        out.check_elements()
    networks = graph.networks(size)
    if event or given:
        others = [active, tolerance, plot, bistable, joint, elements, formula, exact]
        if not event:
            raise InputError("--given is the condition of an event; give --event too")
        if len(networks) > 1 or any(others):
            raise InputError(
                "--event takes one network and no M; it goes with none of "
                "--tolerance, --plot, --bistable, --joint, --elements, --formula and --exact"
            )
        asked = _read_event("--event", event), _read_event("--given", given or [])
        out.emit(chance_of_event(networks[0], *asked, settings))
        return
    if tolerance is not None and (elements or formula or exact):
        raise InputError("--tolerance is not for --elements, --formula or --exact; give --digits")
    if formula or exact:
        if joint or elements:
            raise InputError("--formula and --exact are not for --joint or --elements")
        from symctsn.questions.equations import equations

        out.emit(equations(networks, active, settings, formula, exact))
    elif not (joint or elements):
        out.emit(probabilities(networks, active, settings))
    elif len(networks) > 1 or active is not None or (elements and (joint or bistable)):
        raise InputError(
            "--joint and --elements each take one network and no M, and --elements is not for "
            "--bistable; ask for them separately"
        )
    elif joint:
        out.emit(joint_law(networks[0], settings))
    else:
        chances = element_probabilities(
            networks[0], ensemble, digits=places, method=settings.method, elements=element or None
        )
        out.emit(chances)


def _read_event(option: str, entries: list[str]) -> dict[str, list[str]]:
    """Each element's statuses. A name may itself hold "="."""
    event: dict[str, list[str]] = {}
    for entry in entries:
        name, _, statuses = (part.strip() for part in entry.rpartition("="))
        has_two_elements = re.search(r"=\s*(ON|OFF|ACTIVE)\s*,", name, re.IGNORECASE)
        if not name or name in event or has_two_elements:
            raise InputError(
                f"{option} needs NAME=STATUS, as in a=ON or b=OFF,ACTIVE, not {quote(entry)}; "
                "give the option once for a name, and again for the next"
            )
        event[name] = statuses.split(",")
    return event
