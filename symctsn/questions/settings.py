"""The arguments that exact questions share. Each is checked once, here."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from symctsn.base import numbers
from symctsn.base.errors import InputError, quote
from symctsn.base.pickles import stored
from symctsn.element.methods import DEFAULT, METHODS, read_method, with_proof
from symctsn.model import description
from symctsn.model.architecture import Architecture, size_of
from symctsn.model.ensemble import Ensemble, read_ensemble
from symctsn.questions.accuracy import Digits, Tolerance, accuracy_of
from symctsn.questions.enclosure import Enclosure
from symctsn.solvers.plan import Job

if TYPE_CHECKING:
    from symctsn.tolerance.estimation import Estimation


class _Default(int):
    """An integer that `is` can tell from an equal one that a user gave."""


DIGITS: int = _Default(Digits().digits)
"""The default of `digits` where there is a `tolerance` too, since it is an error to give both."""


@stored
class Settings(NamedTuple):
    """What a question is about, and how it is answered. `digits` and `method` are its accuracy."""

    ensemble: Ensemble
    digits: int
    method: str
    bistable: bool = False

    @property
    def accuracy(self) -> Digits | Tolerance:
        """How to answer, and how to round."""
        return accuracy_of(self.digits, self.method)

    def with_accuracy(self, accuracy: Digits | Tolerance) -> "Settings":
        """The same question, to another accuracy."""
        return self._replace(digits=accuracy.digits, method=accuracy.method)

    def plan(self, jobs: Sequence[Job], time_limit: float = math.inf) -> "Enclosure | Estimation":
        """What will do some jobs, with its estimated `seconds`. Too much is refused at once."""
        for job in jobs:
            self.accuracy.check_size(job.n)
        return self.accuracy.plan(jobs, self.ensemble, self.bistable, time_limit)

    @property
    def approximation(self) -> str:
        """What stands in for the true values, if anything does."""
        return self.accuracy.approximation

    @property
    def caveat(self) -> str:
        """What a title must add about how its numbers were defined."""
        words = " and all bistable" if self.bistable else ""
        if self.approximation:
            words += f", by {self.approximation}"
        return words + self.accuracy.within

    def facts(self, network: int | Architecture | None = None, **more: Any) -> dict[str, Any]:
        """What JSON says of how the numbers were obtained. `more` adds to it, or overrides it."""
        facts = {
            **self.accuracy.facts,
            "bistable": self.bistable,
            **more,
            "approximation": bool(self.approximation),
            **self.accuracy.columns,
        }
        return description.facts(self.ensemble, network, **facts)


def read_settings(
    ensemble: object,
    digits: object,
    method: object,
    bistable: object = False,
    proven: bool = False,
    tolerance: object = None,
) -> Settings:
    """A user's settings. If the result must be `proven`, a method that proves it takes over."""
    laws = read_ensemble(ensemble)
    asked = Digits(numbers.digit_count(digits), read_method(method, laws))
    accuracy: Digits | Tolerance = asked
    if tolerance is not None:
        _check_alone(digits, asked.method, proven)
        accuracy = Tolerance(numbers.decimal_places(tolerance))
    elif proven:
        accuracy = Digits(asked.digits, with_proof(asked.method, laws))
        if not accuracy.proven:
            chosen = "" if METHODS[asked.method] is DEFAULT else f"by the {asked.method} method "
            raise InputError(
                "proven bounds come from the certified method, which is for the logistic function "
                f"and tanh, with piecewise polynomial laws; there are none {chosen}for {laws}"
            )
    return Settings(laws, accuracy.digits, accuracy.method, numbers.flag(bistable, "bistable"))


def _check_alone(digits: object, method: str, proven: bool) -> None:
    """Refuse what a tolerance cannot go with."""
    if digits is not DIGITS:
        raise InputError(
            "a tolerance is an absolute error, in place of digits; give one or the other"
        )
    if proven or METHODS[method].proven:
        raise InputError(
            "the error of a tolerance is partly estimated, so it goes with neither the certified "
            "method nor proven bounds; give one or the other"
        )
    if approximation := METHODS[method].approximation:
        raise InputError(f"{approximation} cannot be held to a tolerance; give one or the other")
    if METHODS[method] is not DEFAULT:
        raise InputError(f"a tolerance has its own method, and not {method}; give one or the other")


@stored
class Active(NamedTuple):
    """A number of ACTIVE elements: M = k; or counted `from_top`, M = N − k."""

    k: int
    from_top: bool

    def of(self, n: int) -> int:
        """M in a network of n elements."""
        if self.k > n:
            raise InputError(
                f"M = {self} is not possible: {quote(self.k)} is more than the N = {n} elements; "
                f"give M from 0 to {n}"
            )
        return n - self.k if self.from_top else self.k

    def fitting(self, networks: Sequence[int | Architecture]) -> list[int | Architecture]:
        """The networks that are large enough for M. It is an error if none is."""
        self.of(max(map(size_of, networks)))
        return [network for network in networks if size_of(network) >= self.k]

    def __str__(self) -> str:
        if not self.from_top:
            return quote(self.k)
        return f"N-{quote(self.k)}" if self.k else "N"


def read_active(value: object) -> Active:
    """M as a count, or as the text N or N-K.

    >>> read_active("N-1").of(10), read_active(3).of(10)
    (9, 3)
    """
    if isinstance(value, str):
        name, minus, gap = value.replace(" ", "").replace("−", "-").upper().partition("-")
        if name == "N":
            return Active(numbers.whole(gap, "the K of N-K") if minus else 0, from_top=True)
    return Active(numbers.whole(value, "M"), from_top=False)
