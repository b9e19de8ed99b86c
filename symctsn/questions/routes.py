"""Send a question down the route that its settings choose: exact digits, or an absolute error."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from flint import arb

from symctsn.base.errors import LimitError
from symctsn.base.progress import track
from symctsn.model.architecture import Architecture
from symctsn.questions.enclosure import Enclosure, Question, enclose, job_of
from symctsn.questions.settings import Settings, tolerance_hint
from symctsn.solvers.plan import Job

if TYPE_CHECKING:
    from symctsn.questions.estimation import Estimation


def route(
    jobs: Sequence[Job], settings: Settings, patience: float = math.inf
) -> "Enclosure | Estimation":
    """What answers some jobs. Too much work is refused at once."""
    if settings.error:
        from symctsn.questions.estimation import Estimation

        return Estimation(jobs, settings)
    with _hinted([job.network for job in jobs], settings):
        return Enclosure(jobs, settings, patience)


def answer(questions: Sequence[Question], settings: Settings) -> list[dict[int, arb]]:
    """P(exactly m ACTIVE) for each question's m, for `Settings.rounded`."""
    if not (settings.error and questions):
        with _hinted([network for network, _ in questions], settings):
            return enclose(questions, settings)
    found = route([job_of(*question) for question in questions], settings)
    return [found.by_active(job_of(*each), each[1]) for each in track(questions, "sizes")]


@contextmanager
def _hinted(networks: Sequence[int | Architecture], settings: Settings) -> Iterator[None]:
    try:
        yield
    except LimitError as error:
        raise LimitError(f"{error}{tolerance_hint(networks, settings.ensemble)}") from None
