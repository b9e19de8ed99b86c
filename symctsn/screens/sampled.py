"""A screen by sampling. Every row changes the same drawn networks.

So a difference is counted within each network, and most of the noise of the draws cancels.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from symctsn.base import limits
from symctsn.base.progress import track
from symctsn.model.assignment import Assignment, Catalogue
from symctsn.networks.draws import DrawnBatch, Draws, SampleRequest, seconds_per_network
from symctsn.networks.means import Totals
from symctsn.networks.saturation import ACTIVE
from symctsn.screens.changes import Change, Cut
from symctsn.screens.result import Effect
from symctsn.solvers.ancestry import LabelledNetwork
from symctsn.solvers.components import Labels


@np.errstate(under="ignore")
def sampled_effects(
    request: SampleRequest, changes: Sequence[Change]
) -> tuple[float, list[Effect]]:
    """The mean of M with no change, and the effect of each change."""
    n, graph = request.n, request.architecture or request.n
    clamped = Assignment(Catalogue(request.ensemble), graph).clamped
    network = LabelledNetwork(graph, Labels(clamped=clamped))
    has_effect = [change.has_effect(network) for change in changes]
    seconds = (1 + sum(has_effect)) * seconds_per_network(request) * request.networks
    limits.check_time(seconds, "give a smaller count")

    draws = Draws(request)

    def active(batch: DrawnBatch) -> NDArray[np.bool_]:
        return np.asarray(draws.saturation(batch).status.reshape(-1, n) == ACTIVE)

    baseline = Totals()
    means, differences = [Totals() for _ in changes], [Totals() for _ in changes]
    size = draws.wiring.batch_size
    for start in track(range(0, request.networks, size), "batches of networks"):
        batch = draws.next_batch(min(size, request.networks - start))
        is_active = active(batch)
        before = is_active.sum(axis=1)
        baseline.add(before)
        for row, change in enumerate(track(changes, "changes")):
            others = before - is_active[:, list(change.left_out)].sum(axis=1)
            after = active(_changed(batch, change)).sum(axis=1) if has_effect[row] else others
            means[row].add(after)
            differences[row].add(after - others)

    effects = [
        Effect(
            change.target(network.names),
            mean.mean,
            difference.mean,
            mean.interval(request.confidence, 0, n),
            difference.interval(request.confidence, -n, n) if matters else (0.0, 0.0),
        )
        for change, matters, mean, difference in zip(
            changes, has_effect, means, differences, strict=True
        )
    ]
    return baseline.mean, effects


def _changed(batch: DrawnBatch, change: Change) -> DrawnBatch:
    if isinstance(change, Cut):
        return batch.without_edge(change.number)
    return batch.with_clamp(change.element, change.clamp)
