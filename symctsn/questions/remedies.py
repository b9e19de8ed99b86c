"""What can be asked in place of a question that is too much work. Each remedy is tried first."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from symctsn.base import limits
from symctsn.base.errors import SymctsnError
from symctsn.model.architecture import Architecture
from symctsn.questions.settings import DIGITS, PASSAGE, Settings
from symctsn.solvers.plan import Job

Seconds = Callable[[Sequence[Job], Settings], float]
"""Plans some jobs, and gives their estimated time. It raises if they are refused."""

_DEFAULT_METHOD = "quadrature"
_FEW_DIGITS = 10
_USUAL_PLACES, _FEW_PLACES = 9, 3  # Of a tolerance.
_LARGE_SAMPLE = 500_000  # Couplings, past which `sample` may refuse its default count.


class _Change(NamedTuple):
    """A remedy in words, and the question that it leads to."""

    words: str
    jobs: Sequence[Job]
    settings: Settings


def remedies(jobs: Sequence[Job], settings: Settings, seconds: Seconds) -> str:
    """The end of a refusal."""

    def accepted(change: _Change) -> bool:
        try:
            return seconds(change.jobs, change.settings) <= limits.MAX_SECONDS
        except SymctsnError:
            return False

    options = [change.words for change in _changes(jobs, settings) if accepted(change)]
    largest = max(jobs, key=lambda job: job.n)
    return "; or ".join([*options, last_resort(largest.network)])


def last_resort(network: int | Architecture) -> str:
    """The remedy that needs no exact result for this network."""
    if isinstance(network, Architecture):
        couplings = len(network.edges)
    elif network <= limits.MAX_SAMPLED:
        couplings = network * (network - 1)
    else:
        return "ask about a smaller network"
    if couplings > _LARGE_SAMPLE:
        return "estimate it with sample, at a count of 1000"
    return "estimate it with sample"


def _changes(jobs: Sequence[Job], settings: Settings) -> Iterator[_Change]:
    if all(job.on_worth == 1 for job in jobs) and any(job.budget > 1 for job in jobs):
        nearer = [job._replace(budget=min(job.budget, 1)) for job in jobs]
        yield _Change("ask for one M near N, such as N-1", nearer, settings)
    if settings.error:
        if settings.digits > _FEW_PLACES:
            larger = settings._replace(digits=_FEW_PLACES)
            yield _Change(f"give a larger tolerance, such as 1e-{_FEW_PLACES}", jobs, larger)
        exact = settings._replace(method=_DEFAULT_METHOD, digits=int(DIGITS))
        yield _Change("leave out the tolerance", jobs, exact)
        return
    if settings.digits > 2 * _FEW_DIGITS:
        fewer = settings._replace(digits=_FEW_DIGITS)
        yield _Change(f"ask for fewer digits, such as {_FEW_DIGITS}", jobs, fewer)
    if all(job.on_worth for job in jobs):  # The chances of each element take no tolerance.
        size = f"1e-{_USUAL_PLACES}"
        replaced = (
            "digits" if settings.method == _DEFAULT_METHOD else "any digits, method or bounds"
        )
        words = f"give tolerance={size} (--tolerance {size}) in place of {replaced}"
        yield _Change(words, jobs, settings._replace(method=PASSAGE, digits=_USUAL_PLACES))
