"""Each element's own chances, in a graph of any size.

One pass of a solver gives the chances of a whole connected graph. But an element's chances depend
on its ancestors alone. So where the whole is too large or too wide, or just slower, the graph is
covered by *portions*: the ancestors of one element, and of another, until none is left out.
Portions overlap, and they share one table of chances.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import arb, ctx

from symctsn.arithmetic.precision import bits_for
from symctsn.base import limits
from symctsn.base.errors import TooMuchWork, quote
from symctsn.base.progress import track, waiting
from symctsn.base.text import counted, listed
from symctsn.model.assignment import Catalogue
from symctsn.model.status import Chances
from symctsn.questions.enclosure import solve
from symctsn.questions.tabulation import Tabulation
from symctsn.solvers.ancestry import LabelledNetwork
from symctsn.solvers.plan import Job, Plan

_WORTH_DIVIDING_SECONDS = 10  # If the whole takes less, no time is spent on planning portions.
_MOST_NAMED = 40  # Elements, in a refusal.


class Portion(NamedTuple):
    """Some `elements` that have all their senders among them, and the plan for their chances."""

    elements: list[int]
    job: Job
    plan: Plan


class Marginals:
    """The chances of some `wanted` elements of a network.

    Making it only plans the work: `seconds` is the estimated time, and too much is refused at once.
    `spare_bits` is the precision that it is expected to lose.
    """

    def __init__(
        self,
        network: LabelledNetwork,
        wanted: Collection[int],
        catalogue: Catalogue,
        digits: int,
        method: str,
    ) -> None:
        bits = bits_for(digits)
        cover = _Cover(network, set(wanted), bits)
        self._portions, self._twin_of = cover.portions, cover.twin_of
        cells = {cell for portion in self._portions for cell in portion.plan.cells}
        self._tabulation = Tabulation(catalogue, cells, method)
        self.spare_bits = max(
            (self._tabulation.spare_bits(plan, job) for _, job, plan in self._portions), default=0
        )
        self.seconds = sum(portion.plan.seconds for portion in self._portions)
        self.seconds += self._tabulation.seconds(bits + self.spare_bits)
        limits.check_time(self.seconds)
        self._chances: dict[int, Chances] = {}
        self._bits = 0

    def chances(self) -> Mapping[int, Chances]:
        """Those of the wanted elements and some others, as balls.

        They are found again only for a higher working precision.
        """
        if ctx.prec > self._bits:
            table = self._tabulation.table()
            for elements, job, plan in track(self._portions, "elements and their ancestors"):
                marginals = solve(plan.marginals, job, table)
                self._chances |= {element: marginals[i] for i, element in enumerate(elements)}
            self._chances |= {i: self._chances[twin] for i, twin in self._twin_of.items()}
            self._bits = ctx.prec
        return self._chances


def mean_active(chances: Mapping[int, Chances], elements: Iterable[int]) -> arb:
    """The mean number of some elements that are ACTIVE."""
    return sum((chances[element].active for element in elements), arb(0))


class _Cover:
    """Finds `portions` that hold every wanted element, or else one with the same chances.

    `twin_of` maps each element that is left out to that other one.
    """

    def __init__(self, network: LabelledNetwork, wanted: set[int], bits: int) -> None:
        self._network, self._wanted, self._bits = network, wanted, bits
        self.portions: list[Portion] = []
        self.twin_of: dict[int, int] = {}
        self._covered: set[int] = set()
        self._too_wide: set[int] = set()
        self._cause = ""  # Of the last refusal of a portion.
        self._relevant = network.ancestors(wanted)
        with waiting("planning"):
            for connected in network.connected_sets(self._relevant):
                self.portions += self._cheaper_portions(connected)
        if self._too_wide:
            raise self._refusal()

    def _cheaper_portions(self, connected: set[int]) -> list[Portion]:
        """A connected set as one portion, or as several."""
        whole = self._planned(connected)
        if whole is None:
            portions = self._divided(connected, limits.MAX_SECONDS)
            if portions is None:
                raise TooMuchWork(
                    f"the chances of so many elements would take over {limits.MAX_SECONDS // 60} "
                    "minutes; name fewer with elements=, or --element"
                )
            return portions
        if whole.plan.seconds < _WORTH_DIVIDING_SECONDS:
            return [whole]
        portions = self._divided(connected, whole.plan.seconds / 2)
        if portions is None or self._too_wide & connected:
            self._too_wide -= connected
            return [whole]
        return portions

    def _divided(self, connected: set[int], time_limit: float) -> list[Portion] | None:
        """Portions for a connected set; or None, if they would not be within the time limit."""
        network = self._network
        cycles = network.strongly_connected_sets(connected)
        order = self._without_twins(cycles)

        # Every end below the largest knot of cycles must solve that again. So trying it first
        # often tells at once which elements are too wide, or that dividing is too slow.
        knot = max(cycles, key=len)
        if len(knot) > 1 and (above := self._tried(min(knot))):
            below = network.descendants(knot).intersection(order)
            ends = sum(network.receivers[element].isdisjoint(connected) for element in below)
            if ends * above.plan.seconds > time_limit:
                return None

        portions: list[Portion] = []
        seconds = 0.0
        for element in track(order[::-1], "planning"):
            if not self._is_undecided(element):
                continue
            portion = self._tried(element)
            if portion is None:
                self._sort_ancestors(element, order)
                continue
            self._covered.update(portion.elements)
            portions.append(portion)
            seconds += portion.plan.seconds
            if seconds > time_limit and not self._too_wide:
                return None
        return portions

    def _sort_ancestors(self, refused: int, order: Sequence[int]) -> None:
        """Find by bisection which of a refused element's ancestors are too wide, to name them."""
        ancestors = self._network.ancestors([refused])
        undecided = [element for element in order if element in ancestors]
        while undecided := [*filter(self._is_undecided, undecided)]:
            if portion := self._tried(undecided[len(undecided) // 2]):
                self._covered.update(portion.elements)

    def _without_twins(self, cycles: Sequence[set[int]]) -> list[int]:
        """The wanted elements, each after its ancestors, with one for each set of twins.

        Twins are on no cycle, and have the same laws and senders. So they have the same chances.
        """
        order: list[int] = []
        first_with: dict[object, int] = {}
        for joined in cycles:
            for element in sorted(joined & self._wanted):
                first = element
                if len(joined) == 1:
                    first = first_with.setdefault(self._network.inputs_of(element), element)
                if first == element:
                    order.append(element)
                else:
                    self.twin_of[element] = first
        return order

    def _is_undecided(self, element: int) -> bool:
        return element not in self._covered and element not in self._too_wide

    def _tried(self, element: int) -> Portion | None:
        """The portion of an element's ancestors; or None, and its descendants are `_too_wide`."""
        portion = self._planned(self._network.ancestors([element]))
        if portion is None:
            self._too_wide |= self._network.descendants([element]) & self._relevant
        return portion

    def _planned(self, elements: set[int]) -> Portion | None:
        """The portion of some elements, unless it is past a limit."""
        members = sorted(elements)
        try:
            part = self._network.solvable_part(members)
            job = Job(part.network, part.n, on_exponent=0)
            return Portion(members, job, Plan({job: part.labels}, self._bits))
        except TooMuchWork as cause:
            self._cause = str(cause)
            return None

    def _refusal(self) -> TooMuchWork:
        """It names the elements that are too wide, and has all of them as its `elements`."""
        twins = {element for element, twin in self.twin_of.items() if twin in self._too_wide}
        too_wide = (self._too_wide | twins) & self._wanted
        names = self._network.names
        refused = [names[element] for element in sorted(too_wide)]
        rest = [names[element] for element in sorted(self._wanted - too_wide)]
        error = TooMuchWork(self._cause)
        if rest:
            error = TooMuchWork(
                f"{counted(len(refused), 'element')} cannot have exact chances, since "
                f"{self._cause}: {listed(refused, _MOST_NAMED)}; for the other {len(rest):,}, give "
                "elements=[name for name in graph.names if name not in error.elements], or "
                f"--element for each, as in --element {quote(rest[0])}"
            )
        error.elements = tuple(refused)
        return error
