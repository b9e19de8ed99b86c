"""As much of the distribution around one probability as a picture can afford."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

from symctsn.base.errors import SymctsnError, SymctsnWarning
from symctsn.model.architecture import Architecture, size_of
from symctsn.questions.enclosure import job_of
from symctsn.questions.probabilities import Probabilities
from symctsn.questions.routes import route
from symctsn.questions.settings import Settings

WHOLE_SECONDS, PART_SECONDS = 6.0, 1.5
"""The estimated time that a picture may take, for every M and for some."""

REPEAT_SECONDS = 30.0
"""It may also take as long again as the one probability does, if that is no more than this."""

_DIGITS = 4


def surroundings(asked: Probabilities) -> dict[int, Any]:
    """P(M) by rising M: the one `asked`, and all from the least that is affordable up to N."""
    ((n, m, value, *_),) = asked.rows
    network, settings = asked.architecture or n, asked.settings
    if not settings.error:
        settings = settings._replace(digits=_DIGITS)
    found = {}
    for least, plan in _plans(network, m, settings):
        with contextlib.suppress(SymctsnError), warnings.catch_warnings():
            warnings.simplefilter("ignore", SymctsnWarning)  # The picture shows what is negative.
            balls = plan.by_active(job_of(network, [least]), range(least, n + 1))
            found = {count: settings.rounded(ball) for count, ball in balls.items()}
            break
    return dict(sorted(({m: value} | found).items()))


def _plans(network: int | Architecture, m: int, settings: Settings) -> Iterator[tuple[int, Any]]:
    """Least values of M, each with its plan. Later ones serve if the digits prove out of reach.

    The work grows with N − M, and one M costs as much as all from it up.
    """

    def planned(least: int, allowed: float) -> Any:
        with contextlib.suppress(SymctsnError):
            plan = route([job_of(network, [least])], settings, allowed)
            return plan if plan.seconds <= allowed else None
        return None

    own = planned(m, REPEAT_SECONDS)
    more = own.seconds if own else 0
    if whole := planned(0, WHOLE_SECONDS + more):
        yield 0, whole
    start, parts = (m, [(m, own)]) if own else (size_of(network) + 1, [])
    least = start - 1
    while least > 0 and (part := planned(least, PART_SECONDS + more)):
        parts.append((least, part))
        least -= 1 + (start - least) // 3
    yield from reversed(parts)
