"""Refuse a question that is too much work, and say what can be asked instead.

A remedy is suggested only if a plan for it has been made, and was accepted. For a long list of
sizes, the plan is of a sample of them, and its time is scaled up.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from symctsn.base import limits, numbers
from symctsn.base.errors import LimitError, SymctsnError, TooMuchWork
from symctsn.model.architecture import Architecture, size_of
from symctsn.questions.accuracy import Digits
from symctsn.questions.enclosure import job_of
from symctsn.questions.settings import Settings
from symctsn.solvers.plan import Job

_LARGE_SAMPLE = 500_000  # Couplings, past which `sample` may refuse its default count.
_MOST_JOBS_PLANNED = 40  # To try a remedy, so that the refusal stays quick.


def read_network(value: object, settings: Settings | None = None) -> int | Architecture:
    """A user's size or architecture, refused if it has too many elements.

    A question that can take a tolerance gives its `settings`. Any other has the limit of `Digits`.
    """
    network = value if isinstance(value, Architecture) else numbers.whole(value, "N", least=1)
    if settings is not None:
        with suggesting_remedies([job_of(network)], settings):
            settings.accuracy.check_size(size_of(network))
    else:
        try:
            Digits().check_size(size_of(network))
        except TooMuchWork as cause:
            raise LimitError(f"{cause}; {_last_resort(network)}") from None
    return network


def read_any_graph(value: object) -> int | Architecture:
    """The same, where the limit on a graph applies only to the ancestors that are solved."""
    return value if isinstance(value, Architecture) else read_network(value)


@contextmanager
def suggesting_remedies(
    jobs: Sequence[Job], settings: Settings, repeats: int = 1
) -> Iterator[None]:
    """If the block refuses some jobs, each to be done `repeats` times, add what can be asked."""
    try:
        yield
    except TooMuchWork as cause:
        advice = [
            remedy.advice for remedy in _remedies(jobs, settings) if remedy.is_accepted(repeats)
        ]
        largest = max(jobs, key=lambda job: job.n)
        advice.append(_last_resort(largest.network))
        if cause.elements and len(cause.elements) < largest.n:
            advice[-1] = "sample estimates the refused ones"
        error = LimitError(f"{cause}; {'; or '.join(advice)}")
        error.elements = cause.elements
        raise error from None


class _Remedy(NamedTuple):
    """Some advice, and the question that following it leads to."""

    advice: str
    jobs: Sequence[Job]
    settings: Settings

    def is_accepted(self, repeats: int) -> bool:
        """Whether it would be answered. Of many sizes, each one tried stands for smaller ones."""
        stride = math.ceil(len(self.jobs) / _MOST_JOBS_PLANNED)
        tried = sorted(self.jobs, key=lambda job: -job.n)[::stride]
        try:
            return repeats * stride * self.settings.plan(tried).seconds <= limits.MAX_SECONDS
        except SymctsnError:
            return False


def _remedies(jobs: Sequence[Job], settings: Settings) -> Iterator[_Remedy]:
    about_m = all(job.on_exponent == 1 for job in jobs)
    if about_m and any(job.max_saturated > 1 for job in jobs):
        nearer = [job._replace(max_saturated=min(job.max_saturated, 1)) for job in jobs]
        yield _Remedy("ask for one M near N, such as N-1", nearer, settings)
    for advice, accuracy in settings.accuracy.remedies(jobs):
        yield _Remedy(advice, jobs, settings.with_accuracy(accuracy))


def _last_resort(network: int | Architecture) -> str:
    """The advice that needs no exact result for this network."""
    if isinstance(network, Architecture):
        couplings = len(network.edges)
    elif network <= limits.MAX_SAMPLED:
        couplings = network * (network - 1)
    else:
        return "ask about a smaller network"
    if couplings > _LARGE_SAMPLE:
        return "estimate it with sample, at a count of 1000"
    return "estimate it with sample"
