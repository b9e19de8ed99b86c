"""The limits of large N of an ensemble, as one of its laws takes each scale."""

from dataclasses import dataclass
from fractions import Fraction

import sympy

from symctsn.base.pickles import stored
from symctsn.model.element import element_of
from symctsn.model.ensemble import Ensemble
from symctsn.model.laws.law import Law
from symctsn.questions.limit import step_of
from symctsn.questions.limit.step import ShareMap
from symctsn.ranges.parameters import about_centre, with_law


@stored
@dataclass(frozen=True)
class Family:
    """An ensemble, the `field` whose law widens, and the `degree` of `large_n_limit`."""

    ensemble: Ensemble
    field: str
    degree: sympy.Rational | None

    @property
    def law(self) -> Law:
        """The law that widens, as it was given."""
        law: Law = getattr(self.ensemble, self.field)
        return law

    def at(self, scale: Fraction) -> Ensemble:
        """The ensemble at a scale."""
        return with_law(self.ensemble, self.field, about_centre(self.ensemble, self.field, scale))

    def step(self, scale: Fraction) -> ShareMap:
        """Φ at a scale."""
        return step_of(self.at(scale), self.degree)

    def of_size(self, n: int, scale: Fraction) -> Ensemble:
        """The ensemble of the networks of n elements that tend to the limit at a scale."""
        element = element_of(self.at(scale), "a limit")
        (weight,), connectivity = element.weights, element.connectivity
        if self.degree is None:
            weight = weight.moved(sympy.Rational(1, n), sympy.S.Zero)
        else:
            connectivity = self.degree / n
        laws = element.bias, weight, element.self_weight
        return Ensemble(
            *laws,
            self.ensemble.sigmoid,
            connectivity,
            element.input,
            center_crossing=self.ensemble.center_crossing,
        )
