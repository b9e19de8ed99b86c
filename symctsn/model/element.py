"""All that decides one element's chances: its own laws, and those of the couplings into it."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import sympy

from symctsn.base.errors import InputError
from symctsn.model.clamp import Clamp
from symctsn.model.ensemble import Ensemble, effective_sigmoid, keys_of
from symctsn.model.interval import Interval
from symctsn.model.laws.law import Law
from symctsn.piecewise.segments import Segment
from symctsn.sigmoids.sigmoid import Sigmoid


class Element(NamedTuple):
    """An element whose couplings are each drawn from one of `weights`. It may have a `clamp`.

    With center-crossing, `bias` is the law of the offset, and `sigmoid` is shifted to match.
    """

    bias: Law
    self_weight: Law
    input: Interval
    weights: tuple[Law, ...]
    sigmoid: Sigmoid
    connectivity: sympy.Rational
    clamp: Clamp | None = None

    def require_densities(self) -> list[Segment]:
        """The segments of all its laws. A law that has no exact density is refused."""
        laws = self.bias, self.self_weight, *self.weights
        return [segment for law in laws for segment in law.segments]

    @property
    def is_polynomial(self) -> bool:
        """Whether every density is a piecewise polynomial."""
        return not any(segment.bell for segment in self.require_densities())

    def bistable(self) -> tuple[sympy.Expr, Self]:
        """The chance that its self-weight is above w*, and the element given that it is (Eq. 2.2).

        That element's self-weights may start at an irrational w*, so it is not for users' eyes.
        """
        chance, law = self.self_weight.above(self.sigmoid.critical_weight)
        return chance, self._replace(self_weight=law)


def usual_element(ensemble: Ensemble) -> Element:
    """An element that no rule names."""
    return Element(
        bias=ensemble.bias,
        self_weight=ensemble.self_weight,
        input=ensemble.input,
        weights=(ensemble.weight,),
        sigmoid=effective_sigmoid(ensemble),
        connectivity=ensemble.connectivity,
    )


def element_of(
    ensemble: Ensemble, question: str, instead: str = "distribution or element_probabilities"
) -> Element:
    """The element of an ensemble whose elements are all alike. Any other is refused."""
    if any(key is not ... for key in keys_of(ensemble)):
        raise InputError(
            f"{question} is defined for elements that are all alike, but this ensemble has laws "
            f"for some elements or couplings; use {instead}"
        )
    element = usual_element(ensemble)
    for rule in ensemble.elements:
        element = element._replace(**dict(rule.own))
    if element.clamp:
        raise InputError(f"{question} is not defined for clamped elements; use {instead}")
    if ensemble.couplings:  # Each of these rules is for all couplings, so the last one holds.
        element = element._replace(weights=(ensemble.couplings[-1].weight,))
    return element


def variants(ensemble: Ensemble) -> Iterator[Element]:
    """Elements that between them have every law of an ensemble."""
    usual = usual_element(ensemble)
    yield usual._replace(weights=(ensemble.weight, *{rule.weight for rule in ensemble.couplings}))
    for own in {rule.own for rule in ensemble.elements}:
        yield usual._replace(**dict(own))
