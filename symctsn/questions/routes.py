"""Send a question down the route that its settings choose: exact digits, or an absolute error."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from flint import arb

from symctsn.base import limits, numbers
from symctsn.base.errors import LimitError, TooMuchWork, quote
from symctsn.base.progress import track, waiting
from symctsn.model.architecture import Architecture, size_of
from symctsn.questions.enclosure import Enclosure, Question, enclose, job_of
from symctsn.questions.remedies import last_resort, remedies
from symctsn.questions.settings import Settings
from symctsn.solvers.plan import Job

if TYPE_CHECKING:
    from symctsn.tolerance.estimation import Estimation


def route(
    jobs: Sequence[Job], settings: Settings, patience: float = math.inf
) -> "Enclosure | Estimation":
    """What answers some jobs. Too much work is refused at once."""
    for job in jobs:
        _check_size(job.n if job.among is None else len(job.among), bool(settings.error))
    if settings.error:
        from symctsn.tolerance.estimation import Estimation

        with waiting("planning"):
            return Estimation(jobs, settings.ensemble, settings.digits, settings.bistable)
    return Enclosure(jobs, settings, patience)


def answer(questions: Sequence[Question], settings: Settings) -> list[dict[int, arb]]:
    """P(exactly m ACTIVE) for each question's m, for `Settings.rounded`."""
    jobs = [job_of(*question) for question in questions]
    with advised(jobs, settings):
        if not (settings.error and questions):
            return enclose(questions, settings)
        estimation = route(jobs, settings)
    return [estimation.by_active(job_of(*each), each[1]) for each in track(questions, "sizes")]


@contextmanager
def advised(jobs: Sequence[Job], settings: Settings, repeats: int = 1) -> Iterator[None]:
    """If some jobs prove too much work, when each has some `repeats`, say what can be asked."""
    try:
        yield
    except TooMuchWork as cause:
        advice = remedies(jobs, settings, lambda *changed: repeats * route(*changed).seconds)
        raise LimitError(f"{cause}; {advice}") from None


def read_network(value: object, settings: Settings | None = None) -> int | Architecture:
    """A user's size or architecture, held to the limit of the exact methods.

    A question that can take a tolerance gives its `settings`, and then has that route's limit.
    """
    network = value if isinstance(value, Architecture) else numbers.whole(value, "N", least=1)
    if settings:
        with advised([job_of(network)], settings):
            _check_size(size_of(network), bool(settings.error))
    else:
        try:
            _check_size(size_of(network), tolerance=False)
        except TooMuchWork as cause:
            raise LimitError(f"{cause}; {last_resort(network)}") from None
    return network


def _check_size(n: int, tolerance: bool) -> None:
    most = limits.MAX_LARGE if tolerance else limits.MAX_ELEMENTS
    if n > most:
        asked = "a tolerance" if tolerance else "exact results"
        raise TooMuchWork(f"N = {quote(n)} is past the limit for {asked}, at most {most} elements")
