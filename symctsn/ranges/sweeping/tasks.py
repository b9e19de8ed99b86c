"""A sweep's work, cut into tasks that any process can do."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from symctsn.base.errors import InputError, SymctsnError
from symctsn.base.version import VERSION
from symctsn.model.architecture import size_of
from symctsn.questions.enclosure import Question, job_of
from symctsn.questions.probabilities import answer
from symctsn.questions.refusals import suggesting_remedies
from symctsn.questions.settings import Settings
from symctsn.ranges.sweeping.grid import Grid

_SHARED_SIZE = 20  # Up to this size a table of χ is most of the work, so sizes share one.

RowTexts = dict[int, str]
"""Probabilities as the sweep's file has them, by the numbers of their rows."""


class Batch(NamedTuple):
    """Some networks of one block, by their places in the grid."""

    block: int
    networks: list[int]


class Task(NamedTuple):
    """All that a worker needs. `rows` numbers the answers to the `questions`, in order."""

    rows: list[int]
    questions: Sequence[Question]
    settings: Settings
    version: str


def check_time(grid: Grid) -> None:
    """Refuse now, and not hours later, a largest network that would be past the limit on time."""
    network = max(grid.networks, key=size_of)
    jobs = [job_of(network, grid.counts(network))]
    settings = grid.settings()
    with suggesting_remedies(jobs, settings):
        settings.plan(jobs)


def batches(grid: Grid, done: Container[int]) -> Iterator[Batch]:
    """The work that is left when some rows are done."""
    for block in range(grid.blocks):
        missing = [
            index
            for index in range(len(grid.networks))
            if not all(row in done for row in _rows(grid, block, index))
        ]
        small = [index for index in missing if size_of(grid.networks[index]) <= _SHARED_SIZE]
        if small:
            yield Batch(block, small)
        for index in missing:
            if index not in small:
                yield Batch(block, [index])


def task(grid: Grid, batch: Batch) -> Task:
    """A batch, written out for a worker."""
    rows = [row for index in batch.networks for row in _rows(grid, batch.block, index)]
    networks = [grid.networks[index] for index in batch.networks]
    questions = [Question(network, grid.counts(network)) for network in networks]
    return Task(rows, questions, grid.settings(batch.block), VERSION)


def compute(task: Task) -> RowTexts:
    """The probability of each of a task's rows, as text."""
    if task.version != VERSION:
        raise InputError(
            f"a worker has symctsn {VERSION}, not {task.version}; install one version everywhere"
        )
    try:
        answers = answer(task.questions, task.settings)
    except SymctsnError as error:
        raise type(error)(f"at {task.settings.ensemble}: {error}") from None
    accuracy = task.settings.accuracy
    texts = [accuracy.to_text(ball) for balls in answers for ball in balls.values()]
    return dict(zip(task.rows, texts, strict=True))


def _rows(grid: Grid, block: int, index: int) -> range:
    """The numbers of the rows of one network in one block."""
    start = block * grid.starts[-1]
    return range(start + grid.starts[index], start + grid.starts[index + 1])
