"""A screen by exact chances. Only the descendants of each change are solved again."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from flint import arb

from symctsn.arithmetic.precision import settle, settle_one
from symctsn.base import limits
from symctsn.base.errors import LimitError, TooMuchWork
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture
from symctsn.model.assignment import Catalogue
from symctsn.model.status import Chances
from symctsn.questions.enclosure import warn_if_outside
from symctsn.questions.marginals import Marginals
from symctsn.questions.settings import Settings
from symctsn.questions.tabulation import labels_of
from symctsn.results.estimate import Estimate
from symctsn.screens.changes import Change, Cut
from symctsn.screens.result import Effect
from symctsn.solvers.ancestry import LabelledNetwork

_SPARE_BITS = 12  # What a difference usually cancels. It affects only the speed.
_SECONDS_PER_EDGE = 1e-5  # To set up one row. It serves only to refuse a long screen.

# A difference that may be 0 is followed to twice its digits, and then only bounded. The bound has
# at least so many decimal places, and no more than a double can hold.
_FEWEST_PLACES, _MOST_PLACES = 40, 300


def exact_effects(
    network: int | Architecture, changes: Sequence[Change], settings: Settings
) -> tuple[Any, list[Effect]]:
    """The mean of M with no change, and the effect of each change."""
    try:
        screening = _Screening(network, settings)
        screening.check_time(changes)
        return screening.baseline(), [screening.effect(each) for each in track(changes, "changes")]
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

    def check_time(self, changes: Sequence[Change]) -> None:
        """A row costs about its share of the whole, by the elements that it affects."""
        network = self._network
        edges = sum(map(len, network.senders))
        seconds = len(changes) * edges * _SECONDS_PER_EDGE
        limits.check_time(seconds)
        affected = sum(len(change.affected(network)) for change in changes)
        limits.check_time(seconds + self._before.seconds * affected / network.n)

    def baseline(self) -> Any:
        """The mean of M."""

        def compute() -> arb:
            chances = self._before.chances()
            warn_if_outside(chain(*chances.values()), self._settings.approximation)
            return _mean_active(chances, self._everyone)

        spare = self._before.spare_bits + _SPARE_BITS
        return self._settings.accuracy.rounded(settle_one(compute, self._settings.digits, spare))

    def effect(self, change: Change) -> Effect:
        """The mean of M after a change, and the difference that it makes to the others."""
        affected = change.affected(self._network)
        unaffected = self._everyone - affected - change.left_out
        after = self._marginals(self._changed(change), affected) if affected else None
        is_only_bounded = False

        def compute() -> dict[str, arb]:
            nonlocal is_only_bounded
            before = self._before.chances()
            active_after = _mean_active(after.chances(), affected) if after else arb(0)
            difference = active_after - _mean_active(before, affected)
            # No precision shows that terms cancel exactly, as they do under a symmetry.
            is_only_bounded = not difference.is_zero() and self._is_negligible(difference)
            return {
                "mean": _mean_active(before, unaffected) + active_after,
                "difference": arb(0) if is_only_bounded else difference,
            }

        spare = max(self._before.spare_bits, after.spare_bits if after else 0) + _SPARE_BITS
        balls = settle(compute, self._settings.digits, spare)
        mean, difference = map(self._settings.accuracy.rounded, balls.values())
        if is_only_bounded:
            difference = Estimate(0, self._places, self._settings.method)
        return Effect(change.target(self._network.names), mean, difference)

    def _is_negligible(self, difference: arb) -> bool:
        return bool(difference.contains(0) and abs(difference) < arb(10) ** -self._places)

    def _changed(self, change: Change) -> LabelledNetwork:
        """The network after a change. Its other elements and edges keep their laws."""
        network, labels = self._network.network, self._network.labels
        if isinstance(change, Cut):
            graph = Architecture.complete(network) if isinstance(network, int) else network
            return LabelledNetwork(graph.without(edges=[change.target(graph.names)]), labels)
        kinds, element = list(labels.kinds), change.element
        own = self._catalogue.kinds.items[kinds[element]]
        kinds[element] = self._catalogue.kinds(own._replace(clamp=change.clamp))
        clamped = labels.clamped | {element}
        return LabelledNetwork(network, labels._replace(kinds=kinds, clamped=clamped))

    def _marginals(self, network: LabelledNetwork, wanted: set[int]) -> Marginals:
        settings = self._settings
        return Marginals(network, wanted, self._catalogue, settings.digits, settings.method)


def _mean_active(chances: Mapping[int, Chances], elements: Iterable[int]) -> arb:
    return sum((chances[element].active for element in elements), arb(0))
