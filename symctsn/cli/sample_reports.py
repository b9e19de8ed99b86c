"""The two answers of `symctsn sample`, each as a report and a picture.

Exact values are computed first, so that a refusal comes before any network is drawn.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from symctsn.base import limits
from symctsn.base.errors import LimitError
from symctsn.base.formats import Report
from symctsn.cli import output
from symctsn.cli.probability_reports import Answer, Settings
from symctsn.display import canvas
from symctsn.empirical.sampling import Plan, Sample, drawn, level, run
from symctsn.model.status import Chances
from symctsn.questions.probabilities import distribution, element_probabilities
from symctsn.questions.results import caveat

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def by_active(plan: Plan, compare: Settings | None) -> Answer:
    """The count for each M, with its interval."""
    with _comparing():
        exact = compare and distribution(plan.architecture or plan.n, **compare._asdict())
    result = run(plan)
    columns = ["n", "m", "count", "frequency", "lower", "upper"]
    rows: list[list[Any]] = [
        [plan.n, m, hits, hits / result.count, *interval]
        for m, (hits, interval) in enumerate(zip(result.counts, result.intervals, strict=True))
    ]
    if compare and exact:
        columns += [_name(compare), "inside"]
        for row, value, (lower, upper) in zip(rows, exact, result.intervals, strict=True):
            row += [value, lower <= float(value) <= upper]
    heading = [
        *_heading(f"M of {plan.n} ACTIVE{caveat('', plan.bistable)}", result),
        f"lower and upper: the exact binomial {level(result)} interval of each frequency",
    ]
    glance = None if compare else "frequency"

    def draw(ax: "Axes") -> None:
        from symctsn.display.plots import sample

        sample.draw(result, ax, exact or None)

    return Report(heading, columns, rows, _about(result, compare), glance, ["n"]), draw


def by_element(plan: Plan, compare: Settings | None) -> Answer:
    """How often each element had each status."""
    if plan.architecture is None and plan.n * (plan.n - 1) > limits.MAX_EDGES:
        raise LimitError(
            f"--elements takes at most {limits.MAX_EDGES} couplings; leave it out, since the "
            "elements of a complete network are all alike"
        )
    columns = ["element", *Chances._fields]
    exact: Sequence[Sequence[Any]] = [()] * plan.n
    if compare:
        columns += [f"{_name(compare)}_{status}" for status in Chances._fields]
        with _comparing():
            exact = element_probabilities(
                plan.architecture or plan.n,
                plan.ensemble,
                digits=compare.digits,
                method=compare.method,
            )
    result = run(plan)
    shares = result.elements
    assert shares is not None
    named = zip(shares.architecture.names, shares, exact, strict=True)
    rows = [[name, *sampled, *known] for name, sampled, known in named]
    heading = _heading("Each element's status", result)

    def draw(ax: "Axes") -> None:
        from symctsn.display.plots import graph

        graph.draw(shares, ax)
        title = f"Each element's status in {drawn(result)}"
        ax.set_title(f"{title}\n{canvas.literal(str(plan.ensemble))}", wrap=True)

    glance = None if compare else "active"
    return Report(heading, columns, rows, _about(result, compare), glance), draw


@contextmanager
def _comparing() -> Iterator[None]:
    """The exact methods' remedy is to sample, which is no help here."""
    try:
        yield
    except LimitError as error:
        cause = str(error).partition(";")[0]
        raise LimitError(
            f"there are no exact values to compare: {cause}; leave out --compare"
        ) from None


def _name(compare: Settings) -> str:
    return "gaussian" if compare.method == "gaussian" else "exact"


def _heading(title: str, result: Sample) -> list[str]:
    graph = f", on {result.architecture}" if result.architecture else ""
    return [f"{title} in {drawn(result)}{graph}", str(result.ensemble)]


def _about(result: Sample, compare: Settings | None) -> dict[str, Any]:
    facts = output.about(
        result.ensemble,
        result.architecture,
        method="sampling",
        count=result.count,
        seed=result.seed if result.seed < 2**53 else str(result.seed),
        confidence=result.confidence,
        bistable=result.bistable,
    )
    if compare:
        facts["compared_with"] = {"method": compare.method, "digits": compare.digits}
    return facts
