"""A sample, by M or by element, beside the exact values that it should agree with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError
from symctsn.model.description import heading
from symctsn.model.status import Chances
from symctsn.networks.batches import Request
from symctsn.networks.sampling import drawn, folded, run
from symctsn.questions.distribution import distribution
from symctsn.questions.elements import element_probabilities
from symctsn.questions.settings import Settings
from symctsn.results.result import Result
from symctsn.results.table import Table


class Agreement(Result):
    """A `sample`, and the `exact` values if there are `settings` for them.

    Those are computed first, so that a refusal comes before any network is drawn.
    """

    def __init__(self, request: Request, settings: Settings | None, by_element: bool) -> None:
        if by_element and request.bistable:
            raise InputError("--elements is not for --bistable; ask for them separately")
        if (
            by_element
            and not request.architecture
            and request.n * (request.n - 1) > limits.MAX_EDGES
        ):
            raise LimitError(
                f"--elements takes at most {limits.MAX_EDGES} couplings; leave it out, since the "
                "elements of a complete network are all alike"
            )
        self._settings, self.exact = settings, settings and _exact(request, settings, by_element)
        self.sample = run(request)
        self.elements = self.sample.elements if by_element else None

    def _summary(self) -> Table:
        return self._table() if self.elements else folded(self._table())

    def _table(self) -> Table:
        sample, settings, table = self.sample, self._settings, self.sample._table()
        if self.elements:
            title = f"Each element's status in {drawn(sample)}"
            lines = heading(title, sample.ensemble, sample.architecture)
            table = replace(self.elements._table(), heading=lines, facts=table.facts)
        if not (settings and self.exact):
            return table
        name = settings.method if settings.approximation else "exact"
        columns, added = [f"{name}_{status}" for status in Chances._fields], self.exact
        if not self.elements:
            pairs = zip(self.exact, sample.intervals, strict=True)
            columns, added = [name, "inside"], [(p, a <= float(p) <= b) for p, (a, b) in pairs]
        compared = {"method": settings.method, "digits": settings.digits}
        return replace(
            table,
            columns=[*table.columns, *columns],
            rows=[(*row, *more) for row, more in zip(table.rows, added, strict=True)],
            facts={**table.facts, "compared_with": compared},
            glance=None,
        )


def _exact(request: Request, settings: Settings, by_element: bool) -> Sequence[Any]:
    network, (ensemble, digits, method, _) = request.architecture or request.n, settings
    try:
        if by_element:
            return element_probabilities(network, ensemble, digits=digits, method=method)
        return distribution(network, **settings._asdict())
    except LimitError as error:  # Its remedy is to sample, which is no help here.
        cause = str(error).partition(";")[0]
        raise LimitError(
            f"there are no exact values to compare: {cause}; leave out --compare"
        ) from None
