"""A sample, by M or by element, beside the exact values that it should agree with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symctsn.base import limits
from symctsn.base.errors import InputError, LimitError
from symctsn.model.description import heading
from symctsn.model.status import Chances
from symctsn.networks.draws import SampleRequest
from symctsn.networks.sampling import count_and_seed, shortened, take_sample
from symctsn.questions.distribution import distribution
from symctsn.questions.elements import element_probabilities
from symctsn.questions.settings import Settings
from symctsn.results.result import Result
from symctsn.results.table import Table


class Agreement(Result):
    """A `sample`, and the `exact` values if there are `settings` for them.

    Those are computed first, so that a refusal comes before any network is drawn.
    """

    def __init__(self, request: SampleRequest, settings: Settings | None, by_element: bool) -> None:
        if by_element and request.bistable:
            raise InputError("--elements is not for --bistable; ask for them separately")
        is_complete = request.architecture is None
        if by_element and is_complete and request.n * (request.n - 1) > limits.MAX_EDGES:
            raise LimitError(
                f"--elements takes at most {limits.MAX_EDGES} couplings; leave it out, since the "
                "elements of a complete network are all alike"
            )
        self._settings = settings
        self.exact = None if settings is None else _exact(request, settings, by_element)
        self.sample = take_sample(request)
        self.elements = self.sample.elements if by_element else None

    def _summary(self) -> Table:
        table = self._table()
        return self.elements._in_short(table) if self.elements else shortened(table)

    def _table(self) -> Table:
        settings, table = self._settings, self._sample_table()
        if not (settings and self.exact):
            return table
        name = settings.method if settings.approximation else "exact"
        if self.elements:
            columns = [f"{name}_{status}" for status in Chances._fields]
            added = self.exact
        else:
            columns = [name, "inside"]
            added = [
                (chance, lower <= float(chance) <= upper)
                for chance, (lower, upper) in zip(self.exact, self.sample.intervals, strict=True)
            ]
        compared = {"method": settings.method, "digits": settings.digits}
        return replace(
            table,
            columns=[*table.columns, *columns],
            rows=[(*row, *more) for row, more in zip(table.rows, added, strict=True)],
            facts={**table.facts, "compared_with": compared},
            glance=None,
        )

    def _sample_table(self) -> Table:
        sample, by_m = self.sample, self.sample._table()
        if not self.elements:
            return by_m
        title = f"Each element's status in {count_and_seed(sample)}"
        lines = heading(title, sample.ensemble, sample.architecture)
        facts = {**by_m.facts, "mean_active": sample.mean()}
        return replace(self.elements._table(), heading=lines, facts=facts)


def _exact(request: SampleRequest, settings: Settings, by_element: bool) -> Sequence[Any]:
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
