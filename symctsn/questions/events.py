"""The chance that some named elements have named statuses.

Every term of a solver's sum has just one of each element's three chances. So to keep only the
patterns that an event allows, set an element's chance of each other status to 0, and sum as usual.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy
from flint import arb

from symctsn.arithmetic.precision import bits_for, settle_one
from symctsn.base import limits, numbers
from symctsn.base.docstrings import documented
from symctsn.base.errors import InputError, LimitError, TooMuchWork, quote
from symctsn.base.numbers import IntegerLike
from symctsn.model.architecture import Architecture, NetworkLike, names_of, size_of
from symctsn.model.assignment import Catalogue, Numbering
from symctsn.model.description import heading
from symctsn.model.ensemble import Ensemble
from symctsn.model.keys import ElementFinder, KeyLike, entries, read_key, spoken
from symctsn.model.status import Chances, Status
from symctsn.questions.enclosure import solve, warn_if_outside
from symctsn.questions.refusals import read_any_graph
from symctsn.questions.settings import Settings, read_settings
from symctsn.questions.tabulation import Tabulation, labels_of
from symctsn.results.result import Result
from symctsn.results.table import Table
from symctsn.solvers.ancestry import LabelledNetwork
from symctsn.solvers.plan import Job, Plan
from symctsn.solvers.solver import ChanceTable

StatusesLike: TypeAlias = str | Iterable[str]
"""A status, or several of which any will do."""

EventLike: TypeAlias = Mapping[Any, StatusesLike] | Sequence[tuple[KeyLike, StatusesLike]]
"""From each `KeyLike` to the statuses that it may have; or a list of such pairs."""

Event = dict[int, frozenset[Status]]
"""The statuses that some elements may have, by their positions."""

_ANY = frozenset(Status)


@documented
def event_probability(
    n: NetworkLike,
    event: EventLike,
    ensemble: Ensemble | None = None,
    *,
    given: EventLike | None = None,
    digits: IntegerLike = 30,
    method: str = "quadrature",
) -> sympy.Number:
    """The probability that some elements end with the statuses that you name.

    Elements that share an ancestor are not independent, so this is not the product of their own
    chances. Only the ancestors of the named elements are solved.

    Parameters
    ----------
    n
    event : mapping
        From elements to "ON", "OFF" or "ACTIVE", or to a tuple of those if any will do. A key is a
        name, a position from 0, a tuple or range of them, or ``...`` for all. Every entry must
        hold.
    ensemble
    given : mapping, optional
        A condition, in the same form.
    digits, method

    Returns
    -------
    sympy.Float
        The probability, rounded to `digits`. An exact zero is the integer 0.

    Raises
    ------
    InputError
        If an element or a status is unknown, or the condition has probability 0.
    LimitError, PrecisionError

    See Also
    --------
    element_probabilities : Every element's own chances at once.

    Notes
    -----
    This is the sum of Eq. 7.2, over just those patterns of statuses that the event allows.

    Examples
    --------
    >>> import symctsn as ct
    >>> edges = [(0, 1), (1, 0)]
    >>> toggle = ct.Architecture(2, edges, "ab", signs=dict.fromkeys(edges, -1))
    >>> ct.event_probability(toggle, {"a": "ON", "b": "OFF"}, digits=4)
    0.1825
    >>> ct.event_probability(toggle, {"b": ("OFF", "ACTIVE")}, given={"a": "ON"}, digits=4)
    0.8619
    """
    settings = read_settings(ensemble, digits, method)
    return settings.accuracy.rounded(chance_of_event(n, event, given, settings).ball)


@dataclass(frozen=True, repr=False)
class EventChance(Result):
    """The probability of an `event` under a `condition`, as the command line shows it."""

    network: int | Architecture
    event: Event
    condition: Event
    settings: Settings
    ball: arb

    def _table(self) -> Table:
        settings, accuracy, names = self.settings, self.settings.accuracy, names_of(self.network)
        event, condition = (_in_words(each, names) for each in (self.event, self.condition))
        bounds = accuracy.bounds(self.ball) or ()
        bound_columns = ["lower", "upper"] if bounds else []
        size = f" at N = {self.network}" if isinstance(self.network, int) else ""
        title = f"The chance of an event{size}{settings.caveat}"
        return Table(
            heading(title, settings.ensemble, self.network),
            ["event", "given", "probability", *bound_columns],
            [(event, condition or None, accuracy.rounded(self.ball), *bounds)],
            settings.facts(self.network, n=size_of(self.network)),
            glance="probability",
            hidden=[] if condition else ["given"],
            bounds=bound_columns,
        )


def chance_of_event(n: object, event: object, given: object, settings: Settings) -> EventChance:
    """Read a user's event and condition, and divide the chance of both by that of the condition."""
    network = read_any_graph(n)
    find = ElementFinder(names_of(network))
    wanted, condition = _read_event(event, "the event", find), _read_event(given, "given", find)
    if not wanted:
        raise InputError('the event names no element; give one such as {"a": "ON"}')
    both = condition | {i: statuses & condition.get(i, _ANY) for i, statuses in wanted.items()}

    catalogue = Catalogue(settings.ensemble)
    labelled = LabelledNetwork(network, labels_of(network, catalogue))
    try:
        sums = [_Sum(labelled, each, settings.digits) for each in (both, condition) if each]
        cells = {cell for each in sums for cell in each.cells.values()}
        tabulation = Tabulation(catalogue, cells, settings.method)
        spare = max(tabulation.spare_bits(each.plan, each.job) for each in sums)
        seconds = tabulation.seconds(bits_for(settings.digits) + spare)
        limits.check_time(seconds + sum(each.plan.seconds for each in sums))
    except TooMuchWork as cause:
        remedy = "name elements with fewer ancestors, or classify the networks that draw gives"
        raise LimitError(f"{cause}; {remedy}") from None

    def compute() -> arb:
        table = tabulation.table()
        of_condition = sums[1].probability(table) if condition else arb(1)
        if of_condition.is_zero():
            raise InputError(
                f"the condition has probability 0, so nothing can be given it: "
                f"{quote(_in_words(condition, labelled.names), 200)}"
            )
        return sums[0].probability(table) / of_condition

    ball = settle_one(compute, settings.digits, spare)
    warn_if_outside([ball], settings.approximation)
    return EventChance(network, wanted, condition, settings, ball)


class _Sum:
    """The plan for one event, over the ancestors of its elements.

    To the solvers, each kind of element is divided into kinds by the statuses that are allowed.
    `cells` maps their cells to those of the undivided kinds.
    """

    def __init__(self, network: LabelledNetwork, event: Event, digits: int) -> None:
        elements = sorted(network.ancestors(event))
        part = network.solvable_part(elements)
        allowed = [event.get(element, _ANY) for element in elements]
        self._kinds = Numbering[tuple[int, frozenset[Status]]]()
        kinds = [*map(self._kinds, zip(part.labels.kinds, allowed, strict=True))]
        may_saturate = sum(statuses != {Status.ACTIVE} for statuses in allowed)
        self.job = Job(part.network, may_saturate, on_exponent=0)
        self.plan = Plan({self.job: part.labels._replace(kinds=kinds)}, bits_for(digits))
        self.cells = {
            cell: cell._replace(kind=self._kinds.items[cell.kind][0]) for cell in self.plan.cells
        }

    def probability(self, table: ChanceTable) -> arb:
        """That of the event, given the chances of the undivided kinds."""
        restricted = {}
        for cell, undivided in self.cells.items():
            _, allowed = self._kinds.items[cell.kind]
            by_status = zip(Status, table[undivided], strict=True)
            restricted[cell] = Chances(
                *(chance if status in allowed else arb(0) for status, chance in by_status)
            )
        return arb(solve(self.plan.total, self.job, restricted))


def _read_event(value: object, name: str, find: ElementFinder) -> Event:
    """An element that is in several entries must satisfy them all."""
    event: Event = {}
    for key, given in entries(value, name, '{"a": "ON", "b": ("OFF", "ACTIVE")}'):
        which = read_key(key)
        several = list(given) if numbers.is_several(given) else [given]
        if not several:
            raise InputError(f"{name} gives no status for {spoken(which)}; give ON, OFF or ACTIVE")
        statuses = {Status(numbers.choice(each, "status", [*Status])) for each in several}
        for element in find(which):
            event[element] = event.get(element, _ANY) & statuses
    return event


def _in_words(event: Event, names: Sequence[str]) -> str:
    """Such as "a ON, b OFF or ACTIVE"."""
    return ", ".join(
        f"{names[element]} {' or '.join(s for s in Status if s in allowed) or 'in no status'}"
        for element, allowed in event.items()
    )
