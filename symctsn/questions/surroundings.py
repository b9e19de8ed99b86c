"""As much of the distribution around one probability as a picture can afford.

The work grows with N − M, and one M costs as much as all from it up to N. So the picture of one
probability shows those too, from the least M that is quick enough.
"""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

import sympy

from symctsn.base.errors import SymctsnError, SymctsnWarning
from symctsn.model.architecture import Architecture, size_of
from symctsn.questions.enclosure import Enclosure, job_of
from symctsn.questions.probabilities import Probabilities
from symctsn.questions.settings import Settings

if TYPE_CHECKING:
    from symctsn.tolerance.estimation import Estimation

WHOLE_SECONDS, PART_SECONDS = 6.0, 1.5
"""The estimated time that a picture may take, for every M and for some."""

REPEAT_SECONDS = 30.0
"""It may also take as long again as the one probability does, if that is no more than this."""

_DIGITS = 4


def surroundings(asked: Probabilities) -> dict[int, sympy.Number]:
    """P(M) by rising M: the one `asked`, and all from the least that is affordable up to N."""
    (row,) = asked.rows
    network = asked.architecture or row.n
    accuracy = asked.settings.accuracy.with_digits(_DIGITS)
    law = {row.m: row.probability}
    for least, plan in _affordable_plans(network, row.m, asked.settings.with_accuracy(accuracy)):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", SymctsnWarning)  # A negative value is drawn.
                balls = plan.by_active(job_of(network, [least]), range(least, row.n + 1))
        except SymctsnError:
            continue  # The accuracy is out of reach. It may not be for fewer values of M.
        law.update({m: accuracy.rounded(ball) for m, ball in balls.items()})
        break
    return dict(sorted(law.items()))


def _affordable_plans(
    network: int | Architecture, m: int, settings: Settings
) -> "Iterator[tuple[int, Enclosure | Estimation]]":
    """Values of M, the least first, each with a plan for all from it up to N."""

    def plan_within(seconds: float, least: int) -> "Enclosure | Estimation | None":
        try:
            plan = settings.plan([job_of(network, [least])], seconds)
        except SymctsnError:
            return None
        return plan if plan.seconds <= seconds else None

    repeat = plan_within(REPEAT_SECONDS, m)
    extra_seconds = repeat.seconds if repeat else 0
    whole = plan_within(WHOLE_SECONDS + extra_seconds, 0)
    if whole:
        yield 0, whole

    # Go down in growing steps: from m if that is affordable, and otherwise from N.
    parts = [(m, repeat)] if repeat else []
    start = m if repeat else size_of(network) + 1
    least = start - 1
    while least > 0:
        part = plan_within(PART_SECONDS + extra_seconds, least)
        if part is None:
            break
        parts.append((least, part))
        least -= 1 + (start - least) // 3
    yield from reversed(parts)
