"""How well a question is answered: to significant `Digits`, or within an absolute `Tolerance`.

The two classes have the same members, which `Digits` describes. Other code uses those, and does
not ask which of the two it has.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy
from flint import arb, ctx

from symctsn.arithmetic.precision import digits_for, is_settled, settle_one, to_bounds, to_float
from symctsn.base import limits
from symctsn.base.errors import TooMuchWork, quote
from symctsn.base.progress import track, waiting
from symctsn.element.methods import METHODS, read_method, with_proof
from symctsn.model.ensemble import Ensemble
from symctsn.questions.enclosure import Enclosure, Question, job_of
from symctsn.results.estimate import Estimate, unit
from symctsn.results.table import Written
from symctsn.solvers.plan import Job

if TYPE_CHECKING:
    from symctsn.tolerance.estimation import Estimation

Bounds = tuple[sympy.Number, sympy.Number]
"""A proven lower and upper bound."""

# What a refusal suggests.
_FEW_DIGITS = 10
_USUAL_PLACES = 9
_FEW_PLACES = 3


@dataclass(frozen=True)
class Digits:
    """Significant digits, however small the value, by one of the methods for χ."""

    digits: int = 30
    method: str = "quadrature"

    error = None
    """The absolute error that a result states."""

    margin = Fraction(0)
    """The least probability that can be told from 0."""

    takes_rules = True
    """Whether single elements or couplings may have laws of their own."""

    within = ""
    """What a title adds about the error."""

    # How to answer.

    def check_size(self, n: int) -> None:
        """Refuse a network of too many elements."""
        _check_size(n, limits.MAX_ELEMENTS, "exact results")

    def check_laws(self, ensemble: Ensemble) -> None:
        """Refuse an ensemble whose χ cannot be found."""
        read_method(self.method, ensemble)

    def plan(
        self, jobs: Sequence[Job], ensemble: Ensemble, bistable: bool, time_limit: float = math.inf
    ) -> Enclosure:
        """What will do some jobs. The search for it may give up past a `time_limit` in seconds."""
        return Enclosure(jobs, ensemble, self.digits, self.method, bistable, time_limit)

    def answer(
        self, questions: Sequence[Question], ensemble: Ensemble, bistable: bool
    ) -> list[dict[int, arb]]:
        """For each question, P(exactly m ACTIVE) by m, not yet rounded."""
        jobs = [job_of(*question) for question in questions]
        enclosure = self.plan(jobs, ensemble, bistable)
        # The question that needs the highest precision goes first, so that χ is computed once.
        order = sorted(range(len(jobs)), key=lambda i: -enclosure.spare_bits[jobs[i]])
        answers = {
            i: enclosure.by_active(jobs[i], questions[i].counts) for i in track(order, "sizes")
        }
        return [answers[i] for i in range(len(jobs))]

    def with_digits(self, digits: int) -> "Digits":
        """The accuracy for a step that needs just so many significant digits."""
        return Digits(digits, self.method)

    def quickest(self, ensemble: Ensemble) -> "Digits":
        """The quickest way to the same numbers. A proven method is, as it needs no quadrature."""
        return Digits(self.digits, with_proof(self.method, ensemble))

    def remedies(self, jobs: Sequence[Job]) -> "Iterator[tuple[str, Digits | Tolerance]]":
        """Other accuracies to try if some jobs are too much work, each after its advice."""
        if self.digits > 2 * _FEW_DIGITS:
            yield f"ask for fewer digits, such as {_FEW_DIGITS}", self.with_digits(_FEW_DIGITS)
        if all(job.on_exponent for job in jobs):  # The chances of each element take no tolerance.
            size = f"1e-{_USUAL_PLACES}"
            method_must_go = self.proven or self.approximation
            replaced = "any digits, method or bounds" if method_must_go else "digits"
            advice = f"give tolerance={size} (--tolerance {size}) in place of {replaced}"
            yield advice, Tolerance(_USUAL_PLACES)

    # How to round.

    @property
    def proven(self) -> bool:
        """Whether results have proven bounds."""
        return METHODS[self.method].proven

    def rounded(self, ball: arb) -> sympy.Number:
        """The number that a user gets."""
        return to_float(ball, self.digits)

    def bounds(self, ball: arb) -> Bounds | None:
        """Bounds on it, if they are proven."""
        return to_bounds(ball, self.digits) if self.proven else None

    def derived(
        self, ball: arb, amplification: int, recompute: "Callable[[Digits], arb]"
    ) -> sympy.Number:
        """Round a function of some answers, such as a mean.

        The function multiplies an absolute error by at most `amplification`. If it has cancelled
        too many digits, `recompute` gives it again, from answers of a finer accuracy.
        """
        if not is_settled(ball, self.digits):
            ball = settle_one(
                lambda: recompute(self.with_digits(digits_for(ctx.prec))), self.digits
            )
        return self.rounded(ball)

    def reaches(self, rounded: Fraction, target: Fraction) -> bool | None:
        """Whether a probability is at least a target; `None` if it takes more digits to tell."""
        if abs(rounded - target) * 10 ** (self.digits - 1) > target:
            return rounded > target
        return None

    # How to write a result.

    @property
    def approximation(self) -> str:
        """What stands in for the true values, if anything does. A sample has no method for χ."""
        return METHODS[self.method].approximation if self.method in METHODS else self.method

    @property
    def columns(self) -> dict[str, float]:
        """The columns that a table adds after its probabilities, each with its one value."""
        return {}

    @property
    def facts(self) -> dict[str, Any]:
        """What JSON says of it, besides those columns."""
        return {"digits": self.digits, "method": self.method}

    @property
    def options(self) -> list[str]:
        """The options that a command needs, to give the same values."""
        return ["--method", self.method] if self.approximation else []

    def to_text(self, ball: arb) -> str:
        """A rounded value as a decimal, as the file of a sweep has it."""
        return str(self.rounded(ball))

    def from_text(self, text: str) -> sympy.Number:
        """The number that `to_text` wrote."""
        return sympy.S.Zero if text == "0" else sympy.Float(text, self.digits)

    def cell(self, text: str) -> Written:
        """That number as a cell of a table. The text serves, and is quicker than SymPy."""
        return Written(text, text)


@dataclass(frozen=True)
class Tolerance:
    """An absolute error of one unit in the last of some `digits` after the decimal point.

    The answers come from the first-passage equation, in doubles: see the folder `tolerance`.
    """

    digits: int

    method = "first-passage"
    takes_rules = False

    @property
    def error(self) -> float:
        return unit(self.digits)

    @property
    def margin(self) -> Fraction:
        return Fraction(1, 10**self.digits)

    @property
    def within(self) -> str:
        return f", to within 1e-{self.digits}"

    # How to answer.

    def check_size(self, n: int) -> None:
        _check_size(n, limits.MAX_LARGE, "a tolerance")

    def check_laws(self, ensemble: Ensemble) -> None:
        Digits().check_laws(ensemble)  # It takes the laws that the default method takes.

    def plan(
        self, jobs: Sequence[Job], ensemble: Ensemble, bistable: bool, time_limit: float = math.inf
    ) -> "Estimation":
        from symctsn.tolerance.estimation import Estimation  # NumPy and SciPy are slow to load.

        with waiting("planning"):
            return Estimation(jobs, ensemble, self.digits, bistable)

    def answer(
        self, questions: Sequence[Question], ensemble: Ensemble, bistable: bool
    ) -> list[dict[int, arb]]:
        estimation = self.plan([job_of(*question) for question in questions], ensemble, bistable)
        return [
            estimation.by_active(job_of(network, counts), counts)
            for network, counts in track(questions, "sizes")
        ]

    def with_digits(self, digits: int) -> "Tolerance":
        return self

    def quickest(self, ensemble: Ensemble) -> "Tolerance":
        return self

    def remedies(self, jobs: Sequence[Job]) -> "Iterator[tuple[str, Digits | Tolerance]]":
        if self.digits > _FEW_PLACES:
            yield f"give a larger tolerance, such as 1e-{_FEW_PLACES}", Tolerance(_FEW_PLACES)
        yield "leave out the tolerance", Digits()

    # How to round.

    proven = False

    def rounded(self, ball: arb) -> Estimate:
        return Estimate(float(ball), self.digits, self.method)

    def bounds(self, ball: arb) -> Bounds | None:
        return None

    def derived(
        self, ball: arb, amplification: int, recompute: Callable[[Digits], arb]
    ) -> Estimate:
        lost = math.ceil(math.log10(amplification))
        return Tolerance(self.digits - lost).rounded(ball)

    def reaches(self, rounded: Fraction, target: Fraction) -> bool:
        return rounded - self.margin >= target

    # How to write a result.

    approximation = ""

    @property
    def columns(self) -> dict[str, float]:
        return {"error": self.error}

    @property
    def facts(self) -> dict[str, Any]:
        return {"method": self.method}

    @property
    def options(self) -> list[str]:
        return ["--tolerance", f"1e-{self.digits}"]

    def to_text(self, ball: arb) -> str:
        return self.rounded(ball).decimal

    def from_text(self, text: str) -> Estimate:
        return Estimate(float(text), self.digits, self.method)

    def cell(self, text: str) -> Estimate:
        return self.from_text(text)


def accuracy_of(digits: int, method: str) -> Digits | Tolerance:
    """The accuracy that results, pickles and sweep files store as these two fields."""
    return Tolerance(digits) if method == Tolerance.method else Digits(digits, method)


def _check_size(n: int, most: int, asked: str) -> None:
    if n > most:
        raise TooMuchWork(f"N = {quote(n)} is past the limit for {asked}, at most {most} elements")
