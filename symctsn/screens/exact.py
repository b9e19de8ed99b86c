"""A screen by exact chances. Only the descendants of each change are solved again."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from flint import arb

from symctsn.arithmetic.precision import settle, settle_one
from symctsn.base import limits
from symctsn.base.errors import LimitError, TooMuchWork
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture, names_of
from symctsn.model.assignment import Catalogue
from symctsn.model.element import Element
from symctsn.questions.enclosure import warn_if_outside
from symctsn.questions.marginals import Marginals, mean_active
from symctsn.questions.settings import Settings
from symctsn.questions.tabulation import labels_of
from symctsn.results.estimate import Estimate
from symctsn.screens.changes import Change, Clamping, Cut
from symctsn.screens.result import Effect
from symctsn.solvers.ancestry import LabelledNetwork
from symctsn.solvers.components import components_of

_SPARE_BITS = 12  # What a difference usually cancels. It affects only the speed.

# A difference that may be 0 is followed to twice its digits, and then only bounded. The bound has
# at least so many decimal places, and no more than a double can hold.
_FEWEST_PLACES, _MOST_PLACES = 40, 300


def exact_effects(
    network: int | Architecture, changes: Sequence[Change], settings: Settings
) -> tuple[Any, list[Effect]]:
    """The mean of M with no change, and the effect of each change."""
    try:
        screening = _Screening(network, settings)
        examples = screening.examples(changes)
        distinct = list(dict.fromkeys(examples))
        screening.check_time(distinct)
        values = {change: screening.effect(change) for change in track(distinct, "changes")}
        names = names_of(network)
        effects = [
            Effect(change.target(names), *values[example])
            for change, example in zip(changes, examples, strict=True)
        ]
        return screening.baseline(), effects
    except TooMuchWork as cause:
        reason = str(cause).partition(";")[0]
        error = LimitError(f"{reason}; give count=, or --count, to estimate the screen by sampling")
        error.elements = cause.elements
        raise error from None


class _Screening:
    """A network whose own chances are found once, and are then compared with each change's."""

    def __init__(self, network: int | Architecture, settings: Settings) -> None:
        self._settings, self._catalogue = settings, Catalogue(settings.ensemble)
        self._network = LabelledNetwork(network, labels_of(network, self._catalogue))
        self._everyone = set(range(self._network.n))
        self._before = self._marginals(self._network, self._everyone)
        self._places = min(max(2 * settings.digits, _FEWEST_PLACES), _MOST_PLACES)

    def examples(self, changes: Sequence[Change]) -> list[Change]:
        """For each change, the first that differs from it only by interchangeable elements."""
        components = components_of(self._network.network, self._network.labels)
        first_alike = {i: group[0] for _, groups in components for group in groups for i in group}
        first: dict[tuple[int, ...], Change] = {}
        return [
            first.setdefault(tuple(first_alike[i] for i in change.elements), change)
            for change in changes
        ]

    def check_time(self, changes: Sequence[Change]) -> None:
        """A row costs about its share of the whole, by the elements that it affects."""
        affected = sum(len(self._affected(change)) for change in changes)
        limits.check_time(self._before.seconds * affected / self._network.n)

    def baseline(self) -> Any:
        """The mean of M."""

        def compute() -> arb:
            chances = self._before.chances()
            warn_if_outside(chain(*chances.values()), self._settings.approximation)
            return mean_active(chances, self._everyone)

        spare = self._before.spare_bits + _SPARE_BITS
        return self._settings.accuracy.rounded(settle_one(compute, self._settings.digits, spare))

    def effect(self, change: Change) -> tuple[Any, Any]:
        """The mean of M after a change, and the difference that it makes to the others."""
        affected = self._affected(change)
        unaffected = self._everyone - affected - change.left_out
        after, wanted = self._after(change, affected)
        is_only_bounded = False

        def compute() -> dict[str, arb]:
            nonlocal is_only_bounded
            before = self._before.chances()
            active_after = mean_active(after.chances(), wanted)
            difference = active_after - mean_active(before, affected)
            # No precision shows that terms cancel exactly, as they do under a symmetry.
            is_only_bounded = not difference.is_zero() and self._is_negligible(difference)
            return {
                "mean": mean_active(before, unaffected) + active_after,
                "difference": arb(0) if is_only_bounded else difference,
            }

        spare = max(self._before.spare_bits, after.spare_bits) + _SPARE_BITS
        balls = settle(compute, self._settings.digits, spare)
        mean, difference = map(self._settings.accuracy.rounded, balls.values())
        if is_only_bounded:
            difference = Estimate(0, self._places, self._settings.method)
        return mean, difference

    def _is_negligible(self, difference: arb) -> bool:
        return bool(difference.contains(0) and abs(difference) < arb(10) ** -self._places)

    def _affected(self, change: Change) -> set[int]:
        """The elements whose chances may change, but for one that the change clamps."""
        if isinstance(change, Clamping) and self._kind_of(change.element).clamp == change.clamp:
            return set()
        return change.affected(self._network)

    def _after(self, change: Change, affected: set[int]) -> tuple[Marginals, set[int]]:
        """The plan for the affected elements after a change, and their positions in it.

        It is of their ancestors alone. The other elements and edges there keep their laws.
        """
        if not affected:
            return self._marginals(self._network, affected), affected
        elements = sorted(self._network.ancestors(affected))
        position = {element: index for index, element in enumerate(elements)}
        part = self._network.part(elements)
        network, labels = part.network, part.labels
        if isinstance(change, Cut):
            graph = Architecture.complete(network) if isinstance(network, int) else network
            network = graph.without(edges=[change.target(self._network.names)])
        else:
            kinds, element = list(labels.kinds), position[change.element]
            clamped_kind = self._kind_of(change.element)._replace(clamp=change.clamp)
            kinds[element] = self._catalogue.kinds(clamped_kind)
            labels = labels._replace(kinds=kinds, clamped=labels.clamped | {element})
        wanted = {position[element] for element in affected}
        return self._marginals(LabelledNetwork(network, labels), wanted), wanted

    def _kind_of(self, element: int) -> Element:
        return self._catalogue.kinds.items[self._network.labels.kinds[element]]

    def _marginals(self, network: LabelledNetwork, wanted: set[int]) -> Marginals:
        settings = self._settings
        return Marginals(network, wanted, self._catalogue, settings.digits, settings.method)
